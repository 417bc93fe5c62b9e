"""From a program's text to its syntax.

`lexer.py` cuts it into tokens. `preprocessor.py` follows the `#` lines, with `macros.py`, `conditions.py` and
`headers.py`. `parser.py`, which is the place to start, then reads statements on top of `expression_parser.py`.
`annotations.py` cuts ACSL comments into clauses, and `syntax_errors.py` words what went wrong.
"""
