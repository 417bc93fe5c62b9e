"""Grounds `connected`, `loop`, `paths`, `region` and `runs`."""

from collections.abc import Callable
from typing import Any, assert_never

from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.built_ins import Shape
from cluework.dsl.puzzle.tree import Arguments
from cluework.encoders.grounding import lookups, nodes
from cluework.encoders.grounding.aggregates import unroll
from cluework.encoders.grounding.expander import Expander
from cluework.encoders.grounding.loops import Compiled
from cluework.encoders.grounding.nodes import Formula

Edges = list[tuple[Arguments, Arguments, Formula]]
Condition = tuple[Arguments | None, Formula]
"""One part of a shape, after the vertex that it is about if there is just one."""


def _members(expander: Expander, node: tree.Connected) -> Callable[[], dict[Any, Formula]]:
    """Each cell or edge that could be in the graph, with the formula that says whether it is."""
    guards, body = unroll(expander, node.loop, "connected", node.inside)
    variables, bound = [binder.variable for binder in node.loop.binders], expander.bound

    def members() -> dict[Any, Formula]:
        found: dict[Any, Formula] = {}
        for guard in guards():
            key: tuple[Any, ...] = ()
            for value in map(bound.get, variables):
                key += value if type(value) is tuple else (value,)
            found[key] = nodes.conjunction([guard, body()])
        expander.meter.charge(2 * len(found), node.loop.span)
        return found

    return members


def _between_cells(expander: Expander, node: tree.Connected, cells: dict[Any, Formula]) -> nodes.Region:
    edges: Edges
    if node.edge is None:
        edges = [((r, c), near, True) for r, c in cells for near in ((r + 1, c), (r, c + 1))]
    else:
        edges = [((a,), (b,), holds) for (a, b), holds in lookups.entries_of(expander, node.edge).items() if a != b]
        expander.meter.charge(len(edges), node.loop.span)
    return nodes.Region(cells, [edge for edge in edges if edge[0] in cells and edge[1] in cells])


def _edges(members: dict[Any, Formula]) -> Edges:
    return [(edge[:2], edge[2:], holds) for edge, holds in members.items() if holds is not False]


def conditions(expander: Expander, node: tree.Connected) -> Callable[[], list[Condition]]:
    """Compiles a shape to the conditions that make it up, so that each can be an instance of its own."""
    members = _members(expander, node)

    def conditions() -> list[Condition]:
        if not node.are_edges:
            return [(None, _between_cells(expander, node, members()))]
        edges = _edges(members())
        if node.shape != "connected" and len({frozenset((a, b)) for a, b, _ in edges if a != b}) < len(edges):
            raise expander.mistake(node.loop.span, "an edge is listed both ways round here, or has just one end")
        return _on_edges(node.shape, edges)

    return conditions


def _on_edges(shape: Shape, edges: Edges) -> list[Condition]:
    meeting: dict[Arguments, list[Formula]] = {}
    for a, b, holds in edges:
        meeting.setdefault(a, []).append(holds)
        meeting.setdefault(b, []).append(holds)
    touched = {vertex: nodes.disjunction(lines) for vertex, lines in meeting.items()}

    def degree_in(*allowed: int) -> list[Condition]:
        return [(v, nodes.within(nodes.count(lines), dict.fromkeys(allowed))) for v, lines in meeting.items()]

    match shape:
        case "connected":
            return [(None, nodes.Region(touched, edges))]
        case "loop":
            has_an_edge = nodes.disjunction([holds for _, _, holds in edges])
            return [*degree_in(0, 2), (None, has_an_edge), (None, nodes.Loop(touched, edges))]
        case "paths":
            return [*degree_in(0, 1, 2), (None, nodes.Forest(dict.fromkeys(meeting, True), edges))]
        case _:
            assert_never(shape)


def shape(expander: Expander, node: tree.Connected) -> Compiled:
    """Compiles `connected`, `loop` or `paths` to one formula."""
    parts = conditions(expander, node)
    return lambda: nodes.conjunction([formula for _, formula in parts()])


def region(expander: Expander, node: tree.Region) -> Compiled:
    """Compiles the size of a region, or whether a cell is in it. Equal bindings share one graph."""
    members, source = _members(expander, node.graph), expander.compile(node.source)
    target = expander.compile(node.target) if node.target else None
    free, graphs = tree.free_variables(node.graph), dict[tuple[Any, ...], nodes.Region]()

    def graph_now() -> nodes.Region:
        key = tuple([expander.bound[variable] for variable in free]) if free else ()
        if key not in graphs and node.graph.are_edges:
            found = members()
            ends = [end for edge in found for end in (edge[:2], edge[2:])]
            graphs[key] = nodes.Region(dict.fromkeys(ends, True), [e for e in _edges(found) if e[0] != e[1]])
        elif key not in graphs:
            graphs[key] = _between_cells(expander, node.graph, members())
        return graphs[key]

    def region() -> Any:
        graph, start = graph_now(), source()
        if start not in graph.inside:
            # No edge touches it, so it is alone. Among cells, it is in no region at all.
            alone = [start] if node.graph.are_edges else []
            return target() in alone if target else len(alone)
        if target is None:
            return nodes.RegionSize(graph, start)
        return nodes.Reaches(graph, start, end) if (end := target()) in graph.inside else False

    return region


def runs(expander: Expander, node: tree.Runs) -> Compiled:
    """Compiles `runs(...) = lengths`. A length of 0 is left out."""
    (guards, item), lengths = unroll(expander, node.loop, "runs", node.item), expander.compile(node.lengths)

    def runs() -> Formula:
        wanted = lengths()
        wanted = [length for length in (wanted if isinstance(wanted, tuple) else [wanted]) if length]
        formulas = [item() for _ in guards()]
        if min(wanted, default=1) < 0 or sum(wanted) + len(wanted) - 1 > len(formulas):
            return False
        return nodes.Runs(formulas, wanted)

    return expander.false_without_value(runs)
