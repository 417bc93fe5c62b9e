"""Linear resolution: each step resolves the last resolvent with an input clause or with an earlier resolvent.

The search is Kowalski and Kuehner's SL-resolution. It removes the newest literal first, and never takes a side
clause that brings back a literal being removed or that makes a tautology. That bounds it, and loses no refutation.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.logic.clauses import Clause, Literal
from cluework.logic.problem import TooBigToShow
from cluework.solver.methods.derivation import Derivation
from cluework.solver.methods.step import MAX_STEPS

MAX_TRIES = 200_000


class Plan(NamedTuple):
    """How to remove a literal: against a side clause whose other literals have plans, or else against an ancestor."""

    side: int | None
    further: Sequence[tuple[Literal, "Plan"]] = ()


class LinearSearch:
    def __init__(self, derivation: Derivation, inputs: Sequence[int], budget: Budget) -> None:
        self.derivation, self.budget = derivation, budget
        self.sides = {n: derivation[n] for n in sorted(inputs, key=lambda n: len(derivation[n]))}
        self.plans: dict[tuple[Literal, frozenset[Literal], frozenset[Literal]], Plan | None] = {}

    def refute(self, top: int) -> int | None:
        """The number of the empty clause, derived from this top clause. If None, no refutation needs that one."""
        plans = self._plan_all(self.sides[top], frozenset(), frozenset())
        if plans is None:
            del self.sides[top]
            self.plans = {key: plan for key, plan in self.plans.items() if plan is None}
            return None
        return self._carry_out(top, plans, {})

    def _plan_all(
        self, literals: Clause, removing: frozenset[Literal], waiting: frozenset[Literal]
    ) -> list[tuple[Literal, Plan]] | None:
        plans = []
        # Those that an ancestor removes go first, so that the rest need not carry them.
        literals = sorted(literals, key=lambda literal: -literal not in removing)
        for at, literal in enumerate(literals):
            key = literal, removing, waiting.union(literals[at + 1 :])
            if key not in self.plans:
                self.budget.check()
                if len(self.plans) > MAX_TRIES:
                    raise TooBigToShow("linear resolution", f"{MAX_TRIES:,} tries")
                self.plans[key] = self._plan(*key)
            if (plan := self.plans[key]) is None:
                return None
            plans.append((literal, plan))
        return plans

    def _plan(self, literal: Literal, removing: frozenset[Literal], waiting: frozenset[Literal]) -> Plan | None:
        """How to remove a literal, if it can be. It serves to remove those in `removing`; the `waiting` go later."""
        if -literal in removing:
            return Plan(None)
        for number, side in self.sides.items():
            if -literal in side:
                new = [other for other in side if other != -literal and other not in waiting]
                if any(other in removing or -other in waiting for other in new):
                    continue
                if (further := self._plan_all(new, removing | {literal}, waiting)) is not None:
                    return Plan(number, further)
        return None

    def _carry_out(self, centre: int, plans: Sequence[tuple[Literal, Plan]], ancestors: Mapping[Literal, int]) -> int:
        """Resolves the planned literals out of the `centre` clause. Gives the number of the last resolvent."""
        for literal, (side, further) in plans:
            if len(self.derivation.lines) > MAX_STEPS:
                raise TooBigToShow("linear resolution", f"{MAX_STEPS:,} steps")
            resolved = self.derivation.resolve(centre, side or ancestors[-literal], literal)
            centre = self._carry_out(resolved, further, {**ancestors, literal: centre})
        return centre
