"""Polynomials over terms, modulo a power of two.

Wrapping arithmetic is a ring, so `(a + b) * (a - b)` and `a * a - b * b` have the same polynomial and the same value.
An *atom* is a term that is not taken apart, and stands for its value as a whole number.
"""

from collections.abc import Iterable, Mapping

from cluework.encoders.program.terms.bounds import Interval
from cluework.encoders.program.terms.terms import Term

Monomial = tuple[Term, ...]
"""A product of atoms, in the order of their numbers. The empty one is 1."""

Polynomial = Mapping[Monomial, int]
"""No coefficient is 0, and each is the one nearest to zero among those that it is congruent to."""


def combined(parts: Iterable[tuple[int, Polynomial]], bits: int) -> Polynomial:
    """The sum of these multiples."""
    total: dict[Monomial, int] = {}
    for factor, polynomial in parts:
        for monomial, coefficient in polynomial.items():
            total[monomial] = total.get(monomial, 0) + factor * coefficient
    half, mask = 1 << bits - 1, (1 << bits) - 1
    return {
        monomial: (coefficient + half & mask) - half for monomial, coefficient in total.items() if coefficient & mask
    }


def product(a: Polynomial, b: Polynomial, bits: int) -> Polynomial:
    """The product, modulo two to the `bits`."""
    return combined([(x * y, {_merged(m, n): 1}) for m, x in a.items() for n, y in b.items()], bits)


def _merged(a: Monomial, b: Monomial) -> Monomial:
    if not a or not b:
        return a or b
    # A truth value is its own square.
    return tuple(sorted([*a, *(atom for atom in b if not (is_bit(atom) and atom in a))], key=lambda atom: atom.number))


def is_bit(atom: Term) -> bool:
    """Whether the atom is a truth value."""
    return atom.type.bits == 1


def degree(monomial: Monomial) -> int:
    """The number of atoms. Truth values do not count, since multiplying by one is only a choice."""
    return len([atom for atom in monomial if not is_bit(atom)])


def weight(polynomial: Polynomial) -> int:
    """Roughly how hard it is for a solver."""
    return sum((1, 4, 30, 60)[min(degree(monomial), 3)] for monomial in polynomial if monomial)


def quotient(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    """The monomial without the divisor's atoms, or None if it lacks one."""
    rest = list(monomial)
    for atom in divisor:
        if atom not in rest:
            return None
        rest.remove(atom)
    return tuple(rest)


def in_order(polynomial: Polynomial) -> list[tuple[Monomial, int]]:
    """The monomials with their coefficients, by the numbers of their atoms. The constant comes last."""
    return sorted(polynomial.items(), key=lambda item: (not item[0], [atom.number for atom in item[0]]))


def span_of(polynomial: Polynomial) -> Interval:
    """The bounds of its value as a whole number."""
    least = most = 0
    for monomial, coefficient in polynomial.items():
        low = high = coefficient
        for atom in monomial:
            corners = [end * other for end in (low, high) for other in atom.bounds]
            low, high = min(corners), max(corners)
        least, most = least + low, most + high
    return least, most


def eliminated(polynomial: Polynomial, zero: Polynomial, pivot: Monomial, bits: int) -> Polynomial | None:
    """An equal polynomial without the pivot, given that `zero` is 0. None if its coefficient does not divide."""
    for _ in range(8):
        multiples = {
            rest: coefficient
            for monomial, coefficient in polynomial.items()
            if (rest := quotient(monomial, pivot)) is not None
        }
        if not multiples:
            return polynomial
        if any(coefficient % zero[pivot] for coefficient in multiples.values()) or len(multiples) * len(zero) > 100:
            return None
        factor = {rest: coefficient // zero[pivot] for rest, coefficient in multiples.items()}
        polynomial = combined([(1, polynomial), (-1, product(factor, zero, bits))], bits)
    return None
