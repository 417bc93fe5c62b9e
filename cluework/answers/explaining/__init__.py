"""Solves a puzzle in steps that a person can follow.

Start with `explain.py`, which asks the solver what is true and then has a story told of it: `finding/` finds the
inferences, and `telling/` words them. `explain_result.py` is the answer as data, and `explain_report.py` as a document.
"""
