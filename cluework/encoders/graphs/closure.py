"""Where the arcs of a directed graph lead, as a circuit, by eliminating vertices one at a time.

When a vertex goes, an arc into it and an arc out of it make a short cut. With those, any walk can be replaced by one
that first goes up the order of going, and then down. Every literal is a function of the arcs, so it may be negated.
"""

from collections.abc import Hashable, Iterable
from heapq import heapify, heappop, heappush
from itertools import product

from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, TRUE, Literal

Arc = tuple[Hashable, Hashable, Literal]
Links = dict[int, Literal]


class Closure:
    """The transitive closure of some arcs, worked out for one source at a time."""

    def __init__(self, circuit: Circuit, arcs: Iterable[Arc]) -> None:
        self.circuit = circuit
        self._number: dict[Hashable, int] = {}
        self._arcs = [(self._numbered(a), self._numbered(b), holds) for a, b, holds in arcs if holds != FALSE]
        self._order: list[tuple[int, Links, Links]] = []
        """Each vertex in the order of going, with its links from and to those that were left then."""
        self._reached: dict[int, Links] = {}
        self._eliminate()

    def _numbered(self, name: Hashable) -> int:
        return self._number.setdefault(name, len(self._number))

    def _eliminate(self) -> None:
        circuit, vertices = self.circuit, range(len(self._number))
        # Both ends share one list of the ways in which the one leads to the other.
        ways_in: list[dict[int, list[Literal]]] = [{} for _ in vertices]
        ways_out: list[dict[int, list[Literal]]] = [{} for _ in vertices]

        def link(a: int, b: int, literal: Literal) -> None:
            if a != b and literal != FALSE:
                ways_in[b][a] = ways_out[a].setdefault(b, [])
                ways_out[a][b].append(literal)

        def short_cuts(vertex: int) -> int:
            return len(ways_in[vertex]) * len(ways_out[vertex])

        for arc in self._arcs:
            link(*arc)
        left, queue = set(vertices), [(short_cuts(vertex), vertex) for vertex in vertices]
        heapify(queue)
        while queue:
            cost, vertex = heappop(queue)
            if vertex not in left or cost != short_cuts(vertex):
                continue
            left.remove(vertex)
            circuit.expect(3 * cost)
            before = {other: circuit.any_of(ways) for other, ways in ways_in[vertex].items()}
            after = {other: circuit.any_of(ways) for other, ways in ways_out[vertex].items()}
            self._order.append((vertex, before, after))
            for a, b in product(before, after):
                if a != b:
                    link(a, b, circuit.both(before[a], after[b]))
            for other in (*before, *after):
                ways_out[other].pop(vertex, None)
                ways_in[other].pop(vertex, None)
                heappush(queue, (short_cuts(other), other))

    def leads(self, source: Hashable, target: Hashable) -> Literal:
        """A literal which says that one or more steps lead from the source to the target."""
        if source not in self._number or target not in self._number:
            return FALSE
        start, end = self._number[source], self._number[target]
        if start not in self._reached:
            self._reached[start] = self._from(start)
        reached = self._reached[start]
        if start != end:
            return reached[end]
        return self.circuit.any_of([self.circuit.both(reached[a], holds) for a, b, holds in self._arcs if b == end])

    def _from(self, source: int) -> Links:
        """For each vertex, whether it is the source or the source leads to it."""
        circuit, reached = self.circuit, {source: TRUE}
        for vertex, _, after in self._order:
            for other, link in after.items() if vertex in reached else ():
                reached[other] = circuit.either(reached.get(other, FALSE), circuit.both(reached[vertex], link))
        for vertex, before, _ in reversed(self._order):
            ways = [circuit.both(reached[other], link) for other, link in before.items()]
            reached[vertex] = circuit.any_of([reached.get(vertex, FALSE), *ways])
        return reached
