"""What every engine can do."""

from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple, Protocol

from cluework.logic.clauses import Clause, Literal, Model


class Verdict(Enum):
    SATISFIABLE = "satisfiable"
    UNSATISFIABLE = "unsatisfiable"
    UNDECIDED = "undecided"
    """The allowance of conflicts ran out. A deadline raises `Stopped` instead."""


class ProofStep(NamedTuple):
    """A line of DRAT."""

    clause: Clause
    deleted: bool = False


class Engine(Protocol):
    """An incremental solver. It is given its `Budget` when it is made."""

    @property
    def name(self) -> str:
        """The engine that is at work just now: `dp`, `minisat`, `cadical` or `cpsat`."""

    @property
    def conflicts(self) -> int:
        """How many conflicts it has had in all."""

    def add(self, clauses: Sequence[Clause]) -> None:
        """Adds clauses for good. They hold no constants."""

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        """Whether the clauses and the assumptions can all hold. It gives up after about so many `conflicts`."""

    def model(self) -> Model:
        """The model of the last solve, which was satisfiable."""

    def core(self) -> list[Literal]:
        """Assumptions of the last solve that are enough to make it unsatisfiable."""

    def proof(self) -> Iterator[ProofStep]:
        """The lemmas so far, if the engine was made to keep them."""
