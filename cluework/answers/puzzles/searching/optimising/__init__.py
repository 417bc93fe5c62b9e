"""Finds the best value of an objective, and leaves only the optimal solutions in the search.

Start with `optimum.py`, which lets the methods take turns at closing the `gap.py` between the best solution and the
proved bound. `probes.py` works from above and `cores.py` from below. `sweeping.py` settles a narrow problem outright,
and `cpsat.py` hands over one with heavy sums.
"""
