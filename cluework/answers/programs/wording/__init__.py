"""The result of `check` in words. Start with `check_report.py`.

`run_report.py` tells a counterexample, and `bounds_report.py` how far runs were followed.
"""
