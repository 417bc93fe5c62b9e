"""From ground formulas to the decision diagrams that a sweep counts with.

Start with `problem.py`. It narrows the values, has `ordering.py` order the unknowns, and `building.py` make diagrams.
`costs.py` does the same for a sweep that optimises, and `estimate.py` says beforehand how much work that would be.
"""
