"""Connectivity as a circuit, by eliminating vertices one at a time.

When a vertex goes, each two of its neighbours are linked if both were linked to it. A vertex that is
present but has no link left when its turn comes is the last of its region, so there must be at most one.
The circuit is a function of the cells: the solver has no spanning tree to guess.
"""

from heapq import heapify, heappop, heappush
from itertools import combinations

from cluework.encoders.cardinality import repeats
from cluework.encoders.graphs.network import Network, Vertex
from cluework.logic.clauses import FALSE, Literal


class Elimination:
    def __init__(self, network: Network) -> None:
        self.network, circuit = network, network.circuit
        self.links: dict[Vertex, dict[Vertex, Literal]] = {}
        """For each vertex in the order of going, its links to those that were left then."""
        self._merged: list[list[Literal]] = []
        # Both ends share one list of the ways in which they can be linked.
        ways: dict[Vertex, dict[Vertex, list[Literal]]] = {vertex: {} for vertex in range(len(network.present))}

        def link(a: Vertex, b: Vertex, literal: Literal) -> None:
            if literal != FALSE:
                ways[b][a] = ways[a].setdefault(b, [])
                ways[a][b].append(literal)

        for a, near in enumerate(network.edges):
            for b in (b for b in near if a < b):
                link(a, b, network.link(a, b))

        # Fewest neighbours first keeps the number of new links down.
        queue = [(len(neighbours), vertex) for vertex, neighbours in ways.items()]
        heapify(queue)
        while queue:
            degree, vertex = heappop(queue)
            if vertex not in ways or degree != len(ways[vertex]):
                continue
            circuit.expect(degree * degree)
            self._merged += ways[vertex].values()
            links = self.links[vertex] = {other: circuit.any_of(options) for other, options in ways.pop(vertex).items()}
            for a, b in combinations(links, 2):
                link(a, b, circuit.both(links[a], links[b]))
            for neighbour in links:
                del ways[neighbour][vertex]
                heappush(queue, (len(ways[neighbour]), neighbour))

    def last_of_each_region(self) -> list[Literal]:
        """A literal for each vertex, of which as many are true as there are regions."""
        circuit, present = self.network.circuit, self.network.present
        return [circuit.all_of([present[v], *[-link for link in links.values()]]) for v, links in self.links.items()]

    def cycles(self) -> list[Literal]:
        """Literals of which one holds if there is a cycle. With no degree past 2, two ways between a pair make one."""
        return [twice for options in self._merged for twice in repeats(self.network.circuit, options)]

    def region(self, source: Vertex) -> dict[Vertex, Literal]:
        """Whether each vertex hangs together with the source. A path need only go up the order, and then down."""
        circuit, reached = self.network.circuit, {source: self.network.present[source]}
        for vertex, links in self.links.items():
            for other, link in links.items() if vertex in reached else ():
                reached[other] = circuit.either(reached.get(other, FALSE), circuit.both(reached[vertex], link))
        for vertex, links in reversed(self.links.items()):
            ways = [circuit.both(link, reached[other]) for other, link in links.items()]
            reached[vertex] = circuit.any_of([reached.get(vertex, FALSE), *ways])
        return reached
