"""Graphs in LaTeX's own `picture` environment, which needs no package."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import dist

from cluework.reports import document as doc
from cluework.reports.geometry import FONT_SIZE, LINE, PADDING, TICK, Box, Drawing, Point, arrowhead, has_ticks
from cluework.reports.latex_text import inline

_DASH, _LARGEST_TEXT = 5, 9


def point_size(drawing: Drawing, width: float, height: float) -> float:
    """The size of the text, at most 9 points, at which the drawing fits a room of so many points."""
    return min(_LARGEST_TEXT, FONT_SIZE * width / drawing.width, FONT_SIZE * height / drawing.height)


def label_style(label: doc.NodeLine, step: int | None) -> doc.Style:
    """A line's style on the slide `step`, which points it out if it is new there or is used."""
    if step and label.at == step:
        return "new"
    return "reason" if step in label.used else label.style


class Picture:
    """A graph with text of `size` points, as it stands on the slide `step`, or else at the end."""

    def __init__(self, graph: doc.Graph, drawing: Drawing, size: float, step: int | None = None) -> None:
        self.graph, self.drawing, self.size, self.step = graph, drawing, size, step
        self.unit = size / FONT_SIZE

    def latex(self) -> str:
        """The whole `picture` environment."""
        parts = list(self._edges())
        for node, box in zip(self.graph.nodes, self.drawing.boxes, strict=True):
            if self._is_there(node.at):
                parts += [*self._frame(node, box), *self._lines(box)]
        extent = f"({self.drawing.width * self.unit:.0f},{self.drawing.height * self.unit:.0f})"
        return "\n".join([f"\\begin{{picture}}{extent}", *(f"  {part}" for part in parts), "\\end{picture}"])

    def _is_there(self, at: int) -> bool:
        return self.step is None or at <= self.step

    def _at(self, x: float, y: float) -> str:
        return f"({x * self.unit:.1f},{(self.drawing.height - y) * self.unit:.1f})"

    def _text(self, x: float, y: float, align: str, text: doc.Content) -> str:
        sized = f"\\scalebox{{{self.size / 10:.2f}}}{{\\normalsize {inline(text)}}}"
        return f"\\put{self._at(x, y)}{{\\makebox(0,0){align}{{{sized}}}}}"

    def _path(self, points: Sequence[Point], is_dashed: bool = False) -> Iterator[str]:
        for (x0, y0), (x1, y1) in pairwise(points):
            pieces = 2 * round(dist((x0, y0), (x1, y1)) / (2 * _DASH)) + 1 if is_dashed else 1
            for at in range(0, pieces, 2):
                parts = [(at + part) / pieces for part in (0, 0.5, 1)]
                yield "\\qbezier" + "".join(self._at(x0 + t * (x1 - x0), y0 + t * (y1 - y0)) for t in parts)

    def _edges(self) -> Iterator[str]:
        routes, captions = self.drawing.routes, self.drawing.captions
        for edge, route, (place, side) in zip(self.graph.edges, routes, captions, strict=True):
            if self._is_there(self.graph.nodes[edge.target].at):
                yield from self._path(route, edge.is_dashed)
                if self.graph.has_arrows:
                    yield from self._path(arrowhead(route))
                if edge.label:
                    yield self._text(*place, "[r]" if side == "left" else "[l]", edge.label)

    def _frame(self, node: doc.Node, box: Box) -> Iterator[str]:
        size, bottom = f"({box.width * self.unit:.1f},{box.height * self.unit:.1f})", box.top + box.height
        weight = "\\linethickness{1.2pt}" if node.style in ("new", "reason") else ""
        if node.shape == "round":
            yield f"\\put{self._at(box.middle, box.top + box.height / 2)}{{{weight}\\oval{size}}}"
        elif node.shape == "box":
            yield f"\\put{self._at(box.left, bottom)}{{{weight}\\framebox{size}{{}}}}"
        if node.style == "struck":
            for line in self._path([(box.left, bottom), (box.left + box.width, box.top)]):
                yield f"\\bad{{{line}}}"

    def _lines(self, box: Box) -> Iterator[str]:
        for row, line in enumerate(box.lines):
            if not self._is_there(line.at):
                continue
            text, y = doc.Text(line.text, label_style(line, self.step)), box.top + (row + 0.5) * LINE + PADDING / 2
            if len(box.lines) == 1 and not has_ticks(box):
                yield self._text(box.middle, y, "", text)
            else:
                yield self._text(box.left + PADDING + (TICK if has_ticks(box) else 0), y, "[l]", text)
            if line.ticked is not None and self._is_there(line.ticked):
                yield self._text(box.left + PADDING / 2, y, "[l]", "✓")
