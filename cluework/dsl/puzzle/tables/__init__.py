"""Reads tables, whether they were typed or pasted.

`cutting` cuts the text into rows of cells. `layouts` lists the ways in which those could be meant, from `typed`,
`sheets` and `headings`. `entries` reads a table whose domains give its size, and `shapeless` one that has none. For
that kind, `fitting` picks the layout that `grid` and `needs` accept, and `needs` checks those two statements.
"""
