"""The work of `compare` on two programs. `compare.py` has `check` decide each pair of functions, `outcomes.py` reads
what each side gave from the failing run, and `compare_report.py` puts that into words.
"""
