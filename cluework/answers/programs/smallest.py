"""Makes a counterexample as small as it can be: inputs nearest zero, earlier ones first, non-negative first."""

from collections.abc import Callable, Container, Iterable, Sequence

from cluework.answers.programs.term_solver import TermSolver
from cluework.encoders.integers import bits
from cluework.encoders.program.terms.terms import Term
from cluework.logic.clauses import TRUE, Literal, Model
from cluework.solver.engine import Verdict

_CONFLICTS_PER_TRY = 3000
_HARD_TRIES = 6
_READABLE = tuple(map(ord, "abcAB01 "))


class _OutOfTries(Exception):
    pass


class Shrinker:
    """`model` is the best so far at every moment. After `run`, `is_smallest` says whether it is proved the best."""

    def __init__(
        self, solver: TermSolver, given: Sequence[Literal], model: Model, characters: Container[Term] = ()
    ) -> None:
        """Where one of the `characters` cannot be 0, a letter or a digit reads better than a 1."""
        self.characters = characters
        self.solver, self.circuit = solver, solver.circuit
        self.fixed = list(given)
        self.model = model
        self.is_smallest = False
        self._hard_tries = 0
        self._known = self.circuit.variables

    def run(self, terms: Sequence[Term]) -> None:
        """Brings these terms nearer to zero, earlier ones first, until none can be or too many tries were hard."""
        inputs = [self.solver.blaster.bits[term] for term in terms]
        try:
            self._grant([bits.invert(digits) for digits in inputs], lambda at: self._nearest_zero(terms[at]))
        except _OutOfTries:
            return
        self.is_smallest = not self._hard_tries

    def _nearest_zero(self, term: Term) -> None:
        """Fixes an input that cannot be 0 at the nearest value that it can have."""
        digits, signed = self.solver.blaster.bits[term], term.type.signed
        # A whole value propagates through a multiplier, where a bound on its size does not.
        smallest = (1, -1, 2, -2) if signed else (1, 2)[: len(digits)]
        for value in (*_READABLE, *smallest) if term in self.characters else smallest:
            exactly = [bit if value >> at & 1 else -bit for at, bit in enumerate(digits)]
            if self._try([exactly]) is None:
                self.fixed += exactly
                return
        magnitude = bits.negate_if(self.circuit, digits[-1], digits) if signed else digits
        wishes = [-bit for bit in reversed(magnitude)]
        if signed:
            wishes.append(-digits[-1])
        self._grant([[wish] for wish in wishes], lambda at: self.fixed.append(-wishes[at]))

    def _grant(self, wishes: Sequence[Sequence[Literal]], refused: Callable[[int], None]) -> None:
        """Grants as many wishes at once as it can. A core shows the first wish that may be too many."""
        start = 0
        while start < len(wishes):
            end, is_refused = len(wishes), False
            while start < end and (blame := self._try(wishes[start:end])) is not None:
                end, is_refused = start + blame, True
            self.fixed += _joined(wishes[start:end])
            start = end
            if is_refused:
                refused(end)
                start += 1

    def _try(self, wishes: Sequence[Sequence[Literal]]) -> int | None:
        """None if the wishes can all hold. Otherwise the last one that the refusal rests on."""
        literals = _joined(wishes)
        if all(not self._known < abs(literal) < TRUE and self.model.holds(literal) for literal in literals):
            return None
        verdict = self.solver.solve([*self.fixed, *literals], _CONFLICTS_PER_TRY)
        if verdict is Verdict.SATISFIABLE:
            self.model, self._known = self.solver.model, self.circuit.variables
            return None
        if verdict is Verdict.UNSATISFIABLE:
            core = set(self.solver.core())
            return max((at for at, wish in enumerate(wishes) if not core.isdisjoint(wish)), default=0)
        self._hard_tries += 1
        if self._hard_tries == _HARD_TRIES:
            raise _OutOfTries
        return len(wishes) // 2


def _joined(wishes: Iterable[Sequence[Literal]]) -> list[Literal]:
    return [literal for wish in wishes for literal in wish]
