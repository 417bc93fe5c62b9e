"""Works a ground formula out under some values, in rounds, as a person would on paper."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, assert_never

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import KNOWN, Formula, Term, Unknown

Node = Term | Formula


def reduction(formula: Formula, chosen: Mapping[Unknown, Value]) -> Iterator[Formula]:
    """The formula after each round. A round puts in the values, or does the innermost of what can be done."""

    def put_in(node: Node) -> Node:
        return chosen.get(node, node) if isinstance(node, Unknown) else _with_parts(node, put_in)

    def work_out(node: Node) -> Node:
        inner = _with_parts(node, work_out)
        return _folded(node) if inner is node else inner

    current: Any = formula
    while True:
        # An array element can turn out to be an unknown, so values are put in more than once.
        following = put_in(current)
        if following is current:
            following = work_out(current)
        if following is current:
            return
        current = following
        yield current


def _with_parts(node: Node, change: Callable[[Node], Node]) -> Node:
    """The node with each direct part changed. It is the very same node if none changes."""
    changed = False

    def each(part: Any) -> Any:
        nonlocal changed
        new = change(part)
        changed = changed or new is not part
        return new

    def every(parts: Any) -> list[Any]:
        return [each(part) for part in parts]

    rebuilt: Node
    match node:
        case int() | str() | tuple() | Unknown():
            return node
        case nodes.Tuple():
            rebuilt = nodes.Tuple(every(node.items))
        case nodes.Not():
            rebuilt = nodes.Not(each(node.operand))
        case nodes.Gate():
            rebuilt = nodes.Gate(node.operator, every(node.operands))
        case nodes.IfFormula():
            rebuilt = nodes.IfFormula(*every([node.condition, node.then, node.otherwise]))
        case nodes.Compare():
            rebuilt = nodes.Compare(node.operator, each(node.left), each(node.right))
        case nodes.Within():
            rebuilt = nodes.Within(each(node.term), node.values)
        case nodes.Distinct():
            rebuilt = nodes.Distinct(every(node.terms), node.conditions and every(node.conditions))
        case nodes.Region():
            inside = dict(zip(node.inside, every(node.inside.values()), strict=True))
            rebuilt = type(node)(inside, [(a, b, each(holds)) for a, b, holds in node.edges])
        case nodes.Reaches() | nodes.RegionSize():
            # The graph is not a formula here, so it must not be worked out by itself.
            graph: Any = _with_parts(node.graph, change)
            return node if graph is node.graph else replace(node, graph=graph)
        case nodes.Runs():
            rebuilt = nodes.Runs(every(node.formulas), node.lengths)
        case nodes.Linear():
            rebuilt = nodes.Linear([(factor, each(term)) for factor, term in node.terms], node.constant)
        case nodes.Count():
            rebuilt = nodes.Count(every(node.formulas))
        case nodes.Operation():
            rebuilt = nodes.Operation(node.operator, every(node.operands))
        case nodes.Choice():
            rebuilt = nodes.Choice([(each(test), each(term)) for test, term in node.branches], each(node.otherwise))
        case nodes.Element():
            rebuilt = type(node)(node.name, every(node.arguments), every(node.indices), node.entries)
            if isinstance(node, nodes.Knowledge) and isinstance(rebuilt, nodes.Knowledge):
                rebuilt.view = node.view
        case _:
            assert_never(node)
    return rebuilt if changed else node


def _folded(node: Node) -> Any:
    """What the node comes to by its own parts, or the node itself."""
    if isinstance(node, int | str | tuple | Unknown):
        return node
    if isinstance(node, nodes.Element):
        if not all(isinstance(index, KNOWN) for index in node.indices):
            return node
        # A term without a value stays as it is. The test beside it makes its comparison false.
        return node.entries.get(tuple(node.indices), False if isinstance(node, nodes.Holds) else node)  # type: ignore[arg-type]
    if isinstance(node, nodes.Operation) and _lacks_a_value(node):
        return node
    if isinstance(node, nodes.Reaches | nodes.RegionSize):
        return node if walk.unknowns_in(node) else walk.value_of(node, {})
    known = [part for part in walk.parts(node) if isinstance(part, KNOWN)]
    if len(known) == len(list(walk.parts(node))):
        return walk.value_of(node, {})
    return _partly_folded(node) if known else node


def _lacks_a_value(node: nodes.Operation) -> bool:
    if node.operator in ("//", "%"):
        return node.operands[1] == 0
    return node.operator in ("**", "digit") and nodes.at_least(node.operands[1], 0) is False


def _partly_folded(node: Node) -> Node:
    """What a node comes to when only some of its parts are known."""
    match node:
        case nodes.Gate("and", operands):
            return nodes.conjunction(operands)
        case nodes.Gate("or", operands):
            return nodes.disjunction(operands)
        case nodes.Gate("->", operands):
            return nodes.implication(operands[:-1], operands[-1])
        case nodes.Gate("xor" | "<->" as operator, operands):
            return nodes.parity(operator, operands)
        case nodes.IfFormula(bool(condition), then, otherwise):
            return then if condition else otherwise
        case nodes.Choice([(bool(condition), term), *rest], otherwise):
            return term if condition else nodes.choice(rest, otherwise)
        case nodes.Linear(terms, constant):
            return nodes.linear([*terms, (1, constant)])
        case nodes.Count(formulas):
            return nodes.count(formulas)
    return node
