"""Cuts CSV into cells, as RFC 4180 has it and spreadsheets save it. The csv module cannot say where one stands."""

import re
from collections import Counter
from collections.abc import Iterator

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle.outside.datum import Cell, Items, Place

_SEPARATORS = ",;\t"
_QUOTED = r'"(?:[^"]|"")*+"'


def rows_of(text: str) -> Items:
    """The rows of a sheet. Excel's first line `sep=;` names the separator, and otherwise the text has to show it."""
    declared = re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE)
    separator = declared[1] if declared else _likely_separator(text)
    rows = [
        Items(row, _place_of(row, number)) for number, row in _rows(text, declared.end() if declared else 0, separator)
    ]
    return Items(rows, Place(Span(0, 0)))


def _likely_separator(text: str) -> str:
    """The one that most lines have equally often. In a tie the comma loses, since a number may hold one too."""
    lines = re.sub(_QUOTED, "", text).split("\n")

    def agreement(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        return max(counts.values(), default=0), _SEPARATORS.index(separator)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best)[0] else ","


def _rows(text: str, at: int, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    """Each row after its number."""
    end = re.escape(separator)
    field = re.compile(rf" *+(?:(?P<quoted>{_QUOTED}) *+|(?P<bare>[^{end}\n]*+))(?P<end>{end}|\n|\Z)")
    row, number = list[Cell](), 1
    while at < len(text) or row:
        found = field.match(text, at)
        assert found, "a bare field matches anything"
        place = Place(Span(*found.span("quoted" if found["quoted"] else "bare")), cell_name(number, len(row)))
        if found["bare"] and found["bare"].startswith('"') and found["bare"].count('"') % 2:
            raise Mistake(place.span, f"{place.name}: this quote is never closed")
        content = found["quoted"][1:-1].replace('""', '"') if found["quoted"] else found["bare"]
        row.append(Cell(" ".join(content.split()), place))
        at = found.end()
        if found["end"] != separator:
            yield number, row
            row, number = [], number + 1


def _place_of(row: list[Cell], number: int) -> Place:
    first, last = row[0].place.span, row[-1].place.span
    assert first and last
    return Place(first.to(last), f"row {number}")


def cell_name(row: int, column: int) -> str:
    """As a spreadsheet has it, for a row from 1 and a column from 0: `cell AB3`."""
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"cell {letters}{row}"
