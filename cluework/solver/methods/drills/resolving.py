"""Resolution, with the student choosing each pair of clauses."""

from collections.abc import Sequence
from itertools import combinations

from cluework.base.budget import Budget
from cluework.base.text import listing, plural
from cluework.logic.clauses import Literal
from cluework.logic.problem import Problem
from cluework.solver.methods.derivation import Derivation, resolvent
from cluework.solver.methods.drills.drill import NO_SUCH_MOVE, Action
from cluework.solver.methods.resolution import MAX_CLAUSES, resolution
from cluework.solver.methods.step import Numbered, Settings, TraceStep, is_tautology, subsumed

RESOLVE, SATURATED = "resolve", "saturated"


class Resolving:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self.problem, self.budget, self.derivation = problem, budget, Derivation(problem.clauses)
        self.is_over = () in problem.clauses
        self.said = f"The input is {plural(len(problem.clauses), 'clause')}."
        self.model: Sequence[Literal] | None = None

    def play(self, move: Action) -> str | None:
        """Resolves two clauses, or takes the claim that nothing new can be derived. Gives the objection, if any."""
        if self.is_over:
            return "The derivation is over."
        if move == Action(SATURATED):
            if pair := self._useful_pair():
                return f"There is more to derive: clauses {pair[0]} and {pair[1]} give something new."
            self.is_over, self.model, self.said = True, self._traced()[-1].model, "No new clause can be derived."
            return None
        if move.rule != RESOLVE or len(move.subjects) != 2 or not self.derivation.lines.keys() >= set(move.subjects):
            return NO_SUCH_MOVE
        return self._resolve(*sorted(move.subjects))

    def _pivots(self, one: int, other: int) -> list[Literal]:
        return [literal for literal in self.derivation[one] if -literal in self.derivation[other]]

    def _resolve(self, one: int, other: int) -> str | None:
        lines, pivots, both = self.derivation.lines, self._pivots(one, other), f"Clauses {one} and {other}"
        if one == other:
            return "Resolution takes two different clauses."
        if len(lines) >= MAX_CLAUSES:
            return "That is too many clauses."
        if not pivots:
            return f"{both} do not resolve: no literal of one has its complement in the other."
        atoms = [self.problem.literal(abs(pivot)) for pivot in pivots]
        if len(pivots) > 1:
            return f"{both} clash on {listing(atoms)}. Only one pair goes at a time, which would leave a tautology."
        clause = resolvent(self.derivation[one], self.derivation[other], pivots[0])
        if twin := next((number for number, line in lines.items() if set(line.clause) == set(clause)), None):
            return f"{both} give {self.problem.clause(clause)}, which is clause {twin} already."
        number = self.derivation.resolve(one, other, pivots[0])
        self.is_over = not clause
        self.said = f"Clause {number} is {self.problem.clause(clause)}, from {one} and {other} on {atoms[0]}."
        return None

    def _useful_pair(self) -> tuple[int, int] | None:
        """Two clauses with a new resolvent, if any. As in `trace`, tautologies, subsumed and pure ones are idle."""
        live = {number: line.clause for number, line in self.derivation.lines.items() if not is_tautology(line.clause)}
        known = [set(clause) for clause in live.values()]
        while useless := _with_a_pure_literal(live) or dict(subsumed(live)):
            live = {number: clause for number, clause in live.items() if number not in useless}
        for one, other in combinations(live, 2):
            self.budget.check()
            if len(pivots := self._pivots(one, other)) == 1:
                clause = set(resolvent(live[one], live[other], pivots[0]))
                if not any(each <= clause for each in known):
                    return one, other
        return None

    def _traced(self) -> list[TraceStep]:
        clauses = tuple([line.clause for line in self.derivation.lines.values()])
        return list(resolution(self.problem._replace(clauses=clauses), Settings(budget=self.budget)))

    def hint(self) -> tuple[Action, str]:
        """The next pair of a refutation if there is one, or else any pair that gives something new."""
        steps, pair = self._traced(), self._useful_pair()
        if pair is None:
            return Action(SATURATED), "Every resolvent that could be of use is a tautology, or is subsumed."
        first = next((step for step in steps if step.rule == RESOLVE), None)
        one, other = sorted(first.used) if first and steps[-1].model is None else pair
        atom = self.problem.literal(abs(self._pivots(one, other)[0]))
        return Action(RESOLVE, (one, other)), f"Clauses {one} and {other} clash on {atom}."


def _with_a_pure_literal(clauses: Numbered) -> set[int]:
    literals = {literal for clause in clauses.values() for literal in clause}
    return {number for number, clause in clauses.items() if any(-literal not in literals for literal in clause)}
