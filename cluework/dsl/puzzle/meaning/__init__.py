"""Direct evaluation of a checked tree. It checks every solution, so it shares nothing with the encoders.

Start with `evaluate.py`. It leaves the built-ins on numbers to `numbers.py`, and graphs to `connections.py`.
`shortlists.py` spares it the bindings of a loop that cannot matter.
"""
