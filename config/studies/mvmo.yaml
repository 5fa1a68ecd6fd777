title: Mean-variance mapping optimisation on 57 and 118 buses
description: >-
  The paper compares mean-variance mapping optimisation (MVMO) with a particle swarm and three forms
  of differential evolution.
replicates: ../../data/mvmo/paper.yaml
chapter: 5

trials: 50
evaluations: 10000
constraints: {voltage: 1000, reactive: 10}

experiments:
  - problem: mvmo-57
    algorithms: &on-57 [mvmo, {name: pso, population: 50}, de, jade, jade-vps]
    record_settings: true
  - problem: mvmo-118
    algorithms: &on-118
      - mvmo
      - {name: pso, population: 100}
      - {name: de, population: 100}
      - {name: jade, population: 100}
      - {name: jade-vps, population: 100}

  - aside: Rival reading, with the case's reactive limits as constraints
    problem: mvmo-57-q-limits
    algorithms: *on-57
    trials: 10
  - aside: Rival reading, with the case's reactive limits as constraints
    problem: mvmo-118-q-limits
    algorithms: *on-118
    trials: 10
  - aside: Fitted to Table I, with generators at 0.95 to 1.05 pu and reactive limits
    problem: mvmo-57-fitted
    algorithms: *on-57
    trials: 20
  - aside: Rival reading, in which m falls along a straight line
    problems: [mvmo-57, mvmo-118]
    algorithms: [{name: mvmo, label: MVMO linear m, schedule: linear}]
    trials: 10
  - aside: Another seed, to test the verdicts
    problem: mvmo-57
    seed: 1
    algorithms:
      - {name: mvmo, label: MVMO seed 1}
      - {name: pso, label: PSO seed 1, population: 50}
      - {name: de, label: DE seed 1}
      - {name: jade, label: JADE seed 1}

figures:
  - number: 1
    kind: flow-chart
    caption: The steps of MVMO, redrawn from the paper's description.
    steps:
      - Set the parameters, and scale every control to the range 0 to 1
      - Draw one random point
      - Solve its power flow, and add the penalty to its loss
      - Is the budget spent?
      - Put the point in the archive, if it beats a member
      - Update each control's mean and variance over the archive
      - Take the best member as the parent
      - Select m of its controls
      - Turn their variances into shape factors
      - Draw each of them anew through the mapping function
      - Copy the other controls from the parent
    back_to: 3
  - number: 2
    kind: archive
    algorithm: mvmo
    caption: >-
      The layout of the archive, redrawn from the paper's description. The real code was offered
      the final point of each MVMO trial on 57 buses; controls are scaled to 0 to 1. It has four
      places here, and two in the trials.
  - number: 3
    kind: selection
    m: 3
    caption: The four strategies of selection with m = 3, redrawn by running their code.
  - number: 4
    kind: mapping
    means: [0.256, 0.744]
    shape: 10
    extent: 2.048
    caption: The mapping function with both shape factors at 10, and 10,000 points drawn through it.
  - number: 5
    kind: mean-convergence
    problem: mvmo-57
    caption: >-
      Mean loss of the fittest point so far on 57 buses, from 100 evaluations on, with the share of
      trials in which that point is feasible.
  - number: 6
    kind: voltage-profile
    problem: mvmo-57
    caption: Load-bus voltages on 57 buses in each algorithm's best trial.
  - {number: 7, kind: controls, algorithm: mvmo, control: voltage,
     caption: Generator voltages in MVMO's best trial on 57 buses.}
  - {number: 8, kind: controls, algorithm: mvmo, control: tap,
     caption: Taps in the same trial. The paper shows some of them; here are all.}
  - {number: 9, kind: controls, algorithm: mvmo, control: shunt, caption: Shunts in the same trial.}
  - number: 10
    kind: mean-convergence
    problem: mvmo-118
    caption: Mean loss of the fittest point so far on 118 buses, with the feasible share.
  - number: 11
    kind: voltage-profile
    problem: mvmo-118
    caption: Load-bus voltages on 118 buses in each algorithm's best trial.

readings:
  - topic: Budget
    taken: 10,000 evaluations on both systems
    reason: The paper fixes a number and does not state it; its schedule of m needs over 4,000.
  - topic: Budget, rivals
    taken: 5,000, 6,000 and 7,500 evaluations, read from the same trials
    reason: The text allows them all, and our runs pass the printed means of Table II in that range.
  - topic: Generators' reactive limits
    taken: None; the case's limits are run as a rival
    reason: Constraints (2) to (6) and the state vector leave them out.
  - topic: Line flows
    taken: Not limited
    reason: Eq. (6) limits them, but neither the paper nor the cases give ratings.
  - topic: Shunts
    taken: Eleven even levels that replace the case's own susceptance
    reason: The paper gives levels and ranges only.
  - topic: Penalty
    taken: 1000 MW per pu of voltage excess, linear
    reason: No coefficient is printed; this one exceeds the multipliers at the optima.
  - topic: Schedule of m
    taken: One less after every 1,000 evaluations, from 6 to 2; a straight line is run as a rival
    reason: The plainest reading of the text.
  - topic: JADE-vPS
    taken: A stand-in
    reason: The rule that varies its population is in a reference that we could not obtain.
  - topic: Set-up on 57 buses
    taken: As printed; generators at 0.95 to 1.05 pu with reactive limits are run beside it
    reason: The printed minima lie close to that variant's optimum, but it contradicts the text.
    fitted: true
