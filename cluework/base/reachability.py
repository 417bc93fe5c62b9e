"""Breadth-first search, for the runs that have no other use for networkx and would spend longer on loading it."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Vertex = TypeVar("Vertex", bound=Hashable)


def reachable(starts: Iterable[Vertex], successors: Callable[[Vertex], Iterable[Vertex]]) -> list[Vertex]:
    """The starts and all that they lead to, nearest first. `successors` is asked once about each, in that order."""
    found = list(dict.fromkeys(starts))
    seen = set(found)
    for vertex in found:
        for other in successors(vertex):
            if other not in seen:
                seen.add(other)
                found.append(other)
    return found
