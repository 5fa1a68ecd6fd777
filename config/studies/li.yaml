title: Strength Pareto algorithms with local search on 39 buses
description: >-
  The paper adds five local moves to three strength Pareto algorithms, to trade loss against voltage
  deviation. It prints no limits, controls, losses or deviations, so the problem is largely our own
  and only its rankings can be tested.
replicates: ../../data/li/paper.yaml
chapter: 3

problem: li-39
trials: 100
evaluations: 60100  # 100 generations with local search; those without it end at 10,100

algorithms:
  - {name: spea, generations: 100}
  - {name: spea2, generations: 100}
  - {name: spea2-plus, generations: 100}
  - {name: ispea, generations: 100, child_competes: false}
  - {name: ispea2, generations: 100, child_competes: false}
  - &best {name: ispea2-plus, generations: 100, child_competes: false}

experiments:
  - aside: The same number of evaluations as the variants with local search
    trials: 20
    algorithms:
      - {name: spea, label: SPEA long}
      - {name: spea2, label: SPEA2 long}
      - {name: spea2-plus, label: SPEA2+ long}
      - {name: nsga2, archive: 30}
  - aside: Rival readings of the local search
    trials: 10
    algorithms:
      - {<<: *best, label: ISPEA2+ chained, chained: true}
      - {<<: *best, label: ISPEA2+ child competes, child_competes: true}
      - {<<: *best, label: ISPEA2+ three moves, stand_ins: false}
  - aside: Rival readings of SPEA2+
    trials: 20
    algorithms:
      - {name: spea2-plus, label: SPEA2+ one archive shown, generations: 100, report: objective}
      - {name: spea2-plus, label: SPEA2+ narrow shuffle, generations: 100, shuffle: 3}

figures:
  - number: 1
    kind: data-flow
    caption: >-
      One generation of the three algorithms, redrawn from the paper's description. S is the
      population; T and W are archives.
    panels:
      SPEA:
        - "T(k−1) -> [Evolve] -> S(k) -> [Filter] -> T(k)"
        - "S(k−1) -> [Evolve]"
        - "T(k−1) -> [Filter]"
      SPEA2:
        - "T(k−1) -> [Evolve] -> S(k) -> [Filter] -> T(k)"
        - "T(k−1) -> [Filter]"
      SPEA2+:
        - "T(k−1) -> [Evolve] -> S(k) -> [Filter] -> T(k)"
        - "W(k−1) -> [Filter] -> W(k)"
        - "T(k−1) -> [Filter]"
  - {number: 2, kind: move, move: controller-random, seed: 1,
     caption: "The controller-random move, redrawn by running its code on a random setting."}
  - {number: 3, kind: move, move: swap-random, seed: 1, caption: "The swap-random move, likewise."}
  - {number: 4, kind: move, move: max-min, seed: 1, caption: "The max-min move, likewise."}
  - number: 5
    kind: data-flow
    caption: One generation with local search, redrawn from the paper's description.
    panels:
      ISPEA:
        - "T(k−1) -> [Evolve] -> [Local search] -> S(k) -> [Filter] -> T(k)"
        - "S(k−1) -> [Evolve]"
        - "T(k−1) -> [Filter]"
      ISPEA2:
        - "T(k−1) -> [Evolve] -> [Local search] -> S(k) -> [Filter] -> T(k)"
        - "T(k−1) -> [Filter]"
      ISPEA2+:
        - "T(k−1) -> [Evolve] -> [Local search] -> S(k) -> [Filter] -> T(k)"
        - "W(k−1) -> [Filter] -> W(k)"
        - "T(k−1) -> [Filter]"
  - number: 6
    kind: flow-chart
    caption: The steps of all six algorithms, redrawn from the paper's description.
    steps:
      - Read the network, and draw a random population
      - Solve each member's power flow for its loss and deviation
      - Assign fitness by strength
      - Breed by blend crossover and normal mutation
      - In the improved variants, try five local moves on each child
      - Filter the best points into the archives
      - Was this the last generation?
    back_to: 2
  - number: 7
    kind: network
    caption: The New England system with the controls that we chose, redrawn from the case data.
  - number: 8
    kind: fronts
    caption: The fronts of generation 100, from each algorithm's trial of median hypervolume.
  - number: 9
    kind: outer-solution
    objective: 1
    longer: &longer [SPEA2+ long, nsga2]
    caption: >-
      The least loss on the front, averaged over the trials that have a feasible point: by
      generation, as in the paper, and by evaluations, with two longer runs added.
  - number: 10
    kind: outer-solution
    objective: 2
    longer: *longer
    caption: The least voltage deviation on the front, likewise.
  - number: 11
    kind: coverage
    generations: [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]
    caption: The C measure of each ordered pair at generations 10, 20, …, 100, over the trials.

readings:
  - topic: The problem
    taken: MATPOWER's case39 with 10 voltages, 12 taps, 6 capacitors and the case's limits
    reason: The paper prints no limits, controls, losses or deviations, so only rankings can be tested.
  - topic: Loss
    taken: The true sum of branch losses
    reason: Eq. (1) holds only when every tap is 1.
  - topic: Archive
    taken: 30 points
    reason: All entries of Table 1 for the variants with one archive are multiples of 1/30.
    fitted: true
  - topic: Front of the "+" variants
    taken: The non-dominated part of both archives; the first archive alone is run as a rival
    reason: Their entries in Table 1 are not multiples of 1/30.
    fitted: true
  - topic: Neighbours in SPEA2+
    taken: Parents are shuffled by up to 10 ranks; 3 is run as a rival
    reason: The source of SPEA2+ has a tenth of the population; 3 is a tenth of the archive.
  - topic: Constraints
    taken: The smaller total violation dominates
    reason: No method is printed, and almost no random point is feasible.
  - topic: Two of the five local moves
    taken: Stand-ins for the control-bus and voltage-correction moves; leaving them out is run as a rival
    reason: They are defined in a reference that we could not obtain.
  - topic: Order of the moves
    taken: Each starts from the child; chaining them is run as a rival
    reason: The paper applies them in sequence to the chosen solution, and keeps the best result.
  - topic: Survivor of the moves
    taken: The best of the five new points; letting the child compete is run as a rival
    reason: The paper accepts the best of the solutions that the moves made.
  - topic: Coverage
    taken: Trial t of one algorithm against trial t of the other, on feasible fronts
    reason: The paper does not say how trials are paired.
