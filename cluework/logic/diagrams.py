"""Reduced, ordered decision diagrams over unknowns with several values each.

Two diagrams of one function are the same object, so what is left of two constraints can be compared at once.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any, NamedTuple

LEAF = 1 << 30
"""The level of a leaf, below every unknown."""
MOST_NODES = 400_000


class TooWide(Exception):
    """The diagrams, or a sweep over them, would take more memory than is allowed."""


class Node:
    """A test with a child for each value of the unknown at its level. A leaf has a `value` instead."""

    __slots__ = ("children", "level", "value")

    def __init__(self, level: int, children: tuple[Node, ...], value: Any = None) -> None:
        self.level, self.children, self.value = level, children, value


class Diagrams:
    """Makes nodes, each just once. It calls `check` as it goes, so that a run can be stopped."""

    def __init__(self, check: Callable[[], None], most_nodes: int = MOST_NODES) -> None:
        self._most_nodes = most_nodes
        self._check, self._made, self._steps = check, dict[Hashable, Node](), 0
        self.false, self.true = self.leaf(False), self.leaf(True)

    def leaf(self, value: Hashable) -> Node:
        """The one leaf with this value. `True` and `1` get different leaves."""
        key = type(value), value
        if key not in self._made:
            self._made[key] = Node(LEAF, (), value)
        return self._made[key]

    def node(self, level: int, children: tuple[Node, ...]) -> Node:
        """The one node with these children, or the child itself if they are all the same."""
        self._steps += 1 + len(children) // 8
        if self._steps > self._most_nodes:
            raise TooWide
        self._check()
        if children.count(children[0]) == len(children):
            return children[0]
        key = level, children
        if key not in self._made:
            self._made[key] = Node(level, children)
        return self._made[key]

    def apply(self, function: Callable[..., Hashable], *operands: Node) -> Node:
        """The diagram of the function, applied to the values of the operands."""
        done: dict[tuple[Node, ...], Node] = {}

        def result(nodes: tuple[Node, ...]) -> Node:
            if nodes not in done:
                level = min([node.level for node in nodes])
                if level == LEAF:
                    done[nodes] = self.leaf(function(*[node.value for node in nodes]))
                else:
                    size = next(len(node.children) for node in nodes if node.level == level)
                    columns = [node.children if node.level == level else (node,) * size for node in nodes]
                    done[nodes] = self.node(level, tuple([result(row) for row in zip(*columns, strict=True)]))
            return done[nodes]

        return result(operands)


class Cost(NamedTuple):
    """The value of a term. It says whose it is, since a state is a set, in which two equal terms would count once."""

    term: int
    amount: int


class CountingProblem(NamedTuple):
    """What a sweep counts. Unknowns are numbered by their level, and their values from 0.

    Each of the `groups` must differ: it has, for a level, what each value there counts as.
    """

    sizes: Sequence[int]
    is_shown: Sequence[bool]
    constraints: Sequence[Node]
    groups: Sequence[dict[int, Sequence[Hashable]]]
    diagrams: Diagrams
    costs: Sequence[Node] = ()
    """For a sweep that finds the cheapest solutions: the terms to add up, each with a `Cost` at its leaves."""
