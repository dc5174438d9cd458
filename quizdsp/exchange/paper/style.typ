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

#let booklet(title, code, number, remark, body) = {
  set page(footer: footer(title, [Version #number], [Exam code #code], context [Page #counter(page).display()]))
  counter(page).update(1)
  banner(title, number, remark)
  body
}

#let name-fields = block(above: 2.2em, below: 1.6em)[Name #blank(2fr) #h(1em) Student ID #blank(1fr)]

#let question-heading(number, remark) = block(above: 1.4em, below: 0.9em, sticky: true)[
  #line(length: 100%, stroke: 0.4pt)
  #v(-0.5em)
  *Question #number* #h(1fr) #remark
]

#let option(key, body) = block(above: 0.8em, grid(
  columns: (1.4em, 1.6em, 1fr),
  align: horizon,
  square(size: 0.75em, stroke: 0.5pt), strong(key), body,
))

#let side-by-side(..options) = block(above: 0.8em, grid(columns: (1fr, 1fr), gutter: 1em, ..options))

#let answer-box(caption, unit, height: 12mm) = block(above: 0.7em, grid(
  columns: (1fr, auto),
  column-gutter: if unit == "" { 0em } else { 0.5em },
  align: horizon,
  rect(width: 100%, height: height, stroke: 0.5pt, inset: 3pt, align(top, text(7.5pt, luma(25%), caption))),
  unit,
))

#let part(letter, body) = block(above: 1.1em, breakable: false, pad(left: 2em, {
  show block.where(sticky: true): it => it.body // or a lead-in would drop below the letter
  h(-2em) + box(width: 2em)[(#letter)] + body
}))

// A question stays on one page if it can, and so does most of its room to work.
#let question(number, space, body) = {
  let room = space * 0.7
  layout(area => {
    let height = measure(body, width: area.width).height
    // The first shares its page with the title and the name.
    let page-height = area.height * if number == 1 { 0.8 } else { 1 }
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
