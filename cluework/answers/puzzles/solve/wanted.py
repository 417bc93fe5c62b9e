"""How many solutions `solve` is to look for."""

import sys

from cluework.base.record import record


@record
class Wanted:
    """The flags that say how many solutions to look for."""

    all: bool = False
    n: int | None = None
    count: bool = False
    quick: bool = False

    def problem(self) -> str | None:
        """What is wrong with these flags, or None if they go together."""
        if self.n is not None and self.n < 1:
            return "-n must be at least 1."
        if self.quick and (self.all or self.count or (self.n or 1) > 1):
            return "--quick stops at the first solution, so it cannot go with --all, -n or --count."
        return None

    @property
    def lists(self) -> bool:
        """Whether the solutions are shown as a numbered list."""
        return (self.all or self.n is not None) and not self.count

    @property
    def most_listed(self) -> int | None:
        """How many solutions the result is to have. None means all of them."""
        if self.count or self.quick:
            return 1
        if self.lists:
            return self.n
        return 2  # A second solution shows that the first is not unique.

    @property
    def most_found(self) -> int | None:
        """How many solutions to search for. None means all of them."""
        if self.most_listed is None:
            return None
        if self.count or (self.lists and not self.quick):
            # One more than is listed tells whether the list is whole. No run gets as far as the largest index.
            return min(self.most_listed + 1, sys.maxsize)
        return self.most_listed
