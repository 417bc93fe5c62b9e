"""Uses the linear clues to cut the ends off the ranges of unknowns.

In `x + 2 * y <= 9` with both from 1, x is at most 7 and y at most 4. As in all narrowing, a value that could go may be
missed, but none that a solution has is dropped.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from cluework.dsl.puzzle.domains import Kind
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.loops import size_of
from cluework.encoders.grounding.nodes import Formula, Term, Unknown

# `x < y < x` would otherwise take as many rounds as there are values.
_ROUNDS = 6


class AtMostZero(NamedTuple):
    """The multiples of some unknowns, with the constant, come to no more than 0."""

    factors: dict[Unknown, int]
    constant: int


def inequalities(facts: Sequence[Formula]) -> Iterator[AtMostZero]:
    """What the facts say of sums of unknowns. An equation is two inequalities."""
    for fact in facts:
        if type(fact) is not nodes.Compare or fact.operator == "!=":
            continue
        if not (_is_a_sum(fact.left) and _is_a_sum(fact.right)):
            continue
        strictness = 1 if fact.operator in ("<", ">") else 0
        if fact.operator in ("<", "<=", "="):
            yield _at_most_zero(nodes.linear([(1, fact.left), (-1, fact.right), (1, strictness)]))
        if fact.operator in (">", ">=", "="):
            yield _at_most_zero(nodes.linear([(-1, fact.left), (1, fact.right), (1, strictness)]))


def _is_a_sum(term: Term) -> bool:
    if isinstance(term, nodes.Linear):
        return all(type(part) is Unknown for _, part in term.terms)
    return isinstance(term, int) or (type(term) is Unknown and term.family.domain.kind is Kind.NUMBER)


def _at_most_zero(total: Term) -> AtMostZero:
    terms, constant = nodes.addends(total)
    factors: dict[Unknown, int] = {}
    for factor, unknown in terms:
        assert isinstance(unknown, Unknown)
        factors[unknown] = factors.get(unknown, 0) + factor
    return AtMostZero({unknown: factor for unknown, factor in factors.items() if factor}, constant)


def ends(
    rules: Sequence[AtMostZero], values_of: Callable[[Unknown], Sequence[Any]], check: Callable[[], None]
) -> dict[Unknown, tuple[int, int]]:
    """The least and the greatest value left, for each unknown that loses some. Nothing, if the rules clash."""
    domains = {unknown: values_of(unknown) for rule in rules for unknown in rule.factors}
    if not all(map(size_of, domains.values())):
        return {}
    before = {u: (own[0], own[-1]) if isinstance(own, range) else (min(own), max(own)) for u, own in domains.items()}
    now = dict(before)
    for turn in range(_ROUNDS):
        has_changed = False
        # A chain passes its lower bounds on in one direction, and its upper bounds in the other.
        for factors, constant in reversed(rules) if turn % 2 else rules:
            check()
            room = -constant - sum([factor * now[u][0 if factor > 0 else 1] for u, factor in factors.items()])
            if room < 0:
                return {}  # Their clauses will show it.
            for unknown, factor in factors.items():
                (low, high), reach = now[unknown], room // abs(factor)
                if reach < high - low:
                    now[unknown], has_changed = (low, low + reach) if factor > 0 else (high - reach, high), True
        if not has_changed:
            break
    return {unknown: both for unknown, both in now.items() if both != before[unknown]}
