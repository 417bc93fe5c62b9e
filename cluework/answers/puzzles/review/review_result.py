"""The result of `review`."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.result import Clue, Result
from cluework.dsl.puzzle.domains import Value


class ValueFact(NamedTuple):
    """That an unknown has this value, or else that it does not."""

    unknown: str
    value: Value
    holds: bool


class Redundant(NamedTuple):
    """A clue, and others that imply it with none to spare."""

    label: str | None
    line: int
    text: str
    implied_by: tuple[Clue, ...]


@dataclass(frozen=True, kw_only=True)
class ReviewResult(Result):
    """The spare clues and the open unknowns. After a stop, `redundant` has those so far, and the unfinished is None."""

    status: typing.Literal["unique", "multiple", "none", "unknown"] = "unknown"
    redundant: tuple[Redundant, ...] = ()
    sufficient: tuple[Clue, ...] | None = None
    undetermined: Mapping[str, tuple[Value, ...]] | None = None
    truncated: tuple[str, ...] = ()
    """The unknowns that take more than the 1,000 values listed in `undetermined`."""
    suggestions: tuple[ValueFact, ...] | None = None
    """Facts that together would make the solution unique, with none to spare."""
    defined: Mapping[str, int] | None = None

    def _is_yes(self) -> bool:
        return self.status != "none"
