"""Chooses the engine. The choice rests on counts, never on the clock, so that runs are repeatable."""

from collections.abc import Iterator, Sequence
from importlib.util import find_spec

from cluework.base.budget import Budget
from cluework.base.errors import Diagnostic, SourceError
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.dp import DavisPutnam
from cluework.solver.engine import Engine, ProofStep, Verdict

ENGINES = ("auto", "dp", "cadical")

_CLASSROOM_CLAUSES = 2000
_CLASSROOM_CONFLICTS = 100
_CLASSROOM_ASSIGNMENTS = 10_000


def make_engine(name: str, budget: Budget, keep_proof: bool = False) -> Engine:
    if name != "dp" and find_spec("pysolvers"):
        return Auto(budget, keep_proof) if name == "auto" else _cadical(budget, keep_proof)
    if name == "cadical":
        hint = "Install python-sat, or use --engine dp."
        raise SourceError([Diagnostic("the cadical engine needs python-sat, which is not installed", hint)])
    return DavisPutnam(budget, keep_proof=keep_proof)


def _cadical(budget: Budget, keep_proof: bool) -> Engine:
    from cluework.solver.cadical import Cadical

    return Cadical(budget, keep_proof=keep_proof)


class Auto:
    """Starts on `dp`, and hands over for good once the problem proves to be past classroom size."""

    def __init__(self, budget: Budget, keep_proof: bool) -> None:
        self._budget, self._keep_proof = budget, keep_proof
        self._engine: Engine = DavisPutnam(budget, keep_proof=keep_proof)
        self._clauses: list[Clause] = []

    @property
    def name(self) -> str:
        return self._engine.name

    def add(self, clauses: Sequence[Clause]) -> None:
        if isinstance(self._engine, DavisPutnam):
            if len(self._clauses) + len(clauses) > _CLASSROOM_CLAUSES:
                self._hand_over()
            else:
                self._clauses += clauses
        self._engine.add(clauses)

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        if isinstance(dp := self._engine, DavisPutnam):
            left = _CLASSROOM_CONFLICTS - dp.conflicts
            if left > 0 and dp.assignments < _CLASSROOM_ASSIGNMENTS:
                verdict = dp.solve(assumptions, left if conflicts is None else min(left, conflicts))
                if verdict is not Verdict.UNDECIDED or dp.conflicts < _CLASSROOM_CONFLICTS:
                    return verdict
            self._hand_over()
        return self._engine.solve(assumptions, conflicts)

    def _hand_over(self) -> None:
        self._engine = _cadical(self._budget, self._keep_proof)
        self._engine.add(self._clauses)
        self._clauses = []

    def model(self) -> Model:
        return self._engine.model()

    def core(self) -> list[Literal]:
        return self._engine.core()

    def proof(self) -> Iterator[ProofStep]:
        return self._engine.proof()
