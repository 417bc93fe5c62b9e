"""Connectivity by cuts. The solver first ignores it, and each model that falls apart adds clauses against that.

A *cut* splits the vertices in two, and says that if both sides have a vertex, some link crosses. There are
exponentially many, and a few hundred are enough for a large puzzle.
"""

from functools import cached_property
from itertools import accumulate

from cluework.encoders.graphs.network import Network, Vertex
from cluework.logic.clauses import FALSE, Literal, Model

# A piece with fewer vertices has no hole worth looking for.
_MAY_HAVE_A_HOLE = 12


class OnePiece:
    """Where its `switch` holds, the network hangs together."""

    def __init__(self, network: Network) -> None:
        self.network, self.circuit = network, network.circuit
        self.switch = self.circuit.fresh()

    @cached_property
    def _any_before(self) -> list[Literal]:
        return list(accumulate(self.network.present, self.circuit.either, initial=FALSE))

    @cached_property
    def _any_from(self) -> list[Literal]:
        return list(accumulate(reversed(self.network.present), self.circuit.either, initial=FALSE))[::-1]

    def inspect(self, model: Model) -> None:
        """Adds a cut around each piece, if the model has the switch on and falls apart."""
        pieces = sorted(self.network.pieces(model), key=len) if model.holds(self.switch) else []
        for piece in pieces[:-1]:
            self._cut(piece, pieces[-1][0], model)
        if len(pieces) > 1:
            self._cut(pieces[-1], pieces[-2][0], model)

    def _cut(self, piece: list[Vertex], outsider: Vertex, model: Model) -> None:
        network, present = self.network, self.network.present
        side = self._with_its_holes(piece, outsider) if len(piece) >= _MAY_HAVE_A_HOLE else set(piece)
        crossing = network.ways_out(side, model)
        stride = max(1, len(piece) // _MAY_HAVE_A_HOLE)
        is_there = self.circuit.any_of([present[vertex] for vertex in piece[::stride]])
        # The solver would dodge a cut on one outsider by dropping that. It cannot drop all before or after the side.
        others = (present[outsider], self._any_before[min(side)], self._any_from[max(side) + 1])
        self.circuit.define([(-self.switch, -is_there, -other, *crossing) for other in others])

    def _with_its_holes(self, piece: list[Vertex], outsider: Vertex) -> set[Vertex]:
        """The piece and what it shuts off from the outsider. A link into a hole would only weaken the cut."""
        network, wall = self.network, set(piece)
        if not network.has_fixed_edges:
            return set(range(len(network.present))).difference(network.distances(outsider, avoiding=wall))
        rim = {other for vertex in piece for other in network.edges[vertex]} - wall
        beyond = network.distances(outsider, avoiding=rim)
        separator = {vertex for vertex in rim if any(other in beyond for other in network.edges[vertex])}
        return set(network.distances(piece[0], avoiding=separator))


class NoCycle:
    """Where its `switch` holds, no piece is a ring. The degrees are seen to elsewhere."""

    def __init__(self, network: Network) -> None:
        self.network, self.switch = network, network.circuit.fresh()

    def inspect(self, model: Model) -> None:
        """Forbids each ring of the model, if that has the switch on."""
        network = self.network
        for piece in network.pieces(model) if model.holds(self.switch) else ():
            links = [(a, b) for a in piece for b in network.linked(a, model) if a < b]
            if len(links) >= len(piece):
                network.circuit.define([(-self.switch, *[-network.link(a, b) for a, b in links])])
