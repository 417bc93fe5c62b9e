"""The members of a domain, from a list or from one line of a sheet."""

import re

from cluework.base.errors import Mistake
from cluework.base.text import shorten
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.outside.arranging import as_rows
from cluework.dsl.puzzle.outside.datum import Cell, Datum, Items, Keyed, Row
from cluework.dsl.puzzle.outside.spelling import Names, number_in, required_number, unguarded


def members_of(datum: Datum, domain: str) -> tuple[tuple[Value, ...], list[Mistake]]:
    """The names or the numbers in their order, with any doubt for the user."""
    if isinstance(datum, Keyed) and not any(cell.is_text for key, _ in datum.pairs for cell in key):
        datum = Items([item for _, item in datum.pairs], datum.place)  # A sorted or filtered column of a data frame.
    if isinstance(datum, Items) and all(isinstance(item, Cell) for item in datum.items):
        cells = [item for item in datum.items if isinstance(item, Cell)]
        return _unique(cells, [_in_a_list(cell, cells[0], domain) for cell in cells]), []
    rows = as_rows(datum) if isinstance(datum, Items) else None
    if rows is None:
        raise datum.place.mistake(f"the domain {domain} needs a plain list")
    cells, doubts = _line_of([row for row in rows if any(cell.text for cell in row)], datum, domain)
    # A code such as 007 is a name.
    numbers = [None if re.match(r"0\d", cell.text) else number_in(cell) for cell in cells]
    values: list[Value] = [number for number in numbers if number is not None]
    return _unique(cells, values if len(values) == len(cells) else [unguarded(cell.text) for cell in cells]), doubts


def _in_a_list(cell: Cell, first: Cell, domain: str) -> Value:
    if not cell.text:
        raise cell.place.mistake("a name cannot be blank")
    if cell.is_text != first.is_text:
        raise cell.place.mistake("a domain holds names or integers, not both")
    return cell.text if cell.is_text else required_number(cell, domain)


def _line_of(rows: list[Row], whole: Datum, domain: str) -> tuple[list[Cell], list[Mistake]]:
    """The column under the domain's name, or else the sheet's one row or column."""
    heading = Names([domain])
    filled = [[cell for cell in row if cell.text] for row in rows]
    if len(rows) == 1 and heading.find(filled[0][0]):
        return filled[0][1:], []
    for top, row in enumerate(rows):
        for at in (at for at, cell in enumerate(row) if heading.find(cell)):
            return _column(rows[top + 1 :], at, domain), []
    if not rows:
        raise whole.place.mistake(f"there is no member of {domain} here")
    if len(rows) > 1 and any(len(row) > 1 for row in filled):
        message = f"no column is headed {domain}, so its members are read from the first, below the first row"
        return _column(rows[1:], 0, domain), [rows[0][0].place.mistake(message)]
    cells = [cell for row in filled for cell in row]
    message = f"'{shorten(cells[0].text, 30)}' is read as the first member of {domain}, and not as a heading"
    return cells, [cells[0].place.mistake(message, f"To be sure of that, head the members with the word {domain}.")]


def _column(rows: list[Row], at: int, domain: str) -> list[Cell]:
    for row in rows:
        if at >= len(row) or not row[at].text:
            raise row[min(at, len(row) - 1)].place.mistake(f"this row names no member of {domain}")
        if re.fullmatch(r"(?i)(?:grand )?total", row[at].text):
            raise row[at].place.mistake(f"this total would be a member of {domain}", "Delete its row.")
    return [row[at] for row in rows]


def _unique(cells: list[Cell], values: list[Value]) -> tuple[Value, ...]:
    seen: dict[Value, None] = {}
    for cell, value in zip(cells, values, strict=True):
        if value in seen:
            raise cell.place.mistake(f"'{shorten(cell.text, 30)}' is listed twice")
        seen[value] = None
    return tuple(seen)
