"""The vocabulary of propositional logic, which the encoders and the solvers share.

Start with `clauses.py`: literals, clauses and models. `dimacs.py` reads and writes them, and `diagrams.py` has the
decision diagrams for counting. The classroom has textbook formulas (`formula.py`), gathered in a `problem.py`,
rewritten by laws (`rewriting.py`, `constants.py`) and marked up for slides (`notation.py`).
`arithmetic.py` has the sums that CP-SAT takes beside clauses.
"""
