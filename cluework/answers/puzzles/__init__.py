"""The commands about a puzzle: `solve`, `review`, `compare` and `generate`, in a folder each.

They find solutions through `searching`, and lay them out through `showing`. `glance.py` sums a puzzle up for an editor.
Start with `solve/solve.py`.
"""
