"""A board as lines, circles and labels, in the manner of a puzzle magazine. A cell is one unit wide."""

import typing
from collections.abc import Iterator, Sequence
from math import cos, pi, sin
from typing import NamedTuple, assert_never

from cluework.base.text import width
from cluework.reports.boards.outlines import outline, side_between
from cluework.reports.document import Board, Mark, Place

INK, ANSWER, PAPER, RULE, PENCIL = "#111111", "#1d47a8", "#ffffff", "#9aa0a8", "#4a505a"
_FILLS = {
    ("fill", True): "#1c1c1c",
    ("fill", False): "#34507f",
    ("shade", True): "#d9d9d9",
    ("shade", False): "#a9bddf",
}
_SPOTS = {"new": ("#c9f0d1", "#11772d"), "reason": ("#fff1b8", "#b08a00"), "bad": ("#ffdcd6", "#c22020")}
_THIN, _THICK, _LINE = 0.025, 0.08, 0.13
MARGIN = 0.2


class Stroke(NamedTuple):
    """A line through the points, or a polygon if it has a `fill`."""

    points: Sequence[Place]
    colour: str | None
    width: float = _THIN
    fill: str | None = None
    style: typing.Literal["square", "round", "dashed"] = "square"


class Circle(NamedTuple):
    """A circle, with its inside in `fill` and its rim in `colour`. Either may be None."""

    centre: Place
    radius: float
    fill: str | None
    colour: str | None = None
    width: float = 0.045


class Lettering(NamedTuple):
    """Text that is centred on its place."""

    place: Place
    text: str
    size: float
    colour: str
    is_bold: bool = False


Shape = Stroke | Circle | Lettering


def shapes_of(board: Board) -> list[Shape]:
    """All the shapes of a board, from the back to the front."""
    return list(_Painter(board).shapes())


def _around(centre: Place, offsets: Sequence[Place]) -> list[Place]:
    return [(centre[0] + down, centre[1] + right) for down, right in offsets]


def _square(centre: Place, reach: float = 0.5, across: float | None = None) -> list[Place]:
    wide = reach if across is None else across
    return _around(centre, [(-reach, -wide), (-reach, wide), (reach, wide), (reach, -wide)])


def _towards(centre: Place, turn: float, distance: float) -> Place:
    """The place at a distance from the centre. A turn of 1 is a full circle, clockwise from straight up."""
    return centre[0] - distance * cos(2 * pi * turn), centre[1] + distance * sin(2 * pi * turn)


def _colour(mark: Mark) -> str:
    return INK if mark.is_given else ANSWER


