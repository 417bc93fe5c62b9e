"""Turns the instances of a puzzle into a problem for the sweep."""

from collections.abc import Callable, Collection, Iterable, Sequence
from math import perm, prod
from typing import NamedTuple

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.counting.building import Builder, can_build
from cluework.encoders.counting.ordering import narrow_order
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.encoders.puzzle.narrowing import Shifted, as_view, conjuncts
from cluework.encoders.puzzle.ties import in_common, shifted, ties
from cluework.logic.diagrams import CountingProblem, Diagrams, TooWide

MOST_VALUES = 2_000


class Prepared(NamedTuple):
    """The count is the problem's, times the `factor`. `levels` has each unknown of the problem with its values."""

    problem: CountingProblem
    factor: int
    levels: dict[Unknown, Sequence[Value]]


def prepare_sweep(
    formulas: Iterable[Formula], shown: Collection[Unknown], check: Callable[[], None], keeps_values: bool = False
) -> Prepared:
    """With `keeps_values`, no value stands in for another."""
    parts = [part for part in conjuncts(formulas) if part is not True]
    scopes = [walk.unknowns_in(part) or [] for part in parts]
    mentioned = dict.fromkeys(unknown for scope in scopes for unknown in scope)
    if any(unknown.family.domain.size > MOST_VALUES for unknown in mentioned) or not all(map(can_build, parts)):
        raise TooWide
    factor = prod(unknown.family.domain.size for unknown in shown if unknown not in mentioned)
    values: dict[Unknown, Sequence[Value]] = {unknown: unknown.family.domain.values for unknown in mentioned}
    for part, scope in zip(parts, scopes, strict=True):
        if len(scope) == 1:
            check()
            values[scope[0]] = [value for value in values[scope[0]] if walk.value_of(part, {scope[0]: value})]
    for tie in ties(parts, MOST_VALUES, check):
        common = in_common(tie, values.__getitem__)
        values.update({unknown: [shifted(value, distance) for value in common] for unknown, distance in tie.items()})
    diagrams = Diagrams(check)
    if not all(values.values()):
        return Prepared(CountingProblem([], [], [diagrams.false], [], diagrams), factor, {})
    if not keeps_values and all(unknown in shown for unknown in mentioned):
        factor *= _break_symmetry(parts, values)
    # What is settled comes first, so that a `distinct` has those values from the start.
    settled = [unknown for unknown in mentioned if len(values[unknown]) == 1]
    declared = [unknown for unknown in (*shown, *mentioned) if unknown in mentioned and len(values[unknown]) > 1]
    open_scopes = [[unknown for unknown in scope if len(values[unknown]) > 1] for scope in scopes]
    order = [*settled, *narrow_order({unknown: len(values[unknown]) for unknown in declared}, open_scopes, check)]
    levels = {unknown: level for level, unknown in enumerate(order)}
    builder, constraints, groups = Builder(diagrams, levels, values), [], []
    for part in parts:
        if views := _views(part):
            groups.append({levels[u]: [shifted(v, shift) for v in values[u]] for u, shift in views})
        else:
            constraints.append(builder.of(part))
    sizes, are_shown = [len(values[unknown]) for unknown in order], [u in shown or len(values[u]) == 1 for u in order]
    problem = CountingProblem(sizes, are_shown, constraints, groups, diagrams)  # type: ignore[arg-type]
    return Prepared(problem, factor, {unknown: values[unknown] for unknown in order})


def _views(formula: Formula) -> list[Shifted]:
    """Of a `distinct` whose terms are different unknowns, each perhaps plus a number."""
    if not isinstance(formula, nodes.Distinct) or formula.conditions:
        return []
    views = [view for view in map(as_view, formula.terms) if view]
    return views if len({view.unknown for view in views}) == len(formula.terms) else []


def _break_symmetry(parts: Sequence[Formula], values: dict[Unknown, Sequence[Value]]) -> int:
    """If the clues only say which unknowns differ, the values are interchangeable.

    Then some that must all differ may as well take the first few. Gives the number of choices that this stands for.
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
