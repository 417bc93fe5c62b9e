"""Runs a checked program on Python integers, with no code of the encoders, so that it can check their answers.

Start with `evaluator.py`, which compiles expressions into Python functions. `interpreter.py` adds statements and calls,
and `log.py` puts a run into words, with its values from `showing.py`.
"""
