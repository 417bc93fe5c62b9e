"""An ordered decision diagram. Each node tests an atom, and the atoms come in the same order on every path."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cluework.logic.clauses import Literal


class Test(NamedTuple):
    """An inner node. `low` is the node to go on with if the atom is false, and `high` if it is true."""

    atom: int
    low: int
    high: int


class Diagram(NamedTuple):
    """Numbered nodes, of which a leaf is a truth value. `order` has every atom, tested or not."""

    order: Sequence[int]
    nodes: Mapping[int, Test | bool]
    root: int

    def level(self, number: int) -> int:
        """The place of the node's atom in the order, from 0. Leaves come after the last."""
        node = self.nodes[number]
        return len(self.order) if isinstance(node, bool) else self.order.index(node.atom)

    def redirected(self, to: Mapping[int, int]) -> "Diagram":
        """The diagram without the nodes that are keys of `to`: an edge into one goes to its value instead."""
        nodes: dict[int, Test | bool] = {}
        for number, node in self.nodes.items():
            if number in to:
                continue
            if isinstance(node, Test):
                node = Test(node.atom, to.get(node.low, node.low), to.get(node.high, node.high))
            nodes[number] = node
        return Diagram(self.order, nodes, to.get(self.root, self.root))

    def counts(self) -> dict[int, int]:
        """For each node, how many valuations of the atoms from its level down lead to true."""
        counts: dict[int, int] = {}
        for number in sorted(self.nodes, key=self.level, reverse=True):
            node = self.nodes[number]
            if isinstance(node, bool):
                counts[number] = int(node)
            else:
                # Each atom that an edge skips is free, and doubles the count.
                below, children = self.level(number) + 1, (node.low, node.high)
                counts[number] = sum(counts[child] * 2 ** (self.level(child) - below) for child in children)
        return counts

    def models(self) -> int:
        """How many valuations of all the atoms lead to true."""
        return self.counts()[self.root] << self.level(self.root)

    def path_to_true(self) -> tuple[list[int], list[Literal]]:
        """The nodes and the literals of one path to the true leaf. There must be such a path."""
        counts, path, literals = self.counts(), [self.root], []
        while isinstance(node := self.nodes[path[-1]], Test):
            path.append(node.high if counts[node.high] else node.low)
            literals.append(node.atom if counts[node.high] else -node.atom)
        return path, literals
