"""Loops and calls, written out round by round and call by call, up to a depth."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import NamedTuple, TypeVar

from cluework.base.errors import Span
from cluework.dsl.program import tree, walk
from cluework.dsl.program.tree import Repeating
from cluework.encoders.program.execution.memory import Memory, Slot
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.execution.values import Argument, Mode
from cluework.encoders.program.terms.terms import Term, Terms

MOST_OPEN_CALLS = 1100
_MOST_MISSES = 3


class Plain(NamedTuple):
    """How a loop or a call went, when all that it read was known. One that is too long is not finished."""

    is_finished: bool
    ticks: int
    reached: Collection[tree.Check]
    writes: Mapping[Slot, Mapping[int, int]]
    value: int = 0
    label: tree.Label | None = None
    failed: tree.Check | None = None
    dropped: Span | None = None
    halted: bool = False


Shortcut = Callable[[Memory, tree.Loop | tree.Call, Sequence[Argument]], Plain | None]
"""Plain execution. It gives None if it meets something unknown."""


class Bounds(NamedTuple):
    """`depth` is for rounds and calls that a run may or may not make, and `known` for those that it is sure to make.

    The rounds of a loop or a function in `counted` all go towards the depth. `work` limits terms and rounds together.
    """

    depth: int
    known: int
    work: int
    counted: frozenset[Repeating] = frozenset()


class Cut(NamedTuple):
    """Runs that are not followed further, after so many rounds or nested calls. If it `is_known`, no depth would do."""

    owner: Repeating
    runs: Term
    rounds: int
    is_known: bool = False


class TooManyRounds(Exception):
    """More than are followed just because they are known."""

    def __init__(self, owner: Repeating, expected: float = 0) -> None:
        self.owner, self.expected = owner, expected


class TooMuchWork(Exception):
    pass


class Unprovable(Exception):
    """A proof's rules do not cover the program."""


