"""Checks `+`, `-`, `*`, `//`, `%` and `**`. Adding also steps along names, and goes through tuples part by part."""

from collections.abc import Sequence

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.combining import all_known, product_of, sum_of
from cluework.dsl.puzzle.checking.expressions.context import Checker
from cluework.dsl.puzzle.checking.tuples import leaves_of, with_leaves
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed
from cluework.dsl.puzzle.domains import ANY, NUMBER, Domain, Kind, Type

Signed = Sequence[tuple[int, Typed]]


def check_sum(checker: Checker, node: syntax.Chain, local: Locals) -> Typed:
    """Checks a chain of `+` and `-`."""
    signs = [1, *({"+": 1, "-": -1}[token.text] for token in node.operators)]
    terms = [checker.check(operand, local) for operand in node.operands]
    return signed_sum(checker, list(zip(signs, terms, strict=True)), node.span)


def signed_sum(checker: Checker, terms: Signed, span: Span) -> Typed:
    """Adds checked terms: numbers, tuples, a name and a number of steps, or a name less a name."""
    kinds = {term.type.kind for _, term in terms}
    if Kind.ANY in kinds and Kind.TRUTH not in kinds:
        return Typed(tree.Constant(0), ANY, all_known([term for _, term in terms]), span)
    if Kind.TUPLE in kinds:
        return _part_by_part(checker, terms, span)
    names = sorted([(sign, term) for sign, term in terms if term.type.kind is Kind.NAME], key=lambda each: -each[0])
    numbers = [(sign, checker.rules.expect(t, Kind.NUMBER)) for sign, t in terms if t.type.kind is not Kind.NAME]
    match names:
        case [(1, start)] if numbers:
            return _step(checker, start, sum_of(numbers, span), span)
        case [(1, later), (-1, earlier)]:
            return sum_of([*_distance(checker, later, earlier, span), *numbers], span)
    return sum_of([(sign, checker.rules.expect(term, Kind.NUMBER)) for sign, term in terms], span)


def _part_by_part(checker: Checker, terms: Signed, span: Span) -> Typed:
    shape = next(term.type for _, term in terms if term.type.kind is Kind.TUPLE)
    if any(leaf.kind is Kind.ANY for _, term in terms for leaf in term.type.leaves):
        return Typed(tree.Constant(0), ANY, True, span)
    for _, term in terms:
        if len(term.type.leaves) != len(shape.leaves):
            raise Mistake(term.span, f"{checker.scope.quote(term.span)} is {term.type}, but it is added to {shape}")
    columns = zip(*[[(sign, leaf) for leaf in leaves_of(term)] for sign, term in terms], strict=True)
    return with_leaves(shape, [signed_sum(checker, column, span) for column in columns], span)


def _step(checker: Checker, start: Typed, amount: Typed, span: Span) -> Typed:
    domain = checker.rules.to_step_along([start], span)
    return Typed(tree.Step(start.node, amount.node, domain, span), Type.of(domain), start.known and amount.known, span)


def _distance(checker: Checker, later: Typed, earlier: Typed, span: Span) -> Signed:
    checker.rules.comparable(later, earlier)
    domain = checker.rules.to_step_along([later, earlier], span)
    if domain.is_cycle:
        message = f"{domain} is a cycle, so there are two ways round from one name to another"
        raise Mistake(span, message, "Say how far one is after the other, as in: a = b + 1 or b = a + 1.")
    return [(1, position_in(domain, later)), (-1, position_in(domain, earlier))]


def position_in(domain: Domain, name: Typed) -> Typed:
    """A name's place in a domain, from 1, as a number."""
    return Typed(tree.Position(name.node, domain), NUMBER, name.known, name.span)


def check_product(checker: Checker, node: syntax.Chain, local: Locals) -> Typed:
    """Checks a chain of `*`, `//` and `%`, which group to the left."""
    factors = [checker.number(node.operands[0], local)]
    for operator, operand in zip(node.operators, node.operands[1:], strict=True):
        right = checker.number(operand, local)
        match operator.text:
            case "*":
                factors.append(right)
            case "//" | "%" as division:
                left, span = product_of(factors, node.span), Span(node.span.start, operand.span.end)
                quotient = tree.Divide(division, left.node, right.node, right.known, span)
                factors = [Typed(quotient, NUMBER, left.known and right.known, span)]
            case other:
                raise AssertionError(f"'{other}' does not stand between factors")
    return product_of(factors, node.span)


def check_power(checker: Checker, node: syntax.Chain, local: Locals) -> Typed:
    """Checks `base ** exponent`."""
    base, exponent = (checker.number(operand, local) for operand in node.operands)
    power = tree.Operation("**", (base.node, exponent.node), exponent.known, node.span)
    return Typed(power, NUMBER, base.known and exponent.known, node.span)
