"""Counts solutions without listing them: sweep the unknowns in order, and keep a count for each state.

A state is all that the unknowns so far mean for those to come: what is left of each open constraint, and the values
that each `distinct` has used. It is a set of bits. Choices that lead to the same state are counted together from there.
"""

from collections.abc import Generator, Hashable, Iterable, Iterator
from functools import reduce
from itertools import islice
from operator import or_
from typing import Any

from cluework.logic.diagrams import LEAF, CountingProblem, Node, TooWide

MOST_BYTES = 400_000_000
_BYTES_OF_A_STATE = 170
_STATES_IN_A_TURN = 2_000
_MOST_SPLIT = 16

Way = tuple[int, int, int]
"""A value, the bits of what it leaves of the constraints, and the bits that it uses up."""


class Sweep:
    """One pass over a problem's unknowns.

    Solutions that differ only in hidden unknowns count once. A state then is the set of those that they allow.
    """

    def __init__(self, problem: CountingProblem) -> None:
        self.problem, self.false = problem, problem.diagrams.false
        self.has_hidden = not all(problem.is_shown)
        self._bits: dict[Hashable, int] = {}
        self._free: list[int] = []
        self._ending: dict[int, list[Hashable]] = {}
        """By level, what needs no bit after it."""
        self._parts: dict[Node, int] = {}
        self._groups: dict[int, list[int]] = {}
        self._last_use: dict[tuple[int, Hashable], int] = {}
        for number, group in enumerate(problem.groups):
            for level in sorted(group):
                self._groups.setdefault(level, []).append(number)
                self._last_use.update({(number, each): level for each in group[level]})
        self.layers: list[dict[Any, list[tuple[int, Any]]]] | None = None
        """If set, it gets for each level each state with the next state for each value."""
        self._counts: list[dict[Any, int]] = []
        self._done = self._stored = 0

    def run(self) -> Generator[None, None, int]:
        """Returns the number of solutions, and yields after each turn of work. It may raise `TooWide`."""
        problem = self.problem
        if self.false in problem.constraints:
            return 0
        counts: dict[Any, int] = {frozenset([0]) if self.has_hidden else 0: 1}
        for step in self.steps(problem.constraints):
            counts = yield from self._counts_after(step, counts)
        return sum(counts.values())

    def steps(self, diagrams: Iterable[Node]) -> Iterator["Step"]:
        """The step past each unknown. One must be done with before the next is asked for, which reuses its bits."""
        starting: dict[int, list[Node]] = {}
        for diagram in diagrams:
            starting.setdefault(diagram.level, []).append(diagram)
        for level in range(len(self.problem.sizes)):
            yield Step(self, level, starting.get(level, []))
            self._free += [self._bits.pop(each) for each in self._ending.pop(level, ())]

    @property
    def bits_in_use(self) -> int:
        """How long a state can be."""
        return len(self._bits) + len(self._free)

    def _counts_after(self, step: "Step", counts: dict[Any, int]) -> Generator[None, None, dict[Any, int]]:
        """Takes every state past one unknown, a turn at a time. Returns the count of each state there."""
        after, layer = dict[Any, int](), {}
        pending, weight = iter(counts.items()), self._weight(counts)
        while turn := list(islice(pending, max(1, _STATES_IN_A_TURN // weight))):
            if self.has_hidden or self.layers is not None:
                for state, count in turn:
                    following = step.from_set(state) if self.has_hidden else step.from_state(state)
                    for _, each in following:
                        after[each] = after.get(each, 0) + count
                    if self.layers is not None:
                        layer[state] = following
                        self._stored += 1 + len(following)
            else:
                step.add_all(turn, after)
            self._check_memory((self._stored + len(counts) + len(after)) * weight + 2 * len(step.ways))
            self._done += len(turn) * weight
            if self._done >= _STATES_IN_A_TURN:
                self._done = 0
                yield
        if self.layers is not None:
            self.layers.append(layer)
            self._counts.append(counts)
        return after

    def _weight(self, counts: dict[Any, int]) -> int:
        """How many plain states one of these holds, to judge by the last."""
        return 1 + len(next(reversed(counts))) if self.has_hidden and counts else 1

    def _check_memory(self, states: int) -> None:
        if states * (_BYTES_OF_A_STATE + self.bits_in_use // 7) > MOST_BYTES:
            raise TooWide

    def tallies(self) -> list[list[int]]:
        """After a run with `layers`: for each shown level, how many solutions have each value."""
        assert self.layers is not None
        tallies, later = [], None
        for size, layer, counts in reversed(list(zip(self.problem.sizes, self.layers, self._counts, strict=True))):
            tally, completions = [0] * size, {}
            for state, following in layer.items():
                rests = [(value, 1 if later is None else later[each]) for value, each in following]
                completions[state] = sum(rest for _, rest in rests)
                for value, rest in rests:
                    tally[value] += counts[state] * rest
            tallies.append(tally)
            later = completions
        return tallies[::-1]

    def bit(self, key: Hashable, last_level: int) -> int:
        """The bit that stands for a node or a used value in states. After `last_level` it is free for another."""
        if key not in self._bits:
            self._bits[key] = self._free.pop() if self._free else 1 << len(self._bits)
            self._ending.setdefault(last_level, []).append(key)
        return self._bits[key]

    def bits_of(self, node: Node) -> int:
        """The bits for what is left of a constraint. Bans on values get their own, alike for every constraint."""
        if node not in self._parts:
            bits, rest, diagrams = 0, node, self.problem.diagrams
            while rest.level != LEAF:
                size, alive = len(rest.children), set(rest.children) - {self.false}
                if len(alive) > 1 or size > _MOST_SPLIT:
                    bits |= self.bit(rest, rest.level)
                    break
                for banned in [value for value, child in enumerate(rest.children) if child is self.false]:
                    children = tuple([self.false if value == banned else diagrams.true for value in range(size)])
                    bits |= self.bit(diagrams.node(rest.level, children), rest.level)
                rest = alive.pop()
            self._parts[node] = bits
        return self._parts[node]

    def uses(self, level: int, value: int) -> int:
        """The bits that this value takes up, in each group that the unknown at this level stands in."""
        keys = [(number, self.problem.groups[number][level][value]) for number in self._groups.get(level, ())]
        return _union(self.bit(key, self._last_use[key]) for key in keys)

    def sieve(self, level: int) -> int:
        """Where an unknown stands in several groups, the bits of the first, which many states have alike."""
        first, *others = self._groups.get(level, [0])
        return _union(self._bits[first, each] for each in self.problem.groups[first][level]) if others else 0

    def ending_at(self, level: int) -> list[tuple[Hashable, int]]:
        """What needs no bit after this level, each with its bit."""
        return [(key, self._bits[key]) for key in self._ending.get(level, ())]


class Step:
    """From the states before one unknown to those after it."""

    def __init__(self, sweep: Sweep, level: int, starting: list[Node]) -> None:
        self.sweep, self.starting, self.is_shown = sweep, starting, sweep.problem.is_shown[level]
        self.uses = [sweep.uses(level, value) for value in range(sweep.problem.sizes[level])]
        ending = sweep.ending_at(level)
        self.nodes = {bit: key for key, bit in ending if isinstance(key, Node)}
        self.asked, self.kept = _union(self.nodes), ~_union(bit for _, bit in ending)
        self.sieve = sweep.sieve(level)
        self.first = self._through(starting, [(value, 0, used) for value, used in enumerate(self.uses)])
        self.ways: dict[int, list[Way]] = {}

    def _through(self, nodes: Iterable[Node], ways: list[Way]) -> list[Way]:
        """The ways that these nodes allow, each with what it leaves of them added."""
        sweep = self.sweep
        for node in nodes:
            alive = [way for way in ways if node.children[way[0]] is not sweep.false]
            ways = [(value, left | sweep.bits_of(node.children[value]), used) for value, left, used in alive]
        return ways

    def ways_for(self, seen: int) -> list[Way]:
        """The ways on from the states that have these among the bits that are asked about or sieved by."""
        if seen not in self.ways:
            possible = [way for way in self.first if not seen & self.sieve & way[2]]
            self.ways[seen] = self._through(self.nodes_in(seen), possible)
        return self.ways[seen]

    def nodes_in(self, state: int) -> Iterator[Node]:
        """What the state has left of the diagrams that test this unknown next."""
        return map(self.nodes.__getitem__, _each_bit(state & self.asked))

    def from_state(self, state: int) -> list[tuple[int, int]]:
        """Each value that the state allows, with the state that it leads to."""
        ways = self.ways_for(state & (self.asked | self.sieve))
        return [(value, (state | used) & self.kept | left) for value, left, used in ways if not state & used]

    def add_all(self, counts: Iterable[tuple[int, int]], after: dict[int, int]) -> None:
        """Adds each state's count to those that follow it. Nearly all time goes here, so `from_state` is inlined."""
        seen, kept, known, so_far = self.asked | self.sieve, self.kept, self.ways.get, after.get
        for state, count in counts:
            for _, left, used in known(state & seen) or self.ways_for(state & seen):
                if not state & used:
                    following = (state | used) & kept | left
                    after[following] = so_far(following, 0) + count

    def from_set(self, states: frozenset[int]) -> list[tuple[int, frozenset[int]]]:
        """Each value with the set of states that it leads to. A hidden unknown's values all count as 0."""
        following: dict[int, set[int]] = {}
        for state in states:
            for value, each in self.from_state(state):
                following.setdefault(value if self.is_shown else 0, set()).add(each)
        return [(value, frozenset(some)) for value, some in following.items()]


def _union(bits: Iterable[int]) -> int:
    return reduce(or_, bits, 0)


def _each_bit(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest
        bits ^= lowest
