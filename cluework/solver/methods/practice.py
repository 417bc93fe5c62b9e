"""Davis-Putnam with a person choosing the moves. The rules are those of `dp`; here is only why a move is illegal."""

from collections.abc import Iterator

from cluework.base.errors import Mistake
from cluework.logic.clauses import Literal
from cluework.logic.problem import Problem
from cluework.solver.methods import dp
from cluework.solver.methods.dp import PURE, SUBSUMPTION, UNIT, RuleUse, State
from cluework.solver.methods.step import BACKTRACK, FAILED, SATISFIED, SPLIT, Settings, TraceStep, cleaned_up


class Practice:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.steps = list(cleaned_up(problem, drops_tautologies="tautology" not in settings.without))
        self.state = State((), (), self.steps[-1].clauses or {})
        self.untried: list[tuple[State, int]] = []
        """The splits whose second arm is still to come, each with the literal of its first."""
        self.is_over = False

    def legal_moves(self) -> Iterator[RuleUse]:
        """The moves that are open now, with that of `trace` first."""
        return dp.legal_moves(self.state.clauses, self.settings)

    def play(self, move: RuleUse, is_chosen: bool = True) -> str | None:
        """Makes the move, or says why it is illegal. At the end of a branch, goes back to the last open split."""
        if self.is_over:
            return "The search is over."
        if move not in self.legal_moves():
            return self._objection(move)
        if move.rule == SPLIT:
            self.untried.append((self.state, move.subject))
        step, self.state = self._outcome(move, is_chosen)
        self.steps.append(step)
        goes_on = move.rule == FAILED or (move.rule == SATISFIED and self.settings.all)
        if goes_on and self.untried:
            before, first = self.untried.pop()
            step, self.state = dp.enter(self.problem, before, -first, first)
            self.steps.append(step)
        else:
            self.is_over = move.rule in (SATISFIED, FAILED)
        return None

    def _outcome(self, move: RuleUse, is_chosen: bool) -> tuple[TraceStep, State]:
        if move.rule == SPLIT:
            return dp.enter(self.problem, self.state, move.subject, move.subject, is_chosen)
        return dp.play(self.problem, self.state, move, self.settings)

    def hint(self) -> tuple[RuleUse, str]:
        """The move that `trace` would make, and its words for it."""
        move = next(self.legal_moves())
        return move, self._outcome(move, is_chosen=False)[0].text

    def _objection(self, move: RuleUse) -> str:
        name, clauses, (rule, subject) = self.problem.literal, self.state.clauses, move

        def first_with(literal: int) -> int:
            return next((number for number, clause in clauses.items() if literal in clause), 0)

        if rule == SATISFIED:
            first = min(clauses)
            return f"This is no model yet: clause {first}, {self.problem.clause(clauses[first])}, is still open."
        if rule == FAILED:
            return "This branch has not failed: it has neither the empty clause nor two opposite unit clauses."
        if rule == SUBSUMPTION and subject in clauses:
            if any(set(other) == set(clauses[subject]) for number, other in clauses.items() if number > subject):
                return f"Clause {subject} has a twin further down. Of two equal clauses, drop the later."
            return f"Clause {subject} is not subsumed: no other clause has only literals that it has too."
        if rule not in (PURE, UNIT, SPLIT) or not 0 < abs(subject) <= len(self.problem.atoms):
            return "There is no such move."
        if rule == PURE and first_with(-subject):
            return f"{name(subject)} is not pure: {name(-subject)} occurs in clause {first_with(-subject)}."
        if rule == UNIT and (number := first_with(subject)):
            return f"{{{name(subject)}}} is not a unit clause: in clause {number}, {name(subject)} is not alone."
        for literal, value in ((abs(subject), "true"), (-abs(subject), "false")):
            if literal in self.state.model:
                return f"{name(abs(subject))} is {value} already."
        return f"{name(subject)} occurs in no open clause."


def scripted(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """Davis-Putnam, with the first choices taken from `settings.moves`."""
    practice = Practice(problem, settings)
    for number, literal in enumerate(settings.moves, 1):
        if objection := _follow(practice, literal):
            earlier = ", ".join(map(problem.literal, settings.moves[: number - 1]))
            place = f" after {earlier}" if earlier else ""
            raise Mistake(None, f"--moves: move {number}, {problem.literal(literal)}, is illegal{place}", objection)
    yield from practice.steps
    while not practice.is_over:
        done = len(practice.steps)
        practice.play(next(practice.legal_moves()), is_chosen=False)
        yield from practice.steps[done:]


def _follow(practice: Practice, literal: Literal) -> str | None:
    """Makes the literal true by the rule that fits it, or says why not."""
    while not practice.is_over and (end := _end_of_branch(practice, literal)):
        practice.play(end)
        last = practice.steps[-1]
        if last.rule == BACKTRACK and last.literal == literal:
            return None  # The script names the second arm, which the search has just entered by itself.
    legal = list(practice.legal_moves())
    rule = next((rule for rule in (PURE, UNIT) if RuleUse(rule, literal) in legal), SPLIT)
    return practice.play(RuleUse(rule, literal))


def _end_of_branch(practice: Practice, literal: Literal) -> RuleUse | None:
    """A script may take one of two opposite unit clauses, to show the empty clause. Otherwise they end the branch."""
    clauses, move = practice.state.clauses, next(practice.legal_moves())
    goes_on = all(clauses.values()) and {(literal,), (-literal,)} <= set(clauses.values())
    return move if move.rule in (SATISFIED, FAILED) and not goes_on else None
