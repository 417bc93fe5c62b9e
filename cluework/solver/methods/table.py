"""The truth table: a row for each assignment and a column for each subformula."""

from collections.abc import Iterator
from itertools import product

from cluework.logic.formula import Atom, Formula, holds, subformulas
from cluework.logic.problem import Problem
from cluework.solver.methods.step import SATISFIED, Settings, TraceStep


def columns(problem: Problem) -> list[Formula]:
    """The atoms, then each subformula after its parts. The goal stands as it is, not negated."""
    shown = [formula for _, formula in problem.premises] + ([] if problem.goal is None else [problem.goal])
    parts = [part for formula in shown for part in subformulas(formula) if not isinstance(part, Atom)]
    return list(dict.fromkeys([*problem.atoms, *parts]))


def table(problem: Problem, _settings: Settings) -> Iterator[TraceStep]:
    """A step for each row, starting from the one in which every atom is true."""
    heads = columns(problem)
    for model in product(*[(head.number, -head.number) for head in heads if isinstance(head, Atom)]):
        row = {head: holds(head, model) for head in heads}
        broken = next((origin for origin, formula in problem.premises if not row[formula]), None)
        if broken is not None:
            yield TraceStep("row", f"This row breaks {broken}.", model=model, row=row)
        elif problem.goal is None:
            yield TraceStep(SATISFIED, "Every premise is true: a model.", model=model, row=row)
        elif row[problem.goal]:
            yield TraceStep("row", "Every premise is true, and so is the goal.", model=model, row=row)
        else:
            text = "Every premise is true and the goal is false: a countermodel."
            yield TraceStep(SATISFIED, text, model=model, row=row)
