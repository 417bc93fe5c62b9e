"""The best value of an objective, one part of it at a time."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.answers.puzzles.searching.search import Search, Solution
from cluework.base.budget import Stopped
from cluework.base.errors import Diagnostic, InternalError
from cluework.dsl.puzzle.domains import Kind, show_value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import Query, Score
from cluework.encoders.grounding.nodes import Formula
from cluework.encoders.integers import binary
from cluework.solver.auto import GET_CPSAT, has_cpsat, is_cpsat_installed
from cluework.solver.engine import Verdict


def optimum(search: Search) -> tuple[Solution | None, Score | None]:
    """A solution, and the objective's value if there is one. Only optimal solutions are then left in the engine.

    That may be another engine than before, so this must be the first thing that is asked of the search.
    """
    first = first_solution(search)
    if first is None or search.grounded.objective is None:
        return first, None
    optimiser = Optimiser(search, search.grounded.objective, first)
    optimiser.run()
    return optimiser.solution, optimiser.value


def first_solution(search: Search) -> Solution | None:
    """Any solution, or None. Under an objective this is part of the optimisation, and may change the engine."""
    if search.grounded.objective is None:
        return search.find()
    from cluework.answers.puzzles.searching.optimising.turns import allowance

    with _recommending_cpsat(search):
        if search.engine == "auto" and is_cpsat_installed():
            verdict = search.solver.solve((), allowance(search, gap=1))
            if verdict is not Verdict.UNDECIDED:
                return search.checked(search.solver.engine.model()) if verdict is Verdict.SATISFIABLE else None
            if has_cpsat(search.budget):
                search.start("cpsat")
        return search.find()


@contextmanager
def _recommending_cpsat(search: Search) -> Iterator[None]:
    """Tells a user whose run is stopped that there is another engine to be had."""
    try:
        yield
    except Stopped:
        if not is_cpsat_installed() and sys.platform != "emscripten":
            message = "the cpsat engine is often far quicker at optimising, but it is not installed"
            search.budget.warn(Diagnostic(message, GET_CPSAT, "cluework", severity="warning"))
        raise


class Optimiser:
    """Keeps the best `solution` so far with its `value`, and the `bound` that none can beat."""

    def __init__(self, search: Search, objective: Query, first: Solution) -> None:
        self.search, self.objective, self.solution = search, objective, first
        self._sign = 1 if objective.claim.kind == "minimize" else -1
        self._is_a_tuple = objective.claim.type.kind is Kind.TUPLE
        width = len(objective.claim.type.leaves)
        parts = [nodes.part(objective.body, at) for at in range(width)] if self._is_a_tuple else [objective.body]
        self._terms = [nodes.linear([(self._sign, part)]) for part in parts]
        """What is minimised, in the order of importance."""
        search.circuit.blame = objective.claim.span
        with search.budget.stage("encoding"):
            sums = [search.encoding.formulas.terms.sum([(1, term)]) for term in self._terms]
        self._lowers = [binary.bounds(*each)[0] for each in sums]
        self._uppers = self._values_in(first)

    @property
    def value(self) -> Score:
        return self._as_written(self._uppers)

    @property
    def bound(self) -> Score:
        return self._as_written(self._lowers)

    def _as_written(self, values: list[int]) -> Score:
        signed = tuple([self._sign * value for value in values])
        return signed if self._is_a_tuple else signed[0]

    def _values_in(self, solution: Solution) -> list[int]:
        value = self.search.value(self.objective, solution)
        parts = value if isinstance(value, tuple) else (value,)
        values = [self._sign * part for part in parts if isinstance(part, int)]
        if len(values) < len(self._terms):
            raise InternalError("a solution gives the objective no value")
        return values

    def _value_in(self, at: int, solution: Solution) -> int:
        values = self._values_in(solution)
        if values[:at] != self._lowers[:at]:
            raise InternalError("a solution is not optimal in an earlier part of the objective")
        return values[at]

    def run(self) -> None:
        """Closes the gap of each part in turn, among the solutions that are optimal in the earlier ones."""
        from cluework.answers.puzzles.searching.optimising.turns import close

        settled: list[Formula] = []
        with _recommending_cpsat(self.search):
            for at, term in enumerate(self._terms):
                gap = Gap(self.search, term, partial(self._value_in, at), self.solution, partial(self._note, at))
                self._note(at, gap)
                close(gap, settled)
                settled.append(gap.at_most(gap.upper))
        self.search.best, self.search.budget.detail = self.value, ""

    def _note(self, at: int, gap: Gap) -> None:
        if gap.solution is not self.solution:
            self.solution, self._uppers = gap.solution, self._values_in(gap.solution)
        self._lowers[at] = gap.lower
        self.search.budget.detail = f"best so far {show_value(self.value)}, bound {show_value(self.bound)}"
