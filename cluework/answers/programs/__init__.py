"""The work of `check`, and a program's conditions for the commands that show or export them.

Start with `check.py`, where two methods take turns. `level.py` seeks failures at one depth, and `smallest.py` shrinks
them. `proving.py` has `proposing.py` search for invariants and `proof.py` decide on them. Both methods enter
what they find in `verdicts.py`. Last, `trials.py` tests that, and `check_report.py` puts it into words.
`comparing` uses all that to mark one program against another.
"""
