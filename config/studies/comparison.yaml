title: All the algorithms on equal terms
description: >-
  The five papers never met on one problem with one budget. Here every single-objective algorithm
  runs with its default parameters on the same problems, with the same penalty and
  10,000 evaluations; one that ends by itself is restarted. Among the rivals is successive linear
  programming (SLP), a classical method that takes its slopes from those evaluations. JADE-vPS has a
  stand-in for one rule. The two-objective algorithms meet in the
  same way.
chapter: 6
standard_setups: true

problems: [ieee30-19, gomes-57, lenin-30, lenin-118, mvmo-57, mvmo-118]
algorithms:
  [mvmo, pso, de, jade, jade-vps, de-rand, ede, bes, ep, ep-planning, bfgs,
   l-shade, cma-es, ga, clpso, harmony, big-bang, cuckoo, bbo, slp, gwo, woa, tlbo, jaya, gsa]
trials: 25
evaluations: 10000
restart: true

experiments:
  - problem: li-39
    algorithms: [spea, spea2, spea2-plus, ispea, ispea2, ispea2-plus, {name: nsga2, archive: 30}]
