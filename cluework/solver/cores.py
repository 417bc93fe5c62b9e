"""Shrinks a set of assumptions that cannot all hold."""

from collections.abc import Callable, Iterator, Sequence

from cluework.logic.clauses import Literal

Refute = Callable[[Sequence[Literal]], Sequence[Literal] | None]
"""Gives the core of assumptions that cannot all hold, or None if they can."""


def shrinking(core: Sequence[Literal], refute: Refute) -> Iterator[list[Literal]]:
    """Ever smaller cores, in the order given. The last is minimal; a caller that is stopped keeps the latest.

    Later assumptions are dropped in preference to earlier ones.
    """
    needed: list[Literal] = []
    untried = list(core)
    yield list(core)
    # Dropping a run at a time is quick when few are needed. The run halves after a failure.
    run = max(1, len(untried) // 2)
    while untried:
        smaller = refute(untried[:-run] + needed)
        if smaller is not None:
            kept = set(smaller)
            untried = [literal for literal in untried[:-run] if literal in kept]
            run = max(1, min(run, len(untried) // 2))
            yield untried + needed
        elif run > 1:
            run //= 2
        else:
            needed.insert(0, untried.pop())


def minimal(core: Sequence[Literal], refute: Refute) -> list[Literal]:
    """A part of the core from which no assumption can be dropped."""
    *_, last = shrinking(core, refute)
    return last
