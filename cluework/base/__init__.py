"""What every layer shares. Nothing here imports the rest of cluework.

Start with `source.py`, which reads a text and turns a mistake in it into one of the diagnostics of `errors.py`.
`budget.py` ends a run on time, and `limits.py` on size. `text.py` and `phrase.py` help to word what people read.
"""
