"""From a program's syntax to its checked tree. Start with `checker.py`, which takes a source through every stage.

The checker is one class in layers, each on top of the last: `expressions.py`, `declarations.py`, `calls.py`,
`contracts.py` and `statements.py`. They use `scope.py`, `harness.py` and `whole_numbers.py`. Once all is read,
`sequencing.py` refuses an open order of evaluation, `entries.py` finds where runs start, and `omissions.py` and
`notes.py` say what a verdict leaves out. `guessed.py` later reads the invariants that a proof proposes.
"""
