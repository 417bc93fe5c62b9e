"""The result of `explain`."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.puzzles.review.review_result import ValueFact
from cluework.answers.result import Result
from cluework.dsl.puzzle.domains import Value

Status = typing.Literal["unique", "multiple", "none", "unknown"]
Difficulty = typing.Literal["easy", "moderate", "hard", "very hard"]

DIFFICULTIES: tuple[Difficulty, ...] = ("easy", "moderate", "hard", "very hard")


class Telling(NamedTuple):
    """What is asked for. The steps take time to word, so they are left out where nobody would see them."""

    detail: bool = False
    next: bool = False
    is_data: bool = True

    @property
    def with_steps(self) -> bool:
        """Whether the steps are worded: for `--detail` and for data, but never for a hint."""
        return (self.detail or self.is_data) and not self.next


class Cited(NamedTuple):
    """A clue, and the instances of it that a step uses: like `r = 3`, or none if it has just the one."""

    label: str | None
    line: int
    text: str
    instances: tuple[str, ...]


class PairFact(NamedTuple):
    """That two members of a logic grid go together, or that they do not."""

    unknown: str
    other: str
    holds: bool


AnyFact = ValueFact | PairFact


class Move(NamedTuple):
    """What a person does in one go. It follows from its clues, the categories' rules and the moves before."""

    text: str
    clues: tuple[Cited, ...]
    conclusions: tuple[AnyFact, ...]
    contradiction: bool = False


class CaseLine(NamedTuple):
    """A line under a step, such as one of a supposition, and how far it is set in."""

    depth: int
    text: str


class Step(NamedTuple):
    """One small step, whose conclusions follow from its clues, its facts and its `rules`. A contradiction has none.

    A rule is the name of a category, whose members must differ, or `transitivity`.
    """

    clues: tuple[Cited, ...]
    facts: tuple[AnyFact, ...]
    conclusions: tuple[AnyFact, ...]
    text: str
    rules: tuple[str, ...] = ()
    cases: tuple[CaseLine, ...] = ()
    contradiction: bool = False


@dataclass(frozen=True, kw_only=True)
class ExplainResult(Result):
    """How a puzzle is solved. `undetermined` has the possible values of what stays open, up to 256 of each."""

    status: Status
    steps: tuple[Step, ...]
    solution: Mapping[str, Value] | None
    """None unless there is just one."""
    objective: int | tuple[int, ...] | None
    undetermined: Mapping[str, tuple[Value, ...]]
    difficulty: Difficulty | None
    defined: Mapping[str, int] | None = None
    story: tuple[Move, ...] = ()

    def _is_yes(self) -> bool:
        return self.status != "none"
