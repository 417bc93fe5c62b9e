"""The board or the logic grid as it stands after each move, with what the move used and found marked."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference
from cluework.answers.explaining.finding.ledger import Ledger
from cluework.answers.explaining.finding.notes import Notes
from cluework.answers.explaining.telling.places import Places
from cluework.answers.puzzles.showing.axes import GridWords, Item, items_of, staircase
from cluework.answers.puzzles.showing.drawing import Artist, drawn_families
from cluework.answers.puzzles.showing.layout import boards, square
from cluework.dsl.puzzle.domains import Value, show_value
from cluework.dsl.puzzle.tree import Arguments, Family
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Literal
from cluework.reports.document import Block, Boards, Content, Grid, Mark, Style, Table, Text

_MAX_COLUMNS = 30
_MAX_PENCIL_MARKS = 6


class Scene(NamedTuple):
    """The facts that a move or a step uses, and those that it finds."""

    used: Iterable[Literal]
    found: Sequence[Literal]


class Pictures:
    def __init__(self, ledger: Ledger, places: Places, scenes: Sequence[Scene], known: Sequence[Literal]) -> None:
        """What is `known` is on the board before the first scene."""
        self.ledger, self.places, self.scenes = ledger, places, scenes
        # The moves are played again, so that each has the crossings that follow from it, and no others.
        self.notes, self.ends = Notes(ledger, {}), []
        if known:
            self.notes.take([Inference(How.OUTRIGHT, (), (), known)])
        for scene in scenes:
            self.notes.take([Inference(How.OUTRIGHT, (), (), [x for x in scene.found if x != CONTRADICTION])])
            self.ends.append(len(self.notes.trail))
        self.end = 0
        self.marks: dict[Literal | Unknown, Style] = {}
        self.pencilled: set[Unknown] = set()

    def after(self, at: int) -> Iterator[Block]:
        """The figures for the scene with this number. They must be asked for in order."""
        self.end, self.marks = self.ends[at], {}
        self._mark(self.scenes[at].used, "reason")
        self._mark(self.scenes[at].found, "new")
        puzzle, artist, grids = self.places.puzzle, self.places.artist, self.ledger.grids
        if artist and (drawn := drawn_families(puzzle)):
            yield self._board(artist, drawn)
            return
        for grid in grids:
            yield staircase(GridWords(puzzle), grid, self._square_of_items)
        yield from self._tables({family for grid in grids for category in grid for family in category.families})

    def _mark(self, literals: Iterable[Literal], style: Style) -> None:
        """Highlights the facts. An unknown with a cross among them shows its pencil marks from now on."""
        for literal in set(literals) - {CONTRADICTION}:
            unknown, _, holds = self.ledger.facts[literal]
            self.marks[abs(literal)] = self.marks[unknown] = style
            if not holds:
                self.pencilled.add(unknown)

    def _tables(self, drawn: set[Family]) -> Iterator[Block]:
        """Each family that is not yet drawn: as a board, as a grid of ticks, or as rows of one last table."""
        singles = []
        for family, unknowns in self.ledger.theory.grounded.unknowns.items():
            if family in drawn or not unknowns:
                continue
            if len(family.parameters) > 1 and not family.keys:
                yield from boards(family, lambda arguments, own=unknowns: self._square(own[arguments]))  # type: ignore[misc]
            elif len(family.parameters) == 1 and 2 < family.domain.size <= _MAX_COLUMNS:
                cells = [[*map(self._tick, self.ledger.values[unknown].values())] for unknown in unknowns.values()]
                rows = [show_value(arguments[0]) for arguments in unknowns]
                yield Grid(family.name, [*map(show_value, family.domain.values)], rows, cells)
            else:
                singles += [[unknown.key, self._in_words(unknown)] for unknown in unknowns.values()]
        if singles:
            yield Table(None, singles)

    def _knows(self, literal: Literal) -> bool:
        return literal in self.notes.why and self.notes.position[literal] < self.end

    def _value(self, unknown: Unknown) -> Value | None:
        return next((value for value, literal in self.ledger.values[unknown].items() if self._knows(literal)), None)

    def _left(self, unknown: Unknown) -> list[str]:
        return [show_value(value) for value, x in self.ledger.values[unknown].items() if not self._knows(-x)]

    def _board(self, artist: Artist, drawn: set[Family]) -> Boards:
        values: dict[Family, dict[Arguments, Value]] = {family: {} for family in drawn}
        extra = []
        for family, unknowns in self.ledger.theory.grounded.unknowns.items():
            for arguments, unknown in unknowns.items() if family in drawn else ():
                value, place = self._value(unknown), self.places.place_of(unknown)
                if value is not None:
                    values[family][arguments] = value
                if place is None:
                    continue
                if unknown in self.marks:
                    extra.append(Mark("spot", (place,), self.marks[unknown]))
                if value is False and place not in artist.occupied:
                    extra.append(Mark("dot" if family in self.places.on_cells else "cross", (place,), "", False))
                elif value is None and unknown in self.pencilled and len(self._left(unknown)) <= _MAX_PENCIL_MARKS:
                    extra.append(Mark("pencil", (place,), " ".join(self._left(unknown)), False))
        board = artist.board(values)
        return Boards([board._replace(marks=[*board.marks, *extra])])

    def _square_of_items(self, a: Item, b: Item) -> Content:
        if literal := self.ledger.cells.get((a, b)):
            return self._tick(literal)
        # Two categories of numbers only meet through a place.
        for place in items_of(a.axis.domain):  # type: ignore[union-attr]
            one, other = self.ledger.cells[a, place], self.ledger.cells[b, place]
            if self._knows(one) and self._knows(other):
                return Text("✓", "strong")
            if (self._knows(one) and self._knows(-other)) or (self._knows(-one) and self._knows(other)):
                return Text("✗", "muted")
        return ""

    def _tick(self, literal: Literal) -> Content:
        if self._knows(literal):
            return Text("✓", self.marks.get(abs(literal), "strong"))
        return Text("✗", self.marks.get(abs(literal), "muted")) if self._knows(-literal) else ""

    def _in_words(self, unknown: Unknown) -> Content:
        if (value := self._value(unknown)) is not None:
            return Text(show_value(value), self.marks.get(unknown, "strong"))
        left = self._left(unknown)
        listed = unknown not in self.ledger.theory.wide and len(left) <= _MAX_COLUMNS
        return Text(" / ".join(left) if listed else "?", self.marks.get(unknown, "muted"))

    def _square(self, unknown: Unknown) -> Content:
        if (value := self._value(unknown)) is not None:
            return Text(square(value), self.marks.get(unknown, "plain"))
        is_told = unknown in self.pencilled and not isinstance(unknown, Atom)
        left = self._left(unknown) if is_told and len(self._left(unknown)) <= _MAX_PENCIL_MARKS else []
        return Text(" ".join(left), self.marks.get(unknown, "muted"), small=True)
