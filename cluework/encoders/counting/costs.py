"""Turns the instances of a puzzle and a term into a problem for the sweep that finds the cheapest solutions."""

from collections.abc import Callable, Iterable
from functools import partial

from cluework.encoders.counting.building import Builder, can_build
from cluework.encoders.counting.estimate import estimate
from cluework.encoders.counting.ordering import Scope
from cluework.encoders.counting.problem import in_sweep_order, possible_values, problem_of
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Term, Unknown
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.logic.diagrams import Cost, CountingProblem, Diagrams, TooWide

_MOST_UNKNOWNS = 1_000
_MOST_NODES = 1_000_000


class CostPlan:
    """The order of the unknowns, with an `estimate` of the work. Raises `TooWide` if there can be no sweep."""

    def __init__(self, formulas: Iterable[Formula], cost: Term, check: Callable[[], None]) -> None:
        """The formulas must have a solution."""
        self._check = check
        self._parts: list[Formula] = [part for part in conjuncts(formulas) if part is not True]
        self._terms = _by_scope(cost)
        scopes: list[Scope] = [walk.unknowns_in(part) or [] for part in (*self._parts, *self._terms)]
        if not all(map(can_build, self._parts)) or len({u for scope in scopes for u in scope}) > _MOST_UNKNOWNS:
            raise TooWide
        values = possible_values(self._parts, scopes, check)
        self.levels = in_sweep_order(values, values, scopes, check)
        self.estimate = estimate(list(zip([*self._parts, *self._terms], scopes, strict=True)), self.levels)
        self.is_linear = all(len(scope) < 2 for scope in scopes[len(self._parts) :])
        """Whether each term of the cost hangs on one unknown."""

    def problem(self) -> CountingProblem:
        """Builds the diagrams. It may raise `TooWide`."""
        builder = Builder(Diagrams(self._check, _MOST_NODES), self.levels)
        costs = [builder.apply(partial(Cost, number), builder.of(term)) for number, term in enumerate(self._terms)]
        return problem_of(self._parts, self.levels, builder)._replace(costs=costs)


def _by_scope(total: Term) -> list[Term]:
    """Terms that add up to the total, one for each set of unknowns that an addend has."""
    addends, constant = nodes.addends(total)
    groups: dict[frozenset[Unknown], list[tuple[int, Term]]] = {frozenset(): [(1, constant)]}
    for factor, term in addends:
        groups.setdefault(frozenset(walk.unknowns_in(term) or ()), []).append((factor, term))
    return [nodes.linear(group) for group in groups.values()]
