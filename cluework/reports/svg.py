"""Documents as SVG: their boards or graphs, or else their text."""

from collections.abc import Sequence
from html import escape

from cluework.base.text import printable, width
from cluework.reports import document as doc
from cluework.reports.boards.svg import CELL, board_svg, size_of
from cluework.reports.geometry import FONT_SIZE, LINE, PADDING, TICK, Box, Point, arrowhead, draw, has_ticks, text_width
from cluework.reports.text import picture_text

_COLOURS = {"good": "#11772d", "bad": "#c22020", "muted": "#666"}
_MARGIN, _FIXED_WIDTH = 8, 10
_BACKGROUND = '<rect width="100%" height="100%" fill="#fff"/>'
_FONT = "system-ui, DejaVu Sans, sans-serif"
_FIXED_FONT = ' font-family="DejaVu Sans Mono, Menlo, Consolas, monospace"'


def render_svg(document: doc.Document) -> str:
    """One picture on a white ground, as a whole file."""
    if boards := doc.boards_in(document):
        return _boards(boards)
    graphs, lines = picture_text(document)
    parts, widths, height = [], [], 0.0
    for graph in graphs:
        body, body_width, body_height = _graph(graph)
        parts.append(_text(_MARGIN, height + 1.3 * LINE, graph.title, ' font-weight="bold"'))
        parts.append(f'<g transform="translate(0 {height + 1.8 * LINE:.0f})">{body}</g>')
        widths += [body_width, 1.15 * text_width(graph.title) + 2 * _MARGIN]
        height += 1.8 * LINE + body_height
    for line in lines:
        height += LINE
        # Text by itself may hold tables, which need a fixed width.
        widths.append((text_width(line) if graphs else _FIXED_WIDTH * width(line)) + 2 * _MARGIN)
        parts.append(_text(_MARGIN, height, line, "" if graphs else _FIXED_FONT))
    title = graphs[0].title if graphs else "cluework"
    return _svg(_BACKGROUND + "\n".join(parts), max(widths), height + 2 * _MARGIN, title) + "\n"


def _boards(boards: Sequence[doc.Board]) -> str:
    """A picture of the boards, in rows of up to three."""
    parts, right, top = [], 0.0, 0.0
    for start in range(0, len(boards), 3):
        left, row = 0.0, boards[start : start + 3]
        top += 1.6 * LINE if any(board.title for board in row) else 0
        for board in row:
            wide, high = (CELL * size for size in size_of(board))
            if board.title:
                parts.append(_text(left + _MARGIN, top - 4, board.title, ' font-weight="bold"'))
            parts.append(board_svg(board, _place(left, top, wide, high)))
            left += wide + CELL
        right, top = max(right, left - CELL), top + CELL * max(size_of(board)[1] for board in row)
    return _svg(_BACKGROUND + "\n".join(parts), right, top, "cluework") + "\n"


def graph_svg(graph: doc.Graph) -> str:
    """A graph for a page. Each part says in `data-at` on which slide it appears, and in `data-used` which cite it."""
    return _svg(*_graph(graph), graph.title)


def _svg(body: str, width: float, height: float, title: str) -> str:
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = f'font-family="{_FONT}" font-size="{FONT_SIZE}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} {font}>'
    return f"{opening}<title>{_escaped(title)}</title>\n{body}</svg>"


def _escaped(text: str) -> str:
    return escape(printable(text)).replace("\ufffe", "").replace("\uffff", "")  # XML forbids these two.


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" xml:space="preserve"{attributes}>{_escaped(text)}</text>'


def _line(points: Sequence[Point], is_dashed: bool = False) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    dashes = ' stroke-dasharray="5 4"' if is_dashed else ""
    return f'<polyline points="{path}" fill="none" stroke="#555" stroke-width="1.5"{dashes}/>'


def _graph(graph: doc.Graph) -> tuple[str, float, float]:
    drawing, parts = draw(graph), []
    for edge, route, ((x, y), side) in zip(graph.edges, drawing.routes, drawing.captions, strict=True):
        shapes = _line(route, edge.is_dashed)
        if graph.has_arrows:
            shapes += _line(arrowhead(route))
        if edge.label:
            anchor = "end" if side == "left" else "start"
            shapes += _text(x, y + 5, edge.label, f' text-anchor="{anchor}" fill="#1d47a8"')
        parts.append(f'<g class="edge" data-at="{graph.nodes[edge.target].at}">{shapes}</g>')
    parts += [_node(node, box) for node, box in zip(graph.nodes, drawing.boxes, strict=True)]
    return "\n".join(parts), drawing.width, drawing.height


def _place(left: float, top: float, width: float, height: float) -> str:
    return f'x="{left:.0f}" y="{top:.0f}" width="{width:.0f}" height="{height:.0f}"'


def _node(node: doc.Node, box: Box) -> str:
    corner = box.height / 2 if node.shape == "round" else 4
    paint = 'fill="none"' if node.shape == "none" else 'fill="#f5f7fb" stroke="#555"'
    parts = [f'<rect class="frame" {_place(*box[:4])} rx="{corner:.0f}" {paint}/>']
    start = box.left + PADDING + (TICK if has_ticks(box) else 0)
    for row, label in enumerate(box.lines):
        top = box.top + PADDING / 2 + row * LINE
        base, colour = top + FONT_SIZE, f' fill="{_COLOURS.get(label.style, "#000")}"'
        if len(box.lines) == 1 and not has_ticks(box):
            text = _text(box.middle, base, label.text, f'{colour} text-anchor="middle"')
        else:
            text = _text(start, base, label.text, colour)
        used = f' data-used="{" ".join(map(str, label.used))}"' if label.used else ""
        glow = f'<rect class="glow" {_place(box.left + 3, top, box.width - 6, LINE)} rx="3" fill="none"/>'
        parts.append(f'<g class="label" data-at="{label.at}"{used}>{glow}{text}</g>')
        if label.ticked is not None:
            parts.append(_text(box.left + PADDING, base, "✓", f' data-at="{label.ticked}" fill="#11772d"'))
    if node.style == "struck":
        parts.append(_line([(box.left - 2, box.top + box.height + 2), (box.left + box.width + 2, box.top - 2)]))
    style = "" if node.style == "plain" else f" {node.style}"
    return f'<g class="node{style}" data-at="{node.at}">{"".join(parts)}</g>'
