"""`solve`. Start with `solve.py`, which finds as many solutions as `wanted.py` says.

`questions.py` then answers each `ask` and `prove`, with `rows.py` and `vacuity.py`, and `counting.py` counts.
`solve_result.py` holds what was found. `solve_report.py` words it, with `ask_report.py` and `tally_report.py`.
"""
