"""The region of a vertex, with a variable for each vertex that could be in it.

Clauses say at once that a region spreads along links. That it has no part which stands by itself is left to cuts,
unless its size is known: then each member is made to have a short way home.
"""

from collections.abc import Callable, Iterable

from cluework.encoders.graphs.network import Network, Vertex
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model


class Membership:
    def __init__(self, network: Network, source: Vertex, reach: Iterable[Vertex]) -> None:
        """The region is sure to stay within `reach`."""
        self.network, self.source, circuit = network, source, network.circuit
        self.members = {v: network.present[v] if v == source else circuit.fresh() for v in reach}
        clauses: list[Clause] = []
        for vertex, member in self.members.items():
            near = network.edges[vertex].items()
            clauses += [(-member, -edge, -network.present[v], self.members.get(v, FALSE)) for v, edge in near]
            if vertex != source:
                clauses.append((-member, network.present[vertex]))
                clauses.append((-member, *[self._way(vertex, other) for other, _ in near if other in self.members]))
        circuit.define(clauses)

    def _way(self, vertex: Vertex, other: Vertex) -> Literal:
        """For a member: that this neighbour is one too, by their link."""
        circuit, edge = self.network.circuit, self.network.edges[vertex][other]
        return self.members[other] if edge == TRUE else circuit.both(edge, self.members[min(vertex, other)])

    def inspect(self, model: Model) -> None:
        """Demands a way in for each group of members that the model cuts off from the source."""
        left = {vertex for vertex, member in self.members.items() if model.holds(member)}
        if self.source in left:
            self.network.spread(self.source, left, model)
        while left:
            piece = self.network.spread(min(left), left, model)
            inside = set(piece)
            ways = [(v, other) for v in piece for other in self.network.edges[v] if other not in inside]
            ways_in = dict.fromkeys([self._way(vertex, other) for vertex, other in ways if other in self.members])
            is_there = self.network.circuit.any_of([self.members[vertex] for vertex in piece])
            self.network.circuit.define([(-is_there, *ways_in)])


def short_ways_home(network: Network, source: Vertex, members: dict[Vertex, Literal], size: int) -> list[Clause]:
    """Clauses that follow if the region has at most this size. `near[k][v]` says that v is k steps away at most."""
    circuit, distances = network.circuit, network.distances(source, size - 1)
    clauses: list[Clause] = [(-member,) for vertex, member in members.items() if vertex not in distances]
    has_two_colours = all(distances.get(other) != distances[v] for v in distances for other in network.edges[v])
    # On a grid a walk comes to a vertex in an even or an odd number of steps, and it can always waste two.
    stride = 2 if has_two_colours else 1
    before: dict[Vertex, Literal] = {source: members[source]}
    circuit.expect(len(distances) * size // 2)
    for steps in range(1, size):
        now = {source: members[source]}
        for vertex, distance in distances.items():
            if 0 < distance <= steps and (steps - distance) % stride == 0:
                is_last = steps + stride >= size
                near = now[vertex] = members[vertex] if is_last or distance == 1 else circuit.fresh()
                if near != members[vertex]:
                    clauses.append((-near, members[vertex]))
                if distance > 1:
                    clauses.append((-near, *[before[other] for other in network.edges[vertex] if other in before]))
        before = now
    return clauses


class SizeCuts:
    """Says that regions have the sizes which some numbers give, one wrong region at a time."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.wanted: dict[Vertex, list[tuple[Literal, Callable[[Model], int], Callable[[int], Literal]]]] = {}
        """For a vertex: a switch, the number's value in a model, and the literal for its being at least so much."""

    def inspect(self, model: Model) -> None:
        """Adds a clause against each region of the model that is smaller or larger than is wanted."""
        network = self.network
        absent = [vertex for vertex in self.wanted if not model.holds(network.present[vertex])]
        for piece, size in [*((piece, len(piece)) for piece in network.pieces(model)), *(([v], 0) for v in absent)]:
            claims = [(vertex, *claim) for vertex in piece for claim in self.wanted.get(vertex, ())]
            for vertex, switch, value_in, at_least in claims:
                value = value_in(model)
                if value > size and model.holds(switch):
                    escapes = network.ways_out(piece, model) if size else [network.present[vertex]]
                    network.circuit.define([(-switch, -at_least(size + 1), *escapes)])
                    break
                if value < size and model.holds(switch):
                    links = self._spanning(vertex, value + 1, model)
                    network.circuit.define([(-switch, at_least(value + 1), *[-link for link in links])])
                    break

    def _spanning(self, start: Vertex, count: int, model: Model) -> list[Literal]:
        """What holds so many vertices together with this one."""
        network, taken = self.network, [start]
        literals = [network.present[start]] if count > 0 else []
        for vertex in taken:
            for other in network.linked(vertex, model):
                if other not in taken and len(taken) < count:
                    taken.append(other)
                    literals.append(network.link(vertex, other))
        return literals
