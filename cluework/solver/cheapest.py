"""Finds the cheapest solutions by the sweep of `frontier.py`, which keeps a least cost for each state and no count.

For a knapsack the state is the room that is left, and this is the textbook's table. For a tour it is the towns so far
and the last of them, which is the method of Held and Karp.

Each term of the cost is charged as soon as it is certain: its least value at the start, and then the rise of that at
each step. So a state's cost is a lower bound on its solutions, and one that is over the best known can be dropped.
"""

from collections.abc import Callable, Iterator, Sequence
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


def cheapest_solutions(
    problem: CountingProblem, most: int, on_bound: Callable[[int], None], check: Callable[[], None]
) -> Cheapest | None:
    """The cheapest solutions, or None if none costs `most` or less. It may raise `TooWide`.

    After each unknown, `on_bound` is told a cost that no solution is below.
    """
    return _CostSweep(problem, check).run(most, on_bound)


class _CostSweep:
    def __init__(self, problem: CountingProblem, check: Callable[[], None]) -> None:
        self.problem, self._check = problem, check
        self._least: dict[Node, int] = {}
        """For each node of a term of the cost, the least value that it leads to."""

    def _least_of(self, node: Node) -> int:
        if node not in self._least:
            self._least[node] = node.value.amount if node.level == LEAF else min(map(self._least_of, node.children))
        return self._least[node]

    def run(self, most: int, on_bound: Callable[[int], None]) -> Cheapest | None:
        problem, sweep = self.problem, Sweep(self.problem)
        if sweep.false in problem.constraints:
            return None
        arrivals: dict[int, Arrival] = {0: (sum(map(self._least_of, problem.costs)), 0, None, None)}
        for step in sweep.steps([*problem.constraints, *problem.costs]):
            arrivals = self._arrivals_after(step, arrivals, most)
            if not arrivals:
                return None
            if 3 * len(arrivals) * (_BYTES_OF_A_STATE + sweep.bits_in_use // 7) > MOST_BYTES:
                raise TooWide
            on_bound(min(arrival[0] for arrival in arrivals.values()))
        return Cheapest(arrivals[0][0], self._paths_to(arrivals[0]))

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
