"""What the solutions of a puzzle leave open, and which facts would close it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from cluework.answers.puzzles.searching.search import Search, Solution
from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula, Unknown

MAX_POSSIBLE = 1000


class Possible(NamedTuple):
    """The values that an unknown takes in the solutions, in domain order. If not `complete`, it takes more."""

    values: tuple[Value, ...]
    complete: bool = True


def value_in(solution: Solution, unknown: Unknown) -> Value:
    """The value that the solution gives the unknown."""
    return solution.valuation[unknown.family][unknown.arguments]


def taking(term: Any, value: Value, is_a_formula: bool) -> Formula:
    """The formula which says that a ground term, or a ground formula, has this value."""
    if is_a_formula:
        formula: Formula = term
        return formula if value else nodes.negation(formula)
    return nodes.comparison("=", term, value)


def possible_values(
    search: Search, first: Solution, unknowns: Sequence[Unknown], most: int = MAX_POSSIBLE
) -> dict[Unknown, Possible]:
    """Up to `most` values that each unknown takes. It asks for a solution with a new value until there is none."""
    seen: dict[Unknown, set[Value]] = {unknown: set() for unknown in unknowns}
    is_new = {unknown: search.circuit.fresh() for unknown in unknowns}
    solution: Solution | None = first
    while solution:
        for unknown in list(is_new):
            if (value := value_in(solution, unknown)) not in seen[unknown]:
                seen[unknown].add(value)
                search.require((-is_new[unknown], -search.encoding.has_value(unknown, value)))
                if len(seen[unknown]) in (unknown.family.domain.size, most + 1):
                    del is_new[unknown]
        solution = search.find_any(list(is_new.values()))
    return {
        unknown: Possible(tuple(sorted(values, key=unknown.family.domain.position)[:most]), len(values) <= most)
        for unknown, values in seen.items()
    }


def pinning(search: Search, solution: Solution, unknowns: Sequence[Unknown]) -> set[Unknown] | None:
    """Unknowns whose values leave no solution but this one, with none to spare. None, if all of them leave another.

    Which they are depends on the order given, and not on the engine.
    """
    differs = search.circuit.fresh()
    search.require((-differs, *search.projection.blocking_clause(solution.model)))
    kept = {unknown: search.encoding.has_value(unknown, value_in(solution, unknown)) for unknown in unknowns}
    core = search.solver.refute([differs, *kept.values()])
    if core is None:
        return None
    used = set(core)
    for done, unknown in enumerate(unknowns):
        search.budget.detail = f"{done:,} of {len(unknowns):,} entries tried"
        if kept[unknown] in used:
            core = search.solver.refute([differs, *[x for other, x in kept.items() if other is not unknown]])
            if core is None:
                continue
            used = set(core)
        del kept[unknown]
    return set(kept)
