"""The commands for setting and marking homework."""

from functools import wraps
from pathlib import Path
from typing import Any

import click

from cluework.answers.job import Job
from cluework.answers.result import Result
from cluework.base.budget import Budget
from cluework.base.source import Source, load
from cluework.cli.output import written_whole
from cluework.cli.programs import deliver_a_verdict, for_programs, reading
from cluework.cli.session import Command, Session, check_output, json_text, with_session
from cluework.reports.formats import format_of
from cluework.solver.methods.catalogue import DEFAULT_METHOD, METHODS, PRACTISED

_output = click.option("-o", "--output", "path", metavar="FILE", callback=check_output, help="Write to this file.")
_json = click.option("--json", "as_json", is_flag=True, help="Print as JSON.")


def _deliver(
    result: Result, path: str | None, as_json: bool, text: str | None, protected: tuple[str, ...] = ()
) -> None:
    """Writes the result of a command with no session. In the text format, `text` takes the place of its report."""
    format = "json" if as_json else format_of(path)
    with written_whole(path, protected) as output:
        if format == "json":
            output.write(json_text(result.to_json()))
        elif format != "text":
            output.write_as(format, result._document(), Path(path or "").stem)
        elif text is None:
            output.show(result._document())
        else:
            output.write_source(text)


@click.command()
@click.option("--method", type=click.Choice(list(METHODS)), default=DEFAULT_METHOD, help="The method to show off (dp).")
@click.option("--result", type=click.Choice(["satisfiable", "unsatisfiable"]), help="How it comes out.")
@click.option("--atoms", type=click.IntRange(2, 8), metavar="N", help="The number of atoms (4 for clauses, else 3).")
@click.option("--seed", type=int, default=1, metavar="N", help="Another seed gives another exercise (1).")
@click.option("-n", type=click.IntRange(1, 200), default=1, metavar="K", help="Make K variants of about equal length.")
@_output
@_json
def exercise(path: str | None, as_json: bool, **flags: Any) -> int:
    """Make a problem of blackboard size for a method. With -o sheet.html or .tex, print it with a key."""
    from cluework.answers.classroom.homework.exercise import Setting, exercises

    if flags["n"] > 1 and not as_json and format_of(path) == "text":
        raise click.UsageError("Variants need -o with a file that ends in .html or .tex, or else --json.")
    result = exercises(Job(Source("", "cluework"), Budget(), "dp", {}), Setting(**flags))
    _deliver(result, path, as_json, result.exercises[0].puzzle)
    return 0


@click.command()
@click.argument("files", nargs=-1, required=True)
@click.option("--problem", multiple=True, metavar="FILE", help="The problem that was set. Repeat it for variants.")
@click.option("--method", type=click.Choice(PRACTISED), help="The method that was set.")
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, as -o marks.csv does.")
@_output
@_json
def mark(
    files: tuple[str, ...], problem: tuple[str, ...], method: str | None, as_csv: bool, path: str | None, as_json: bool
) -> int:
    """Replay hand-ins from the playground. It says which are finished."""
    from cluework.answers.classroom.homework import mark

    result = mark.mark(files, problem, method)
    is_csv = as_csv or (path or "").lower().endswith(".csv")
    _deliver(result, path, as_json, result.csv() if is_csv else None, (*files, *problem))
    return 0 if result._is_yes() else 1


def _key_first(command: Command) -> Command:
    """Lets `-e` give the key, in which case the one file is the answer."""

    @wraps(command)
    def run(**flags: Any) -> int:
        if flags["answer"] is None and flags["text"] is not None:
            flags.update(answer=flags["file"], file=None)
        if flags["answer"] is None:
            raise click.UsageError("Give the key, as a FILE or with -e TEXT, and then the file of the ANSWER.")
        return command(**flags)

    return run


@click.command()
@_key_first
@for_programs
@with_session
@click.argument("answer", required=False)
def compare(session: Session, answer: str, **flags: Any) -> int:
    """Compare ANSWER with the key in FILE. Puzzles are compared by their solutions, and programs by function."""
    job = session.job
    other = job._replace(source=load(Path(answer), job.budget.limits.max_size))
    session.output.protect([answer])
    if job.language == "program":
        from cluework.answers.programs.comparing import compare as of_programs

        return deliver_a_verdict(session, of_programs.compare(job, other.source, reading(flags), flags["unwind"]))
    from cluework.answers.puzzles.compare import compare

    if given := [name for name, value in flags.items() if value is not None and value is not False]:
        raise click.UsageError(f"--{given[0].replace('_', '-')} is for programs, and the key is a puzzle.")
    result = compare.compare(job, other)
    job.source.warnings += other.source.warnings
    return session.deliver(result)
