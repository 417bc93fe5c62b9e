"""A sheet that is being read as a matrix, and where that reading has put each member."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.outside.axis import Axis, Shape, empty_cell
from cluework.dsl.puzzle.outside.datum import Cell, Place, Row

Places = dict[Value, int]
"""The number of the row, or of the column, for each member."""


class Sheet:
    """The rows as `written`, and filled up to one length. The members of `down` are to have a row each."""

    def __init__(self, written: Sequence[Row], place: Place, shape: Shape, down: Axis, across: Axis) -> None:
        self.written, self.place, self.shape, self.down, self.across = written, place, shape, down, across
        self.width = max(map(len, written), default=0)
        self.rows = [
            [*row, *[empty_cell(row[-1].place if row else place)] * (self.width - len(row))] for row in written
        ]
        self.filled = [at for at, row in enumerate(self.rows) if any(cell.text for cell in row)]
        """The rows that are not blank."""
        self.used = [at for at in range(self.width) if any(row[at].text for row in self.rows)]
        """The columns that are not blank."""

    def row(self, at: int, columns: Iterable[int]) -> list[Cell]:
        """Some cells of a row."""
        return [self.rows[at][column] for column in columns]

    def column(self, at: int, rows: Iterable[int]) -> list[Cell]:
        """Some cells of a column."""
        return [self.rows[row][at] for row in rows]

    def has_an_entry(self, cells: Iterable[Cell]) -> bool:
        """Whether any of the cells is plainly an entry."""
        return any(map(self.shape.is_entry, cells))


class Placement(NamedTuple):
    """Where the members are. `header` is the row that names the columns, and `side` the column that names the rows."""

    rows: Places
    columns: Places
    header: int | None = None
    side: int | None = None
