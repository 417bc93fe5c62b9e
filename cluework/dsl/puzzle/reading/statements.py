"""Cuts a file into statements, so that each is parsed, and can fail, by itself."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, too_deep
from cluework.dsl.puzzle import built_ins
from cluework.dsl.puzzle.vocabulary import spellings, words
from cluework.dsl.tokens import BRACKETS, Token, closing_fault, unclosed

RULED_LINE = re.compile(r"\s*+(?:[-_=‾¯⎯―\u2500-\u257f][ \t]*+){3,}+(?=[\n;]|\Z)")

# A run of plain tuples cannot end a statement, and a table may hold thousands.
_LANDMARK = re.compile(rf"{words.STRING}|(?:\([\w, ]++\), ?)++|[][(){{}};\n]")
_LAST_WORD = re.compile(r"\w*$")
_NEXT_WORD = re.compile(r"\s*(\w*)")
_NUMBER_OF_A_PREMISE = re.compile(r"\s*\d+\)")
# With a colon, `for` is meant as `forall`, and gets a hint.
_CONTINUES = rf"\s*(?:(?:then|else|where)\b|for\b(?![^\n]*:)|(?!-(?!>)){words.OPERATOR})"
_OPEN_ENDINGS = (*",:^/", *(symbol for symbol in spellings.symbols() if symbol not in words.TRUTHS))
_BARE_QUANTIFIER = re.compile(r"[∀∃]\s*\w+\s*\)?\.?$")


class Stretch(NamedTuple):
    """The text of one statement. `fault` is set if its brackets do not match."""

    span: Span
    fault: Mistake | None


def split(code: str, budget: Budget) -> Iterator[Stretch]:
    """The statements of clean code. Each ends at a `;` or a line end, unless something there shows that it goes on."""
    opened: list[Token] = []
    fault: Mistake | None = None
    start = line_start = 0
    for match in _LANDMARK.finditer(code + "\n"):
        mark, at = match[0], match.start()
        if mark in BRACKETS:
            opened.append(Token(mark, Span(*match.span())))
            if len(opened) > MAX_NESTING:
                raise too_deep(opened[-1].span)
        elif mark in ")]}":
            is_numbering = not opened and _NUMBER_OF_A_PREMISE.fullmatch(code, start, at + 1)
            if fault is None and not is_numbering:
                fault = closing_fault(opened, Token(mark, Span(*match.span())))
        elif mark in ";\n":
            budget.check()
            line, line_start = code[line_start:at].rstrip(), at + 1
            if not _ends_at(code, at, line, opened, fault):
                continue
            if opened and not fault:
                fault = unclosed(opened[-1])
            if body := code[start:at].strip(" \t\n"):
                first = code.index(body[0], start)
                yield Stretch(Span(first, first + len(body)), fault)
            opened, fault, start = [], None, at + 1


def _ends_at(code: str, at: int, line: str, opened: list[Token], fault: Mistake | None) -> bool:
    """Whether the `;` or the line end after this line ends a statement. Brackets only hold it open while they match."""
    is_in_brackets = bool(opened) and not fault
    if code.startswith(";", at):
        return not is_in_brackets
    if not line and at < len(code):
        return False
    if _next_is_a_statement(code, at) and not _is_in_knows(code, at, opened):
        return True
    return not is_in_brackets and not _goes_on(line, code, at)


def _next_is_a_statement(code: str, at: int) -> bool:
    following = _NEXT_WORD.match(code, at)
    return following is None or following[1] in words.STATEMENTS or (not following[1] and following.end() == len(code))


def _goes_on(line: str, code: str, at: int) -> bool:
    """Whether this line ends in the middle of a statement, or the next one starts there."""
    if RULED_LINE.match(line) or RULED_LINE.match(code, at):
        return False
    last = _LAST_WORD.search(line[-12:])
    word = last[0] if last else ""
    if words.is_reserved(word) and word.lower() not in ("true", "false"):
        return True
    if line.endswith(_OPEN_ENDINGS) or _BARE_QUANTIFIER.search(line[-12:]):
        return True
    # Most lines start with a quote or a word, and can spare the time that the whole pattern takes to compile.
    following = _NEXT_WORD.match(code, at)
    if following and (_starts_a_clue(following[1]) or code.startswith('"', following.start(1))):
        return False
    return re.compile(_CONTINUES).match(code, at) is not None


def _starts_a_clue(word: str) -> bool:
    return word in ("forall", "exists", "if") or (word != "" and not words.is_reserved(word))


def _is_in_knows(code: str, at: int, opened: list[Token]) -> bool:
    """Whether the next line starts with the `given` of an open `knows(...)` or its kin, and not with a statement."""
    if not opened or not re.compile(r"\s*given\b").match(code, at):
        return False
    start = opened[-1].span.start
    return code[max(0, start - 9) : start].rstrip().endswith(tuple(built_ins.KNOWLEDGE))
