authors: Ma and Lai
citation: J. T. Ma and L. L. Lai (1996). Evolutionary programming approach to reactive power planning.

let:
  # Each item sets `case_label` to a text such as "Case 3 light".
  problem: "'ma-lai-' + case_label[5]"
  level: "{'1': 'light', '2': 'heavy', '3 light': 'light', '3 heavy': 'heavy'}[case_label[5:]]"
  initial: base(problem)
  ep: trials(problem, 'EP').best
  bfgs: trials(problem, 'BFGS').ranked(0)
  side: "{'Least': 0, 'Greatest': 1}[column]"
  total: "{'Pg': flow.pg_total, 'Qg': flow.qg_total, 'Ploss': flow.loss, 'Qloss': flow.q_loss}"
  ONE: case('ma-lai-1')
  CASES: "['ma-lai-1', 'ma-lai-2', 'ma-lai-3']"
  THREE: trials('ma-lai-3', 'EP').best

remarks:
  ma-lai-[123]:
    fitted: The network's data, and the models of taps and sources, were chosen to fit Tables 3 to 5.
  EP: {fitted: The dead band and the caps on its loops were chosen from Table 5.}
  BFGS: {stand_in: "The paper gives no start, penalties or settings for BFGS, so ours is another run."}

rivals:
  - {name: the spread as a deviation, runs: {EP: EP standard deviation}}
  - {name: β reset in each loop, runs: {EP: EP β reset}}
  - {name: weaker penalties for BFGS, runs: {BFGS: BFGS first penalties}}

replays:
  Case 1: {problem: ma-lai-1, file: settings-case-1.csv}
  Case 2: {problem: ma-lai-2, file: settings-case-2.csv}
  Case 3: {problem: ma-lai-3, file: settings-case-3.csv}

discussion:
  - sentences:
      - says: >-
          The paper prints its settings and the flows that they give, so its network can be tested before any
          search is run. The public data do not give its numbers. They do once the resistance of one branch is
          a tenth of its usual value, one shunt is 4 Mvar, the taps are read as inverse ratios and the sources
          as constant injections.
      - says: >-
          All {numbers('Table 3', 'Table 4', 'Table 5, replayed').count()} printed flows are then reproduced.
        given: numbers('Table 3', 'Table 4', 'Table 5, replayed').all_are('reproduced')
      - says: >-
          Those four changes were found by fitting, as were two voltages that our copy lacks, so no verdict on this paper rests on its text alone. The
          resistance may be a slip in the authors' data file or a variant that we do not know.
    shows: table-3
  - sentences:
      - says: >-
          On that network the printed costs stand. The three totals lie at most
          {max([100 * printed('Section 4.3, costs', 'EP total', 'Case ' + p[-1]) / bound(p) - 100 for p in CASES]):.2f}%
          above the proven bounds, so they are near the global optima, as it claims.
        given: claims('The printed costs*').all_are('holds')
      - says: >-
          Our own EP falls short of them: {sum([sum(trials(p, 'EP').final < 1.01 * best_known(p)) for p in CASES])} of
          {sum([len(trials(p, 'EP').final) for p in CASES])} trials end within 1% of the best known cost.
        given: claims('EP always*').all_are('fails')
      - says: >-
          Reading the spread of its mutation as a standard deviation, where eq. (7) has a variance, cuts the mean gap
          from {mean([100 * mean(trials(p, 'EP').final) / best_known(p) - 100 for p in CASES]):.1f}% to
          {mean([100 * mean(trials(p, 'EP standard deviation').final) / best_known(p) - 100 for p in CASES]):.1f}%. The
          penalties are ours, and may matter too.
        given: max([mean(trials(p, 'EP standard deviation').final) / mean(trials(p, 'EP').final) for p in CASES]) < 1
      - says: >-
          The paper concludes from its BFGS run that a gradient method cannot find the optimum. It gives no start
          or penalties for that run, so ours is a stand-in.
      - says: With ours, the claim that EP is cheaper than BFGS in all three cases fails.
        given: claims('EP costs less*').all_are('fails')
      - says: >-
          A present-day gradient method with a search over sites and steps, IPOPT, is within
          {max([100 * optimum(p) / bound(p) - 100 for p in CASES]):.2f}% of the bound in all three cases.
        given: max([optimum(p) / bound(p) for p in CASES]) < 1.002
    shows: item-section-4-3-costs

