"""`mon..wed`: the names from one to another, in the order of their domain. In a cycle it may wrap round."""

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.expressions.arithmetic import position_in
from cluework.dsl.puzzle.checking.expressions.context import Checker, Collected
from cluework.dsl.puzzle.checking.typing_rules import Typed
from cluework.dsl.puzzle.domains import Domain, Kind, Type, Value


def name_range(checker: Checker, low: Typed, high: Typed, span: Span) -> Collected:
    """The names from `low` to `high`. They are a domain if both ends are constants."""
    domain = checker.rules.to_step_along([low, high], span)
    name = tree.Variable("")
    element = Typed(name, Type.of(domain), True, span)
    if isinstance(low.node, tree.Constant) and isinstance(high.node, tree.Constant):
        stretch = _stretch(domain, low.node.value, high.node.value, span)
        return Collected(stretch, [element._replace(type=Type.of(stretch))], True)
    if domain.is_cycle:
        steps = tree.Variable("steps")
        way = tree.Range(tree.Constant(0), _steps_round(domain, low, high, span))
        loop, item = tree.Loop((tree.Binder(steps, way),), None, span), tree.Step(low.node, steps, domain, span)
        return Collected(tree.Comprehension(item, loop), [element], low.known and high.known)
    loop = tree.Loop((tree.Binder(name, domain),), between(checker, element, low, high, False), span)
    return Collected(tree.Comprehension(name, loop), [element], low.known and high.known)


def _stretch(domain: Domain, first: Value, last: Value, span: Span) -> Domain:
    start, end = domain.position(first), domain.position(last)
    if start <= end:
        values = tuple(domain.values[start : end + 1])
    elif domain.is_cycle:
        values = (*domain.values[start:], *domain.values[: end + 1])
    else:
        hint = "Swap the ends. If the range should wrap round, declare the domain with cycle {...}."
        raise Mistake(span, f"in {domain}, {first} comes after {last}", hint)
    return Domain(values, Kind.NAME, None, Type(Kind.NAME, domain, frozenset(values)))


def between(checker: Checker, name: Typed, low: Typed, high: Typed, negated: bool) -> tree.Member:
    """`name in low..high`, where any of them may be unknown."""
    span = low.span.to(high.span)
    domain = checker.rules.to_step_along([name, low, high], span)
    if domain.is_cycle:
        way = tree.Range(tree.Constant(0), _steps_round(domain, low, high, span))
        return tree.Member(_steps_round(domain, low, name, span), way, negated)
    return tree.Member(position_in(domain, name).node, tree.Range(_end(domain, low), _end(domain, high)), negated)


def _end(domain: Domain, end: Typed) -> tree.Expression:
    """The place of a range's end. It may lie outside, so that `d + 1..fri` is empty for the last day."""
    if isinstance(end.node, tree.Step) and end.node.domain is domain:
        return tree.Sum(((1, tree.Position(end.node.operand, domain)), (1, end.node.amount)))
    return position_in(domain, end).node


def _steps_round(domain: Domain, start: Typed, end: Typed, span: Span) -> tree.Expression:
    gap = tree.Sum(((1, position_in(domain, end).node), (-1, position_in(domain, start).node)))
    return tree.Divide("%", gap, tree.Constant(domain.size), True, span)
