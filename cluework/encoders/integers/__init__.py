"""Integers as clauses. Start with `direct.py`, which has a literal for each value.

A wide number is a word of `binary.py`, on the circuits of `bits.py`. For a sum, `linear.py` chooses between those,
the totalizer of `order.py` and the word sums of `columns.py`. `functions.py` has digits, squares and listed sets.
For CP-SAT, `kept.py` leaves sums as they are.
"""
