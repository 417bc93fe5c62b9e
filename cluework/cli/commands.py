"""The commands. Each imports what it needs when it runs, since start-up is most of a small puzzle's time."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import click

from cluework.base.errors import Diagnostic, InternalError, SourceError
from cluework.base.text import did_you_mean
from cluework.cli import homework, making
from cluework.cli.output import is_closed_pipe, prepare_streams, tell, written_whole
from cluework.cli.session import Session, json_text, with_format, with_session
from cluework.dsl.foreign import COMMANDS, language_by_name
from cluework.solver.methods.catalogue import DEFAULT_METHOD, MENU, OPTIONAL_RULES, STRATEGIES
from cluework.version import __version__

if TYPE_CHECKING:
    from cluework.answers.programs.condition import Stating
    from cluework.dsl.program.checker import Reading

BAD_INPUT, UNDECIDED, INTERNAL_ERROR, CLOSED_PIPE = 2, 3, 70, 141

_FORMS = ("ground", "vc", "nnf", "cnf", "dnf", "tseitin", "dimacs")
_goal = click.option(
    "--goal", type=click.IntRange(min=0), metavar="N", help="Take the Nth 'prove' or check. 0 is none."
)
_FOR_PROGRAMS = (
    click.option("--overflow", is_flag=True, help="Count signed overflow as a failure, instead of wrapping."),
    click.option("--no-wrap", is_flag=True, help="Leave out the runs in which signed arithmetic overflows."),
    click.option("--function", metavar="NAME", help="Start the runs in this function."),
    click.option("--unwind", type=click.IntRange(min=0), metavar="N", help="Unroll loops and recursion to this depth."),
)


def _for_programs(command: Callable[..., int]) -> Callable[..., int]:
    for decorate in reversed(_FOR_PROGRAMS):
        command = decorate(command)
    return command


def _reading(flags: dict[str, Any]) -> "Reading":
    """Takes its flags out of the others."""
    from cluework.dsl.program.checker import Reading

    if flags["overflow"] and flags["no_wrap"]:
        raise click.UsageError("--overflow makes an overflow a failure, and --no-wrap leaves it out. Give one of them.")
    return Reading(*map(flags.pop, Reading._fields))


def _stating(flags: dict[str, Any]) -> "Stating":
    from cluework.answers.programs.condition import Stating

    return Stating(_reading(flags), flags.pop("goal"), flags.pop("unwind"))


@click.group(context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="cluework", message="%(prog)s %(version)s")
def commands() -> None:
    """Solve logic puzzles, check small programs and show the reasoning.

    \b
    cluework FILE picks solve, check or sat by the file's extension. To begin:
      cluework examples zebra | cluework solve -
    """


@commands.command()
@click.option("--all", is_flag=True, help="List every solution, as it is found.")
@click.option("-n", type=click.IntRange(min=1), metavar="K", help="List up to K solutions.")
@click.option("--count", is_flag=True, help="Count the solutions.")
@click.option("--quick", is_flag=True, help="Stop at the first solution, or at 'none'.")
@with_format
@with_session
def solve(session: Session, **flags: Any) -> int:
    """Solve a puzzle, say whether the solution is unique, and answer its questions."""
    from cluework.answers.puzzles import solve, solve_report
    from cluework.answers.puzzles.wanted import Wanted
    from cluework.answers.result import Result
    from cluework.dsl.puzzle.tree import Puzzle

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
    return session.deliver(result, rest_of_json if streamed and session.as_json else None)


@commands.command()
@_for_programs
@with_session
def check(session: Session, **flags: Any) -> int:
    """Check a program's assertions, and give a counterexample to each that fails."""
    from cluework.answers.programs import check

    result = check.check(session.job, _reading(flags), flags["unwind"])
    status = session.deliver(result)
    if result.status == "bounded" and not result.stopped:
        return UNDECIDED
    # A failure that was found is final, even if other checks ran out of time.
    return 1 if result.status == "unsafe" and result.stopped == "timeout" else status


@commands.command()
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


