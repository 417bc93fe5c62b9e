"""Puzzles and solutions as blocks of a document. Start with `layout.py`, which shows a solution.

`statement.py` shows the puzzle as it is set. Both get their boards from `drawing.py`. `wording.py` makes the sentences
that `say` allows, and `axes.py` those about a logic grid. `sheets.py` writes a solution as CSV.
"""
