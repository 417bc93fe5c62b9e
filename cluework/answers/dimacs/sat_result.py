"""The result of `sat`."""

import typing
from dataclasses import dataclass

from cluework.answers.result import Result
from cluework.reports.document import Document, Lines

_LITERALS_PER_LINE = 16


@dataclass(frozen=True, kw_only=True)
class SatResult(Result):
    """The verdict. A `model` has a literal for each variable, in order."""

    status: typing.Literal["satisfiable", "unsatisfiable", "unknown"]
    engine: str
    model: tuple[int, ...] | None = None

    def _document(self) -> Document:
        numbers = [] if self.model is None else [*map(str, self.model), "0"]
        rows = (numbers[at : at + _LITERALS_PER_LINE] for at in range(0, len(numbers), _LITERALS_PER_LINE))
        return [Lines([f"s {self.status.upper()}", *(f"v {' '.join(row)}" for row in rows)])]
