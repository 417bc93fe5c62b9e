"""Where the nodes and edges of a graph go, in pixels."""

import typing
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from cluework.base.phrase import broken, phrase
from cluework.base.text import printable, width
from cluework.reports.document import Graph, Node, NodeLine

FONT_SIZE = 16
LINE, PADDING, TICK = 21, 8, 18
_GAP, _DROP, _BESIDE_AN_EDGE = 14, 34, 7
_LONGEST_LINE = 50

# In ems, and no less than in DejaVu Sans, the widest of the usual fonts.
_WIDTHS = {
    character: ems
    for ems, characters in [
        (0.34, " ijlI.,:;'|"),
        (0.42, "frt()[]!-₀₁₂₃₄₅₆₇₈₉"),
        (0.64, "abcdeghknopqsuvxyz0123456789{}EFLPSTY_"),
        (0.74, "ABCKRUVXZ∧∨"),
        (0.8, "DGHNOQ"),
        (0.87, "wM¬→↔=≠⊕<>≤≥+✓✗"),
    ]
    for character in characters
}

Point = tuple[float, float]


class Box(NamedTuple):
    """The rectangle of a node, with its lines broken to fit."""

    left: float
    top: float
    width: float
    height: float
    lines: Sequence[NodeLine]

    @property
    def middle(self) -> float:
        """How far right its centre is."""
        return self.left + self.width / 2


class Caption(NamedTuple):
    """Where an edge's label goes: on this `side` of the point, and centred on it in height."""

    at: Point
    side: typing.Literal["left", "right"]


class Drawing(NamedTuple):
    """A graph laid out. `boxes` go with its nodes, and `routes` and `captions` with its edges."""

    width: float
    height: float
    boxes: Sequence[Box]
    routes: Sequence[Sequence[Point]]
    captions: Sequence[Caption]


def text_width(text: str) -> float:
    """A generous guess at the width of the text, in pixels."""
    return FONT_SIZE * sum(_WIDTHS.get(character, min(1, width(character))) for character in printable(text))


def has_ticks(box: Box) -> bool:
    """Whether a line of it ever gets a check mark. Its lines then start after a margin for those."""
    return any(line.ticked is not None for line in box.lines)


def _box(node: Node) -> Box:
    lines = []
    for label in node.labels:
        first, *rest = broken(label.text, _LONGEST_LINE)
        lines.append(label._replace(text=first))
        lines += [label._replace(text=phrase("    ", text), ticked=None) for text in rest]
    box = Box(0, 0, 0, LINE * len(lines) + PADDING, lines)
    longest = max((text_width(line.text) for line in lines), default=0)
    if has_ticks(box):
        longest += TICK
    return box._replace(width=max(longest + 2 * PADDING, LINE + PADDING))


def draw(graph: Graph) -> Drawing:
    """Lays the graph out, as a tree or else in layers. The origin is at the upper left."""
    boxes = [_box(node) for node in graph.nodes]
    routes = _tree(graph, boxes) if graph.is_tree else _layers(graph, boxes)
    captions = [_caption(route) for route in routes]
    right = [box.left + box.width for box in boxes] + [x for route in routes for x, _ in route]
    for edge, ((x, _), side) in zip(graph.edges, captions, strict=True):
        if edge.label and side == "right":
            right.append(x + text_width(edge.label))
    bottom = max((box.top + box.height for box in boxes), default=0)
    return Drawing(max(right, default=0) + _GAP / 2, bottom + _GAP / 2, boxes, routes, captions)


def _caption(route: Sequence[Point]) -> Caption:
    """The place for an edge's label: half way down, on the outer side."""
    (x0, y0), (x1, y1) = route[0], route[-1]
    x, y = (x0 + x1) / 2, (y0 + y1) / 2
    if abs(x1 - x0) > 3 * _DROP:
        y -= PADDING  # A flat edge would run through the text.
    return Caption((x - _BESIDE_AN_EDGE, y), "left") if x1 < x0 - 1 else Caption((x + _BESIDE_AN_EDGE, y), "right")


class _Extent(NamedTuple):
    """A rectangle that a subtree fills, measured sideways from the middle of its root."""

    top: float
    bottom: float
    left: float
    right: float

    def moved(self, by: float) -> "_Extent":
        return _Extent(self.top, self.bottom, self.left + by, self.right + by)


