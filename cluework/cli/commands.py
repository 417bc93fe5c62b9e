"""Picks the command, runs it, and turns a failure into a message and an exit status."""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

import click

from cluework.base.errors import Diagnostic, InternalError, SourceError
from cluework.base.text import did_you_mean
from cluework.cli import puzzles
from cluework.cli.output import is_closed_pipe, prepare_streams, tell
from cluework.cli.session import json_text
from cluework.dsl.foreign import COMMANDS, language_by_name
from cluework.version import __version__

BAD_INPUT, INTERNAL_ERROR, CLOSED_PIPE = 2, 70, 141

_FOR_PUZZLES = {"solve": puzzles.solve, "explain": puzzles.explain, "review": puzzles.review}
_OTHERS: tuple[str, ...] = ("check", "sat", "trace", "evaluate", "encode", "examples")
_OTHERS += ("generate", "sheet", "exercise", "mark", "compare")


class _Commands(Mapping[str, click.Command]):
    """The commands by name. Loading is most of a small puzzle's time, so the others' modules wait until one is used."""

    def __getitem__(self, name: str) -> click.Command:
        if name not in _OTHERS:
            return _FOR_PUZZLES[name]
        from cluework.cli import classroom, dimacs, examples, homework, making, programs

        others = [programs.check, dimacs.sat, classroom.trace, classroom.evaluate, classroom.encode, examples.examples]
        others += [making.generate, making.sheet, homework.exercise, homework.mark, homework.compare]
        return {command.name: command for command in others}[name]

    def __iter__(self) -> Iterator[str]:
        return iter((*_FOR_PUZZLES, *_OTHERS))

    def __len__(self) -> int:
        return len(_FOR_PUZZLES) + len(_OTHERS)


@click.group(commands=_Commands(), context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="cluework", message="%(prog)s %(version)s")
def commands() -> None:
    """Solve logic puzzles, check small programs and show the reasoning.

    \b
    cluework FILE picks solve, check or sat by the file's extension. To begin:
      cluework examples zebra | cluework solve -
    """


def _with_command(arguments: list[str]) -> list[str]:
    """The arguments with a command first. If none is named, the file's extension picks one."""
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
        hint = did_you_mean(first, commands.commands) or ""
        raise click.UsageError(f"There is no command {first!r}. {hint}".rstrip())
    return arguments


def run(arguments: Sequence[str]) -> int:
    """Runs a command line, and gives the exit status. No exception gets out, unless CLUEWORK_TRACEBACK is set."""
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
        # click uses up the list that it is given.
        with commands.make_context("cluework", _with_command([*arguments] or ["--help"])) as context:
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
        hint = "This is a fault in cluework. Please report it with the input."
        return fail(failure(f"internal error: {cause}", hint), INTERNAL_ERROR)
