"""Reads a sheet that has a row for each member of one domain, and a column for each of another.

Either may be labelled, and then comes in any order. Titles above the header, remarks and totals are passed over. All
else must fit, since an entry that is read from the wrong place gives a wrong answer that nobody would notice.
"""

import re
from collections.abc import Sequence
from itertools import islice

from cluework.base.errors import Mistake
from cluework.base.text import listing, plural, shorten
from cluework.dsl.puzzle.domains import Value, show_value
from cluework.dsl.puzzle.outside.axis import Axis, Found, Misfit
from cluework.dsl.puzzle.outside.datum import Cell
from cluework.dsl.puzzle.outside.layouts.labels import are_labels, header_of, side_of
from cluework.dsl.puzzle.outside.layouts.scrutiny import scrutinise
from cluework.dsl.puzzle.outside.layouts.sheet import Placement, Places, Sheet
from cluework.dsl.puzzle.outside.spelling import GAPS, is_counting, number_in

_TOTAL = r"(?i)(?:grand |sub)?(?:totals?|sums?)\b.*"


def read_matrix(sheet: Sheet) -> Found:
    """The cell of each entry, by its row's member and its column's. Raises `Misfit`."""
    placer = _Placer(sheet)
    try:
        placed = _bare(sheet) or placer.labelled()
        doubts = [*placer.doubts, *scrutinise(sheet, placed)]
    except Mistake as mistake:
        raise Misfit(mistake, placer.evidence) from None
    cells: dict[tuple[Value, ...], Cell] = {}
    for down, row in placed.rows.items():
        cells |= {(down, across): sheet.rows[row][column] for across, column in placed.columns.items()}
    return Found(cells, doubts)


def _bare(sheet: Sheet) -> Placement | None:
    """The placement of a sheet that is just the entries, in the order of the domains. Else None."""
    rows = _exactly(sheet.down.size, sheet.filled, range(len(sheet.rows)))
    columns = _exactly(sheet.across.size, sheet.used, range(sheet.width))
    if rows is None or columns is None:
        return None
    if rows and columns and are_labels(sheet, sheet.row(rows[0], columns), sheet.column(columns[0], rows)):
        return None
    return Placement(_in_order(sheet.down, rows), _in_order(sheet.across, columns))


def _exactly(size: int, filled: Sequence[int], lines: range) -> Sequence[int] | None:
    """So many of the lines, with all the filled ones among them: just those, or the first so many. Else None."""
    if len(filled) == size:
        return filled
    first = lines[:size]
    return first if len(first) == size and all(at in first for at in filled) else None


def _in_order(axis: Axis, places: Sequence[int]) -> Places:
    return dict(zip(axis.domain.values, places, strict=True))


