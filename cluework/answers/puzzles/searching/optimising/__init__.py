"""Finds the best value of an objective, and leaves only the optimal solutions in the search.

Start with `optimum.py`. For each part of the objective, `turns.py` lets the methods close the `gap.py` between the best
solution and the proved bound. `probes.py` and `neighbourhoods.py` work from above, and `cores.py` from below, on the
costs that `choices.py` has gathered. `sweeping.py` settles a narrow problem outright, and `cpsat.py` one with heavy
sums.
"""
