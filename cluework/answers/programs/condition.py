"""A program's verification condition, for the commands that show or export it."""

from collections.abc import Sequence

from cluework.answers.job import Job
from cluework.answers.programs.stating import Stating
from cluework.answers.programs.wording.bounds_report import extent_of
from cluework.base.errors import Mistake
from cluework.dsl.program import tree
from cluework.dsl.program.checking.checker import read_program
from cluework.encoders.program.execution.mixed import Mixed
from cluework.encoders.program.execution.ssa import Bounds, Mode, SingleAssignment, TooMuchWork
from cluework.encoders.program.execution.unrolling import Unrolling, retried
from cluework.encoders.program.showing.condition import Condition
from cluework.encoders.program.terms.terms import Terms
from cluework.logic.problem import TooBigToShow

DEFAULT_DEPTH = 2
_MOST_KNOWN, _MOST_WORK = 200, 200_000


def condition_of(job: Job, stating: Stating, by_invariants: bool = False, by_paths: bool = False) -> Condition:
    """Reads the job's program, and gives its condition for the checks that are asked about."""
    program = read_program(job.source, stating.reading, job.only_numbers("a program"), job.budget)
    checks, terms = checks_for(program, stating.goal), Terms(job.budget, folds=not program.is_straight)
    return Condition(stated(program, terms, stating.unwind, by_invariants), checks, by_paths)


def checks_for(program: tree.Program, goal: int | None) -> Sequence[tree.Check]:
    """The check with this number, counted from 1, or all if there is no number."""
    if goal is not None and not 1 <= goal <= len(program.checks):
        raise Mistake(None, f"--goal {goal}: the number of checks here is {len(program.checks)}")
    return program.checks if goal is None else [program.checks[goal - 1]]


def stated(program: tree.Program, terms: Terms, unwind: int | None, by_invariants: bool) -> SingleAssignment:
    """The program in single-assignment form. Whatever does not go by an invariant is unrolled."""

    def build(bounds: Bounds) -> SingleAssignment:
        form = SingleAssignment(program, terms, Mode(names=True), bounds)
        form.build(Mixed(form, None) if by_invariants else Unrolling(form, None))
        return form

    depth = DEFAULT_DEPTH if unwind is None else unwind
    try:
        return retried(build, Bounds(depth, _MOST_KNOWN, 1 << 62 if program.is_straight else _MOST_WORK))[0]
    except TooMuchWork:
        raise TooBigToShow("a verification condition", f"{_MOST_WORK:,} terms") from None


def left_out(form: SingleAssignment) -> str | None:
    """What a reader must know if runs were cut short, and else None."""
    cuts = list({cut.owner: cut for cut in reversed(form.runs.cuts)}.values())[::-1]
    if not cuts:
        return None
    return f"Runs with more than {extent_of(cuts, form.program, 'or')} are left out; --unwind sets the depth."
