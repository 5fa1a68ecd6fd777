// The article and its supplement. It follows common.typ; every result in its prose is read from `data`.
#let papers = data.studies.filter(study => study.replication != none)
#let others = data.studies.filter(study => study.replication == none)
#let total(basis) = {
  let all = papers.map(study => study.replication.counts.at(basis))
  all.first().keys().map(key => (key, all.map(n => n.at(key)).sum())).to-dict()
}
#let apart(group) = papers.map(study => study.replication.apart.at(group, default: 0)).sum()
#let judge(kind, key) = papers.map(study => study.replication.judge.at(kind).at(key)).sum()
#let percent(kind, key) = [#calc.round(100 * judge(kind, key) / judge(kind, "all"))%]
#let summed(key) = data.studies.map(study => study.at(key)).sum()
#let impossible = papers.map(study => study.replication.impossible).flatten()
#let problems = data.studies.map(study => study.problems).flatten().dedup(key: p => p.name)
#let gaps = problems.filter(p => p.gap != none).map(p => p.gap)
#let spelt(n) = if n < 10 { ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine").at(n) } else { str(n) }
#let studied = [#spelt(papers.len()) #if papers.len() == 1 [paper] else [papers]]
#let headline = total("text")
#let beside = ("choice", "fitted", "stand-in").map(basis => total(basis).all).sum()

// The article numbers its own exhibits, and lets its figures float. The supplement keeps the papers' numbers.
#let numbered(kind) = { counter(kind).step(); [#kind #context counter(kind).display()] }
#let floating(body) = place(auto, float: true, clearance: 1.2em, body)
#let article-table(t, of: "") = block(breakable: false, exhibit(t + (caption: t.caption + of), label: numbered("Table")))
#let article-figure(f, of: "", width: auto) = floating(plate(f + (caption: f.caption + of), label: numbered("Figure"), width: width))

#set document(title: "Which printed results hold? A replication study of evolutionary reactive power dispatch", date: none)
#title-block[Which printed results hold?][
  #text(size: 13pt)[A replication study of evolutionary reactive power dispatch]

  The orpd project, version #data.version
]

#pad(x: 1cm, text(size: 10pt)[
  *Abstract.* We regenerate every table and figure of #studied that apply evolutionary algorithms to
  optimal reactive power dispatch, from #grouped(summed("trials")) trials and #calc.round(summed("flows") / 1e6) million AC power flows.
  A second solver confirms every reported setting, and every loss is set against a proven lower bound.
  Each printed result and claim gets a verdict, by rules that are the same for all papers and that we
  test on our own runs.
  #if headline.all > 0 [Only #headline.all of #(headline.all + beside) verdicts rest on a paper's text alone. Of those, #outcomes(headline).]
  #papers.map(study => study.replication.discussion.filter(p => p.in_abstract).map(p => p.text)).flatten().join(" ")
  #if beside > 0 [The other #beside depend on a choice of ours, a fitted reading or a stand-in.]
  Verdicts count printed cells, and one result may fill several.
  #if impossible.len() > 0 [
    For the printed limits, on the public networks and with the dispatch that we state, the printed
    #listing(impossible.map(found => [#found.printed #found.unit])) #if impossible.len() == 1 [lies] else [lie] below a proven bound.
  ]
  A mismatch may be ours; a proof holds for its set-up. One command regenerates this document.
])

#plate(label: numbered("Figure"), (file: "/figures/findings.pdf", caption: [
  The printed best values beside our trials, for each problem whose paper prints them. No feasible
  setting lies in a grey region, on our reading of that paper's network, dispatch and limits. A value
  quoted from others may belong to another set-up.
]))

= Introduction

A grid operator can cut losses without moving any active power, by choosing the generators' voltages,
the transformers' taps and the reactive sources. The problem is not convex and some controls move in
steps, so it has become a standard test for evolutionary algorithms. A typical paper proposes a method,
runs it on an IEEE test system, and prints its loss beside losses quoted from earlier papers.

Such a table can mislead in three ways. A setting may break a limit, since limits are handled by
penalties. Two losses may belong to different problems, since one name such as "IEEE 30" stands for
several networks and dispatches. And a loss may be lower than any feasible setting can give, which no
comparison between heuristics reveals.

We take #studied and ask, of every printed number and claim, whether a careful reading of the text leads
to it. They were chosen for their range of methods and problems, and are no sample of the field. Figure 1
shows the printed losses and costs, and Figure 2 all verdicts. @method gives the method. Each of the next
sections argues from the exhibits that tell most about one paper, and the supplement has all the others.

#article-figure((file: "/figures/scorecard.pdf", caption: [
  The verdicts on printed results and claims, by what they rest on, with the count that agree. Ours may
  disagree by being better. Left out are #apart("input") inputs, #apart("indicative") values that need not
  agree, such as settings at a flat optimum, and #apart("untested") that cannot be tested.
]))

