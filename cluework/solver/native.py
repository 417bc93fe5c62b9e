"""What the engines from python-sat's extension module share.

python-sat's own classes install a SIGINT handler that jumps out of the solver, which leaves the solver
broken and the signal blocked. The functions beneath them can be told not to. Ctrl-C then reaches
Python in the usual way, between two slices of the search.
"""

from collections.abc import Callable, Iterator, Sequence

from cluework.base.budget import Budget
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.engine import ProofStep, Verdict

LEAVE_SIGNALS_ALONE = 0
_BATCH = 20_000


class NativeEngine:
    longest_slice: int
    """In conflicts."""

    def __init__(self, budget: Budget, solver: object, add_clause: Callable[[object, Clause], object]) -> None:
        self.budget, self._solver, self._add_clause = budget, solver, add_clause
        self._clauses = 0
        self._model = Model([])
        self._core: list[Literal] = []

    def add(self, clauses: Sequence[Clause]) -> None:
        add, solver = self._add_clause, self._solver
        for start in range(0, len(clauses), _BATCH):
            self.budget.check()
            for clause in clauses[start : start + _BATCH]:
                add(solver, clause)
        self._clauses += len(clauses)

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        """Searches in slices of conflicts, and checks the budget between them."""
        # CaDiCaL has no interrupt(), and MiniSat's would take a second thread, so both work in slices.
        # These are sized by counts to keep runs repeatable.
        size = max(50, min(self.longest_slice, 60_000_000 // (self._clauses + 1)))
        assumed, spent, verdict = list(assumptions), 0, Verdict.UNDECIDED
        while verdict is Verdict.UNDECIDED and (conflicts is None or spent < conflicts):
            self.budget.check()
            verdict = self._slice(assumed, size if conflicts is None else min(size, conflicts - spent))
            spent += size
        return verdict

    def _slice(self, assumptions: list[Literal], conflicts: int) -> Verdict:
        """Searches a while, and fetches the model or core at once: after another clause, CaDiCaL would abort."""
        raise NotImplementedError

    def model(self) -> Model:
        return self._model

    def core(self) -> list[Literal]:
        return self._core

    def proof(self) -> Iterator[ProofStep]:
        return iter(())
