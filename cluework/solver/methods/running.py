"""Runs a method of the catalogue, within its limits."""

from collections.abc import Callable, Iterable

from cluework.base.budget import Budget
from cluework.logic.formula import atoms_in, size
from cluework.logic.problem import Problem, TooBigToShow
from cluework.solver.methods import bdd, combo, dp, dpll, formulas, observed, resolution, table, tree
from cluework.solver.methods.catalogue import METHODS
from cluework.solver.methods.practice import scripted
from cluework.solver.methods.step import MAX_STEPS, Settings, TraceStep

STEPS: dict[str, Callable[[Problem, Settings], Iterable[TraceStep]]] = {
    "dp": dp.dp,
    "dpll": dpll.dpll,
    "watched": observed.watched,
    "cdcl": observed.cdcl,
    "formulas": formulas.formulas,
    "resolution": resolution.resolution,
    "table": table.table,
    "tree": tree.tree,
    "combo": combo.combo,
    "bdd": bdd.bdd,
}


def check_size(name: str, problem: Problem) -> None:
    """Raises `TooBigToShow` if the problem has more atoms, clauses or symbols than the method takes."""
    method, what = METHODS[name], f"the {name} method"
    uses_all_atoms = method.on_clauses or method.view in ("truth_tables", "diagrams")
    atoms = len(problem.atoms if uses_all_atoms else atoms_in(problem.formulas()))
    if atoms > method.max_atoms:
        raise TooBigToShow(what, f"{method.max_atoms} atoms, and it has {atoms:,}")
    if method.on_clauses:
        amount, unit = len(problem.clauses), "clauses"
    else:
        amount, unit = sum(map(size, problem.formulas())), "symbols"
    if amount > method.max_size:
        raise TooBigToShow(what, f"{method.max_size:,} {unit}, and it has {amount:,}")


def run_method(name: str, problem: Problem, settings: Settings, budget: Budget) -> list[TraceStep]:
    """All the steps of the method. Raises `TooBigToShow` if the problem or the run is too long."""
    check_size(name, problem)
    method = STEPS[name]
    if settings.moves and "moves" in METHODS[name].flags:
        method = scripted
    steps = []
    for step in method(problem, settings._replace(budget=budget)):
        budget.check()
        steps.append(step)
        if len(steps) > MAX_STEPS:
            raise TooBigToShow(f"the {name} method", f"{MAX_STEPS:,} steps")
    return steps
