"""Looks at what a placement has passed over, since that may show it to be a misreading.

What rules the reading out is raised as a mistake. What only casts doubt on it is yielded, and becomes a warning.
"""

import re
from collections.abc import Iterator
from statistics import median_high

from cluework.base.errors import Mistake
from cluework.base.text import plural
from cluework.dsl.puzzle.outside.axis import Axis, Misfit, refuse_past_the_header
from cluework.dsl.puzzle.outside.datum import Cell
from cluework.dsl.puzzle.outside.layouts.sheet import Placement, Sheet
from cluework.dsl.puzzle.outside.spelling import is_counting


def scrutinise(sheet: Sheet, placed: Placement) -> Iterator[Mistake]:
    """The doubts about a placement."""
    if not placed.rows or not placed.columns:
        return
    # The last line before the entries, which would be labels if there were any.
    above = max((at for at in sheet.filled if at < min(placed.rows.values())), default=None)
    before = max((at for at in sheet.used if at < min(placed.columns.values())), default=None)
    if placed.header is not None:
        yield from _titles(sheet, placed, placed.header)
    elif above is not None:
        labels = sheet.row(above, placed.columns.values())
        yield from _unmatched(sheet, labels, sheet.across, "column", is_alone=placed.side is None and before is None)
    if placed.side is None and before is not None:
        labels = sheet.column(before, placed.rows.values())
        yield from _unmatched(sheet, labels, sheet.down, "row", is_alone=placed.header is None)
    yield from _numbers_as_labels(sheet, placed, above)
    if placed.header is not None and placed.side is not None:
        yield from _corner(sheet, sheet.rows[placed.header][placed.side])
    if above is None and before is None:
        yield from _labels_as_entries(sheet, placed)
    _check_lengths(sheet, placed, above)
    yield from _blank_ends(sheet, placed)


def _titles(sheet: Sheet, placed: Placement, header: int) -> Iterator[Mistake]:
    """The rows above the header must be no part of the table."""
    for at in (at for at in sheet.filled if at < header):
        cells, side = sheet.row(at, placed.columns.values()), placed.side
        is_a_member = side is not None and sheet.down.member(sheet.rows[at][side]) is not None
        if is_a_member and not sheet.down.is_the_name and any(cell.text for cell in cells):
            raise sheet.rows[at][0].place.mistake(f"this row of {sheet.shape.name} stands above the header")
        entries = [cell for cell in cells if sheet.shape.is_entry(cell)]
        if 2 * len(entries) > len(cells):
            yield entries[0].place.mistake("this row is left out, since it stands above the header")


def _unmatched(sheet: Sheet, labels: list[Cell], axis: Axis, line: str, is_alone: bool) -> Iterator[Mistake]:
    """Labels that were not matched with the axis, whose members have been taken in their order."""
    shape, other = sheet.shape, sheet.down if axis is sheet.across else sheet.across
    misplaced = labels[0].place.mistake(f"{shape.name} needs a {line} for each of {axis}")
    if other.has_names and not other.is_the_name and other.named_in(labels):
        raise misplaced
    if axis.is_the_name:
        yield from shape.doubts_about(labels[0], is_alone)
        return
    if len(labels) > 1 and any(map(shape.is_named_by, labels)):
        raise Misfit(misplaced, -1)  # They head a list of entries.
    if all(map(other.is_mentioned, labels)) and not (other.is_the_name or axis.is_mentioned(labels[0])):
        raise misplaced
    is_a_title = sum(1 for cell in labels if cell.text) < 2 and not axis.named_in(labels)
    if not is_a_title or (line == "row" and all(cell.text for cell in labels)):
        yield from _by_position(labels, axis, line)


def _by_position(labels: list[Cell], axis: Axis, line: str) -> Iterator[Mistake]:
    """Names will do for a domain of numbers, and 1, 2, 3 for a domain of names."""
    strangers = [cell for cell in labels if axis.member(cell) is None]
    if not strangers:
        return
    if len(strangers) < len(labels) or (axis.has_names and not is_counting(labels)):
        raise axis.stranger(strangers[0], axis.domain.values if axis.has_names else ())
    numbers = [int(found[0]) for cell in labels if (found := re.search(r"\d{1,9}\Z", cell.text))]
    if sorted(numbers) == [*axis.domain.values] != numbers:
        message = f"these labels are not members of {axis}, and their numbers are in another order"
        raise labels[0].place.mistake(message, "Leave just the numbers.")
    yield labels[0].place.mistake(f"these labels are not members of {axis}, so the {line}s are taken in their order")


