"""Names for the places of a board: cells, edges, rows and boxes."""

from collections.abc import Collection, Sequence
from typing import Any

from cluework.answers.puzzles.showing.drawing import Artist
from cluework.base.text import listing
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Group, Kind, show_value
from cluework.dsl.puzzle.marks import SYMBOLS
from cluework.dsl.puzzle.tree import Family, Puzzle
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.grounding.nodes import Unknown
from cluework.reports.document import Place


def is_at_a_vertex(instance: Instance) -> bool:
    """Whether it is the rule that a loop or a path neither ends nor branches at one vertex, which is its value."""
    clue = instance.origin
    return isinstance(clue, tree.Claim) and isinstance(clue.body, tree.Connected) and bool(instance.names)


def _cell_name(cell: Sequence[Any]) -> str:
    return f"R{cell[0]}C{cell[1]}"


def _is_a_cell(value: object) -> bool:
    return type(value) is tuple and len(value) == 2 and all(type(part) is int for part in value)


class Places:
    """Knows which families lie on the cells or the edges of a board, if any do, and what is written there."""

    def __init__(self, puzzle: Puzzle) -> None:
        self.puzzle = puzzle
        unworded = [family for family in puzzle.families if family not in puzzle.wordings and family.size]
        self.on_cells = [family for family in unworded if self._has_cells(family)]
        self.on_edges = [family for family in unworded if family.is_on_edges]
        self.is_on_a_board = bool(self.on_cells or self.on_edges)
        self.has_corners = any(0 in next(family.arguments()) for family in self.on_edges)
        self.focus: Any = None
        """The cell that a sentence is about, after which its sides are named."""
        self.artist = Artist(puzzle) if puzzle.drawing else None
        self._draws = puzzle.drawing.marks if puzzle.drawing else ()
        marks = self.artist.givens if self.artist else ()
        self.written = {mark.places[0]: mark.text for mark in marks if mark.kind in ("text", "note")}
        sizes = [[domain.size for domain in family.parameters] for family in self.on_cells]
        self.height, self.width = (
            (puzzle.drawing.height, puzzle.drawing.width) if puzzle.drawing else max(sizes or [[0, 0]])
        )

    def _has_cells(self, family: Family) -> bool:
        if family.keys or [domain.kind for domain in family.parameters] != [Kind.NUMBER] * 2:
            return False
        if drawing := self.puzzle.drawing:
            return [domain.size for domain in family.parameters] == [drawing.height, drawing.width]
        return all(domain.size > 2 and list(domain.values[:2]) == [1, 2] for domain in family.parameters)

    def place_of(self, unknown: Unknown) -> Place | None:
        """Where on the board an unknown is, or None if it is not on it."""
        numbers: Any = unknown.arguments
        if unknown.family in self.on_edges:
            shift = 0.5 if self.has_corners else 0
            return (numbers[0] + numbers[2]) / 2 + shift, (numbers[1] + numbers[3]) / 2 + shift
        return numbers if unknown.family in self.on_cells else None

    def name_of(self, unknown: Unknown) -> str:
        """`R2C3`, `the top of R2C3` or `the height at R2C3`. Off the board, it is the unknown's key."""
        family, numbers = unknown.family, unknown.arguments
        if family in self.on_edges:
            name = self._side(*numbers) if self.has_corners else f"{_cell_name(numbers[:2])}–{_cell_name(numbers[2:])}"
        elif family in self.on_cells:
            name = _cell_name(numbers)
        elif self.is_on_a_board and len(numbers) == 1 and isinstance(numbers[0], Group):
            return f"{family.name}({_cell_name(numbers[0][0])} to {_cell_name(numbers[0][-1])})"  # type: ignore[arg-type]
        else:
            return unknown.key
        valued = [each for each in (*self.on_cells, *self.on_edges) if each.domain.kind is not Kind.TRUTH]
        is_clear = family not in valued or (
            valued == [family] and family in self.on_cells and family in self.puzzle.shown
        )
        return name if is_clear else f"the {family.name} at {name}"

    def _side(self, r: Any, c: Any, r2: Any, _c2: Any) -> str:
        if r == r2:
            is_below = r == self.height or self.focus == (r, c + 1)
            return f"the bottom of {_cell_name((r, c + 1))}" if is_below else f"the top of {_cell_name((r + 1, c + 1))}"
        is_after = c == self.width or self.focus == (r + 1, c)
        return f"the right of {_cell_name((r + 1, c))}" if is_after else f"the left of {_cell_name((r + 1, c + 1))}"

    def listed(self, unknowns: Sequence[Unknown]) -> str:
        """`the top and left of R2C3`"""
        names = [*map(self.name_of, unknowns)]
        sides = [name.removeprefix("the ").partition(" of ") for name in names]
        if self.has_corners and len(names) > 1 and len({cell for _, _, cell in sides}) == 1 and sides[0][2]:
            return f"the {listing([side for side, _, _ in sides])} of {sides[0][2]}"
        return listing(names)

    def predicate(self, family: Family, holds: bool, is_plural: bool) -> str:
        """`is shaded`, or `has a star` if that is how it is drawn."""
        symbols = [draw.mark for draw in self._draws if draw.mark in SYMBOLS and family in tree.parts_of(draw)]
        if family in self.on_edges or symbols:
            noun = family.name if family in self.on_edges else symbols[0]
            return f"{'have' if is_plural else 'has'} {'a' if holds else 'no'} {noun}"
        return f"{'are' if is_plural else 'is'} {'' if holds else 'not '}{family.name}"

    def clue_at(self, cell: Any) -> str:
        """`the 3 at R2C4`"""
        if not _is_a_cell(cell):
            return show_value(cell[0] if len(cell) == 1 else cell)
        return f"the {self.written[cell]} at {_cell_name(cell)}" if cell in self.written else _cell_name(cell)

    def vertex(self, at: Any) -> str:
        """The name of a vertex of a graph: a cell, or a corner such as `the top left of R2C3`."""
        if not _is_a_cell(at):
            return self.clue_at(at)
        if not self.has_corners:
            return _cell_name(at)
        row, column = at
        corner = f"{'top' if row < self.height else 'bottom'} {'left' if column < self.width else 'right'}"
        cell = row + 1 if row < self.height else row, column + 1 if column < self.width else column
        return f"the {corner} of {_cell_name(cell)}"

    def part(self, instance: Instance, scope: Collection[Unknown]) -> str:
        """The part of the board that an instance is about. It is empty if there is no better name than its binding."""
        if not self.is_on_a_board or not instance.values or is_at_a_vertex(instance):
            return ""
        first = instance.values[0]
        if _is_a_cell(first):
            return self.clue_at(first)
        cells: list[Any] = sorted({unknown.arguments for unknown in scope if unknown.family in self.on_cells})
        if isinstance(first, Group) and all(map(_is_a_cell, first)):
            cells = sorted(first)
        if line := self._line(cells):
            return line
        if instance.names == ("r", "c"):
            return self.clue_at(tuple(instance.values))
        if type(first) is tuple and len(first) == 4:
            return _cell_name(first)
        return self._area(cells) if len(cells) > 1 else ""

    def _line(self, cells: Sequence[Any]) -> str:
        """`row 3` or `column 3`, if the cells are the whole of one."""
        if len(cells) == self.width and len({row for row, _ in cells}) == 1:
            return f"row {cells[0][0]}"
        if len(cells) == self.height and len({column for _, column in cells}) == 1:
            return f"column {cells[0][1]}"
        return ""

    def _area(self, cells: Sequence[Any]) -> str:
        """A cage, a box or any other area, named after its first cell."""
        if cells[0] in self.written and len(cells) != self.width and any(draw.mark == "note" for draw in self._draws):
            return f"the {self.written[cells[0]]} cage at {_cell_name(cells[0])}"
        rows, columns = ({cell[axis] for cell in cells} for axis in (0, 1))
        is_a_box = len(rows) * len(columns) == len(cells) == self.width
        return f"the {'box' if is_a_box else 'area'} at {_cell_name(cells[0])}"
