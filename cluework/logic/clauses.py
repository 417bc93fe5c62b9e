"""Literals, clauses and models, numbered as in DIMACS: variable 3 has the literals 3 and -3."""

from collections.abc import Iterable, Sequence

Literal = int
Clause = Sequence[Literal]

# Constants that negate like any literal, which lets circuits fold them. No clause holds one.
TRUE: Literal = 1 << 29
FALSE: Literal = -TRUE


def without_constants(clauses: Iterable[Clause]) -> list[Clause]:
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
        variable = abs(literal)
        if variable <= len(self.literals):
            return self.literals[variable - 1] == literal
        return (literal > 0) == (variable == TRUE)
