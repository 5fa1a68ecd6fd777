title: Evolutionary programming for reactive power planning on 30 buses
description: >-
  The paper plans reactive sources by evolutionary programming (EP), for light load, heavy load and
  both, and compares it with BFGS.
replicates: ../../data/ma-lai/paper.yaml
chapter: 1

problems: [ma-lai-1, ma-lai-2, ma-lai-3]
trials: 50
evaluations: 45060  # five loops of 150 generations of 60; the algorithms end by themselves
constraints: {voltage: 1e8, reactive: 1e7, power: 2}  # EP's first penalties, which it then raises

experiments:
  - algorithms: [{name: ep-planning, label: EP}]
  - algorithms: [{name: bfgs, label: BFGS, start: initial}]
    trials: 1  # it is deterministic
    constraints: {voltage: 1e12, reactive: 1e11, power: 2}
  - aside: Rival reading, with the first penalties of EP in place of its last
    algorithms: [{name: bfgs, label: BFGS first penalties, start: initial}]
    trials: 1
  - aside: Rival reading, with the spread of the mutation as a standard deviation
    algorithms: [{name: ep-planning, label: EP standard deviation, spread: deviation}]
    trials: 20
  - aside: Rival reading, in which β starts again in each outer loop
    problem: ma-lai-2
    algorithms: [{name: ep-planning, label: EP β reset, reset_beta: true}]
    trials: 20
  - aside: Rival reading, without the fitted data and models
    problem: ma-lai-2-unfitted
    algorithms: [{name: ep-planning, label: EP}]
    trials: 10

figures:
  - number: 1
    kind: network
    problem: ma-lai-1
    caption: The IEEE 30-bus system with its four candidate sites, redrawn from the case data.

readings:
  - topic: Network
    taken: MATPOWER's case_ieee30 with Alsac and Stott's branch data and dispatch
    reason: The paper cites them for its data.
  - topic: Resistance of branch 14-15
    taken: 0.0221 pu, where the public data has 0.221
    reason: The only tenfold change of one parameter that reproduces Table 4.
    fitted: true
  - topic: Shunt at bus 24
    taken: 4 Mvar, where the case has 4.3
    reason: It reproduces Table 3.
    fitted: true
  - topic: Taps
    taken: The printed T is 1 over MATPOWER's ratio
    reason: Only then do the settings of Table 5 give its losses.
    fitted: true
  - topic: Reactive sources
    taken: Constant injections, not susceptances
    reason: Only then do the settings of Table 5 give its reactive generation.
    fitted: true
  - topic: No installation
    taken: A source below 0.5 Mvar counts as none
    reason: Case 1 has four exact zeros, which Gaussian noise never hits.
    fitted: true
  - topic: Spread of the mutation
    taken: A variance, in pu; a standard deviation is run as a rival
    reason: Eq. (7) says so.
  - topic: Penalties
    taken: From 1e8 (voltage) and 1e7 (reactive) GBP per pu², ten times more in each outer loop
    reason: None is printed.
  - topic: Length of the search
    taken: At most 5 outer loops of 150 generations; β falls from 1 by 0.01
    reason: Table 5 has at most 5 loops of at most 141 generations.
    fitted: true
  - topic: β in a new outer loop
    taken: It goes on from where it was; starting it again is run as a rival
    reason: Step 8 raises the penalties and names no other change.
  - topic: Feasibility
    taken: Limits met within 1e-4 pu
    reason: A quadratic penalty settles just outside a limit.
  - topic: BFGS
    taken: Textbook BFGS, from the initial point, on the fitness of EP's last loop; that of its first is run as a rival
    reason: The paper gives no start, penalties or settings for it; the first penalties are too weak to hold the limits.
