"""The program language: C with integers, arrays, loops, functions, pointer parameters and claims.

`reading` turns text into the nodes of `syntax.py`, `checking` turns those into the typed ones of `tree.py`, and
`running` runs that tree. Start with `tree.py`, and then `read_program` in `checking/checker.py`. `ctypes.py` and
`arithmetic.py` say what C's types and operators mean. `walk.py`, `effects.py`, `purity.py`, `ending.py` and
`unparsing.py` work on the tree.
"""
