"""Guesses at invariants and contracts. No verdict rests on them: a prover reads their text again.

Start with `induction.py`, which marks the sites where a guess must hold. `guesses.py` then writes the texts, with
equations from `conservation.py` and the program's own conditions from `claims.py`.
"""
