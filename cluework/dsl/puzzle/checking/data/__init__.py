"""Gives tables their values, and holds them to what `grid` and `needs` demand.

Start with `entries.py`, which reads a table whose domains give its size. `shapeless.py` reads one that has none, and so
may have several layouts. `fitting.py` picks among those, in one or more checks of the file, each of which is an attempt
of `attempts.py`. There `needs.py` checks the two statements, and `allowed.py` knows the entries that they take.
`supplied.py` makes tables and domains of data from outside, whose cells `expected.py` reads.
"""
