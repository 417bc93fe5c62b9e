"""Finds the inferences that solve a puzzle, always the simplest first. Start with `reasoning.py`.

1. `theory.py` gives a literal to each of the `facts.py`. `rulebook.py` turns the clues into the clauses and groups of
   `ledger.py`, and into the propagators of `arithmetic.py` and, through `networks.py`, of `graphs.py`.
2. `reasoning.py` takes `inferences.py` from those and marks them in `notes.py`. When they run out, it tries
   `patterns.py`, then `supposing.py`, then `last_resort.py`.
3. `points.py` works back from the goals, and keeps what they need.
"""
