"""What the page asks of cluework. This runs in the web worker, and speaks JSON."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from time import monotonic
from typing import Any

from cluework import CheckResult, ReviewResult, SolveResult
from cluework.answers.classroom import choices, trace
from cluework.answers.classroom.practice import practise
from cluework.answers.explaining import explain
from cluework.answers.job import Job
from cluework.answers.programs import check
from cluework.answers.puzzles import review, solve
from cluework.answers.puzzles.wanted import Wanted
from cluework.answers.result import Result
from cluework.base.budget import Budget, Stopped
from cluework.base.errors import Diagnostic, SourceError
from cluework.base.limits import Limits
from cluework.base.source import decode, load
from cluework.dsl.foreign import language_by_name, language_by_text
from cluework.dsl.program.checker import Reading, read_program
from cluework.dsl.puzzle.checker import read_puzzle
from cluework.reports.document import Document, Table
from cluework.reports.html import render_fragment
from cluework.solver.methods.dp import Move

Json = dict[str, Any]

_NAMES = {"puzzle": "puzzle.puz", "program": "program.prog"}
_QUESTIONS: dict[str, Callable[[Job, Json], Result]] = {
    "solve": lambda job, _: solve.solve(job, Wanted()),
    "check": lambda job, _: check.check(job, Reading()),
    "explain": lambda job, _: explain.explain(job),
    "review": lambda job, _: review.review(job),
    "trace": lambda job, request: trace.trace(job, choices.Request(request["method"])),
}
_PROOFREADING_SECONDS = 1
_PROGRESS_INTERVAL = 0.3


def answer(request_text: str, report_progress: Callable[[str], None]) -> str:
    request = json.loads(request_text)
    try:
        reply = _open(request) if request["action"] == "open" else _answer(request, report_progress)
    except SourceError as error:
        reply = {"failed": True, "html": _html([], error.errors), "marks": [*map(_mark, error.errors)]}
    except Stopped:
        reply = {"marks": []}
    return json.dumps(reply)


def _open(request: Json) -> Json:
    """A file is decoded as the command would decode it."""
    source = decode(request["bytes"].encode("latin-1"), request["name"])
    language = language_by_name(source.name) or language_by_text(source.text)
    language = "program" if language == "program" else "puzzle"
    return {"source": source.text, "language": language, "html": _html([], source.warnings)}


def _answer(request: Json, report_progress: Callable[[str], None]) -> Json:
    action, language = request["action"], request["language"]
    source = load(request["source"], Limits().max_size)
    if action in ("trace", "practise", "proofread") and (evident := language_by_text(source.text)) in _NAMES:
        language = evident
    source.name = _NAMES[language]
    job = Job(source, Budget(_PROOFREADING_SECONDS if action == "proofread" else None), "dp", {})
    if action == "proofread":
        if language == "program":
            read_program(source, Reading(), {}, job.budget)
        else:
            read_puzzle(source, {}, job.budget)
        return {"marks": [*map(_mark, source.warnings)]}
    if action == "practise":
        situation = practise(job, [Move(*move) for move in request["moves"]])._asdict()
        return {"html": _html(situation.pop("document"), source.warnings), "marks": [], **situation}
    job.budget.on_progress = _throttled(report_progress)
    result = _QUESTIONS[action](job, request)
    marks = [*map(_mark, source.warnings), *_culprits(result)]
    return {"html": _html(result._illustrated(), source.warnings), "marks": marks}


def _throttled(report: Callable[[str], None]) -> Callable[[Budget], None]:
    due = monotonic() + _PROGRESS_INTERVAL

    def on_progress(budget: Budget) -> None:
        nonlocal due
        if (now := monotonic()) >= due:
            due = now + _PROGRESS_INTERVAL
            report(", ".join(filter(None, [budget.activity.capitalize() or "Working", budget.detail])))

    return on_progress


def _html(document: Document, diagnostics: Iterable[Diagnostic]) -> str:
    messages = [Table(None, [[line] for line in _for_a_page(str(each)).split("\n")], code=True) for each in diagnostics]
    # Apart, or the messages would become a slide.
    return "".join(render_fragment(part) for part in (messages, document) if part)


def _for_a_page(message: str) -> str:
    """There is no shell here, so a hint names a button."""
    message = re.sub(r"(?m)^  Run: cluework (solve|check) \S+$", lambda hint: f"  Press {hint[1].title()}.", message)
    return message.replace("use cluework solve (or check, or sat)", "press Solve or Check")


def _mark(diagnostic: Diagnostic) -> Json:
    return {**diagnostic.to_json(), "length": diagnostic.length, "severity": diagnostic.severity}


def _culprits(result: Result) -> Iterator[Json]:
    """A mark without a column takes the whole line."""
    if isinstance(result, SolveResult | CheckResult):
        for clue in result.conflict:
            yield {"line": clue.line, "severity": "error", "message": f"This is part of the clash: {clue.text}"}
    if isinstance(result, CheckResult):
        for each in (each for each in result.checks if each.result == "fails"):
            place = {"line": each.line, "column": each.column, "length": len(each.text)}
            yield {**place, "severity": "error", "message": "This check fails."}
    if isinstance(result, ReviewResult) and result.status != "none":
        for spare in result.redundant:
            yield {"line": spare.line, "severity": "info", "message": f"Redundant: {spare.text}"}
