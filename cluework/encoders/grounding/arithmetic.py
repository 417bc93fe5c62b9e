"""Grounds sums, quotients, powers and the other terms that are worked out from a few operands."""

from collections.abc import Sequence
from typing import Any, assert_never

from cluework.base.limits import OverLimit
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.built_ins import gives_truth
from cluework.dsl.puzzle.domains import Domain
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.expander import Expander
from cluework.encoders.grounding.loops import Compiled
from cluework.encoders.grounding.nodes import KNOWN, Formula, Term
from cluework.encoders.grounding.number_sets import PRIMES, SQUARES


def signed_sum(expander: Expander, node: tree.Sum) -> Compiled:
    """Compiles a sum, with a short cut for the commonest: two known numbers."""
    terms = [(sign, expander.compile(term)) for sign, term in node.terms]
    if len(terms) != 2:
        return lambda: nodes.linear([(sign, term()) for sign, term in terms])
    (first_sign, first), (second_sign, second) = terms

    def pair() -> Term:
        a, b = first(), second()
        if type(a) is int and type(b) is int:
            return first_sign * a + second_sign * b
        return nodes.linear(((first_sign, a), (second_sign, b)))

    return pair


def divide(expander: Expander, node: tree.Divide) -> Compiled:
    """Compiles `//` or `%`, which has no value where the divisor is 0. Two known numbers have a short cut."""
    both, is_strict = expander.compile_all([node.dividend, node.divisor]), node.known and not expander.is_lenient

    def divide() -> Term:
        dividend, divisor = operands = both()
        if type(dividend) is int and type(divisor) is int and divisor:
            return dividend // divisor if node.operator == "//" else dividend % divisor
        expander.require(nodes.comparison("!=", divisor, 0), is_strict, node.span, "this divides by zero")
        return nodes.operation(node.operator, operands)

    return divide


def operation(expander: Expander, node: tree.Operation) -> Compiled:
    """Compiles a power, or a built-in on a few numbers."""
    compiled, is_strict = expander.compile_all(node.operands), node.known and not expander.is_lenient

    def operation() -> Any:
        operands = compiled()
        try:
            return _operate(expander, node, operands, is_strict)
        except OverLimit as limit:
            raise OverLimit(node.span, limit.message) from None

    return expander.false_without_value(operation) if gives_truth(node.function) else operation


def _operate(expander: Expander, node: tree.Operation, operands: Sequence[Term], is_strict: bool) -> Term | Formula:
    match node.function:
        case "abs":
            return nodes.operation("abs", operands)
        case "**":
            expander.require(nodes.at_least(operands[1], 0), is_strict, node.span, "this exponent is negative")
            return nodes.operation("**", operands)
        case "digit":
            expander.require(nodes.at_least(operands[1], 0), is_strict, node.span, "the places of digits count from 0")
            return nodes.operation("digit", operands)
        case "prime":
            return nodes.within(operands[0], PRIMES)
        case "square":
            return nodes.within(operands[0], SQUARES)
        case _:
            assert_never(node.function)


def position(expander: Expander, node: tree.Position) -> Compiled:
    """Compiles the place of a value in its domain, from 1."""
    operand = expander.compile(node.operand)
    return lambda: _position(expander, operand(), node.domain)


def _position(expander: Expander, term: Term, domain: Domain) -> Term:
    if isinstance(domain.values, range):
        return nodes.linear(((1, term), (1, 1 - domain.values.start)))
    if isinstance(term, KNOWN) or not domain.size:
        return domain.position(term) + 1 if term in domain.members else 0  # type: ignore[arg-type]
    if ("positions", domain) not in expander.made:
        expander.made["positions", domain] = {(value,): at for at, value in enumerate(domain.values, 1)}
    return nodes.Element("index", [term], [term], expander.made["positions", domain])


def step(expander: Expander, node: tree.Step) -> Compiled:
    """Compiles `day + 2`, which wraps round in a cycle, and else has no value past the ends."""
    both, domain = expander.compile_all([node.operand, node.amount]), node.domain
    names: dict[tree.Arguments, Any] = {(at,): name for at, name in enumerate(domain.values)}
    expander.partial_parts += 1

    def step() -> Any:
        start, amount = both()
        place = nodes.linear([(1, _position(expander, start, domain)), (1, amount), (1, -1)])
        if domain.is_cycle:
            place = nodes.operation("%", [place, domain.size])
        elif isinstance(amount, int):
            staying = [name for (at,), name in names.items() if (at + amount,) in names]  # type: ignore[operator]
            expander.needs.append(nodes.within(start, dict.fromkeys(staying)))
        else:
            expander.needs.append(nodes.within(place, range(domain.size)))
        if isinstance(place, int) or not names:
            return names.get((place,), start)  # type: ignore[arg-type]
        return nodes.Step("+", [start, amount], [place], names)

    return step
