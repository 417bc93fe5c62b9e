"""Asks a solver about terms. Each is encoded when it is first asked about, and stays encoded."""

from collections.abc import Mapping, Sequence

from cluework.answers.job import Job
from cluework.dsl.program.checking.whole_numbers import MOST_BITS
from cluework.encoders.integers import bits
from cluework.encoders.program.terms.blasting import BitBlaster
from cluework.encoders.program.terms.bounds import Interval
from cluework.encoders.program.terms.terms import Term, Terms
from cluework.logic.clauses import FALSE, Literal, Model
from cluework.solver.engine import Verdict
from cluework.solver.incremental import IncrementalSolver


class TermSolver:
    def __init__(self, terms: Terms, job: Job, narrowed: Mapping[Term, Interval]) -> None:
        self.terms, self.budget = terms, job.budget
        self.blaster = BitBlaster(terms, narrowed, defers=True)
        self.circuit = self.blaster.circuit
        self.incremental = IncrementalSolver(job.engine, job.budget, self.circuit.definitions)
        self.model = Model([])
        """The last one that was found."""
        self.widest = MOST_BITS
        """A product or a quotient of more bits gets no circuit. A question that needs one is undecided."""
        self._tallied = 0, 0

    def solve(self, literals: Sequence[Literal], allowance: int | None = None) -> Verdict:
        """Whether the literals can all hold. A model gets every product and quotient right."""
        while True:
            self._tally()
            verdict = self.incremental.solve(literals, allowance)
            if verdict is not Verdict.SATISFIABLE:
                return verdict
            model = self.incremental.engine.model()
            wrong = self.blaster.wrong_in(model)
            if not wrong:
                self.model = model
                return verdict
            affordable = [term for term in wrong if term.type.bits <= self.widest]
            if not affordable:
                return Verdict.UNDECIDED
            self.blaster.refine(affordable)

    def ask(self, term: Term, allowance: int | None, given: Sequence[Literal] = ()) -> Verdict:
        """Whether the term can be true."""
        literal = self.blaster.literal(term)
        verdict = self.solve([*given, literal], allowance)
        if verdict is Verdict.UNSATISFIABLE and literal != FALSE and not given:
            self.circuit.define([(-literal,)])  # Later questions need not prove this again.
        return verdict

    def core(self) -> list[Literal]:
        """Those of the literals that the last refusal rests on."""
        return self.incremental.core()

    def holds(self, term: Term) -> bool:
        """Whether the term is true in the last model. It must have been encoded before that was found."""
        return self.model.holds(self.blaster.bits[term][0])

    def value(self, term: Term, model: Model) -> int:
        """The number that an encoded term has in this model."""
        return bits.decode(self.blaster.bits[term], model, term.type.signed)

    def _tally(self) -> None:
        variables, clauses = self._tallied
        self._tallied = self.circuit.variables, len(self.circuit.definitions)
        self.budget.tally("variables", self._tallied[0] - variables)
        self.budget.tally("clauses", self._tallied[1] - clauses)
