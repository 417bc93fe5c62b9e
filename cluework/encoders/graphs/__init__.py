"""Connectivity, regions and runs as clauses.

Start with `network.py`, the graph. `elimination.py` says with a circuit that it hangs together, while `cuts.py` and
`regions.py` add clauses as models go wrong. `closure.py` is for arcs that go one way, and `runs.py` for the lines of a
nonogram.
"""
