"""The result of `evaluate`."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.result import Result
from cluework.dsl.puzzle.domains import Value


class Worked(NamedTuple):
    """An instance of a clue: its formula, then what each round makes of it."""

    binding: str
    value: bool | None
    formulas: tuple[str, ...]


class Evaluated(NamedTuple):
    """A clue with its `value`, or None if that is open. `working` is for some of its `instances`."""

    label: str | None
    line: int
    text: str
    value: bool | None
    instances: int
    working: tuple[Worked, ...]


@dataclass(frozen=True, kw_only=True)
class EvaluateResult(Result):
    status: typing.Literal["true", "false", "open"]
    valuation: Mapping[str, Value]
    clues: tuple[Evaluated, ...]
    categories: tuple[Evaluated, ...]
    """That the members of each all differ."""
    goals: tuple[Evaluated, ...]

    def _is_yes(self) -> bool:
        return self.status == "true"
