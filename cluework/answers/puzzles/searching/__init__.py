"""The search for solutions, which the commands share. `preparing.py` grounds a text, and `search.py` solves that.

Start with `search.py`. On top of it, `possible.py` finds what is open, `conflict.py` which clues clash, and
`constant_range.py` the first constant that works. `worlds.py` and `rereading.py` are for `knows` and `sure`.
`optimising/` finds the best value of an objective.
"""
