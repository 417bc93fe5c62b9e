"""The result of `compare` on two programs."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.result import Result

Status = typing.Literal["equivalent", "different", "bounded", "unknown"]


class Outcome(NamedTuple):
    """What one side makes of an input: its `result` and the `values` that it leaves, or else how it `fails`."""

    result: int | bool | None
    values: Mapping[str, int | bool]
    fails: str | None = None


class Comparison(NamedTuple):
    """The verdict on one function. A difference has its `inputs`, and what the `key` and the `student` make of them."""

    name: str
    status: typing.Literal[Status, "missing"]
    inputs: Mapping[str, int | bool] | None = None
    pointers: Mapping[str, str] | None = None
    key: Outcome | None = None
    student: Outcome | None = None


@dataclass(frozen=True, kw_only=True)
class ComparisonResult(Result):
    """Whether the student's functions do what the key's do."""

    status: Status
    functions: tuple[Comparison, ...]
    notes: tuple[str, ...]

    def _is_yes(self) -> bool:
        return self.status == "equivalent"
