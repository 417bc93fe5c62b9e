"""Which unknowns a ground node depends on, and its value once they are chosen."""

from collections.abc import Iterable, Mapping
from typing import Any, assert_never

from cluework.base.reachability import reachable
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Arguments, LogicalOperator
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula, Term, Unknown


def parts(node: Term | Formula) -> Iterable[Term | Formula]:
    """The direct parts of a node. Those of an `Element` are its indices and all its entries."""
    match node:
        case nodes.Compare():
            return node.left, node.right
        case nodes.Linear():
            return [term for _, term in node.terms]
        case nodes.Gate(operands=many) | nodes.Operation(operands=many) | nodes.Count(formulas=many):
            return many
        case nodes.Tuple():
            return node.items
        case nodes.Not(operand=one) | nodes.Within(term=one):
            return (one,)
        case nodes.Distinct():
            return *node.terms, *(node.conditions or ())
        case nodes.Element():
            return *node.indices, *node.entries.values()
        case nodes.Choice():
            return *(part for branch in node.branches for part in branch), node.otherwise
        case nodes.IfFormula():
            return node.condition, node.then, node.otherwise
        case nodes.Region():
            return *node.inside.values(), *(holds for _, _, holds in node.edges)
        case nodes.Reaches() | nodes.RegionSize():
            return (node.graph,)
        case nodes.Runs():
            return node.formulas
        case int() | str() | tuple() | Unknown():
            return ()
        case _:
            assert_never(node)


def unknowns_in(node: Term | Formula, most_parts: int | None = None) -> list[Unknown] | None:
    """The unknowns in a node, from left to right, or None if it has more than `most_parts` to look at."""
    found: dict[Unknown, None] = {}
    seen: set[Term | Formula] = set()
    pending, looked_at = [node], 0
    while pending:
        part = pending.pop()
        if isinstance(part, nodes.KNOWN):
            continue
        looked_at += 1
        if most_parts is not None and looked_at > most_parts:
            return None
        if isinstance(part, Unknown):
            found[part] = None
        elif most_parts is not None or part not in seen:
            seen.add(part)
            pending += reversed(list(parts(part)))
    return list(found)


def value_of(node: Term | Formula, chosen: Mapping[Unknown, Value]) -> Any:
    """The value of a node, given one for each of its unknowns."""
    match node:
        case Unknown():
            return chosen[node]
        case int() | str() | tuple():
            return node
        case nodes.Tuple():
            return tuple([value_of(item, chosen) for item in node.items])
        case nodes.Compare():
            return nodes.COMPARISONS[node.operator](value_of(node.left, chosen), value_of(node.right, chosen))
        case nodes.Linear():
            return node.constant + sum([factor * value_of(term, chosen) for factor, term in node.terms])
        case nodes.Operation():
            return nodes.calculate(node.operator, [value_of(operand, chosen) for operand in node.operands])
        case nodes.Element():
            missing = False if isinstance(node, nodes.Holds) else next(iter(node.entries.values()))
            return value_of(node.entries.get(tuple([value_of(i, chosen) for i in node.indices]), missing), chosen)
        case nodes.Choice():
            taken = next((term for condition, term in node.branches if value_of(condition, chosen)), node.otherwise)
            return value_of(taken, chosen)
        case nodes.Count():
            return sum([value_of(formula, chosen) for formula in node.formulas])
        case nodes.Not():
            return not value_of(node.operand, chosen)
        case nodes.Within():
            return value_of(node.term, chosen) in node.values
        case nodes.IfFormula():
            return value_of(node.then if value_of(node.condition, chosen) else node.otherwise, chosen)
        case nodes.Region():
            return _has_its_shape(node, _neighbours(node, chosen))
        case nodes.Reaches(nodes.Digraph()):
            near = _neighbours(node.graph, chosen)
            return node.target in reachable(near[node.source], near.__getitem__)
        case nodes.Reaches():
            return node.target in _reached(_neighbours(node.graph, chosen), node.source)
        case nodes.RegionSize():
            return len(_reached(_neighbours(node.graph, chosen), node.source))
        case nodes.Runs():
            line = "".join(["#" if value_of(formula, chosen) else " " for formula in node.formulas])
            return [*map(len, line.split())] == list(node.lengths)
        case nodes.Distinct():
            pairs = zip(node.terms, node.conditions or [True] * len(node.terms), strict=True)
            values = [value_of(term, chosen) for term, condition in pairs if value_of(condition, chosen)]
            return len(set(values)) == len(values)
        case nodes.Gate():
            return _gate(node.operator, [value_of(operand, chosen) for operand in node.operands])
        case _:
            assert_never(node)


def _neighbours(graph: nodes.Region, chosen: Mapping[Unknown, Value]) -> dict[Arguments, list[Arguments]]:
    near: dict[Arguments, list[Arguments]] = {v: [] for v, inside in graph.inside.items() if value_of(inside, chosen)}
    for a, b, holds in graph.edges:
        if a in near and b in near and value_of(holds, chosen):
            near[a].append(b)
            if not isinstance(graph, nodes.Digraph):
                near[b].append(a)
    return near


def _reached(near: Mapping[Arguments, list[Arguments]], start: Arguments) -> set[Arguments]:
    return set(reachable([start], near.__getitem__)) if start in near else set()


def _has_its_shape(graph: nodes.Region, near: Mapping[Arguments, list[Arguments]]) -> bool:
    left, pieces = set(near), 0
    while left:
        left -= _reached(near, next(iter(left)))
        pieces += 1
    if isinstance(graph, nodes.Forest):
        return sum(map(len, near.values())) == 2 * (len(near) - pieces)
    return pieces <= 1


def _gate(operator: LogicalOperator, truths: list[bool]) -> bool:
    match operator:
        case "and":
            return all(truths)
        case "or":
            return any(truths)
        case "->":
            return truths[-1] or not all(truths[:-1])
        case "xor":
            return truths.count(True) % 2 == 1
        case "<->":
            return truths[0] == truths[1]
        case _:
            assert_never(operator)
