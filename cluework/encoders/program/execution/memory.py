"""What the variables hold, as terms, and how two ways through a program come together again.

`Memory` holds the present `State`, the open calls, and the inputs and versions that have been made. It asks only
`Terms` for anything.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from itertools import compress, count
from operator import is_not
from typing import NamedTuple

from cluework.dsl.program.ctypes import BOOL
from cluework.dsl.program.tree import Context, Input, Location, Symbol
from cluework.encoders.program.execution.long_arrays import Index, LongArray
from cluework.encoders.program.terms.bounds import Interval
from cluework.encoders.program.terms.terms import Term, Terms

# Up to this length, each element of an array is a variable of its own, which reads better and encodes smaller.
_SHORT_ARRAY = 4096

Slot = tuple[Symbol, int]
"""A variable, with the number of calls that were open when it was declared."""

Stored = Term | tuple[Term, ...] | LongArray


class Reference(NamedTuple):
    """What a name stands for: so many `rows` of a slot, from `start` on, and so many `before` that.

    A pointer has the slot that it leads into.
    """

    slot: Slot
    start: Index = 0
    rows: Index = 0
    before: Index = 0
    is_read_only: bool = False


Argument = Term | Reference


@dataclass(eq=False)
class State:
    """A run is here if it takes the `path`, and nothing has ended it. It then keeps some inputs within `ranges`."""

    path: Term
    values: dict[Slot, Stored]
    ranges: Mapping[Term, Interval]

    def fork(self, path: Term) -> "State":
        """A copy for the runs on this path, which can be written to by itself."""
        return State(path, dict(self.values), self.ranges)

    def as_arm(self) -> "Arm":
        """For a merge in which only its path tells it from the others."""
        return Arm(self, self.path, self.path)


class Arm(NamedTuple):
    """One way into a merge. No run takes two. Where no earlier one is taken, `plain` says as much as `taken` does."""

    state: State
    taken: Term
    plain: Term


class Memory:
    """The variables of all runs at once. If it `names`, each value that one gets is a `version`, as on paper."""

    def __init__(self, terms: Terms, names: bool) -> None:
        self.terms, self.names = terms, names
        self.state = State(terms.true, {}, {})
        self.context: Context = ()
        self.depth = 0
        self.references: dict[Symbol, Reference] = {}
        """The array parameters of the present call."""
        self.inputs: dict[Input, Term] = {}
        self.ranks: dict[tuple[Symbol, Context], int] = {}
        """The order in which the inputs were declared."""
        self.lengths: list[Term] = []
        """Those of the arrays whose length depends on the inputs."""
        self.versions: dict[Term, None] = {}
        self.open_branches = 0
        self._free = count()
        self._visits: Iterator[int] | None = None
        self._copies: dict[tuple[Symbol, Symbol], Symbol] = {}

    @property
    def is_dead(self) -> bool:
        """Whether it is plain that no run is here."""
        return self.state.path is self.terms.false

    def slot(self, symbol: Symbol) -> Slot:
        """Where the variable is kept, for the present call."""
        return symbol, 0 if symbol.is_global else self.depth

    def reference(self, symbol: Symbol) -> Reference:
        """What the name stands for in the present call."""
        if not symbol.shape:
            return Reference(self.slot(symbol))
        return self.references.get(symbol) or Reference(self.slot(symbol), 0, symbol.shape[0])

    # Calls

    @contextmanager
    def in_call(self, number: int) -> Iterator[None]:
        """Inside it, the call with this number is open. Its variables go at the end."""
        outer = self.references, self.context, self.open_branches
        self.references, self.context, self.open_branches = {}, (*self.context, number), 0
        self.depth += 1
        yield
        self.state.values = {slot: value for slot, value in self.state.values.items() if slot[1] < self.depth}
        self.depth -= 1
        self.references, self.context, self.open_branches = outer

    def remember(self, olds: Mapping[Symbol, Symbol]) -> None:
        """Copies each of these variables to the one that stands for its old value."""
        copies: dict[Slot, Slot] = {}
        for symbol, old in olds.items():
            source = self.reference(symbol)
            stored, slot = self.state.values[source.slot], self.slot(old)
            if symbol.shape:
                # The copy is of the whole array, even if the parameter is only a row of it. Pointers into one share it.
                array = source.slot[0]
                slot = self._copies.setdefault((old, array), replace(array, name=old.name)), self.depth
                slot = copies.setdefault(source.slot, slot)
                self.references[old] = source._replace(slot=slot)
            self.state.values[slot] = stored.copy() if isinstance(stored, LongArray) else stored

    # Variables

    def tell_visits_apart(self) -> None:
        """From now on each visit of a declaration makes new inputs, even in the same context."""
        self._visits = count(1)

    def input_maker(self, symbol: Symbol) -> Callable[[int], Term]:
        """A function that gives the input for each element of the variable, as it is declared here."""
        context = (-next(self._visits),) if self._visits else self.context
        self.ranks.setdefault((symbol, context), len(self.ranks))

        def input_at(at: int) -> Term:
            key = Input(symbol, at, context)
            self.inputs[key] = self.terms.make("input", (), symbol.type, key)
            return self.inputs[key]

        return input_at

    def ranked_inputs(self) -> dict[Input, Term]:
        """The inputs in the order of their declarations. A long array's elements came up as they were read."""
        ranked = sorted(self.inputs, key=lambda each: (self.ranks[each.symbol, each.context], each.at))
        return {each: self.inputs[each] for each in ranked}

    def declare(self, symbol: Symbol, given: Sequence[Term] | None) -> None:
        """Gives the variable its first values, and zeros after those. Without values it is an input."""
        input_at = self.input_maker(symbol) if given is None else lambda _: self.terms.constant(0, symbol.type)
        if symbol.shape and symbol.length > _SHORT_ARRAY:
            self.state.values[self.slot(symbol)] = LongArray(self.terms, symbol, given, input_at)
            return
        values = [*(given or ()), *map(input_at, range(len(given or ()), symbol.length))]
        if given is not None:
            values = [self._named((symbol, at), value) for at, value in enumerate(values)]
        self.state.values[self.slot(symbol)] = tuple(values) if symbol.shape else values[0]

    def allocate(self, symbol: Symbol, rows: Index, before: Index, room: int) -> None:
        """Makes an array of inputs with `room` for so many elements, of which the runs may use the first `rows`."""
        self.state.values[self.slot(symbol)] = tuple(map(self.input_maker(symbol), range(room)))
        self.references[symbol] = Reference(self.slot(symbol), 0, rows, before)
        if isinstance(rows, Term):
            self.lengths.append(rows)

    def room(self, slot: Slot) -> int:
        """How many elements a slot has."""
        stored = self.state.values[slot]
        return len(stored) if isinstance(stored, tuple) else slot[0].length

    def read(self, slot: Slot, index: Index = 0) -> Term:
        """The value of a variable, or of an element, counted through all rows."""
        stored, symbol = self.state.values[slot], slot[0]
        if isinstance(stored, Term):
            return self._read_out((symbol, 0), stored) if self.names else stored
        if not stored or (isinstance(index, int) and not 0 <= index < self.room(slot)):
            return self.terms.constant(0, symbol.type)  # The run has ended at the check of this index.
        if isinstance(stored, LongArray):
            return stored.read(index, self.state.path)
        if isinstance(index, int):
            return self._read_out((symbol, index), stored[index])
        elements = [self._read_out((symbol, at), each) for at, each in enumerate(stored)]
        return self.terms.make("element", [index, *elements], symbol.type)

    def write(self, slot: Slot, index: Index, value: Term) -> None:
        """Stores a value. At an unknown index, each element in reach becomes a choice."""
        terms, stored, symbol, room = self.terms, self.state.values[slot], slot[0], self.room(slot)
        if isinstance(stored, Term):
            self.state.values[slot] = self._named((symbol, 0), value)
        elif isinstance(index, int):
            self.write_many(slot, {index: value} if 0 <= index < room else {})
        elif isinstance(stored, LongArray):
            stored.write(self.state.path, index, value)
        else:
            places = range(max(index.bounds[0], 0), min(index.bounds[1] + 1, room))
            hits = {at: terms.operate("==", (index, terms.constant(at, index.type)), BOOL) for at in places}
            self.write_many(slot, {at: terms.choose(is_hit, value, self.read(slot, at)) for at, is_hit in hits.items()})

    def write_many(self, slot: Slot, values: Mapping[int, Term]) -> None:
        """Stores values at known indices, which must be inside the array."""
        stored = self.state.values[slot]
        if isinstance(stored, LongArray):
            for at, value in values.items():
                stored.write(self.state.path, at, value)
            return
        elements = list(stored) if isinstance(stored, tuple) else [stored]
        for at, value in values.items():
            elements[at] = self._named((slot[0], at), value)
        self.state.values[slot] = tuple(elements) if isinstance(stored, tuple) else elements[0]

    def havoc(self, symbols: Iterable[Symbol]) -> None:
        """Gives any value to each of them that exists."""
        for slot in dict.fromkeys(self.reference(symbol).slot for symbol in symbols):
            stored, symbol = self.state.values.get(slot), slot[0]
            if isinstance(stored, LongArray):
                stored.write(self.state.path, None, cache(lambda _, symbol=symbol: self.any_value(symbol)))
            elif isinstance(stored, tuple):
                self.state.values[slot] = tuple([self.any_value(symbol, at) for at in range(len(stored))])
            elif stored:
                self.state.values[slot] = self.any_value(symbol)

    def any_value(self, symbol: Symbol, at: int = 0) -> Term:
        """A new value for the variable, on which nothing has been said."""
        return self.terms.make("havoc", (), symbol.type, Input(symbol, at, (next(self._free),)))

    def free_choice(self) -> Term:
        """A new truth value, on which nothing has been said."""
        return self.terms.make("switch", (), BOOL, next(self._free))

    def snapshot(self) -> "Memory":
        """The variables as they are now. Long arrays are shared, and go on changing."""
        twin = Memory(self.terms, names=False)
        twin.state, twin.references = self.state.fork(self.state.path), dict(self.references)
        twin.context, twin.depth = self.context, self.depth
        return twin

    def with_values(self, values: Mapping[Term, Term]) -> "Memory":
        """A snapshot in which these terms are replaced, and which has no long arrays."""
        twin = self.snapshot()
        for slot, stored in self.state.values.items():
            if isinstance(stored, Term):
                twin.state.values[slot] = values.get(stored, stored)
            elif isinstance(stored, tuple):
                twin.state.values[slot] = tuple([values.get(each, each) for each in stored])
            else:
                twin.state.values[slot] = self.any_value(slot[0])
        return twin

    # Versions

    def _named(self, location: Location, value: Term) -> Term:
        """The value to store: its version, except in a branch. There it gets one only if it is read."""
        if not self.names or self.open_branches or (self.terms.folds and not value.operands):
            return value
        return self._version(location, value)

    def _read_out(self, location: Location, value: Term) -> Term:
        """The value to use: its version, if it is a compound that has none yet."""
        if self.names and value.operands and value.operator != "version":
            return self._version(location, value)
        return value

    def _version(self, location: Location, value: Term) -> Term:
        version = self.terms.make("version", [value], location[0].type, location)
        self.versions[version] = None
        return version

    # Merging

    def merge(self, arms: Iterable[Arm], path: Term | None) -> None:
        """Goes on from all these states. `path` is the way here, if it is simpler than that of each arm in turn."""
        live = [arm for arm in arms if arm.state.path is not self.terms.false]
        if not live:
            self.state.path = self.terms.false
            return
        *earlier, (state, _, _) = live
        values = state.values
        # For each slot, the arms in which it differs from the last one.
        differing: dict[Slot, list[int]] = {}
        for number, arm in enumerate(earlier):
            for slot in _slots_that_differ(values, arm.state.values):
                differing.setdefault(slot, []).append(number)
        for slot, numbers in differing.items():
            if all(slot in earlier[number].state.values for number in numbers):
                values[slot] = self._merged(slot, [(number, earlier[number]) for number in numbers], values[slot])
            else:
                del values[slot]  # It was declared on the way, and is out of scope now.
        if any(arm.state.ranges is not state.ranges for arm in earlier):
            state.ranges = {}
        state.path = path or self.terms.any_of(arm.state.path for arm in live)
        self.state = state

    def _merged(self, slot: Slot, arms: Sequence[tuple[int, Arm]], last: Stored) -> Stored:
        """What the slot holds after the arms, which come with their numbers, and the `last` one have met."""

        def chosen(at: int, options: Sequence[Term], default: Term) -> Term:
            changes = [
                (number, arm, value) for (number, arm), value in zip(arms, options, strict=True) if value is not default
            ]
            merged = default
            for place, (number, arm, value) in reversed(list(enumerate(changes))):
                # If every earlier arm has its own place in the merge, the plain condition is enough.
                merged = self.terms.choose(arm.plain if place == number else arm.taken, value, merged)
            return self._named((slot[0], at), merged) if changes else default

        stored = [arm.state.values[slot] for _, arm in arms]
        if isinstance(last, Term):
            return chosen(0, [each for each in stored if isinstance(each, Term)], last)
        if isinstance(last, LongArray):
            return self._merged_long(last, arms, stored)
        columns = zip(*[each for each in stored if isinstance(each, tuple)], strict=True)
        return tuple(
            [
                chosen(at, column, last[at]) if column.count(last[at]) < len(column) else last[at]
                for at, column in enumerate(columns)
            ]
        )

    def _merged_long(self, last: LongArray, arms: Sequence[tuple[int, Arm]], others: Sequence[Stored]) -> LongArray:
        """Chooses between two long arrays. Only a jump past its declaration gives one variable two."""
        merged = last.copy()
        for (_, arm), other in zip(arms, others, strict=True):
            assert isinstance(other, LongArray)
            merged.write(arm.state.path, None, lambda index, other=other: other.read(index, self.terms.true))  # type: ignore[misc]
        return merged


def _slots_that_differ(values: Mapping[Slot, Stored], others: Mapping[Slot, Stored]) -> Iterable[Slot]:
    """The slots whose values are not the very same. A fork keeps their order, which mostly spares look-ups."""
    in_order = others.values() if list(others) == list(values) else map(others.get, values)
    return compress(values, map(is_not, values.values(), in_order))
