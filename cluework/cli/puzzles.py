"""The commands that answer questions about a puzzle."""

from collections.abc import Mapping
from typing import Any

import click

from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.answers.result import Result
from cluework.cli.session import Session, json_text, with_format, with_formats, with_session
from cluework.dsl.puzzle.tree import Puzzle
from cluework.reports.formats import FORMATS


@click.command()
@click.option("--all", is_flag=True, help="List every solution, as it is found.")
@click.option("-n", type=click.IntRange(min=1), metavar="K", help="List up to K solutions.")
@click.option("--count", is_flag=True, help="Count the solutions.")
@click.option("--quick", is_flag=True, help="Stop at the first solution, or at 'none'.")
@with_formats(*FORMATS, "csv")
@with_session
def solve(session: Session, **flags: Any) -> int:
    """Solve a puzzle and answer its questions. It also says whether the solution is unique."""
    from cluework.answers.puzzles.solve import solve, solve_report

    wanted = Wanted(**flags)
    if problem := wanted.problem():
        raise click.UsageError(problem)
    streamed = 0

    def stream(puzzle: Puzzle, solution: Mapping[str, Any], number: int) -> None:
        nonlocal streamed
        streamed = number
        session.pause()
        if session.as_json:
            session.output.write(('{"solutions": [\n' if number == 1 else ",") + json_text(solution))
            session.output.stream.flush()
        else:
            session.output.show(solve_report.numbered_solution(puzzle, solution, number))

    def rest_of_json(result: Result) -> str:
        return "], " + json_text({key: item for key, item in result.to_json().items() if key != "solutions"})[1:]

    result = solve.solve(session.job, wanted, stream if session.format in ("text", "json") else None)
    if session.format == "csv":
        return session.deliver_sheet(result, *result._as_a_sheet())
    return session.deliver(result, rest_of_json if streamed and session.as_json else None)


@click.command()
@click.option("--next", is_flag=True, help="Give just the next move, as a hint.")
@click.option("--detail", is_flag=True, help="Give every small step, with each fact that it uses.")
@with_format
@with_session
def explain(session: Session, detail: bool, next: bool) -> int:
    """Tell the solution in moves that a person can follow. With -o moves.html, the grid fills in."""
    from cluework.answers.explaining import explain, explain_result

    if detail and next:
        raise click.UsageError("--next gives one move, and --detail every step. Give one of them.")
    return session.deliver(explain.explain(session.job, explain_result.Telling(detail, next, session.as_json)))


@click.command()
@with_session
def review(session: Session) -> int:
    """Find a puzzle's redundant clues, and what it leaves open."""
    from cluework.answers.puzzles.review import review

    return session.deliver(review.review(session.job))
