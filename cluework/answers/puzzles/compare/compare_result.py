"""What `compare` gives."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.result import Clue, Result
from cluework.dsl.puzzle.domains import Value

Status = typing.Literal["equivalent", "stronger", "weaker", "different"]


class Situation(NamedTuple):
    """Values that fit just one file. `breaks` has the other's clues that are false there, if that can be said."""

    values: Mapping[str, Value]
    breaks: tuple[Clue, ...]


@dataclass(frozen=True, kw_only=True)
class CompareResult(Result):
    """How the second file stands to the first, with a situation that fits only the one or only the other."""

    status: Status
    only_first: Situation | None
    only_second: Situation | None
    names_only_in_first: tuple[str, ...]
    names_only_in_second: tuple[str, ...]

    def _is_yes(self) -> bool:
        return self.status == "equivalent"
