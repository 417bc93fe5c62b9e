"""The result of `solve`."""

import typing
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from cluework.answers.result import Clue, Result
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Claim
from cluework.reports.document import Document

Status = typing.Literal["unique", "multiple", "solved", "none", "unknown"]


class _AskFields(NamedTuple):
    kind: typing.Literal["ask"]
    label: str | None
    line: int
    text: str
    values: tuple[Value, ...] = ()
    complete: bool = False
    rows: tuple[tuple[str, ...], ...] = ()


class Ask(_AskFields):
    """The answer to an `ask`. `values` are all that the expression takes, if `complete`.

    If they are rows of the solution's table, `rows` has, for each value, what is sure to share that row.
    """

    # Not a field, since callers may unpack the seven that there are.
    entries: Mapping[str, tuple[Value, ...]] | None = None
    """For a whole unknown, the values of each entry. `values` is then empty."""
    counts: tuple[int, ...] | Mapping[str, tuple[int, ...]] | None = None
    """With `count`, how many solutions have each of the values, or each value of each entry."""

    def _asdict(self) -> dict[str, typing.Any]:
        return {**super()._asdict(), "entries": self.entries, "counts": self.counts}


class Prove(NamedTuple):
    """The verdict on a goal. It is `vacuous` if the puzzle has no solution."""

    kind: typing.Literal["prove"]
    label: str | None
    line: int
    text: str
    result: typing.Literal["proved", "refuted", "vacuous", "unknown"] = "unknown"
    countermodel: Mapping[str, Value] | None = None


def unanswered(claim: Claim) -> Ask | Prove:
    """The question as a result has it before any search."""
    if claim.kind == "ask":
        return Ask("ask", claim.label, claim.line, claim.text)
    return Prove("prove", claim.label, claim.line, claim.text)


def without_solutions(question: Ask | Prove) -> Ask | Prove:
    """The question as it stands once the puzzle is known to have no solution."""
    return question._replace(complete=True) if isinstance(question, Ask) else question._replace(result="vacuous")


@dataclass(frozen=True, kw_only=True)
class SolveResult(Result):
    """The solutions, or the clues that clash, and the answers to the questions.

    If the status is `multiple` and no list or count was asked for, `solutions` has the two that show it.
    """

    status: Status
    engine: str
    solutions: tuple[Mapping[str, Value], ...]
    count: int | None
    objective: int | tuple[int, ...] | None
    optimal: bool | None
    """None if there is no objective value. False if `objective` is only the best so far."""
    conflict: tuple[Clue, ...]
    conflict_minimal: bool
    questions: tuple[Ask | Prove, ...]
    defined: Mapping[str, int] | None = None
    """The values that `define` gave. Of a range, the first with a solution; None if there is none."""
    bound: int | tuple[int, ...] | None = None
    """The value that no solution can beat, as far as is proved. It equals `objective` if that is optimal."""

    _sheet: Callable[["SolveResult"], tuple[str | None, Document]] | None = field(
        default=None, repr=False, compare=False
    )

    def _as_a_sheet(self) -> tuple[str | None, Document]:
        """The solutions as CSV, or None if there is none. And the rest of the report."""
        return self._sheet(self) if self._sheet else (None, self._document())

    def _is_yes(self) -> bool:
        return self.status != "none" and all(q.result == "proved" for q in self.questions if isinstance(q, Prove))
