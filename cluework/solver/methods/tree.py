"""The truth tree. A branch closes when it holds a formula and its negation; one that stays open is a model."""

from collections.abc import Iterator, Sequence
from itertools import count
from typing import NamedTuple

from cluework.base.phrase import fill, listed, separated
from cluework.logic.formula import AND, IFF, IMPLIES, OR, XOR, Compound, Formula, Not, as_literal, opposite, show
from cluework.logic.notation import PHI, PSI, stated, written
from cluework.logic.problem import Problem
from cluework.solver.methods.step import FAILED, SATISFIED, SPLIT, Branch, Exploration, Mark, Settings, TraceStep

Arms = Sequence[Sequence[Formula]]


class Path(NamedTuple):
    """A branch so far. `lines` has the number of each formula on it, and `pending` those with no check mark yet."""

    branch: Branch
    lines: dict[Formula, int]
    pending: tuple[Formula, ...]

    def into_arm(self, at: int) -> "Path":
        """The same lines, on one arm of a fork at its end. Arms count from 0."""
        return self._replace(branch=(*self.branch, (at, "")))


def tree(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The steps of a tree that grows until a branch stays open, or with `all` until every branch is finished."""
    return Tableau(problem, settings).run()


def has_parts(formula: Formula) -> bool:
    """Whether a rule takes the formula apart: it is neither a literal nor a constant."""
    return not as_literal(formula) and not isinstance(formula, bool)


def decompose(formula: Formula) -> tuple[str, Arms]:
    """The rule for a formula that is not a literal, and what it writes on each arm."""
    negated = isinstance(formula, Not)
    inner = formula.operand if isinstance(formula, Not) else formula
    if isinstance(inner, Not):
        return "¬¬", [[inner.operand]]
    if not isinstance(inner, Compound):
        return "¬" + show(inner), [[not inner]]
    rule = f"¬{inner.connective}" if negated else inner.connective
    parts = inner.operands
    if inner.connective in (IFF, XOR):
        a, b = parts
        return rule, [[a, b], [Not(a), Not(b)]] if (inner.connective == IFF) != negated else [[a, Not(b)], [Not(a), b]]
    if inner.connective == IMPLIES:
        return rule, [[parts[0], Not(parts[1])]] if negated else [[Not(parts[0])], [parts[1]]]
    assert inner.connective in (AND, OR), inner.connective
    signed = [Not(part) if negated else part for part in parts]
    stacking = OR if negated else AND
    return rule, [signed] if inner.connective == stacking else [[part] for part in signed]


class Tableau:
    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem, self.settings = problem, settings
        self.numbers = count(1)

    def law(self, formula: Formula) -> str:
        """The rule for this formula, in φ and ψ."""
        inner = formula.operand if isinstance(formula, Not) else formula
        if isinstance(inner, Compound):
            inner = Compound(inner.connective, (PHI, PSI))
        elif isinstance(inner, Not):
            inner = Not(PHI)
        pattern = Not(inner) if isinstance(formula, Not) else inner

        def schema(part: Formula) -> str:
            return stated(show(part), self.problem.atoms)

        arms = [listed([*map(schema, arm)]) for arm in decompose(pattern)[1]]
        template = "{} gives {}" if len(arms) == 1 else "{} branches: {}"
        return fill(template, schema(pattern), separated(", or else ", arms))

    def run(self) -> Iterator[TraceStep]:
        """The steps of the whole tree, from the list of the problem's formulas on."""
        path, marks = self.write(Path((), {}, ()), self.problem.formulas())
        yield TraceStep("start", "List the formulas that must all be true.", marks=marks)
        yield from self.grow(path)

    def write(self, path: Path, formulas: Sequence[Formula], done: Sequence[Formula] = ()) -> tuple[Path, list[Mark]]:
        """The path with the new ones of these formulas added and those `done` checked, and the marks for them."""
        new = {formula: next(self.numbers) for formula in dict.fromkeys(formulas) if formula not in path.lines}
        pending = [f for f in (*path.pending, *new) if f not in done and has_parts(f)]
        marks = [Mark(path.branch, fill("{}. {}", str(n), written(formula)), n) for formula, n in new.items()]
        return Path(path.branch, path.lines | new, tuple(pending)), marks

    def simplify(self, path: Path) -> tuple[Path, TraceStep] | None:
        """A step that does not branch, if there is one, and the path after it."""
        for formula in path.pending:
            rule, arms = decompose(formula)
            number = path.lines[formula]
            if any(all(part in path.lines for part in arm) for arm in arms):
                text = fill("What line {}, {}, asks for is on this branch already.", str(number), written(formula))
                return self.write(path, [], [formula])[0], TraceStep("check", text, path.branch, ticks=[number])
            if len(arms) == 1:
                longer, marks = self.write(path, arms[0], [formula])
                text = fill("Line {}, {}, gives {}.", str(number), written(formula), listed([*map(written, arms[0])]))
                step = TraceStep(f"{rule} rule", text, path.branch, marks=marks, ticks=[number], law=self.law(formula))
                return longer, step
        return None

    def grow(self, path: Path) -> Exploration:
        """Takes steps that do not branch, until the path closes or must fork."""
        while (clash := next((f for f in path.lines if _closes(f, path)), None)) is None:
            if not (step := self.simplify(path)):
                return (yield from self.fork(path))
            path = step[0]
            yield step[1]
        numbers = sorted(path.lines[f] for f in (clash, opposite(clash), Not(clash)) if f in path.lines)[:2]
        if clash is False:
            numbers = [path.lines[clash]]
            text: str = fill("Line {} is {}, so this branch closes.", str(numbers[0]), written(clash))
        else:
            text = f"Lines {numbers[0]} and {numbers[1]} contradict each other, so this branch closes."
        yield TraceStep(FAILED, text, path.branch, used=numbers, marks=[Mark(path.branch, "✗ closed")])
        return False

    def fork(self, path: Path) -> Exploration:
        """Branches on a pending line and grows each arm. With no line pending, the path stays open."""
        if not path.pending:
            model = [*filter(None, map(as_literal, path.lines))]
            text = "Every line is checked or a literal, and none clash: this branch stays open."
            yield TraceStep(SATISFIED, text, path.branch, model, marks=[Mark(path.branch, "○ open")])
            return True
        # The tree stays smallest if the line with the fewest arms that survive goes first.
        formula = min(path.pending, key=lambda each: _surviving_arms(each, path))
        (rule, arms), number = decompose(formula), path.lines[formula]
        forks = [self.write(path.into_arm(at), arm, [formula]) for at, arm in enumerate(arms)]
        choices = listed([separated(" with ", map(written, arm)) for arm in arms], "or")
        text = fill("Line {}, {}, branches by the {} rule: {}.", str(number), written(formula), rule, choices)
        marks = [mark for _, of_one_arm in forks for mark in of_one_arm]
        yield TraceStep(SPLIT, text, path.branch, marks=marks, ticks=[number], law=self.law(formula))
        found = False
        for inner, _ in forks:
            found |= yield from self.grow(inner)
            if found and not self.settings.all:
                break
        return found


def _surviving_arms(formula: Formula, path: Path) -> int:
    return sum(not any(_closes(part, path) for part in arm) for arm in decompose(formula)[1])


def _closes(formula: Formula, path: Path) -> bool:
    return formula is False or (formula is not True and (opposite(formula) in path.lines or Not(formula) in path.lines))
