"""MiniSat. It writes no proof and loses to CaDiCaL on hard problems, but is much quicker on large easy ones."""

import weakref

import pysolvers

from cluework.base.budget import Budget
from cluework.logic.clauses import Literal, Model
from cluework.solver.engine import Verdict
from cluework.solver.native import LEAVE_SIGNALS_ALONE, NativeEngine

_EXPECT_NO_INTERRUPT = 0


class Minisat(NativeEngine):
    name = "minisat"

    def __init__(self, budget: Budget) -> None:
        super().__init__(budget, pysolvers.minisat22_new(), pysolvers.minisat22_add_cl)
        weakref.finalize(self, pysolvers.minisat22_del, self._solver).atexit = False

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
