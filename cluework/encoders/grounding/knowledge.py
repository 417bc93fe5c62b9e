"""Grounds `knows` and `sure` by looking at every world, which leaves a table of those in which they hold."""

from collections.abc import Mapping, Sequence
from typing import Any, assert_never

from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.aggregates import unroll
from cluework.encoders.grounding.expander import Expander
from cluework.encoders.grounding.loops import Compiled
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown

Observation = tuple[Value | None, ...]


def observed(terms: Sequence[tuple[Any, Formula]], world: Mapping[Unknown, Value]) -> Observation:
    """The terms' values in a world. One that has none gives None, which is something to see like any value."""
    return tuple([walk.value_of(term, world) if walk.value_of(need, world) else None for term, need in terms])


def knowledge(expander: Expander, node: tree.Knowledge) -> Compiled:
    """Compiles `knows` or `sure`."""
    subjects = [expander.compile(subject) for subject in node.subjects]
    given = [expander.compile(term) for term in node.given]
    guards = unroll(expander, node.loop, "given", tree.Constant(True))[0] if node.loop else lambda: iter([True])

    def ground() -> Formula:
        seen: list[tuple[Any, Formula]] = []
        for guard in guards():
            if guard is not True:
                seen.append((guard, True))
            seen += [(term, nodes.conjunction([guard, need])) for term, need in map(expander.taking_needs, given)]
        return _table(expander, node, nodes.Viewpoint([*map(expander.taking_needs, subjects)], seen))

    return ground


def _table(expander: Expander, node: tree.Knowledge, view: nodes.Viewpoint) -> Formula:
    assert expander.worlds is not None
    terms = [*view.subjects, *view.given]
    unknowns = list(dict.fromkeys([u for pair in terms for part in pair for u in walk.unknowns_in(part) or ()]))
    worlds = expander.worlds.of(node, unknowns)
    expander.meter.charge(len(worlds) * len(terms), node.span)
    alike: dict[Observation, list[tree.Arguments]] = {}
    possible: dict[Observation, set[Observation]] = {}
    for values in worlds:
        expander.meter.budget.check()
        world = dict(zip(unknowns, values, strict=True))
        seen = observed(view.given, world)
        alike.setdefault(seen, []).append(values)
        possible.setdefault(seen, set()).add(observed(view.subjects, world))
    match node.function:
        case "knows":
            settled = [seen for seen in alike if len(possible[seen]) == 1]
        case "sure":
            settled = [seen for seen in alike if possible[seen] == {(True,)}]
        case _:
            assert_never(node.function)
    if not unknowns:
        return bool(settled)
    indices = [nodes.count([unknown]) if isinstance(unknown, Atom) else unknown for unknown in unknowns]
    entries = {values: True for seen in settled for values in alike[seen]}
    table = nodes.Knowledge(node.function, [term for term, _ in terms], indices, entries)
    table.view = view
    return table
