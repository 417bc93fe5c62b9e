"""CP-SAT, from OR-Tools. Besides clauses it takes sums as they are, and it can minimise one.

It is not incremental, so each question is a fresh search of all that has been said. It runs on one worker, which makes
its answers repeat, and on a thread of its own, so that the budget is still checked.
"""

from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing
from math import ceil
from typing import NamedTuple

from ortools.sat.python import cp_model

from cluework.base.budget import Budget
from cluework.base.errors import InternalError
from cluework.logic.arithmetic import Between, Kept, Sum
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.cpsat_model import Translation
from cluework.solver.engine import ProofStep, Verdict

_SECONDS_BETWEEN_CHECKS = 0.1
# With weights from about 2**30, the presolve of OR-Tools 9.15 loses the optimum of one small problem in 200.
_LARGEST_PRESOLVED = 1 << 28
_VERDICTS = {
    cp_model.OPTIMAL: Verdict.SATISFIABLE,
    cp_model.FEASIBLE: Verdict.SATISFIABLE,
    cp_model.INFEASIBLE: Verdict.UNSATISFIABLE,
    cp_model.UNKNOWN: Verdict.UNDECIDED,
}


class Progress(NamedTuple):
    """How far a minimisation has got: a better model if there is a new one, and what no model can be below."""

    model: Model | None
    bound: int | None


class _Watcher(cp_model.CpSolverSolutionCallback):
    """Takes notes on the solver's thread, which the main one reads."""

    def __init__(self) -> None:
        super().__init__()
        self.values: Sequence[int] | None = None
        self.bound: int | None = None

    def on_solution_callback(self) -> None:
        self.values = list(self.response_proto.solution)

    def on_bound(self, bound: float) -> None:
        self.bound = ceil(bound - 0.5)


class CpSat:
    """The `Engine`. It keeps up with `kept`, to which the encoder may go on adding."""

    name = "cpsat"

    def __init__(self, budget: Budget, kept: Sequence[Kept]) -> None:
        self.budget, self._kept, self.conflicts = budget, kept, 0
        self._translation = Translation(kept, budget.check)
        self._model = Model([])
        self._core: list[Literal] = []

    def add(self, clauses: Sequence[Clause]) -> None:
        self._translation.add(clauses)

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        """Assumptions go in as facts, since CP-SAT simplifies little otherwise. So a core is all of them."""
        problem = self._translation.problem(assumptions)
        solver, self._core = self._new_solver(conflicts), list(assumptions)
        for _ in self._searching(solver, problem, None):
            pass
        verdict = _verdict_of(solver)
        if verdict is Verdict.SATISFIABLE:
            self._model = self._translation.model(list(solver.response_proto.solution))
        return verdict

    def minimising(self, objective: Sum) -> Generator[Progress, None, None]:
        """Reports now and then. The bound of its last report is the least value."""
        problem = self._translation.problem((), objective)
        solver, watcher = self._new_solver(None), _Watcher()
        solver.best_bound_callback = watcher.on_bound
        reported = None
        with closing(self._searching(solver, problem, watcher)) as searching:
            for _ in searching:
                values = watcher.values
                is_new, reported = values is not reported, values
                yield Progress(self._translation.model(values) if values and is_new else None, watcher.bound)
        verdict = _verdict_of(solver)
        if verdict is Verdict.UNSATISFIABLE:
            raise InternalError("CP-SAT finds no solution where there is one")
        if verdict is Verdict.SATISFIABLE:
            watcher.on_bound(solver.best_objective_bound)
            yield Progress(self._translation.model(list(solver.response_proto.solution)), watcher.bound)

    def _new_solver(self, conflicts: int | None) -> cp_model.CpSolver:
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.catch_sigint_signal = False
        # Level 2 puts clauses and conditional sums into the linear relaxation. That gives far better bounds, except in
        # a schedule, where "this before that, or that before this" relaxes to nothing and only slows it down.
        solver.parameters.linearization_level = 1 if _is_a_schedule(self._kept) else 2
        solver.parameters.cp_model_presolve = self._translation.largest < _LARGEST_PRESOLVED
        if conflicts is not None:
            solver.parameters.max_number_of_conflicts = conflicts
        return solver

    def _searching(
        self, solver: cp_model.CpSolver, problem: cp_model.CpModel, watcher: _Watcher | None
    ) -> Generator[None, None, None]:
        """Runs the solver, and yields after each check of the budget. However it ends, the solver has stopped."""
        with ThreadPoolExecutor(1) as pool:
            search = pool.submit(solver.solve, problem, watcher)
            try:
                while not wait([search], _SECONDS_BETWEEN_CHECKS).done:
                    self.budget.check()
                    yield
            finally:
                while not search.done():
                    solver.stop_search()  # This does nothing until the search has begun.
                    wait([search], _SECONDS_BETWEEN_CHECKS)
        search.result()
        self.conflicts += solver.num_conflicts

    def model(self) -> Model:
        return self._model

    def core(self) -> list[Literal]:
        return self._core

    def proof(self) -> Iterator[ProofStep]:
        return iter(())


def _is_a_schedule(kept: Sequence[Kept]) -> bool:
    """Whether the integers are compared two at a time, and each with several others."""
    sums = [[part for _, part in each.total.terms] for each in kept if isinstance(each, Between)]
    pairs = [parts for parts in sums if len(parts) == 2 and not any(isinstance(part, int) for part in parts)]
    return len(pairs) > 2 * len({part for parts in pairs for part in parts})


def _verdict_of(solver: cp_model.CpSolver) -> Verdict:
    status = solver.response_proto.status
    if status not in _VERDICTS:
        raise InternalError(f"CP-SAT refuses the problem: {solver.solution_info()}")
    return _VERDICTS[status]
