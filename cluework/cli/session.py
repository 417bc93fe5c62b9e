"""What all commands share: their flags, their input, and how a result or a failure reaches the user."""

import json
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import wraps
from pathlib import Path
from typing import Any

import click

from cluework.answers.job import Job, overrides_of
from cluework.answers.notices import stop_notice
from cluework.answers.result import Result, completed
from cluework.base import source as sources
from cluework.base.budget import Budget, Stop, Stopped
from cluework.base.errors import Diagnostic
from cluework.base.limits import MAX_INTEGER_DIGITS, Limits
from cluework.base.text import listing
from cluework.cli.output import Output, tell
from cluework.cli.progress import Progress
from cluework.dsl.foreign import language_by_name
from cluework.reports.document import Document, Table
from cluework.reports.formats import FORMATS, PROJECTED, format_of
from cluework.reports.text import render_text
from cluework.solver.auto import ENGINES

Command = Callable[..., int]
"""The function behind a command, which gives the exit status."""

STOPPED_STATUS: dict[Stop, int] = {"timeout": 3, "interrupt": 130}
_TAKE_A_RANGE = ("solve", "explain", "review")


def _overrides(context: click.Context, _option: click.Parameter, pairs: tuple[str, ...]) -> dict[str, Any]:
    overrides: dict[str, int | range | Path] = {}
    for pair in pairs:
        name, has_a_value, value = pair.partition("=")
        if not has_a_value and name.isidentifier() and context.command.name == "check":
            value = "1"  # As a C compiler takes -D DEBUG.
        ends = value.split("..", 1)
        if not all(end.strip().removeprefix("-").isdecimal() and len(end) <= MAX_INTEGER_DIGITS for end in ends):
            if context.command.name in ("check", "sat") or not _names_a_file(value):
                or_a_file = "" if context.command.name in ("check", "sat") else ", or a file, as in -D wish=wishes.csv"
                raise click.BadParameter(f"{pair[:40]!r} is not a name and an integer, as in -D n=12{or_a_file}.")
            overrides[sources.Source(name.strip()).text] = Path(os.path.expanduser(value))
            continue
        if len(ends) > 1 and context.command.name not in _TAKE_A_RANGE:
            raise click.BadParameter(f"{pair[:40]!r} is a range, which only {listing(_TAKE_A_RANGE)} can try in turn.")
        first, last = int(ends[0]), int(ends[-1])
        step = 1 if first <= last else -1
        overrides[sources.Source(name.strip()).text] = range(first, last + step, step) if len(ends) > 1 else first
    return overrides


def _names_a_file(value: str) -> bool:
    return re.search(r"\.[A-Za-z]{3,7}\Z", value) is not None or os.path.exists(value)


