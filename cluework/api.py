"""The Python front door. A source is the text itself, or a `pathlib.Path`."""

import os
import typing
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypedDict, Unpack

from cluework.answers.classroom.trace_result import TraceResult
from cluework.answers.explaining.explain_result import ExplainResult
from cluework.answers.job import Job, overrides_of
from cluework.answers.programs.check_result import CheckResult
from cluework.answers.programs.stating import Stating
from cluework.answers.puzzles.generate.generate_result import GenerateResult
from cluework.answers.puzzles.review.review_result import ReviewResult
from cluework.answers.puzzles.solve.solve_result import SolveResult
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.answers.result import R, completed
from cluework.base.budget import Budget, Stopped
from cluework.base.limits import Limits
from cluework.base.source import load
from cluework.dsl.program.options import Reading
from cluework.dsl.puzzle.domains import Value
from cluework.solver.auto import ENGINES

Origin = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keyword arguments that every function takes, named like the shared flags."""

    define: Mapping[str, typing.Any] | None
    data: Origin | Sequence[Origin] | None
    timeout: float | None
    engine: typing.Literal["auto", "dp", "cadical", "cpsat"]
    stats: bool
    max_size: int
    max_unknowns: int
    max_steps: int
    max_clauses: int
    max_worlds: int


def _job(source: Origin, options: Options) -> Job:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    timeout, engine = options.get("timeout"), options.get("engine", "auto")
    if timeout is not None and not timeout > 0:
        raise ValueError("the timeout is a number of seconds above 0")
    if engine not in ENGINES:
        raise ValueError(f"the engine is one of {', '.join(ENGINES)}, not {engine!r}")
    limits = Limits()._replace(**{name: value for name, value in options.items() if name in Limits._fields})  # type: ignore[arg-type]
    data = options.get("data") or ()
    if isinstance(data, Mapping):
        raise TypeError("data names a JSON file, and a dictionary goes to define")
    files = [data] if isinstance(data, str | os.PathLike) else data
    overrides = overrides_of(options.get("define") or {}, files, limits.max_size)
    return Job(load(source, limits.max_size), Budget(timeout, limits), engine, overrides)


def _answer(source: Origin, options: Options, question: Callable[[Job], R]) -> R:
    job = _job(source, options)
    return completed(question(job), job, options.get("stats", False))


def _reading(overflow: bool, no_wrap: bool, function: str | None, unwind: int | None) -> Reading:
    if overflow and no_wrap:
        raise ValueError("an overflow either fails or is left out, so overflow and no_wrap do not go together")
    if unwind is not None and unwind < 0:
        raise ValueError("the depth to unwind is 0 or more")
    return Reading(overflow, no_wrap, function)


def solve(
    source: Origin,
    *,
    all: bool = False,
    n: int | None = None,
    count: bool = False,
    quick: bool = False,
    **options: Unpack[Options],
) -> SolveResult:
    """Solves a puzzle, decides whether the solution is unique, and answers its questions."""
    from cluework.answers.puzzles.solve import solve

    wanted = Wanted(all, n, count, quick)
    if problem := wanted.problem():
        raise ValueError(problem)
    return _answer(source, options, lambda job: solve.solve(job.with_ranges(), wanted))


def solutions(source: Origin, **options: Unpack[Options]) -> Iterator[dict[str, Value]]:
    """Finds each solution when it is asked for. Raises `TimeoutError` once the timeout has passed."""
    from cluework.answers.puzzles.solve import solve

    return solve.solutions(_job(source, options).with_ranges())


def check(
    source: Origin,
    *,
    overflow: bool = False,
    no_wrap: bool = False,
    function: str | None = None,
    unwind: int | None = None,
    **options: Unpack[Options],
) -> CheckResult:
    """Gives a verdict for each check of a program, with the smallest counterexample where it fails."""
    from cluework.answers.programs import check

    reading = _reading(overflow, no_wrap, function, unwind)
    return _answer(source, options, lambda job: check.check(job, reading, unwind))


def explain(source: Origin, *, detail: bool = False, next: bool = False, **options: Unpack[Options]) -> ExplainResult:
    """Tells the solution in moves that a person can follow, or gives the next move as a hint."""
    from cluework.answers.explaining import explain, explain_result

    if detail and next:
        raise ValueError("next gives one move and detail every step, so they do not go together")
    telling = explain_result.Telling(detail, next)
    return _answer(source, options, lambda job: explain.explain(job.with_ranges(), telling))


def generate(
    source: Origin,
    *,
    clues: bool = False,
    given: str | Sequence[str] = (),
    difficulty: str | None = None,
    symmetric: bool = False,
    size: int | None = None,
    seed: int = 1,
    n: int = 1,
    **options: Unpack[Options],
) -> GenerateResult:
    """Makes a puzzle with one solution. The source may also be the name of a theme or a genre."""
    from cluework.answers.composing import compose, order, starters

    if isinstance(source, str) and (text := starters.starter(source, size)):
        source, clues = text, not starters.is_a_genre(source)
    wanted = order.Order([given] if isinstance(given, str) else given, clues, difficulty, symmetric, seed, n)
    if problem := wanted.problem():
        raise ValueError(problem)
    try:
        return _answer(source, options, lambda job: compose.compose(job, wanted))
    except Stopped:
        raise TimeoutError("no puzzle was made in time") from None


def review(source: Origin, **options: Unpack[Options]) -> ReviewResult:
    """Finds the redundant clues of a puzzle, and what it leaves undetermined."""
    from cluework.answers.puzzles.review import review

    return _answer(source, options, lambda job: review.review(job.with_ranges()))


def trace(
    source: Origin,
    *,
    method: str = "dp",
    split: str | Sequence[str] = (),
    without: str | Sequence[str] = (),
    all: bool = False,
    strategy: str | None = None,
    goal: int | None = None,
    overflow: bool = False,
    moves: str | Sequence[str] = (),
    no_wrap: bool = False,
    function: str | None = None,
    unwind: int | None = None,
    **options: Unpack[Options],
) -> TraceResult:
    """Shows a classroom method at work on a puzzle, a program or a DIMACS formula."""
    from cluework.answers.classroom import choices, trace

    stating = Stating(_reading(overflow, no_wrap, function, unwind), goal, unwind)
    request = choices.TraceRequest(method, split, without, all, strategy, moves, stating)
    return _answer(source, options, lambda job: trace.trace(job, request))
