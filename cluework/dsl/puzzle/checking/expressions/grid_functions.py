"""Checks the built-ins that give sets of cells and edges."""

from collections.abc import Callable, Iterable
from functools import cache

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import geometry, syntax, tree
from cluework.dsl.puzzle.built_ins import BuiltIn
from cluework.dsl.puzzle.checking.combining import nodes_of
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.context import Checker
from cluework.dsl.puzzle.checking.tuples import spread
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed
from cluework.dsl.puzzle.domains import EDGE, Domain, Group, Kind, Type, Value
from cluework.dsl.puzzle.geometry import SET_OF_CELLS


def check_geometry(checker: Checker, built_in: BuiltIn[str], call: syntax.Call, local: Locals) -> Typed:
    """Checks a call that gives a set. Most are worked out by the method of `geometry.Grid` that has their name."""
    name = built_in.name
    if call.loop:
        raise Mistake(call.loop.span, f"'{name}' cannot take a generator")
    if name == "rooms":
        return _rooms(checker, call, local)
    if name == "edges":
        return _edges(checker, call, local)
    count, (element,) = sum(len(parameter.leaves) for parameter in built_in.takes), built_in.gives.parts
    operands = spread([checker.check(argument, local) for argument in call.arguments])
    if len(operands) != count and not any(operand.type.kind is Kind.ANY for operand in operands):
        raise Mistake(call.span, f"'{name}' takes {built_in.takes_in_words}")
    operands = [checker.rules.expect(operand, Kind.NUMBER) for operand in operands]
    function = geometry.sides_of if name == "sides" else getattr(checker.scope.grid_for(call.name), name)
    return _computed(checker, function, operands, element, call)


def _computed(
    checker: Checker, function: Callable[..., Iterable[Value]], operands: list[Typed], element: Type, call: syntax.Call
) -> Typed:
    for operand in operands:
        if not operand.known:
            hint = "Run over all the cells, and add a condition with 'where'."
            raise Mistake(operand.span, f"what '{call.name.text}' takes must be known without solving", hint)

    @cache
    def within_limits(*arguments: Value) -> Group:
        elements = []
        for each in function(*arguments):
            checker.make_room(len(each) if isinstance(each, Group) else 1, call.span)
            elements.append(each)
        return Group(elements)

    return Typed(tree.Computed(within_limits, nodes_of(operands), call.span), Type.set_of(element), True, call.span)


def _known(values: Group, element: Type, call: syntax.Call, text: str) -> Typed:
    domain = Domain(tuple(values), element.kind, text, element)
    return Typed(tree.Set(domain, call.span), Type.set_of(element), True, call.span)


def _rooms(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    only = call.arguments[0] if len(call.arguments) == 1 else None
    table = checker.scope.resolve(only.token) if isinstance(only, syntax.Name) and only.text not in local else None
    if not isinstance(table, tree.Table) or [domain.kind for domain in table.parameters] != [Kind.NUMBER] * 2:
        raise Mistake(call.span, "'rooms' takes the name of a table that has an entry for each cell of a room")
    return _known(geometry.rooms_of(table.entries), SET_OF_CELLS, call, f"rooms({table.name})")


def _edges(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    among = sets.collection(checker, call.arguments[0], local) if len(call.arguments) == 1 else None
    kinds = [leaf.kind for leaf in checker.rules.common(among.items).leaves] if among else []
    if among is None or among.test or not among.known or kinds not in ([Kind.NUMBER] * 2, [Kind.ANY]):
        raise Mistake(call.span, "'edges' takes a known set of cells, as in edges(cells) or edges(corners)")
    if isinstance(among.collection, Domain):
        return _known(geometry.edges_among(among.collection.values), EDGE, call, f"edges({among.collection})")
    return _computed(checker, geometry.edges_among, [sets.as_value(checker, among, call.span)], EDGE, call)
