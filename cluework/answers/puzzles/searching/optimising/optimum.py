"""Lets the methods take turns, each of twice as many conflicts as the last, until the best value is proved."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from cluework.answers.puzzles.searching.optimising.cores import Cores
from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.answers.puzzles.searching.optimising.probes import Probes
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

FIRST_TURN = int(os.environ.get("FT", 2000))
HAND_OVER_WITH_SUMS = int(os.environ.get("HS", 4000))
HAND_OVER = int(os.environ.get("HO", 300_000))
"""`auto` goes to CP-SAT after so many conflicts. Where clauses need no adder, they are usually the quicker."""


def optimum(search: Search) -> tuple[Solution | None, Score | None]:
    """A solution, and the objective's value if there is one. Only optimal solutions are then left in the engine."""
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
    with _recommending_cpsat(search):
        verdict = search.solver.solve((), _allowance(search)) if search.engine == "auto" else Verdict.UNDECIDED
        if verdict is Verdict.SATISFIABLE:
            return search.checked(search.solver.engine.model())
        if verdict is Verdict.UNSATISFIABLE:
            return None
        if search.engine == "auto" and has_cpsat(search.budget):
            search.start("cpsat")
        return search.find()


def _allowance(search: Search) -> int:
    """The conflicts after which `auto` goes to CP-SAT."""
    return HAND_OVER_WITH_SUMS if search.encoding.formulas.terms.linear.adders else HAND_OVER


@contextmanager
def _recommending_cpsat(search: Search) -> Iterator[None]:
    """Tells a user whose run is stopped that there is another engine to be had."""
    try:
        yield
    except Stopped:
        if not is_cpsat_installed() and sys.platform != "emscripten":
            message = "the optimisation was stopped, and the cpsat engine, which is often quicker, is not installed"
            search.budget.warn(Diagnostic(message, GET_CPSAT, "cluework", severity="warning"))
        raise


class Optimiser:
    """Keeps the best `solution` so far with its `value`, and the `bound` that none can beat.

    It may change the search's engine, so it must be the first to ask that search for a literal.
    """

    def __init__(self, search: Search, objective: Query, first: Solution) -> None:
        self.search, self.objective, self.solution = search, objective, first
        self._sign = 1 if objective.claim.kind == "minimize" else -1
        self._is_a_tuple = objective.claim.type.kind is Kind.TUPLE
        width = len(objective.claim.type.leaves)
        parts = [nodes.part(objective.body, at) for at in range(width)] if self._is_a_tuple else [objective.body]
        self._terms = [nodes.linear([(self._sign, part)]) for part in parts]
        """What is minimised, in the order of importance."""
        self._settled: list[Formula] = []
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
        """Settles each part of the objective in turn."""
        with _recommending_cpsat(self.search):
            for at in range(len(self._terms)):
                self._settle(at)
        self.search.budget.detail = ""

    def _settle(self, at: int) -> None:
        search = self.search
        gap = Gap(search, self._terms[at], partial(self._value_in, at), self.solution)
        gap.on_change = partial(self._note, at, gap)
        gap.on_change()
        if not self._close(gap):
            search.require([search.literal(gap.at_most(gap.upper))])
        self._settled.append(gap.at_most(gap.upper))

    def _note(self, at: int, gap: Gap) -> None:
        if gap.solution is not self.solution:
            self.solution, self._uppers = gap.solution, self._values_in(gap.solution)
        self._lowers[at] = gap.lower
        self.search.budget.detail = f"best so far {show_value(self.value)}, bound {show_value(self.bound)}"

    def _close(self, gap: Gap) -> bool:
        """Closes the gap. Gives whether the method that did so has ruled out all the worse solutions too."""
        search = self.search
        if search.engine == "cpsat" and not gap.is_closed:
            return self._by_cpsat(gap)
        # One addend gives cores of one literal, which only climb a step at a time.
        cores = Cores(gap) if len(gap.addends()[0]) > 1 and not gap.is_closed else None
        probes, sweep = Probes(gap), None
        start, turn = search.solver.effort, FIRST_TURN
        while not gap.is_closed:
            if cores:
                cores.work(turn)
            probes.work(turn)
            if gap.is_closed:
                break
            if sweep is None:
                from cluework.answers.puzzles.searching.optimising.sweeping import Sweeping

                sweep = Sweeping(gap, [*(each.formula for each in search.grounded.instances), *self._settled])
            spent = search.solver.effort - start
            if sweep.effort is not None and sweep.effort <= 20 * spent and sweep.run():
                return True
            if (
                not gap.is_closed
                and search.engine == "auto"
                and spent >= _allowance(search)
                and has_cpsat(search.budget)
            ):
                return self._by_cpsat(gap)
            if not cores:
                probes.raise_the_bound(turn // 4)
            turn *= 2
        return cores is not None and cores.harden()

    def _by_cpsat(self, gap: Gap) -> bool:
        from cluework.answers.puzzles.searching.optimising.cpsat import minimise

        search = self.search
        earlier = gap.solution if search.engine != "cpsat" else None
        if earlier:
            search.start("cpsat")
            for formula in self._settled:
                search.require([search.literal(formula)])
        minimise(gap)
        if gap.solution is earlier and (again := search.find([search.literal(gap.at_most(gap.upper))])):
            gap.offer(again)  # The earlier one's model is of the earlier encoding.
        while not gap.is_closed:
            Probes(gap).work(1 << 40)
        return False
