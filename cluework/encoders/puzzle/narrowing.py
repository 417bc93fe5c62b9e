"""Uses what the clues say outright to leave values out of the encoding.

With `var x, y, z: 1..3`, each unknown would get three literals. Now add three clues:

    x = 1               x keeps {1}
    y <= 2              y keeps {1, 2}
    distinct(x, y, z)   x takes 1, so y keeps {2}; y takes 2, so z keeps {3}

No literal is left to search over. A Sudoku's givens remove most of its literals this way. The clues are still
encoded afterwards, so narrowing may miss a value that could go, but must never drop one that a solution has.
The result is only valid while every clue stands, so an encoding that switches clues off does without it.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from cluework.base.budget import Budget
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.loops import size_of
from cluework.encoders.grounding.nodes import Formula, Term, Unknown
from cluework.encoders.grounding.number_sets import NumberSet
from cluework.encoders.puzzle.bounds import ends, inequalities

ValuesLeft = dict[Unknown, Sequence[Any]]
"""An unknown that is not listed keeps its whole domain."""

# A longer range is only cut at its ends, since taking one value out means listing all the others.
_LISTED_VALUES = 2048


class Shifted(NamedTuple):
    """An unknown plus a known number, such as `queen(3) + 3` on a diagonal."""

    unknown: Unknown
    shift: int


Rivals = dict[Unknown, list[tuple[int, list[Shifted]]]]
"""For each `distinct` that an unknown stands in: its own shift there, and the views that can lose a value to it."""


def conjuncts(formulas: Iterable[Formula]) -> Iterator[Formula]:
    """The formulas, with each `and` taken apart: `a and (b and c)` gives a, b and c."""
    for formula in formulas:
        if isinstance(formula, nodes.Gate) and formula.operator == "and":
            yield from conjuncts(formula.operands)
        else:
            yield formula


def as_view(term: Term) -> Shifted | None:
    """The term as an unknown plus a known number, or None if it is anything else."""
    if isinstance(term, Unknown):
        return Shifted(term, 0)
    if isinstance(term, nodes.Linear) and len(term.terms) == 1:
        factor, unknown = term.terms[0]
        if factor == 1 and isinstance(unknown, Unknown):
            return Shifted(unknown, term.constant)
    return None


def narrow(facts: Sequence[Formula], budget: Budget) -> ValuesLeft:
    """The values that the facts leave each unknown. Only those on one unknown, sums and `distinct` are used."""
    possible: ValuesLeft = {}
    groups: list[list[Shifted]] = []
    for fact in facts:
        budget.check()
        if type(fact) is nodes.Compare and type(fact.left) is type(fact.right):
            continue  # `x != y` is the commonest kind of fact, and `match` is slow to reject it.
        match fact:
            case nodes.Compare(operator, Unknown() as unknown, int(value) | str(value)):
                possible[unknown] = _compared(values_left(unknown, possible), operator, value)
            case nodes.Compare(operator, int(value) | str(value), Unknown() as unknown):
                possible[unknown] = _compared(values_left(unknown, possible), nodes.MIRRORED[operator], value)
            case nodes.Within(Unknown() as unknown, range(start=start, stop=stop)):
                possible[unknown] = _compared(_compared(values_left(unknown, possible), ">=", start), "<", stop)
            case nodes.Within(Unknown() as unknown, allowed) if not isinstance(allowed, NumberSet):
                values = values_left(unknown, possible)
                possible[unknown] = sorted([v for v in allowed if v in values], key=unknown.family.domain.position)
            case nodes.Distinct(terms, None):
                groups.append([view for view in map(as_view, terms) if view])
    rules = [rule for rule in inequalities(facts) if len(rule.factors) > 1]
    for unknown, (low, high) in ends(rules, lambda each: values_left(each, possible), budget.check).items():
        possible[unknown] = _compared(_compared(values_left(unknown, possible), ">=", low), "<=", high)
    _spread_fixed_values(possible, groups, budget)
    return possible


def values_left(unknown: Unknown, possible: ValuesLeft) -> Sequence[Any]:
    """The values that an unknown can still have, in the order of its domain."""
    return possible.get(unknown, unknown.family.domain.values)


def _compared(values: Sequence[Any], operator: str, bound: Any) -> Sequence[Any]:
    """The values that stand in this relation to the bound: 1..9 with `< 4` gives 1..3."""
    if operator == "=":
        return [bound] if bound in values else []
    if isinstance(values, range):
        if operator in ("<", "<="):
            stop = bound + 1 if operator == "<=" else bound
            return range(values.start, min(values.stop, stop))
        if operator in (">", ">="):
            start = bound + 1 if operator == ">" else bound
            return range(max(values.start, start), values.stop)
        if size_of(values) > _LISTED_VALUES:
            return values
    return [value for value in values if nodes.COMPARISONS[operator](value, bound)]


def _spread_fixed_values(possible: ValuesLeft, groups: Sequence[Sequence[Shifted]], budget: Budget) -> None:
    """Takes each value that one term of a `distinct` must have away from the others.

    In `distinct(a + 1, b + 3)`, `a = 4` makes the first term 5, so b loses 2. If that leaves b one value, b is next.
    """
    fixed = [unknown for unknown, values in possible.items() if size_of(values) == 1]
    if not fixed:
        return
    left = _listed_values(possible, groups, budget)
    rivals: Rivals = {}
    for views in groups:
        still_open = [view for view in views if len(left.get(view.unknown, ())) > 1]
        for unknown, shift in views:
            rivals.setdefault(unknown, []).append((shift, still_open))
    while fixed:
        budget.check()
        unknown = fixed.pop()
        # It has one value left, or none if the clues clash.
        for value in list(left.get(unknown, ())):
            for shift, views in rivals[unknown]:
                for rival, other_shift in views:
                    # A name cannot be added to, but then no shift differs.
                    lost = value if shift == other_shift else value + shift - other_shift
                    remaining = left[rival]
                    if lost in remaining and rival is not unknown:
                        del remaining[lost]
                        if len(remaining) == 1:
                            fixed.append(rival)
    possible.update({unknown: list(values) for unknown, values in left.items()})


def _listed_values(
    possible: ValuesLeft, groups: Sequence[Sequence[Shifted]], budget: Budget
) -> dict[Unknown, dict[Any, None]]:
    """The values left to each unknown of the groups, as an ordered set. One with too many is left out."""
    left = {}
    for unknown in dict.fromkeys(view.unknown for views in groups for view in views):
        budget.check()
        values = values_left(unknown, possible)
        if size_of(values) <= _LISTED_VALUES:
            left[unknown] = dict.fromkeys(values)
    return left
