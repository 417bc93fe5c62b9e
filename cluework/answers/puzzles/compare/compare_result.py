"""What `compare` gives."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.result import Clue, Result
from cluework.dsl.puzzle.domains import Value

Status = typing.Literal["equivalent", "stronger", "weaker", "different"]


class Situation(NamedTuple):
    """It fits one file. `breaks` has the clues of the other that are false there, if that can be said of any."""

    values: Mapping[str, Value]
    breaks: tuple[Clue, ...]


@dataclass(frozen=True, kw_only=True)
class CompareResult(Result):
    """The status is said of the second file."""

    status: Status
    only_first: Situation | None
    only_second: Situation | None
    names_only_in_first: tuple[str, ...]
    names_only_in_second: tuple[str, ...]

    def _is_yes(self) -> bool:
        return self.status == "equivalent"
