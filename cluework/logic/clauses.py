"""Literals, clauses and models, numbered as in DIMACS: variable 3 has the literals 3 and -3."""

from collections.abc import Iterable, Sequence, Set
from itertools import chain
from typing import NamedTuple

Literal = int
Clause = Sequence[Literal]

# Constants that negate like any literal, which lets circuits fold them. No clause holds one.
TRUE: Literal = 1 << 29
FALSE: Literal = -TRUE
_CONSTANTS = frozenset((TRUE, FALSE))


def without_constants(clauses: Iterable[Clause]) -> list[Clause]:
    """The clauses with `FALSE` taken out, less those that hold `TRUE`."""
    clauses = list(clauses)
    if _CONSTANTS.isdisjoint(chain.from_iterable(clauses)):
        return clauses
    return [
        [literal for literal in clause if literal != FALSE] if FALSE in clause else clause
        for clause in clauses
        if TRUE not in clause
    ]


class Model:
    """A total assignment. A variable that the solver never saw is false."""

    def __init__(self, literals: list[Literal]) -> None:
        """`literals[v - 1]` is `v` or `-v`."""
        self.literals = literals

    def holds(self, literal: Literal) -> bool:
        """Whether the literal, which may be a constant, is true."""
        variable = abs(literal)
        if variable <= len(self.literals):
            return self.literals[variable - 1] == literal
        return (literal > 0) == (variable == TRUE)


class Projection(NamedTuple):
    """The variables that tell solutions apart. Each in `one_hot` belongs to a group of which exactly one is true."""

    shown: Sequence[int]
    one_hot: Set[int]

    def blocking_clause(self, model: Model) -> list[Literal]:
        """A clause that rules out every model which agrees with this one on the shown variables."""
        literals, one_hot = model.literals, self.one_hot
        if self.shown and len(literals) < self.shown[-1]:
            literals = literals + [-v for v in range(len(literals) + 1, self.shown[-1] + 1)]
        return [-literal for v in self.shown if (literal := literals[v - 1]) > 0 or v not in one_hot]


def corner_of(blocking: Clause) -> list[Literal]:
    """The first two literals of the model that the clause blocks.

    In a long listing, finishing one such corner of the search before moving on halves the conflicts.
    """
    return [-literal for literal in blocking[:2]]
