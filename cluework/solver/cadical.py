"""CaDiCaL, through python-sat's extension module.

python-sat's own classes install a SIGINT handler that jumps out of the solver, which leaves the solver
broken and the signal blocked. The functions beneath them can be told not to. Ctrl-C then reaches
Python in the usual way, between two slices of the search.
"""

import weakref
from collections.abc import Iterator, Sequence
from typing import IO

import pysolvers

from cluework.base.budget import Budget
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.engine import ProofStep, Verdict

_LEAVE_SIGNALS_ALONE = 0
_BATCH = 20_000


class Cadical:
    name = "cadical"

    def __init__(self, budget: Budget, *, keep_proof: bool = False) -> None:
        self.budget = budget
        self._solver = pysolvers.cadical195_new()
        self._proof_file: IO[bytes] | None = None
        if keep_proof:
            from tempfile import TemporaryFile

            self._proof_file = TemporaryFile()  # noqa: SIM115 (it lives as long as the solver)
            self._proof_stream = pysolvers.cadical195_tracepr(self._solver, self._proof_file)
        weakref.finalize(self, _release, self._solver, self._proof_file).atexit = False
        self._clauses = 0
        self._model = Model([])
        self._core: list[Literal] = []

    def add(self, clauses: Sequence[Clause]) -> None:
        add, solver = pysolvers.cadical195_add_cl, self._solver
        for start in range(0, len(clauses), _BATCH):
            self.budget.check()
            for clause in clauses[start : start + _BATCH]:
                add(solver, clause)
        self._clauses += len(clauses)

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        # CaDiCaL cannot be interrupted, so it works in slices. They are sized by counts to keep runs repeatable.
        size = max(50, min(2000, 60_000_000 // (self._clauses + 1)))
        assumed, spent = list(assumptions), 0
        while conflicts is None or spent < conflicts:
            self.budget.check()
            pysolvers.cadical195_cbudget(self._solver, size if conflicts is None else min(size, conflicts - spent))
            outcome = pysolvers.cadical195_solve_lim(self._solver, assumed, _LEAVE_SIGNALS_ALONE)
            # Asking for either of these after another clause is added would abort the process.
            if outcome > 0:
                self._model = Model(pysolvers.cadical195_model(self._solver) or [])
                return Verdict.SATISFIABLE
            if outcome < 0:
                self._core = pysolvers.cadical195_core(self._solver, assumed) or []
                return Verdict.UNSATISFIABLE
            spent += size
        return Verdict.UNDECIDED

    def model(self) -> Model:
        return self._model

    def core(self) -> list[Literal]:
        return self._core

    def proof(self) -> Iterator[ProofStep]:
        if self._proof_file:
            pysolvers.flushpr(self._proof_stream)
            self._proof_file.seek(0)
            yield from _binary_drat(self._proof_file)


def _release(solver: object, proof_file: IO[bytes] | None) -> None:
    pysolvers.cadical195_del(solver, proof_file)
    if proof_file:
        proof_file.close()


def _binary_drat(file: IO[bytes]) -> Iterator[ProofStep]:
    """Each step is 'a' or 'd', then literals as 2 * variable + sign in groups of 7 bits, then a zero byte."""
    rest = b""
    while chunk := file.read(1 << 20):
        *steps, rest = (rest + chunk).split(b"\0")
        for step in steps:
            clause, number, shift = [], 0, 0
            for byte in step[1:]:
                number |= (byte & 0x7F) << shift
                shift += 7
                if byte < 0x80:
                    clause.append(-(number >> 1) if number & 1 else number >> 1)
                    number = shift = 0
            yield ProofStep(clause, deleted=step[:1] == b"d")
