"""Checks each kind of statement, in the order of the file.

Start with `declarations.py`, then `claims.py` for clues and questions. `sayings.py` checks `say`, `drawings.py` checks
`draw`, and `rule_files.py` finds the file for `use`. `overrides.py` checks the names that `-D` and `--data` give.
"""
