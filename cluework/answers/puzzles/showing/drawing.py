"""Carries out a puzzle's `draw` statements, for its givens alone or for a solution."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from cluework.base.budget import Budget
from cluework.base.limits import deep_stack
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Group, Value, show_key, show_value
from cluework.dsl.puzzle.marks import SYMBOLS
from cluework.dsl.puzzle.meaning.evaluate import Evaluator, Referee
from cluework.dsl.puzzle.meaning.numbers import NoValue
from cluework.dsl.puzzle.tree import Arguments, Family, Puzzle
from cluework.reports.document import Board, Mark, Place

PartialValuation = Mapping[Family, Mapping[Arguments, Value]]

# What is further from the frame than this is left out, so that a slip cannot make a picture without end.
_MOST_OUTSIDE, _MOST_LINES = 60, 4


class _Open(Exception):
    """A mark depends on an unknown that has no value yet."""


class _SoFar(dict[Arguments, Value]):
    """The values of one unknown, where asking for one that it lacks is not the same as asking outside it."""

    def __init__(self, family: Family, values: Mapping[Arguments, Value]) -> None:
        super().__init__(values)
        self.open = set(family.arguments()).difference(values)

    def __contains__(self, key: object) -> bool:
        if key in self.open:
            raise _Open
        return super().__contains__(key)

    def __missing__(self, key: Arguments) -> Value:
        raise _Open

    def items(self) -> Any:
        if self.open:
            raise _Open
        return super().items()


def drawn_families(puzzle: Puzzle) -> set[Family]:
    """The unknowns that the board speaks for. A `draw` that needs a hidden one is left out."""
    draws = puzzle.drawing.marks if puzzle.drawing else ()
    needed = [{part for part in tree.parts_of(draw) if isinstance(part, Family)} for draw in draws]
    return {family for families in needed if families.issubset(puzzle.shown) for family in families}


def given_values(puzzle: Puzzle) -> dict[Family, dict[Arguments, Value]]:
    """The values that the puzzle's `given` statements give its unknowns."""
    values: dict[Family, dict[Arguments, Value]] = {}
    for clue in (clue for clue in puzzle.clues if clue.kind == "given"):
        match clue.body:
            case tree.Compare("=", tree.Apply() as entry, tree.Constant(value)):
                pass
            case tree.Not(tree.Apply() as entry):
                value = False
            case tree.Apply() as entry:
                value = True
            case _:
                raise AssertionError(f"{clue.text} is not a given")
        assert isinstance(entry.target, Family)
        key = tuple([argument.value for argument in entry.arguments if isinstance(argument, tree.Constant)])
        values.setdefault(entry.target, {})[key] = value
    return values


