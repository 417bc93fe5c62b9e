"""Chooses the engine. The choice rests on counts, never on the clock, so that runs are repeatable."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import import_module
from importlib.util import find_spec
from itertools import chain

from cluework.base.budget import Budget
from cluework.base.errors import Diagnostic, SourceError
from cluework.logic.arithmetic import Kept
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.dp import LearningDavisPutnam
from cluework.solver.engine import Engine, ProofStep, Verdict

ENGINES = ("auto", "dp", "cadical", "cpsat")
COMPILED = "compiled"
"""`auto` without its start on `dp`, for work that is known to ask a great many questions."""

GET_CPSAT = 'Run: pip install "cluework[cpsat]"'

_NOT_INSTALLED = "is not installed"
_OLDEST_ORTOOLS = [9, 15]
_NEWEST_FUNCTIONS = ("cadical195_new", "cadical195_set", "flushpr", "minisat22_setacts")
_CLASSROOM_CLAUSES = 2000
_CLASSROOM_CONFLICTS = 100
_CLASSROOM_ASSIGNMENTS = 10_000
_EASY_CONFLICTS = 5000
# CaDiCaL wins on circuits and on large problems. On a small puzzle MiniSat keeps up, and handing over loses its work.
SMALL_PUZZLE_CLAUSES = 30_000
_SMALL_PUZZLE_CONFLICTS = 15_000


Advice = Callable[[], Mapping[int, float]]
"""For a puzzle: gives variables to split on first, each with an urgency of up to 1. Only MiniSat asks for it."""


def make_engine(
    name: str, budget: Budget, keep_proof: bool = False, advice: Advice | None = None, kept: Sequence[Kept] = ()
) -> Engine:
    """The engine of that name, or `dp` where python-sat cannot serve. Only `cpsat` takes anything `kept`."""
    if name == "cpsat":
        return _cpsat(budget, keep_proof, kept)
    if name == "dp" or not find_spec("pysolvers"):
        if name == "cadical":
            hint = "Install python-sat, or use --engine dp."
            raise SourceError([Diagnostic("the cadical engine needs python-sat, which is not installed", hint)])
        return LearningDavisPutnam(budget, keep_proof=keep_proof)
    if name == "cadical" and _is_recent_enough(budget):
        return _cadical(budget, keep_proof)
    return Auto(budget, keep_proof, name == COMPILED, advice)


def _is_recent_enough(budget: Budget) -> bool:
    """Whether python-sat loads, and has all that we call. If not, the user is told."""
    try:
        import pysolvers
    except ImportError:
        cause = "cannot be loaded"
    else:
        if all(hasattr(pysolvers, name) for name in _NEWEST_FUNCTIONS):
            return True
        cause = "is too old"
    message = f"this python-sat {cause}, so the slower dp engine is used"
    budget.warn(Diagnostic(message, "Run: pip install --upgrade python-sat", "cluework", severity="warning"))
    return False


def _why_no_cpsat() -> str | None:
    """What is wrong with OR-Tools, or None if it will serve."""
    if not find_spec("ortools"):
        return _NOT_INSTALLED
    try:
        if [int(part) for part in import_module("ortools").__version__.split(".")[:2]] < _OLDEST_ORTOOLS:
            return "is too old"
        import_module("cluework.solver.cpsat")
    except (ImportError, OSError, AttributeError):
        return "cannot be loaded"
    return None


def is_cpsat_installed() -> bool:
    """Whether OR-Tools is there at all, which is quicker to find out than whether it will serve."""
    return find_spec("ortools") is not None


def has_cpsat(budget: Budget) -> bool:
    """Whether CP-SAT will serve. If it is installed and will not, the user is told."""
    cause = _why_no_cpsat()
    if cause not in (None, _NOT_INSTALLED):
        budget.warn(Diagnostic(f"this OR-Tools {cause}, so it is not used", GET_CPSAT, "cluework", severity="warning"))
    return cause is None


def _cpsat(budget: Budget, keep_proof: bool, kept: Sequence[Kept]) -> Engine:
    if cause := _why_no_cpsat():
        raise SourceError([Diagnostic(f"the cpsat engine needs OR-Tools, which {cause}", GET_CPSAT, "cluework")])
    if keep_proof:
        raise SourceError([Diagnostic("the cpsat engine writes no proof", "Use --engine cadical.", "cluework")])
    from cluework.solver.cpsat import CpSat

    return CpSat(budget, kept)


def _cadical(budget: Budget, keep_proof: bool) -> Engine:
    from cluework.solver.cadical import Cadical

    return Cadical(budget, keep_proof=keep_proof)


def _minisat_is_usable() -> bool:
    """False on Windows, where python-sat sets 4 of the 8 bytes of the conflict budget, so a slice might never end."""
    return sys.platform != "win32"


class Auto:
    """Starts on `dp`, goes to MiniSat past classroom size, and to CaDiCaL once a question proves hard."""

    def __init__(self, budget: Budget, keep_proof: bool, skips_dp: bool, advice: Advice | None) -> None:
        self._budget, self._keep_proof, self._advice = budget, keep_proof, advice
        self._engine: Engine = LearningDavisPutnam(budget, keep_proof=keep_proof)
        self._clauses: list[Clause] = []
        self._earlier_conflicts = 0
        self._is_last = False
        """No stronger engine is left."""
        if skips_dp:
            self._hand_over()

    @property
    def name(self) -> str:
        return self._engine.name

    @property
    def conflicts(self) -> int:
        return self._earlier_conflicts + self._engine.conflicts

    def add(self, clauses: Sequence[Clause]) -> None:
        """Adds the clauses, and keeps them for as long as a stronger engine may take over."""
        if self.name == "dp" and not self._is_last and self._outgrows_dp(clauses):
            self._hand_over()
        if not self._is_last:
            self._clauses += clauses
        self._engine.add(clauses)

    def _outgrows_dp(self, clauses: Sequence[Clause]) -> bool:
        if len(self._clauses) + len(clauses) > _CLASSROOM_CLAUSES:
            return True
        return max(map(abs, chain.from_iterable(clauses)), default=0) > _CLASSROOM_ASSIGNMENTS

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        """Lets each engine use up its allowance of conflicts, then asks the next."""
        while not self._is_last:
            allowance = self._allowance()
            if conflicts is not None and conflicts < allowance:
                break
            if allowance > 0 and (verdict := self._engine.solve(assumptions, allowance)) is not Verdict.UNDECIDED:
                return verdict
            self._hand_over()
        return self._engine.solve(assumptions, conflicts)

    def _allowance(self) -> int:
        """The conflicts that the present engine may still have before a stronger one takes over."""
        if not isinstance(self._engine, LearningDavisPutnam):
            is_a_small_puzzle = self._advice and len(self._clauses) <= SMALL_PUZZLE_CLAUSES
            return _SMALL_PUZZLE_CONFLICTS if is_a_small_puzzle else _EASY_CONFLICTS
        if self._engine.assignments >= _CLASSROOM_ASSIGNMENTS:
            return 0
        return _CLASSROOM_CONFLICTS - self._engine.conflicts

    def _hand_over(self) -> None:
        """Gives the clauses to the next stronger engine. If python-sat will not serve, `dp` is the last."""
        if not _is_recent_enough(self._budget):
            self._is_last, self._clauses = True, []
            return
        from cluework.solver.minisat import Minisat

        self._earlier_conflicts = self.conflicts
        self._is_last = self._keep_proof or self.name != "dp" or not _minisat_is_usable()
        if self._is_last:
            self._engine = _cadical(self._budget, self._keep_proof)
        else:
            self._engine = Minisat(self._budget, self._advice() if self._advice else {})
        self._engine.add(self._clauses)
        if self._is_last:
            self._clauses = []

    def model(self) -> Model:
        return self._engine.model()

    def core(self) -> list[Literal]:
        return self._engine.core()

    def proof(self) -> Iterator[ProofStep]:
        return self._engine.proof()
