authors: Gomes and Saavedra
citation: >-
  J. R. Gomes and O. R. Saavedra. Optimal reactive power flow using an extended evolution strategy.
  Universidade Federal do Maranhão.

let:
  P: "'gomes-57'"
  base_loss: base(P).loss_mw
  SAVED_PU: saving(P) / 100
  SAVED_PERCENT: 100 * saving(P) / base_loss
  LEAST: >-
    min([printed('Table 7', g, 'Minimum') for g in ['γ = 3', 'γ = 4', 'γ = 5', 'γ = 6', 'γ = 7']])
  LM: trials(P, 'LM')
  BES100: trials(P, 'BES100')
  BES200: trials(P, 'BES200')
  sweep: "{'γ = 0.5': 15, 'γ = 1': 30, 'γ = 2': 60, 'γ = 3': 90, 'γ = 4': 120, 'γ = 5': 150,
           'γ = 6': 180, 'γ = 7': 210}"
  slow: trials(P, 'BES offspring=15')
  usual: trials(P, 'BES offspring=60')
  large: trials(P, 'BES offspring=210')
  side: "{'Least': 0, 'Greatest': 1}[column]"
  decile: "{'MIN': 0, 'D1': 0.1, 'D2': 0.2, 'D3': 0.3, 'D4': 0.4, 'D5': 0.5, 'D6': 0.6, 'D7': 0.7,
            'D8': 0.8, 'D9': 0.9, 'MAX': 1}[row]"
  decile_fitness: at_share(sorted(runs.fittest()), decile)

