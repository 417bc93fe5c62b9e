"""From syntax to a checked tree: names are resolved, types are checked and definitions are expanded.

Start with `checker.py`, which hands each statement to `statements/`, or to `data/` for tables and what a rule file
needs. Those call `expressions/`, and `declared_domains.py` for the domains of a declaration. `scope.py` knows what each
name means, and `typing_rules.py` which types may meet. `combining.py` and `tuples.py` build checked expressions, and
`free_variables.py` and `plain_logic.py` deal with names that nothing declares.
"""
