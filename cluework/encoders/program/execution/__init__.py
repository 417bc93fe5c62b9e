"""Executes a program for all inputs at once, which gives its *form*: a term for each value and each way to fail.

Start with `ssa.py`, which executes statements. It holds four parts, of which each asks only earlier ones: `memory.py`
for variables, `runs.py` for checks and assumptions, `jumps.py`, and `values.py` for expressions. That leaves
elements and pointers to `places.py`, and ranges to `quantifiers.py` and `witnesses.py`.

It is given *rules* for loops and calls: those of `unrolling.py`, of `hoare.py`, or of `mixed.py`, which has both.
Rules take their common steps from `calls.py`, `shortcuts.py` and `applications.py`.
"""
