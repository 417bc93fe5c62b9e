"""A board in box-drawing characters.

Places are doubled, so that a cell stands at even coordinates and the borders between cells at odd ones.
"""

import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache

from cluework.base.text import width
from cluework.reports.boards.outlines import Side, outline, side_between
from cluework.reports.document import Board, Mark, Place, Style, Text

Spot = tuple[int, int]

_LIGHT, _HEAVY, _DOUBLE = 1, 2, 3
_WAYS = {"UP": (-1, 0), "RIGHT": (0, 1), "DOWN": (1, 0), "LEFT": (0, -1)}
_AXES = {"VERTICAL": ["UP", "DOWN"], "HORIZONTAL": ["LEFT", "RIGHT"]}
_SYMBOLS = dict(
    zip(["circle", "disc", "dot", "cross", "star", "queen", "bulb", "tree", "tent", "mine"], "○●•✗★♛☼♣▲✱", strict=True)
)
_ARROWS = {(-1, 0): "↑", (0, 1): "→", (1, 0): "↓", (0, -1): "←"}
_IN_ASCII = str.maketrans("○●•✗★♛☼♣▲✱↑→↓←█░·─━═│┃║×÷−", "o@.x*QOTA*^>v<#:.--=||Hx/-")


@cache
def _junctions() -> dict[tuple[int, ...], str]:
    """The box-drawing characters by the weights of their four arms, which Unicode's names spell out."""
    found: dict[tuple[int, ...], str] = {
        (0, 0, 0, 0): " ",
        (_DOUBLE, 0, _DOUBLE, 0): "║",
        (0, _DOUBLE, 0, _DOUBLE): "═",
    }
    for character in map(chr, [*range(0x2500, 0x2504), *range(0x250C, 0x254C), *range(0x2574, 0x2580)]):
        arms, weight = dict.fromkeys(_WAYS, 0), _LIGHT
        for part in unicodedata.name(character).removeprefix("BOX DRAWINGS ").split(" AND "):
            words = part.split()
            weight = _HEAVY if "HEAVY" in words or (weight == _HEAVY and "LIGHT" not in words) else _LIGHT
            arms |= {way: weight for word in words for way in _AXES.get(word, [word]) if way in arms}
        found[tuple(arms.values())] = character
    return found


def _doubled(place: Place) -> Spot:
    return round(2 * place[0]), round(2 * place[1])


def drawn_alike(boards: Sequence[Board], ascii: bool) -> list[list[list[Text]]]:
    """The lines of each board, in pieces. A puzzle and its solution get cells of one size."""
    canvases = [_Canvas(board, ascii) for board in boards]
    is_spacious = any(canvas.needs_every_border() for canvas in canvases)
    room = max(canvas.widest() for canvas in canvases)
    has_fills = any(canvas.fills for canvas in canvases)
    is_wide = is_spacious or any(canvas.spots or (has_fills and canvas.is_written_in()) for canvas in canvases)
    for canvas in canvases:
        canvas.is_spacious, canvas.is_wide, canvas.room = is_spacious, is_wide, room
        # Without it a number touches the border. With it a shaded cell there would be wider than the rest.
        canvas.has_padding = not has_fills
    return [canvas.lines() for canvas in canvases]


