"""A truth tree, with the student choosing each line. The work is always on the leftmost branch that is not closed."""

from collections.abc import Sequence
from itertools import count

from cluework.logic.clauses import Literal
from cluework.logic.formula import Formula, Not, opposite, show
from cluework.logic.problem import Problem
from cluework.solver.methods.drills.drill import NO_SUCH_MOVE, Action
from cluework.solver.methods.step import FAILED, SATISFIED, SPLIT, Mark, Settings, TraceStep
from cluework.solver.methods.tree import Path, Tableau, decompose, has_parts

STACK, BRANCH, CLOSE, OPEN = "stack", "branch", "close", "open"


class Growing:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.tableau = problem, Tableau(problem, Settings())
        self.path, self.marks = self.tableau.write(Path((), {}, ()), problem.formulas())
        self.later: list[Path] = []
        self.is_over, self.said = False, "These formulas must all be true."
        self.model: Sequence[Literal] | None = None

    def play(self, move: Action) -> str | None:
        """Stacks or branches a line, closes the branch or calls it open. Gives the objection, if any."""
        if self.is_over:
            return "The tree is finished."
        on_it = {number: formula for formula, number in self.path.lines.items()}
        if len(move.subjects) not in {STACK: [1], BRANCH: [1], CLOSE: [1, 2], OPEN: [0]}.get(move.rule, []):
            return NO_SUCH_MOVE
        for number in move.subjects:
            if number not in on_it:
                return f"Line {number} is not on the branch that you are working on."
        if move.rule == OPEN:
            return self._open()
        if move.rule == CLOSE:
            return self._close(move.subjects, [on_it[number] for number in move.subjects])
        return self._expand(move.rule, move.subjects[0], on_it[move.subjects[0]])

    def _expand(self, rule: str, number: int, formula: Formula) -> str | None:
        if not has_parts(formula):
            return f"Line {number}, {show(formula)}, has no parts to take it into."
        if formula not in self.path.pending:
            return f"Line {number} has been used on this branch already."
        arms = decompose(formula)[1]
        if (len(arms) == 1) != (rule == STACK):
            return f"Line {number} does not {rule}. {self.tableau.law(formula)}."
        paths = []
        for at, arm in enumerate(arms):
            start = self.path.into_arm(at) if len(arms) > 1 else self.path
            path, marks = self.tableau.write(start, arm, [formula])
            paths.append(path)
            self.marks += marks or [Mark(path.branch, "(nothing new)")]
        self.path, self.later = paths[0], [*paths[1:], *self.later]
        self.said = f"Line {number}: {self.tableau.law(formula)}."
        return None

    def _close(self, numbers: Sequence[int], formulas: Sequence[Formula]) -> str | None:
        one, other = formulas[0], formulas[-1]
        clash = one is False or other is False or one in (opposite(other), Not(other)) or other == Not(one)
        if not clash and len(formulas) == 1:
            return "A branch closes on two lines: a formula and its negation."
        if not clash:
            return f"Lines {numbers[0]} and {numbers[1]} do not contradict each other: neither negates the other."
        self.marks.append(Mark(self.path.branch, "✗ closed"))
        self.is_over = not self.later
        self.said = "Every branch is closed." if self.is_over else "That branch is closed. Go on with the next."
        self.path = self.path if self.is_over else self.later.pop(0)
        return None

    def _open(self) -> str | None:
        step = self._next_step()
        if step.rule == FAILED:
            return f"This branch is not open. {step.text}"
        if step.rule != SATISFIED:
            return f"This branch is not finished: line {step.ticks[0]} has not been used."
        self.marks.append(Mark(self.path.branch, "○ open"))
        self.is_over, self.model, self.said = True, step.model, step.text
        return None

    def _next_step(self) -> TraceStep:
        """What `trace` would do here. A line whose demand is met already needs no move."""
        scratch = Tableau(self.problem, Settings())
        scratch.numbers = count(-1, -1)
        return next(step for step in scratch.grow(self.path) if step.rule != "check")

    def hint(self) -> tuple[Action, str]:
        step = self._next_step()
        if step.rule == FAILED:
            return Action(CLOSE, tuple(step.used)), step.text
        if step.rule == SATISFIED:
            return Action(OPEN), step.text
        return Action(BRANCH if step.rule == SPLIT else STACK, tuple(step.ticks)), step.text