remarks:
  LM: {fitted: LM's spread and its step of β were chosen to fit the printed mean.}

rivals:
  - {name: switching, kind: fitted, problems: {gomes-57: gomes-57-switch}}
  - {name: small first steps in BES, runs: {BES200: BES200 small first σ}}
  - {name: steps clipped to their limits, kind: variant, runs: {BES200: BES200 clipped σ}}
  - {name: steps not scaled by the range, kind: variant, runs: {BES200: BES200 no range factor}}
  - {name: LM's spread as a deviation, runs: {LM: LM standard deviation}}
  - {name: LM's slower cooling from its footnote, runs: {LM: LM footnote}}
  - name: another seed
    kind: same
    runs:
      LM: LM seed 1
      BES100: BES100 seed 1
      BES200: BES200 seed 1
      BES offspring=15: BES seed 1 offspring=15
      BES offspring=30: BES seed 1 offspring=30
      BES offspring=90: BES seed 1 offspring=90
      BES offspring=120: BES seed 1 offspring=120
  - {name: another algorithm, kind: other, runs: {LM: BES200, BES200: LM, BES100: LM}}

replays:
  LM: {problem: gomes-57, file: settings-lm.csv}
  BES200: {problem: gomes-57, file: settings-bes200.csv}

discussion:
  - in_abstract: true
    sentences:
      - says: >-
          But {numbers().resting_on('text').count() + claims().resting_on('text').count()} of them concern one paper,
          and our runs fall short of none of its results if the power flow lets generators switch at their reactive limits.
        given: (numbers(rival='switching').count('worse') == 0) & (numbers().count('worse') > 0)
  - sentences:
      - says: >-
          This paper prints its limits, penalties and generations, so much of it can be judged from the text.
      - says: >-
          Its base loss, {printed('Section 7', 'Base loss, pu', ''):.4f} pu, is {base_loss / 100:.4f} on the public
          network, so the authors' data may differ slightly from ours.
        given: 2e-4 < abs(printed('Section 7', 'Base loss, pu', '') - base_loss / 100)
      - says: >-
          Its best losses are credible: the least in its Table 7, {LEAST:.4f} pu, is the proven optimum to the
          printed digits.
        given: abs(100 * LEAST - bound(P)) < 0.005
      - says: >-
          Its reliability is what we do not get. It reports that every trial of BES ends feasible. Of our
          {len(BES100.final)}, {sum(BES100.fittest('feasible')):.0f} do after 100 generations and
          {sum(BES200.fittest('feasible')):.0f} after 200. The others still carry a penalty, which lifts our mean after
          100 generations far above the printed one.
        given: (sum(BES100.fittest('feasible')) < 0.8 * len(BES100.final)) & (mean(best(BES100.fittest(), 0.9)) > 120 * printed('Table 6', 'BES100', 'Mean'))
      - says: >-
          With more offspring the difference fades: from four per parent on, our means lie within 1% of the printed
          ones.
        given: >-
          max([abs(mean(best(trials(P, f'BES offspring={sweep[g]}').fittest(), 0.9)) / printed('Table 7', g, 'Mean') - 100)
               for g in ['γ = 4', 'γ = 5', 'γ = 6', 'γ = 7']]) < 1
      - says: >-
          The scatter of our runs leaves {numbers().count('inconclusive')} of the {numbers().count()} printed results
          inconclusive.
    shows: table-6
  - sentences:
      - says: >-
          One reading removes the difficulty. Many power flow programs let a generator at its reactive limit stop
          holding its voltage. With that switching,
          {sum(trials('gomes-57-switch', 'BES100').fittest('feasible')):.0f} of {len(BES100.final)} trials are feasible
          after 100 generations, with a mean of {mean(best(trials('gomes-57-switch', 'BES100').fittest(), 0.9)) / 100:.4f} pu
          against the printed {printed('Table 6', 'BES100', 'Mean'):.4f}.
        given: sum(trials('gomes-57-switch', 'BES100').fittest('feasible')) > sum(BES100.fittest('feasible'))
      - says: >-
          Read literally, our runs are worse than {numbers().count('worse')} printed results and better than
          {numbers().count('better')}. With switching they are worse than {numbers(rival='switching').count('worse')} and
          better than {numbers(rival='switching').count('better')}. So the print lies between the two readings.
        given: (numbers().count('worse') > numbers().count('better')) & (numbers(rival='switching').count('better') > numbers(rival='switching').count('worse'))
      - says: >-
          Switching is a fitted rival, since the paper's eq. (4) penalises the reactive excess. Together the two
          readings suggest that the authors' program met the reactive limits more easily than its description does.
          They do not show how, and the fault may lie in our reading.
        given: numbers(rival='switching').count('worse') < numbers().count('worse')
      - says: >-
          The printed settings do not give their printed losses on the public network, and break limits there;
          the column of taps for BES appears to hold bus voltages.
        given: numbers('Table 4, replayed').all_are('differs') & (replay('LM').worst > 1e-3) & (replay('BES200').worst > 1e-3)
    shows: [rivals, figure-3]

items:
  - item: Table 1
    number: 1
    caption: Parameters of the algorithms.
    let: {runs: "trials(P, column)"}
    notes: ["LM selects by a stochastic tournament, and BES deterministically, as printed."]
    cells:
      - {row: Tmax, ours: runs.parameter('generations')}
      - {row: [μ, λ], column: LM, ours: runs.parameter('population')}
      - {row: μ, ours: runs.parameter('parents')}
      - {row: λ, ours: runs.parameter('offspring')}
      - {row: First β, column: LM, ours: runs.parameter('beta')}
      - {row: Final β, column: LM, ours: runs.parameter('beta_final')}
      - row: Step of β
        column: LM
        ours: runs.parameter('beta_step')
        note: A step of 0.10 would reach the floor at once, so we take 0.01 from section 3.
      - {row: q, column: LM, ours: runs.parameter('rivals')}

  - item: Table 2
    number: 2
    caption: Reactive limits of the generators, by bus, in pu.
    each: {unit: pu}
    cells:
      - {row: Least Qg, ours: "case(P).q_limits(column)[0]"}
      - {ours: "case(P).q_limits(column)[1]"}

  - item: Table 3
    number: 3
    caption: Limits of voltages and taps, in pu.
    each: {unit: pu}
    cells:
      - {row: Generator voltage, ours: "case(P).range('V')[side]"}
      - {row: Load voltage, ours: "case(P).spec('load_voltage')[side]"}
      - {row: Tap, ours: "case(P).range('T')[side]"}

  - item: Table 4
    number: 4
    caption: Generator voltages in the base case and in the fittest trials, in pu.
    let: {runs: "trials(P, column)"}
    cells:
      - {row: V*, column: Base case, ours: case(P).initial(row), unit: pu}
      - {column: Base case, unit: "%", untestable: It is 100 by definition.}
      - row: V*
        ours: runs.ranked(0).value(row)
        unit: pu
        scale: width(case(P).range('V'))
        indicative: &flat Many settings give nearly the same loss.
      - {ours: 100 * min(runs.fittest()) / base_loss, unit: "%", better: lower, scale: SAVED_PERCENT}

  - item: Table 4, replayed
    printed: Table 4
    caption: The loss of the printed settings of Tables 4 and 5.
    cells:
      - {row: Fitness*, column: [LM, BES200], ours: 100 * replay(column).loss_mw / base_loss, unit: "%",
         note: The printed setting also breaks limits.}

  - item: Table 5
    number: 5
    caption: Taps in the base case and in the fittest trials.
    notes: [The printed BES200 column appears to hold bus voltages; see the errata.]
    each: {unit: pu}
    cells:
      - {column: Base case, ours: case(P).initial(row)}
      - {ours: "trials(P, column).ranked(0).value(row)", indicative: *flat, scale: "width(case(P).range('T'))"}

  - item: Table 6
    number: 6
    caption: The best 18 of 20 trials, in pu. The paper calls these losses; we compare penalised fitness.
    let: {runs: "trials(P, row)", f: "best(runs.fittest(), 0.9) / 100"}
    beside: [Feasible]
    notes: &feasible_note [Feasible counts the trials of all 20 whose fittest point is within the limits.]
    each: &penalised
      better: lower
      fitted: These are read as penalised fitness, since Table 7's largest entries can be nothing else.
    cells:
      - &count {column: Feasible, ours: "sum(runs.fittest('feasible'))"}
      - &min {column: Minimum, ours: min(f), unit: pu, bound: gomes-57, times: 100, scale: SAVED_PU}
      - &max {column: Maximum, ours: max(f), unit: pu, scale: SAVED_PU}
      - &mean {column: Mean, ours: mean(f), unit: pu, scale: SAVED_PU}
      - &spread {column: σ*, ours: 100 * std(f) / mean(f), unit: "%"}
      - &share {column: "Mean, % of base", ours: 1e4 * mean(f) / base_loss, unit: "%", scale: SAVED_PERCENT}

  - item: Table 7
    number: 7
    caption: Penalised fitness of BES by γ, for the best 18 of 20 trials of 200 generations, in pu.
    let:
      runs: trials(P, f'BES offspring={sweep[row]}')
      f: best(runs.fittest(), 0.9) / 100
    beside: [Mean loss, Feasible]
    notes: [The mean loss is without the penalty; it and the count of feasible points cover all 20 trials.]
    each: *penalised
    cells:
      - *count
      - {column: Mean loss, ours: "mean(runs.fittest('objective')) / 100"}
      - *min
      - *max
      - *mean
      - *spread
      - *share

  - item: Table 8
    number: 8
    caption: The 20 trials of LM by deciles of their fitness.
    let: {runs: LM}
    each: {unit: "%"}
    cells:
      - {column: Loss*, ours: &unpenalised 100 * runs.ranked(decile).loss_mw / decile_fitness, better: higher, scale: SAVED_PERCENT}
      - {column: Fitness*, ours: &over_base 100 * decile_fitness / base_loss, better: lower, scale: SAVED_PERCENT}
      - {column: Worst*, ours: 100 * runs.ranked(decile).excess('voltage'), better: lower}
      - {ours: len(runs.ranked(decile).outside('voltage')), unit: buses, better: lower}

  - item: Table 9
    number: 9
    caption: The 20 trials of BES by deciles of their fitness.
    let: {runs: "trials(P, column[:6])"}
    each: {unit: "%"}
    cells:
      - {column: "*loss*", ours: *unpenalised, better: higher, scale: SAVED_PERCENT}
      - {ours: *over_base, better: lower, scale: SAVED_PERCENT}

  - item: Section 7
    caption: Numbers in the text.
    cells:
      - {row: Base loss*, ours: base(P).loss, unit: pu,
         note: The authors' network data may differ from case57.}
      - {row: Best*, ours: 100 - 100 * min(BES200.final) / base_loss, unit: "%", better: higher}
      - {row: LM*, ours: "100 - 100 * mean(LM.fittest('feasible'))", unit: "%", better: lower}
      - {ours: case(P).count(row)}

claims:
  - item: Section 7
    claim: BES outperforms LM over 200 generations.
    test: lower(BES200.fittest(), LM.fittest(), 'fitness')
  - item: Section 7
    claim: Every trial of BES ends feasible and below the base loss.
    test: >-
      every([(runs.fittest('feasible') == 1) & (runs.fittest() < base_loss) for runs in [BES100, BES200]],
            'trials end so')
  - item: Section 7
    claim: A hundred generations already give feasible settings that cut the loss.
    test: every((BES100.fittest('feasible') == 1) & (BES100.fittest() < base_loss), 'trials end so')
  - item: Section 7
    claim: No trial ends beyond a reactive limit.
    test: >-
      every([[s.excess('reactive') == 0 for s in runs.settings] for runs in [LM, BES100, BES200]],
            'trials end within the reactive limits')
  - item: Fig. 2
    claim: With γ below 1 the search is slow.
    test: higher(slow.recorded('best_fitness', 100), usual.recorded('best_fitness', 100), 'fitness at generation 100')
  - item: Fig. 2
    claim: A high γ adds little.
    test: >-
      that(median(usual.fittest()) - median(large.fittest()) < median(slow.fittest()) - median(usual.fittest()),
           f'the median fitness is {median(slow.fittest()):.2f} MW at γ = 0.5, {median(usual.fittest()):.2f}'
           f' at γ = 2 and {median(large.fittest()):.2f} at γ = 7')
    note: We ask that the gain from γ = 2 to 7 be smaller than that from 0.5 to 2.
  - item: Fig. 4
    claim: A high γ gives a higher early peak of diversity.
    test: lower(large.lowest('homogeneity'), slow.lowest('homogeneity'), 'least homogeneity')
  - item: Fig. 4
    claim: A high γ then leads quickly to homogeneity.
    test: higher(large.recorded('homogeneity', 100), slow.recorded('homogeneity', 100), 'homogeneity at generation 100')
  - item: Section 8
    claim: The dynamic limits on σ are essential to the performance.
    test: lower(BES200.fittest(), trials(P, 'BES200 no limits').fittest(), 'fitness')
    note: The paper prints no run without them.

errata:
  - >-
    Table 5's BES column appears to hold the voltage of each row's first bus, not its tap: rows that
    share that bus share the value, and the row (9, 55) repeats V9 of Table 4.
  - Table 7's row for γ = 2 and Table 6's BES200 have the same parameters but different statistics.
  - The best loss of the text, 0.2417 pu, is beaten by five rows of Table 7.
  - Table 7's 2.5655 and 0.6962 can only be penalised fitness, not loss.
  - Section 3 has β falling from about 1 to 0.005; Table 1 has it falling from 0.1 to 0.0005.
  - In row D9 of Table 8, an excess of 0.05% would cost more penalty than the row implies.
  - The base tap of branch 13-49, 0.895, is below the printed limit of 0.9.
