"""Finds what a loop's round leaves unchanged.

If a round adds 1 to `i` and `a` to `s`, it adds nothing to `s - a * i`. The change of each variable, and of a few
products, is a polynomial; a combination of those that cancels is a conserved quantity, as in Karr's analysis.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, lcm

from cluework.encoders.program.invariants.induction import Name, Point, Site
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.polynomials import Monomial, Polynomial, combined, product

Product = tuple[Name, ...]
Quantity = dict[Product, int]

_MOST_VARIABLES, _LARGEST_FACTOR = 12, 10**6


def conserved(point: Point, algebra: Algebra) -> Iterator[tuple[Quantity, int]]:
    """Each with the width that it is computed in. The point's round must start from a havoc."""
    if not point.rounds:
        return
    before, after = point.rounds[0]
    changing = [Name(symbol) for symbol in point.changing if Name(symbol) in before.values and symbol.type.bits > 1]
    for bits in sorted({name.symbol.type.bits for name in changing}):
        names = [name for name in changing if name.symbol.type.bits == bits][:_MOST_VARIABLES]

        def change(factors: Product, bits: int = bits) -> Polynomial:
            return combined(
                [
                    (1, value_of({factors: 1}, after, algebra, bits)),
                    (-1, value_of({factors: 1}, before, algebra, bits)),
                ],
                bits,
            )

        changes: dict[Product, Polynomial] = {(name,): change((name,)) for name in names}
        counter = next((name for name in names if list(changes[name,]) == [()]), None)
        if counter:
            # It comes first, so that the others are told in terms of it.
            changes = {(counter,): changes[counter,], **changes}
            atoms = {atom for each in changes.values() for monomial in each for atom in monomial}
            for name, term in before.values.items():
                is_steady = name.symbol not in point.changing or (name in names and list(changes[name,]) == [()])
                held = {atom for monomial in algebra.polynomial(term, bits) for atom in monomial}
                if is_steady and not name.entry and held and held <= atoms:
                    changes[name, counter] = change((name, counter))
        for quantity in _cancelling(changes):
            is_news = all(len(each) == 1 for each in quantity) or any(
                len(each) == 1 and list(changes[each]) != [()] for each in quantity
            )
            if is_news and max(map(abs, quantity.values())) <= _LARGEST_FACTOR:
                yield quantity, bits


def value_of(quantity: Quantity, site: Site, algebra: Algebra, bits: int) -> Polynomial:
    parts = []
    for factors, coefficient in quantity.items():
        value: Polynomial = {(): 1}
        for name in factors:
            value = product(value, algebra.polynomial(site.values[name], bits), bits)
        parts.append((coefficient, value))
    return combined(parts, bits)


def _cancelling(changes: dict[Product, Polynomial]) -> Iterator[Quantity]:
    """Gaussian elimination. Each change that the earlier ones can make up gives a combination."""
    rows: list[tuple[Monomial, dict[Monomial, Fraction], dict[Product, Fraction]]] = []
    for factors, change in changes.items():
        row = {monomial: Fraction(coefficient) for monomial, coefficient in change.items()}
        recipe = {factors: Fraction(1)}
        for pivot, other, other_recipe in rows:
            ratio = row.get(pivot, 0) / other[pivot]
            for monomial, coefficient in other.items():
                row[monomial] = row.get(monomial, 0) - ratio * coefficient
            for part, coefficient in other_recipe.items():
                recipe[part] = recipe.get(part, 0) - ratio * coefficient
        row = {monomial: coefficient for monomial, coefficient in row.items() if coefficient}
        if row:
            rows.append((max(row, key=len), row, recipe))
        else:
            yield _in_whole_numbers({part: coefficient for part, coefficient in recipe.items() if coefficient})


def _in_whole_numbers(recipe: dict[Product, Fraction]) -> Quantity:
    scale = lcm(*(coefficient.denominator for coefficient in recipe.values()))
    whole: Sequence[int] = [int(coefficient * scale) for coefficient in recipe.values()]
    return {part: coefficient // gcd(*whole) for part, coefficient in zip(recipe, whole, strict=True)}
