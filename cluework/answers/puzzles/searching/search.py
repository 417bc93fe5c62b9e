"""A puzzle in an engine. Every solution that leaves here has been checked against the source."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.result import Clue
from cluework.base.errors import InternalError, Mistake
from cluework.dsl.puzzle.domains import Value, show_key
from cluework.dsl.puzzle.meaning.evaluate import Referee
from cluework.dsl.puzzle.tree import Claim, Puzzle, Valuation
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, Query, Score
from cluework.encoders.puzzle.cliques import counting_arguments
from cluework.encoders.puzzle.encoding import Encoding
from cluework.encoders.puzzle.packing import packing_arguments
from cluework.encoders.puzzle.predecessors import predecessor_arguments
from cluework.logic.clauses import Clause, Literal, Model, Projection, corner_of, without_constants
from cluework.solver.engine import Verdict
from cluework.solver.incremental import IncrementalSolver

_SHORT_LISTING = 20


class Solution(NamedTuple):
    """A model of the clauses, and the values of the unknowns that it stands for."""

    model: Model
    valuation: Valuation


def clue_of(claim: Claim) -> Clue:
    """The claim as a result names it."""
    return Clue(claim.label, claim.line, claim.text)


def flatten(puzzle: Puzzle, valuation: Valuation) -> dict[str, Value]:
    """The values of the shown unknowns by their keys, such as `cell(1,2)`."""
    return {show_key(f.name, arguments): value for f in puzzle.shown for arguments, value in valuation[f].items()}


class Search:
    """Encodes a puzzle, and finds its solutions.

    If it is `switched`, a clue only holds while its literal in `switches` is assumed. Without `by_cuts`, its
    clauses say all that there is to say, which takes more of them for a large graph.
    """

    def __init__(self, grounded: GroundPuzzle, job: Job, switched: bool = False, by_cuts: bool = True) -> None:
        self.grounded, self.puzzle, self.job, self.budget = grounded, grounded.puzzle, job, job.budget
        self.referee = Referee(job.budget, grounded.worlds)
        self.best: Score | None = None
        """Once it is proved, the value that the objective must have in every solution."""
        self._is_switched, self._by_cuts = switched, by_cuts
        self.start(job.engine)

    def start(self, engine: str) -> None:
        """Encodes the puzzle afresh for this engine. Any earlier literal, model or required clause is void."""
        grounded, job, switched, keeps_sums = self.grounded, self.job, self._is_switched, engine == "cpsat"
        self.engine = engine
        by_cuts = self._by_cuts and not keeps_sums  # Each round of cuts would start CP-SAT from nothing.
        self.encoding = Encoding(
            grounded, job.budget, narrowed=not switched, by_cuts=by_cuts, tied=not switched, keeps_sums=keeps_sums
        )
        self.circuit = self.encoding.circuit
        self.switches = {clue: self.circuit.fresh() for clue in self.puzzle.clues} if switched else {}
        self.asserted: list[Clause] = []
        for instance, clauses, _ in self.encoding.encoded:
            switch = self.switches.get(instance.origin) if isinstance(instance.origin, Claim) else None
            self.asserted += [(*clause, -switch) for clause in clauses] if switch else clauses
        implied = counting_arguments(grounded.instances, self.encoding.numbers, job.budget)
        implied += packing_arguments(grounded.instances, self.encoding.numbers, self.circuit)
        implied += predecessor_arguments(self.encoding)
        for origins, clauses in implied:
            escapes = [-self.switches[each] for each in origins if isinstance(each, Claim) and each in self.switches]
            self.asserted += [(*clause, *escapes) for clause in clauses]
        self.solver = IncrementalSolver(
            engine,
            job.budget,
            self.circuit.definitions,
            self.asserted,
            advice=self.encoding.urgencies,
            kept=() if self.circuit.kept is None else self.circuit.kept,
        )
        self.solver.passes = self.circuit.passes
        self.budget.tally("variables", self.circuit.variables)
        self.budget.tally("clauses", len(self.circuit.definitions) + len(self.asserted))

    @cached_property
    def projection(self) -> Projection:
        """The variables that tell solutions apart: those of the shown unknowns."""
        return Projection(*self.encoding.projection(self.grounded.shown()))

    def clauses(self) -> list[Clause]:
        """All the clauses so far, with those that were required since."""
        return self.circuit.definitions + self.asserted

    def literal(self, formula: nodes.Formula) -> Literal:
        """A literal for the formula, which can be assumed."""
        with self.budget.stage("encoding"):
            return self.encoding.formulas.literal(formula)

    def require(self, clause: Clause) -> None:
        """Adds a clause for good."""
        self.asserted += without_constants([clause])

    def find(self, assumptions: Sequence[Literal] = ()) -> Solution | None:
        """A checked solution under the assumptions, or None. With switches, the assumptions must hold them all."""
        return self.checked(self.solver.engine.model()) if self.solver.satisfiable(assumptions) else None

    def checked(self, model: Model) -> Solution:
        """The solution that a model stands for. It is an internal error if the source does not agree."""
        with self.budget.stage("checking"):
            valuation = self.encoding.decode(model)
            self.referee.verify(self.puzzle, valuation)
            objective = self.grounded.objective
            if objective and self.best is not None and self.referee.value(objective.claim.body, valuation) != self.best:
                raise InternalError("a solution does not have the value that was proved to be the best")
        return Solution(model, valuation)

    def find_any(self, clause: Clause, assumptions: Sequence[Literal] = ()) -> Solution | None:
        """A solution in which one of the literals holds, or None."""
        with self._switch() as switch:
            self.require((*clause, -switch))
            return self.find([switch, *assumptions])

    def following(self, first: Solution) -> Iterator[Solution]:
        """The solutions other than `first`. Later questions still see them all."""
        with self._switch() as listing:
            solution: Solution | None = first
            found = 0
            while solution:
                blocking = self.projection.blocking_clause(solution.model)
                self.asserted.append((*blocking, -listing))
                found += 1
                corner = corner_of(blocking) if found > _SHORT_LISTING else []
                while not (solution := self.find([listing, *corner])) and corner:
                    corner.pop()
                if solution:
                    yield solution

    def verdicts(self, assumptions: Sequence[Literal], conflicts: int | None) -> Generator[Verdict, None, None]:
        """Lists the solutions without checking them, to count them. It is `UNDECIDED` after so many `conflicts`.

        Each solution is one `SATISFIABLE`, and the end is one `UNSATISFIABLE`.
        """
        with self._switch() as listing:
            corner: list[Literal] = []
            while True:
                verdict = self.solver.solve([listing, *assumptions, *corner], conflicts)
                if verdict is Verdict.SATISFIABLE:
                    blocking = self.projection.blocking_clause(self.solver.engine.model())
                    self.asserted.append((*blocking, -listing))
                    corner = corner_of(blocking) if self.engine != "cpsat" else []
                if verdict is Verdict.UNSATISFIABLE and corner:
                    corner.pop()
                else:
                    yield verdict

    @contextmanager
    def _switch(self) -> Iterator[Literal]:
        """A literal to assume for a while. Afterwards it is false, so the engine can drop the clauses behind it."""
        switch = self.circuit.fresh()
        try:
            yield switch
        finally:
            self.require((-switch,))

    def value(self, query: Query, solution: Solution) -> Value | None:
        """The query's value in a solution, or None if it has none. It comes from the source tree, not the clauses."""
        return self.referee.value(query.claim.body, solution.valuation)

    @contextmanager
    def only_where(self, condition: nodes.Formula) -> Iterator[None]:
        """Makes every search inside assume the condition."""
        self.solver.standing.append(self.literal(condition))
        try:
            yield
        finally:
            self.solver.standing.pop()


def chosen_goal(grounded: GroundPuzzle, goal: int | None) -> Query | None:
    """The first `prove`, or the one that `goal` counts to. Goal 0 is none."""
    goals = [query for query in grounded.questions if query.claim.kind == "prove"]
    if goal is not None and not 0 <= goal <= len(goals):
        raise Mistake(None, f"--goal {goal}: the number of 'prove' statements here is {len(goals)}")
    if goal == 0 or not goals:
        return None
    if grounded.objective:
        message = "a goal speaks of the optimal solutions here, which clauses cannot express"
        raise Mistake(grounded.objective.claim.span, message, "Use solve, or leave the goal out with --goal 0.")
    return goals[(goal or 1) - 1]
