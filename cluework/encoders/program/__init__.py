"""From a checked program to single-assignment form, and from that to clauses.

`execution` runs the program on unknown inputs, and `terms` has the values that this gives and their circuits. Above
those, `invariants` guesses what a proof may need, and `showing` writes a form out. Start with `execution/ssa.py`.
"""
