"""From ground formulas to clauses.

Start with `encoding.py`. It gives each unknown its literals, as few as `narrowing.py` and `ties.py` allow, and hands
each instance to `formulas.py`. That leaves comparisons to `constraints.py`, numbers to `terms.py` and graphs to
`regions.py`. `differences.py` and `steps.py` have better clauses for two common patterns, `bounds.py` helps to narrow,
and `cliques.py`, `packing.py` and `predecessors.py` find implied clauses. `propositions.py` stands apart: it writes
formulas for the classroom.
"""
