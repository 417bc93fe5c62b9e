"""A graph whose vertices and edges are there or not, as literals say."""

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence

from cluework.base.reachability import reachable
from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, TRUE, Literal, Model

Vertex = int


class Network:
    """Vertices are numbered from 0. Two are *linked* if both are present and an edge between them holds."""

    def __init__(
        self, circuit: Circuit, inside: Mapping[Hashable, Literal], edges: Iterable[tuple[Hashable, Hashable, Literal]]
    ) -> None:
        self.circuit = circuit
        self.number = {name: vertex for vertex, name in enumerate(inside)}
        self.present = list(inside.values())
        self.edges: list[dict[Vertex, Literal]] = [{} for _ in self.present]
        for one, other, holds in edges:
            a, b = self.number[one], self.number[other]
            if FALSE not in (holds, self.present[a], self.present[b]):
                self.edges[a][b] = self.edges[b][a] = circuit.either(self.edges[a].get(b, FALSE), holds)
        self.has_fixed_edges = all(holds == TRUE for near in self.edges for holds in near.values())
        self._model: Model | None = None
        self._pieces: list[list[Vertex]] = []

    def link(self, a: Vertex, b: Vertex) -> Literal:
        """A literal that says that two neighbours are linked."""
        return self.circuit.all_of([self.present[a], self.present[b], self.edges[a][b]])

    def linked(self, vertex: Vertex, model: Model) -> list[Vertex]:
        """The vertices that the model links to this one, which is present."""
        holds, present = model.holds, self.present
        return [other for other, edge in self.edges[vertex].items() if holds(edge) and holds(present[other])]

    def pieces(self, model: Model) -> list[list[Vertex]]:
        """What hangs together in the model. A piece lists each vertex after one that it is linked to."""
        if model is not self._model:
            self._model, self._pieces = model, []
            left = {vertex for vertex, present in enumerate(self.present) if model.holds(present)}
            for start in sorted(left):
                if start in left:
                    self._pieces.append(self.spread(start, left, model))
        return self._pieces

    def spread(self, start: Vertex, left: set[Vertex], model: Model) -> list[Vertex]:
        """The piece of a vertex, nearest first. It is taken out of `left`."""

        def joined_to(vertex: Vertex) -> list[Vertex]:
            return [other for other, edge in self.edges[vertex].items() if other in left and model.holds(edge)]

        piece = reachable([start], joined_to)
        left.difference_update(piece)
        return piece

    def ways_out(self, side: Sequence[Vertex] | set[Vertex], model: Model) -> list[Literal]:
        """For some vertices that the model links to no other: literals false there, of which any link needs one."""
        inside, found = set(side), dict[Literal, None]()
        for vertex in side:
            for other, edge in self.edges[vertex].items():
                if other not in inside:
                    parts = (edge, self.present[other], self.present[vertex])
                    found[next(part for part in parts if not model.holds(part))] = None
        return list(found)

    def distances(self, start: Vertex, most: int | None = None, avoiding: Container[Vertex] = ()) -> dict[Vertex, int]:
        """The fewest steps to each vertex within `most` steps, along edges that could hold."""
        steps, pending = {start: 0}, [start]
        for vertex in pending:
            for other in self.edges[vertex] if steps[vertex] != most else ():
                if other not in steps and other not in avoiding:
                    steps[other] = steps[vertex] + 1
                    pending.append(other)
        return steps
