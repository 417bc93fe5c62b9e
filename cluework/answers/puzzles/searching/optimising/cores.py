"""Raises the bound by cores: the OLL method of MaxSAT solvers such as RC2.

The term is a constant plus some costs, each of which is paid where a literal holds. Assume that none is paid. If that
fails, the *core* is some costs of which one must be. With 3, 5 and 5 in a core, the constant rises by 3, what is left
of them is 0, 2 and 2, and there is a new cost of 3 for a second of them holding, and another for a third.

The term always equals the constant plus the costs. So the constant is a bound, and a model that pays nothing is
optimal.
"""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from cluework.answers.puzzles.searching.optimising.choices import with_choices
from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.base.errors import InternalError
from cluework.encoders.integers.binary import Number, Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.integers.order import Total
from cluework.logic.clauses import Literal
from cluework.solver.cores import minimal
from cluework.solver.engine import Verdict

_CONFLICTS_TO_SHRINK = 50
_LARGEST_SHRUNK = 50


class _Ladder(NamedTuple):
    """Costs whose literals each imply the one before, so that one assumption rules out all from there up."""

    rung: Callable[[int], Literal]
    costs: list[int]

    def first(self, least: int) -> int | None:
        """The lowest rung that costs at least so much."""
        return next((at for at, cost in enumerate(self.costs) if cost >= least), None)


def _beyond_one(count: Total, more: int) -> Literal:
    return count.at_least(2 + more)


class Cores:
    """Takes the costs in strata, dearest first, since a core is worth only as much as its cheapest."""

    def __init__(self, gap: Gap) -> None:
        self.gap, self.search = gap, gap.search
        addends, constant = with_choices(self.search, gap.addends())
        self._ladders: list[_Ladder] = []
        self._constant = constant + sum(self._take_in(factor, number) for factor, number in addends)
        self._waiting: list[tuple[int, list[Literal]]] = []
        """Cores whose new costs are left out until no other core is found without them, which keeps cores small."""
        self._stratum = self._next_stratum(None)
        gap.raise_to(self._constant)

    def _take_in(self, factor: int, number: Number) -> int:
        """Adds the costs of one addend, and gives its value where none of them is paid."""
        if isinstance(number, Word):
            for at, bit in enumerate(number.bits):
                self._ladders.append(_Ladder([bit if factor > 0 else -bit].__getitem__, [abs(factor) << at]))
            return factor * (number.offset if factor > 0 else number.offset + (1 << len(number.bits)) - 1)
        steps = list(pairwise(number.values))
        rungs = [number.at_least(value) for _, value in steps]
        costs = [abs(factor) * (b - a) for a, b in steps]
        if factor < 0:
            rungs, costs = [-rung for rung in reversed(rungs)], costs[::-1]
        self._ladders.append(_Ladder(rungs.__getitem__, costs))
        return factor * (number.low if factor > 0 else number.high)

    def _next_stratum(self, present: int | None) -> int:
        """The least cost of the next stratum: half of the dearest that is left, or 0 if none is."""
        below = [cost for ladder in self._ladders for cost in ladder.costs if present is None or cost < present]
        return (max(below, default=0) + 1) // 2

    def work(self, effort: int) -> None:
        """Takes a turn of about so many conflicts."""
        gap, search, solver = self.gap, self.search, self.search.solver
        end = solver.effort + effort
        while not gap.is_closed and solver.effort < end:
            assumed = self._assumed(self._stratum)
            verdict = gap.ask(list(assumed), end - solver.effort)
            if verdict is Verdict.UNSATISFIABLE:
                self._pay_for([assumed[each] for each in self._shrunk([x for x in solver.core() if x in assumed])])
            elif verdict is Verdict.SATISFIABLE:
                gap.offer(search.checked(solver.engine.model()))
                if not self._waiting:
                    self._stratum = self._next_stratum(self._stratum)
                if not self._stratum and not gap.is_closed:
                    raise InternalError("a solution that pays no cost is above the bound")
                self.harden()

    def _assumed(self, least: int) -> dict[Literal, tuple[_Ladder, int]]:
        """For each ladder, the literal which says that it pays no cost of the stratum."""
        firsts = [(ladder, ladder.first(max(1, least))) for ladder in self._ladders]
        return {-ladder.rung(at): (ladder, at) for ladder, at in firsts if at is not None}

    def _shrunk(self, core: Sequence[Literal]) -> Sequence[Literal]:
        solver = self.search.solver

        def refute(some: Sequence[Literal]) -> Sequence[Literal] | None:
            return solver.core() if solver.solve(some, _CONFLICTS_TO_SHRINK) is Verdict.UNSATISFIABLE else None

        return minimal(core, refute) if 2 < len(core) <= _LARGEST_SHRUNK else core

    def _pay_for(self, core: Sequence[tuple[_Ladder, int]]) -> None:
        if not core:
            raise InternalError("the best solution has been ruled out")
        cost = min(ladder.costs[at] for ladder, at in core)
        for ladder, at in core:
            ladder.costs[at] -= cost
        literals = [ladder.rung(at) for ladder, at in core]
        self.search.require(literals)
        if len(literals) > 1:
            self._waiting.append((cost, literals))
        self._constant += cost
        self.gap.raise_to(self._constant)

    def _count_the_waiting(self) -> None:
        encoder, circuit = self.search.encoding.formulas.terms.linear, self.search.circuit
        for cost, literals in self._waiting:
            total = encoder.totals.of([(1, Cases(circuit, {0: -each, 1: each})) for each in literals])
            self._ladders.append(_Ladder(partial(_beyond_one, total), [cost] * (len(literals) - 1)))
        self._waiting = []

    def harden(self) -> bool:
        """Forbids each cost that alone would make a solution worse than the best. Gives whether that is all of them."""
        self._count_the_waiting()
        room = self.gap.upper - self._constant
        for ladder in self._ladders:
            if (at := ladder.first(room + 1)) is not None:
                self.search.require([-ladder.rung(at)])
                del ladder.costs[at:]
        self._ladders = [ladder for ladder in self._ladders if any(ladder.costs)]
        return room == 0
