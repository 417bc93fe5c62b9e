"""DIMACS in and out. `sat.py` solves a file and checks the model, and `export.py` writes any input as clauses."""
