"""`trace`, `encode`, `evaluate` and practice: the workings, for those who teach and learn logic.

Start with `trace.py`. `lesson.py` turns any input into a propositional problem, a method of `solver/methods` runs on
it, and `trace_report.py` shows the steps through `views`. `encode.py` and `evaluate.py` are the other two commands.
`practice.py` replays a student's moves, `worksheet.py` lays them out, and `homework` sets and marks such work.
"""
