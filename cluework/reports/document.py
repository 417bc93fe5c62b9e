"""What a result looks like, apart from any format. Every string is plain text: renderers do the escaping."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

Style = Literal["plain", "good", "bad", "muted", "strong", "new", "reason"]
"""`new` marks what a step found, and `reason` what it used."""


class Text(NamedTuple):
    text: str
    style: Style = "plain"


Cell = str | Text


def styled(cell: Cell) -> Text:
    return Text(cell) if isinstance(cell, str) else cell


class Heading(NamedTuple):
    text: str


class Lines(NamedTuple):
    """Lines that belong together."""

    lines: Sequence[Cell]


class Table(NamedTuple):
    """Without a header, it is just aligned columns. `code` keeps the spacing of source text."""

    header: Sequence[str] | None
    rows: Sequence[Sequence[Cell]]
    code: bool = False


class Grid(NamedTuple):
    """A board, with a label for each row and column."""

    title: str
    columns: Sequence[str]
    rows: Sequence[str]
    cells: Sequence[Sequence[Cell]]


class Section(NamedTuple):
    """Blocks set in under a line that introduces them."""

    title: Cell
    blocks: Sequence[Block]


Block = Text | Heading | Lines | Table | Grid | Section
Document = Sequence[Block]


def is_numeric(column: Sequence[Cell]) -> bool:
    """Such a column is set flush right."""
    return all(not text or text.lstrip("-").replace(",", "").isdecimal() for text, _ in map(styled, column))
