"""The work of `check`, and a program's conditions for the commands that show or export them.

Start with `check.py`, where two methods take turns. `level.py` seeks failures at one depth, and `smallest.py` shrinks
them. `proofs` is for runs of any length. `cuts.py` tells both what the runs that they do not follow leave open, and
both enter what they find in `verdicts.py`. Last, `trials.py` tests that, and `wording` puts it into words.

`comparing` uses all that to mark one program against another.
"""
