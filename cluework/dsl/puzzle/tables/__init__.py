"""Reads tables, whether they were typed or pasted.

`cutting` cuts the text into rows of cells. `layouts` lists the ways in which those could be meant, from `typed`,
`sheets` and `headings`. `entries` reads a table whose domains give its size, and `shapeless` one that has none.

`needs` checks the statements `grid` and `needs`, and `allowed` knows the entries that they take. `fitting` picks the
layouts that they accept, by one of `attempts` for each.
"""
