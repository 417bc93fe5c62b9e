"""Davis-Putnam on clauses. DP(M, S) holds a partial model M and the clauses S that are still open."""

from collections.abc import Iterator, Sequence

from cluework.logic.clauses import Clause, Literal
from cluework.logic.problem import Problem
from cluework.solver.methods.step import (
    FAILED,
    SATISFIED,
    Branch,
    Mark,
    Options,
    Search,
    Step,
    arm,
    choose_split,
    cleaned_up,
    subsumed,
)


def dp(problem: Problem, options: Options) -> Iterator[Step]:
    clauses = yield from cleaned_up(problem)
    yield from _search(problem, options, (), clauses, ())


def assume(literal: Literal, clauses: Sequence[Clause]) -> list[Clause]:
    """Drops the clauses that hold the literal, and deletes its complement from the rest."""
    return [tuple(other for other in clause if other != -literal) for clause in clauses if literal not in clause]


def _search(
    problem: Problem, options: Options, model: tuple[Literal, ...], clauses: list[Clause], branch: Branch
) -> Search:
    name = problem.literal
    while True:
        literals = dict.fromkeys(literal for clause in clauses for literal in clause)
        units = [clause[0] for clause in clauses if len(clause) == 1]
        if not clauses:
            text = "S is empty, so M makes every clause true."
            yield Step(SATISFIED, text, branch, model, clauses, marks=[Mark(branch, "✓ model")])
            return True

        clash = next((unit for unit in units if -unit in units), None)
        if clash or not all(clauses):
            cause = f"both {{{name(abs(clash))}}} and {{{name(-abs(clash))}}}" if clash else "the empty clause"
            text = f"S holds {cause}, so this branch fails."
            yield Step(FAILED, text, branch, model, clauses, marks=[Mark(branch, "✗ fails")])
            return False

        if "subsumption" not in options.without and (pair := next(subsumed(clauses), None)):
            weaker, stronger = (problem.clause(clauses[at]) for at in pair)
            clauses = clauses[: pair[0]] + clauses[pair[0] + 1 :]
            yield Step("subsumption", f"{weaker} is subsumed by {stronger}: drop it.", branch, model, clauses)
            continue

        if "pure" not in options.without and (literal := next((x for x in literals if -x not in literals), 0)):
            rule = "pure"
            text = f"{name(literal)} is pure: {name(-literal)} occurs nowhere. Make it true and drop its clauses."
        elif "unit" not in options.without and units:
            literal = next((unit for unit in units if unit > 0), units[0])
            rule = "unit"
            text = f"{{{name(literal)}}} is a {'positive' if literal > 0 else 'negative'} unit clause. "
            text += f"Make {name(literal)} true, drop its clauses and delete {name(-literal)} elsewhere."
        else:
            break
        model, clauses = (*model, literal), assume(literal, clauses)
        yield Step(rule, text, branch, model, clauses, marks=[Mark(branch, f"{name(literal)} ({rule})")])

    first, found = choose_split(map(abs, literals), options), False
    for literal in (first, -first):
        step, inner = arm(problem, branch, literal, first)
        yield step._replace(model=(*model, literal), clauses=(rest := assume(literal, clauses)))
        found |= yield from _search(problem, options, (*model, literal), rest, inner)
        if found and not options.all:
            break
    return found
