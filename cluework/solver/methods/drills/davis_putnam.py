"""Davis-Putnam as a drill."""

from collections.abc import Sequence

from cluework.logic.clauses import Literal
from cluework.logic.problem import Problem
from cluework.solver.methods import dp
from cluework.solver.methods.drills.drill import NO_SUCH_MOVE, Action
from cluework.solver.methods.practice import Practice
from cluework.solver.methods.step import BACKTRACK, FAILED, SATISFIED, Settings


class DavisPutnam:
    def __init__(self, problem: Problem) -> None:
        self.practice, self.is_over = Practice(problem, Settings()), False

    @property
    def said(self) -> str:
        steps = self.practice.steps
        return " ".join(step.text for step in steps[-2 if steps[-1].rule == BACKTRACK else -1 :])

    @property
    def model(self) -> Sequence[Literal] | None:
        return self.practice.state.model if self.practice.steps[-1].rule == SATISFIED else None

    def play(self, move: Action) -> str | None:
        if len(move.subjects) != (0 if move.rule in (FAILED, SATISFIED) else 1):
            return NO_SUCH_MOVE
        objection = self.practice.play(dp.RuleUse(move.rule, *move.subjects))
        self.is_over = self.practice.is_over
        return objection

    def hint(self) -> tuple[Action, str]:
        (rule, subject), text = self.practice.hint()
        return Action(rule, (subject,) if subject else ()), text
