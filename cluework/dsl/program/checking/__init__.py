"""From a program's syntax to its checked tree. Start with `checker.py`, which takes a source through every stage.

The checker is one class in layers, each on top of the last: `expressions.py`, `declarations.py`, `moments.py`,
`pointers.py`, `calls.py`, those in `claims` and `library`, `statements.py` and `functions.py`. They use `scope.py`,
`typed.py`, `harness.py` and `whole_numbers.py`.

`unit.py` takes one file through those layers, and then does what needs the whole of it, such as `sequencing.py`.
`assembling.py` makes a program of that, with `starting` and `notes.py`, and `pairing.py` makes one of two files, to
compare them. `guessed.py` later reads the invariants that a proof proposes.
"""
