"""Finds the row and the column of a sheet that name its members.

A name that could be no entry is plainly a label. Numbers could be either, so they only count as labels if the sheet has
a line to spare for them, or a corner that is no entry.
"""

from collections.abc import Sequence

from cluework.dsl.puzzle.outside.datum import Row
from cluework.dsl.puzzle.outside.layouts.sheet import Sheet

_MOST_TITLES = 12


def header_of(sheet: Sheet) -> int | None:
    """The row that names the columns, if any does. It may lack some, which is then an error."""
    tried = sheet.filled[:_MOST_TITLES]
    return _header_of_names(sheet, tried) if sheet.across.has_names else _header_of_numbers(sheet, tried)


def _has_a_corner(sheet: Sheet, row: int) -> bool:
    return not sheet.shape.is_entry(sheet.rows[row][sheet.used[0]])


def _header_of_names(sheet: Sheet, tried: Sequence[int]) -> int | None:
    axis = sheet.across

    def rank(row: int) -> tuple[int, int]:
        # A title may be the table's name too, but has fewer cells.
        return axis.named_in(sheet.rows[row]), sum(1 for cell in sheet.rows[row] if cell.text and axis.is_the_name)

    best = max(tried, key=rank, default=None)
    # One name alone may be the label of its row.
    if best is None or axis.named_in(sheet.rows[best]) < (2 if axis.size > 1 else 1):
        return None
    labels = [cell for cell in sheet.rows[best] if axis.member(cell) is not None]
    if not all(map(sheet.shape.is_entry, labels)) or len(sheet.filled) > sheet.down.size:
        return best
    return best if len(sheet.used) > axis.size and _has_a_corner(sheet, best) else None


def _header_of_numbers(sheet: Sheet, tried: Sequence[int]) -> int | None:
    axis, down = sheet.across, sheet.down
    first = next((at for at in tried if axis.named_in(sheet.rows[at])), None)
    if first is None or (down.has_names and down.named_in(sheet.rows[first])):
        return None
    below = [at for at in sheet.filled if at > first]
    named, corner = axis.named_in(sheet.rows[first]), sheet.rows[first][sheet.used[0]]
    has_a_corner = len(sheet.used) > 2 and axis.member(corner) is None and _has_a_corner(sheet, first)
    if named == axis.size:
        return first if has_a_corner or len(below) >= down.size else None
    # If the next row does not start with a member either, then this is a row of entries after a remark.
    is_above_a_member = not below or down.member(sheet.rows[below[0]][sheet.used[0]]) is not None
    return first if has_a_corner and 2 * named > axis.size and is_above_a_member else None


def side_of(sheet: Sheet, columns: Sequence[int], body: Sequence[int]) -> int | None:
    """Among the columns that the header does not name, the one that names the rows of the body, if any does."""
    axis = sheet.down
    named = {at: axis.named_in(sheet.column(at, body)) for at in columns}
    best = max(columns, key=named.__getitem__, default=None)
    if best is None or not named[best]:
        return None
    labels = [cell for cell in sheet.column(best, body) if axis.member(cell) is not None]
    if not all(map(sheet.shape.is_entry, labels)):
        return best
    is_spare = len(columns) < len(sheet.used) or len(columns) > sheet.across.size
    names_enough = named[best] == axis.size or (best == columns[0] and 2 * named[best] > axis.size)
    return best if is_spare and names_enough else None


def are_labels(sheet: Sheet, top: Row, side: Row) -> bool:
    """Whether the first row and column of a sheet of just the right size are labels, so that it lacks a member."""
    for cell in (*top, *side):
        is_a_name = any(axis.has_names and axis.member(cell) is not None for axis in (sheet.down, sheet.across))
        if is_a_name and not sheet.shape.is_entry(cell):
            return True
    are_members = sheet.across.named_in(top[1:]) == len(top) - 1 and sheet.down.named_in(side[1:]) == len(side) - 1
    return are_members and not sheet.shape.is_entry(top[0]) and min(len(top), len(side)) > 2
