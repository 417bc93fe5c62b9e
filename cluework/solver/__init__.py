"""Searches for the models of clauses, and counts them.

Start with `engine.py`, the protocol, and `dp.py`, the engine in Python. `minisat.py` and `cadical.py` are the compiled
ones, `cpsat.py` with `cpsat_model.py` also takes sums, and `auto.py` chooses. On top of an engine, `incremental.py`
feeds it, `cores.py` shrinks a clash and `counting.py` counts. `frontier.py` counts without one, and `cheapest.py`
optimises in the same way. The classroom's are in `methods`.
"""
