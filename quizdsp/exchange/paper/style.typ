// The look of paper exams, keys and solutions. documents.py appends the calls.

#let gap(width) = h(width)
#let unseen(body) = hide(body)
#let framed(body) = box(stroke: 0.5pt, inset: 0.25em, $body$)

// Anything wider than the column shrinks to fit, so that nothing runs off the page.
#let fitted(body) = layout(area => {
  let width = measure(body).width
  if width <= area.width { body } else {
    scale(area.width / width * 100%, reflow: true, box(width: width, body))
  }
})
#let displayed(body) = block(width: 100%, above: 0.9em, below: 0.9em, align(center, body))
#let lead-in(body) = block(sticky: true, width: 100%, body)
#let drawing(file) = box(fitted(scale(85%, reflow: true, image(file))))
#let tabulated(aligns, ..cells) = block(breakable: cells.pos().len() > 20 * aligns.len(), displayed(fitted(
  table(columns: aligns.len(), align: aligns, stroke: 0.4pt, inset: (x: 0.6em, y: 0.55em), ..cells),
)))

#let setup(paper, ..families, body) = {
  set page(paper: paper, margin: (x: 18mm, top: 18mm, bottom: 22mm))
  set text(font: ("New Computer Modern", ..families.pos()), size: 10.5pt, lang: "en")
  set par(leading: 0.7em)
  set enum(spacing: 0.9em)
  show math.equation: set text(font: ("New Computer Modern Math", ..families.pos()))
  // Lines make room for tall formulas.
  show math.equation.where(block: false): set text(top-edge: "bounds", bottom-edge: "bounds")
  body
}

#let footer(..items) = text(8.5pt, items.pos().join([ · ]))

#let blank(width) = box(width: width, stroke: (bottom: 0.5pt), height: 1em)

#let banner(title, number, remark) = block(below: 1.2em, grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  align: horizon,
  text(15pt, weight: "bold", title) + linebreak() + remark,
  rect(inset: 0.6em, text(13pt, weight: "bold")[Version #number]),
))

// Tells layouts.py where something fell. A link's place is written in the PDF, and it prints as nothing.
#let landmark(role) = link("landmark:" + role, block(width: 0.01pt, height: 0.01pt))

// Somewhere to answer.
#let field(kind, body, ..options) = block(width: 100%, breakable: false, ..options, {
  place(top + left, landmark(kind))
  body
  place(bottom + right, landmark("end"))
})

#let bubble = circle(radius: 1.9mm, stroke: 0.8pt)

#let booklet(title, code, number, remark, body, coded: false) = {
  let foot = footer(title, [Version #number], [Exam code #code], context [Page #counter(page).display()])
  set page(footer: foot)
  // Room for the corner codes.
  set page(margin: (top: 26mm, bottom: 26mm), footer: pad(x: 9mm, foot)) if coded
  counter(page).update(1)
  place(landmark("booklet"))
  banner(title, number, remark)
  body
}

#let name-fields = block(above: 2.2em, below: 1.6em)[Name #blank(2fr) #h(1em) Student ID #blank(1fr)]

#let digit-column = stack(
  spacing: 2mm,
  align(right, rect(width: 6.5mm, height: 7mm, stroke: 0.5pt)),
  field("digit", grid(
    columns: (1fr, auto),
    rows: 5mm,
    column-gutter: 1.1mm,
    align: right + horizon,
    ..range(10).map(digit => (text(7pt, str(digit)), bubble)).flatten(),
  )),
)

#let name-and-number-grid(digits) = block(above: 1.6em, below: 1.4em, grid(
  columns: (1fr, digits * 8.5mm),
  column-gutter: 6mm,
  [
    #v(1.2em) Name #blank(1fr)

    #set text(9pt)
    *Student ID.* Write its digits from the left, leaving out any letters, and fill the bubble under each.

    Use a dark pen. Fill a bubble completely, like #box(baseline: 20%, circle(radius: 1.5mm, fill: black)), and
    cross it out to take it back. Give each answer inside its box, and keep clear of the corner codes.
  ],
  grid(columns: (8.5mm,) * digits, ..(digit-column,) * digits),
))

// Whatever fits on one page is not broken over two.
#let together(body) = layout(area => block(
  width: 100%, breakable: measure(body, width: area.width).height > area.height, body,
))

#let question-heading(number, remark) = block(above: 1.4em, below: 0.9em, sticky: true)[
  #line(length: 100%, stroke: 0.4pt)
  #v(-0.5em)
  *Question #number* #h(1fr) #remark
]

#let option(key, body) = block(above: 0.8em, grid(
  columns: (7mm, 1.6em, 1fr),
  align: horizon,
  block(inset: (y: 0.4mm), bubble + place(center + horizon, landmark("option"))), strong(key), body,
))

#let choices(body) = field("choice", body, above: 0.8em)

#let side-by-side(..options) = grid(columns: (1fr, 1fr), gutter: 1em, ..options)

// The caption stays outside, so that an empty box holds no ink at all.
#let answer-box(caption, unit, height: 12mm) = block(above: 0.8em, grid(
  columns: (1fr, auto),
  column-gutter: if unit == "" { 0em } else { 0.5em },
  row-gutter: 1.6mm,
  align: horizon,
  grid.cell(colspan: 2, text(7.5pt, luma(25%), caption)),
  field("box", rect(width: 100%, height: height, stroke: 0.8pt)), unit,
))

#let part(letter, body) = block(above: 1.1em, breakable: false, pad(left: 2em, {
  show block.where(sticky: true): it => it.body // or a lead-in would drop below the letter
  h(-2em) + box(width: 2em)[(#letter)] + body
}))

// A question stays on one page if it can, and so does most of its room to work.
#let question(number, space, body, first-share: 0.8) = {
  let room = space * 0.7
  layout(area => {
    let height = measure(body, width: area.width).height
    // The first shares its page with the title and the name.
    let page-height = area.height * if number == 1 { first-share } else { 1 }
    let kept = calc.max(0pt, calc.min(room, page-height - height - 1pt))
    block(breakable: height > page-height, body + v(if height > page-height { room } else { kept }))
  })
  v(space - room)
}

#let answer(body) = block(above: 0.7em, width: 100%, fill: luma(94%), inset: 0.5em, body)

#let solution(body) = {
  block(above: 1.1em, sticky: true, strong[Solution])
  body
}

#let key-table(number, ..cells) = table(
  columns: (7.5em, 1fr, 13em, 4.5em),
  align: horizon,
  stroke: (x: none, y: 0.3pt),
  inset: (x: 0.5em, y: 0.45em),
  table.header(..([Version #number], [Answer], [Accepted], [Points]).map(strong)),
  ..cells,
)

#let key(title, code, body) = {
  set page(header: strong[#title: answer key], footer: footer(title, [Exam code #code]))
  set text(9.5pt)
  body
}
