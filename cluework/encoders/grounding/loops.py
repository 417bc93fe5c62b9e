"""Runs through the bindings of a loop, and counts the work against the limit before doing it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula

Compiled = Callable[[], Any]
"""Gives a ground term or formula for the current bindings."""

_STEPS_PER_BINDING = 3


class CompiledJoin(NamedTuple):
    """A join whose keys can be asked for their values."""

    keys: Sequence[Compiled]
    allowed: Mapping[tree.Arguments, Sequence[Value]]


class Meter:
    """Counts the steps of grounding. A step is one part of an expression, grounded once."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.steps = 0

    def charge(self, steps: int, span: Span | None, upcoming: int = 0) -> None:
        """Counts steps, and raises if with the `upcoming` ones they are over the limit."""
        self.steps += steps
        if self.steps + upcoming > self.budget.limits.max_steps:
            self.budget.limits.check("steps", self.steps + upcoming, span)


def size_of(values: Collection[Any]) -> int:
    """Like `len`, which fails on a range of more than 2**63 values."""
    return max(0, values.stop - values.start) if isinstance(values, range) else len(values)


class Bindings:
    """Calling it binds the variables to each combination in turn, and yields the formula that nothing blocks it."""

    def __init__(
        self,
        loop: tree.Loop,
        collections: Sequence[Compiled],
        joins: Sequence[Sequence[CompiledJoin]],
        parts: int,
        bound: dict[tree.Variable, Any],
        meter: Meter,
        blocker: Compiled | None,
    ) -> None:
        """`collections` and `joins` go with the binders. Each combination costs `parts`."""
        self.loop, self.collections, self.joins, self.bound, self.meter = loop, collections, joins, bound, meter
        self.blocker = blocker
        self.cost = [_STEPS_PER_BINDING] * (len(loop.binders) - 1) + [_STEPS_PER_BINDING + parts]
        # What one value of a binder is sure to cost further in.
        self.ahead = [0] * len(loop.binders)
        for at in reversed(range(len(loop.binders) - 1)):
            inner = loop.binders[at + 1]
            if isinstance(inner.collection, Domain) and not joins[at + 1]:
                self.ahead[at] = inner.collection.size * (self.cost[at + 1] + self.ahead[at + 1])

    def __call__(self, depth: int = 0) -> Iterator[Formula]:
        binder, bound, check = self.loop.binders[depth], self.bound, self.meter.budget.check
        values = self.collections[depth]()
        if self.joins[depth]:
            allowed = [join.allowed.get(tuple([key() for key in join.keys]), ()) for join in self.joins[depth]]
            values = dict.fromkeys([value for some in allowed for value in some if value in values])
        size = size_of(values)
        self.meter.charge(size * self.cost[depth], self.loop.span, size * self.ahead[depth])
        variable, innermost = binder.variable, depth + 1 == len(self.cost)
        is_in_sight: Formula = True
        for bound[variable] in values:
            check()
            if not innermost:
                yield from self(depth + 1)
                continue
            if self.blocker:
                is_in_sight = _further(is_in_sight, self.blocker())
                if is_in_sight is False:
                    break
            yield is_in_sight
        bound.pop(variable, None)


def _further(so_far: Formula, blocks: Formula) -> Formula:
    if so_far is True or isinstance(blocks, bool):
        return nodes.conjunction([so_far, nodes.negation(blocks)])
    return nodes.Link("and", [so_far, nodes.Not(blocks)])
