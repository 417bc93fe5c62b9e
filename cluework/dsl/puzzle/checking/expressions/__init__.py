"""Checks terms, formulas and sets.

Start with `dispatch.py`, which checks names and connectives, and hands on the rest: operators to `arithmetic.py` and
`comparisons.py`, collections and loops to `sets.py`, and built-ins to `calls.py`. Those call it back through the
protocol in `context.py`. Each of the other files has the rules for one construct.
"""
