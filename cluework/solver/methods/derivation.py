"""A resolution derivation, as a graph with an edge from each parent to its resolvent."""

import networkx as nx

from cluework.logic.clauses import Clause, Literal


def resolvent(one: Clause, other: Clause, pivot: Literal) -> Clause:
    """`one` holds the pivot and `other` its complement."""
    return tuple(sorted({*one} - {pivot} | {*other} - {-pivot}, key=abs))


class Derivation:
    """Clauses are numbered from 1. A node has its `clause`, its `parents` and, if it has parents, its `atom`."""

    def __init__(self) -> None:
        self.graph: nx.DiGraph[int] = nx.DiGraph()

    def __getitem__(self, number: int) -> Clause:
        clause: Clause = self.graph.nodes[number]["clause"]
        return clause

    def add(self, clause: Clause, parents: tuple[int, ...] = (), atom: int | None = None) -> int:
        number = len(self.graph) + 1
        self.graph.add_node(number, clause=clause, parents=parents, atom=atom)
        self.graph.add_edges_from((parent, number) for parent in parents)
        return number

    def resolve(self, one: int, other: int, pivot: Literal) -> int:
        return self.add(resolvent(self[one], self[other], pivot), (one, other), abs(pivot))

    def leading_to(self, last: int) -> "Derivation":
        """Only the clauses that `last` rests on, numbered afresh."""
        used, renumbered = Derivation(), dict[int, int]()
        for old in sorted({last, *nx.ancestors(self.graph, last)}):
            node = self.graph.nodes[old]
            renumbered[old] = used.add(node["clause"], tuple(renumbered[p] for p in node["parents"]), node["atom"])
        return used
