"""Data that comes from outside the puzzle's text: CSV files, JSON and Python values.

Start with `datum.py`, the one form that they all take. `loading.py` makes it, with `csv_text.py` and `json_text.py`.
`arranging.py` then finds the cell for each entry of a table, with `matrix.py` and `listed.py` for the two layouts of a
sheet, and `axis.py` for their labels. `members.py` finds those of a domain, and `spelling.py` says what a cell holds.
"""
