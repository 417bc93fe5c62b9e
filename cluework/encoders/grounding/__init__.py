"""From a checked puzzle to ground formulas, in which no variable is left.

Start with `nodes.py`, which has what comes out, then `instances.py`, which goes through the clues. `expander.py`
compiles each expression by the table of rules in `expansion.py`, which names the file for each construct. `loops.py`
runs through bindings, less those that `joins.py` rules out. On the ground nodes, `walk.py` gives a value,
`reduction.py` works one out in rounds, and `notation.py` writes one down.
"""
