"""Data that comes from outside the puzzle's text: CSV files, JSON and Python values.

Start with `datum.py`, the one form that they all take. `loading.py` makes it, with `csv_text.py` and `json_text.py`.
`members.py` then finds the members of a domain, and `arranging.py` the cell for each entry of a table. `spelling.py`
says what a cell holds. Rows of cells go to `layouts/`.
"""
