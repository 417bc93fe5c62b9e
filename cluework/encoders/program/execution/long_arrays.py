"""A long array as the list of its writes, so that an element costs nothing until it is read.

After `a[i] = 1; if (p) a[7] = 2;` the element `a[k]` is `p && 7 == k ? 2 : (i == k ? 1 : what it was at first)`.
"""

from collections.abc import Callable, Sequence
from copy import copy
from typing import NamedTuple

from cluework.dsl.program.ctypes import BOOL, LONG
from cluework.dsl.program.tree import Symbol
from cluework.encoders.program.terms.terms import CLAUSES_PER_CHOICE, Term, Terms

Index = int | Term


class Write(NamedTuple):
    """`time` counts the array's writes. A run makes this one if it takes the `path`.

    A write with no place is to every element, and has a function that gives each its value.
    """

    time: int
    path: Term
    place: Index | None
    value: Term | Callable[[Index], Term]


class LongArray:
    def __init__(
        self, terms: Terms, symbol: Symbol, given: Sequence[Term] | None, input_at: Callable[[int], Term]
    ) -> None:
        """`given` are its first values, which zeros follow. Without them it is an input."""
        self.terms, self.symbol, self.given, self.input_at = terms, symbol, given, input_at
        self._writes: list[Write] = []
        self._at_known: dict[int, list[Write]] = {}
        self._at_unknown: list[Write] = []

    def copy(self) -> "LongArray":
        """An array with the same elements, which later writes to this one do not reach."""
        twin = copy(self)
        twin._writes, twin._at_unknown = list(self._writes), list(self._at_unknown)
        twin._at_known = {at: list(writes) for at, writes in self._at_known.items()}
        return twin

    def write(self, path: Term, index: Index | None, value: Term | Callable[[Index], Term]) -> None:
        """Notes a write by the runs on this path. With no index it is to every element."""
        write = Write(len(self._writes), path, index, value)
        self._writes.append(write)
        if isinstance(index, int):
            self._at_known.setdefault(index, []).append(write)
        else:
            self._at_unknown.append(write)

    def read(self, index: Index, path: Term) -> Term:
        """The element's value, for a run that takes this path."""
        writes = self._writes
        if isinstance(index, int):
            writes = sorted([*self._at_known.get(index, ()), *self._at_unknown], key=lambda write: write.time)
        # Only the writes after the last one that is sure to have hit it matter.
        hits: list[tuple[Term, Term]] = []
        for write in reversed(writes):
            is_hit = self.terms.both(
                self.terms.true if write.path is path else write.path, self._same(write.place, index)
            )
            if is_hit is not self.terms.false:
                hits.append((is_hit, write.value if isinstance(write.value, Term) else write.value(index)))
            if is_hit is self.terms.true:
                value = hits.pop()[1]
                break
        else:
            value = self._first_value(index) if isinstance(index, int) else self._any_first_value(index)
        for is_hit, written in reversed(hits):
            value = self.terms.choose(is_hit, written, value)
        return value

    def _same(self, one: Index | None, other: Index) -> Term:
        if one is None or one == other:
            return self.terms.true
        return self.terms.operate("==", (self._as_long(one), self._as_long(other)), BOOL)

    def _as_long(self, index: Index) -> Term:
        if isinstance(index, int):
            return self.terms.constant(index, LONG)
        return self.terms.convert(index, LONG)

    def _first_value(self, at: int) -> Term:
        if self.given is None:
            return self.input_at(at)
        if at < len(self.given):
            return self.given[at]
        return self.terms.constant(0, self.symbol.type)

    def _any_first_value(self, index: Term) -> Term:
        """The first value at an unknown index. One outside the array has ended the run, so any value will do."""
        terms, ctype = self.terms, self.symbol.type
        zero = terms.constant(0, ctype)
        if self.given is not None:
            is_given = terms.operate("<", (index, terms.constant(len(self.given), index.type)), BOOL)
            return (
                terms.choose(is_given, terms.make("element", [index, *self.given], ctype), zero) if self.given else zero
            )
        low, high = max(index.bounds[0], 0), min(index.bounds[1], self.symbol.length - 1)
        if low > high:
            return zero
        clauses = (high - low) * ctype.bits * CLAUSES_PER_CHOICE
        if clauses > terms.budget.limits.max_clauses:
            return terms.make("too big", [index], ctype, clauses)
        offset = terms.operate("-", (index, terms.constant(low, index.type)), index.type) if low else index
        return terms.make("element", [offset, *map(self._first_value, range(low, high + 1))], ctype)
