"""Finds the cheapest solutions by the sweep of `frontier.py`, which keeps a least cost for each state and no count.

For a knapsack the state is the room that is left, and this is the textbook's table. For a tour it is the towns so far
and the last of them, which is the method of Held and Karp.

Each term of the cost is charged as soon as it is certain: its least value at the start, and then the rise of that at
each step. So a state's cost is a lower bound on its solutions, and one that is over the best known can be dropped.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import comb, prod
from typing import NamedTuple

from cluework.logic.diagrams import LEAF, CountingProblem, Node, TooWide
from cluework.solver.frontier import MOST_BYTES, Step, Sweep

_BYTES_OF_A_STATE = 250
_STATES_BETWEEN_CHECKS = 1000

Arrival = tuple[int, int, "Arrival | None", "Arrival | None"]
"""A cheapest way into a state: its cost, the value taken, the way into the state before, and a way that ties with it.

It is a plain tuple, since there are millions.
"""


class Cheapest(NamedTuple):
    """All the cheapest solutions, as the paths through a graph from node 0.

    For each level, `layers` has each of its nodes with the next node for each value that goes on from there.
    """

    cost: int
    layers: Sequence[dict[int, dict[int, int]]]


class CostSweep:
    """One pass over a problem that has `costs`."""

    def __init__(self, problem: CountingProblem, check: Callable[[], None]) -> None:
        self.problem, self._check = problem, check
        self._least: dict[Node, int] = {}
        self.bound = sum(map(self._least_of, problem.costs))
        """No solution costs less. It rises as the sweep goes on."""

    def _least_of(self, node: Node) -> int:
        if node not in self._least:
            self._least[node] = node.value.amount if node.level == LEAF else min(map(self._least_of, node.children))
        return self._least[node]

    def run(self, most: int) -> Cheapest | None:
        """The cheapest solutions, or None if none costs `most` or less. It may raise `TooWide`."""
        problem, sweep = self.problem, Sweep(self.problem)
        if sweep.false in problem.constraints:
            return None
        arrivals: dict[int, Arrival] = {0: (self.bound, 0, None, None)}
        for step in sweep.steps([*problem.constraints, *problem.costs]):
            arrivals = self._arrivals_after(step, arrivals, most)
            if not arrivals:
                return None
            if 3 * len(arrivals) * (_BYTES_OF_A_STATE + sweep.bits_in_use // 7) > MOST_BYTES:
                raise TooWide
            self.bound = min(arrival[0] for arrival in arrivals.values())
        return Cheapest(self.bound, self._paths_to(arrivals[0]))

    def _arrivals_after(self, step: Step, arrivals: dict[int, Arrival], most: int) -> dict[int, Arrival]:
        """Takes every state past one unknown."""
        after: dict[int, Arrival] = {}
        priced: dict[int, list[tuple[int, int, int, int]]] = {}
        looked_at, kept = step.asked | step.sieve, step.kept
        for done, (state, arrival) in enumerate(arrivals.items()):
            if not done % _STATES_BETWEEN_CHECKS:
                self._check()
            seen = state & looked_at
            if seen not in priced:
                priced[seen] = sorted(self._priced(step, seen))
            so_far = arrival[0]
            for price, value, left, used in priced[seen]:
                if state & used:
                    continue
                cost = so_far + price
                if cost > most:
                    break
                following = (state | used) & kept | left
                rival = after.get(following)
                if rival is None or cost < rival[0]:
                    after[following] = (cost, value, arrival, None)
                elif cost == rival[0]:
                    after[following] = (cost, value, arrival, rival)
        return after

    def _priced(self, step: Step, seen: int) -> Iterator[tuple[int, int, int, int]]:
        """Each way on from the states with these bits, after what it adds to the cost."""
        least = self._least
        terms = [node for node in (*step.starting, *step.nodes_in(seen)) if node in least]
        for value, left, used in step.ways_for(seen):
            yield sum([least[term.children[value]] - least[term] for term in terms]), value, left, used

    def _paths_to(self, end: Arrival) -> list[dict[int, dict[int, int]]]:
        """Works back from the end. A state is known by the identity of its last arrival."""
        layers, states = [], [end]
        for _ in self.problem.sizes:
            layer: dict[int, dict[int, int]] = {}
            earlier: dict[int, tuple[int, Arrival]] = {}
            for number, state in enumerate(states):
                self._check()
                arrival: Arrival | None = state
                while arrival:
                    _, value, before, arrival = arrival
                    assert before is not None
                    node, _ = earlier.setdefault(id(before), (len(earlier), before))
                    layer.setdefault(node, {})[value] = number
            layers.append(layer)
            states = [state for _, state in earlier.values()]
        return layers[::-1]


def most_moves(problem: CountingProblem) -> int:
    """An upper bound on the work of a sweep: the states that it could have, each times the values to try there."""
    levels = range(len(problem.sizes))
    widths, last_use = [1 for _ in levels], list(levels)
    for diagram in (*problem.constraints, *problem.costs):
        crossing, tested = _crossing(diagram)
        for level, nodes in crossing.items():
            widths[level] *= nodes + 1
        for level in tested:
            last_use[level] = max(last_use[level], *tested)
    for group in problem.groups:
        values, last = set[object](), max(group)
        for level in range(min(group), last):
            values.update(group.get(level, ()))
            widths[level + 1] *= comb(len(values), sum(1 for member in group if member <= level))
        for level in group:
            last_use[level] = max(last_use[level], last)
    # A state also follows from the values of the unknowns that something open has had.
    by_values = [prod(problem.sizes[at] for at in range(level) if last_use[at] >= level) for level in levels]
    return sum(min(pair) * size for *pair, size in zip(widths, by_values, problem.sizes, strict=True))


def _crossing(diagram: Node) -> tuple[Counter[int], set[int]]:
    """For each level, how many nodes could be what is left of the diagram there. And the levels that it tests."""
    entered: dict[Node, int] = {}
    pending = [diagram] if diagram.level != LEAF else []
    tested = set()
    while pending:
        node = pending.pop()
        tested.add(node.level)
        for child in node.children:
            if child.level != LEAF and child not in entered:
                pending.append(child)
            if child.level != LEAF:
                entered[child] = min(node.level, entered.get(child, LEAF))
    return Counter(level for node, first in entered.items() for level in range(first + 1, node.level + 1)), tested