def _numbers_as_labels(sheet: Sheet, placed: Placement, above: int | None) -> Iterator[Mistake]:
    """Shuffled numbers on just one side could be a line of entries too many."""
    if placed.header is not None and placed.side is None:
        axis, places, line, label = sheet.across, placed.columns, "row", sheet.rows[placed.header][sheet.used[0]]
    elif placed.side is not None and placed.header is None and not (sheet.across.is_the_name and above is not None):
        axis, places, line, label = (
            sheet.down,
            placed.rows,
            "column",
            sheet.rows[min(placed.rows.values())][placed.side],
        )
    else:
        return
    if not axis.has_names and list(places) != list(axis.domain.values) and sheet.shape.is_entry(label):
        yield label.place.mistake(f"this {line} is read as the labels of {axis.domain}")


def _corner(sheet: Sheet, corner: Cell) -> Iterator[Mistake]:
    """Where both sides are numbered, only the corner can show that they are entries, or the other way round."""
    down, across = sheet.down, sheet.across
    if down.has_names or across.has_names:
        return
    if sheet.shape.is_entry(corner):
        yield corner.place.mistake("this row and this column are read as labels, and not as entries")
    elif down.domain.same_values(across.domain) and across.is_mentioned(corner) and not down.is_mentioned(corner):
        message = f"the rows are read as {down.domain} and the columns as {across.domain}, despite this corner"
        yield corner.place.mistake(message, "If it is the other way round, transpose the sheet.")


def _labels_as_entries(sheet: Sheet, placed: Placement) -> Iterator[Mistake]:
    """A first line of entries that is just the members in order could be labels, with a line of entries missing."""
    top = sheet.row(min(placed.rows.values()), placed.columns.values())
    side = sheet.column(min(placed.columns.values()), placed.rows.values())
    is_saved = top[0].place.name.startswith("cell")
    if not is_saved or sheet.down.is_the_name or sheet.across.is_the_name:
        return
    for cells, axis, line in ((top, sheet.across, "row"), (side, sheet.down, "column")):
        if len(cells) > 2 and [*map(axis.member, cells)] == [*axis.domain.values]:
            message = f"this {line} is read as entries, though it looks like the labels of {axis.domain}"
            yield cells[0].place.mistake(message, f"If it is labels, then a {line} of entries is missing.")


def _check_lengths(sheet: Sheet, placed: Placement, above: int | None) -> None:
    """A spreadsheet saves whole rows, so one of another length may have lost or gained a cell anywhere."""
    header, rows = placed.header, [sheet.written[at] for at in placed.rows.values()]
    if header is None and above is not None and all(cell.text for cell in sheet.row(above, placed.columns.values())):
        header = above
    if header is not None:
        refuse_past_the_header(rows, sheet.written[header])
        rows.insert(0, sheet.written[header])
    needed = max(median_high(map(len, rows)), max(placed.columns.values()) + 1)
    for row in rows:
        if len(row) < needed:
            message = f"this row ends after {plural(len(row), 'cell')}, where {needed:,} are needed"
            hint = "Where there is no entry, leave the cell empty and keep its separator."
            raise (row[-1].place if row else sheet.place).mistake(message, hint)


def _blank_ends(sheet: Sheet, placed: Placement) -> Iterator[Mistake]:
    """A blank last line has no label, so it may be a stray one that hides the loss of another."""
    row, column = max(placed.rows.values()), max(placed.columns.values())
    message = f"is blank, and is read as the last of {sheet.shape.name}"
    if sheet.filled and row not in sheet.filled:
        yield sheet.rows[row][0].place.mistake(f"this row {message}")
    if sheet.filled and column not in sheet.used:
        yield sheet.rows[sheet.filled[0]][column].place.mistake(f"this column {message}")
