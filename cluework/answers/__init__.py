"""The commands' work. Each takes the `Job` of `job.py`, and gives a subclass of the `Result` of `result.py`.

Each folder serves one audience. In it, a command has a file for its work, one for its result, and one for the report
that words it. Start with `puzzles/solve/solve.py`.
"""
