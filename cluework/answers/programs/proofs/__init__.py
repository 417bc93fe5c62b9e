"""Settles checks for runs of any length. Start with `proving.py`.

It has `proposing.py` search for invariants, with `houdini.py`, and `proof.py` decide on them. `invariant_review.py`
then says how the user's own invariants fared, and `weakness.py` finds the states that defeat them.
"""
