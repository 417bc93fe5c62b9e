"""What `generate` is asked for."""

from collections.abc import Sequence
from typing import NamedTuple

LEVELS = ("easy", "moderate", "hard")


class Order(NamedTuple):
    """The flags of `generate`, under their own names."""

    given: Sequence[str] = ()
    clues: bool = False
    difficulty: str | None = None
    symmetric: bool = False
    seed: int = 1
    n: int = 1

    def problem(self) -> str | None:
        """What is wrong with these flags, or None if they go together."""
        if self.clues and (self.given or self.symmetric):
            return "--clues writes sentences, so --given and --symmetric, which are for tables, do not go with it."
        if self.difficulty not in (None, *LEVELS):
            return f"The difficulty is one of {', '.join(LEVELS)}."
        return "-n is 1 or more." if self.n < 1 else None
