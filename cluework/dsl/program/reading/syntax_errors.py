"""Works out why the parser stopped."""

import re
from collections.abc import Sequence

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, too_deep
from cluework.base.source import Source
from cluework.base.text import closest, shorten
from cluework.dsl.program.ctypes import TYPE_WORDS
from cluework.dsl.program.reading.lexer import is_word
from cluework.dsl.program.syntax import ANNOTATION_END, ANNOTATION_START
from cluework.dsl.tokens import BRACKETS, Token, closing_fault, stray_character, unclosed

JUMP_WORDS = ("break", "continue", "goto", "return")
STATEMENT_WORDS = ("if", "else", "while", "for", "do", "switch", "case", "default", *JUMP_WORDS)
POINTERS = "pointers that are stored, returned or moved are not in the language"

_C_OPERATORS = "programs use the operators of C"
_IN_C = {"and": "&&", "∧": "&&", "or": "||", "∨": "||", "≤": "<=", "≥": ">=", "≠": "!="}
# A token, with the one before it if that matters: its cause and its fix.
_CONSTRUCTS: dict[tuple[str | None, str], tuple[str, str | None]] = {
    **{
        ("=", sign): ("the '=' comes last in a comparison", "Write >= or <=. For implication in an assertion, ==>.")
        for sign in "<>"
    },
    (None, "->"): (
        "pointers to structs are not in the language",
        "For implication inside assert or assume, write '==>'.",
    ),
    (None, "."): ("structs are not in the language", None),
    ("*", "*"): ("C has no power operator", "Write a product such as (x * x)."),
    (None, "'"): ("this character has no closing quote", None),
    (None, '"'): ("this string has no closing quote", None),
    **{(None, sign): (_C_OPERATORS, f"Write '{ours}'.") for sign, ours in _IN_C.items()},
    **{(None, sign): (_C_OPERATORS, "Write !(...), with all that it denies in the brackets.") for sign in ("not", "¬")},
    (None, "→"): (_C_OPERATORS, "In an assertion, write '==>'."),
}
_CONDITION = r"\{(?:(?!:=)[^{};])*[^{};\s](?<!:=)\s*\}|\(\|[^{};]+?\|\)"
"""A formula in braces, or in the brackets `(| |)` that some books have."""
_PYTHON = (
    r"^[ \t]*(?:def \w+\(.*\).*:.*|(?:if|elif|while) .*[^\s?]:|for \w.* in .*:|else:|import \w[\w.]*"
    r"|from [\w.]+ import .*|assert [^(;\n][^;\n]*|print\([^;\n]*\))[ \t]*(?:#.*)?$"
)


def missing(what: str, tokens: Sequence[Token], at: int, source: Source | None) -> Mistake:
    """The mistake for `tokens[at]`, which stands where `what` should. After the last token comes an empty one."""
    # To the parser `not` is a name, so it only stops after it.
    if at and tokens[at - 1].text == "not":
        at -= 1
    found, before = tokens[at], tokens[at - 1]
    if construct := _CONSTRUCTS.get((before.text, found.text)) or _CONSTRUCTS.get((None, found.text)):
        return Mistake(found.span, *construct)
    if found.text == "else" and what != "';'":
        return Mistake(found.span, "this 'else' has no 'if'", "A branch of several statements needs braces.")
    if found.text == ":" and tokens[at + 1].text == "=":
        hint = "Write '=', as in: x = x + 1; To compare, write '=='."
        return Mistake(
            Span(found.span.start, tokens[at + 1].span.end), "':=' is how the books assign, and C has '='", hint
        )
    if found.text == "\\" and tokens[at + 1].text in ("result", "old", "forall", "exists"):
        word = tokens[at + 1].text
        hint = f"Write {word}(k, 0, n, e)." if word in ("forall", "exists") else f"Write {word} without it."
        return Mistake(found.span, "a backslash is only for annotations in /*@ ... */", hint)
    if at > 1 and tokens[at - 2].text in ("alloc", "alloc_array"):
        return Mistake(tokens[at - 2].span, "the heap is not in the language", "Declare an array of a constant size.")
    if found.text == "*" and not what.startswith("'"):
        return Mistake(found.span, "casts of pointers are not in the language")
    if found.text and not re.match(r"[][\w(){};,:?=<>!~+\-*/%&|^'\"“.]", found.text):
        return stray_character(found)
    if what == "a name" and is_word(found):
        return Mistake(found.span, f"'{found.text}' is a keyword, so it cannot be a name")
    # A missing ';' belongs to the line before.
    is_on_a_new_line = source and source.line_of(before.span.start) != source.line_of(found.span.start)
    if not found.text or (what == "';'" and is_on_a_new_line):
        return Mistake(Span(before.span.end - 1, before.span.end), f"{what} is missing after this")
    return Mistake(found.span, f"{what} is missing before '{shorten(found.text, 30)}'")