class Unrolling(SingleAssignment):
    def __init__(
        self, program: tree.Program, terms: Terms, mode: Mode, bounds: Bounds, shortcut: Shortcut | None
    ) -> None:
        super().__init__(program, terms, mode)
        self.bounds, self.shortcut = bounds, shortcut
        self.cuts: list[Cut] = []
        self.open_calls: dict[tree.Function, list[tuple[Term, int]]] = {}
        """For each: the path at its start, and how many of the calls down to it a run might not have made."""
        self._misses = Counter[tree.Loop | tree.Call]()
        self._work = -len(terms.made)

    def spend(self) -> None:
        """For a round or a call."""
        self._work += 5
        self.terms.budget.check()
        if self._work + len(self.terms.made) > self.bounds.work:
            raise TooMuchWork

    def _cut(self, owner: Repeating, rounds: int, is_known: bool = False) -> None:
        self.cuts.append(Cut(owner, self.halt(), rounds, is_known))

    # Plain execution

    def plainly(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument] = ()) -> Plain | None:
        if self.shortcut is None or self._misses[node] >= _MOST_MISSES:
            return None
        plain = self.shortcut(self, node, arguments)
        self._misses[node] = self._misses[node] + 1 if plain is None or not plain.is_finished else 0
        if plain and plain.is_finished:
            self._take_over(plain)
        return plain

    def runs_plainly(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument] = ()) -> Plain | None:
        """None unless plain execution has taken it to its end."""
        plain = None if isinstance(node, tree.Call) and node.is_entry else self.plainly(node, arguments)
        return plain if plain and plain.is_finished else None

    def _take_over(self, plain: Plain) -> None:
        terms = self.terms
        for check in sorted(plain.reached, key=lambda check: (check.span, check.kind)):
            self.oblige(check, terms.true)
        for slot, values in plain.writes.items():
            self.write_many(slot, {at: terms.constant(int(value), slot[0].type) for at, value in values.items()})
        if plain.failed:
            self.oblige(plain.failed, terms.false)
        elif plain.dropped:
            self.assume(terms.false, plain.dropped)
        elif plain.halted:
            self.halt()
        elif plain.label:
            self.leave_if(terms.true, plain.label)

    def _gives_up(self, owner: Repeating, plain: Plain | None) -> bool:
        """Whether plain execution has dealt with it, one way or the other."""
        if plain and not plain.is_finished:
            self._take_over(plain)
            self._cut(owner, plain.ticks, is_known=True)
        return plain is not None

    # Loops

    def gap(self, loop: tree.Loop) -> int | None:
        """For a condition such as `i < 100`, how far apart the two sides are, if that is known."""
        condition = loop.condition
        if not isinstance(condition, tree.Chain) or len(condition.links) > 1 or self.is_dead:
            return None
        sides = [condition.first, condition.links[0].right]
        if not all(
            isinstance(part, tree.Read | tree.Constant | tree.Convert | tree.Chain)
            for part in walk.everything_in(sides)
        ):
            return None
        outer, self.checking = self.checking, "ignore"
        left, right = (self.value(side).value for side in sides)
        self.checking = outer
        return None if left is None or right is None else abs(left - right)

    def first_rounds(self, loop: tree.Loop, k: int) -> Iterator[None]:
        """The rounds that a proof writes out: k of them, or all if they are few and known and have no invariant."""
        for number in count():
            gap = None if loop.invariants else self.gap(loop)
            is_short = gap is not None and gap + number <= self.bounds.known
            if self.is_dead or (number >= k and not is_short):
                return
            self.spend()
            yield

    def loop(self, loop: tree.Loop) -> None:
        if self._gives_up(loop, self.plainly(loop)):
            return
        outer, path, unknown_rounds, first_gap = self.context, self.state.path, 0, self.gap(loop)
        for number in count():
            self.context = (*outer, -number)
            holds = self.terms.true
            if number or loop.tests_first:
                self.claim(loop.invariants)
                holds = self.test(loop)
            if self.is_dead:
                return
            self.spend()
            if holds is self.terms.true and loop not in self.bounds.counted and self._may_end(loop, path):
                if number == 8 and first_gap and (gap := self.gap(loop)) and gap < first_gap:
                    expected = number * first_gap / (first_gap - gap)
                    if expected > 2 * self.bounds.known:
                        raise TooManyRounds(loop, expected)
                if number > self.bounds.known:
                    raise TooManyRounds(loop)
            elif unknown_rounds == self.bounds.depth:
                self._cut(loop, number)
                return
            else:
                unknown_rounds += 1
            self.execute(loop.body)

    def _may_end(self, loop: tree.Loop, path: Term) -> bool:
        """The rounds of `while (1)` are only known while a `break` in it is known not to be taken."""
        condition = loop.condition
        while isinstance(condition, tree.Convert):
            condition = condition.operand
        if not isinstance(condition, tree.Constant):
            return True
        jumps = (node.label.name for node in walk.everything_in(loop.body) if isinstance(node, tree.Jump))
        return self.state.path is path and any(name != "continue" for name in jumps)

    # Calls

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        function = node.function
        plain = None if node.is_entry else self.plainly(node, arguments)
        if self._gives_up(function, plain):
            return self.terms.constant(int(plain.value) if plain else 0, node.type)
        above = self.open_calls.get(function, [])
        if self.unknown_calls(function) > max(self.bounds.depth, 1) or self.depth > MOST_OPEN_CALLS:
            self._cut(function, len(above))
            return self.terms.constant(0, node.type)
        if len(above) > self.bounds.known and function not in self.bounds.counted:
            raise TooManyRounds(function)
        return self.inline(node, arguments)

    def unknown_calls(self, function: tree.Function) -> int:
        """Of the open calls of this function and a new one, how many a run might not have made."""
        if not self.open_calls.get(function):
            return 1
        path, unknown = self.open_calls[function][-1]
        return unknown if path is self.state.path and function not in self.bounds.counted else unknown + 1

    def is_worth_inlining(self, function: tree.Function) -> bool:
        """For a proof: a first call is, and so are a few more that every run of the first is sure to make."""
        return self.unknown_calls(function) == 1 and len(self.open_calls.get(function, ())) < self.bounds.known

    def inline(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        self.spend()
        entry = self.state.path, self.unknown_calls(node.function)
        self.open_calls.setdefault(node.function, []).append(entry)
        result = super().inline(node, arguments)
        self.open_calls[node.function].pop()
        return result


Form = TypeVar("Form", bound=Unrolling)


def unrolled(make: Callable[[Bounds], Form], bounds: Bounds) -> tuple[Form, float | None]:
    """Whatever has too many known rounds is unrolled to the depth like any other.

    Also gives the fewest rounds that any such is expected to have, or 0 if that cannot be told.
    """
    expected: float | None = None
    while True:
        form = make(bounds)
        try:
            form.build()
        except TooManyRounds as many:
            expected = many.expected if expected is None else min(expected, many.expected)
            bounds = bounds._replace(counted=bounds.counted | {many.owner})
        else:
            return form, expected
