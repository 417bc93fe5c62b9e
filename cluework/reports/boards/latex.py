"""A board in LaTeX's `picture` environment, with the polygons and thick lines of pict2e."""

from collections.abc import Iterator, Sequence
from math import dist
from typing import assert_never

from cluework.reports.boards.shapes import MARGIN, Circle, Lettering, Shape, Stroke, shapes_of
from cluework.reports.boards.svg import size_of
from cluework.reports.document import Board, Boards, Place
from cluework.reports.latex_text import inline

_DASH, _LARGEST_CELL, _SMALLEST_CELL, _GAP = 0.06, 26, 13, 16


def boards_latex(block: Boards, width: float, height: float) -> str:
    """The boards in a room of so many points, side by side unless they would then be too small."""
    sizes = [size_of(board) for board in block.boards]
    tallest = (height - 14) / max(high for _, high in sizes)
    cell = min(_LARGEST_CELL, tallest, (width - _GAP * (len(sizes) - 1) - 1) / sum(wide for wide, _ in sizes))
    gap = f"\\hspace{{{_GAP}pt}}"
    if cell < min(_SMALLEST_CELL, tallest):
        cell, gap = min(_LARGEST_CELL, tallest, width / max(wide for wide, _ in sizes)), "\\par "
    parts = []
    for board in block.boards:
        title = f"\\textbf{{{inline(board.title)}}}\\\\[2pt]\n" if board.title else ""
        parts.append(f"\\begin{{tabular}}[t]{{@{{}}c@{{}}}}\n{title}{_picture(board, cell)}\n\\end{{tabular}}")
    return gap.join(parts)


def _picture(board: Board, cell: float) -> str:
    (rows, columns), (width, height) = board.extent, size_of(board)
    corner = _point((rows.stop - 0.5 + MARGIN, columns.start - 0.5 - MARGIN))
    lines, pen = [], ""
    for shape in shapes_of(board):
        for setting, command in _commands(shape, cell):
            lines.append(command if setting == pen else setting + command)
            pen = setting
    opening = f"{{\\setlength{{\\unitlength}}{{{cell:.2f}pt}}\\begin{{picture}}({width:.2f},{height:.2f}){corner}"
    return "\n".join([opening, *lines, "\\end{picture}}"])


def _point(place: Place) -> str:
    return f"({round(place[1], 3):g},{round(-place[0], 3):g})"


def _points(places: Sequence[Place]) -> str:
    return "".join(map(_point, places))


def _ink(colour: str) -> str:
    return "\\color[rgb]{" + ",".join(f"{int(colour[at : at + 2], 16) / 255:.2g}" for at in (1, 3, 5)) + "}"


def _commands(shape: Shape, cell: float) -> Iterator[tuple[str, str]]:
    """The commands that draw a shape, each after the pen that it needs."""
    match shape:
        case Stroke(points, colour, width, fill, style):
            if fill:
                yield _ink(fill), f"\\polygon*{_points(points)}"
            caps = {"square": "\\squarecap", "round": "\\roundcap", "dashed": "\\buttcap"}[style]
            if colour is None:
                return
            for part in _dashes(*points) if style == "dashed" else [points]:
                pen = f"{_ink(colour)}\\linethickness{{{width * cell:.2f}pt}}{caps}"
                yield pen, f"\\{'polygon' if fill else 'polyline'}{_points(part)}"
        case Circle(centre, radius, fill, colour, width):
            if fill:
                yield _ink(fill), f"\\put{_point(centre)}{{\\circle*{{{2 * radius:g}}}}}"
            if colour:
                pen = f"{_ink(colour)}\\linethickness{{{width * cell:.2f}pt}}"
                yield pen, f"\\put{_point(centre)}{{\\circle{{{2 * radius:g}}}}}"
        case Lettering(place, text, size, colour, is_bold):
            font = "\\normalsize\\sffamily\\bfseries" if is_bold else "\\normalsize\\sffamily"
            sized = f"\\scalebox{{{size * cell / 10:.2f}}}{{{font} {inline(text)}}}"
            yield _ink(colour), f"\\put{_point(place)}{{\\makebox(0,0){{{sized}}}}}"
        case _:
            assert_never(shape)


def _dashes(start: Place, end: Place) -> list[list[Place]]:
    pieces = 2 * round(dist(start, end) / (2 * _DASH)) + 1

    def along(piece: int) -> Place:
        return start[0] + (end[0] - start[0]) * piece / pieces, start[1] + (end[1] - start[1]) * piece / pieces

    return [[along(piece), along(piece + 1)] for piece in range(0, pieces, 2)]
