"""Ways to show that a loop or a recursion ends.

A variable has finitely many values. So it is enough that one rises in every round, or falls, or gets nearer to 0.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.terms.terms import Term, Terms


class Progress(NamedTuple):
    """`before` are some variables as a round or a call begins. Each step has the runs that go on, and their values."""

    owner: tree.Repeating
    before: Sequence[Term]
    steps: list[tuple[Term, Sequence[Term]]]

    def stalls(self, terms: Terms) -> Iterator[Term]:
        """For each measure, that some step fails to make it smaller. One of these must be impossible."""
        yield terms.any_of(reached for reached, _ in self.steps)
        for at, old in enumerate(self.before):
            gains = [_gains(terms, old, after[at]) for _, after in self.steps]
            for each in zip(*gains, strict=True):
                pairs = zip(self.steps, each, strict=True)
                yield terms.any_of(terms.both(reached, terms.negation(gain)) for (reached, _), gain in pairs)


def _gains(terms: Terms, old: Term, new: Term) -> list[Term]:
    """For each measure, that the new value is nearer to an end than the old."""
    gains = [terms.operate(">", (new, old), BOOL), terms.operate("<", (new, old), BOOL)]
    if old.type.signed:
        unsigned = old.type._replace(signed=False)
        gains.append(terms.operate("<", [terms.convert(each, unsigned) for each in (new, old)], BOOL))
        gains.append(terms.operate("<", [terms.convert(_size(terms, each), unsigned) for each in (new, old)], BOOL))
    return gains


def _size(terms: Terms, term: Term) -> Term:
    is_negative = terms.operate("<", (term, terms.constant(0, term.type)), BOOL)
    return terms.choose(is_negative, terms.operate("-", [term], term.type), term)
