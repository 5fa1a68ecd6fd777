// What the paper and the reports share. All results come from `data`; a missing key stops the build.
#let data = json(bytes(sys.inputs.data))
#let quick = data.studies.any(study => study.quick)

#set page(paper: "a4", margin: (x: 2.5cm, y: 2.4cm), numbering: "1", header: if quick {
  align(center, text(fill: rgb("#d55e00"), size: 9pt)[*A quick run: its numbers and verdicts mean nothing.*])
})
#set text(size: 10.5pt, lang: "en", region: "GB")
#set par(justify: true)
#set heading(numbering: "1.1")
#show heading: set text(hyphenate: false)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.9em)
#show raw: set text(size: 1.05em)
// The marks of verdicts come from one font, and a verdict that objects is shaded.
#show regex("[✓✗▲▼≠∘]"): set text(font: "DejaVu Sans Mono")
#let shade(cell) = if cell.ends-with(" ✗") { luma(175) } else if cell.ends-with(regex(" [▲▼≠]")) or cell == "fails" { luma(222) }

#let grouped(n) = str(n).clusters().rev().chunks(3).map(c => c.rev().join()).rev().join(",")
#let fixed(x, digits) = {
  let (whole, ..rest) = str(calc.round(float(x), digits: digits)).split(".")
  whole + "." + (rest.at(0, default: "") + "0" * digits).slice(0, digits)
}
#let count(n, one, many: none) = [#grouped(n) #if n == 1 { one } else if many == none { one + "s" } else { many }]
#let listing(items) = items.join(", ", last: " and ")

#let title-block(title, subtitle) = align(center, block(below: 2em)[
  #set par(justify: false)
  #text(size: 17pt, weight: "bold", title)

  #subtitle
])

// Centred if it fits on one line.
#let centred(body) = align(center, box(align(left, body)))
#let caption(label, words) = centred(text(size: 9.5pt, if label != "" [*#label.* ] + words))

// A table that the package has laid out. Long text wraps, and a wide table gets a smaller type.
#let exhibit(t, label: auto) = {
  let width = t.header.len()
  let longest = range(width).map(k => calc.max(0, ..t.rows.map(row => row.cells.at(k).len())))
  let wraps = longest.any(n => n > 60)
  let columns = longest.map(n => if wraps and n > 45 { calc.sqrt(n) * 1fr } else if wraps and n > 22 { 7em } else { auto })
  let body = ()
  let section = ""
  for row in t.rows {
    if row.section != section {
      body.push(table.cell(colspan: width, align: left, inset: (top: 6pt), emph(row.section)))
      section = row.section
    }
    body += row.cells.enumerate().map(((k, cell)) => table.cell(breakable: false, fill: shade(cell), if k in row.bold { strong(cell) } else { cell }))
  }
  let groups = t.groups.map(((name, span)) => table.cell(colspan: span, align: center + bottom, inset: (x: 0.7em, y: 0pt), if name != "" {
    block(width: auto, inset: (y: 2.5pt), name)
  }))
  let rules = ()
  let first = 0
  for (name, span) in t.groups {
    if name != "" { rules.push(table.hline(start: first, end: first + span, stroke: 0.25pt + gray)) }
    first += span
  }
  let grid-of(size) = text(size: size, hyphenate: wraps, {
    set par(justify: false, leading: 0.5em)
    table(
      columns: columns,
      stroke: none,
      inset: (x: 0.45em, y: if wraps { 0.4em } else { 0.3em }),
      align: t.numeric.map(numeric => if numeric { right } else { left }),
      table.header(table.hline(stroke: 0.7pt), ..groups, ..rules, ..t.header.map(h => if h != "quantity" { h }), table.hline(stroke: 0.4pt)),
      ..body,
      table.hline(stroke: 0.7pt),
    )
  })
  block(width: 100%, above: 1.6em, below: 1.6em, breakable: wraps or t.rows.len() > 16, {
    block(width: 100%, sticky: true, below: 0.7em, caption(if label == auto { t.label } else { label }, t.caption))
    if wraps { grid-of(8.5pt) } else {
      context align(center, grid-of(calc.min(8.5pt, 8.5pt * (15.9cm / measure(grid-of(8.5pt)).width))))
    }
    if t.notes.len() > 0 { block(width: 100%, above: 0.7em, centred(text(size: 8pt, t.notes.join(" ")))) }
  })
}

