"""The result of `trace`."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from cluework.answers.notices import stop_notice
from cluework.answers.result import Result
from cluework.reports.document import Document


class Line(NamedTuple):
    """A clause of a derivation. An input clause has no parents."""

    id: int
    clause: tuple[str, ...]
    parents: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class TraceResult(Result):
    """A run of a method. `models` are partial: an atom that one leaves out may have either value."""

    method: str
    result: typing.Literal["satisfiable", "unsatisfiable", "unknown"] = "unknown"
    conclusion: str = ""
    models: tuple[Mapping[str, bool], ...] = ()
    steps: tuple[Mapping[str, Any], ...] = ()
    derivation: tuple[Line, ...] | None = None
    count: int | None = None
    """The number of models, from `bdd`."""

    def _document(self) -> Document:
        return [stop_notice(self.stopped, "before the method had finished")] if self.stopped else super()._document()
