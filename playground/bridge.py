"""What the page asks of cluework. This runs in the web worker, and speaks JSON."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from time import monotonic
from typing import Any

from cluework import CheckResult, ReviewResult, SolveResult
from cluework.answers.job import Job
from cluework.answers.programs import check
from cluework.answers.puzzles.glance import actions_for, glance
from cluework.answers.puzzles.review import review
from cluework.answers.puzzles.solve import solve
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.answers.result import Result
from cluework.base.budget import Budget, Stopped
from cluework.base.errors import Diagnostic, SourceError
from cluework.base.limits import Limits
from cluework.base.source import decode, load
from cluework.dsl.foreign import language_by_name, language_by_text
from cluework.dsl.program.checking.checker import read_program
from cluework.dsl.program.options import Reading
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.reports.document import Document, Table
from cluework.reports.html import render_fragment

Json = dict[str, Any]

_NAMES = {"puzzle": "puzzle.puz", "program": "program.prog"}
_PROOFREADING_SECONDS = 2
_PROGRESS_INTERVAL = 0.3
# The page's control for each flag that a message may name.
_CONTROLS = {
    "--unwind": "Depth",
    "--no-wrap": "Overflow: left out",
    "--all": "Go on after a model",
    "--split": "Split on",
    "--moves": "Moves",
    "--without": "Without",
    "--at": "Values",
    "--symmetric": "Symmetric",
    "--to": "Form",
    "--clues": "Generate",
}
_ADVICE = {
    r"Run: cluework solve [^\s<]+": "Press Solve.",
    r"Run: cluework check [^\s<]+": "Press Check.",
    r"use cluework solve \(or check, or sat\)": "press Solve or Check",
    r"(?:To see (?:one|a theme)|For the rules), run: cluework examples [^\n<]*": "There are some among the examples.",
    r"Raise the limit with --max-\w+\.|--max-worlds may help\.": "The cluework command can raise the limit.",
    r"Or raise the limit with --max-worlds\.": "Or raise the limit with the cluework command.",
    r"run on with a larger --max-steps": "run on with the cluework command",
    r", or leave the goal out with --goal 0": "",
}


def answer(request_text: str, report_progress: Callable[[str], None]) -> str:
    request = json.loads(request_text)
    try:
        reply = _open(request) if request["action"] == "open" else _answer(request, report_progress)
    except SourceError as error:
        first = error.errors[0]
        reply = {"failed": True, "html": _html([], error.errors), "marks": [*map(_mark, error.errors)]}
        reply["line"] = f"line {first.line}: {first.message}" if first.line else ""
    except Stopped:
        reply = {"marks": []}
    for part in (reply, *reply.get("marks", [])):
        for key in {"html", "line", "message"} & {key for key, value in part.items() if isinstance(value, str)}:
            part[key] = _for_a_page(part[key], request.get("source", ""))
    return json.dumps(reply)


def _open(request: Json) -> Json:
    """A file is decoded as the command would decode it."""
    source = decode(request["bytes"].encode("latin-1"), request["name"])
    language = language_by_name(source.name) or language_by_text(source.text)
    language = "program" if language == "program" else "puzzle"
    return {"source": source.text, "language": language, "html": _html([], source.warnings)}


def _answer(request: Json, report_progress: Callable[[str], None]) -> Json:
    action, language, options = request["action"], request["language"], request.get("options", {})
    source = load(request["source"], Limits().max_size)
    takes_both = action in ("trace", "practise", "encode", "proofread")
    if takes_both and (evident := language_by_text(source.text)) in _NAMES:
        language = evident
    source.name = _NAMES[language]
    job = Job(source, Budget(_PROOFREADING_SECONDS if action == "proofread" else None), "dp", {})
    if action == "proofread":
        return _proofread(job, language)
    if action == "practise":
        return _practise(job, request)
    job.budget.on_progress = _throttled(report_progress)
    if action == "generate":
        return _generate(job, options)
    result = _result(job, action, options)
    marks = [*map(_mark, source.warnings), *_culprits(result)]
    return {"html": _html(result._illustrated(), source.warnings), "marks": marks}


def _proofread(job: Job, language: str) -> Json:
    if language == "program":
        read_program(job.source, Reading(), {}, job.budget)
        return {"marks": [*map(_mark, job.source.warnings)], "fits": actions_for(None)}
    puzzle = read_puzzle(job.source, {}, job.budget)
    marks = [*map(_mark, job.source.warnings)]
    line, result = glance(puzzle, job)
    return {"marks": [*marks, *_culprits(result)], "fits": actions_for(puzzle), "line": line}


def _practise(job: Job, request: Json) -> Json:
    from cluework.answers.classroom.practice import as_move, replay
    from cluework.answers.classroom.worksheet import worksheet

    moves = [move for move in map(as_move, request["moves"]) if move]
    return {"worksheet": worksheet(replay(job, request["practice"], moves)), "marks": []}


def _generate(job: Job, options: Json) -> Json:
    from cluework.answers.composing.compose import compose
    from cluework.answers.composing.order import Order
    from cluework.answers.composing.sheet import puzzle_page

    is_a_theme = bool(read_puzzle(job.source, {}, job.budget).categories)
    symmetric = bool(options.get("symmetric")) and not is_a_theme
    order = Order((), is_a_theme, options.get("difficulty") or None, symmetric, int(options["seed"]))
    made = compose(job, order)
    if made.puzzle is None:
        return {"failed": True, "html": _html(made._document(), []), "marks": []}
    page = puzzle_page(read_puzzle(job.source.rewritten(made.puzzle), {}, job.budget))
    return {"html": _html(page, []), "marks": [], "source": made.puzzle}


def _result(job: Job, action: str, options: Json) -> Result:
    """What few pages ask for is loaded when it is."""
    if action == "solve":
        return solve.solve(job, Wanted(count=bool(options.get("count"))))
    if action == "review":
        return review.review(job)
    if action == "check":
        reading = Reading(options.get("overflow") == "fails", options.get("overflow") == "left out")
        return check.check(job, reading, int(options["unwind"]) if options.get("unwind", "").isdecimal() else None)
    if action in ("explain", "hint"):
        from cluework.answers.explaining import explain, explain_result

        return explain.explain(job, explain_result.Telling(bool(options.get("detail")), action == "hint", False))
    if action == "sheet":
        from cluework.answers.composing.sheet import booklet

        read_puzzle(job.source, {}, job.budget)
        return Result(_report=lambda _: booklet(job, [job.source.text]))
    return _in_class(job, action, options)


def _in_class(job: Job, action: str, options: Json) -> Result:
    from cluework.answers.classroom import choices, encode, encode_request, evaluate, trace

    if action == "evaluate":
        return evaluate.evaluate(job, options.get("at", ""))
    if action == "encode":
        form, way = options["form"], options.get("way")
        request = encode_request.EncodeRequest(form, way == "steps", way == "table" and form in ("cnf", "dnf"))
        return encode.encode(job, request._replace(binary=form == "tseitin" and bool(options.get("binary"))))
    without = [name.removeprefix("without-") for name in options if name.startswith("without-")]
    split, moves, is_all = options.get("split", ""), options.get("moves", ""), bool(options.get("all"))
    return trace.trace(
        job, choices.TraceRequest(options["method"], split, without, is_all, options.get("strategy"), moves)
    )


def _throttled(report: Callable[[str], None]) -> Callable[[Budget], None]:
    due = monotonic() + _PROGRESS_INTERVAL

    def on_progress(budget: Budget) -> None:
        nonlocal due
        if (now := monotonic()) >= due:
            due = now + _PROGRESS_INTERVAL
            report(", ".join(filter(None, [budget.activity.capitalize() or "Working", budget.detail])))

    return on_progress


def _html(document: Document, diagnostics: Iterable[Diagnostic]) -> str:
    messages = [Table(None, [[line] for line in str(each).split("\n")], code=True) for each in diagnostics]
    # Apart, or the messages would become a slide.
    return "".join(render_fragment(part) for part in (messages, document) if part)


def _for_a_page(text: str, source: str) -> str:
    """There is no shell here, so advice names a control. What the user wrote, such as C's `--to`, is left alone."""
    flags = {rf"(?<![\w-]){flag}\b": f"“{control}”" for flag, control in _CONTROLS.items()}
    for pattern, replacement in (_ADVICE | flags).items():
        if not re.search(pattern, source):
            text = re.sub(pattern, replacement, text)
    return text


def _mark(diagnostic: Diagnostic) -> Json:
    place = {**diagnostic.to_json(), "length": diagnostic.length, "severity": diagnostic.severity}
    return {**place, "message": diagnostic.message}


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
