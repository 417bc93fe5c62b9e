"""The sets of cells and edges on a grid. A cell is `(row, column)` from 1, and a corner is counted from 0."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from typing import Any

from cluework.dsl.puzzle.domains import CELL, Domain, Group, Kind, Type, Value, show_value
from cluework.dsl.puzzle.vocabulary.words import DIRECTIONS

Cell = tuple[int, int]

SET_OF_CELLS = Type.set_of(CELL)


def edges_among(cells: Iterable[Any]) -> Group:
    """The edges between the cells that are side by side, each with its upper or left end first."""
    among = dict.fromkeys(cells)
    return Group((r, c, *near) for r, c in among for near in ((r, c + 1), (r + 1, c)) if near in among)


def sides_of(r: int, c: int) -> Group:
    """The edges between the corners of a cell."""
    return edges_among(product((r - 1, r), (c - 1, c)))


def rooms_of(entries: Mapping[Any, Value]) -> Group:
    """A room for each different entry of a table, with the cells that have it."""
    rooms: dict[Value, list[Cell]] = {}
    for cell, label in sorted(entries.items(), key=lambda entry: entry[0]):
        rooms.setdefault(label, []).append(cell)
    return Group(Group.titled(f"the room at {show_value(cells[0])}", cells) for cells in rooms.values())


class Grid:
    """The domains and functions that `grid` brings. The checker finds each by its name."""

    def __init__(self, height: int, width: int) -> None:
        self.height, self.width = height, width
        self.down, self.across = range(1, height + 1), range(1, width + 1)

    @cached_property
    def cells(self) -> Domain:
        """Every cell, in reading order."""
        return Domain(tuple(product(self.down, self.across)), Kind.TUPLE, "cells", CELL)

    @cached_property
    def corners(self) -> Domain:
        """Every corner of a cell, from `(0, 0)` to `(height, width)`."""
        return Domain(tuple(product(range(self.height + 1), range(self.width + 1))), Kind.TUPLE, "corners", CELL)

    @cached_property
    def rows(self) -> Domain:
        """Each row as a set of cells, from the top."""
        rows = [Group.titled(f"row {r}", product([r], self.across)) for r in self.down]
        return Domain(tuple(rows), Kind.SET, "rows", SET_OF_CELLS)

    @cached_property
    def columns(self) -> Domain:
        """Each column as a set of cells, from the left."""
        columns = [Group.titled(f"column {c}", product(self.down, [c])) for c in self.across]
        return Domain(tuple(columns), Kind.SET, "columns", SET_OF_CELLS)

    @cached_property
    def directions(self) -> Domain:
        """North, east, south and west, each as a step `(down, right)`."""
        return Domain(tuple(DIRECTIONS.values()), Kind.TUPLE, "directions", CELL)

    def _inside(self, cells: Iterable[Cell]) -> Group:
        return Group([(r, c) for r, c in cells if r in self.down and c in self.across])

    def neighbours(self, r: int, c: int) -> Group:
        """The cells that share a side with this one, clockwise from the north."""
        return self._inside([(r - 1, c), (r, c + 1), (r + 1, c), (r, c - 1)])

    def around(self, r: int, c: int) -> Group:
        """The cells that share a side or a corner with this one, in reading order."""
        return self._inside([(r + down, c + right) for down, right in product((-1, 0, 1), repeat=2) if down or right])

    def ray(self, r: int, c: int, down: int, right: int) -> Group:
        """The cells from the one after this to the frame, in steps of `(down, right)`."""
        cells = []
        while (down or right) and r + down in self.down and c + right in self.across:
            r, c = r + down, c + right
            cells.append((r, c))
        return Group(cells)

    def blocks(self, tall: int, wide: int) -> Group:
        """The blocks that tile the grid from the top left. The last ones may be cut short."""
        if tall < 1 or wide < 1:
            return Group()
        starts = product(self.down[::tall], self.across[::wide])
        boxes = [product(self.down[r - 1 : r - 1 + tall], self.across[c - 1 : c - 1 + wide]) for r, c in starts]
        return Group(Group.titled(f"box {number}", cells) for number, cells in enumerate(boxes, 1))

    def rectangles(self, r: int, c: int, area: int) -> Iterator[Group]:
        """The rectangles of this area that hold the cell, one by one, since there may be too many to keep."""
        for tall in (tall for tall in self.down if area > 0 and area % tall == 0):
            wide = area // tall
            tops = range(max(1, r - tall + 1), min(r, self.height - tall + 1) + 1)
            for top, left in product(tops, range(max(1, c - wide + 1), min(c, self.width - wide + 1) + 1)):
                title = f"({top}, {left})..({top + tall - 1}, {left + wide - 1})"
                yield Group.titled(title, product(range(top, top + tall), range(left, left + wide)))