class Artist:
    """Draws the boards of a puzzle with a drawing. A mark is given if it needs no unknown but those of `given`."""

    def __init__(self, puzzle: Puzzle) -> None:
        assert puzzle.drawing is not None
        self.puzzle, self.drawing = puzzle, puzzle.drawing
        self.referee = Referee(Budget())
        # A wall that only follows from the givens, as in a Fillomino, is left for the solver to draw.
        printed = set(self._marks({}))
        marks = self._marks(given_values(puzzle))
        self.givens = dict.fromkeys(mark for mark in marks if mark.kind != "wall" or mark in printed)
        self.occupied = {mark.places[0] for mark in self.givens if mark.places and mark.kind not in ("border", "cage")}

    def bare(self, title: str = "") -> Board:
        """The board as the puzzle is set, with only the given marks."""
        return Board(title, self.drawing.height, self.drawing.width, list(self.givens))

    def board(self, values: PartialValuation, title: str = "") -> Board:
        """The board with every mark that these values settle, as an answer where it is not given."""
        marks = dict.fromkeys(self._marks(values))
        answers = [mark._replace(is_given=False) for mark in marks if mark not in self.givens]
        return self.bare(title)._replace(marks=[*self.givens, *answers])

    def solved(self, solution: Mapping[str, Value], title: str = "") -> Board:
        """The board for a solution, which has its values by the keys of a result."""
        shown = self.puzzle.shown
        return self.board({f: {key: solution[show_key(f.name, key)] for key in f.arguments()} for f in shown}, title)

    def _marks(self, values: PartialValuation) -> list[Mark]:
        valuation = {family: _SoFar(family, values.get(family, {})) for family in self.puzzle.families}
        with deep_stack():
            found = [mark for draw in self.drawing.marks for mark in self._of(draw, Evaluator(valuation, self.referee))]
        rows = range(-_MOST_OUTSIDE, self.drawing.height + _MOST_OUTSIDE)
        columns = range(-_MOST_OUTSIDE, self.drawing.width + _MOST_OUTSIDE)
        return [mark for mark in found if all(int(r) in rows and int(c) in columns for r, c in mark.places)]

    def _of(self, draw: tree.Draw, evaluator: Evaluator) -> Iterator[Mark]:
        """The marks of one `draw`. Its guard is tried here, so that one open binding does not end the loop."""
        guard = draw.loop.guard if draw.loop else None
        bindings = evaluator.bindings(draw, replace(draw.loop, guard=None)) if draw.loop else iter([None])
        try:
            for _ in bindings:
                try:
                    if guard is None or evaluator.value(guard):
                        places = [evaluator.value(place) for place in draw.places]
                        yield from self._made(draw.mark, places, [evaluator.value(value) for value in draw.values])
                except (_Open, NoValue):
                    continue
        except (_Open, NoValue):
            return

    def _made(self, kind: str, places: list[Any], values: list[Any]) -> Iterator[Mark]:
        if kind in ("border", "cage"):
            yield Mark(kind, tuple(places[0]))
        elif kind == "fence":
            yield Mark(kind, tuple([(r + 0.5, c + 0.5) for r, c in places]))
        elif kind == "line" and values:
            if values[0] > 0:
                yield Mark(kind, tuple(places), str(min(values[0], _MOST_LINES)))
        elif kind in ("text", "note") and len(places) == 2:
            yield from self._made("text", [_halfway(*places)], values)
        elif kind == "text" and len(values) == 1 and isinstance(values[0], Group):
            yield from self._outwards(places[0], values[0])
        elif kind in SYMBOLS and len(places) == 2:
            yield Mark(kind, (_halfway(*places),))
        else:
            gap = " " if all(type(value) is int for value in values) else ""
            yield Mark(kind, tuple(places), gap.join(map(show_value, values)))

    def _outwards(self, place: tuple[int, int], values: Sequence[Value]) -> Iterator[Mark]:
        """The marks for a list. Outside the frame it takes a cell for each number, from the left or the top."""
        (r, c), values = place, values or [0]
        if 1 <= r <= self.drawing.height and 1 <= c <= self.drawing.width:
            yield Mark("text", (place,), " ".join(map(show_value, values)))
            return
        for at, value in enumerate(values, 1 - len(values) if min(r, c) < 1 else 0):
            yield Mark("text", ((r, c + at) if 1 <= r <= self.drawing.height else (r + at, c),), show_value(value))


def _halfway(a: Place, b: Place) -> Place:
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2


def middle_of(mark: Mark) -> Place:
    """Where a mark stands: halfway along one that has two ends, and else at its first place."""
    return _halfway(*mark.places) if mark.kind in ("line", "fence", "wall", "less") else mark.places[0]


def with_differences(board: Board, other: Board) -> Board:
    """The board, with a spot on each place where its marks differ from the other's."""
    differing = [mark for mark in set(board.marks) ^ set(other.marks) if mark.places]
    spots = [Mark("spot", (place,), "bad") for place in sorted(set(map(middle_of, differing)))]
    return board._replace(marks=[*board.marks, *spots])