class _Canvas:
    def __init__(self, board: Board, ascii: bool) -> None:
        self.board, self.ascii = board, ascii
        self.arms: dict[Spot, dict[Spot, int]] = {}
        self.written: dict[Spot, Text] = {}
        self.answers: set[Spot] = set()
        self.fills = {_doubled(mark.places[0]): mark for mark in board.of_kind("shade", "fill")}
        self.spots = {_doubled(mark.places[0]) for mark in board.of_kind("spot")}
        self.notes = {_doubled(mark.places[0]): mark.text for mark in board.of_kind("note")}
        self.has_dots = bool(board.of_kind("dots"))
        self._draw_lines()
        for mark in sorted(board.marks, key=lambda mark: mark.kind != "text"):
            self._write(mark)
        self.rows, self.columns = (range(2 * each.start - 1, 2 * each.stop) for each in board.extent)
        self.is_spacious, self.is_wide, self.room, self.has_padding = False, False, 1, True
        self.border_room = max([1, *(width(text.text) for (_, c), text in self.written.items() if c % 2)])

    def is_written_in(self) -> bool:
        return any(0 < r <= 2 * self.board.height and 0 < c <= 2 * self.board.width for r, c in self.written)

    def widest(self) -> int:
        notes = [width(note) - 2 for note in self.notes.values()]
        return max([1, *notes, *(width(text.text) for text in self.written.values())])

    def _draw_lines(self) -> None:
        board = self.board
        has_cages = bool(board.of_kind("cage"))
        cells = [(r, c) for r in range(1, board.height + 1) for c in range(1, board.width + 1)]
        for mark in board.of_kind("cage"):
            self._join(outline(mark.places), _LIGHT)
        for mark in board.of_kind("border"):
            self._join(outline(mark.places), _HEAVY if has_cages else _LIGHT)
        if not board.of_kind("dots", "plain"):
            self._join(outline(cells), _HEAVY if has_cages else _LIGHT)
        if board.of_kind("total"):
            self._join([side for cell in cells for side in outline([cell])], _LIGHT)
        for mark in board.of_kind("wall"):
            self._join([side_between(*mark.places)], _LIGHT, mark.is_given)
        for mark in board.of_kind("line", "fence"):
            weight = {"": _HEAVY, "0": 0, "1": _LIGHT}.get(mark.text, _DOUBLE)
            self._join([(mark.places[0], mark.places[1])], weight, mark.is_given)

    def _join(self, sides: Iterable[Side], weight: int, is_given: bool = True) -> None:
        for side in sides:
            (top, left), (bottom, right) = sorted(map(_doubled, side))
            way = (0, 1) if top == bottom else (1, 0)
            length = bottom - top + right - left if top == bottom or left == right else 0
            for step in range(length):
                here = top + step * way[0], left + step * way[1]
                there = here[0] + way[0], here[1] + way[1]
                for spot, arm in ((here, way), (there, (-way[0], -way[1]))):
                    arms = self.arms.setdefault(spot, {})
                    arms[arm] = max(weight, arms.get(arm, 0))
                    if not is_given:
                        self.answers.add(spot)

    def _write(self, mark: Mark) -> None:
        style: Style = "strong" if mark.is_given else "reason"
        if not mark.places:
            return
        spot, way = _doubled(mark.places[0]), (round(mark.places[-1][0]), round(mark.places[-1][1]))
        before = self.written.get(spot, Text("")).text
        if mark.kind == "text":
            self.written[spot] = Text(mark.text, style)
        elif mark.kind in _SYMBOLS and not before:
            self.written[spot] = Text(self._sign(_SYMBOLS[mark.kind]), style)
        elif mark.kind == "arrow":
            self.written[spot] = Text(before + self._sign(_ARROWS.get(way, "?")), style)
        elif mark.kind == "total":
            below, _, beside = before.partition("\\")
            below, beside = (below, mark.text) if way[0] == 0 else (mark.text, beside)
            self.written[spot] = Text(f"{below:>2}\\{beside:<2}", style)
        elif mark.kind == "less":
            (r, c), (down, right) = spot, _doubled(mark.places[1])
            signs = {(0, 2): "<", (0, -2): ">", (2, 0): "^", (-2, 0): "v"}
            self.written[(r + down) // 2, (c + right) // 2] = Text(signs.get((down - r, right - c), "?"), style)

    def _sign(self, text: str) -> str:
        if not self.ascii:
            return text
        return "".join("+" if "\u2500" <= c <= "\u257f" else c for c in text.translate(_IN_ASCII))

    def needs_every_border(self) -> bool:
        """Whether all cells need room between them. The boxes of a Sudoku, which run right across, do not."""
        board = self.board
        if board.of_kind("line", "fence", "wall", "cage", "note", "less", "dots", "total"):
            return True
        if any(r % 2 or c % 2 for r, c in self.written):
            return True
        across = [sum((r, 2 * c) in self.arms for c in range(1, board.width + 1)) for r in self.rows[::2]]
        down = [sum((2 * r, c) in self.arms for r in range(1, board.height + 1)) for c in self.columns[::2]]
        return not (set(across) <= {0, board.width} and set(down) <= {0, board.height})

    def lines(self) -> list[list[Text]]:
        ruled_rows, ruled_columns = ({spot[axis] for spot in self.arms if spot[1 - axis] % 2 == 0} for axis in (0, 1))

        def kept(places: range, size: int, ruled: set[int]) -> list[int]:
            inner = range(1, 2 * size + 2) if self.has_dots else range(3, 2 * size)
            return [at for at in places if at % 2 == 0 or at in ruled or (self.is_spacious and at in inner)]

        columns = kept(self.columns, self.board.width, ruled_columns)
        rows = kept(self.rows, self.board.height, ruled_rows)
        return [[self._piece((r, c), c + 1 in columns) for c in columns] for r in rows]

    def _filled(self, spot: Spot, left: str, middle: str, right: str) -> tuple[str, str, str]:
        """The characters of a shaded cell. The shade takes what a line leaves, or else part of the line."""
        shade = "█" if self.fills[spot].kind == "fill" else "░"
        if spot not in self.arms:
            return shade, shade, shade
        if " " in (left, right):
            return left.replace(" ", shade), middle, right.replace(" ", shade)
        is_straight = len(self.arms[spot]) == 2 and spot not in self.written
        return (left, shade, right) if is_straight else (shade, middle, shade)

    def _background(self, spot: Spot) -> tuple[str, str, str, Style]:
        """The characters for the left, the middle and the right of a spot, before anything is written there."""
        (r, c), arms, board = spot, self.arms.get(spot, {}), self.board
        weights = tuple([arms.get(way, 0) for way in _WAYS.values()])
        middle = _junctions().get(weights, "┼")
        style: Style = "reason" if spot in self.answers else "plain"
        is_inside = 0 < r <= 2 * board.height + 1 and 0 < c <= 2 * board.width + 1
        dotted = 1 if self.has_dots else 0
        if middle == " " and is_inside and r % 2 == c % 2 == dotted:
            middle, style = "·", "muted"
        left, right = (_junctions()[0, weight, 0, weight] for weight in (weights[3], weights[1]))
        if spot in self.fills:
            left, middle, right = self._filled(spot, left, middle, right)
            if not arms and not self.fills[spot].is_given:
                style = "reason"
            elif style == "muted":
                style = "plain"
        return self._sign(left), self._sign(middle), self._sign(right), style

    def _piece(self, spot: Spot, is_before_a_border: bool) -> Text:
        """The text for one spot, as wide as its column."""
        (r, c), (left, middle, right, style) = spot, self._background(spot)
        if spot in self.written:
            middle, style, *_ = self.written[spot]
        if spot in self.spots:
            middle, style = "*" if r % 2 or c % 2 else middle, "bad"
        if c % 2:
            return Text(middle + right * (self.border_room - width(middle)), style)
        spare = self.room - width(middle)
        if not self.is_wide:
            text = left * (1 + spare) + middle + (right if is_before_a_border and self.has_padding else "")
        elif "\\" in middle:  # The totals of a Kakuro need no fill around them.
            text = f" {middle:^{self.room}} "
        else:
            text = left * (1 + spare - spare // 2) + middle + right * (1 + spare // 2)
        if note := self._sign(self.notes.get((r + 1, c), "")):
            text = note + text[width(note) :]
        return Text(f"[{text[1:-1]}]" if spot in self.spots and r % 2 == 0 else text, style)
