"""A board in SVG."""

from html import escape
from itertools import groupby
from typing import assert_never

from cluework.base.text import printable
from cluework.reports.boards.shapes import MARGIN, Circle, Lettering, Shape, Stroke, shapes_of
from cluework.reports.document import Board, Place

CELL = 40
_FONT = "Helvetica Neue, Helvetica, Arial, Liberation Sans, DejaVu Sans, sans-serif"
_CAPS = {
    "square": ' stroke-linecap="square"',
    "round": ' stroke-linecap="round" stroke-linejoin="round"',
    "dashed": ' stroke-dasharray="2.5 2"',
}


def size_of(board: Board) -> tuple[float, float]:
    """Its width and height, in cells."""
    rows, columns = board.extent
    return len(columns) + 2 * MARGIN, len(rows) + 2 * MARGIN


def board_svg(board: Board, attributes: str) -> str:
    """A board as an `<svg>` element, which gets these further attributes."""
    (rows, columns), (width, height) = board.extent, size_of(board)
    box = " ".join(_number(n) for n in (columns.start - 0.5 - MARGIN, rows.start - 0.5 - MARGIN, width, height))
    parts: list[str] = []
    # Strokes that look alike share one path, which keeps a large board small.
    for look, alike in groupby(shapes_of(board), lambda shape: shape[1:] if isinstance(shape, Stroke) else None):
        shapes = list(alike)
        strokes = [shape for shape in shapes if isinstance(shape, Stroke)]
        parts += [_path(strokes)] if look else map(_element, shapes)
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="{box}" {attributes}'
    title = _escaped(board.title or "The board")
    return f'{opening} font-family="{_FONT}" text-anchor="middle"><title>{title}</title>{"".join(parts)}</svg>'


def _number(units: float) -> str:
    return f"{units * CELL:.1f}".removesuffix(".0")


def _point(place: Place) -> str:
    return f"{_number(place[1])} {_number(place[0])}"


def _escaped(text: str) -> str:
    return escape(printable(text)).replace("\ufffe", "").replace("\uffff", "")  # XML forbids these two.


def _paint(fill: str | None, colour: str | None, width: float) -> str:
    return f'fill="{fill or "none"}"' + (f' stroke="{colour}" stroke-width="{_number(width)}"' if colour else "")


def _path(strokes: list[Stroke]) -> str:
    _, colour, width, fill, style = strokes[0]
    data = "".join("M" + "L".join(map(_point, stroke.points)) + ("Z" if fill else "") for stroke in strokes)
    return f'<path d="{data}" {_paint(fill, colour, width)}{_CAPS[style] if colour else ""}/>'


def _element(shape: Shape) -> str:
    match shape:
        case Stroke():
            return _path([shape])
        case Circle((r, c), radius, fill, colour, width):
            return f'<circle cx="{_number(c)}" cy="{_number(r)}" r="{_number(radius)}" {_paint(fill, colour, width)}/>'
        case Lettering((r, c), text, size, colour, is_bold):
            font = f'font-size="{_number(size)}" fill="{colour}"' + (' font-weight="bold"' if is_bold else "")
            return f'<text x="{_number(c)}" y="{_number(r + 0.355 * size)}" {font}>{_escaped(text)}</text>'
        case _:
            assert_never(shape)
