"""Cuts a table in square brackets into rows of cells, whether it was typed or came from a spreadsheet."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from cluework.base.errors import Span
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle.words import STRING
from cluework.dsl.tokens import Token

GAP = "."

_BOX = r"\u2500-\u257f"
_FRAME = r"*+:'’!"
# A row of gaps is all dots, so a line with dots needs a run of dashes to be part of the frame.
_RULED_LINE = rf"[-=|\s{_FRAME}{_BOX}]*|(?=.*(?:[-=] ?[-=]|[─━═]))[-=|\s.,‘`{_FRAME}{_BOX}]*"
_ENTRY = rf"{STRING}|(?![{_FRAME}](?![^\s,|]))[^\s,|!{_BOX}]+"
_EMPTY_BETWEEN_COMMAS = r"[^\s,;[][ \t]*,[ \t]*,[ \t,]*+[^\s,;\]]"


class Row(NamedTuple):
    cells: list[Token]
    span: Span


class Reading(NamedTuple):
    """`separator` is that of a spreadsheet's cells. It is empty for a grid as it is typed."""

    rows: list[Row]
    separator: str


def readings(text: Snippet, width: int, characters: Callable[[Token], list[Token]] | None) -> Iterator[Reading]:
    """The ways to read a grid, best first. With `characters`, typed entries may touch.

    Tabs may only align and `;` may end a row, so the typed reading comes first. Two commas have no such excuse.
    """
    is_typed = not re.search(_EMPTY_BETWEEN_COMMAS, _masked(text))
    if is_typed:
        yield Reading(list(_typed(text, characters)), "")
    for separator in ",;\t":
        if separator in text:
            rows = list(_from_a_sheet(text, separator, width))
            is_mixed = any(re.search(r"[,;\s]", _masked(cell.text)) for row in rows for cell in row.cells)
            if is_mixed and (is_typed or separator != ","):
                continue
            yield Reading(rows, separator)
            if separator != "\t":
                yield Reading([_without_last_gap(row) for row in rows], separator)


def characters_of(token: Token) -> list[Token]:
    cells = []
    for at, character in enumerate(token.text, token.span.start):
        # A word processor turns three dots into one character.
        cells += [Token(".", Span(at, at + 1))] * 3 if character == "…" else [Token(character, Span(at, at + 1))]
    return cells


def _masked(text: str) -> str:
    """With letters in place of what stands in quotes, which separates nothing."""
    return re.sub(STRING, lambda name: "n" * len(name[0]), text)


def _is_ruled(line: str) -> bool:
    """Most lines have a letter or a digit, and can spare the time that the pattern takes to compile."""
    return not any(map(str.isalnum, line)) and re.fullmatch(_RULED_LINE, line) is not None


def _typed(text: Snippet, characters: Callable[[Token], list[Token]] | None) -> Iterator[Row]:
    for line in re.compile(r"[^\n;]+").finditer(_masked(text), 1, len(text) - 1):
        text.budget.check()
        if _is_ruled(line[0]):
            continue
        cells = [text.token(*entry.span()) for entry in re.compile(_ENTRY).finditer(text, *line.span())]
        if characters:
            cells = [cell for token in cells for cell in characters(token) if cell.text not in _FRAME]
        if cells:
            yield Row(cells, cells[0].span.to(cells[-1].span))


def _from_a_sheet(text: Snippet, separator: str, width: int) -> Iterator[Row]:
    for line in re.compile(r"[^\n;]+" if separator == "," else r"[^\n]+").finditer(_masked(text), 1, len(text) - 1):
        text.budget.check()
        is_an_empty_row = separator == "\t" and line[0].count("\t") == width - 1 > 0 and not line[0].strip()
        if _is_ruled(line[0]) and not is_an_empty_row:
            continue
        cells, start = [], line.start()
        for piece in line[0].split(separator):
            first = start + len(piece) - len(piece.lstrip())
            cell = text.token(first, first + len(piece.strip()))
            cells.append(cell if cell.text else Token(GAP, cell.span))
            start += len(piece) + 1
        yield Row(cells, cells[0].span.to(cells[-1].span))


def _without_last_gap(row: Row) -> Row:
    """A comma may also just end its line."""
    last = row.cells[-1]
    return row._replace(cells=row.cells[:-1]) if last.span.start == last.span.end else row
