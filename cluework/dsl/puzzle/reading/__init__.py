"""From a puzzle's text to its syntax. Start with `parse_puzzle` in `grammar.py`.

`cleaning.py` first blanks out comments, and with `latex.py` makes the signs plain. `statements.py` cuts that code into
statements, which `grammar.py` and `expression_grammar.py` parse one by one. `precedence.py` folds each run of operators
into a tree. At the end, `sequents.py` turns textbook arguments into clues and goals.
"""
