authors: Nakawiro, Erlich and Rueda
citation: >-
  W. Nakawiro, I. Erlich and J. L. Rueda (2011). A novel optimization algorithm for optimal reactive
  power dispatch: a comparative study. DRPT 2011. doi:10.1109/DRPT.2011.5994144.

let:
  label: "{'MVMO': 'mvmo', 'PSO': 'pso', 'DE': 'de', 'JADE': 'jade', 'JADE-vPS': 'jade-vps'}[column]"
  statistic: "{'Minimum': min, 'Mean': mean, 'Maximum': max, 'Standard deviation': std}[row]"
  RIVALS: "['pso', 'de', 'jade']"
  FOUR: "['mvmo'] + RIVALS"
  ours: trials(p, 'mvmo')
  rival: trials(p, a)
  BOTH: "['mvmo-57', 'mvmo-118']"

remarks:
  mvmo-*:
    choice: Eq. (6) limits the line flows, but no ratings are printed, so we leave them out.

rivals:
  - {name: "7,500 evaluations", evaluations: 7500}
  - {name: "6,000 evaluations", evaluations: 6000}
  - {name: "5,000 evaluations", evaluations: 5000}
  - {name: reactive limits, problems: {mvmo-57: mvmo-57-q-limits, mvmo-118: mvmo-118-q-limits}}
  - {name: a smooth fall in the mutated controls, runs: {mvmo: MVMO linear m}}
  - {name: narrower voltages on 57 buses, kind: fitted, problems: {mvmo-57: mvmo-57-fitted}}
  - name: another seed
    kind: same
    runs: {mvmo: MVMO seed 1, pso: PSO seed 1, de: DE seed 1, jade: JADE seed 1}
  - {name: another algorithm, kind: other, runs: {mvmo: de, de: pso, pso: jade, jade: mvmo}}
  - {name: another set-up, kind: other, problems: {mvmo-57: mvmo-57-fitted}}

discussion:
  - sentences:
      - says: >-
          The paper limits line flows but prints no ratings, so we leave them out, and every verdict rests on that
          choice.
      - says: >-
          Its central finding holds in our runs: on 118 buses MVMO has lower losses than PSO, DE and JADE,
          with a mean of {mean(trials('mvmo-118', 'mvmo').final):.2f} MW against the printed
          {printed('Table II', 'Mean', 'MVMO'):.2f}.
        given: claims('On 118 buses MVMO has the lowest losses.').all_are('holds')
      - says: >-
          The numbers themselves depend on a budget that the paper does not state. At our 10,000 evaluations we
          are better than {numbers('Table II').count('better')} of them and worse than {numbers('Table II').count('worse')}.
          Stopping the same trials at 7,500 gives {numbers('Table II', rival='7,500 evaluations').count('better')} and
          {numbers('Table II', rival='7,500 evaluations').count('worse')}, at 6,000
          {numbers('Table II', rival='6,000 evaluations').count('better')} and
          {numbers('Table II', rival='6,000 evaluations').count('worse')}, and at 5,000
          {numbers('Table II', rival='5,000 evaluations').count('better')} and
          {numbers('Table II', rival='5,000 evaluations').count('worse')}. So the budget explains part
          of the difference.
        given: numbers('Table II', rival='5,000 evaluations').count('better') < numbers('Table II').count('better')
      - says: >-
          It does not explain MVMO's own mean, which is {mean(trials('mvmo-118', 'mvmo').after(5000)):.2f} MW even at
          5,000 evaluations, and so still below the print. With the case's reactive limits it is
          {mean(trials('mvmo-118-q-limits', 'mvmo').final):.2f} MW.
        given: mean(trials('mvmo-118', 'mvmo').after(5000)) < printed('Table II', 'Mean', 'MVMO')
    shows: [table-2, rivals, figure-10]
  - sentences:
      - says: >-
          On 57 buses the five printed minima agree within
          {width([printed('Table I', 'Minimum', c) for c in ['MVMO', 'PSO', 'DE', 'JADE', 'JADE-vPS']]):.3f} MW, as they
          would at an optimum. But without line ratings the optimum is {best_known('mvmo-57'):.3f} MW, which is
          {printed('Table I', 'Minimum', 'DE') - best_known('mvmo-57'):.2f} MW below the least of them.
        given: printed('Table I', 'Minimum', 'DE') - best_known('mvmo-57') > 0.3
      - says: >-
          The ratings, or another limit, may explain that. With reactive limits and generators
          at 0.95 to 1.05 pu, a set-up that we fitted, the optimum is {best_known('mvmo-57-fitted'):.3f} MW. We are
          then better than {numbers('Table I', rival='narrower voltages on 57 buses').count('better')} printed values and
          worse than {numbers('Table I', rival='narrower voltages on 57 buses').count('worse')}, against
          {numbers('Table I').count('better')} and {numbers('Table I').count('worse')} with the printed limits, so that
          set-up does not fit either.
        given: (abs(printed('Table I', 'Minimum', 'DE') - best_known('mvmo-57-fitted')) < 0.1) & (numbers('Table I', rival='narrower voltages on 57 buses').count('worse') > 4)
    shows: table-1

