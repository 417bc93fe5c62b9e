"""From ground formulas to the decision diagrams that a sweep counts with.

Start with `problem.py`. It narrows the values, has `ordering.py` order the unknowns, and `building.py` make diagrams.
"""
