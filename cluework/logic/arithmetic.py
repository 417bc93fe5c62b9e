"""Sums and cycles that stand beside the clauses as they are, for an engine that can reason about them directly."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cluework.base.record import record
from cluework.logic.clauses import Literal

LARGEST_INTEGER = 1 << 40
LARGEST_SUM = 1 << 50
"""CP-SAT has 64 bits, and reports its bound as a float. Anything that could be larger is left to clauses."""


@record
class Binary:
    """An integer from `low` to `high`, which is `offset` plus the number in `bits`, lowest first."""

    low: int
    high: int
    bits: Sequence[Literal]
    offset: int


@record
class Direct:
    """An integer with a literal for each of its values. The clauses make exactly one of them true."""

    literals: Mapping[int, Literal]


class Sum(NamedTuple):
    """Multiples of integers and of literals, which count as 0 or 1, and a constant."""

    terms: Sequence[tuple[int, Binary | Direct | Literal]]
    constant: int = 0


class Between(NamedTuple):
    """The literal is true exactly where the sum is from `low` to `high`."""

    literal: Literal
    total: Sum
    low: int
    high: int


class Greatest(NamedTuple):
    """The result is the greatest of the sums."""

    result: Sum
    operands: Sequence[Sum]


class Product(NamedTuple):
    """The result is the product of the sums."""

    result: Sum
    operands: Sequence[Sum]


class Cycle(NamedTuple):
    """Where the switch holds, the arcs that hold make one cycle through the vertices, which count from 0."""

    switch: Literal
    vertices: int
    arcs: Sequence[tuple[int, int, Literal]]


Kept = Binary | Between | Greatest | Product | Cycle
"""Like the definition of a gate, each of these can be met whatever the clues say."""