def _tree(graph: Graph, boxes: list[Box]) -> list[list[Point]]:
    """Moves the boxes to their places, and gives the routes of the edges. A parent comes before its children.

    After Reingold and Tilford: subtrees are pushed together until they touch.
    """
    children: list[list[int]] = [[] for _ in boxes]
    labels = [""] * len(boxes)
    for edge in graph.edges:
        children[edge.source].append(edge.target)
        labels[edge.target] = edge.label
    tops = [_GAP / 2] * len(boxes)
    for node, box in enumerate(boxes):
        for child in children[node]:
            tops[child] = tops[node] + box.height + (_DROP if labels[child] else LINE)
    offsets = [0.0] * len(boxes)
    extents: dict[int, list[_Extent]] = {}
    for node in reversed(range(len(boxes))):
        box, below = boxes[node], children[node]
        shifts, filled = _packed([extents.pop(child) for child in below])
        bottom = tops[node] + box.height
        for child, shift in zip(below, shifts, strict=True):
            offsets[child] = shift
            (x, _), side = _caption([(0, bottom), (shift, tops[child])])
            end = x - text_width(labels[child]) if side == "left" else x + text_width(labels[child])
            filled.append(_Extent(bottom, tops[child], min(0, shift, end), max(0, shift, end)))
        extents[node] = [_Extent(tops[node], bottom, -box.width / 2, box.width / 2), *filled]
    middles = [_GAP / 2 - min(extent.left for extent in extents[0])] * len(boxes)
    for node, box in enumerate(boxes):
        boxes[node] = box._replace(left=middles[node] - box.width / 2, top=tops[node])
        for child in children[node]:
            middles[child] = middles[node] + offsets[child]
    return [[(middles[a], tops[a] + boxes[a].height), (middles[b], tops[b])] for a, b, _, _ in graph.edges]


def _packed(subtrees: Sequence[Sequence[_Extent]]) -> tuple[list[float], list[_Extent]]:
    """Sets subtrees side by side and centred. Gives where the root of each goes, and all that they fill."""
    shifts: list[float] = []
    filled: list[_Extent] = []
    for subtree in subtrees:
        clearances = (
            a.right - b.left + _GAP for a in filled for b in subtree if a.top <= b.bottom and b.top <= a.bottom
        )
        shifts.append(max(clearances, default=0))
        filled += [extent.moved(shifts[-1]) for extent in subtree]
    middle = max(shifts, default=0) / 2
    return [shift - middle for shift in shifts], [extent.moved(-middle) for extent in filled]


def _generations(graph: Graph) -> list[list[int]]:
    """The nodes of each layer, from the top."""
    fixed = sorted({node.layer for node in graph.nodes if node.layer is not None})
    if fixed:
        return [[at for at, node in enumerate(graph.nodes) if node.layer == layer] for layer in fixed]
    import networkx as nx

    upward: nx.DiGraph[int] = nx.DiGraph()
    upward.add_nodes_from(range(len(graph.nodes)))
    upward.add_edges_from((edge.target, edge.source) for edge in graph.edges)
    # Each node stands as low as it can, next to its first use.
    return [sorted(layer) for layer in nx.topological_generations(upward)][::-1]


def _layers(graph: Graph, boxes: list[Box]) -> list[list[Point]]:
    """Moves the boxes to their places by Sugiyama's method, and gives the routes of the edges."""
    layers, keeps_order = _generations(graph), not graph.has_arrows
    layer_of = {node: at for at, layer in enumerate(layers) for node in layer}
    heights = [max(boxes[node].height for node in layer) for layer in layers]
    widths = [box.width for box in boxes]
    chains = []
    for source, target, _, _ in graph.edges:
        # An edge that skips layers gets a thin stand-in on each, which keeps it clear of the nodes.
        stand_ins = []
        for layer in layers[layer_of[source] + 1 : layer_of[target]]:
            stand_ins.append(len(widths))
            layer.append(len(widths))
            widths.append(0)
        chains.append([source, *stand_ins, target])
    x = _middles(layers, chains, widths, keeps_order)
    drop = 1.4 * _DROP if keeps_order and len(layers) < 7 else _DROP
    tops, bottoms = [], [_GAP / 2 - drop]
    for height in heights:
        tops.append(bottoms[-1] + drop)
        bottoms.append(tops[-1] + height)
    for node, box in enumerate(boxes):
        boxes[node] = box._replace(left=x[node] - box.width / 2, top=tops[layer_of[node]])
    routes = []
    for source, *rest in chains:
        route = [(x[source], boxes[source].top + boxes[source].height), (x[source], bottoms[layer_of[source] + 1])]
        for at, node in enumerate(rest, layer_of[source] + 1):
            route += [(x[node], tops[at]), (x[node], bottoms[at + 1])]
        routes.append(list(dict.fromkeys(route[:-1])))
    return _bowed(routes)


