"""CaDiCaL, with its proofs."""

import weakref
from collections.abc import Iterator, Sequence
from tempfile import TemporaryFile
from typing import IO

import pysolvers

from cluework.base.budget import Budget
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.drat import read_drat
from cluework.solver.engine import ProofStep, Verdict
from cluework.solver.native import LEAVE_SIGNALS_ALONE, NativeEngine

# A round of inprocessing cannot be cut short, and takes about a second for this many clauses.
_MOST_TO_INPROCESS = 150_000


class Cadical(NativeEngine):
    name = "cadical"
    longest_slice = 2000

    def __init__(self, budget: Budget, *, keep_proof: bool = False) -> None:
        super().__init__(budget, pysolvers.cadical195_new(), pysolvers.cadical195_add_cl)
        self._proof_file: IO[bytes] | None = None
        if keep_proof:
            self._proof_file = TemporaryFile()  # noqa: SIM115 (it lives as long as the solver)
            self._proof_stream = pysolvers.cadical195_tracepr(self._solver, self._proof_file)
        weakref.finalize(self, _release, self._solver, self._proof_file).atexit = False

    def add(self, clauses: Sequence[Clause]) -> None:
        if self._clauses <= _MOST_TO_INPROCESS < self._clauses + len(clauses):
            pysolvers.cadical195_set(self._solver, "inprocessing", 0)
        super().add(clauses)

    @property
    def conflicts(self) -> int:
        return int(pysolvers.cadical195_acc_stats(self._solver)["conflicts"])

    def _slice(self, assumptions: list[Literal], conflicts: int) -> Verdict:
        pysolvers.cadical195_cbudget(self._solver, conflicts)
        outcome = pysolvers.cadical195_solve_lim(self._solver, assumptions, LEAVE_SIGNALS_ALONE)
        if outcome > 0:
            self._model = Model(pysolvers.cadical195_model(self._solver) or [])
            return Verdict.SATISFIABLE
        if outcome < 0:
            self._core = pysolvers.cadical195_core(self._solver, assumptions) or []
            return Verdict.UNSATISFIABLE
        return Verdict.UNDECIDED

    def proof(self) -> Iterator[ProofStep]:
        if self._proof_file:
            pysolvers.flushpr(self._proof_stream)
            yield from read_drat(self._proof_file)


def _release(solver: object, proof_file: IO[bytes] | None) -> None:
    pysolvers.cadical195_del(solver, proof_file)
    if proof_file:
        proof_file.close()
