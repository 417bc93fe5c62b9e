"""The result of `check`, in words."""

from __future__ import annotations

from collections.abc import Iterator
from textwrap import wrap
from typing import TYPE_CHECKING

from cluework.answers.result import clue_table, stop_notice
from cluework.base.text import plural, shorten
from cluework.dsl.program.tree import Program
from cluework.reports.document import Block, Cell, Document, Section, Style, Table, Text

if TYPE_CHECKING:
    from cluework.answers.check import Check, CheckResult

_STYLES: dict[str, Style] = {"holds": "good", "fails": "bad", "fail": "bad", "wrap": "strong", "unknown": "bad"}
_SUBJECTS = {
    "assert": "The assertion",
    "division": "The division",
    "shift": "The shift",
    "index": "The index",
    "overflow": "The overflow check",
}


def report(result: CheckResult) -> Document:
    if result._program is None:
        return [stop_notice(result.stopped, "before the program was read")]
    rows: list[list[Cell]] = [
        [Text(f"line {c.line}", "muted"), Text(c.result, _STYLES.get(c.result, "plain")), _subject(c)]
        for c in result.checks
    ]
    runs = [_counterexample(result.checks[at], inputs, result._program) for at, inputs in result._inputs.items()]
    return [Table(None, rows, code=True), *runs, *_verdict(result)]


def _subject(check: Check) -> str:
    return ("" if check.kind == "assert" else f"{check.kind} in ") + shorten(check.text, 90)


def _counterexample(check: Check, inputs: str, program: Program) -> Block:
    when = f"for {inputs}" if inputs else "whatever the inputs"
    lines = program.code.split("\n")
    shown = {event.line: lines[event.line - 1].expandtabs(4).rstrip() for event in check.trace}
    margin = min(len(line) - len(line.lstrip()) for line in shown.values())
    rows: list[list[Cell]] = []
    previous = None
    for event in check.trace:
        for text in wrap(event.text, 100, subsequent_indent="  "):
            place = ["", ""] if event.line == previous else [str(event.line), shorten(shown[event.line][margin:])]
            rows.append(
                [Text(place[0], "muted"), place[1], Text("│", "muted"), Text(text, _STYLES.get(event.kind, "plain"))]
            )
            previous = event.line
    note = (
        []
        if check.smallest
        else [Text("These are the smallest inputs that were found. There may be smaller ones.", "muted")]
    )
    return Section(
        Text(f"{_SUBJECTS[check.kind]} on line {check.line} fails {when}:", "bad"),
        [Table(None, rows, code=True), *note],
    )


def _verdict(result: CheckResult) -> Iterator[Block]:
    outcomes = [check.result for check in result.checks]
    total, unreachable = plural(len(outcomes), "check"), outcomes.count("unreachable")
    if result.status == "unsafe":
        yield Text(f"Unsafe: {outcomes.count('fails')} of {total} can fail.", "bad")
    elif result.status == "safe" and not outcomes:
        yield Text("Safe, but only because there is nothing to check: the program has no assert.", "good")
    elif result.status == "safe":
        note = f" But no run reaches {plural(unreachable, 'check')}, which shows nothing there." if unreachable else ""
        yield Text(f"Safe: no input makes a check fail.{note}", "good")
    elif result.status == "vacuous":
        yield Text("Vacuous: the assumptions drop every run, so nothing is proved.", "bad")
    if result.conflict:
        title = (
            "No run gets past this assumption:"
            if len(result.conflict) == 1
            else "No run gets past all of these assumptions:"
        )
        yield Section(title, [clue_table(result.conflict)])
    if result.stopped:
        undecided = outcomes.count("unknown")
        yield stop_notice(
            result.stopped, f"with {undecided} of {total} undecided" if undecided else "before the work was done"
        )