def _middles(layers: list[list[int]], chains: list[list[int]], widths: list[float], keeps_order: bool) -> list[float]:
    """How far right each node stands. Sweeps up and down pull it to the mean of its neighbours in the chains."""
    above, below = _neighbours(chains, len(widths))
    if keeps_order:
        # Each node's first edge goes left, so a diagram stays recognisable as it changes.
        rank = _depth_first(below)
        layers = [sorted(layer, key=rank.__getitem__) for layer in layers]
        widths = [room + _GAP if len(layers[-1]) < 8 else room for room in widths]
    x = [0.0] * len(widths)
    for layer in layers:
        _spread(layer, dict.fromkeys(layer, 0), widths, x)
    for neighbours, sweep in [(below, layers[::-1]), (above, layers)] * 3 + [(below, layers[::-1])]:
        for layer in sweep:
            wanted = {node: fmean([x[other] for other in neighbours[node]] or [x[node]]) for node in layer}
            if not keeps_order:
                layer.sort(key=wanted.__getitem__)
            _spread(layer, wanted, widths, x)
    shift = _GAP / 2 - min((middle - room / 2 for middle, room in zip(x, widths, strict=True)), default=0)
    return [middle + shift for middle in x]


def _neighbours(chains: list[list[int]], nodes: int) -> tuple[list[list[int]], list[list[int]]]:
    """For each node those just above it, and those just below."""
    above: list[list[int]] = [[] for _ in range(nodes)]
    below: list[list[int]] = [[] for _ in range(nodes)]
    for chain in chains:
        for upper, lower in pairwise(chain):
            below[upper].append(lower)
            above[lower].append(upper)
    return above, below


def _depth_first(below: Sequence[Sequence[int]]) -> dict[int, int]:
    rank: dict[int, int] = {}
    pending = list(reversed(range(len(below))))
    while pending:
        node = pending.pop()
        if node not in rank:
            rank[node] = len(rank)
            pending += reversed(below[node])
    return rank


def _bowed(routes: list[list[Point]]) -> list[list[Point]]:
    """The routes, with two edges between the same nodes bent apart."""
    for at in range(1, len(routes)):
        if routes[at] == routes[at - 1]:
            (x0, y0), (x1, y1) = routes[at][0], routes[at][-1]
            for twin, bend in ((at - 1, -PADDING), (at, PADDING)):
                routes[twin] = [(x0, y0), ((x0 + x1) / 2 + bend, (y0 + y1) / 2), (x1, y1)]
    return routes


def _spread(layer: list[int], wanted: dict[int, float], widths: list[float], x: list[float]) -> None:
    """Sets `x` near what is wanted. The mean of a packing from each side keeps both the order and the gaps."""
    packings = []
    for side, order in ((1, layer), (-1, layer[::-1])):
        placed, edge = {}, float("-inf")
        for node in order:
            middle = max(side * wanted[node], edge + widths[node] / 2)
            placed[node], edge = side * middle, middle + widths[node] / 2 + _GAP
        packings.append(placed)
    for node in layer:
        x[node] = (packings[0][node] + packings[1][node]) / 2


def arrowhead(route: Sequence[Point]) -> list[Point]:
    """The points of an arrowhead at the end of the route: two barbs, and the tip between them."""
    (x0, y0), (x, y) = route[-2:]
    back = complex(x0 - x, y0 - y)
    barbs = [complex(x, y) + 9 * back / abs(back) * complex(0.92, turn) for turn in (0.39, -0.39)]
    return [(barbs[0].real, barbs[0].imag), (x, y), (barbs[1].real, barbs[1].imag)]
