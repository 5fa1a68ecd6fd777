authors: Lenin
citation: K. Lenin. Enriched differential evolution algorithm for active power loss reduction.

let:
  SMALL: case('lenin-30')
  LARGE: case('lenin-118')
  EDE30: trials('lenin-30', 'ede')
  EDE118: trials('lenin-118', 'ede')
  side: "{'Least': 0, 'Greatest': 1}[column]"
  textbook: "{'SGA': 'ga', 'CGA': 'ga', 'AGA': 'ga', 'PSO': 'pso', 'LP': 'slp', 'EP': 'ep', 'BBO': 'bbo',
              'CLPSO': 'clpso', 'HSA': 'harmony', 'BB-BC': 'big-bang', 'MCS': 'cuckoo', 'EDE': 'ede'}"
  FAMILIES: "['ga', 'pso', 'slp', 'ep', 'clpso', 'harmony', 'big-bang', 'cuckoo']"

remarks:
  ede: {choice: "EDE's parameters and penalties, and its budget on 118 buses, are not printed."}
  lenin-118*: {choice: "The dispatch on 118 buses is not printed, so it is that of case118."}

rivals:
  - {name: no reactive limits on 118 buses, problems: {lenin-118: lenin-118-no-q-limits}}

replays:
  Table 3 as printed: {problem: lenin-30, file: settings-as-printed.csv}
  Table 3: {problem: lenin-30, file: settings.csv}

discussion:
  - sentences:
      - says: >-
          On 30 buses the paper prints its dispatch and limits. With them, on the public network, no feasible
          setting loses less than {int(1e3 * bound('lenin-30')) / 1e3:.3f} MW, and
          {best_known('lenin-30'):.3f} MW is reached. The printed {printed('Table 4', 'Loss, MW', 'EDE'):.4f} MW is
          {100 - 100 * printed('Table 4', 'Loss, MW', 'EDE') / bound('lenin-30'):.0f}% below that bound. It stands in three of the
          paper's tables.
        given: numbers('Table 4').all_are('impossible')
      - says: >-
          The printed setting does not explain it. Two of its taps read 0.00; taken as 1, the setting loses
          {replay('Table 3').loss_mw:.4f} MW, and no steps of those two taps bring its voltages within their limits.
        given: claims('The printed setting keeps*').all_are('fails')
      - says: >-
          The proof says nothing of how the number arose. Another dispatch or wider limits could give it. The
          same holds for the
          {sum([printed('Table 5', name, 'Loss, MW') < bound('lenin-30') for name in ['SGA', 'PSO', 'LP', 'EP', 'CGA', 'AGA', 'CLPSO', 'HSA', 'BB-BC', 'MCS']])}
          quoted losses in the same table that lie below the bound, so that table does not compare results on this
          one problem.
        given: min([printed('Table 5', name, 'Loss, MW') for name in ['CLPSO', 'HSA', 'BB-BC']]) < bound('lenin-30')
    shows: [replays, table-5]
  - sentences:
      - says: >-
          On 118 buses the dispatch is not printed, so we take the public case's. With it, and with the printed
          limits and steps, the printed minimum of {printed('Table 7', 'EDE', 'Minimum'):.2f} MW lies below a bound of
          {int(100 * bound('lenin-118-no-q-limits')) / 100:.2f} MW, which holds even without reactive limits. Looser
          load voltages or another dispatch could allow it, so we count this verdict as resting on our choice.
        given: printed('Table 7', 'EDE', 'Minimum') + 0.005 < bound('lenin-118-no-q-limits')
      - says: >-
          The paper prints no run of plain differential evolution. With customary parameters and equal budgets, we
          do not find that its added phase helps on either system.
        given: claims('The onlooker*').all_are('fails')
    shows: table-7

