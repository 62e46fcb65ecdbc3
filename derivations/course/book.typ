#set document(title: "UAV corridor networks", keywords: "made by uav-corridor book", date: none)
#set page(paper: "a4", margin: (x: 2cm, y: 2.2cm))
#set text(size: 10pt, font: ("Libertinus Serif", "New Computer Modern Math", "DejaVu Sans Mono"))
#set table(stroke: (x: none, y: 0.4pt + luma(190)), inset: 4pt)
#let horizontalrule = line(length: 100%)

#show table: set text(size: 8.5pt)
#show table: set align(left)
#show figure: set block(breakable: true)
#show link: set text(fill: rgb("#00609c"))
#show heading.where(level: 1): it => pagebreak(weak: true) + it + v(0.4em)
#show raw.where(block: true): it => block(fill: luma(245), inset: 5pt, width: 100%, text(size: 6.8pt, it))
#show box: it => if it.body != none and it.body.func() == image { align(center, it.body) } else { it }

// A formula that is wider than the page shrinks to fit.
#show math.equation.where(block: true): it => layout(page => {
  let width = measure(it).width
  let factor = calc.min(1, page.width / calc.max(width, 1pt))
  align(center, scale(factor * 100%, reflow: true, box(width: width, it)))
})

#v(6cm)
#align(center)[
  #text(size: 26pt)[UAV corridor networks]

  #text(size: 14pt)[A course in checked derivations]

  #v(1cm)
  A companion to _Performance Analysis and Experimental Validation of UAV Corridor-Assisted Networks_, \
  by Armeniakos, Nikolaidis, Bithas, Maliatsos and Kanatas (arXiv:2504.18654).

  Every formula, number and figure here is the output of a notebook of uav-corridor.
]
#pagebreak()
#set page(numbering: "1")
#outline(depth: 1)

