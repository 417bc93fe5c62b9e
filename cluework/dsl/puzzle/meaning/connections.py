"""What hangs together in a solution, for direct evaluation."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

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


def has_shape(shape: str, vertices: Collection[Arguments], links: Sequence[Link]) -> bool:
    number = len({id(piece) for piece in pieces(vertices, links).values()})
    if shape == "connected":
        return number <= 1
    degrees = set(Counter(end for link in links for end in link).values())
    if shape == "loop":
        return number == 1 and degrees == {2}
    return degrees <= {1, 2} and len(links) == len(vertices) - number


def run_lengths(truths: Iterable[bool]) -> list[int]:
    return [len(list(run)) for is_true, run in groupby(truths) if is_true]
