"""Sums in the order encoding: a tree of partial sums (a totalizer), with a literal for each bound.

A bound gets its literal only when a constraint asks for it, so `count(...) <= 3` over n formulas
costs a few clauses for each of them.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache, cached_property
from math import gcd

from cluework.encoders.circuit import Circuit
from cluework.encoders.integers.direct import Cases
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal


class Scaled:
    """A multiple of a number, with no literals of its own."""

    def __init__(self, factor: int, base: Cases) -> None:
        self.factor, self.base = factor, base
        self.values: Sequence[int] = sorted(factor * value for value in base.literals)
        self.low, self.high, self.size = self.values[0], self.values[-1], len(self.values)
        self.step = gcd(*(value - self.low for value in self.values))
        self.at_least = cache(self._from_base)

    def _from_base(self, bound: int) -> Literal:
        if self.factor > 0:
            return self.base.at_least(-(-bound // self.factor))
        return -self.base.at_least(bound // self.factor + 1)


class Total:
    """The sum of two numbers. `size` is at least the number of its values, which all differ by multiples of `step`."""

    def __init__(self, circuit: Circuit, a: "Ordered", b: "Ordered") -> None:
        self.circuit = circuit
        self.few, self.many = (a, b) if a.size <= b.size else (b, a)
        self.low: int = a.low + b.low
        self.high: int = a.high + b.high
        self.step: int = gcd(a.step, b.step) or 1
        self.size: int = min(a.size * b.size, (self.high - self.low) // self.step + 1)
        self._bounds: dict[int, Literal] = {}
        self.at_least = cache(self._define)

    @cached_property
    def values(self) -> Sequence[int]:
        """The values that the sum may take, in rising order. Not all need be possible."""
        if self.size < self.few.size * self.many.size:
            return range(self.low, self.high + 1, self.step)
        return sorted({x + y for x in self.few.values for y in self.many.values})

    def _define(self, bound: int) -> Literal:
        """The literal for being at least `bound`, which is defined when it is first asked for."""
        if not self.low < bound <= self.high:
            return TRUE if bound <= self.low else FALSE
        at = bisect_left(self.values, bound)
        if at not in self._bounds:
            bound, literal = self.values[at], self.circuit.fresh()
            clauses: list[Clause] = [(-literal, a, b) for a, b in self.not_below(bound)]
            clauses += [(literal, a, b) for a, b in self.not_above(bound - 1)]
            clauses += [(-literal, self._bounds.get(at - 1, TRUE)), (literal, -self._bounds.get(at + 1, FALSE))]
            self.circuit.define(clauses)
            self._bounds[at] = literal
        return self._bounds[at]

    def not_above(self, bound: int) -> list[Clause]:
        """Clauses for `sum <= bound`: if one side reaches x, the other stays within bound - x."""
        few, many = self.few, self.many
        first, last = bisect_right(few.values, bound - many.high), bisect_right(few.values, bound - many.low)
        return [(-few.at_least(x), -many.at_least(bound - x + 1)) for x in few.values[first : last + 1]]

    def not_below(self, bound: int) -> list[Clause]:
        """Clauses for `sum >= bound`: if one side stays within x, the other reaches bound - x."""
        few, many = self.few, self.many
        first, last = bisect_left(few.values, bound - many.high), bisect_left(few.values, bound - many.low)
        return [(few.at_least(x + 1), many.at_least(bound - x)) for x in few.values[max(0, first - 1) : last]]


Ordered = Scaled | Total


def cost(node: Ordered, low: int, high: int, bounds: int) -> int:
    """About how many clauses it takes to define so many bounds between `low` and `high`."""
    low, high = max(low, node.low), min(high, node.high)
    if isinstance(node, Scaled) or low > high:
        return 0
    few, many = node.few, node.many
    bounds = min(bounds, node.size, (high - low) // node.step + 1)
    each = min(few.size, (high - node.low) // node.step + 1, (node.high - low) // node.step + 1)
    # Listing the values of a sparse sum takes time too.
    own = 2 * bounds * each + (node.size // 4 if node.size == few.size * many.size else 0)
    below = cost(few, low - many.high, high - many.low, bounds * many.size)
    return own + below + cost(many, low - few.high, high - few.low, bounds * few.size)


class Totals:
    """Builds the trees, sharing those that begin alike."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self._scaled: dict[tuple[int, Cases], Scaled] = {}
        self._totals: dict[tuple[Ordered, Ordered], Total] = {}

    def of(self, terms: Sequence[tuple[int, Cases]]) -> Total:
        """The sum of two terms or more. Like weights are put side by side, since their sums have few values."""
        ordered = sorted(terms, key=lambda term: abs(term[0]))
        for term in ordered:
            if term not in self._scaled:
                self._scaled[term] = Scaled(*term)
        return self._tree([self._scaled[term] for term in ordered])

    def _tree(self, leaves: list[Scaled]) -> Total:
        self.circuit.budget.check()
        middle = len(leaves) // 2
        a, b = [half[0] if len(half) == 1 else self._tree(half) for half in (leaves[:middle], leaves[middle:])]
        if (a, b) not in self._totals:
            self._totals[a, b] = Total(self.circuit, a, b)
        return self._totals[a, b]
