"""The keywords of the puzzle language, and the patterns that find them."""

import re
from collections.abc import Iterable

from cluework.base.errors import Mistake
from cluework.dsl.puzzle.vocabulary.spellings import in_plain_logic, spelled
from cluework.dsl.tokens import WORD, Token, without_marks

DECLARATIONS = ("const", "domain", "var", "pred", "category")
STATEMENTS = (*DECLARATIONS, "def", "given", "ask", "prove", "minimize", "maximize", "show", "say")
EXPRESSION_WORDS = ("forall", "exists", "for", "in", "where", "if", "then", "else", "div", "mod")
ANY_CASE_WORDS = ("true", "false", "not", "and", "or", "xor", "implies", "iff")
# No word may be added here: a stored file could be using it as a name.
RESERVED = (*STATEMENTS, *EXPRESSION_WORDS, *ANY_CASE_WORDS)

COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "in", "not in")
DIRECTIONS = {"north": (-1, 0), "east": (0, 1), "south": (1, 0), "west": (0, -1)}
GRID_STATEMENTS = ("use", "grid", "needs", "draw")

OPERATORS = spelled("binary")
TRUTHS = spelled("truth")
QUANTIFIERS = spelled("quantifier")
CONCLUSIONS = spelled("conclusion")
PLAIN_OPERATORS = in_plain_logic()

_COMPARISON = r"(?<![-=<|])(?:=(?!>)|<(?!->|=>|-\s)|>)|[≠≤≥⩽⩾∈∉]|\bin\b"
# These end in what could be the sign of a number: `x <-2`, `p |-x > 0`.
_ONLY_BEFORE = {"<-": r"(?=\s|$)", "|-": rf"(?:(?=\s)|(?!(?s:.*?)(?:{_COMPARISON})))"}


def any_of(spellings: Iterable[str]) -> str:
    """A pattern for whole words and for symbols, longest first. Words share a group, which compiles faster."""
    longest_first = sorted(spellings, key=len, reverse=True)
    words = [spelling for spelling in longest_first if spelling[-1].isalpha() and spelling != "not in"]
    patterns = [r"(?i:not)\s+in\b"] if "not in" in longest_first else []
    if exact := [word for word in words if word not in ANY_CASE_WORDS]:
        patterns.append(rf"(?:{'|'.join(exact)})\b")
    if any_case := [word for word in words if word in ANY_CASE_WORDS]:
        patterns.append(rf"(?i:{'|'.join(any_case)})\b")
    patterns += [re.escape(each) + _ONLY_BEFORE.get(each, "") for each in longest_first if not each[-1].isalpha()]
    return f"(?:{'|'.join(patterns)})"


# `therefore` is not reserved, so it only becomes a sign where it cannot be a name. See `reading/sequents.py`.
CONCLUSION = any_of(CONCLUSIONS.keys() - {"therefore"})
OPERATOR = rf"(?:(?!{any_of(['|=', '|-'])}){any_of(OPERATORS)})"
NEGATION = rf"(?:{any_of(spelled('prefix'))}(?!=))"
TRUTH = any_of(TRUTHS)
QUANTIFIER = any_of(QUANTIFIERS)
FORMULA_START = rf"(?:(?!{OPERATOR}|(?:then|else|where|for)\b)(?:[\w(\[{{]|{NEGATION}|{TRUTH}|{QUANTIFIER}))"
STRING = r'(?:"(?:\\.|[^"\\\n])*+"|"[^"\n]*"|[“„”](?:“[^“”\n]*”|\\.|[^“”\\\n])*[“”]|["“„”][^"“”\n]*["”])'


# These words are not reserved. They start a statement only where a name could not be followed by what follows them.
GRID_STATEMENT = (
    rf"(?:{'|'.join(GRID_STATEMENTS)})(?=[ \t]+(?!{OPERATOR}|(?:[vV]|(?i:therefore)|then|else|where)\b)(?:\w|{STRING}))"
)


def operator_name(spelling: str) -> str:
    """The standard spelling of a binary operator: `∧` gives `and`. Any other text stays as it is."""
    return OPERATORS.get(" ".join(spelling.lower().split()), spelling)


def is_reserved(word: str) -> bool:
    """Whether a word is a keyword. Some, such as `and`, are so in any case."""
    return word in RESERVED or word.lower() in ANY_CASE_WORDS


def unquote(string: str) -> str:
    """The text of a string, without its quotes and escapes."""
    return re.sub(r'\\(["“”\\])', r"\1", string[1:-1])


def name_in(string: Token) -> str:
    """The name that stands in these quotes. Raises if it is blank."""
    name = unquote(string.text)
    if not name.strip():
        raise Mistake(string.span, "a name cannot be blank")
    return name


def as_written(name: str) -> str:
    """A name as a puzzle must write it, which is in quotes unless it is a plain word."""
    if re.fullmatch(WORD, without_marks(name)) and not is_reserved(name):
        return name
    return '"' + re.sub(r'(["\\])', r"\\\1", name) + '"'


def is_like_a_variable(name: str) -> bool:
    """Whether the name is from the end of the alphabet, which by custom is kept for variables."""
    return re.fullmatch(r"[u-zU-Z]_?[\d₀-₉]*", name) is not None