def _seconds(_context: click.Context, _option: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        raise click.BadParameter("it must be a number of seconds above 0.")
    return seconds


def check_output(_context: click.Context, _option: click.Parameter, path: str | None) -> str | None:
    """A callback for `-o`, which refuses an extension that cluework cannot write."""
    try:
        format_of(path)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None
    return path


def _limit(name: str, what: str) -> Callable[[Command], Command]:
    default = Limits._field_defaults[f"max_{name}"]
    help = f"The limit on {what} ({default:,})."
    return click.option(f"--max-{name}", type=click.IntRange(min=1), default=default, metavar="N", help=help)


def with_flags(*flags: Callable[[Command], Command]) -> Callable[[Command], Command]:
    """One decorator that does what these would, written one above the other."""

    def decorated(command: Command) -> Command:
        for decorate in reversed(flags):
            command = decorate(command)
        return command

    return decorated


_with_shared_flags = with_flags(
    click.argument("file", required=False),
    click.option("-e", "text", metavar="TEXT", help="Take this text in place of a file."),
    click.option("-o", "--output", metavar="FILE", callback=check_output, help="Write the result to this file."),
    click.option("--json", "as_json", is_flag=True, help="Print the result as JSON."),
    click.option(
        "-D",
        "--define",
        multiple=True,
        metavar="NAME=VALUE",
        callback=_overrides,
        help="Set a const or a macro, or a table from a CSV file. For solve, explain and review, n=1..9 takes the "
        "first that has a solution.",
    ),
    click.option("--data", multiple=True, metavar="FILE", help="Set constants, tables and domains from a JSON file."),
    click.option("--timeout", type=float, metavar="SECONDS", callback=_seconds, help="Stop after this long."),
    click.option("--engine", type=click.Choice(ENGINES), default="auto", help="The solver (auto)."),
    click.option("--stats", is_flag=True, help="Show sizes and the time of each stage."),
    click.option("--ascii", is_flag=True, help="Print plain symbols: ~ & | ->"),
    _limit("size", "megabytes of input"),
    _limit("unknowns", "unknowns"),
    _limit("steps", "grounding steps"),
    _limit("clauses", "clauses"),
    _limit("worlds", "the worlds of 'knows' and 'sure'"),
)


class Session:
    """One run of a command on one input. It takes the shared flags out of `flags`."""

    def __init__(self, flags: dict[str, Any], cleanup: ExitStack, command: str) -> None:
        file, text = flags.pop("file"), flags.pop("text")
        if flags.get("values") is not None:
            if file is not None or text is not None:
                raise click.UsageError("--values takes the place of a FILE or -e TEXT, so give only one of them.")
            text = ""
        if (file is None) == (text is None):
            raise click.UsageError("Give one input: a FILE, '-' for standard input, or -e TEXT.")
        is_a_sheet = command == "solve" and (flags["output"] or "").lower().endswith(".csv")
        chosen = flags.pop("format", None) or ("csv" if is_a_sheet else format_of(flags["output"]))
        self.format: str = "json" if flags.pop("as_json") else chosen
        self.as_json = self.format == "json"
        self._fragment: bool = flags.pop("fragment", False)
        if self._fragment and self.format not in ("latex", "beamer"):
            raise click.UsageError("--fragment goes with --format latex or --format beamer.")
        self.stats: bool = flags.pop("stats")
        self._cleanup, self._ascii = cleanup, flags.pop("ascii")
        self._protected = [file] if file else []
        limits = Limits(*(flags.pop(name) for name in Limits._fields))
        budget = Budget(flags.pop("timeout"), limits)
        is_dimacs = command == "sat" or language_by_name(file or "") == "dimacs"
        source = _read(file, text, limits.max_size * (sources.DIMACS_SIZE_FACTOR if is_dimacs else 1))
        define, data = flags.pop("define"), flags.pop("data")
        self._protected += [*data, *(str(value) for value in define.values() if isinstance(value, Path))]
        self.job = Job(source, budget, flags.pop("engine"), overrides_of(define, data, limits.max_size)).with_ranges()
        self.output = self.open(flags.pop("output"))
        self._progress, self._warned = Progress(), set[Diagnostic]()
        if sys.stderr.isatty():
            budget.on_progress = self._progress
        cleanup.callback(self.pause)
        cleanup.enter_context(_gentle_interrupt(budget))

    def open(self, path: str | None) -> Output:
        """An output that may replace neither the input nor an earlier output. Uncommitted, it is discarded."""
        output = Output(path, self._ascii, self._protected)
        self._cleanup.callback(output.discard)
        if output.path:
            self._protected.append(output.path)
        return output

    def pause(self) -> None:
        """Clears the terminal for output, and gives the warnings so far."""
        self._progress.clear()
        for warning in self.job.warnings:
            if warning not in self._warned:
                tell(str(warning), self._ascii)
                self._warned.add(warning)

    def write(self, pieces: Iterable[str]) -> None:
        """Writes text piece by piece, and can be stopped between two."""
        self.pause()
        self.job.budget.on_progress = None
        for piece in pieces:
            self.job.budget.check()
            self.output.write(piece)

    def deliver(self, result: Result, rendered: Callable[[Result], str] | None = None) -> int:
        """Writes the result in the chosen format, or as `rendered` has it, and gives the exit status."""
        self.pause()
        self.output.protect(file.name for _, file in self.job.source.included)
        result = completed(result, self.job, self.stats)
        if rendered:
            self.output.write(rendered(result))
        elif self.as_json:
            self.output.write(json_text(result.to_json()))
        elif self.format == "text":
            self.output.show(result._document())
        else:
            document = result._illustrated() if self.format in PROJECTED else result._document()
            self.output.write_as(self.format, document, Path(self.job.source.name).name, self._fragment)
        self.finish(result.stopped)
        return self._status(result)

    @staticmethod
    def _status(result: Result) -> int:
        if result.stopped:
            return STOPPED_STATUS[result.stopped]
        return 0 if result._is_yes() else 1

    def deliver_sheet(self, result: Result, sheet: str | None, remarks: Document) -> int:
        """Writes CSV, with what it cannot hold on standard error. With none to write, no file is made or replaced."""
        self.pause()
        self.output.protect(file.name for _, file in self.job.source.included)
        if sheet is None:
            self.output.discard()
        else:
            # Excel only reads UTF-8 after this mark.
            self.output.write_source(("\ufeff" if self.output.path and not sheet.isascii() else "") + sheet)
        tell(render_text(remarks), self._ascii)
        self.finish(result.stopped, is_written=sheet is not None)
        return self._status(result)

    def finish(self, stopped: Stop | None = None, is_written: bool = True) -> None:
        """Commits the output, unless unfinished work would replace a file, and shows any statistics."""
        if not is_written:
            if self.output.path:
                tell(f"{self.output.path} was {'left as it was' if self.output.replaces_a_file else 'not written'}.")
        elif stopped and self.output.replaces_a_file:
            self.output.divert()
            tell(f"The work is unfinished, so {self.output.path} was left as it was.")
        else:
            self.output.commit()
        if self.stats and not self.as_json:
            budget = self.job.budget
            rows = [[stage, f"{seconds:.3f} s"] for stage, seconds in budget.seconds.items()]
            tell(render_text([Table(None, rows + [[what, f"{count:,}"] for what, count in budget.counts.items()])]))


def json_text(data: Any) -> str:
    """The data as one line of JSON."""
    return json.dumps(data) + "\n"


def _read(file: str | None, text: str, megabytes: int) -> sources.Source:
    if file == "-":
        return sources.read(sys.stdin.buffer, "<stdin>", megabytes)
    return sources.load(text if file is None else Path(file), megabytes)


@contextmanager
def _gentle_interrupt(budget: Budget) -> Iterator[None]:
    """Lets the first Ctrl-C stop the run as a time-out would, keeping what was found. A second ends it at once."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def on_interrupt(*_: object) -> None:
        budget.interrupt()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


def with_formats(*formats: str) -> Callable[[Command], Command]:
    """The flags that choose among these formats."""
    return with_flags(
        click.option("--format", type=click.Choice(formats), help="By default, from the extension of -o."),
        click.option("--fragment", is_flag=True, help="For latex and beamer, leave out the preamble."),
    )


with_format = with_formats(*FORMATS)


def with_session(command: Command) -> Command:
    """Adds the shared flags, and passes the command a `Session` in their place."""

    @wraps(command)
    def run(**flags: Any) -> int:
        with ExitStack() as cleanup:
            session = Session(flags, cleanup, command.__name__)
            try:
                return command(session, **flags)
            except Stopped as stop:
                session.pause()
                tell(stop_notice(stop.reason, "before the work was done").text)
                if session.as_json:
                    print(json_text({"status": "unknown", "stopped": stop.reason}), end="")
                return STOPPED_STATUS[stop.reason]

    return _with_shared_flags(run)
