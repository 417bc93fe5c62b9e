"""Marks hand-ins by replaying their moves. Nothing else in a file is believed.

Students keep these files, so version 1 must always open:

    {"format": "cluework hand-in", "version": 1, "name": "...", "method": "dp", "language": "puzzle",
     "problem": "the text", "moves": [["split", -2], ["hint"], ["fail"]]}
"""

import csv
import io
import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from cluework.answers.classroom.lesson import read_lesson
from cluework.answers.classroom.practice import HINT, as_move, replay
from cluework.answers.job import Job
from cluework.answers.programs.stating import Stating
from cluework.answers.result import Result
from cluework.base.budget import Budget, Stopped
from cluework.base.errors import SourceError
from cluework.base.limits import Limits
from cluework.base.source import Source, load
from cluework.base.text import printable, shorten
from cluework.base.worker import Worker
from cluework.logic.formula import show
from cluework.logic.problem import Problem
from cluework.reports.document import Document, Table, Text
from cluework.solver.methods.catalogue import PRACTISED

FORMAT, VERSION = "cluework hand-in", 1
FINISHED = "finished"
_MOST_BYTES, _SECONDS_EACH, _GRACE = 1_000_000, 20, 2
# A problem for practice fits on a blackboard.
_LIMITS = Limits(max_unknowns=50_000, max_steps=1_000_000, max_clauses=250_000)


class Marked(NamedTuple):
    """The row for one hand-in. `moves` counts the legal ones.

    `status` is finished, unfinished, illegal, other problem, other method or broken.
    """

    file: str
    name: str = ""
    method: str = ""
    problem: str = ""
    status: str = "broken"
    moves: int | None = None
    hints: int | None = None
    illegal_move: int | None = None
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class MarkResult(Result):
    rows: tuple[Marked, ...]

    def _cells(self) -> list[list[str]]:
        return [["" if cell is None else printable(str(cell)) for cell in row] for row in self.rows]

    def _document(self) -> Document:
        heads, rows = [name.replace("_", " ") for name in Marked._fields], self._cells()
        used = [at for at in range(len(heads)) if any(row[at] for row in rows)]
        styles: Any = {heads.index("status"): lambda text: Text(text, "good" if text == FINISHED else "bad")}
        return [Table([heads[at] for at in used], [[styles.get(at, str)(row[at]) for at in used] for row in rows])]

    def csv(self) -> str:
        """The rows as CSV. A cell that starts like a formula gets an apostrophe, or a spreadsheet would run it."""
        text = io.StringIO()
        rows = [[f"'{c}" if c.lstrip().startswith(("=", "+", "-", "@")) else c for c in row] for row in self._cells()]
        csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows([Marked._fields, *rows])
        return text.getvalue()

    def _is_yes(self) -> bool:
        return all(row.status == FINISHED for row in self.rows)


class _Broken(Exception):
    pass


def mark(files: Sequence[str], problems: Sequence[str], method: str | None) -> MarkResult:
    """A row for each hand-in. If `problems` (paths) or a `method` were set, a hand-in for another is marked so."""
    known = {}
    for path in problems:
        job = Job(load(Path(path), Limits().max_size), Budget(), "dp", {})
        with job.source.reporting():
            known[_meaning(read_lesson(job, Stating()).problem)] = path
    with Worker(partial(_marked, known=known, wanted=method), _SECONDS_EACH + _GRACE) as worker:
        return MarkResult(rows=tuple(worker.result(file) or _lost(file) for file in files))


def _lost(file: str) -> Marked:
    return Marked(_whole(file), remark=f"it could not be read and replayed within {_SECONDS_EACH} seconds")


def _whole(text: str) -> str:
    """The text with `�` for each lone surrogate, which JSON and file names can hold but no output can."""
    return re.sub("[\ud800-\udfff]", "\ufffd", text)


def _meaning(problem: Problem) -> tuple[str, ...]:
    """A key that is the same for two texts that only differ in comments, spaces or the spelling of signs."""
    return (*(show(formula) for _, formula in problem.premises), "" if problem.goal is None else show(problem.goal))


def _opened(file: str) -> dict[str, Any]:
    try:
        with open(file, "rb") as stream:
            data = stream.read(_MOST_BYTES + 1)
        if len(data) > _MOST_BYTES:
            raise _Broken("it is too large for a hand-in")
        content = json.loads(data)
    except OSError as error:
        raise _Broken(f"it cannot be read: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise _Broken("it is not JSON") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise _Broken("it is not a hand-in")
    if content.get("version") != VERSION:
        raise _Broken("it is of a version that this cluework does not know")
    for key, kind in (("name", str), ("method", str), ("problem", str), ("moves", list)):
        if not isinstance(content.get(key), kind):
            raise _Broken(f"it has no proper '{key}'")
    return content


def _marked(file: str, known: Mapping[tuple[str, ...], str], wanted: str | None) -> Marked:
    """The row for one file, whatever is wrong with it. `known` has the path of each set problem, by its meaning."""
    row = Marked(_whole(file))
    try:
        content = _opened(file)
        row = row._replace(name=shorten(_whole(content["name"]), 80), method=shorten(_whole(content["method"]), 20))
        return _replayed(row, content, known, wanted)
    except _Broken as fault:
        return row._replace(remark=str(fault))
    except SourceError as error:
        return row._replace(remark=f"its problem has an error: {shorten(error.errors[0].message, 100)}")
    except Stopped:
        return row._replace(remark=f"it took over {_SECONDS_EACH} seconds to replay")
    except Exception as fault:  # Whatever is wrong, the other hand-ins must still be marked.
        return row._replace(remark=f"replaying it met a fault in cluework: {type(fault).__name__}")


def _replayed(row: Marked, content: dict[str, Any], known: Mapping[tuple[str, ...], str], wanted: str | None) -> Marked:
    """The row, completed by what comes of the hand-in's moves."""
    moves = [move for move in map(as_move, content["moves"]) if move]
    if row.method not in PRACTISED or len(moves) < len(content["moves"]):
        raise _Broken("its method or a move is not one that the playground writes")
    name = "problem.prog" if content.get("language") == "program" else "problem.puz"
    source = Source(load(content["problem"], Limits().max_size).text, name)
    run = replay(Job(source, Budget(_SECONDS_EACH, _LIMITS), "dp", {}), row.method, moves)
    with source.reporting():
        meaning = _meaning(run.lesson.problem) if known else ()
    rules = [move.rule for move in moves]
    legal = run.played - rules[: run.played].count(HINT)
    row = row._replace(problem=_whole(known.get(meaning, "")), moves=legal, hints=rules.count(HINT))
    if known and not row.problem:
        return row._replace(status="other problem")
    if wanted and row.method != wanted:
        return row._replace(status="other method")
    if run.objection:
        return row._replace(status="illegal", illegal_move=legal + 1, remark=str(run.objection))
    return row._replace(status=FINISHED if run.conclusion else "unfinished")
