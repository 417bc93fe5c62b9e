"""Ground formulas and terms about graphs, as circuits or as cuts."""

from collections.abc import Callable, Sequence
from functools import cache

from cluework.encoders.cardinality import at_most_one, repeats
from cluework.encoders.circuit import Circuit
from cluework.encoders.graphs.closure import Closure
from cluework.encoders.graphs.cuts import NoCycle, OnePiece
from cluework.encoders.graphs.elimination import Elimination
from cluework.encoders.graphs.network import Network, Vertex
from cluework.encoders.graphs.regions import Membership, SizeCuts, short_ways_home
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula
from cluework.logic.arithmetic import Cycle
from cluework.logic.clauses import FALSE, Clause, Literal, Model

SMALL_GRAPH = 30
"""Up to this many vertices, the circuit is as quick as cuts."""


class RegionEncoder:
    """Encodes graphs: a small one by eliminating its vertices, and a large one by cuts where those are allowed."""

    def __init__(self, circuit: Circuit, literal: Callable[[Formula], Literal]) -> None:
        self.circuit, self.literal = circuit, literal
        self.most: dict[tuple[Network, Vertex], int] = {}
        """Sizes that hold in every solution, which spare the variables of vertices that are too far away."""
        self._networks: dict[object, Network] = {}
        self._members: dict[tuple[Network, Vertex], dict[Vertex, Literal]] = {}
        self._size_cuts: dict[Network, SizeCuts] = {}
        self._closures: dict[object, Closure] = {}
        self._eliminated = cache(Elimination)

    def network(self, graph: nodes.Region) -> Network:
        """A graph with literals in place of its formulas. Two clues that speak of one graph share it."""
        if graph not in self._networks:
            inside = {vertex: self.literal(formula) for vertex, formula in graph.inside.items()}
            edges = tuple([(a, b, self.literal(holds)) for a, b, holds in graph.edges])
            key = tuple(inside.items()), edges
            if key not in self._networks:
                self._networks[key] = Network(self.circuit, inside, edges)  # type: ignore[arg-type]
            self._networks[graph] = self._networks[key]
        return self._networks[graph]

    def takes_cuts(self, network: Network) -> bool:
        """Whether cuts are allowed, and the graph is large enough to gain by them."""
        return self.circuit.inspectors is not None and len(network.present) > SMALL_GRAPH

    def _inspected(self, inspect: Callable[[Model], None]) -> None:
        assert self.circuit.inspectors is not None
        self.circuit.inspectors.append(inspect)

    def shape(self, graph: nodes.Region) -> list[Clause]:
        """Clauses which assert that a graph is in one piece, or for a `Forest` that it has no cycle."""
        if isinstance(graph, nodes.Tour) and self.circuit.kept is not None and set(graph.inside.values()) == {True}:
            return [(self._kept_cycle(graph),)]
        network = self.network(graph)
        if self.takes_cuts(network):
            cuts = NoCycle(network) if isinstance(graph, nodes.Forest) else OnePiece(network)
            self._inspected(cuts.inspect)
            return [(cuts.switch,)]
        if isinstance(graph, nodes.Forest):
            return [(-cycle,) for cycle in self._eliminated(network).cycles()]
        return at_most_one(self.circuit, self._eliminated(network).last_of_each_region())

    def _kept_cycle(self, graph: nodes.Tour) -> Literal:
        """A switch which, if it is on, makes the engine see to it that the edges are one cycle."""
        circuit, number = self.circuit, {vertex: at for at, vertex in enumerate(graph.inside)}
        switch = circuit.fresh()
        arcs = [(number[a], number[b], circuit.both(switch, self.literal(holds))) for a, b, holds in graph.edges]
        circuit.keep(Cycle(switch, len(number), [arc for arc in arcs if arc[2] != FALSE]))
        return switch

    def faults(self, graph: nodes.Region) -> Sequence[Literal]:
        """Literals of which one holds exactly if the graph lacks its shape."""
        eliminated = self._eliminated(self.network(graph))
        if isinstance(graph, nodes.Forest):
            return eliminated.cycles()
        return repeats(self.circuit, eliminated.last_of_each_region())

    def _start(self, node: nodes.Reaches | nodes.RegionSize) -> tuple[Network, Vertex]:
        network = self.network(node.graph)
        return network, network.number[node.source]

    def bound(self, node: nodes.RegionSize, most: int) -> None:
        """Notes the greatest size that a region has in any solution."""
        self.most[self._start(node)] = max(1, most)

    def members(self, node: nodes.Reaches | nodes.RegionSize) -> dict[Vertex, Literal]:
        """For each vertex that could be in the source's region, the literal that says it is."""
        network, source = key = self._start(node)
        if key not in self._members and self.takes_cuts(network):
            reach = network.distances(source, self.most[key] - 1 if key in self.most else None)
            membership = Membership(network, source, reach)
            self._inspected(membership.inspect)
            self._members[key] = membership.members
        elif key not in self._members:
            self._members[key] = self._eliminated(network).region(source)
        return self._members[key]

    def reaches(self, node: nodes.Reaches) -> Literal:
        """The literal that says that the target is in the source's region, or that arcs lead there."""
        if isinstance(node.graph, nodes.Digraph):
            return self._closure(node.graph).leads(node.source, node.target)
        return self.members(node).get(self.network(node.graph).number[node.target], FALSE)

    def _closure(self, graph: nodes.Digraph) -> Closure:
        """Two clues that speak of one graph share its closure."""
        if graph not in self._closures:
            arcs = tuple([(a, b, self.literal(holds)) for a, b, holds in graph.edges])
            if arcs not in self._closures:
                self._closures[arcs] = Closure(self.circuit, arcs)
            self._closures[graph] = self._closures[arcs]
        return self._closures[graph]

    def at_most(self, node: nodes.RegionSize, size: int) -> tuple[list[Clause], list[Literal]]:
        """Clauses that follow from a bound on the size, and the members that are then left to count."""
        (network, source), members = self._start(node), self.members(node)
        size = min(max(1, size), len(members))
        near = network.distances(source, size - 1)
        if self.takes_cuts(network):
            clauses = short_ways_home(network, source, members, size)
        else:
            clauses = [(-member,) for vertex, member in members.items() if vertex not in near]
        return clauses, [members[vertex] for vertex in near if vertex in members]

    def size_by_cuts(
        self, node: nodes.RegionSize, value_in: Callable[[Model], int], at_least: Callable[[int], Literal]
    ) -> list[Clause]:
        """Clauses, to be completed by cuts, for a size that equals a number which is itself unknown."""
        network, source = self._start(node)
        if network not in self._size_cuts:
            self._size_cuts[network] = SizeCuts(network)
            self._inspected(self._size_cuts[network].inspect)
        switch = self.circuit.fresh()
        self._size_cuts[network].wanted.setdefault(source, []).append((switch, value_in, at_least))
        # The commonest cuts are worth having from the start.
        links = [network.link(source, other) for other in network.edges[source]]
        return [(switch,), (-at_least(2), *links), *[(-link, at_least(2)) for link in links]]
