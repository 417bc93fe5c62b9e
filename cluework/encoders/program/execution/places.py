"""Where an element is, and what a pointer reaches.

A pointer is a `Reference`: a slot, which is always known, and numbers that may be terms. With `int v[5]`, the argument
`v + k` has the slot of `v`, starts at `k`, and reaches `k` elements before it and `5 - k` from it on.
"""

from collections.abc import Callable
from math import prod

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, LONG, CType
from cluework.encoders.program.execution.long_arrays import Index
from cluework.encoders.program.execution.memory import Reference
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.terms.terms import Term

_WIDER_THAN_LONG = CType("integer", 96, True)


class Places:
    """It asks `value_of` for the value of each index, and tells `Runs` of its check."""

    def __init__(self, runs: Runs, value_of: Callable[[tree.Expression], Term]) -> None:
        self.runs, self.memory, self.terms, self._value_of = runs, runs.memory, runs.terms, value_of

    # Arithmetic on indices

    def _term(self, index: Index, ctype: CType = LONG) -> Term:
        return self.terms.constant(index, ctype) if isinstance(index, int) else self.terms.convert(index, ctype)

    def _moved(self, start: Index, index: Index, stride: int) -> Index:
        """start + stride * index"""
        terms = self.terms
        steps = index if isinstance(index, int) else index.value
        if isinstance(start, int) and steps is not None:
            return start + stride * steps
        if steps == 0:
            return start
        step = index if isinstance(index, Term) and stride > 0 else self._term(index)
        if stride != 1:
            step = terms.operate("*", (step, terms.constant(stride, step.type)), step.type)
        return step if start == 0 else terms.operate("+", (self._term(start), self._term(step)), LONG)

    def inside(self, index: Term, before: Index, rows: Index) -> Term:
        """-before <= index < rows"""
        terms, ctype = self.terms, index.type
        if not (before == 0 and isinstance(rows, int) and rows >= 0) and not ctype.signed:
            ctype = _WIDER_THAN_LONG
        index = terms.convert(index, ctype)
        upper = terms.operate("<", (index, self._term(rows, ctype)), BOOL)
        if not ctype.signed:
            return upper
        return terms.both(terms.operate("<=", (self._term(self._moved(0, before, -1), ctype), index), BOOL), upper)

    def _index(self, subscript: tree.Subscript, place: Reference, is_allowed: bool = True) -> Term:
        """The value of an index, once it is checked to be within the place's reach."""
        terms, index = self.terms, self._value_of(subscript.index)
        if index.type.bits < LONG.bits:
            index = terms.convert(index, LONG)
        if subscript.check:
            is_inside = self.inside(index, place.before, place.rows)
            # Where the length is a term, this is what ends a loop that runs along the array.
            is_far = index.value is not None and abs(index.value) > self.memory.room(place.slot)
            self.runs.require(subscript.check, is_inside if is_allowed and not is_far else terms.false)
        return terms.convert(index, LONG) if index.type.bits > LONG.bits else index

    # Places

    def element(self, node: tree.Read, is_written: bool = False) -> Reference:
        """The element, the row or the whole variable that it names. Its indices are checked."""
        place = self.memory.reference(node.symbol)
        is_allowed = not (is_written and place.is_read_only)
        for depth, subscript in enumerate(node.subscripts, 1):
            inner = node.symbol.shape[depth:]
            start = self._moved(place.start, self._index(subscript, place, is_allowed), prod(inner))
            place = Reference(place.slot, start, inner[0] if inner else 0, 0, place.is_read_only)
        return place

    def pointer(self, node: tree.Pointer) -> Reference:
        """What the pointer reaches. It may stand just past the last element."""
        place, width = self.element(node.base), prod(node.base.shape[1:])
        place = place._replace(is_read_only=place.is_read_only or node.is_read_only)
        if not node.base.shape:
            place = place._replace(rows=1)
        if node.is_flat:
            rows, before = self._moved(0, place.rows, width), self._moved(0, place.before, width)
            place, width = place._replace(rows=rows, before=before), 1
        if node.offset:
            step = self._index(node.offset, place._replace(rows=self._moved(place.rows, 1, 1)))
            rows, before = self._moved(place.rows, step, -1), self._moved(place.before, step, 1)
            place = place._replace(start=self._moved(place.start, step, width), rows=rows, before=before)
        return place._replace(rows=self._term(self._value_of(node.length)), before=0) if node.length else place

    def measure(self, node: tree.Measure) -> Term:
        """The number that it asks for."""
        _, start, rows, before, is_read_only = self.pointer(node.pointer)
        if node.quantity == "writable":
            return self.terms.truth(not is_read_only)
        return self._term({"before": before, "onward": rows, "start": start}[node.quantity], node.type)

    def fill(self, place: Reference, symbol: tree.Symbol) -> None:
        """Makes each element in the place's reach a new input, which is named after the symbol."""
        terms, memory, input_at = self.terms, self.memory, self.memory.input_maker(symbol)
        if place.is_read_only:
            return
        width, room = prod(symbol.shape[1:]), memory.room(place.slot)
        before, rows = self._moved(0, place.before, width), self._moved(0, place.rows, width)
        for at in range(-before if isinstance(before, int) else -room, rows if isinstance(rows, int) else room):
            index, value = self._moved(place.start, at, 1), input_at(at)
            if not (isinstance(before, int) and isinstance(rows, int)):
                value = terms.choose(self.inside(self._term(at), before, rows), value, memory.read(place.slot, index))
            memory.write(place.slot, index, value)
