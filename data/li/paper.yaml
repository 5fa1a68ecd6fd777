authors: Li, Li and Duan
citation: >-
  Li Zhihuan, Li Yinhong and Duan Xianzhong. Improved strength Pareto evolutionary algorithm with
  local search strategies for optimal reactive power flow. Information Technology Journal.

let:
  S1: trials('li-39', 'spea')
  S2: trials('li-39', 'spea2')
  S3: trials('li-39', 'spea2-plus')
  I1: trials('li-39', 'ispea')
  I2: trials('li-39', 'ispea2')
  I3: trials('li-39', 'ispea2-plus')
  named: "{'SPEA': S1, 'SPEA2': S2, 'SPEA2+': S3, 'ISPEA': I1, 'ISPEA2': I2, 'ISPEA2+': I3}"
  ALL: "[S1, S2, S3, I1, I2, I3]"
  HV: "'hypervolume'"
  OUTER: "{1: 'least loss', 2: 'least deviation'}"
  agreement: >-
    spearman([mean([median(a.covers(b)) - median(b.covers(a)) for b in ALL]) for a in ALL],
             [-mean(a.least(k)) for a in ALL])

remarks:
  li-39: {choice: The paper prints no limits or controls.}
  "*spea*": {fitted: "The archive of 30, and the front of two archives, were chosen from Table 1."}

rivals:
  - {name: chained moves, runs: {ispea2-plus: ISPEA2+ chained}}
  - {name: a child that competes, runs: {ispea2-plus: ISPEA2+ child competes}}
  - {name: the three defined moves alone, runs: {ispea2-plus: ISPEA2+ three moves}}
  - {name: one archive shown, runs: {spea2-plus: SPEA2+ one archive shown}}
  - {name: a narrow shuffle, runs: {spea2-plus: SPEA2+ narrow shuffle}}

