"""Any input as a propositional problem, for `trace` and `encode`."""

from typing import NamedTuple

from cluework.answers.dimacs.sat import read_cnf
from cluework.answers.job import Job
from cluework.answers.programs.condition import condition_of, left_out
from cluework.answers.programs.stating import Stating
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import chosen_goal
from cluework.base.budget import Budget
from cluework.dsl.foreign import Language
from cluework.dsl.puzzle.tree import Puzzle
from cluework.encoders.clausal import with_clauses
from cluework.encoders.puzzle.propositions import puzzle_problem
from cluework.logic.problem import MAX_SYMBOLS, Problem, TooBigToShow, from_clauses, subscripted
from cluework.solver.incremental import IncrementalSolver


class Lesson(NamedTuple):
    """A problem and its source. `question` is the goal as written. A `caveat` names a program's runs left out."""

    language: Language
    problem: Problem
    question: str | None = None
    puzzle: Puzzle | None = None
    caveat: str | None = None


def read_lesson(job: Job, stating: Stating) -> Lesson:
    """The job's puzzle, program or DIMACS as a problem, whose `clauses` are not yet filled in."""
    language = job.language
    if language == "program":
        condition = condition_of(job, stating)
        first, *others = {obligation.check for obligation in condition.obligations} or [None]
        question = f"the assertion on line {first.line}" if first and not others and first.kind == "assert" else None
        return Lesson(language, condition.problem(), question, caveat=left_out(condition.form))
    if language == "dimacs":
        cnf = read_cnf(job)
        if cnf.variables + sum(map(len, cnf.clauses)) > MAX_SYMBOLS:
            raise TooBigToShow("the classroom methods", f"{MAX_SYMBOLS:,} symbols")
        return Lesson(language, from_clauses([subscripted("x", v) for v in range(1, cnf.variables + 1)], cnf.clauses))
    grounded = prepare(job)
    query = chosen_goal(grounded, stating.goal)
    if grounded.objective:
        message = "the objective is left out here: every model of the clues counts"
        job.source.warn(grounded.objective.claim.span, message)
    question = query.claim.text if query else None
    return Lesson(language, puzzle_problem(grounded, query, job.budget), question, grounded.puzzle)


def is_satisfiable(clausal: Problem, budget: Budget) -> bool:
    """Whether the problem's `clauses` have a model, by the `dp` engine."""
    return IncrementalSolver("dp", budget, list(clausal.clauses)).satisfiable()


def is_vacuous(problem: Problem, budget: Budget) -> bool:
    """Whether there is a goal, and it follows only because the premises contradict each other."""
    return problem.goal is not None and not is_satisfiable(with_clauses(problem._replace(goal=None))[0], budget)
