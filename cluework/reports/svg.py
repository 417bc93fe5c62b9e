"""Documents as SVG: their graphs, or else their text."""

from collections.abc import Sequence
from html import escape

from cluework.base.text import printable
from cluework.reports import document as doc
from cluework.reports.geometry import FONT_SIZE, LINE, PADDING, Point, arrowhead, draw, text_width
from cluework.reports.text import picture_text

_COLOURS = {"good": "#11772d", "bad": "#c22020", "muted": "#666"}
_MARGIN = 18


def render_svg(document: doc.Document) -> str:
    graphs, lines = picture_text(document)
    parts, width, height = [], 0.0, 0.0
    for graph in graphs:
        body, body_width, body_height = _graph(graph)
        parts.append(_text(_MARGIN, height + 1.3 * LINE, graph.title, ' font-weight="bold"'))
        parts.append(f'<g transform="translate(0 {height + 1.5 * LINE:.0f})">{body}</g>')
        width, height = max(width, body_width, text_width(graph.title) + 2 * _MARGIN), height + 1.5 * LINE + body_height
    for line in lines:
        width, height = max(width, text_width(line) + 2 * _MARGIN), height + LINE
        parts.append(_text(_MARGIN, height, line))
    background = '<rect width="100%" height="100%" fill="#fff"/>'
    return (
        _svg(background + "\n".join(parts), width, height + _MARGIN, graphs[0].title if graphs else "cluework") + "\n"
    )


def graph_svg(graph: doc.Graph) -> str:
    """Each part says in `data-at` on which slide it appears."""
    return _svg(*_graph(graph), graph.title)


def _svg(body: str, width: float, height: float, title: str) -> str:
    size = f'width="{width:.0f}" height="{height:.0f}" viewBox="0 0 {width:.0f} {height:.0f}"'
    font = f'font-family="DejaVu Sans Mono, Menlo, Consolas, monospace" font-size="{FONT_SIZE}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} {font}>'
    return f"{opening}<title>{_escaped(title)}</title>\n{body}</svg>"


def _escaped(text: str) -> str:
    return escape(printable(text)).replace("\ufffe", "").replace("\uffff", "")  # XML forbids these two.


def _text(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" xml:space="preserve"{attributes}>{_escaped(text)}</text>'


def _line(points: Sequence[Point]) -> str:
    path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    return f'<polyline points="{path}" fill="none" stroke="#555" stroke-width="1.5"/>'


def _graph(graph: doc.Graph) -> tuple[str, float, float]:
    drawing, parts = draw(graph), []
    for edge, route in zip(graph.edges, drawing.routes, strict=True):
        (x, y), shapes = route[-1], _line(route[:-1] if edge.label else route)
        if edge.label:
            shapes += _text(x, y - 6, edge.label, ' text-anchor="middle" font-weight="bold"')
        parts.append(
            f'<g data-at="{graph.nodes[edge.target].at}">{shapes}{"" if graph.is_tree else _line(arrowhead(route))}</g>'
        )
    for node, box in zip(graph.nodes, drawing.boxes, strict=True):
        place = f'x="{box.left:.0f}" y="{box.top:.0f}" width="{box.width:.0f}" height="{box.height:.0f}"'
        parts.append(f'<rect class="node" data-at="{node.at}" {place} rx="5" fill="#f5f7fb" stroke="#555"/>')
        for row, label in enumerate(box.lines, 1):
            x, y = box.left + PADDING, box.top + row * LINE - 2
            parts.append(_text(x, y, label.text, f' data-at="{label.at}" fill="{_COLOURS.get(label.style, "#000")}"'))
            if label.ticked is not None:
                parts.append(
                    _text(x + text_width(label.text + " "), y, "✓", f' data-at="{label.ticked}" fill="#11772d"')
                )
    return "\n".join(parts), drawing.width, drawing.height
