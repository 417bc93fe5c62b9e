"""What both grammars need from pyparsing: tokens that know their place, and errors in our own words."""

import unicodedata
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import pyparsing as pp

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import too_deep

WORD = r"[^\W\d]\w*"
BRACKETS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    """A piece of text as it was written."""

    text: str
    span: Span


class Snippet(str):
    """The text that pyparsing sees, which knows where in the file it stands.

    `\\w` does not match combining marks, which many scripts need inside a name. So pyparsing sees
    an underscore for each, and tokens are cut from the text as written.
    """

    written: str
    offset: int
    budget: Budget

    def __new__(cls, written: str, offset: int, budget: Budget) -> Self:
        snippet = super().__new__(cls, written if written.isascii() else _without_marks(written))
        snippet.written, snippet.offset, snippet.budget = written, offset, budget
        return snippet

    def token(self, start: int, end: int) -> Token:
        return Token(self.written[start:end], Span(self.offset + start, self.offset + end))


def _without_marks(text: str) -> str:
    marks = {ord(c): "_" for c in set(text) if unicodedata.category(c)[0] == "M" or c in "\u200c\u200d"}
    return text.translate(marks)


def terminal(pattern: str) -> pp.ParserElement:
    """Matches a regular expression and gives a `Token`."""

    def located(snippet: Any, at: int, found: pp.ParseResults) -> Any:
        snippet.budget.check()
        return snippet.token(at, at + len(found[0]))

    return _regex(pattern).add_parse_action(located)


def skipped(pattern: str) -> pp.ParserElement:
    return _regex(pattern).suppress()


def _regex(pattern: str) -> pp.ParserElement:
    # Set here so that a host program's choice of default whitespace does not reach our grammars.
    return pp.Regex(pattern).set_whitespace_chars(" \t\n")


def building(rule: pp.ParserElement, build: Callable[..., object]) -> pp.ParserElement:
    """Passes what the rule matched to `build`, one argument per part."""

    def action(_snippet: str, _at: int, parts: pp.ParseResults) -> list[object]:
        return [build(*parts)]

    return rule.add_parse_action(action)


def gathered(rule: pp.ParserElement) -> pp.ParserElement:
    """What the rule matched, as one tuple."""
    return building(pp.And([rule]), lambda *parts: parts)


def optional(rule: pp.ParserElement) -> pp.ParserElement:
    """The rule's one part, or None."""
    return pp.Opt(rule, default=None)


def separated(rule: pp.ParserElement) -> pp.ParserElement:
    """rule ("," rule)*"""
    return rule + pp.ZeroOrMore(skipped(",") + rule)


def complaint(diagnose: Callable[[Snippet, int], Mistake]) -> pp.ParserElement:
    """The last alternative of a rule that must match. pyparsing lets our exception through."""

    def action(snippet: Any, at: int, _found: pp.ParseResults) -> None:
        raise diagnose(snippet, at)

    return pp.Empty().set_whitespace_chars(" \t\n").add_parse_action(action)


def finished(rule: pp.ParserElement) -> pp.ParserElement:
    """Does pyparsing's lazy preparation now, so that threads can share the rule."""
    return rule.parse_with_tabs().streamline()


def parse(rule: pp.ParserElement, snippet: Snippet) -> Any:
    try:
        return rule.parse_string(snippet)[0]
    except RecursionError:
        raise too_deep(snippet.token(0, len(snippet)).span) from None


def stray_character(token: Token) -> Mistake:
    character = token.text[0]
    name = unicodedata.name(character, "a control character").lower()
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    return Mistake(
        token.span,
        f"{shown}{'' if character.isascii() and character.isprintable() else f' ({name})'} has no meaning here",
    )


def unclosed(bracket: Token) -> Mistake:
    return Mistake(
        bracket.span, f"this '{bracket.text}' is never closed", f"Add the matching '{BRACKETS[bracket.text]}'."
    )


def unopened(bracket: Token) -> Mistake:
    return Mistake(bracket.span, f"this '{bracket.text}' has no opening bracket")
