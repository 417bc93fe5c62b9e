"""At most one, and its opposite."""

from collections.abc import Sequence
from itertools import combinations, cycle
from math import isqrt

from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal

_PAIRWISE = 12


def at_most_one(circuit: Circuit, literals: Sequence[Literal]) -> list[Clause]:
    """Pairwise for a few. Otherwise Chen's product encoding, with about two clauses a literal.

    The literals are laid out in a square, and each implies its row and its column, of which at most one may hold.
    """
    negated = [-literal for literal in literals if literal != FALSE]
    if FALSE in negated:
        negated.remove(FALSE)
        return [() if literal == FALSE else (literal,) for literal in negated]
    if len(negated) <= _PAIRWISE:
        return list(combinations(negated, 2))
    side = isqrt(len(negated) - 1) + 1
    rows, columns = circuit.fresh_many(-(-len(negated) // side)), circuit.fresh_many(side)
    clauses: list[Clause] = list(zip(negated, cycle(columns)))
    clauses += zip(negated, [row for row in rows for _ in columns], strict=False)
    return clauses + at_most_one(circuit, rows) + at_most_one(circuit, columns)


def exactly_one(circuit: Circuit, literals: Sequence[Literal]) -> list[Clause]:
    some: list[Clause] = [] if TRUE in literals else [[literal for literal in literals if literal != FALSE]]
    return some + at_most_one(circuit, literals)


def repeats(circuit: Circuit, literals: Sequence[Literal]) -> list[Literal]:
    """One of the results is true exactly if at least two of the literals are."""
    seen, found = FALSE, []
    for at, literal in enumerate(literals, 1):
        found.append(circuit.both(seen, literal))
        if at < len(literals):
            seen = circuit.either(seen, literal)
    return [literal for literal in found if literal != FALSE]