class _Painter:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.dark = {mark.places[0] for mark in board.of_kind("fill")}
        self.arrows = {mark.places[0]: mark.places[1] for mark in board.of_kind("arrow")}
        self.circled = {mark.places[0] for mark in board.of_kind("circle")}
        self.written = {mark.places[0] for mark in board.of_kind("text")}
        self.discs = {mark.places[0] for mark in board.of_kind("disc")}
        self.has_boxes = bool(board.of_kind("box"))
        self.noted = {mark.places[0] for mark in board.of_kind("note")}

    def shapes(self) -> Iterator[Shape]:
        board = self.board
        spots = board.of_kind("spot")
        yield from (self._glow(spot) for spot in spots)
        for mark in board.of_kind("shade", "fill"):
            yield Stroke(_square(mark.places[0]), None, fill=_FILLS[mark.kind, mark.is_given])
        yield from self._rules()
        yield from self._borders()
        yield from self._frame()
        pearls = self._pearls()
        yield from (shape for mark in pearls for shape in self._symbol(mark))
        for mark in board.of_kind("line", "fence"):
            yield from self._line(mark)
        yield from self._dots()
        for mark in board.marks:
            if mark not in pearls:
                yield from self._symbol(mark)
        for mark in board.of_kind("text", "note", "total", "pencil"):
            yield from self._writing(mark)
        yield from (self._ring(spot) for spot in spots if spot.text != "reason" and _is_a_cell(spot.places[0]))

    def _borders(self) -> Iterator[Shape]:
        board = self.board
        for mark in board.of_kind("cage"):
            yield from (Stroke(side, INK, 0.022, style="dashed") for side in outline(mark.places, 0.1))
        walls = {side_between(*mark.places): _colour(mark) for mark in board.of_kind("wall")}
        borders = {side: _colour(mark) for mark in board.of_kind("border") for side in outline(mark.places)}
        yield from (Stroke(side, colour, _THICK) for side, colour in (walls | borders).items())

    def _pearls(self) -> dict[Mark, None]:
        """The circles that a line is seen to pass through. It ends behind one with a number, and so does a bridge."""
        if any(mark.text for mark in self.board.of_kind("line")):
            return {}
        return dict.fromkeys(mark for mark in self.board.of_kind("circle") if mark.places[0] not in self.written)

    def _glow(self, spot: Mark) -> Shape:
        (r, c), (fill, colour) = spot.places[0], _SPOTS[spot.text]
        if _is_a_cell((r, c)):
            return Stroke(_square((r, c)), None, fill=fill)
        return Circle((r, c), 0.18, fill, colour, 0.02 if spot.text == "reason" else 0.04)

    def _ring(self, spot: Mark) -> Shape:
        corners = _square(spot.places[0], 0.46)
        return Stroke([*corners, corners[0]], _SPOTS[spot.text][1], 0.07)

    def _rules(self) -> Iterator[Shape]:
        board = self.board
        if not board.of_kind("dots", "plain"):
            yield from (Stroke([(r + 0.5, 0.5), (r + 0.5, board.width + 0.5)], RULE) for r in range(1, board.height))
            yield from (Stroke([(0.5, c + 0.5), (board.height + 0.5, c + 0.5)], RULE) for c in range(1, board.width))

    def _frame(self) -> Iterator[Shape]:
        bottom, right = self.board.height + 0.5, self.board.width + 0.5
        if not self.board.of_kind("dots", "plain"):
            yield Stroke([(0.5, 0.5), (0.5, right), (bottom, right), (bottom, 0.5), (0.5, 0.5)], INK, _THICK)

    def _dots(self) -> Iterator[Shape]:
        rows, columns = (range(size + 1) for size in (self.board.height, self.board.width))
        if self.board.of_kind("dots"):
            yield from (Circle((r + 0.5, c + 0.5), 0.07, INK) for r in rows for c in columns)

    def _line(self, mark: Mark) -> Iterator[Shape]:
        a, b = mark.places
        if not mark.text and mark.is_given and mark.kind == "line":
            yield Stroke([a, b], _FILLS["shade", True], 0.3, style="round")  # As a thermometer, behind its digits.
            return
        if not mark.text:
            yield Stroke([a, b], _colour(mark), _LINE if mark.kind == "line" else 0.1, style="round")
            return
        count = int(mark.text)
        for at in range(count):
            shift = (at - (count - 1) / 2) * min(0.2, 0.6 / count)
            aside = (shift, 0.0) if a[0] == b[0] else (0.0, shift)
            yield Stroke(_around(aside, [a, b]), _colour(mark), 0.06, style="round")

    def _symbol(self, mark: Mark) -> Iterator[Shape]:
        """The shapes of a mark that is a symbol. Any other mark has none here."""
        if not mark.places:
            return
        at, colour = mark.places[0], PAPER if mark.places[0] in self.dark else _colour(mark)
        match mark.kind:
            case "circle" | "disc" if not _is_a_cell(at):
                yield Circle(at, 0.13, PAPER if mark.kind == "circle" else colour, colour, 0.035)
            case "circle":
                yield Circle(at, 0.4 if at in self.written else 0.33, PAPER, _colour(mark))
            case "disc":
                yield Circle(at, 0.35, colour)
            case "dot":
                yield Circle(at, 0.08, colour)
            case "box":
                yield Stroke(_square(at, 0.35), colour, 0.04, PAPER if not self._is_pointed_at(at) else None)
                yield Stroke(_square(at, 0.35)[::3], colour, 0.04)
            case "cross":
                reach = 0.17 if _is_a_cell(at) else 0.09
                corners = _square(at, reach)
                yield from (Stroke(corners[start::2], colour, 0.04, style="round") for start in (0, 1))
            case "star":
                middle = at[0] + 0.03, at[1]
                yield Stroke([_towards(middle, n / 10, 0.17 if n % 2 else 0.41) for n in range(10)], None, fill=colour)
            case "diagonal":
                yield Stroke(_square(at)[::2], colour, 0.03)
            case "arrow":
                yield from self._arrow(at, mark.places[1], colour)
            case "less":
                yield _less(at, mark.places[1], colour)
            case "queen" | "bulb" | "tree" | "tent" | "mine" as kind:
                yield from _picture(kind, at, colour)

    def _is_pointed_at(self, cell: Place) -> bool:
        return any(mark.places[0] == cell for mark in self.board.of_kind("spot"))

    def _arrow(self, at: Place, way: Place, colour: str) -> Iterator[Shape]:
        """An arrow in a cell. Beside a number, it keeps to the top or the right."""
        down, right = way
        if at in self.written:
            at = (at[0] - 0.27, at[1]) if down == 0 else (at[0], at[1] + 0.27)
        yield Stroke(_around(at, [(-0.3 * down, -0.3 * right), (0.15 * down, 0.15 * right)]), colour, 0.045)
        head = [(0.34 * down, 0.34 * right), *((0.1 * down + s * right, 0.1 * right - s * down) for s in (-0.11, 0.11))]
        yield Stroke(_around(at, head), None, fill=colour)

    def _writing(self, mark: Mark) -> Iterator[Shape]:
        (r, c), letters = mark.places[0], max(1, width(mark.text))
        colour = PAPER if (r, c) in self.dark or (r, c) in self.discs else _colour(mark)
        if mark.kind == "note":
            half = 0.075 * letters + 0.01
            middle = r - 0.31, c - 0.43 + half
            if self.board.of_kind("cage"):
                yield Stroke(_square(middle, 0.125, half), None, fill=PAPER)
            yield Lettering(middle, mark.text, 0.25, colour, is_bold=True)
        elif mark.kind == "total":
            aside = 0.2 if mark.places[1][1] > 0 or mark.places[1][0] < 0 else -0.2
            yield Lettering((r - aside * 1.1, c + aside), mark.text, min(0.36, 0.76 / letters), colour, is_bold=True)
        elif mark.kind == "text" and not _is_a_cell((r, c)):
            yield Stroke(_square((r, c), 0.17, 0.11 * letters + 0.03), None, fill=PAPER)
            yield Lettering((r, c), mark.text, 0.36, colour, is_bold=mark.is_given)
        elif mark.kind == "pencil":
            yield from self._pencil((r, c), mark.text.split(" "))
        else:
            assert mark.kind == "text", mark.kind
            size = min(0.62, 1.15 / letters)
            if (r, c) in self.circled or (r, c) in self.discs or (r, c) in self.arrows or self.has_boxes:
                size = min(0.5, 0.9 / letters)
            if (r, c) in self.arrows:
                r, c = (r + 0.13, c) if self.arrows[r, c][0] == 0 else (r, c - 0.11)
            yield Lettering((r + 0.06 if self.noted else r, c), mark.text, size, colour, is_bold=mark.is_given)

    def _pencil(self, cell: Place, values: Sequence[str]) -> Iterator[Shape]:
        """The pencil marks of a cell, on two lines if there are three or more."""
        lines = [values] if len(values) < 3 else [values[: (len(values) + 1) // 2], values[(len(values) + 1) // 2 :]]
        for at, line in enumerate(lines):
            text = " ".join(line)
            down = 0.42 * (at - (len(lines) - 1) / 2)
            yield Lettering((cell[0] + down, cell[1]), text, min(0.38, 1.8 / max(1, width(text))), PENCIL)


def _is_a_cell(place: Place) -> bool:
    return place[0] % 1 == 0 and place[1] % 1 == 0


def _less(small: Place, large: Place, colour: str) -> Shape:
    down, right = large[0] - small[0], large[1] - small[1]
    wings = [(0.07 * down + s * right, 0.07 * right - s * down) for s in (-0.12, 0.12)]
    middle = (small[0] + large[0]) / 2, (small[1] + large[1]) / 2
    return Stroke(_around(middle, [wings[0], (-0.07 * down, -0.07 * right), wings[1]]), colour, 0.05, style="round")


def _picture(kind: typing.Literal["queen", "bulb", "tree", "tent", "mine"], at: Place, colour: str) -> Iterator[Shape]:
    match kind:
        case "queen":
            tips = [(-0.19, -0.33), (-0.27, -0.17), (-0.31, 0.0), (-0.27, 0.17), (-0.19, 0.33)]
            dips = [(0.04, -0.17), (0.01, -0.06), (0.01, 0.06), (0.04, 0.17), (0.21, 0.22)]
            crown = [(0.21, -0.22), *(point for pair in zip(tips, dips, strict=True) for point in pair)]
            yield Stroke(_around(at, crown), None, fill=colour)
            yield from (Circle(tip, 0.05, colour) for tip in _around(at, tips))
            yield Stroke(_square((at[0] + 0.3, at[1]), 0.045, 0.25), None, fill=colour)
        case "bulb":
            yield Circle(at, 0.21, "#ffd84d", colour)
            for n in range(8):
                yield Stroke([_towards(at, n / 8, 0.3), _towards(at, n / 8, 0.39)], colour, 0.04, style="round")
        case "tree":
            yield Stroke(_square((at[0] + 0.24, at[1]), 0.15, 0.05), None, fill="#5b3a1a")
            yield from (Circle(leaf, 0.19, "#2e7d3a") for leaf in _around(at, [(-0.19, 0), (0.0, -0.15), (0.0, 0.15)]))
        case "tent":
            corners = [(-0.32, 0), (0.3, 0.38), (0.3, 0.12), (-0.02, 0), (0.3, -0.12), (0.3, -0.38)]
            yield Stroke(_around(at, corners), None, fill=colour)
        case "mine":
            yield Circle(at, 0.22, colour)
            for n in range(4):
                yield Stroke([_towards(at, n / 8, 0.32), _towards(at, n / 8, -0.32)], colour, 0.06, style="round")
        case _:
            assert_never(kind)
