"""Builds a checked expression from checked parts, and works out what is already known."""

from collections.abc import Sequence
from dataclasses import replace
from math import prod

from cluework.base.errors import Span
from cluework.base.limits import MAX_INTEGER, too_large
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.typing_rules import Typed
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, as_number


def quantify(function: tree.Fold, loop: tree.Loop, body: tree.Expression) -> tree.Aggregate:
    """A quantifier over a body. Two of one kind become one loop, which can be sized before it is expanded."""
    has_no_test = not (loop.guard or loop.blocker)
    if has_no_test and isinstance(body, tree.Aggregate) and body.function == function and body.loop:
        inner = body.loop
        loop, body = replace(inner, binders=loop.binders + inner.binders, span=loop.span), body.items[0]
    return tree.Aggregate(function, (body,), loop, loop.span)


def connective(sign: tree.LogicalOperator, parts: Sequence[Typed], span: Span, premises: Span | None = None) -> Typed:
    """The parts joined by a connective. A single part stays as it is."""
    if len(parts) == 1:
        return parts[0]._replace(span=span)
    return Typed(tree.Connective(sign, nodes_of(parts), premises), TRUTH, all_known(parts), span)


def sum_of(terms: Sequence[tuple[int, Typed]], span: Span) -> Typed:
    """The sum of terms with their signs, which is a constant if they all are."""
    values = [sign * as_number(term.node.value) for sign, term in terms if isinstance(term.node, tree.Constant)]
    if len(values) == len(terms):
        return Typed(tree.Constant(sum(values)), NUMBER, True, span)
    node = tree.Sum(tuple((sign, term.node) for sign, term in terms))
    return Typed(node, NUMBER, all_known([term for _, term in terms]), span)


def product_of(factors: Sequence[Typed], span: Span) -> Typed:
    """The product of the factors, which is a constant if they are two constants."""
    if len(factors) == 1:
        return factors[0]
    values = [as_number(factor.node.value) for factor in factors if isinstance(factor.node, tree.Constant)]
    if len(values) == len(factors) == 2:
        if abs(prod(values)) >= MAX_INTEGER:
            raise too_large(span)
        return Typed(tree.Constant(prod(values)), NUMBER, True, span)
    return Typed(tree.Aggregate("product", nodes_of(factors), None, span), NUMBER, all_known(factors), span)


def nodes_of(parts: Sequence[Typed]) -> tuple[tree.Expression, ...]:
    return tuple([part.node for part in parts])


def all_known(parts: Sequence[Typed]) -> bool:
    """Whether none of the parts holds an unknown."""
    return all(part.known for part in parts)
