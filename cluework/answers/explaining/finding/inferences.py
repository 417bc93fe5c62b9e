"""One act of reasoning, and the kinds that there are."""

from collections.abc import Sequence
from enum import Enum, IntEnum, auto
from typing import Any, NamedTuple

from cluework.logic.clauses import Literal


class Level(IntEnum):
    """How hard an inference is. A puzzle is as hard as the hardest that it needs."""

    EASY = 0
    MODERATE = 1
    HARD = 2
    VERY_HARD = 3


class How(Enum):
    """The kind of an inference. Among those of one level, the earlier kind is taken first."""

    OUTRIGHT = auto()
    """A clue that is nothing but facts."""
    WORLDS = auto()
    CROSSING = auto()
    """One of a group holds, so the others do not."""
    CARRYING = auto()
    """What holds of an item holds of one that goes with it."""
    ONLY_PLACE = auto()
    ONLY_VALUE = auto()
    CLUE = auto()
    JOINING = auto()
    """A region takes in whatever it is joined to."""
    FULL = auto()
    """A region has reached its size."""
    EARLY_LOOP = auto()
    WAY_OUT = auto()
    NO_ROOM = auto()
    """A region needs all the room that it has, or more."""
    OUT_OF_REACH = auto()
    CUT_OFF = auto()
    CASES = auto()
    BOUNDS = auto()
    POINTING = auto()
    LOCKED_PAIR = auto()
    APART = auto()
    """Two items have no third that could go with both."""
    SUPPOSED = auto()
    SUPPOSITION = auto()
    SEARCH = auto()


class Inference(NamedTuple):
    """Premises and clues that give conclusions. `clues` are numbers of instances, and `about` is for the wording."""

    how: How
    clues: Sequence[int]
    premises: Sequence[Literal]
    conclusions: Sequence[Literal]
    about: Any = None
    level: Level = Level.EASY
