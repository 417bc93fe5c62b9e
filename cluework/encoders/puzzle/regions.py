"""Connectivity as a circuit, by eliminating vertices one at a time.

When a vertex goes, each two of its neighbours are linked if both were linked to it. A vertex that is
inside but has no link left when its turn comes is the last of its region, so there must be at most one.
The circuit is a function of the cells: the solver has no spanning tree to guess.
"""

from collections.abc import Hashable, Iterable, Mapping
from heapq import heapify, heappop, heappush
from itertools import combinations
from typing import TypeVar

from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, Literal

Vertex = TypeVar("Vertex", bound=Hashable)


def last_of_each_region(
    circuit: Circuit, inside: Mapping[Vertex, Literal], edges: Iterable[tuple[Vertex, Vertex, Literal]]
) -> list[Literal]:
    number = {vertex: at for at, vertex in enumerate(inside)}
    present = list(inside.values())
    # Both ends share one list of the ways in which they can be linked.
    ways: dict[int, dict[int, list[Literal]]] = {at: {} for at in range(len(present))}

    def link(a: int, b: int, literal: Literal) -> None:
        if literal != FALSE:
            ways[b][a] = ways[a].setdefault(b, [])
            ways[a][b].append(literal)

    for one, other, holds in edges:
        a, b = number[one], number[other]
        link(a, b, circuit.all_of([present[a], present[b], holds]))

    # Fewest neighbours first keeps the number of new links down.
    queue = [(len(neighbours), vertex) for vertex, neighbours in ways.items()]
    heapify(queue)
    lasts = []
    while queue:
        degree, vertex = heappop(queue)
        if vertex not in ways or degree != len(ways[vertex]):
            continue
        circuit.expect(degree * degree)
        links = {neighbour: circuit.any_of(options) for neighbour, options in ways.pop(vertex).items()}
        lasts.append(circuit.all_of([present[vertex], *[-literal for literal in links.values()]]))
        for a, b in combinations(links, 2):
            link(a, b, circuit.both(links[a], links[b]))
        for neighbour in links:
            del ways[neighbour][vertex]
            heappush(queue, (len(ways[neighbour]), neighbour))
    return lasts
