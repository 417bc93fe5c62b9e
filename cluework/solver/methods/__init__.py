"""The classroom methods. Each yields its steps as data, and leaves the showing to others.

`catalogue.py` lists them, and `running.py` runs one. Start with `step.py`, their vocabulary, and then `dp.py`.
In `practice.py` and `drills`, a person chooses the moves.
"""
