"""A practice run, replayed from its moves so that the caller holds all the state."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from cluework.answers.classroom import trace_report
from cluework.answers.classroom.lesson import Lesson, is_satisfiable, is_vacuous, read_lesson
from cluework.answers.job import Job
from cluework.answers.programs.stating import Stating
from cluework.base.errors import InternalError
from cluework.encoders.clausal import with_clauses
from cluework.logic.problem import Problem, TooBigToShow
from cluework.solver.methods.catalogue import METHODS
from cluework.solver.methods.drills.davis_putnam import DavisPutnam
from cluework.solver.methods.drills.drill import Action, Drill
from cluework.solver.methods.drills.growing import Growing
from cluework.solver.methods.drills.resolving import Resolving
from cluework.solver.methods.drills.tabulating import Tabulating
from cluework.solver.methods.running import check_size

HINT = "hint"
"""It stands among the moves wherever a hint was asked for, and changes nothing."""
MOST_ATOMS_IN_A_TABLE = 5


class Replay(NamedTuple):
    """A drill after some moves. The first `played` were legal, and `objection` is to the next, if there was one."""

    lesson: Lesson
    problem: Problem
    helpers: Sequence[str]
    drill: Drill
    played: int
    objection: str | None
    conclusion: str | None


def as_move(written: Any) -> Action | None:
    """The move for a list in JSON, such as `["resolve", 1, 3]`. None if it has another shape."""
    if not isinstance(written, list) or not written or not isinstance(written[0], str):
        return None
    return Action(written[0], tuple(written[1:])) if all(type(each) is int for each in written[1:]) else None


def replay(job: Job, method: str, moves: Sequence[Action]) -> Replay:
    """Starts a drill on the job's problem, and plays the moves up to the first illegal one."""
    with job.source.reporting():
        lesson = read_lesson(job, Stating())
        clausal, helpers = with_clauses(lesson.problem)
        problem = clausal if METHODS[method].on_clauses else lesson.problem
        drill, played, objection = _drill(method, problem, job), 0, None
        for move in moves:
            job.budget.check()
            if move.rule != HINT and (objection := drill.play(move)):
                break
            played += 1
        conclusion = None
        if drill.is_over:
            if (drill.model is not None) != is_satisfiable(clausal, job.budget):
                raise InternalError("legal moves led to a wrong verdict")
            models = [] if drill.model is None else [drill.model]
            conclusion = trace_report.conclusion(lesson, models, is_vacuous(lesson.problem, job.budget))
    return Replay(lesson, problem, helpers if problem is clausal else [], drill, played, objection, conclusion)


def _drill(method: str, problem: Problem, job: Job) -> Drill:
    check_size(method, problem)
    if method == "dp":
        return DavisPutnam(problem)
    if method == "resolution":
        return Resolving(problem, job.budget)
    if method == "tree":
        return Growing(problem)
    assert method == "table", method
    if len(problem.atoms) > MOST_ATOMS_IN_A_TABLE:
        raise TooBigToShow("a table to fill in", f"{MOST_ATOMS_IN_A_TABLE} atoms")
    return Tabulating(problem)