= Method <method>

== The problem

Loads and active generation are fixed, except at the slack. The controls $u$ lie within ranges, some in
steps, and determine the bus voltages $V$ through the AC power flow, $V_i sum_j overline(Y_(i j)(u) V_j) = S_i$.
The dispatch problem minimises the active loss of the branches $k$ from $f$ to $t$,

$ P_"loss" (u) = sum_k g_k abs(V_f \/ tau_k - V_t)^2, $

where $g_k$ is the series conductance and $tau_k$ the ratio. Load voltages must stay within limits, and so
must the generators' reactive outputs where the problem says so. A setting is _feasible_ when no range,
step or limit is missed by more than the problem's tolerance. The networks are MATPOWER's [M1].

== Trials

Each algorithm is written from its description, and only proposes candidates. A common runner counts
the power flows, enforces the budget, puts stepped controls on their steps and records the best points.
A trial's random stream depends only on the seed, the problem, the algorithm and the trial's number; no
seed was selected. PYPOWER [M2] solves the final settings of every trial again, #grouped(summed("rechecked")) in all, and a
disagreement stops the build of this document. Where a paper is silent we take a reading, list it with its
reason, and for many points also run a _rival_ reading. No trial or optimum is computed from a printed result,
but a few readings were chosen because they fit one. We call those _fitted_.

== Best known values and proven bounds

IPOPT [M3] solves each problem with continuous controls, and a search then fixes the stepped ones. That
gives a feasible point, and so an upper bound on the optimum. The lower bound comes from the semidefinite
relaxation in $W = V V^H$, on the cliques of a chordal extension, with an inner node behind each variable tap.
We never use the solver's objective. For a program $min c^T x$ with $b - A x$ in a cone, any $z$ in the dual
cone and any box $l <= x <= m$ that holds at every operating point give

$ c^T x >= -b^T z + sum_i min(r_i l_i, r_i m_i), quad r = c + A^T z. $

We evaluate this for the dual vector of Clarabel [M4], with a margin for round-off and with every limit
widened by the tolerance. The same certificate proves ranges for taps, voltages and branch flows among the
settings that could beat the best known one. Narrower ranges give tighter cuts, as in bound tightening for
optimal power flow [M5], and we branch on the steps.
#if gaps.len() > 0 [On #gaps.filter(gap => gap <= 0.1).len() of the #count(gaps.len(), "problem") of our studies, that leaves a gap of at most 0.1%.]

== Verdicts

A number is allowed its printed rounding and 0.1% for the solver. A replay of printed settings is also
allowed what their rounding can move. A statistic of trials is also allowed its sampling error: our 99.4%
bootstrap interval, which is the 95% level for a difference of two samples.

/ Reproduced: Ours is within the allowance, and the check could have failed.
/ Inconclusive: Ours is within the allowance, but beyond the rounding that allowance is over a quarter of what
  the number has to tell apart, or the two values are over a quarter apart. For a control that scale is its
  range; for the loss or cost that a search reaches, the saving on the base case; otherwise the number itself.
/ Better, worse, differs: Ours lies beyond the allowance, on the good side, on the bad side, or where there is none.
/ Impossible: The printed value is below the proven bound of the loosest reading that keeps every printed limit.
/ Holds, fails: A claim passes its test or does not. Comparisons are one-sided tests at the 5% level, in which
  infeasible trials rank last. A claim that fails was not shown, which is less than its opposite.

Every verdict rests on the first of these that its computation touches: a _stand-in_ for a method whose
definition is missing; a _fitted reading_; a _choice of ours_, where a rival reading changes the verdict or the
paper omits too much for rivals to settle it; or else _the text alone_. A rival that is fitted, or that
departs from what the text settles, is shown but changes no basis. Only the text alone makes the headline. It still
means the text as we read it, on the public network data, and a choice that we did not vary could matter.

#if judge("same", "all") > 0 and judge("other", "all") > 0 [
  *Testing the judge.* We gave it our own results, rounded as the papers round theirs, as if they had been printed.
  Of #count(judge("same", "all"), "number") from the same method under another seed, it objected to #judge("same", "objected")
  (#percent("same", "objected")), where the interval aims at 5%. Of #judge("other", "all") from another algorithm or set-up, it
  objected to #judge("other", "objected") (#percent("other", "objected")) and called #judge("other", "reproduced") (#percent("other", "reproduced")) reproduced; the rest
  were inconclusive. The numbers of one table come from the same trials, so these are not independent tests.
]

