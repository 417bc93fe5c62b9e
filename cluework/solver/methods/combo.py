"""The truth tree, with the unit rule of Davis-Putnam: a literal on a branch simplifies the other lines there."""

from collections.abc import Iterator

from cluework.base.phrase import fill, listed
from cluework.logic.constants import remove_constant, substituted
from cluework.logic.formula import Formula, as_literal, atoms_in
from cluework.logic.notation import written
from cluework.logic.problem import Problem
from cluework.logic.rewriting import rewrites
from cluework.solver.methods.step import Settings, TraceStep
from cluework.solver.methods.tree import Path, Tableau


def combo(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The steps of a truth tree that reduces lines by its literals before it uses any other rule."""
    return _Combo(problem, settings).run()


class _Combo(Tableau):
    def simplify(self, path: Path) -> tuple[Path, TraceStep] | None:
        mentions = {formula: {atom.number for atom in atoms_in([formula])} for formula in path.pending}
        for unit, number in path.lines.items():
            literal = as_literal(unit) or 0
            reduced = {old: _reduced(old, literal) for old in path.pending if abs(literal) in mentions[old]}
            if reduced:
                longer, marks = self.write(path, [new for new in reduced.values() if new is not True], list(reduced))
                changes = [fill("line {} to {}", str(path.lines[old]), written(new)) for old, new in reduced.items()]
                text = fill("Line {}, {}, reduces {}.", str(number), written(unit), listed(changes))
                ticks = [path.lines[old] for old in reduced]
                return longer, TraceStep("unit", text, path.branch, used=[number], marks=marks, ticks=ticks)
        return super().simplify(path)


def _reduced(formula: Formula, literal: int) -> Formula:
    """The formula given the literal. The tree has a rule for `¬¬`, so that stays: with `¬B`, `¬A → B` gives `¬¬A`."""
    formula = substituted(formula, literal)
    for step in rewrites(formula, [remove_constant]):
        formula = step.result
    return formula
