"""The vocabulary of the puzzle language."""

import re
from collections.abc import Iterable

DECLARATIONS = ("const", "domain", "var", "pred", "category")
STATEMENTS = (*DECLARATIONS, "def", "given", "ask", "prove", "minimize", "maximize", "show", "say")
EXPRESSION_WORDS = ("forall", "exists", "for", "in", "where", "if", "then", "else", "div", "mod")
ANY_CASE_WORDS = ("true", "false", "not", "and", "or", "xor", "implies", "iff")
# No word may be added here: a stored file could be using it as a name.
RESERVED = (*STATEMENTS, *EXPRESSION_WORDS, *ANY_CASE_WORDS)

AGGREGATES = ("count", "sum", "product", "min", "max", "distinct")
BUILT_INS = (*AGGREGATES, "abs", "index", "defined", "connected")

_SPELLINGS = {
    "<->": "<-> <=> ↔ ⇔ ⟷ ⟺ iff",
    "->": "-> => → ⇒ ⟶ ⟹ implies",
    "or": "or | || ∨ \\/",
    "xor": "xor ⊕",
    "and": "and & && ∧ /\\",
    "=": "= ==",
    "!=": "!= ≠",
    "<": "<",
    "<=": "<= ≤ ⩽",
    ">": ">",
    ">=": ">= ≥ ⩾",
    "in": "in ∈",
    "not in": "∉",
    "..": "..",
    "+": "+",
    "-": "-",
    "*": "* ×",
    "//": "// div",
    "%": "% mod",
}
OPERATORS = {spelling: name for name, spellings in _SPELLINGS.items() for spelling in spellings.split()}


def any_of(spellings: Iterable[str]) -> str:
    """A pattern for whole words and for symbols, longest first."""

    def pattern(spelling: str) -> str:
        if not spelling.isalpha():
            return re.escape(spelling)
        return rf"(?i:{spelling})\b" if spelling in ANY_CASE_WORDS else rf"{spelling}\b"

    return f"(?:{'|'.join(map(pattern, sorted(spellings, key=len, reverse=True)))})"


OPERATOR = rf"(?:(?i:not)\s+in\b|{any_of(OPERATORS)})"
STRING = r'(?:"(?:\\.|[^"\\\n])*+"|"[^"\n]*"|[“„”](?:“[^“”\n]*”|\\.|[^“”\\\n])*[“”]|["“„”][^"“”\n]*["”])'


def operator_name(spelling: str) -> str:
    return OPERATORS.get(spelling.lower(), "not in")


def is_reserved(word: str) -> bool:
    return word in RESERVED or word.lower() in ANY_CASE_WORDS


def unquote(string: str) -> str:
    return re.sub(r'\\(["“”\\])', r"\1", string[1:-1])
