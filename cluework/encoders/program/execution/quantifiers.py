"""Writes out a quantifier over a range, value by value.

`forall(k, 0, n, a[k] > 0)` becomes `(0 < n ==> a[0] > 0) && (1 < n ==> a[1] > 0) && ...`. That ends where the range is
sure to have, or the array. If neither happens, the runs that need more values are cut off, as they are in a loop.
A proof has another way, in `witnesses.py`.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.execution.witnesses import Witnesses, is_about_numbers
from cluework.encoders.program.terms.terms import Term

_SHORT_RANGE, _KNOWN_RANGE = 256, 20_000
"""So many values are always written out, if the range is sure to have no more, or has just so many."""
_LONGEST_ARRAY = 4096

OnlyIf = Callable[[Term, tree.Expression], Term]


class Extent(NamedTuple):
    """How many values are written out if nothing else limits them, and what counts each as work.

    A proof `may_use_witnesses` instead, since it need not tell which runs are real.
    """

    values: int
    spend: Callable[[], None]
    may_use_witnesses: bool = False


class Quantifiers:
    """It asks `only_if` for the body's value in some of the runs."""

    def __init__(self, runs: Runs, only_if: OnlyIf, extent: Extent, witnesses: Witnesses) -> None:
        self.runs, self.memory, self.terms = runs, runs.memory, runs.terms
        self._only_if, self._extent, self._witnesses = only_if, extent, witnesses

    def value(self, node: tree.Quantified, low: Term, high: Term) -> Term:
        """Its truth in the runs that are here."""
        terms, longest = self.terms, self._longest_array(node)
        most = max(self._extent.values, longest + 1)
        span = high.bounds[1] - low.bounds[0] + 1
        is_known = low.value is not None and high.value is not None
        if (is_known and span <= _KNOWN_RANGE) or (not longest and span <= _SHORT_RANGE):
            most = span
        if span > most and self._extent.may_use_witnesses and is_about_numbers(node):
            is_decided = self._witnesses.is_decided(node, low, high)
        elif low.value is not None or not longest or longest > low.type.high:
            is_decided = self._search(node, terms.true, low, (low, high), most)
        else:
            # A known index costs far less than an unknown one, so where it can the search starts from 0.
            zero, last = terms.constant(0, low.type), terms.constant(longest, low.type)
            is_near = terms.both(self._at_most(zero, low), self._at_most(low, last))
            near = self._search(node, is_near, zero, (low, high), max(most, longest + 2))
            far = self._search(node, terms.negation(is_near), low, (low, high), max(1, self._extent.values // 4))
            is_decided = terms.any_of([near, far])
        return terms.negation(is_decided) if node.is_universal else is_decided

    def _at_most(self, a: Term, b: Term) -> Term:
        return self.terms.operate("<=", (a, b), BOOL)

    def _longest_array(self, node: tree.Quantified) -> int:
        """The most elements that an array in the body has, of those that are short enough to write out."""
        memory = self.memory
        arrays = {each.symbol for each in walk.everything_in([node.body]) if isinstance(each, tree.Read)}
        slots = [memory.reference(symbol).slot for symbol in arrays if symbol.shape]
        rooms = [memory.room(slot) for slot in slots if slot in memory.state.values]
        return max((room for room in rooms if room <= _LONGEST_ARRAY), default=0)

    def _search(self, node: tree.Quantified, applies: Term, first: Term, ends: tuple[Term, Term], most: int) -> Term:
        """That some value from `first` on lies between the ends and breaks a `forall`, or meets an `exists`."""
        terms, memory, (low, high) = self.terms, self.memory, ends
        slot, value, going_on, deciding = memory.slot(node.variable), first, applies, []
        for number in count():
            going_on = terms.both(going_on, self._at_most(value, high))
            if terms.both(going_on, memory.state.path) is terms.false or value.bounds[0] > high.bounds[1]:
                break
            if number >= most:
                self.runs.cut_unless(terms.negation(going_on), node, number)
                break
            self._extent.spend()
            is_tried = terms.both(going_on, terms.true if first is low else self._at_most(low, value))
            memory.state.values[slot] = value
            holds = self._only_if(is_tried, node.body)
            deciding.append(terms.both(is_tried, terms.negation(holds) if node.is_universal else holds))
            going_on = terms.both(going_on, terms.negation(deciding[-1]))
            value = self._after(first, number + 1)
        memory.state.values.pop(slot, None)
        return terms.any_of(deciding)

    def _after(self, first: Term, steps: int) -> Term:
        """The value so many steps on. Its type has room for one past the end of the range."""
        terms = self.terms
        if first.value is not None:
            return terms.constant(first.value + steps, first.type)
        return terms.operate("+", (first, terms.constant(steps, first.type)), first.type)
