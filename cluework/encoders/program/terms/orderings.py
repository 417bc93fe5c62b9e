"""Finds the inputs that need only a few bits, because nothing but their order matters."""

from collections.abc import Sequence
from itertools import pairwise

from cluework.base.reachability import reachable
from cluework.dsl.program.ctypes import BOOL
from cluework.dsl.program.tree import COMPARISONS
from cluework.encoders.program.terms.bounds import Interval
from cluework.encoders.program.terms.terms import Term


def order_only_inputs(terms: Sequence[Term]) -> dict[Term, Interval]:
    """Inputs that are only copied and compared, as in a sorting network.

    Closing the gaps between such values changes no comparison and moves none away from zero. So n of them
    need only range n beyond the constants that they meet, and the smallest counterexample is still there.

    If a program only asks whether `x < y` and whether `y < 5`, then x = 1000, y = 70000 runs just as x = 5, y = 6
    does, so 4 bits are enough for each. One `x + 1` anywhere, and x and y keep all their bits.
    """
    meets: dict[Term, list[Term]] = {term: [] for term in terms}
    computed: set[Term] = set()
    for term in terms:
        together = _ordered_together(term)
        if together is None:
            computed.update((term, *term.operands))
            continue
        if term.operator == "element":
            computed.add(term.operands[0])
        for one, other in pairwise(together):
            meets[one].append(other)
            meets[other].append(one)
    found = {}
    for start in terms:
        if start in meets:
            group = reachable([start], meets.pop)
            if computed.isdisjoint(group):
                found.update(_narrowed(group))
    return found


def _narrowed(group: Sequence[Term]) -> dict[Term, Interval]:
    """Bounds for the inputs in a group of terms that only meet each other, with room for any order of them."""
    inputs = [term for term in group if term.operator == "input"]
    largest = max(abs(term.value or 0) for term in group)
    reach = 1 << (max(largest, 1) + len(inputs)).bit_length()  # A truth value may be among them.
    return {term: (max(-reach, term.type.low), min(reach - 1, term.type.high)) for term in inputs}


def _ordered_together(term: Term) -> Sequence[Term] | None:
    """The terms that this one copies or compares. None if it computes."""
    if term.operator in COMPARISONS:
        return term.operands
    if term.operator in ("input", "constant", "version", "within"):
        return term, *term.operands
    if term.operator in ("?:", "element"):
        return term, *term.operands[1:]
    if term.operator == "convert":
        old, new = term.operands[0].type, term.type
        if new == BOOL:
            return ()
        if new.low <= old.low and old.high <= new.high:
            return term, *term.operands
    return None
