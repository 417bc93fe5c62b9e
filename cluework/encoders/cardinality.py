"""At most one, and its opposite."""

from collections.abc import Container, Sequence
from functools import cache
from itertools import combinations, cycle, groupby
from math import isqrt

from cluework.encoders.circuit import Circuit
from cluework.logic.arithmetic import Sum
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal


def at_most_one(circuit: Circuit, literals: Sequence[Literal]) -> list[Clause]:
    """Clauses that allow one true literal at most: pairwise for a few, and else Chen's product encoding.

    That takes about two clauses a literal. They are laid out in a square, and each implies its row and its column, of
    which at most one may hold.
    """
    negated = [-literal for literal in literals if literal != FALSE]
    if FALSE in negated:
        negated.remove(FALSE)
        return [() if literal == FALSE else (literal,) for literal in negated]
    if circuit.kept is not None and len(negated) > 2:
        return [(circuit.between(Sum(tuple([(1, -literal) for literal in negated])), 0, 1),)]
    if len(negated) <= circuit.most_pairwise:
        return list(combinations(negated, 2))
    side = isqrt(len(negated) - 1) + 1
    rows, columns = circuit.fresh_many(-(-len(negated) // side)), circuit.fresh_many(side)
    clauses: list[Clause] = list(zip(negated, cycle(columns)))
    clauses += zip(negated, [row for row in rows for _ in columns], strict=False)
    return clauses + at_most_one(circuit, rows) + at_most_one(circuit, columns)


def exactly_one(circuit: Circuit, literals: Sequence[Literal]) -> list[Clause]:
    """Clauses that make just one of the literals true. The literals may be constants."""
    some: list[Clause] = [] if TRUE in literals else [[literal for literal in literals if literal != FALSE]]
    return some + at_most_one(circuit, literals)


def count_among(literals: Sequence[Literal], allowed: Container[int]) -> list[Clause]:
    """Clauses that keep the number of true literals `allowed`. They use no helper, so they suit only a handful."""
    signed = [0, *literals, *[-literal for literal in reversed(literals)]]
    patterns = _patterns(tuple([count in allowed for count in range(len(literals) + 1)]))
    return [[signed[at] for at in pattern] for pattern in patterns]


@cache
def _patterns(is_allowed: tuple[bool, ...]) -> list[list[int]]:
    """Clauses on the literals 1, 2, and so on: for each stretch of counts that is not allowed, every way into it."""
    size, patterns = len(is_allowed) - 1, []
    for allowed, stretch in groupby(range(size + 1), is_allowed.__getitem__):
        if allowed:
            continue
        counts = list(stretch)
        for true in combinations(range(1, size + 1), counts[0]):
            others = [each for each in range(1, size + 1) if each not in true]
            patterns += [[*(-each for each in true), *false] for false in combinations(others, size - counts[-1])]
    return patterns


def repeats(circuit: Circuit, literals: Sequence[Literal]) -> list[Literal]:
    """Literals of which some is true exactly if at least two of the given ones are."""
    seen, found = FALSE, []
    for at, literal in enumerate(literals, 1):
        found.append(circuit.both(seen, literal))
        if at < len(literals):
            seen = circuit.either(seen, literal)
    return [literal for literal in found if literal != FALSE]
