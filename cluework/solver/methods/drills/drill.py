"""What every kind of practice offers."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from cluework.logic.clauses import Literal

NO_SUCH_MOVE = "There is no such move."


class Action(NamedTuple):
    """A student's move. Its subjects are literals, or the numbers of clauses, lines, rows and columns."""

    rule: str
    subjects: tuple[int, ...] = ()


class Drill(Protocol):
    is_over: bool

    @property
    def said(self) -> str:
        """What the last move did."""

    @property
    def model(self) -> Sequence[Literal] | None:
        """The model that the drill ended with, if it has ended with one."""

    def play(self, move: Action) -> str | None:
        """Makes the move, or says why it is illegal."""

    def hint(self) -> tuple[Action, str]:
        """A good next move, and the reason for it. The drill must not be over."""