#let plate(f, label: auto, width: auto) = block(width: 100%, breakable: false, above: 1.5em, below: 1.5em, {
  align(center, image(f.file, width: width))
  block(width: 100%, above: 0.6em, caption(if label != auto { label } else if f.number == none { "" } else { "Fig. " + str(f.number) }, f.caption))
})

#let plain-table(header, rows, words) = exhibit((
  label: "",
  caption: words,
  groups: (),
  header: header,
  numeric: header.map(_ => false),
  rows: rows.map(cells => (cells: cells, bold: (), section: "")),
  notes: (),
))

#let readings(study) = if study.readings.len() > 0 {
  let rows = study.readings.map(r => (r.topic, r.taken + if r.fitted { " (fitted)" } else { "" }, r.reason))
  plain-table(("Open point", "Reading taken", "Why"), rows, "What was assumed. A fitted reading was chosen because it fits a printed result.")
}

#let effort(study) = [
  The study has #count(study.trials, "trial") and #count(study.flows, "power flow").
  PYPOWER confirmed all #count(study.rechecked, "stored setting").
]

#let bases = (text: "the text alone", choice: "a choice of ours", fitted: "a fitted reading", stand-in: "a stand-in")

#let outcomes(n) = {
  let parts = ([ours agree with #n.agrees],)
  if n.disagrees > 0 { parts.push([disagree with #n.disagrees]) }
  listing(parts)
  if n.inconclusive > 0 [; #count(n.inconclusive, "check is", many: "checks are") inconclusive]
  if n.impossible > 0 [; #count(n.impossible, "is", many: "are") impossible for the set-up]
}

#let tally(paper) = for (basis, words) in bases {
  let n = paper.counts.at(basis)
  if n.all > 0 [Of #count(n.all, "verdict") on #words, #outcomes(n). ]
}

#let impossibilities(paper) = for found in paper.impossible [
  - *#found.printed #found.unit* (#paper.authors, #listing(found.items)) is impossible for the set-up. #found.reason
]

// A paper's tables and figures under its own numbers.
#let replication(study) = {
  let paper = study.replication
  let is-claims(t) = t.name == "claims"
  par[#tally(paper)]
  impossibilities(paper)
  heading(level: 2)[Readings]
  readings(study)
  heading(level: 2)[Tables]
  paper.tables.filter(t => not is-claims(t)).map(exhibit).join()
  if study.figures.any(f => f.number != none) {
    heading(level: 2)[Figures]
    study.figures.filter(f => f.number != none).map(plate).join()
  }
  if paper.tables.any(is-claims) {
    heading(level: 2)[Claims]
    exhibit(paper.tables.find(is-claims))
  }
  if paper.errata.len() > 0 {
    heading(level: 2)[Errata]
    par[These refer to our copy of the text; some may come from its conversion.]
    list(..paper.errata)
  }
}

// What any study gets, problem by problem. With `kinds`, only those figures and fewer tables.
#let results(study, kinds: none) = {
  let shown(f) = f.number == none and (kinds == none or f.kind in kinds)
  let tables(..names) = names.pos().filter(name => name in study.tables).map(name => exhibit(study.tables.at(name))).join()
  tables("bounds", "security")
  if kinds == none {
    if study.ranking != "" { par(study.ranking) }
    tables("ipopt", "wilcoxon", "ranks")
    study.figures.filter(f => f.name == "ranks").map(plate).join()
    tables("parameters")
  }
  for problem in study.problems {
    heading(level: 2, problem.name)
    par[
      #if problem.description != "" [#problem.description.trim(".", at: end).]
      It has #count(problem.buses, "bus", many: "buses") and #count(problem.controls, "control")#if problem.states > 1 [, in #problem.states states].
      #problem.outcome
    ]
    let own = if kinds == none { ("summary", "tests", "coverage", "settings", "states") } else { ("summary", "states") }
    tables(..own.map(kind => kind + "-" + problem.file))
    study.figures.filter(f => shown(f) and f.name == f.kind + "-" + problem.file).map(plate).join()
  }
}

#let algorithm-table(studies) = {
  let rows = studies.map(s => s.algorithms).flatten().dedup().map(a => (a.label, a.source + if a.stand_in != "" { ". Stand-in: " + a.stand_in } else { "" }))
  if rows.len() > 0 { plain-table(("Algorithm", "Source"), rows, "The bundled algorithms that were run.") }
}
