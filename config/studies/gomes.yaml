title: The bounded evolution strategy on 57 buses
description: >-
  The paper proposes an evolution strategy whose step sizes stay within falling limits (BES), and
  compares it with Lai and Ma's evolutionary programming (LM).
replicates: ../../data/gomes/paper.yaml
chapter: 2

problem: gomes-57
trials: 20
constraints: {voltage: 1e7, reactive: 1e6, power: 2}  # the printed 1e5 and 1e4, for a loss in MW

experiments:
  - evaluations: 12060
    algorithms:
      - &LM {name: ep, label: LM, generations: 200}
      - &BES100 {name: bes, label: BES100, generations: 100}
      - &BES200 {name: bes, label: BES200, generations: 200}
  - aside: The sweep of γ = offspring / 30 in Table 7
    evaluations: 42030
    algorithms:
      - &gammas
        name: bes
        label: BES
        generations: 200
        sweep: {offspring: [15, 30, 60, 90, 120, 150, 180, 210]}
  - aside: A test of the claim that the limits on σ are essential
    evaluations: 12060
    algorithms: [{name: bes, label: BES200 no limits, generations: 200, limits: none}]
  - aside: Rival reading
    evaluations: 12060
    algorithms:
      - {name: bes, label: BES200 clipped σ, generations: 200, limits: clip}
      - {name: bes, label: BES200 no range factor, generations: 200, range_factor: false}
      - {name: bes, label: BES200 small first σ, generations: 200, first_sigma: 0.01}
      - {name: ep, label: LM standard deviation, generations: 200, spread: deviation}
      - &footnote {name: ep, label: LM footnote, generations: 200, beta_step: 0.0005, patience: 2}
  - aside: &switching Fitted rival, in which generators switch at their reactive limits
    problem: gomes-57-switch
    evaluations: 12060
    algorithms: [*LM, *footnote, *BES100, *BES200]
  - aside: *switching
    problem: gomes-57-switch
    evaluations: 42030
    algorithms: [*gammas]
  - aside: &judge Another seed, to test the verdicts
    seed: 1
    evaluations: 12060
    algorithms:
      - {<<: *LM, label: LM seed 1}
      - {<<: *BES100, label: BES100 seed 1}
      - {<<: *BES200, label: BES200 seed 1}
  - aside: *judge
    seed: 1
    evaluations: 42030
    algorithms: [{name: bes, label: BES seed 1, generations: 200, sweep: {offspring: [15, 30, 90, 120]}}]

figures:
  - number: 1
    kind: sigma-limits
    generations: 200
    caption: The dynamic limits on σ, redrawn from eqs. (11) and (12).
  - number: 2
    kind: diagnostic
    name: best_fitness
    label: Best fitness (MW)
    algorithms: &sweep
      [BES offspring=15, BES offspring=30, BES offspring=60, BES offspring=90, BES offspring=120,
       BES offspring=150, BES offspring=180, BES offspring=210]
    titles: &titles [γ = 0.5, γ = 1, γ = 2, γ = 3, γ = 4, γ = 5, γ = 6, γ = 7]
    zoom: true
    caption: >-
      The effect of γ on BES: each generation's best penalised fitness, over the trials.
      The axes are our choice.
  - number: 3
    kind: diagnostic
    name: best_fitness
    label: Best fitness (MW)
    algorithms: [LM, BES200]
    zoom: true
    caption: "LM against BES: each generation's best penalised fitness, over the trials."
  - number: 4
    kind: diagnostic
    name: homogeneity
    label: Homogeneity H
    algorithms: *sweep
    titles: *titles
    caption: The effect of γ on the homogeneity of the parents, averaged over the trials.

readings:
  - topic: Network
    taken: MATPOWER's case57, with the printed reactive limits
    reason: Its counts and all 17 base taps agree with the paper.
  - topic: Taps
    taken: Continuous, at the from-bus; each parallel pair is one control
    reason: Table 5 has four decimals, and equal values within each pair.
  - topic: Reactive limits
    taken: Penalised at every generator, the slack too; no bus changes type
    reason: Table 2 lists the slack, and eq. (4) penalises the excess.
  - topic: Reactive limits, rival
    taken: A generator at its limit stops holding its voltage, and takes it up again when it can
    reason: The paper reports no reactive violation in any trial, which our literal runs do not give.
    fitted: true
  - topic: Best 18 of 20 trials
    taken: Ranked by penalised fitness, in Tables 6 and 7
    reason: Table 7's largest entries can only be penalised values.
    fitted: true
  - topic: First σ of BES
    taken: Uniform between its first limits; 0.01 is run as a rival
    reason: Not printed.
  - topic: σ out of its limits
    taken: Set to the mean of the two limits, control by control; clipping is run as a rival
    reason: Section 5.
  - topic: Step of BES
    taken: Scaled by the control's range; the unscaled eq. (10) is run as a rival
    reason: Eq. (13).
  - topic: Spread of LM's mutation
    taken: A variance; a standard deviation is run as a rival
    reason: Only this reading comes near the printed mean.
    fitted: true
  - topic: LM's step of β
    taken: 0.01; the footnote's rule is run as a rival
    reason: The top of the range in section 3, which fits the printed mean.
    fitted: true
