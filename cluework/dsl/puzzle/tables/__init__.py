"""Finds the ways in which the text of a table, typed or pasted, could be meant as rows of cells.

Start with `cutting.py`, which defines a layout and cuts the text. `typed.py` and `sheets.py` propose layouts,
`headings.py` adds those without labels, and `layouts.py` puts them in order. The choice among them, and the meaning of
the cells, are left to `checking/data`.
"""
