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
from cluework.dsl.puzzle.outside.axis import Axis, Found, Misfit, Shape, empty_cell
from cluework.dsl.puzzle.outside.datum import Cell, Place, Row
from cluework.dsl.puzzle.outside.spelling import GAPS, is_counting, number_in

_MOST_TITLES = 12
_TOTAL = r"(?i)(?:grand |sub)?(?:totals?|sums?)\b.*"


class Matrix:
    """The `rows` of a sheet, to be read with `down` for its rows and `across` for its columns."""

    def __init__(self, rows: Sequence[Row], place: Place, shape: Shape, down: Axis, across: Axis) -> None:
        self.place, self.shape, self.down, self.across = place, shape, down, across
        self.written = rows
        width = max(map(len, rows), default=0)
        self.rows = [[*row, *[empty_cell(row[-1].place)] * (width - len(row))] if row else [] for row in rows]
        self.rows = [row or [empty_cell(place)] * width for row in self.rows]
        self.used = [at for at in range(width) if any(row[at].text for row in self.rows)]
        """The columns that are not blank."""
        self.filled = [at for at, row in enumerate(self.rows) if any(cell.text for cell in row)]
        self.doubts: list[Mistake] = []
        self.evidence = 0
        self.header: int | None = None

    def read(self) -> Found:
        """The cell of each entry, by its row's member and its column's. Raises `Misfit`."""
        try:
            rows, columns = self._bare() or self._labelled()
            self._check_lengths(rows, columns)
            self._doubt_about_blanks(rows, columns)
        except Mistake as mistake:
            raise Misfit(mistake, self.evidence) from None
        cells: dict[tuple[Value, ...], Cell] = {
            (a, b): self.rows[row][column] for a, row in rows.items() for b, column in columns.items()
        }
        return Found(cells, self.doubts)

    def _bare(self) -> tuple[dict[Value, int], dict[Value, int]] | None:
        """The rows and columns of a sheet that is just the entries, in the order of the domains. Else None."""
        rows = _exactly(self.down.size, self.filled, len(self.rows))
        columns = _exactly(self.across.size, self.used, len(self.rows[0]) if self.rows else 0)
        if rows is None or columns is None:
            return None
        if rows and columns:
            top, side = [self.rows[rows[0]][at] for at in columns], [self.rows[at][columns[0]] for at in rows]
            if self._has_labels(top, side):
                return None
            self._doubt_if_counting(top, self.across, "row")
            self._doubt_if_counting(side, self.down, "column")
        return _in_order(self.down, rows), _in_order(self.across, columns)

    def _has_labels(self, top: Row, side: Row) -> bool:
        """Whether a sheet of just the right size has labels after all, and so lacks a member."""
        for cell in (*top, *side):
            is_a_name = any(axis.has_names and axis.member(cell) is not None for axis in (self.down, self.across))
            if is_a_name and not self.shape.is_entry(cell):
                return True
        is_corner = top[0].text in GAPS or not self.shape.is_entry(top[0])
        are_members = (self.across.named_in(top[1:]), self.down.named_in(side[1:])) == (len(top) - 1, len(side) - 1)
        return is_corner and are_members and min(len(top), len(side)) > 2

    def _doubt_if_counting(self, cells: Row, axis: Axis, line: str) -> None:
        is_in_a_file = cells[0].place.name.startswith("cell")
        is_a_matrix = not (self.down.is_the_name or self.across.is_the_name)
        if is_in_a_file and is_a_matrix and len(cells) > 2 and [*map(axis.member, cells)] == [*axis.domain.values]:
            message = f"this {line} is read as entries, though it looks like the labels of {axis.domain}"
            self.doubts.append(
                cells[0].place.mistake(message, f"If it is labels, then a {line} of entries is missing.")
            )

    def _labelled(self) -> tuple[dict[Value, int], dict[Value, int]]:
        header = self.header = self._header()
        body = [at for at in self.filled if header is None or at > header]
        columns = {} if header is None else self._matched(self.across, {at: self.rows[header][at] for at in self.used})
        others = [at for at in self.used if at not in columns.values()]
        side = self._side(others, body)
        rows = {} if side is None else self._matched(self.down, {at: self.rows[at][side] for at in body})
        if header is not None:
            lines = {at: [self.rows[row][at] for row in (header, *body)] for at in others if at != side}
            columns = self._complete(self.across, columns, lines, "column", may_be_labels=side is None)
        if side is not None:
            wanted = list(columns.values()) or [at for at in others if at != side]
            lines = {
                at: [self.rows[at][column] for column in (side, *wanted)] for at in body if at not in rows.values()
            }
            rows = self._complete(self.down, rows, lines, "row", may_be_labels=header is None)
        if header is None:
            body = body if side is None else list(rows.values())
            columns = self._unlabelled_columns([at for at in others if at != side], body, side is None)
        if side is None:
            rows = self._unlabelled_rows(body, list(columns.values()), header)
        self._check_titles([at for at in self.filled if header is not None and at < header], side, columns)
        self._doubt_about_labels(header, side, rows, columns)
        return rows, columns

    def _header(self) -> int | None:
        """The row that labels the columns, if any does."""
        axis, tried = self.across, self.filled[:_MOST_TITLES]
        if axis.has_names:
            named = {at: axis.named_in(self.rows[at]) for at in tried}
            if axis.is_the_name:  # A title may be the table's name too.
                named = {at: count * sum(1 for cell in self.rows[at] if cell.text) for at, count in named.items()}
            best = max(tried, key=named.__getitem__, default=None)
            # One name alone may be the label of its row.
            if best is None or named[best] < min(2, axis.size) or not named[best]:
                return None
            labels = [cell for cell in self.rows[best] if axis.member(cell) is not None]
            could_be_entries = all(map(self.shape.is_entry, labels))
            has_a_corner = len(self.used) > axis.size and not self.shape.is_entry(self.rows[best][self.used[0]])
            return best if has_a_corner or not could_be_entries or len(self.filled) > self.down.size else None
        # Numbers could be entries too, so they must be the first row of any, and have one row too many below them.
        first = next((at for at in tried if axis.named_in(self.rows[at])), None)
        if first is None or self.down.named_in([cell for cell in self.rows[first] if self.down.has_names]):
            return None
        has_a_corner = axis.member(self.rows[first][self.used[0]]) is None and len(self.used) > 2
        has_a_corner = has_a_corner and not self.shape.is_entry(self.rows[first][self.used[0]])
        named_here = axis.named_in(self.rows[first])
        is_spare = sum(1 for at in self.filled if at >= first) > self.down.size
        if named_here == axis.size:
            return first if has_a_corner or is_spare else None
        return first if has_a_corner and 2 * named_here > axis.size and not self._is_like_the_next(first) else None

    def _is_like_the_next(self, row: int) -> bool:
        """Whether it starts as the row below it does, with a remark that is no label."""
        below = next((at for at in self.filled if at > row), None)
        return below is not None and self.down.member(self.rows[below][self.used[0]]) is None

    def _side(self, others: Sequence[int], body: Sequence[int]) -> int | None:
        """Among the columns that the header does not name, the one that labels the rows, if any does."""
        axis = self.down
        named = {at: axis.named_in([self.rows[row][at] for row in body]) for at in others}
        is_spare = len(others) != len(self.used) or len(others) > self.across.size
        best = max(others, key=named.__getitem__, default=None)
        if best is None or not named[best]:
            return None
        labels = [self.rows[row][best] for row in body if axis.member(self.rows[row][best]) is not None]
        if not all(map(self.shape.is_entry, labels)):
            return best
        if named[best] == axis.size or (best == others[0] and 2 * named[best] > axis.size):
            return best if is_spare else None
        return None

    def _matched(self, axis: Axis, labels: dict[int, Cell]) -> dict[Value, int]:
        """The place of each member that has a label."""
        places: dict[Value, int] = {}
        self.evidence += axis.named_in(list(labels.values()))
        for at, cell in labels.items():
            member = axis.member(cell)
            if member in places:
                raise cell.place.mistake(f"'{shorten(cell.text, 30)}' is here a second time")
            if member is not None:
                places[member] = at
        return places

    def _complete(
        self, axis: Axis, places: dict[Value, int], others: dict[int, list[Cell]], line: str, may_be_labels: bool
    ) -> dict[Value, int]:
        """The places, once no member is missing, and the other lines, each a label and its cells, can be left out."""
        missing = list(islice((member for member in axis.domain.values if member not in places), 4))
        for at, (label, *cells) in others.items():
            entries = [cell for cell in cells if cell.text not in GAPS]
            holds_entries = 2 * sum(map(self.shape.is_entry, entries)) > len(entries)
            are_labels = may_be_labels and at == min(others) and at < min(places.values())
            if axis.is_the_name or (not missing and (are_labels or (at < min(places.values()) and not holds_entries))):
                continue
            # A further column may be some other fact about each row. A further row is a member that would be lost.
            could_be_a_member = line == "row" or bool(missing) or number_in(label) is not None
            if holds_entries and could_be_a_member and not re.fullmatch(_TOTAL, label.text):
                raise axis.stranger(label, missing)
            if not missing:
                called = f"'{shorten(label.text, 30)}'" if label.text else "it"
                message = f"this {line} is left out, since {called} is not one of {axis}"
                self.doubts.append(label.place.mistake(message))
        if missing:
            more = axis.size - len(places) - 3
            shown = [*map(show_value, missing[:3]), *([f"{more:,} more"] if more > 0 else [])]
            raise self.place.mistake(f"{self.shape.name} has no {line} for {listing(shown, 'or')}")
        return places

    def _unlabelled_columns(self, columns: list[int], body: Sequence[int], may_be_labels: bool) -> dict[Value, int]:
        """Columns in the order of the domain. A first one of remarks is passed over."""
        entries = [at for at in body if any(self.shape.is_entry(self.rows[at][column]) for column in columns)]
        columns = [at for at in columns if any(self.rows[row][at].text for row in entries or body)] or columns
        if may_be_labels and len(columns) == self.across.size + 1 and self._are_remarks(columns[0], body):
            columns = columns[1:]
        if len(columns) < self.across.size and columns and not may_be_labels:
            start = min(at for at in range(len(self.rows[0])) if at in columns or at - 1 == self.used[0])
            spread = list(range(start, len(self.rows[0])))[: self.across.size]
            columns = spread if len(spread) == self.across.size and columns[-1] in spread else columns
        if len(columns) == self.across.size:
            return _in_order(self.across, columns)
        first = self.rows[(entries or body)[0]][0].place if body else self.place
        if self.across.is_the_name:
            hint = f"Head the column that you mean with the word {self.shape.name}."
            raise first.mistake(f"{self.shape.name} needs one column of entries, and here are {len(columns)}", hint)
        needs = f"{self.shape.name} needs {plural(self.across.size, 'column')}, one for each of {self.across}"
        raise first.mistake(f"{needs}, and here are {len(columns):,}")

    def _are_remarks(self, column: int, rows: Sequence[int]) -> bool:
        """Whether a column has no entries, or just numbers the rows under a blank corner, as pandas and R do."""
        cells = [self.rows[row][column] for row in rows]
        if len(cells) > 2 and not cells[0].text and is_counting(cells[1:]):
            return self.down.has_names
        return not any(map(self.shape.is_entry, cells))

    def _unlabelled_rows(self, body: list[int], columns: list[int], header: int | None) -> dict[Value, int]:
        """Rows in the order of the domain. Those above them with no entry are titles."""
        while len(body) > self.down.size and self._is_a_title(self.rows[body[0]], columns):
            body = body[1:]
        if header is not None and len(body) < self.down.size:
            below = _exactly(self.down.size, [at - header - 1 for at in body], len(self.rows) - header - 1)
            body = body if below is None else [at + header + 1 for at in below]
        if len(body) == self.down.size:
            return _in_order(self.down, body)
        needs = f"{self.shape.name} needs {plural(self.down.size, 'row')}"
        needs += "" if self.down.is_the_name else f", one for each of {self.down}"
        place = self.rows[body[self.down.size]][0].place if len(body) > self.down.size else self.place
        raise place.mistake(f"{needs}, and here {'is' if len(body) == 1 else 'are'} {len(body):,}")

    def _is_a_title(self, row: Row, columns: list[int]) -> bool:
        """Whether a row has no entries, or just numbers the columns after a blank corner, as pandas does."""
        cells = [row[at] for at in columns]
        has_a_corner = columns[0] > self.used[0] and not row[self.used[0]].text
        is_numbering = has_a_corner and self.across.has_names and is_counting(cells)
        return is_numbering or not any(map(self.shape.is_entry, cells))

    def _check_titles(self, titles: Sequence[int], side: int | None, columns: dict[Value, int]) -> None:
        """Sees to it that the rows above the header are no part of the table."""
        for row in map(self.rows.__getitem__, titles):
            entries = [row[at] for at in columns.values() if self.shape.is_entry(row[at])]
            is_a_member = side is not None and not self.down.is_the_name and self.down.member(row[side]) is not None
            if is_a_member and any(row[at].text for at in columns.values()):
                raise row[0].place.mistake(f"this row of {self.shape.name} stands above the header")
            if 2 * len(entries) > len(columns):
                self.doubts.append(entries[0].place.mistake("this row is left out, since it stands above the header"))

    def _doubt_about_blanks(self, rows: dict[Value, int], columns: dict[Value, int]) -> None:
        """Without a label, a blank line at the edge may be a stray one that hides the loss of another."""
        for line, places, filled in (("row", rows, self.filled), ("column", columns, self.used)):
            last = max(places.values(), default=None)
            if last is not None and last not in filled and filled:
                row, column = (last, 0) if line == "row" else (self.filled[0], last)
                message = f"this {line} is blank, and is read as the last of {self.shape.name}"
                self.doubts.append(self.rows[row][column].place.mistake(message))

    def _doubt_about_labels(
        self, header: int | None, side: int | None, rows: dict[Value, int], columns: dict[Value, int]
    ) -> None:
        """Looks at the line before the entries, where that named no member or could have been entries itself."""
        if not rows or not columns:
            return
        above = [at for at in self.filled if at < min(rows.values())][-1:]
        before = [at for at in self.used if at < min(columns.values())][-1:]
        if header is None and above and self.across.is_the_name:
            heading = self.rows[above[0]][min(columns.values())]
            self.doubts += self.shape.doubts_about(heading, side is None and not before)
        if side is None and before and self.down.is_the_name:
            heading = self.rows[min(rows.values())][before[0]]
            self.doubts += self.shape.doubts_about(heading, header is None)
        if header is None and above:
            self._by_position([self.rows[above[0]][at] for at in columns.values()], self.across, self.down, "column")
        if side is None and before:
            self._by_position([self.rows[at][before[0]] for at in rows.values()], self.down, self.across, "row")
        if (header is None) != (side is None):
            axis, places, line = (self.down, rows, "column") if header is None else (self.across, columns, "row")
            label = self.rows[header if header is not None else min(rows.values())][side or self.used[0]]
            is_shuffled = list(places) != list(axis.domain.values) and not (self.across.is_the_name and above)
            if is_shuffled and not axis.has_names and self.shape.is_entry(label):
                self.doubts.append(label.place.mistake(f"this {line} is read as the labels of {axis.domain}"))

    def _by_position(self, labels: list[Cell], axis: Axis, other: Axis, line: str) -> None:
        """Accepts labels that name no member, unless they should have."""
        if other.has_names and not other.is_the_name and other.named_in(labels):
            raise labels[0].place.mistake(f"{self.shape.name} needs a {line} for each of {axis}")
        if not axis.is_the_name and len(labels) > 1 and any(map(self.shape.is_named_by, labels)):
            self.evidence = -1  # They head a list of entries.
            raise labels[0].place.mistake(f"{self.shape.name} needs a {line} for each of {axis}")
        strangers = [cell for cell in labels if axis.member(cell) is None]
        is_a_title = len(strangers) == len(labels) and not all(cell.text for cell in labels)
        is_numbering = axis.has_names and is_counting(labels)
        if axis.is_the_name or is_a_title or not strangers or (len(labels) == 1 and line == "column"):
            return
        if (axis.has_names and not is_numbering) or len(strangers) < len(labels):
            raise axis.stranger(strangers[0], axis.domain.values if axis.has_names else ())
        numbers = [int(found[0]) for cell in labels if (found := re.search(r"\d{1,9}\Z", cell.text))]
        if sorted(numbers) == [*axis.domain.values] != numbers:
            message = f"these labels are not members of {axis}, and their numbers are in another order"
            raise labels[0].place.mistake(message, "Leave just the numbers.")
        message = f"these labels are not members of {axis}, so the {line}s are taken in their order"
        self.doubts.append(labels[0].place.mistake(message))

    def _check_lengths(self, rows: dict[Value, int], columns: dict[Value, int]) -> None:
        """A spreadsheet saves whole rows, so a short one may have lost a cell anywhere."""
        above = [at for at in self.filled if at < min(rows.values(), default=0)]
        is_headed = bool(above) and all(self.rows[above[-1]][at].text for at in columns.values())
        header = above[-1] if self.header is None and is_headed else self.header
        lines = [*([] if header is None else [header]), *rows.values()]
        lengths = sorted(len(self.written[at]) for at in lines)
        needed = max([*lengths[len(lengths) // 2 :][:1], *(at + 1 for at in columns.values())], default=0)
        for at in lines:
            beyond = [] if header is None else self.written[at][len(self.written[header]) :]
            for cell in (cell for cell in beyond if cell.text):
                raise cell.place.mistake(
                    "this cell is past the end of the header", "A separator may have split a value."
                )
            if len(self.written[at]) < needed:
                place = self.written[at][-1].place if self.written[at] else self.place
                message = f"this row ends after {plural(len(self.written[at]), 'cell')}, where {needed:,} are needed"
                raise place.mistake(message, "Where there is no entry, leave the cell empty and keep its separator.")


def _exactly(size: int, filled: Sequence[int], lines: int) -> Sequence[int] | None:
    """So many lines with all the filled ones among them: just those, or with the blank ones between and around."""
    if len(filled) == size:
        return filled
    if len(filled) < size <= lines and all(at < size for at in filled):
        return range(size)
    return None


def _in_order(axis: Axis, places: Sequence[int]) -> dict[Value, int]:
    return dict(zip(axis.domain.values, places, strict=True))
