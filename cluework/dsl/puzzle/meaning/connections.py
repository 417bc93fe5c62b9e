"""What hangs together in a solution, for direct evaluation."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import groupby
from typing import assert_never

from cluework.dsl.puzzle.built_ins import Shape
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Arguments

Link = tuple[Arguments, Arguments]


def pieces(vertices: Iterable[Arguments], links: Iterable[Link]) -> dict[Arguments, set[Arguments]]:
    """Each vertex with all those that it is joined to. The smaller of two pieces is poured into the larger."""
    piece = {vertex: {vertex} for vertex in vertices}
    for a, b in links:
        if a in piece and b in piece and piece[a] is not piece[b]:
            small, large = sorted([piece[a], piece[b]], key=len)
            large |= small
            piece.update(dict.fromkeys(small, large))
    return piece


def has_shape(shape: Shape, vertices: Collection[Arguments], links: Sequence[Link]) -> bool:
    """Whether the graph is in one piece at most, is one loop, or is paths that neither branch nor close."""
    number = len({id(piece) for piece in pieces(vertices, links).values()})
    match shape:
        case "connected":
            return number <= 1
        case "loop":
            return number == 1 and _degrees(links) == {2}
        case "paths":
            return _degrees(links) <= {1, 2} and len(links) == len(vertices) - number
        case _:
            assert_never(shape)


def _degrees(links: Iterable[Link]) -> set[int]:
    return set(Counter(end for link in links for end in link).values())


def is_one_cycle(steps: Mapping[Value, Value]) -> bool:
    """Whether the steps visit every member once and return, which is true if there is none."""
    if not steps:
        return True
    left = dict(steps)
    here = start = next(iter(steps))
    while here in left:
        here = left.pop(here)
    return here == start and not left


def reached_from(source: Arguments, successors: Mapping[Arguments, Sequence[Arguments]]) -> set[Arguments]:
    """The vertices that one or more steps lead to."""
    reached, pending = set[Arguments](), list(successors.get(source, ()))
    while pending:
        vertex = pending.pop()
        if vertex not in reached:
            reached.add(vertex)
            pending += successors.get(vertex, ())
    return reached


def run_lengths(truths: Iterable[bool]) -> list[int]:
    """The length of each unbroken run of true, in order."""
    return [len(list(run)) for is_true, run in groupby(truths) if is_true]
