"""The result of `check`."""

import typing
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from cluework.answers.result import Clue, Result
from cluework.dsl.program import tree
from cluework.dsl.program.running.log import Event

Status = typing.Literal["safe", "unsafe", "vacuous", "bounded", "unknown"]
Outcome = typing.Literal["holds", "fails", "unreachable", "bounded", "unknown"]
Proved = typing.Literal["proved", "not proved", "unknown", "bounded"]
"""`bounded` is proved only for short arrays, or for short ranges of a quantifier."""


class Check(NamedTuple):
    """A check and its outcome. A failure has the `inputs` that its run reads, and says if they are the `smallest`."""

    kind: tree.CheckKind
    line: int
    column: int
    text: str
    result: Outcome = "unknown"
    inputs: Mapping[str, int | bool] | None = None
    smallest: bool | None = None
    trace: tuple[Event, ...] = ()


class Invariant(NamedTuple):
    line: int
    text: str
    entry: Proved
    preserved: Proved


class Weakness(NamedTuple):
    """A state at a loop's test that the invariants allow, and the check that fails from it. No run need have it."""

    state: Mapping[str, int | bool]
    line: int
    text: str
    phase: typing.Literal["entry", "preserved", "use"]


class LoopProof(NamedTuple):
    """The proof of a loop, or of the recursion of a `function`. `file` is None unless it is in a header.

    `use` says whether the `invariants` are enough for the checks that come after them.
    """

    line: int
    file: str | None
    function: str | None
    guessed: tuple[str, ...] = ()
    invariants: tuple[Invariant, ...] = ()
    use: Proved | None = None
    weaknesses: tuple[Weakness, ...] = ()


class Variant(NamedTuple):
    """The variant of the loop on this line, in the proof by its invariants."""

    line: int
    file: str | None
    text: str
    result: Proved


class Length(NamedTuple):
    """An array of the entry `function` was tried with up to so many `rows`, and may have more."""

    function: str
    array: str
    rows: int


class Bound(NamedTuple):
    """Runs were followed for `depth` rounds of a loop, or nested calls of a `function`, and some go further.

    If it `is_known`, plain execution stopped after so many rounds and calls in all.
    """

    line: int
    file: str | None
    function: str | None
    depth: int
    is_known: bool


@dataclass(frozen=True, kw_only=True)
class CheckResult(Result):
    """The verdicts on a program. If the status is `vacuous`, `conflict` has assumptions that drop every run."""

    status: Status
    engine: str
    checks: tuple[Check, ...]
    conflict: tuple[Clue, ...]
    conflict_minimal: bool
    notes: tuple[str, ...] = ()
    """What the verdict takes for granted that the program does not say."""
    entries: tuple[str, ...] = ()
    files: tuple[str | None, ...] = ()
    """For each check, the header that it is in."""
    bounds: tuple[Bound, ...] = ()
    proofs: tuple[LoopProof, ...] = ()
    k: int | None = None
    """The k of k-induction, if a proof rests on guessed invariants."""
    variants: tuple[Variant, ...] = ()
    lengths: tuple[Length, ...] = ()
    pointers: tuple[Mapping[str, str] | None, ...] = ()
    """For each check that fails, the pointers that are `NULL` then, or the same as another."""
    terminates: bool = False
    """Whether it is safe, and every run is known to end."""

    def _is_yes(self) -> bool:
        return self.status == "safe"