@commands.command()
@with_session
def review(session: Session) -> int:
    """Find the redundant clues of a puzzle, and what it leaves undetermined."""
    from cluework.answers.puzzles import review

    return session.deliver(review.review(session.job))


@commands.command()
@click.option("--proof", metavar="FILE", help="If there is no model, write a DRAT proof to this file.")
@with_session
def sat(session: Session, proof: str | None) -> int:
    """Solve a DIMACS file. Exits with 10 (satisfiable), 20 (unsatisfiable) or 0 (unknown)."""
    from cluework.answers.dimacs import sat

    proof_file = session.open(proof) if proof else None
    result = sat.sat(session.job, proof_file.write if proof_file else None)
    if proof_file and result.status == "unsatisfiable":
        proof_file.commit()
    status = session.deliver(result)
    return status if result.stopped == "interrupt" else {"satisfiable": 10, "unsatisfiable": 20}.get(result.status, 0)


@commands.command()
@click.option("--method", type=click.Choice(list(MENU)), default=DEFAULT_METHOD, help=f"The method ({DEFAULT_METHOD}).")
@click.option("--split", default="", metavar="A,B", help="Split on these atoms first, in this order.")
@click.option(
    "--moves", default="", metavar="A,~B", help="For dp: make these literals true, each by the rule that fits."
)
@click.option("--without", default="", metavar="RULES", help=f"Turn off any of {', '.join(OPTIONAL_RULES)}.")
@click.option("--all", is_flag=True, help="Go on after a model, and show every clause of a derivation.")
@click.option("--strategy", type=click.Choice(STRATEGIES), help=f"For resolution ({STRATEGIES[0]}).")
@_goal
@_for_programs
@with_format
@with_session
def trace(session: Session, **flags: Any) -> int:
    """Show a classroom method at work, step by step."""
    from cluework.answers.classroom import choices, trace

    stating = _stating(flags)
    return session.deliver(trace.trace(session.job, choices.Request(**flags, stating=stating)))


@commands.command()
@click.option("--at", multiple=True, metavar="A=T,x=3", help="The values of some or all of the unknowns.")
@with_format
@with_session
def evaluate(session: Session, at: tuple[str, ...]) -> int:
    """Give each clue's value under a full or partial valuation, with the working."""
    from cluework.answers.classroom import evaluate

    return session.deliver(evaluate.evaluate(session.job, ",".join(at)))


@commands.command()
@click.option("--to", "form", type=click.Choice(_FORMS), required=True, help="The stage to show.")
@click.option("--steps", is_flag=True, help="For nnf, cnf and dnf, name the law of each rewrite.")
@click.option("--from-table", is_flag=True, help="Read cnf or dnf off the truth table.")
@click.option("--values", metavar="FTTF", help="In place of a file, a truth function by its column.")
@click.option("--atoms", metavar="P,Q", help="The atoms of --values (P, Q, R and so on).")
@click.option("--binary", is_flag=True, help="For tseitin, only gates with two inputs and three clauses.")
@click.option("--paths", is_flag=True, help="For vc, each 'if' as a disjunction of its paths.")
@_goal
@_for_programs
@with_format
@with_session
def encode(session: Session, **flags: Any) -> int:
    """Show a stage of the translation to clauses."""
    from cluework.answers.classroom import encode, encode_request
    from cluework.answers.dimacs.export import to_dimacs
    from cluework.logic.dimacs import dimacs_lines

    stating = _stating(flags)
    request = encode_request.Request(**flags, stating=stating)
    if problem := request.problem():
        raise click.UsageError(problem)
    if request.form != "dimacs":
        return session.deliver(encode.encode(session.job, request))
    if session.format not in ("text", "json"):
        raise click.UsageError(f"DIMACS cannot be written as {session.format}.")
    cnf, comments = to_dimacs(session.job, stating)
    if session.as_json:
        session.write([json_text({"form": "dimacs", **cnf._asdict(), "comments": comments})])
    else:
        session.write(dimacs_lines(cnf, comments))
    session.finish()
    return 0