#for study in papers {
  let paper = study.replication
  heading(level: 1)[#paper.authors: #lower(study.title.first())#study.title.slice(1)]
  par(study.description)
  for passage in paper.discussion.filter(p => not p.in_abstract) {
    par[#passage.text #if passage.left_out > 0 { emph[\[#count(passage.left_out, "sentence") left out, which these results do not bear out.\]] }]
    for name in passage.shows {
      let t = paper.tables.find(t => t.name == name)
      if t != none {
        article-table(t, of: if t.label != "" { " From " + t.label + " of " + paper.authors + "." } else { " For " + paper.authors + "." })
      } else {
        let f = study.figures.find(f => f.name == name)
        article-figure(f, width: 88%, of: if f.number != none { " After Fig. " + str(f.number) + " of " + paper.authors + "." } else { "" })
      }
    }
  }
  par[*In all.* #tally(paper)]
}

#for study in others {
  heading(level: 1, study.title)
  par(study.description)
  if "security" in study.tables {
    for problem in study.problems { par[_#problem.description._ #problem.outcome] }
  } else {
    par(study.ranking)
    if "ipopt" in study.tables { article-table(study.tables.ipopt) }
    study.figures.filter(f => f.name == "ranks").map(f => article-figure(f, width: 92%)).join()
  }
}

#if data.setups != none [
  = The optima of the standard set-ups

  Most papers in this field use a few test systems, and compare their losses with those of earlier papers.
  The table gives, for each set-up, a loss that is reached and one that cannot be beaten, and the best known values of two
  other objectives: the load voltages' summed deviation from 1 pu, and the L-index of voltage stability. A new loss between
  the two is an advance of at most that gap. One below the bound belongs to another problem, or breaks a limit.
  The set-ups that share a number of buses differ in their line data, dispatch, shunts or limits, so a quoted
  loss means little until its set-up is known. Replaying the printed settings on each one tells which it is.

  #article-table(data.setups)
]

= Limits of this study

- We had the papers' texts, but not their figures, data or programs, and no author was consulted. A mismatch
  may come from our reading, or from data that differ from MATPOWER's. It does not show that a paper is wrong.
- A proof covers the named network, dispatch and limits, in floating point. It says nothing of how a printed
  number arose.
- The original articles of most algorithms were not at hand. We worked from published descriptions and
  reference programs, and no algorithm was tuned.
- The bootstrap cannot see beyond our own trials, so it is least reliable for a minimum or a maximum.
- The printed numbers were transcribed, the claims worded and this text written by a language model. The
  quarter in the rule for _inconclusive_ is a convention; `results/verdicts.csv` has every allowance.

= Conclusion

#if beside > headline.all [Most of our verdicts needed something beyond the papers' text. What is missing is small: the network's
data, the dispatch, the limits, the budget and the penalties.] A paper that states these, prints its best setting
in full and counts power flows in place of generations can be checked in minutes. Its loss can then be set against a
proven bound and against a local solver, which says more than a table of losses quoted from other set-ups.

#heading(numbering: none)[References]

#{
  set par(hanging-indent: 1.5em, justify: false, spacing: 0.7em)
  set text(size: 9.5pt)
  for study in papers { par(study.replication.citation) }
  par[[M1] R. D. Zimmerman, C. E. Murillo-Sánchez and R. J. Thomas (2011). MATPOWER: steady-state operations, planning, and analysis tools for power systems research and education. _IEEE Transactions on Power Systems_ 26(1), 12–19.]
  par[[M2] R. Lincoln and contributors. PYPOWER, a port of MATPOWER to Python.]
  par[[M3] A. Wächter and L. T. Biegler (2006). On the implementation of an interior-point filter line-search algorithm for large-scale nonlinear programming. _Mathematical Programming_ 106(1), 25–57.]
  par[[M4] P. J. Goulart and Y. Chen (2024). Clarabel: an interior-point solver for conic programs with quadratic objectives. arXiv:2405.12762.]
  par[[M5] C. Coffrin, H. L. Hijazi and P. Van Hentenryck (2017). Strengthening the SDP relaxation of AC power flows with convex envelopes, bound tightening, and valid inequalities. _IEEE Transactions on Power Systems_ 32(5), 3549–3558.]
}

#pagebreak()
#counter(heading).update(0)
#set heading(numbering: "S1.1")
#title-block[Supplement][Every table and figure under its paper's own number, the readings, and all runs]
#metadata(none) <supplement>
#outline(title: none, depth: 1, target: selector(heading).after(<supplement>))

#for study in papers {
  heading(level: 1, study.replication.authors)
  par(effort(study))
  replication(study)
  heading(level: 2)[Bounds, and all runs]
  exhibit(study.tables.bounds)
  for problem in study.problems { exhibit(study.tables.at("summary-" + problem.file)) }
}

#for study in others {
  heading(level: 1, study.title)
  par(effort(study))
  results(study, kinds: ("box-plot", "fronts", "states"))
  study.figures.filter(f => f.number != none).map(plate).join()
}

#algorithm-table(data.studies)