items:
  - item: Table 1
    number: 1
    caption: Base power and prices.
    let: {prices: ONE.spec('cost')}
    cells:
      - {row: Base*, ours: ONE.base_mva, unit: MVA}
      - {row: Energy*, ours: "prices['per_mwh'] * ONE.base_mva", unit: GBP}
      - {row: Fixed*, ours: "prices['per_site']", unit: GBP}
      - {row: Source*, ours: "prices['per_mvar'] * ONE.base_mva", unit: GBP}
      - {ours: "case('ma-lai-' + row[-1]).spec('load_levels')[0]['hours']", unit: h}

  - item: Table 2
    number: 2
    caption: Limits, in pu.
    each: {unit: pu}
    cells:
      - {row: Qg*, ours: "ONE.q_limits(row[2:])[side]"}
      - {row: V, ours: "ONE.spec('load_voltage')[side]"}
      - {row: T, ours: "ONE.range('T')[side]"}
      - {row: Qc, ours: "ONE.range('Q')[side] / ONE.base_mva"}

  - item: Table 3
    number: 3
    caption: Generation and losses at the initial point, in pu.
    let: {case_label: row, flow: initial}
    each:
      ours: total[column]
      unit: pu

  - item: Table 4
    number: 4
    caption: The quantities that break their limits at the initial point, in pu.
    let: {case_label: column}
    each: {unit: pu}
    cells:
      - {row: V*, ours: "initial.vm(row[1:])"}
      - {ours: "initial.qg(row[2:])"}

  - item: Table 5
    number: 5
    caption: The results of EP, in pu. Ours are those of the best of its trials.
    let: {case_label: column, flow: ep.at(level)}
    notes: [Case 3 has one search for both load levels.]
    each: {unit: pu, indicative: &flat Many settings give nearly the same cost.}
    cells:
      - {row: Minutes, unit: min, untestable: &old A time on a computer of 1996.}
      - row: Generations*
        column: [Case 1, Case 2, Case 3 light]
        ours: trials(problem, 'EP').generations(int(row[-1]))
        unit: generations
        indicative: The penalties and the cap on generations are not printed.
      - row: [Pg, Ploss]
        ours: total[row]
        better: lower
        indicative: ""
        scale: initial.at(level).loss - flow.loss
      - {row: [Qg, Qloss], ours: "total[row]"}
      - {row: Q*, ours: flow.value(row) / 100, scale: "width(ONE.range('Q')) / 100"}
      - {row: [V*, T*], ours: flow.value(row), scale: "width(ONE.range(row[0]))"}

  - item: Table 5, replayed
    printed: Table 5
    caption: What the printed settings give, in pu.
    let: {case_label: column, flow: "replay(column[:6]).at(level)"}
    notes: ["Case 3 lacks V13; we take 1.050 at light load and 1.048 at heavy load, which fit."]
    cells:
      - {row: [Pg, Qg, Ploss, Qloss], ours: "total[row]", unit: pu}

  - item: Section 3
    caption: The population by eq. (11).
    each: {ours: "planning_population(int(row[15:17]))"}

  - item: Section 4
    caption: The network, with loads in pu.
    cells:
      - {row: Active*, ours: "case('ma-lai-' + row[-1]).demand[0]", unit: pu}
      - {row: Reactive*, ours: "case('ma-lai-' + row[-1]).demand[1]", unit: pu}
      - {row: branches, ours: ONE.count(row), note: 43 would count the two fixed shunts too.}
      - {ours: ONE.count(row)}

  - item: Section 4.2
    caption: Savings over the initial point, by the best trial of EP.
    let: {case_label: "after(row, ', ')"}
    each: {better: higher}
    cells:
      - {row: Loss*, ours: 100 - 100 * ep.at(level).loss / initial.at(level).loss, unit: "%"}
      - {ours: initial.energy_cost - ep.energy_cost, unit: GBP}

  - item: Section 4.3, costs
    caption: Yearly costs in GBP, of the best trial of EP and of the fittest point of BFGS.
    let: {case_label: column}
    below: [BFGS worst excess in pu, Best known total, Lower bound]
    each: {unit: GBP, better: lower, scale: initial.energy_cost - ep.energy_cost}
    cells:
      - {row: EP energy, ours: ep.energy_cost}
      - {row: EP installation, ours: ep.installation_cost, scale: ""}
      - {row: EP total, column: Case 1, ours: ep.cost, bound: ma-lai-1}
      - {row: EP total, column: Case 2, ours: ep.cost, bound: ma-lai-2}
      - {row: EP total, column: Case 3, ours: ep.cost, bound: ma-lai-3}
      - row: BFGS energy saved
        column: Case 2
        ours: initial.energy_cost - bfgs.energy_cost
        untestable: The printed value does not fit the paper's own losses; see the errata.
      - row: BFGS energy
        ours: bfgs.energy_cost
      - {row: BFGS installation, ours: bfgs.installation_cost, scale: ""}
      - {row: BFGS total, ours: bfgs.cost}
      - {row: BFGS energy saved, ours: initial.energy_cost - bfgs.energy_cost, better: higher}
      - row: EP's saving*
        ours: 100 * (initial.energy_cost - ep.energy_cost) / (initial.energy_cost - bfgs.energy_cost)
        unit: "%"
        better: null
        scale: ""
      - {row: EP's total*, ours: 100 * ep.cost / bfgs.cost, unit: "%", better: null, scale: ""}
      - {row: BFGS minutes, unit: min, untestable: *old}
      - {row: BFGS worst*, ours: bfgs.worst}
      - {row: Best known*, ours: best_known(problem)}
      - {row: Lower bound, ours: int(bound(problem))}

  - item: Section 4.3, BFGS
    caption: The results of BFGS, in pu.
    let: {case_label: column, flow: bfgs.at(level)}
    each: {unit: pu}
    cells:
      - {row: Loss, ours: flow.loss, better: lower, scale: initial.at(level).loss - flow.loss}
      - {row: Sources, ours: flow.sources}
      - {ours: 100 - 100 * flow.loss / initial.at(level).loss, unit: "%", better: higher}

claims:
  - item: Section 4.1
    claim: At heavy load every generator and nearly every load bus starts outside its limits.
    test: >-
      that((len(base('ma-lai-2').outside('reactive')) == ONE.count('generators'))
           & (len(base('ma-lai-2').outside('voltage')) >= 0.75 * ONE.count('load buses')),
           f"{len(base('ma-lai-2').outside('reactive'))} generators and"
           f" {len(base('ma-lai-2').outside('voltage'))} of {ONE.count('load buses')} load buses do")
  - item: Section 4.2
    claim: EP brings every state back within its limits.
    test: every([trials(p, 'EP').best.feasible for p in CASES], 'cases have a feasible best trial')
  - item: Section 4.2
    claim: The printed settings keep every state within its limits.
    test: >-
      that(max([replay(c).worst for c in ['Case 1', 'Case 2', 'Case 3']]) <= 1e-3,
           f"their worst excess is {max([replay(c).worst for c in ['Case 1', 'Case 2', 'Case 3']]):.1e} pu")
    note: Three printed decimals allow 1e-3.
  - item: Section 4.2
    claim: The light-load loss of case 3 is below that of case 1.
    test: >-
      that(THREE.at('light').loss < trials('ma-lai-1', 'EP').best.loss,
           f"the best trials lose {THREE.at('light').loss:.5f} and {trials('ma-lai-1', 'EP').best.loss:.5f} pu")
  - item: Section 4.3
    claim: In case 3 every site gives more at heavy load than at light load.
    test: >-
      every([THREE.at('heavy').value(q) > THREE.at('light').value(q) for q in ['Q6', 'Q17', 'Q18', 'Q27']],
            'sites do in the best trial')
  - item: Section 4.3
    claim: EP costs less than BFGS in all three cases.
    test: >-
      every([median(trials(p, 'EP').final) < trials(p, 'BFGS').final[0] for p in CASES],
            'cases have a median EP trial below the best feasible point of BFGS')
  - item: Section 4.3
    claim: The printed costs of EP are globally optimal or nearly so.
    test: >-
      together([that(printed('Section 4.3, costs', 'EP total', 'Case ' + p[-1]) < 1.01 * bound(p),
                     f"case {p[-1]} is {100 * printed('Section 4.3, costs', 'EP total', 'Case ' + p[-1]) / bound(p) - 100:.2f}%"
                     ' above the proven bound') for p in CASES[2:] + CASES[:2]])
    note: We read "nearly" as within 1%.
  - item: Section 4.3
    claim: EP always reaches the global optimum or nearly so.
    test: every([trials(p, 'EP').final < 1.01 * best_known(p) for p in CASES], 'trials end within 1% of the best known cost')
    choice: The penalties are ours.
  - item: Section 5
    claim: A gradient method, unlike EP, does not find the global optimum of this problem.
    test: >-
      every([optimum(p) > min(trials(p, 'EP').final) for p in CASES],
            'cases have an EP trial that beats IPOPT')
    note: IPOPT is a gradient method, with a search over the sites and the steps.

errata:
  - >-
    Section 4.3 prints BFGS's saving in case 2 as GBP 263,233.6. Its own losses give GBP 2,262,708,
    which the printed 104% presupposes.
  - Section 4.3 prints BFGS's saving at heavy load in case 3 as 12.38%. Its own losses give 13.38%.
  - Section 4 counts 43 branches; the network has 41.
  - Section 3 lets the population reach 100, but eq. (11) never exceeds 80.
  - Eq. (1) sums over the buses where the branches are meant.
  - Table 5, in our copy, lacks V13 and the time for case 3.
