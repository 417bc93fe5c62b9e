"""Checks calls of the built-in functions."""

from typing import Protocol

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import syntax, tree, words
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, Kind, Type
from cluework.dsl.puzzle.scope import Scope
from cluework.dsl.puzzle.typing_rules import Locals, Typed, TypeRules, as_term
from cluework.dsl.tokens import Token

_CONNECTED_FORMS = "Write connected(white), connected(F for r in Row, c in Col) or connected(chosen, edge)."


class Checker(Protocol):
    """What a built-in needs from the expression checker that calls it."""

    scope: Scope
    rules: TypeRules
    regions: list[tree.Connected]

    def check(self, node: syntax.Expression, local: Locals) -> Typed: ...

    def formula(self, node: syntax.Expression, local: Locals) -> Typed: ...

    def loop(self, node: syntax.Loop, local: Locals) -> tuple[tree.Loop, Locals, bool]: ...


def check_built_in(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    function = call.name.text
    if function in words.AGGREGATES:
        return _aggregate(checker, call, local)
    if function == "connected":
        region = _connected(checker, call, local)
        checker.regions.append(region)
        return Typed(region, TRUTH, False, call.span)
    if len(call.arguments) != 1 or call.loop:
        raise Mistake(call.span, f"'{function}' takes exactly one argument")
    operand = checker.check(call.arguments[0], local)
    if function == "defined":
        return Typed(_defined(operand), TRUTH, operand.known or _has_known_arguments(operand), call.span)
    if function == "abs" or operand.type.kind is Kind.ANY:
        node: tree.Expression = tree.Abs(checker.rules.expect(operand, Kind.NUMBER).node)
    else:
        node = tree.Position(operand.node, checker.rules.own_domain(operand))
    return Typed(node, NUMBER, operand.known, call.span)


def _has_known_arguments(typed: Typed) -> bool:
    return isinstance(typed.node, tree.Apply) and typed.node.known


def _defined(operand: Typed) -> tree.Expression:
    node = operand.node
    if isinstance(node, tree.Apply) and (operand.type.kind is Kind.TRUTH or isinstance(node.target, tree.Family)):
        # Only the arguments matter, so no unknown is read. A predicate is defined where they are in range.
        places = zip(node.arguments, node.target.parameters, strict=True)
        in_range = [tree.Member(term, domain, False) for term, domain in places if domain.kind is not Kind.TRUTH]
        return tree.Connective("and", (*map(tree.Defined, node.arguments), *in_range))
    return tree.Defined(node)


def _aggregate(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    function, rules, loop, known = call.name.text, checker.rules, None, True
    if call.loop:
        loop, local, known = checker.loop(call.loop, local)
        if function in ("min", "max") and call.loop.guard and not checker.formula(call.loop.guard, local).known:
            hint = (
                f"Put the condition in the term: {function}((if take(i) then w(i) else LIMIT) for i in Item), "
                f"where no w(i) is {'above' if function == 'min' else 'below'} LIMIT."
            )
            raise Mistake(call.loop.guard.span, f"in '{function}', 'where' cannot mention unknowns", hint)
    items = [checker.check(argument, local) for argument in call.arguments]
    if function in ("min", "max") and not items:
        raise Mistake(call.span, f"there is no {function} of nothing")
    if function == "distinct":
        for item in items[1:]:
            rules.common([items[0], item])
        _check_related(checker, items)
    else:
        for item in items:
            rules.expect(item, Kind.TRUTH if function == "count" else Kind.NUMBER)
    nodes = tuple(as_term(item) if function == "distinct" else item.node for item in items)
    node = tree.Aggregate(function, nodes, loop, call.span)
    return Typed(node, TRUTH if function == "distinct" else NUMBER, known and all(i.known for i in items), call.span)


def _check_related(checker: Checker, items: list[Typed]) -> None:
    """Each name must be comparable with some other."""
    examples: dict[Type, Typed] = {item.type: item for item in items}
    for one in examples.values():
        others = [other for other in examples.values() if other is not one]
        if others and not any(checker.rules.related(one.type, other.type) for other in others):
            checker.rules.comparable(*sorted([one, others[0]], key=lambda item: item.span))


def _connected(checker: Checker, call: syntax.Call, local: Locals) -> tree.Connected:
    if call.loop:
        loop, inner, _ = checker.loop(call.loop, local)
        variables = [inner[binder.variable.name].typed for binder in loop.binders]
        if len(variables) != 2 or not all(v.known and v.type.kind in (Kind.NUMBER, Kind.ANY) for v in variables):
            raise Mistake(call.loop.span, "a grid needs two variables that run over integers", _CONNECTED_FORMS)
        return tree.Connected(loop, checker.formula(call.arguments[0], inner).node, None)
    if len(call.arguments) not in (1, 2):
        raise Mistake(call.span, "'connected' takes one or two arguments", _CONNECTED_FORMS)
    on_a_grid = len(call.arguments) == 1
    chosen = _predicate(checker, call.arguments[0], 2 if on_a_grid else 1, local)
    edge = None if on_a_grid else _predicate(checker, call.arguments[1], 2, local)
    if on_a_grid and any(domain.kind is not Kind.NUMBER for domain in chosen.parameters):
        raise Mistake(call.span, f"a grid needs two integer domains, which '{chosen.name}' lacks", _CONNECTED_FORMS)
    nodes = chosen.parameters[0]
    ends = edge.parameters if edge else ()
    for end in ends:
        if end.kind is not nodes.kind or not checker.rules.related(Type.of(end), Type.of(nodes)):
            raise Mistake(call.arguments[1].span, f"these edges join members of {end}, not of {nodes}")
    binders = tuple(
        tree.Binder(tree.Variable(name), domain) for name, domain in zip("rc", chosen.parameters, strict=False)
    )
    inside = tree.Apply(chosen, tuple(binder.variable for binder in binders), True, call.span)
    return tree.Connected(tree.Loop(binders, None, call.span), inside, edge)


def _predicate(checker: Checker, node: syntax.Expression, places: int, local: Locals) -> tree.Family | tree.Table:
    if isinstance(node, syntax.Name) and node.text not in local:
        meaning = checker.scope.resolve(Token(node.text, node.span))
        if (
            isinstance(meaning, tree.Family | tree.Table)
            and meaning.type.kind is Kind.TRUTH
            and len(meaning.parameters) == places
        ):
            return meaning
    wanted = "one-place predicate" if places == 1 else "two-place predicate or relation"
    raise Mistake(node.span, f"'connected' needs the name of a {wanted} here", _CONNECTED_FORMS)
