"""The commands that make puzzles and print them."""

import os
from dataclasses import replace
from functools import wraps
from typing import Any

import click

from cluework.answers.composing.order import LEVELS, Order
from cluework.answers.composing.starters import is_a_genre, starter, themes
from cluework.answers.result import Result, completed
from cluework.base.source import Source
from cluework.cli.output import tell
from cluework.cli.session import Command, Session, json_text, with_format, with_session


def _or_a_starter(command: Command) -> Command:
    """Lets the name of a theme or a genre stand in place of a file. With --clues, so may nothing."""

    @wraps(command)
    def run(size: int | None, **flags: Any) -> int:
        name = flags["file"]
        if name is None and flags["text"] is None and flags["clues"]:
            name = themes()[flags["seed"] % len(themes())]
        text = starter(name, size) if name and not os.path.exists(name) else None
        if size and not (text and is_a_genre(name)):
            raise click.UsageError("--size goes with the name of a genre, as in: generate sudoku --size 6")
        if text:
            flags.update(file=None, text=text, clues=not is_a_genre(name))
        return command(**flags)

    return run


@click.command()
@click.option("--clues", is_flag=True, help="Write clues in words for a theme: a domain and its categories.")
@click.option("--given", multiple=True, metavar="NAME", help="An unknown or a genre's table, to be filled.")
@click.option("--difficulty", type=click.Choice(LEVELS), help="As explain rates it.")
@click.option("--symmetric", is_flag=True, help="Make the pattern of entries the same after a half turn.")
@click.option("--size", type=click.IntRange(2, 50), metavar="N", help="With a genre's name, the size of its grid.")
@click.option("--seed", type=int, default=1, metavar="N", help="Another seed gives another puzzle (1).")
@click.option("-n", type=click.IntRange(min=1), default=1, metavar="K", help="Make a booklet of K puzzles.")
@_or_a_starter
@with_session
def generate(session: Session, given: tuple[str, ...], **flags: Any) -> int:
    """Make a puzzle with one solution and no spare clue. With -o sheet.html or .tex, print it with its answer.

    FILE may also be a theme (street, fete, harbour) or a genre, such as sudoku or slitherlink.
    """
    from cluework.answers.composing.compose import compose

    order = Order(Source(",".join(given)).text.replace(" ", "").split(",") if given else (), **flags)
    if problem := order.problem():
        raise click.UsageError(problem)
    if order.n > 1 and session.format not in ("html", "latex", "json"):
        raise click.UsageError("A booklet needs -o with a file that ends in .html or .tex, or else --json.")
    result = compose(session.job, order)
    session.pause()
    if result.puzzle is None:
        tell(result.message or "", session.output.ascii)
        if session.as_json:
            print(json_text(completed(result, session.job, session.stats).to_json()), end="")
        return 1
    if session.format != "text":
        return session.deliver(replace(result, _report=result._slides))
    session.output.write_source(result.puzzle)
    session.finish()
    return 0


@click.command()
@with_format
@with_session
def sheet(session: Session) -> int:
    """Print a puzzle for a reader. The answer and how to find it are on the next page. Try -o sheet.html."""
    from cluework.answers.composing.sheet import booklet
    from cluework.dsl.puzzle.checking.checker import read_puzzle

    job = session.job
    if session.as_json:
        raise click.UsageError("A sheet has no JSON. 'explain --json' has its story.")
    read_puzzle(job.source, job.overrides, job.budget)  # For its errors and warnings.
    document = booklet(job, [job.source.text])
    return session.deliver(Result(_report=lambda _: document))
