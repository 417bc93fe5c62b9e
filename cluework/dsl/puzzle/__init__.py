"""The puzzle language, from text to a checked tree. Start with `syntax.py` and `tree.py`, then `checking/checker.py`.

    text ─reading→ syntax ─checking→ tree ─meaning→ values

`reading/` parses the text, in the words and signs of `vocabulary/`. `checking/` resolves its names and types, and has
`tables/` cut up its tables, and `outside/` those from CSV, JSON and Python. Both ask `hints/` what a mistake may have
meant. `meaning/` evaluates a tree directly, which is how every solution is checked.

All the rooms share `domains.py` (values and types), `geometry.py` (the grid), and the tables in `built_ins.py` and
`marks.py`. `rewriting.py` writes puzzle text, and `highlighter.py` colours it.
"""