items:
  - item: Table I
    number: 1
    caption: Losses on 57 buses, in MW.
    let: {p: "'mvmo-57'", runs: "trials(p, label)"}
    below: [Feasible trials]
    each: &loss {ours: statistic(runs.final), unit: MW, better: lower, scale: saving(p)}
    cells:
      - &count {row: Feasible trials, ours: sum(runs.feasible), unit: ""}
      - &spread {row: Standard deviation, scale: ""}
      - {row: Minimum, bound: mvmo-57}
      - {}

  - item: Table II
    number: 2
    caption: Losses on 118 buses, in MW.
    let: {p: "'mvmo-118'", runs: "trials(p, label)"}
    below: [Feasible trials]
    each: *loss
    cells: [*count, *spread, {row: Minimum, bound: mvmo-118}, {}]

  - item: Section IV
    caption: Numbers in the text.
    below: ["Excess over the case's reactive limits, Mvar"]
    notes: [The paper sets no reactive limits. The last row is the worst generator in MVMO's best trial.]
    cells:
      - {row: Excess*, ours: "int(100 * trials('mvmo-' + column[:-6], 'mvmo').best.beyond_q_limits)"}
      - {row: Minutes*, unit: min, untestable: A time on the authors' computer.}
      - {ours: "case('mvmo-' + column[:-6]).count(row)"}

claims:
  - item: Section IV-A
    claim: Buses 25, 30, 31, 32 and 33 start outside their voltage limits.
    test: >-
      that(base('mvmo-57').outside('voltage') == [25, 30, 31, 32, 33],
           f"in case57 they are the buses {base('mvmo-57').outside('voltage')}")
    untestable: It is quoted from another paper.
  - item: Figs. 6, 11
    claim: All methods end with every voltage within its limits.
    test: together([every([rival.feasible for a in FOUR], f'trials on {p} are feasible') for p in ['mvmo-118', 'mvmo-57']])
    note: &left_out The stand-in for JADE-vPS is left out.
  - item: Fig. 5
    claim: MVMO converges fastest on 57 buses.
    test: >-
      together([[lower(ours.fittest('fitness', 1000), rival.fittest('fitness', 1000), 'fitness after 1,000 flows')
                 for a in RIVALS] for p in BOTH[:1]])
    note: *left_out
  - item: Fig. 10
    claim: MVMO converges fastest on 118 buses.
    test: >-
      together([[lower(ours.fittest('fitness', 1000), rival.fittest('fitness', 1000), 'fitness after 1,000 flows')
                 for a in RIVALS] for p in BOTH[1:]])
    note: *left_out
  - item: Fig. 5
    claim: MVMO has the lowest loss after 100 evaluations on 57 buses.
    test: >-
      together([[lower(ours.fittest('objective', 100), rival.fittest('objective', 100), 'loss after 100 flows')
                 for a in RIVALS] for p in BOTH[:1]])
    note: *left_out
  - item: Fig. 10
    claim: MVMO has the lowest loss after 100 evaluations on 118 buses.
    test: >-
      together([[lower(ours.fittest('objective', 100), rival.fittest('objective', 100), 'loss after 100 flows')
                 for a in RIVALS] for p in BOTH[1:]])
    note: *left_out
  - item: Table I
    claim: On 57 buses the methods end close together.
    test: >-
      together([that(max([mean(rival.final) for a in FOUR]) < 1.01 * min([mean(rival.final) for a in FOUR]),
                     f'the means run from {min([mean(rival.final) for a in FOUR]):.3f}'
                     f' to {max([mean(rival.final) for a in FOUR]):.3f} MW') for p in BOTH[:1]])
    note: We read "close" as within 1%.
  - item: Table II
    claim: On 118 buses MVMO has the lowest losses.
    test: together([[lower(ours.final, rival.final, 'loss') for a in RIVALS] for p in BOTH[1:]])
    note: *left_out
  - item: Table II
    claim: On 118 buses MVMO is lowest in all four statistics.
    test: >-
      together([every([f(ours.final) < min([f(rival.final) for a in RIVALS]) for f in [min, mean, max, std]],
                      'statistics are lowest for MVMO') for p in BOTH[1:]])
    note: *left_out
  - item: Figs. 7 to 9
    claim: The controls change abruptly at first, and then settle.
    test: >-
      together([exceeds(ours.travel(0, 0.1), ours.travel(0.5, 1),
                        'move in the first tenth of a trial and in its second half, as a share of the range')
                for p in BOTH[:1]])
  - item: Section IV
    claim: All methods take about the same CPU time.
    untestable: It depends on the authors' power flow program and computer.

errata:
  - >-
    The five buses said to start outside their limits are those of case57 without its shunts and with
    limits of 0.94 to 1.06 pu, not those of the set-up in the paper.
  - The conclusion calls the final results nearly the same; the means of Table II span 10.6 MW.
  - In Table I, MVMO has the highest minimum, mean and standard deviation of the five.
  - Eqs. (7) and (8) use δ as the angle of an admittance; the text calls it a difference of voltage angles.
