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
from cluework.encoders.program.terms.terms import Term

Product = tuple[Name, ...]
Quantity = dict[Product, int]

_MOST_VARIABLES, _LARGEST_FACTOR = 12, 10**6


def conserved(point: Point, algebra: Algebra) -> Iterator[tuple[Quantity, int]]:
    """The quantities that the point's first round keeps, each with its width. The round must start from a havoc."""
    if not point.rounds:
        return
    before, _ = point.rounds[0]
    changing = [Name(symbol) for symbol in point.changing if Name(symbol) in before.values and symbol.type.bits > 1]
    for bits in sorted({name.symbol.type.bits for name in changing}):
        names = [name for name in changing if name.symbol.type.bits == bits][:_MOST_VARIABLES]
        changes = _changes(point, names, algebra, bits)
        for quantity in _cancelling(changes):
            if _is_news(quantity, changes) and max(map(abs, quantity.values())) <= _LARGEST_FACTOR:
                yield quantity, bits


def _changes(point: Point, names: Sequence[Name], algebra: Algebra, bits: int) -> dict[Product, Polynomial]:
    """What a round adds to each variable, and to the products of a counter with what those changes are made of."""
    before, after = point.rounds[0]

    def change(*factors: Name) -> Polynomial:
        new, old = (_value_of(factors, site, algebra, bits) for site in (after, before))
        return combined([(1, new), (-1, old)], bits)

    changes: dict[Product, Polynomial] = {(name,): change(name) for name in names}
    counters = [name for name in names if _is_a_count(changes[name,])]
    if not counters:
        return changes
    counter = counters[0]
    changes = {(counter,): changes[counter,], **changes}  # It comes first, so that the others are told in terms of it.
    atoms = set().union(*map(_atoms, changes.values()))
    for name, term in before.values.items():
        is_steady = name.symbol not in point.changing or name in counters
        held = _atoms(algebra.polynomial(term, bits))
        if is_steady and not name.entry and held and held <= atoms:
            changes[name, counter] = change(name, counter)
    return changes


def _atoms(polynomial: Polynomial) -> set[Term]:
    return {atom for monomial in polynomial for atom in monomial}


def _is_a_count(change: Polynomial) -> bool:
    """Whether it is a constant other than 0."""
    return list(change) == [()]


def _is_news(quantity: Quantity, changes: dict[Product, Polynomial]) -> bool:
    """Whether it is linear, or tells of a variable that is no counter. Else it only multiplies out what is linear."""
    variables = [each for each in quantity if len(each) == 1]
    return len(variables) == len(quantity) or any(not _is_a_count(changes[each]) for each in variables)


def _value_of(factors: Product, site: Site, algebra: Algebra, bits: int) -> Polynomial:
    value: Polynomial = {(): 1}
    for name in factors:
        value = product(value, algebra.polynomial(site.values[name], bits), bits)
    return value


def _cancelling(changes: dict[Product, Polynomial]) -> Iterator[Quantity]:
    """The combinations whose changes cancel, by Gaussian elimination: one for each that earlier ones make up."""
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
    whole = [int(coefficient * scale) for coefficient in recipe.values()]
    return {part: coefficient // gcd(*whole) for part, coefficient in zip(recipe, whole, strict=True)}