items:
  - item: Table 1
    number: 1
    caption: Limits on 30 buses, in pu.
    each: {unit: pu}
    cells:
      - {row: Generator voltage, ours: "SMALL.range('V')[side]"}
      - {row: Load voltage, ours: "SMALL.spec('load_voltage')[side]"}
      - {row: Tap, ours: "SMALL.range('T')[side]"}
      - {row: Shunt, ours: "SMALL.range('Q')[side] / SMALL.base_mva"}

  - item: Table 2
    number: 2
    caption: The generators on 30 buses, in MW and Mvar.
    let: {bus: "row[4:]"}
    cells:
      - row: Bus 1
        column: Pg
        ours: 100 * (base('lenin-30').pg_total - sum([SMALL.pg(b) for b in [2, 5, 8, 11, 13]]))
        unit: MW
        indicative: The slack's power follows from the flow, and the paper does not give it as a result.
      - {column: Pg, ours: 100 * SMALL.pg(bus), unit: MW}
      - {column: "* Pg", unit: MW, untestable: Active power is fixed and so its limits play no part.}
      - {column: Least Qg, ours: "100 * SMALL.q_limits(bus)[0]", unit: Mvar}
      - {column: Greatest Qg, ours: "100 * SMALL.q_limits(bus)[1]", unit: Mvar}

  - item: Table 3
    number: 3
    caption: The best setting on 30 buses, in pu. Ours is that of the best trial.
    below: ["Lower bound, MW"]
    each: {unit: pu, indicative: Many settings give nearly the same loss.}
    cells:
      - &loss
        row: Loss*
        ours: min(EDE30.final)
        unit: MW
        better: lower
        bound: lenin-30
        scale: saving('lenin-30')
        indicative: ""
        note: The proof is for the printed dispatch and limits on case_ieee30; another dispatch could lose less.
      - {row: Lower*, ours: "int(1e4 * bound('lenin-30')) / 1e4"}
      - {row: Voltage*, ours: EDE30.best.deviation}
      - {row: Q*, ours: EDE30.best.value(row) / 100, scale: "width(SMALL.range('Q')) / 100"}
      - {ours: EDE30.best.value(row), scale: "width(SMALL.range(row[0]))"}

  - item: Table 3, replayed
    printed: Table 3
    caption: What the printed setting gives, with the two taps of 0.00 read as 1.
    each: {choice: "As printed, with two taps of 0.00, the setting has no power flow."}
    cells:
      - {row: Loss*, ours: replay('Table 3').loss_mw, unit: MW, note: The setting also breaks limits.}
      - {row: Voltage*, ours: replay('Table 3').deviation, unit: pu}

  - item: Table 4
    number: 4
    caption: The run on 30 buses.
    cells:
      - {row: Iterations, ours: EDE30.parameter('generations')}
      - {row: Seconds, unit: s, untestable: A time on a computer that is not named.}
      - *loss

  - item: Table 5
    number: 5
    caption: Losses on 30 buses. All rows but EDE are quoted from other papers.
    let: {runs: "trials('lenin-30', textbook[row])"}
    beside: [Mean, Feasible trials, Trials]
    notes:
      - >-
        Beside a quoted loss stands the best trial of the textbook form of its family, on our set-up
        and with EDE's budget. It is not a reproduction of the quoted work.
    cells:
      - {column: Mean, ours: mean(runs.final)}
      - {column: Feasible trials, ours: sum(runs.feasible)}
      - {column: Trials, ours: runs.parameter('trials')}
      - {<<: *loss, row: EDE}
      - {ours: min(runs.final), unit: MW, bound: lenin-30,
         untestable: &quoted "Quoted from another paper, whose set-up we did not check."}

  - item: Table 6
    number: 6
    caption: Ranges of the shunts on 118 buses, in Mvar.
    each: {ours: "LARGE.range(row)[side]", unit: Mvar}

  - item: Table 7
    number: 7
    caption: Losses on 118 buses, in MW. All rows but EDE are quoted from another paper.
    let:
      runs: trials('lenin-118', textbook[row])
      statistic: "{'Minimum': min, 'Maximum': max, 'Mean': mean}[column]"
    beside: [Feasible trials, Trials]
    below: [Best known, Lower bound]
    notes: [Beside the quoted BBO stands its textbook form on our set-up. Statistics cover feasible trials.]
    each: {unit: MW, scale: saving('lenin-118')}
    cells:
      - {row: [BBO, EDE], column: Feasible trials, ours: sum(runs.feasible)}
      - {row: [BBO, EDE], column: Trials, ours: runs.parameter('trials')}
      - {row: Best known, column: Minimum, ours: best_known('lenin-118')}
      - {row: Lower bound, column: Minimum, ours: "int(100 * bound('lenin-118-no-q-limits')) / 100"}
      - {row: EDE, column: Minimum, ours: min(runs.final), better: lower, bound: lenin-118-no-q-limits,
         note: "The proof is for the printed limits and steps on case118, even without reactive limits.
                Looser load voltages would allow the printed loss."}
      - {row: EDE, ours: statistic(runs.final), better: lower}
      - {row: BBO, ours: statistic(runs.final), untestable: *quoted}
      - {row: ILSBBO*, untestable: *quoted}

  - item: Section 6
    caption: The networks and limits in the text.
    let: {system: "case('lenin-' + column[:-6])", end: "{'L': 0, 'G': 1}[row[0]]"}
    cells:
      - {row: "* generator voltage", ours: "system.range('V')[end]", unit: pu}
      - {row: "* load voltage", ours: "system.spec('load_voltage')[end]", unit: pu}
      - {row: "* tap", ours: "system.range('T')[end]", unit: pu}
      - {row: Step of taps, ours: system.step('T'), unit: pu}
      - {row: Step of shunts*, ours: system.step('Q') / system.base_mva, unit: pu}
      - {ours: system.count(row)}

claims:
  - item: Section 6
    claim: The printed controls are within their limits.
    test: >-
      that(len(replay('Table 3 as printed').outside('range')) == 0,
           f"{len(replay('Table 3 as printed').outside('range'))} taps read 0.00")
  - item: Section 7
    claim: The printed setting keeps the voltages within their limits.
    test: >-
      that(min(replay('Table 3').varied(['T4-12', 'T6-9'], 'voltage')) <= 1e-3,
           "whatever steps the two taps of 0.00 have, a load voltage is out by at least"
           f" {min(replay('Table 3').varied(['T4-12', 'T6-9'], 'voltage')):.3f} pu")
  - item: Section 7
    claim: EDE ends within the limits on both systems.
    test: together([every(EDE118.feasible, 'trials on 118 buses are feasible'), every(EDE30.feasible, 'trials on 30 buses are feasible')])
  - item: Table 5
    claim: The table compares feasible results on the printed problem.
    test: >-
      every([printed('Table 5', name, 'Loss, MW') >= bound('lenin-30')
             for name in ['SGA', 'PSO', 'LP', 'EP', 'CGA', 'AGA', 'CLPSO', 'HSA', 'BB-BC', 'MCS', 'EDE']],
            'rows respect its lower bound')
    untestable: The quoted works may have had other set-ups.
  - item: Table 5
    claim: EDE has the least loss on 30 buses.
    test: together([lower(EDE30.final, trials('lenin-30', name).final, 'loss') for name in FAMILIES])
    stand_in: The rivals are textbook forms with the same budget.
  - item: Table 7
    claim: EDE beats the quoted methods on 118 buses.
    test: >-
      that(mean(EDE118.final) < printed('Table 7', 'ILSBBO, second column', 'Mean'),
           f'our EDE has a mean of {mean(EDE118.final):.2f} MW, against the least quoted mean of'
           f" {printed('Table 7', 'ILSBBO, second column', 'Mean'):.2f}")
    untestable: It rests on a quoted mean, whose set-up we did not check; textbook BBO beats it too.
  - item: Abstract
    claim: The onlooker phase speeds DE up on 30 buses.
    test: lower(EDE30.final, trials('lenin-30', 'de-rand').final, 'loss')
    note: &equal Both have the same budget of power flows; the paper prints no run of plain DE.
  - item: Abstract
    claim: The onlooker phase speeds DE up on 118 buses.
    test: lower(EDE118.final, trials('lenin-118', 'de-rand').final, 'loss')
    note: *equal

errata:
  - In Table 3 the taps 4-12 and 6-9 read 0.00, outside their range.
  - Table 2's Pg adds up to 287 MW, which with a load of 283.4 MW does not fit the printed loss.
  - Two columns of Table 7 have the same heading; the second is presumably strategy 2.
  - Table 6 has no unit, and its step of 0.01 is in another unit than its entries.
  - Eq. (7) leaves out the tap ratios, which is harmless where transformers have no resistance.
  - Eq. (19) calls the scale factor F a cross rate, and eq. (20) has "or" where "and" is meant.
