title: Enriched differential evolution on 30 and 118 buses
description: >-
  The paper adds a bee colony's onlooker phase to differential evolution (EDE), and compares its
  losses with those quoted from other papers.
replicates: ../../data/lenin/paper.yaml
chapter: 4

trials: 50
constraints: {voltage: 1000, reactive: 10}

experiments:
  - problem: lenin-30
    evaluations: 3550  # 35 iterations at most
    constraints: &squared {voltage: 1e4, reactive: 1e3, power: 2}
    algorithms: [{name: ede, generations: 35}, de-rand]
  - problem: lenin-118
    evaluations: 30000
    algorithms: [ede, de-rand]

  - aside: Run on to 200 iterations, to show convergence
    problem: lenin-30
    evaluations: 20050
    constraints: *squared
    algorithms: [{name: ede, label: EDE long, generations: 200}, {name: de-rand, label: DE long}]
  - aside: Rival reading, without reactive limits
    problem: lenin-118-no-q-limits
    evaluations: 30000
    algorithms: [ede]
    trials: 10
  - aside: The textbook form of a method that Table 5 quotes, on our set-up
    problem: lenin-30
    evaluations: 3550
    algorithms: [ga, pso, slp, ep, clpso, harmony, big-bang, cuckoo]
    restart: true
    trials: 25
  - aside: The textbook form of a method that Table 7 quotes, on our set-up
    problem: lenin-118
    evaluations: 30000
    algorithms: [bbo]
    trials: 25

readings:
  - topic: Networks
    taken: MATPOWER's case_ieee30 and case118
    reason: They derive from the archive that the paper cites, and its counts and limits agree.
  - topic: Active dispatch
    taken: Fixed, as in Table 2 on 30 buses and as in the case on 118
    reason: Eq. (6) has no active power among the controls; no dispatch is printed for 118 buses.
  - topic: Reactive limits on 118 buses
    taken: The case's; none is run as a rival
    reason: Eq. (13) limits them, with no values for this system.
  - topic: Steps on 30 buses
    taken: 0.025 for taps and 1 Mvar for shunts
    reason: They are called discrete; these steps are printed for 118 buses.
  - topic: Objective
    taken: The loss alone
    reason: The weight of voltage deviation in eq. (9) is never given, and every comparison is of losses.
  - topic: Parameters of EDE
    taken: Population 50, F = 0.5, CR = 0.9, C = 1.5
    reason: Only their ranges are printed; these values are customary.
  - topic: Budget
    taken: 35 iterations on 30 buses; 30,000 evaluations on 118
    reason: Table 4; nothing is printed for 118 buses.
  - topic: Penalty
    taken: Quadratic on 30 buses and linear on 118
    reason: None is described.
  - topic: The two taps printed as 0.00
    taken: Replayed as 1, and at every other step
    reason: A ratio of 0 means 1 in MATPOWER.
