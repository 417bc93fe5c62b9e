"""The result of `generate`."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass, field

from cluework.answers.result import Result
from cluework.dsl.puzzle.domains import Value
from cluework.reports.document import Document, Lines


@dataclass(frozen=True, kw_only=True)
class GenerateResult(Result):
    """The text of a puzzle, with its solution. Unless the status is `unique`, there is none and `message` says why."""

    status: typing.Literal["unique", "none", "multiple"]
    seed: int
    puzzle: str | None = None
    given: Mapping[str, Value] = field(default_factory=dict)
    solution: Mapping[str, Value] | None = None
    message: str | None = None
    puzzles: tuple[str, ...] = ()
    """All those of a booklet. The other fields speak of the first."""

    def _document(self) -> Document:
        if self._report:
            return self._report(self)
        return [Lines((self.puzzle or self.message or "").splitlines())]

    def _is_yes(self) -> bool:
        return self.puzzle is not None
