"""Lets unknowns share their literals where a clue says that they are equal, or a fixed distance apart.

With `var x, y: 1..4` and the clue `y = x + 2`, x keeps {1, 2} and y keeps {3, 4}. The literal for `x = 1` then also
stands for `y = 3`, and the clue needs no clause. Like narrowing, this is only valid while every clue stands.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.encoders.puzzle.narrowing import as_view

Tie = dict[Unknown, int]
"""Each unknown with how far it lies above the first."""


def ties(facts: Sequence[Formula], most_values: int, check: Callable[[], None]) -> Iterator[Tie]:
    """The ties among unknowns with up to so many values. An equation that contradicts one is left to its clauses."""
    distances: dict[Unknown, list[tuple[Unknown, int]]] = {}
    for fact in facts:
        if type(fact) is not nodes.Compare or fact.operator != "=":
            continue
        a, b = as_view(fact.left), as_view(fact.right)
        if a and b and all(type(u) is Unknown and u.family.domain.size <= most_values for u, _ in (a, b)):
            distances.setdefault(a.unknown, []).append((b.unknown, a.shift - b.shift))
            distances.setdefault(b.unknown, []).append((a.unknown, b.shift - a.shift))
    while distances:
        first, its_own = distances.popitem()
        tie, pending = {first: 0}, [(first, its_own)]
        while pending:
            check()
            unknown, neighbours = pending.pop()
            for other, distance in neighbours:
                if other not in tie:
                    tie[other] = tie[unknown] + distance
                    pending.append((other, distances.pop(other)))
        yield tie


def in_common(tie: Tie, values_of: Callable[[Unknown], Sequence[Any]]) -> list[Any]:
    """The values of the first unknown that all the others can follow."""
    common = list(values_of(next(iter(tie))))
    for unknown, distance in tie.items():
        own = set(values_of(unknown))
        common = [value for value in common if shifted(value, distance) in own]
    return common


def shifted(value: Any, distance: int) -> Any:
    """A value moved by a distance. A name cannot be added to, but then the distance is 0."""
    return value + distance if distance else value