def not_a_type(word: Token) -> Mistake:
    """The mistake for an unknown word that stands before a name, as in `itn x;`."""
    guess = _likely_keyword(word.text)
    hint = f"Did you mean '{guess}'?" if guess else "If this line is a title or a note, start it with '//'."
    return Mistake(word.span, f"'{word.text}' is not a type or a keyword", hint)


def _likely_keyword(word: str) -> str | None:
    """The keyword that it may misspell. A type must have the sign and the size that the word speaks of."""
    if word[0] == "u" and word[1:] in ("char", "short", "int", "long"):
        return f"unsigned {word[1:]}"

    def sign_and_size(name: str) -> tuple[bool, list[str]]:
        return name.lower().startswith("u"), re.findall(r"\d+", name)

    keywords = (*STATEMENT_WORDS, *TYPE_WORDS, "static", "typedef", "enum", "extern")
    candidates = [each for each in keywords if sign_and_size(each) == sign_and_size(word)]
    return closest(word, [each for each in candidates if each[0] == word[0].lower()])


def check_brackets(tokens: Sequence[Token]) -> None:
    """Raises if the brackets do not match, or nest too deeply. Those in an annotation are its own affair."""
    opened: list[Token] = []
    is_annotation = False
    for token in tokens:
        if token.text in (ANNOTATION_START, ANNOTATION_END):
            is_annotation = token.text == ANNOTATION_START
        elif token.text in BRACKETS and not is_annotation:
            opened.append(token)
            if len(opened) > MAX_NESTING:
                raise too_deep(token.span)
        elif token.text in (")", "]", "}") and not is_annotation and (fault := closing_fault(opened, token)):
            raise fault
    if opened:
        raise unclosed(opened[-1])


def refuse_python(source: Source) -> None:
    """Raises if the source looks like Python. Call it only for text that failed to read as a program."""
    head = "\n".join(line[:300] for line in source.text[:100_000].split("\n"))
    found = re.search(_PYTHON, head, re.MULTILINE)
    has_c = re.search(r"[;{][ \t]*$", head, re.MULTILINE)
    if source.name.endswith(".py") or (found and (not has_c or found[0].lstrip().startswith("def "))):
        place = source.span_of(head.count("\n", 0, found.start()) + 1) if found else None
        hint = "Its integers have no limit, and C's wrap round. To see a program, run: cluework examples gcd"
        raise Mistake(place, "this looks like Python, and cluework checks C", hint)


def refuse_a_triple(source: Source) -> None:
    """Raises if the source is a Hoare triple, `{P} S {Q}`. Call it only for text that failed to read as a program."""
    code = re.sub(r"//.*|/\*[\s\S]*?\*/", lambda comment: " " * len(comment[0]), source.text[:100_000])
    conditions = list(re.finditer(_CONDITION, code))
    if len(conditions) < 2 or code[conditions[-1].end() :].strip(" \n;|)}"):
        return
    first, last = conditions[0], conditions[-1]
    if code[: first.start()].rstrip()[-1:] not in ("", ";") or not code[first.end() : last.start()].strip():
        return
    hint = "Declare the variables, as in: int x; Then write assume(P); S assert(Q);"
    if "while" in code:
        hint += " A loop's invariant goes at the top of its body: invariant(I);"
    if ":=" in code:
        hint += " An assignment is written x = e;"
    raise Mistake(
        Span(*first.span()), "this looks like a Hoare triple {P} S {Q}, which is written as a program here", hint
    )
