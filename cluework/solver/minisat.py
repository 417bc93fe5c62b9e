"""MiniSat. It writes no proof and loses to CaDiCaL on hard problems, but is much quicker on large easy ones."""

import weakref
from collections.abc import Mapping

import pysolvers

from cluework.base.budget import Budget
from cluework.logic.clauses import Literal, Model
from cluework.solver.engine import Verdict
from cluework.solver.native import LEAVE_SIGNALS_ALONE, NativeEngine

_EXPECT_NO_INTERRUPT = 0
_SLIGHT = 0.001  # A conflict raises an activity by 1.


class Minisat(NativeEngine):
    name = "minisat"
    # At each new slice it forgets most of what it has learned.
    longest_slice = 15_000

    def __init__(self, budget: Budget, urgencies: Mapping[int, float]) -> None:
        """It starts by making the most urgent variables true, until conflicts suggest better splits."""
        super().__init__(budget, pysolvers.minisat22_new(), pysolvers.minisat22_add_cl)
        weakref.finalize(self, pysolvers.minisat22_del, self._solver).atexit = False
        pysolvers.minisat22_setacts(self._solver, {v: _SLIGHT * urgency for v, urgency in urgencies.items()})
        pysolvers.minisat22_setphases(self._solver, list(urgencies))

    @property
    def conflicts(self) -> int:
        return int(pysolvers.minisat22_acc_stats(self._solver)["conflicts"])

    def _slice(self, assumptions: list[Literal], conflicts: int) -> Verdict:
        pysolvers.minisat22_cbudget(self._solver, conflicts)
        outcome = pysolvers.minisat22_solve_lim(self._solver, assumptions, LEAVE_SIGNALS_ALONE, _EXPECT_NO_INTERRUPT)
        if outcome:
            self._model = Model(pysolvers.minisat22_model(self._solver) or [])
            return Verdict.SATISFIABLE
        if outcome is not None:
            self._core = pysolvers.minisat22_core(self._solver) or []
            return Verdict.UNSATISFIABLE
        return Verdict.UNDECIDED
