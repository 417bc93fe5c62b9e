"""From a program's text to its syntax.

Start at `parser.py`, which reads statements on top of `expression_parser.py`. Before it, `lexer.py` cuts the text into
tokens, and `preprocessor.py` follows the `#` lines with `macros.py`, `conditions.py` and `headers.py`.
`annotations.py` cuts annotations into clauses, which `logic_parser.py` reads, and `syntax_errors.py`
words what went wrong.
"""
