"""The decision diagram of a ground term or formula."""

import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cache, partial, reduce
from itertools import accumulate, combinations, product
from math import prod
from typing import Any

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.logic.diagrams import LEAF, Diagrams, Node, TooWide

_MOST_TRIED = 600
_GATES = {"and": operator.and_, "or": operator.or_, "xor": operator.xor, "<->": operator.eq}


class Builder:
    """Builds each node's diagram once. An unknown that has just one value needs no level."""

    def __init__(self, diagrams: Diagrams, values: Mapping[Unknown, Sequence[Value]]) -> None:
        """The unknowns of `values` are in the order of their levels."""
        self.diagrams, self.apply, self.values = diagrams, diagrams.apply, values
        self.levels = {unknown: level for level, unknown in enumerate(values)}
        self._built: dict[Any, Node] = {}

    def of(self, node: Any) -> Node:
        """The diagram whose leaves are the values of a ground term or formula. It may raise `TooWide`."""
        if isinstance(node, nodes.KNOWN):
            return self.diagrams.leaf(node)
        if node not in self._built:
            self._built[node] = self._sum(node) or self._from_parts(node)
        return self._built[node]

    def _from_parts(self, node: Any) -> Node:
        apply, of = self.apply, self.of
        match node:
            case Unknown():
                return self.diagrams.node(self.levels.get(node, 0), tuple(map(self.diagrams.leaf, self.values[node])))
            case nodes.Not():
                return apply(operator.not_, of(node.operand))
            case nodes.Gate("->", [*premises, conclusion]):
                return apply(operator.le, self._folded(operator.and_, map(of, premises)), of(conclusion))
            case nodes.Gate():
                return self._folded(_GATES[node.operator], map(of, node.operands))
            case nodes.Compare():
                return apply(nodes.COMPARISONS[node.operator], of(node.left), of(node.right))
            case nodes.Within():
                return apply(node.values.__contains__, of(node.term))
            case nodes.Linear():
                terms = [apply(partial(operator.mul, factor), of(term)) for factor, term in node.terms]
                return self._folded(operator.add, [of(node.constant), *terms])
            case nodes.Count():
                return self._folded(operator.add, [of(0), *map(of, node.formulas)])
            case nodes.Operation(name, operands) if len(operands) > 2:
                return self._folded(lambda *values: nodes.calculate(name, values), map(of, operands))
            case nodes.Operation(name, operands):
                return apply(lambda *values: nodes.calculate(name, values), *map(of, operands))
            case nodes.Tuple():
                return apply(lambda *values: values, *map(of, node.items))
            case nodes.IfFormula():
                return self._chosen([(of(node.condition), of(node.then))], of(node.otherwise))
            case nodes.Choice():
                return self._chosen([(of(test), of(term)) for test, term in node.branches], of(node.otherwise))
            case nodes.Element():
                return self._element(node)
            case nodes.Distinct():
                pairs = combinations(zip(node.terms, node.conditions or [True] * len(node.terms), strict=True), 2)
                apart = [apply(_are_apart, *map(of, one + other)) for one, other in pairs]
                return self._folded(operator.and_, apart)
        return self._tried(node)

    def _folded(self, function: Callable[..., Hashable], operands: Iterable[Node]) -> Node:
        """Combines the operands from the bottom up, since what is added at the top leaves the rest as it is."""
        return reduce(partial(self.apply, function), sorted(operands, key=lambda node: -node.level))

    def _chosen(self, branches: Sequence[tuple[Node, Node]], otherwise: Node) -> Node:
        for test, then in reversed(branches):
            otherwise = self.apply(lambda holds, one, other: one if holds else other, test, then, otherwise)
        return otherwise

    def _element(self, node: nodes.Element) -> Node:
        key = self.apply(lambda *values: values, *map(self.of, node.indices))
        missing = False if isinstance(node, nodes.Holds) else next(iter(node.entries.values()))
        if all(isinstance(entry, nodes.KNOWN) for entry in node.entries.values()):
            return self.apply(lambda values: node.entries.get(values, missing), key)
        branches = [(self.apply(partial(operator.eq, at), key), self.of(entry)) for at, entry in node.entries.items()]
        return self._chosen(branches, self.of(missing))

    def _tried(self, node: Any) -> Node:
        """The diagram of a graph or a run, which has no parts to build from, by trying every valuation."""
        unknowns = sorted(walk.unknowns_in(node) or [], key=lambda unknown: self.levels.get(unknown, 0))
        if prod(len(self.values[unknown]) for unknown in unknowns) > _MOST_TRIED:
            raise TooWide
        ways = product(*[self.values[unknown] for unknown in unknowns])
        row = [self.diagrams.leaf(walk.value_of(node, dict(zip(unknowns, way, strict=True)))) for way in ways]
        for unknown in reversed(unknowns):
            size, level = len(self.values[unknown]), self.levels.get(unknown, 0)
            row = [self.diagrams.node(level, tuple(row[at : at + size])) for at in range(0, len(row), size)]
        return row[0]

    def _sum(self, node: Any) -> Node | None:
        """The diagram of a test on a sum in which each term hangs on one unknown. None for any other node."""
        sides = [node.left, node.right] if isinstance(node, nodes.Compare) else [getattr(node, "term", None), 0]
        if not any(isinstance(side, nodes.Linear | nodes.Count) for side in sides):
            return None
        whole = nodes.linear([(1, sides[0]), (-1, sides[1])])
        terms, start = (whole.terms, whole.constant) if isinstance(whole, nodes.Linear) else ([(1, whole)], 0)
        amounts: dict[int, list[int]] = {}
        for factor, term in terms:
            for addend in map(self.of, term.formulas if isinstance(term, nodes.Count) else [term]):
                if any(child.level != LEAF for child in addend.children):
                    return None
                if addend.level == LEAF:
                    start += factor * addend.value
                    continue
                own = amounts.setdefault(addend.level, [0] * len(addend.children))
                for at, child in enumerate(addend.children):
                    own[at] += factor * child.value
        in_order = sorted(amounts.items())
        if isinstance(node, nodes.Within):
            return self._partial_sums(in_order, start, node.values.__contains__, is_about_zero=False)
        return self._partial_sums(in_order, start, lambda x: nodes.COMPARISONS[node.operator](x, 0), is_about_zero=True)

    def _partial_sums(
        self, amounts: Sequence[tuple[int, list[int]]], start: int, test: Callable[[int], bool], is_about_zero: bool
    ) -> Node:
        """A node for each level and sum so far. A test that `is_about_zero` is settled once 0 is out of reach."""
        lows = [*accumulate([min(own) for _, own in reversed(amounts)], initial=0)][::-1]
        highs = [*accumulate([max(own) for _, own in reversed(amounts)], initial=0)][::-1]

        @cache
        def rest(at: int, total: int) -> Node:
            low, high = total + lows[at], total + highs[at]
            if at == len(amounts) or (is_about_zero and not low <= 0 <= high):
                return self.diagrams.leaf(bool(test(low)))
            level, own = amounts[at]
            return self.diagrams.node(level, tuple([rest(at + 1, total + amount) for amount in own]))

        return rest(0, start)


def _are_apart(one: Value, one_counts: bool, other: Value, other_counts: bool) -> bool:
    return one != other or not (one_counts and other_counts)


def can_build(formula: Formula) -> bool:
    """False for a large shape, which is the commonest reason why building fails."""
    return not isinstance(formula, nodes.Region) or len(formula.inside) < 16