class _Placer:
    """Places the members of a sheet that has more than its entries. `evidence` counts the labels that it matches."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.table, self.evidence = sheet, sheet.shape.name, 0
        self.doubts: list[Mistake] = []

    def labelled(self) -> Placement:
        """First what has labels, and then the rest in order."""
        sheet, header = self.sheet, header_of(self.sheet)
        body = [at for at in sheet.filled if header is None or at > header]
        columns = {} if header is None else self._matched(sheet.across, sheet.used, sheet.row(header, sheet.used))
        others = [at for at in sheet.used if at not in columns.values()]
        side = side_of(sheet, others, body)
        others = [at for at in others if at != side]
        rows = {} if side is None else self._matched(sheet.down, body, sheet.column(side, body))
        if header is not None:
            spare = {at: sheet.column(at, [header, *body]) for at in others}
            self._complete(sheet.across, columns, spare, "column", may_be_labels=side is None)
        if side is not None:
            wanted = [side, *(columns.values() or others)]
            spare = {at: sheet.row(at, wanted) for at in body if at not in rows.values()}
            self._complete(sheet.down, rows, spare, "row", may_be_labels=header is None)
        if header is None:
            columns = self._unlabelled_columns(others, list(rows.values()) or body, side)
        if side is None:
            rows = self._unlabelled_rows(body, list(columns.values()), header)
        return Placement(rows, columns, header, side)

    def _matched(self, axis: Axis, lines: Sequence[int], labels: Sequence[Cell]) -> Places:
        """The line of each member that has a label."""
        places: Places = {}
        self.evidence += axis.named_in(labels)
        for at, cell in zip(lines, labels, strict=True):
            member = axis.member(cell)
            if member in places:
                raise cell.place.mistake(f"'{shorten(cell.text, 30)}' is here a second time")
            if member is not None:
                places[member] = at
        return places

    def _complete(
        self, axis: Axis, places: Places, spare: dict[int, list[Cell]], line: str, may_be_labels: bool
    ) -> None:
        """Raises if a member is missing, or a spare line, which is a label and its cells, cannot be left out."""
        missing = list(islice((member for member in axis.domain.values if member not in places), 4))
        for at, (label, *cells) in spare.items() if not axis.is_the_name else ():
            is_in_front = at < min(places.values()) and not missing
            if not (is_in_front and ((may_be_labels and at == min(spare)) or not self._are_entries(cells))):
                self._leave_out(axis, label, cells, line, missing)
        if missing:
            more = axis.size - len(places) - 3
            shown = [*map(show_value, missing[:3]), *([f"{more:,} more"] if more > 0 else [])]
            raise self.sheet.place.mistake(f"{self.table} has no {line} for {listing(shown, 'or')}")

    def _are_entries(self, cells: Sequence[Cell]) -> bool:
        filled = [cell for cell in cells if cell.text not in GAPS]
        return 2 * sum(map(self.sheet.shape.is_entry, filled)) > len(filled)

    def _leave_out(self, axis: Axis, label: Cell, cells: list[Cell], line: str, missing: list[Value]) -> None:
        # A further column may be some other fact about each row. A further row is a member that would be lost.
        could_be_a_member = line == "row" or bool(missing) or number_in(label) is not None
        if could_be_a_member and self._are_entries(cells) and not re.fullmatch(_TOTAL, label.text):
            raise axis.stranger(label, missing)
        called = f"'{shorten(label.text, 30)}'" if label.text else "it"
        self.doubts.append(label.place.mistake(f"this {line} is left out, since {called} is not one of {axis}"))

    def _unlabelled_columns(self, columns: Sequence[int], body: Sequence[int], side: int | None) -> Places:
        """Columns in the order of the domain. A first one of remarks is passed over."""
        sheet, axis = self.sheet, self.sheet.across
        rows = [at for at in body if sheet.has_an_entry(sheet.row(at, columns))] or body
        columns = [at for at in columns if any(cell.text for cell in sheet.column(at, rows))] or columns
        if side is None and len(columns) == axis.size + 1 and self._are_remarks(sheet.column(columns[0], body)):
            columns = columns[1:]
        if side is not None:
            columns = _exactly(axis.size, columns, range(side + 1, sheet.width)) or columns
        if len(columns) == axis.size:
            return _in_order(axis, columns)
        place = sheet.rows[rows[0]][0].place if rows else sheet.place
        if axis.is_the_name:
            hint = f"Head the column that you mean with the word {self.table}."
            raise place.mistake(f"{self.table} needs one column of entries, and here are {len(columns)}", hint)
        raise place.mistake(self._miscounted(axis, "column", len(columns)))

    def _are_remarks(self, column: Sequence[Cell]) -> bool:
        """Whether a column has no entries, or just numbers the rows under a blank corner, as pandas and R do."""
        if len(column) > 2 and not column[0].text and is_counting(column[1:]):
            return self.sheet.down.has_names
        return not self.sheet.has_an_entry(column)

    def _unlabelled_rows(self, body: Sequence[int], columns: list[int], header: int | None) -> Places:
        """Rows in the order of the domain, below any titles."""
        sheet, axis = self.sheet, self.sheet.down
        while len(body) > axis.size and self._is_a_title(body[0], columns):
            body = body[1:]
        if header is not None:
            body = _exactly(axis.size, body, range(header + 1, len(sheet.rows))) or body
        if len(body) == axis.size:
            return _in_order(axis, body)
        place = sheet.rows[body[axis.size]][0].place if len(body) > axis.size else sheet.place
        raise place.mistake(self._miscounted(axis, "row", len(body)))

    def _is_a_title(self, row: int, columns: list[int]) -> bool:
        """Whether a row has no entries, or just numbers the columns after a blank corner, as pandas does."""
        sheet, cells = self.sheet, self.sheet.row(row, columns)
        has_a_corner = sheet.used[0] not in columns and not sheet.rows[row][sheet.used[0]].text
        return (has_a_corner and sheet.across.has_names and is_counting(cells)) or not sheet.has_an_entry(cells)

    def _miscounted(self, axis: Axis, line: str, found: int) -> str:
        each = "" if axis.is_the_name else f", one for each of {axis}"
        return f"{self.table} needs {plural(axis.size, line)}{each}, and here {'is' if found == 1 else 'are'} {found:,}"
