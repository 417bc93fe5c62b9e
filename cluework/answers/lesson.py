"""Any input as a propositional problem, for `trace` and `encode`."""

from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.sat import read_cnf
from cluework.answers.search import prepare
from cluework.base.budget import Budget
from cluework.base.errors import Mistake
from cluework.dsl.foreign import Language, language_by_name, language_by_text
from cluework.dsl.program.checker import read_program
from cluework.encoders.clausal import with_clauses
from cluework.encoders.program.condition import Condition
from cluework.encoders.puzzle.grounding import GroundPuzzle, Query
from cluework.encoders.puzzle.propositions import puzzle_problem
from cluework.logic.problem import MAX_SYMBOLS, Problem, TooBigToShow, from_clauses, subscripted
from cluework.solver.fed import FedEngine


class Lesson(NamedTuple):
    """`question` is the goal as the user wrote it."""

    language: Language
    problem: Problem
    question: str | None = None


def language_of(job: Job) -> Language:
    return language_by_name(job.source.name) or language_by_text(job.source.text) or "puzzle"


def chosen_goal(grounded: GroundPuzzle, goal: int | None) -> Query | None:
    """The first `prove`, or the one that `goal` counts to. Goal 0 is none."""
    goals = [query for query in grounded.questions if query.claim.kind == "prove"]
    if goal is not None and not 0 <= goal <= len(goals):
        raise Mistake(None, f"--goal {goal}: the number of 'prove' statements here is {len(goals)}")
    if goal == 0 or not goals:
        return None
    if grounded.objective:
        message = "a goal speaks of the optimal solutions here, which clauses cannot express"
        raise Mistake(grounded.objective.claim.span, message, "Use solve, or leave the goal out with --goal 0.")
    return goals[(goal or 1) - 1]


def condition_of(job: Job, goal: int | None, overflow: bool) -> Condition:
    """For a program, `goal` counts its checks."""
    job.refuse_overrides("a program")
    condition = Condition(read_program(job.source, overflow, job.budget), job.budget)
    if goal is not None and not 1 <= goal <= len(condition.obligations):
        raise Mistake(None, f"--goal {goal}: the number of checks here is {len(condition.obligations)}")
    if goal is not None:
        condition.obligations = [condition.obligations[goal - 1]]
    return condition


def read_lesson(job: Job, goal: int | None, overflow: bool = False) -> Lesson:
    language = language_of(job)
    if language == "program":
        condition = condition_of(job, goal, overflow)
        checks = [obligation.check for obligation in condition.obligations]
        only = checks[0] if len(checks) == 1 and checks[0].kind == "assert" else None
        return Lesson(language, condition.problem(), f"the assertion on line {only.line}" if only else None)
    if language == "dimacs":
        cnf = read_cnf(job)
        if cnf.variables + sum(map(len, cnf.clauses)) > MAX_SYMBOLS:
            raise TooBigToShow("the classroom methods", f"{MAX_SYMBOLS:,} symbols")
        return Lesson(language, from_clauses([subscripted("x", v) for v in range(1, cnf.variables + 1)], cnf.clauses))
    grounded = prepare(job)
    query = chosen_goal(grounded, goal)
    if grounded.objective:
        job.source.warn(
            grounded.objective.claim.span, "the objective is left out here: every model of the clues counts"
        )
    return Lesson(language, puzzle_problem(grounded, query, job.budget), query.claim.text if query else None)


def is_satisfiable(clausal: Problem, budget: Budget) -> bool:
    return FedEngine("dp", budget, list(clausal.clauses)).satisfiable()


def is_vacuous(problem: Problem, budget: Budget) -> bool:
    return problem.goal is not None and not is_satisfiable(with_clauses(problem._replace(goal=None))[0], budget)
