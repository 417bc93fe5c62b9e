"""Turns the instances of a puzzle into a problem for the sweep."""

from collections.abc import Callable, Collection, Hashable, Iterable, Sequence
from math import perm, prod
from typing import NamedTuple

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.counting.building import Builder, can_build
from cluework.encoders.counting.ordering import Scope, narrow_order
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.encoders.puzzle.narrowing import Shifted, as_view, conjuncts
from cluework.encoders.puzzle.ties import in_common, shifted, ties
from cluework.logic.diagrams import CountingProblem, Diagrams, TooWide

MOST_VALUES = 2_000

Values = dict[Unknown, Sequence[Value]]
"""Each unknown that a clue mentions, with the values that it can still take."""


class Prepared(NamedTuple):
    """A problem whose count, times `factor`, is the puzzle's. `levels` has each of its unknowns with its values."""

    problem: CountingProblem
    factor: int
    levels: Values


def prepare_sweep(
    formulas: Iterable[Formula], shown: Collection[Unknown], check: Callable[[], None], keeps_values: bool = False
) -> Prepared:
    """The problem of counting the solutions that differ in `shown` unknowns. Raises `TooWide` if it is too large.

    With `keeps_values`, no value stands in for another, so the solutions with each value can be counted too.
    """
    parts: list[Formula] = [part for part in conjuncts(formulas) if part is not True]
    if not all(map(can_build, parts)):
        raise TooWide
    scopes: list[Scope] = [walk.unknowns_in(part) or [] for part in parts]
    values, diagrams = possible_values(parts, scopes, check), Diagrams(check)
    factor = prod(unknown.family.domain.size for unknown in shown if unknown not in values)
    if not all(values.values()):
        return Prepared(CountingProblem([], [], [diagrams.false], [], diagrams), factor, {})
    if not keeps_values and all(unknown in shown for unknown in values):
        factor *= _break_symmetry(parts, values)
    values = in_sweep_order(values, shown, scopes, check)
    builder = Builder(diagrams, values)
    return Prepared(problem_of(parts, shown, builder), factor, values)


def possible_values(parts: Sequence[Formula], scopes: Sequence[Scope], check: Callable[[], None]) -> Values:
    """What is left of each domain by the parts about one unknown, and by those that tie two, as `y = x + 2` does.

    The scopes are those of the parts, and may go on with further unknowns.
    """
    domains = {unknown: unknown.family.domain for scope in scopes for unknown in scope}
    if any(domain.size > MOST_VALUES for domain in domains.values()):
        raise TooWide
    values: Values = {unknown: domain.values for unknown, domain in domains.items()}
    for part, scope in zip(parts, scopes, strict=False):
        if len(scope) == 1:
            check()
            values[scope[0]] = [value for value in values[scope[0]] if walk.value_of(part, {scope[0]: value})]
    for tie in ties(parts, MOST_VALUES, check):
        common = in_common(tie, values.__getitem__)
        values.update({unknown: [shifted(value, distance) for value in common] for unknown, distance in tie.items()})
    return values


def in_sweep_order(values: Values, shown: Iterable[Unknown], scopes: list[Scope], check: Callable[[], None]) -> Values:
    """The same, reordered. What is settled comes first, so that a `distinct` has those values from the start."""
    settled = [unknown for unknown in values if len(values[unknown]) == 1]
    sizes = {unknown: len(values[unknown]) for unknown in (*shown, *values) if len(values.get(unknown, ())) > 1}
    open_scopes = [[unknown for unknown in scope if unknown in sizes] for scope in scopes]
    return {unknown: values[unknown] for unknown in (*settled, *narrow_order(sizes, open_scopes, check))}


def problem_of(parts: list[Formula], shown: Collection[Unknown], builder: Builder) -> CountingProblem:
    """A level for each unknown in turn, a group for each plain `distinct`, and a diagram for every other part."""
    levels, values, constraints = builder.levels, builder.values, []
    groups: list[dict[int, Sequence[Hashable]]] = []
    for part in parts:
        if views := _views(part):
            groups.append({levels[u]: [shifted(v, shift) for v in values[u]] for u, shift in views})
        else:
            constraints.append(builder.of(part))
    is_shown = [unknown in shown or len(own) == 1 for unknown, own in values.items()]
    return CountingProblem([*map(len, values.values())], is_shown, constraints, groups, builder.diagrams)


def _views(formula: Formula) -> list[Shifted]:
    """The terms of a `distinct` if they are different unknowns, each perhaps plus a number. Otherwise none."""
    if not isinstance(formula, nodes.Distinct) or formula.conditions:
        return []
    views = [view for view in map(as_view, formula.terms) if view]
    return views if len({view.unknown for view in views}) == len(formula.terms) else []


def _break_symmetry(parts: Sequence[Formula], values: Values) -> int:
    """Fixes some `values` if the clues only say which unknowns differ. Gives how many choices that stands for.

    The values are then interchangeable, so some unknowns that must all differ may as well take the first few.
    """
    groups = []
    for part in parts:
        is_a_pair = isinstance(part, nodes.Compare) and part.operator == "!="
        terms = list(walk.parts(part)) if is_a_pair or isinstance(part, nodes.Distinct) else [None]
        unknowns = [term for term in terms if type(term) is Unknown]
        if len(set(unknowns)) < len(terms):
            return 1
        groups.append(unknowns)
    if not groups or len({frozenset(each) for each in values.values()}) > 1:
        return 1
    largest = max(groups, key=len)
    common = values[largest[0]]
    values.update({unknown: [value] for unknown, value in zip(largest, common, strict=False)})
    return perm(len(common), len(largest))
