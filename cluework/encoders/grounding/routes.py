"""Grounds `circuit` and `reaches`, which follow arcs in their own direction."""

from collections.abc import Collection, Mapping
from typing import Any

from cluework.base.reachability import reachable
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Arguments
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.aggregates import unroll
from cluework.encoders.grounding.expander import Expander
from cluework.encoders.grounding.loops import Compiled
from cluework.encoders.grounding.nodes import KNOWN, Formula, Term


def _vertex(member: Value) -> Arguments:
    return member if isinstance(member, tuple) else (member,)


def tour(expander: Expander, node: tree.Tour) -> Compiled:
    """Compiles `circuit`: the members are shuffled among themselves, and their steps hang together."""
    guards, step = unroll(expander, node.loop, "connected", node.step)
    member = expander.compile(node.member)

    def tour() -> Formula:
        inside: dict[Value, Formula] = {}
        steps: dict[Value, Term] = {}
        parts = []
        for guard in guards():
            here = member()
            inside[here] = guard
            steps[here], has_a_value = expander.taking_needs(step)
            parts.append(nodes.implication([guard], has_a_value))
        expander.meter.charge(3 * len(inside) ** 2, node.loop.span)
        return nodes.conjunction([*parts, *_one_cycle(inside, steps)])

    return tour


def _one_cycle(inside: Mapping[Value, Formula], steps: Mapping[Value, Term]) -> list[Formula]:
    goes = {(a, b): nodes.comparison("=", steps[a], b) for a in inside for b in inside}
    if all(is_in is True for is_in in inside.values()):
        others = {a: {b: None for b in inside if b != a} or {a: None} for a in inside}
        stays_inside = [nodes.within(steps[a], others[a]) for a in inside]
    else:
        arrives = {a: nodes.disjunction([nodes.conjunction([goes[a, b], inside[b]]) for b in inside]) for a in inside}
        stays_inside = [nodes.implication([inside[a]], arrives[a]) for a in inside]
    arcs = [(_vertex(a), _vertex(b), holds) for (a, b), holds in goes.items() if a != b and holds is not False]
    graph = nodes.Tour({_vertex(member): is_in for member, is_in in inside.items()}, arcs)
    return [*stays_inside, nodes.distinct([*steps.values()], [*inside.values()]), graph if len(inside) > 1 else True]


class _Paths:
    """A ground graph, with the formula for each path that is asked about."""

    def __init__(self, arcs: Mapping[tuple[Arguments, Arguments], Formula]) -> None:
        self.vertices = dict.fromkeys([end for arc in arcs for end in arc], True)
        self._graph = nodes.Digraph(self.vertices, [(a, b, holds) for (a, b), holds in arcs.items()])
        self._is_known = all(holds is True for holds in arcs.values())
        self._after: dict[Arguments, list[Arguments]] = {vertex: [] for vertex in self.vertices}
        for a, b in arcs:
            self._after[a].append(b)
        self._ends: dict[Arguments, dict[Arguments, Formula]] = {}

    def ends(self, source: Arguments) -> Mapping[Arguments, Formula]:
        """Each vertex that the source could lead to, with the formula which says that it does."""
        if source not in self._ends:
            found = reachable(self._after.get(source, ()), self._after.__getitem__)
            self._ends[source] = {end: self._is_known or nodes.Reaches(self._graph, source, end) for end in found}
        return self._ends[source]


def reaches(expander: Expander, node: tree.Reaches) -> Compiled:
    """Compiles `reaches`. Equal bindings share one graph, and a known graph is searched at once."""
    guards, arc = unroll(expander, node.arcs.loop, "connected", node.arcs.arc)
    source, target = expander.compile_all(node.source), expander.compile_all(node.target)
    free, graphs = tree.free_variables(node.arcs), dict[tuple[Any, ...], _Paths]()
    width = len(node.source)

    def paths_now() -> _Paths:
        key = tuple([expander.bound[variable] for variable in free])
        if key not in graphs:
            ways: dict[tuple[Arguments, Arguments], list[Formula]] = {}
            for guard in guards():
                ends = expander.with_a_value(arc, node.arcs.loop.span, "an end of this arc")()
                ways.setdefault((ends[:width], ends[width:]), []).append(guard)
                if node.arcs.go_both_ways:
                    ways.setdefault((ends[width:], ends[:width]), []).append(guard)
            graphs[key] = _Paths({ends: nodes.disjunction(each) for ends, each in ways.items()})
        return graphs[key]

    def reaches() -> Formula:
        start, end, paths = source(), target(), paths_now()
        expander.meter.charge(len(paths.vertices) // 8, node.arcs.loop.span)
        if all(isinstance(part, KNOWN) for part in (*start, *end)):
            return paths.ends(start).get(end, False)
        found: dict[Arguments, Formula] = {}
        for first in _that_fit(start, paths.vertices):
            ends = paths.ends(first)
            expander.meter.charge(len(ends), node.arcs.loop.span)
            found |= {(*first, *last): ends[last] for last in _that_fit(end, ends)}
        return _at_unknown_ends((*start, *end), found)

    return expander.false_without_value(reaches)


def _that_fit(terms: tuple[Term, ...], vertices: Collection[Arguments]) -> list[Arguments]:
    """The vertices that agree with those of the terms which are known."""
    known = [(at, term) for at, term in enumerate(terms) if isinstance(term, KNOWN)]
    return [vertex for vertex in vertices if all(vertex[at] == term for at, term in known)]


def _at_unknown_ends(terms: tuple[Term, ...], found: Mapping[Arguments, Formula]) -> Formula:
    places = [at for at, term in enumerate(terms) if not isinstance(term, KNOWN)]
    entries = {tuple([key[at] for at in places]): formula for key, formula in found.items()}
    return nodes.Holds("reaches", terms, [terms[at] for at in places], entries) if entries else False
