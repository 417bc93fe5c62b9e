"""Terms on machine integers, from their making to their circuits.

Start with `terms.py`, which makes them from `operators.py`, with `folding.py` for constants and `bounds.py` for ranges.
`algebra.py` makes equal ones the same, by `polynomials.py` and `widening.py`. `orderings.py` narrows the inputs, and
`blasting.py` gives the clauses. `smtlib.py` writes terms for another solver.
"""