@commands.command()
@click.argument("name", required=False)
@click.option("-o", "--output", "path", metavar="FILE", help="Write to this file.")
@click.option("--json", "as_json", is_flag=True, help="Print as JSON.")
def examples(name: str | None, path: str | None, as_json: bool) -> int:
    """List the bundled examples, or print one. genres/NAME prints the rules that 'use NAME' reads."""
    from cluework.answers import examples
    from cluework.reports.document import Table, Text

    text = None if name is None else examples.example(name)
    with written_whole(path) as output:
        if text is not None:
            output.write_source(json_text({"name": name, "text": text}) if as_json else text)
        else:
            rows = [(stem, file.suffix[1:], examples.summary(file)) for stem, file in examples.examples().items()]
            if as_json:
                output.write(json_text({"examples": [{"name": n, "language": e, "summary": s} for n, e, s in rows]}))
            else:
                output.show([Table(None, rows), Text("For the rules of a genre, run: cluework examples genres/NAME")])
    return 0


for _command in (making.generate, making.sheet, homework.exercise, homework.mark, homework.compare):
    commands.add_command(_command)


def _with_command(arguments: list[str]) -> list[str]:
    if not arguments or arguments[0] in (*commands.commands, "-h", "--help", "--version"):
        return arguments
    first = arguments[0]
    if first.startswith("-") and (named := next((a for a in arguments if a in commands.commands), None)):
        arguments.remove(named)
        return [named, *arguments]
    inputs = arguments if first.startswith("-") else [first]
    for argument in inputs:
        language = "puzzle" if argument in ("-e", "-") else language_by_name(argument)
        if language:
            return [COMMANDS[language], *arguments]
    if first.lower().endswith((".bz2", ".gz", ".xz", ".lzma", ".zst", ".zip", ".7z")):
        raise click.UsageError(f"{first!r} is a compressed file. Unpack it first.")
    if os.path.exists(first) or "." in first:
        raise click.UsageError(f"Cannot tell from its name what {first!r} holds. Put solve, check or sat before it.")
    if not first.startswith("-"):
        raise click.UsageError(
            f"There is no command {first!r}. {did_you_mean(first, commands.commands) or ''}".rstrip()
        )
    return arguments


def run(arguments: Sequence[str]) -> int:
    """Gives the exit status. No exception gets out, unless CLUEWORK_TRACEBACK is set."""
    prepare_streams()
    try:
        return _run(list(arguments))
    except OSError as error:
        if not is_closed_pipe(error):
            raise
        # Python flushes standard output once more as it exits, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE


def _run(arguments: list[str]) -> int:
    def fail(error: SourceError, status: int = BAD_INPUT) -> int:
        for number, diagnostic in enumerate(error.errors):
            gap = "\n" if number else ""
            tell(gap + str(diagnostic), "--ascii" in arguments)
        if {"--json", "--format=json"} & {*arguments, *map("=".join, pairwise(arguments))}:
            print(json_text(error.to_json()), end="", flush=True)
        return status

    def failure(message: str, hint: str | None = None) -> SourceError:
        return SourceError([Diagnostic(message, hint, "cluework")])

    try:
        with commands.make_context("cluework", _with_command(arguments or ["--help"])) as context:
            return int(commands.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code if arguments else BAD_INPUT
    except click.UsageError as error:
        command = error.ctx.command_path if error.ctx else "cluework"
        return fail(failure(" ".join(error.format_message().split()), f"For help, run: {command} --help"))
    except SourceError as error:
        return fail(error)
    except OSError as error:
        if is_closed_pipe(error):
            raise
        return fail(failure(f"cannot read or write {error.filename or 'the data'}: {error.strerror}"))
    except MemoryError:
        return fail(failure("the memory limit of this machine was reached"))
    except Exception as error:
        if os.environ.get("CLUEWORK_TRACEBACK"):
            raise
        cause = str(error) if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
        return fail(
            failure(f"internal error: {cause}", "This is a fault in cluework. Please report it with the input."),
            INTERNAL_ERROR,
        )
