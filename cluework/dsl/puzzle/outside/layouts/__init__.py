"""The layouts that a table can have in a sheet. Start with `choosing.py`, which tries each.

`listed.py` reads a row for each entry. `matrix.py` reads a `sheet.py` of rows and columns: `labels.py` finds what names
them, and `scrutiny.py` looks for signs that the reading is wrong.
"""