discussion:
  - sentences:
      - says: >-
          No verdict here can rest on the text alone. Two of the five local moves are defined only in a reference
          that we could not obtain, so ours are stand-ins, and we inferred the size of the archive from the printed
          table.
      - says: >-
          With that said, most of the paper's orderings come out: {claims().count('holds')} of its
          {claims().count()} testable claims hold.
        given: claims().count('holds') > claims().count('fails')
      - says: Its main claim, that ISPEA2+ is the best of the six after 100 generations, is among them.
        given: claims('ISPEA2+ is the best.').all_are('holds')
      - says: >-
          That depends on our reading of the local search: it is not shown under any of three rival readings,
          each run in fewer trials.
        given: >-
          sum([claims('ISPEA2+ is the best.', rival=r).count('fails')
               for r in ['chained moves', 'a child that competes', 'the three defined moves alone']]) == 3
    shows: table-1
  - sentences:
      - says: >-
          The paper compares by generations, and a generation with local search costs six times the power flows.
      - says: >-
          It makes no claim about equal effort, and there the advantage is gone. After 60,100 flows, plain SPEA2+ has
          a median hypervolume (the area that its front dominates, as a share of IPOPT's) of
          {median(trials('li-39', 'SPEA2+ long').indicator(HV)):.3f},
          against {median(I3.indicator(HV)):.3f} for ISPEA2+. That may say more of our stand-ins than of the paper's
          moves.
        given: median(trials('li-39', 'SPEA2+ long').indicator(HV)) >= median(I3.indicator(HV))
      - says: >-
          The paper applies its moves in sequence and keeps the best new point. Chaining the moves, letting the child
          compete, or dropping our two stand-ins gives median hypervolumes of
          {median(trials('li-39', 'ISPEA2+ chained').indicator(HV)):.3f},
          {median(trials('li-39', 'ISPEA2+ child competes').indicator(HV)):.3f} and
          {median(trials('li-39', 'ISPEA2+ three moves').indicator(HV)):.3f}; ISPEA2 has {median(I2.indicator(HV)):.3f}.
      - says: >-
          SPEA2+ may show both of its archives, and so up to twice the points of the others. With one archive its
          median hypervolume is {median(trials('li-39', 'SPEA2+ one archive shown').indicator(HV)):.3f}, against
          {median(S3.indicator(HV)):.3f} with both.
    shows: figure-9

items:
  - item: Table 1
    number: 1
    caption: Median C(row, column) at generation 100, in %.
    notes:
      - >-
        C(A, B) is the share of B's front that A's dominates. These marks are not counted, since the problem is
        ours; the claims test the order of each pair.
    each:
      ours: 100 * median(named[row].covers(named[column]))
      unit: "%"
      scale: "100"
      indicative: The paper prints no limits or controls, so the problem is ours; the claims test each pair's order.
    cells:
      - {row: SPEA, column: [SPEA2*, I*]}
      - {row: SPEA2, column: [SPEA, SPEA2+, I*]}
      - {row: SPEA2+, column: [SPEA, SPEA2, I*]}
      - {row: ISPEA, column: [S*, ISPEA2*]}
      - {row: ISPEA2, column: [S*, ISPEA, ISPEA2+]}
      - {row: ISPEA2+, column: [S*, ISPEA, ISPEA2]}

  - item: Case study
    caption: The size of the experiment.
    each: {ours: S1.parameter(row)}

claims:
  - item: Fig. 8
    claim: SPEA's front is the worst.
    test: together([higher(a.indicator(HV), S1.indicator(HV), HV) for a in ALL[1:]])
  - item: Fig. 8
    claim: SPEA's front is the narrowest.
    test: together([higher(a.indicator('extent'), S1.indicator('extent'), 'extent') for a in ALL[1:]])
  - item: Figs. 9, 10
    claim: SPEA, SPEA2 and SPEA2+ are better in that order.
    test: together([rising([S3.least(k), S2.least(k), S1.least(k)], OUTER[k]) for k in [1, 2]])
  - item: Figs. 9, 10
    claim: ISPEA, ISPEA2 and ISPEA2+ are better in that order.
    test: together([rising([I3.least(k), I2.least(k), I1.least(k)], OUTER[k]) for k in [1, 2]])
  - item: Figs. 9, 10
    claim: SPEA is much slower than SPEA2 and SPEA2+ early on.
    test: >-
      together([[[lower(a.least(k, g), S1.least(k, g), f'{OUTER[k]} at generation {g}')
                  for a in [S2, S3]] for k in [1, 2]] for g in [10, 20]])
  - item: Figs. 9, 10
    claim: ISPEA is behind even SPEA2 and SPEA2+.
    test: together([[lower(a.least(k), I1.least(k), OUTER[k]) for a in [S2, S3]] for k in [1, 2]])
  - item: Figs. 9, 10
    claim: Each improved variant converges faster than its original, by generations.
    test: >-
      together([[lower(ALL[n + 3].least(k, 20), ALL[n].least(k, 20), f'{OUTER[k]} at generation 20')
                 for n in [0, 1, 2]] for k in [1, 2]])
  - item: Figs. 9, 10
    claim: SPEA2+ and ISPEA2+ are the best two.
    test: together([[higher(a.indicator(HV), b.indicator(HV), HV) for b in [S1, S2, I1, I2]] for a in [S3, I3]])
  - item: Figs. 9, 10
    claim: ISPEA2+ is the best.
    test: together([higher(I3.indicator(HV), a.indicator(HV), HV) for a in ALL[:5]])
  - item: Fig. 11
    claim: At generation 20 another algorithm covers all of SPEA's front.
    test: >-
      that(max([median(a.covers(S1, 20)) for a in ALL[1:]]) == 1,
           f'the largest median coverage is {100 * max([median(a.covers(S1, 20)) for a in ALL[1:]]):.0f}%')
  - item: Fig. 11
    claim: Coverage largely agrees with the outer solutions.
    test: >-
      together([that(agreement >= 0.829, f"Spearman's ρ with the {OUTER[k]} is {agreement:.2f}") for k in [2, 1]])
    note: Six algorithms need 0.829 at the 5% level.
  - item: Local search
    claim: Local search also speeds up NSGA and NSGA-II.
    untestable: It is a remark without data or a description.
  - {item: Table 1, claim: SPEA2 covers more of SPEA than the reverse.,
     test: "exceeds(S2.covers(S1), S1.covers(S2), 'coverage')"}
  - {item: Table 1, claim: SPEA2+ covers more of SPEA than the reverse.,
     test: "exceeds(S3.covers(S1), S1.covers(S3), 'coverage')"}
  - {item: Table 1, claim: SPEA2+ covers more of SPEA2 than the reverse.,
     test: "exceeds(S3.covers(S2), S2.covers(S3), 'coverage')"}
  - {item: Table 1, claim: ISPEA covers more of SPEA than the reverse.,
     test: "exceeds(I1.covers(S1), S1.covers(I1), 'coverage')"}
  - {item: Table 1, claim: SPEA2 covers more of ISPEA than the reverse.,
     test: "exceeds(S2.covers(I1), I1.covers(S2), 'coverage')"}
  - {item: Table 1, claim: SPEA2+ covers more of ISPEA than the reverse.,
     test: "exceeds(S3.covers(I1), I1.covers(S3), 'coverage')"}
  - {item: Table 1, claim: ISPEA2 covers more of SPEA than the reverse.,
     test: "exceeds(I2.covers(S1), S1.covers(I2), 'coverage')"}
  - {item: Table 1, claim: ISPEA2 covers more of SPEA2 than the reverse.,
     test: "exceeds(I2.covers(S2), S2.covers(I2), 'coverage')"}
  - {item: Table 1, claim: SPEA2+ covers more of ISPEA2 than the reverse.,
     test: "exceeds(S3.covers(I2), I2.covers(S3), 'coverage')"}
  - {item: Table 1, claim: ISPEA2 covers more of ISPEA than the reverse.,
     test: "exceeds(I2.covers(I1), I1.covers(I2), 'coverage')"}
  - {item: Table 1, claim: ISPEA2+ covers more of SPEA than the reverse.,
     test: "exceeds(I3.covers(S1), S1.covers(I3), 'coverage')"}
  - {item: Table 1, claim: ISPEA2+ covers more of SPEA2 than the reverse.,
     test: "exceeds(I3.covers(S2), S2.covers(I3), 'coverage')"}
  - {item: Table 1, claim: ISPEA2+ covers more of SPEA2+ than the reverse.,
     test: "exceeds(I3.covers(S3), S3.covers(I3), 'coverage')"}
  - {item: Table 1, claim: ISPEA2+ covers more of ISPEA than the reverse.,
     test: "exceeds(I3.covers(I1), I1.covers(I3), 'coverage')"}
  - {item: Table 1, claim: ISPEA2+ covers more of ISPEA2 than the reverse.,
     test: "exceeds(I3.covers(I2), I2.covers(I3), 'coverage')"}

errata:
  - Eq. (1) has no tap ratio, so it is the true loss only when every tap is 1.
  - Eq. (3) sums over i where j is meant, and the text swaps the names of P and Q.
  - Fig. 6 is announced with five steps and has seven.
  - In the ranking of the improved variants, the last "SPEA2+" means ISPEA2+.
  - >-
    The C measure is introduced for fronts, and then said to compare populations. Populations of 100
    would not give the multiples of 1/30 in Table 1.
