"""A program's form for people: in C's notation, as formulas, or as clauses.

Start with `condition.py`. `paths.py` writes an `if` as its two paths, and `gates.py` names the gates of a circuit.
Apart from those, `preconditions.py` gives a loop's conditions as a textbook does, in the notation of `notation.py`.
"""
