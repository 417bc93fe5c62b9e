"""Checks what a program claims. These are layers of the checker, each on top of the last.

`quantifiers.py` has `forall` and `exists`, with their ranges from `ranges.py`. `regions.py` has `\\valid`,
`\\separated` and what `assigns` means, `definitions.py` has predicates and logic functions, and `contracts.py` puts the
clauses of a function or a loop together. Once all is read, `termination.py` checks recursive calls against their
variants, and `omissions.py` says what the clauses that were left out mean for a verdict.
"""
