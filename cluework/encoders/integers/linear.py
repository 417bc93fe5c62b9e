"""Chooses an encoding for a linear sum by its size."""

from collections.abc import Sequence
from math import gcd

from cluework.encoders.cardinality import at_most_one
from cluework.encoders.circuit import Circuit
from cluework.encoders.integers import binary, direct, order
from cluework.encoders.integers.binary import Number, Word
from cluework.encoders.integers.columns import Terms, columns_of, come_to_zero
from cluework.encoders.integers.direct import Cases
from cluework.logic.clauses import Clause, Literal

Addends = Sequence[tuple[int, Number]]

TABLE_SIZE = 1024
"""The most pairs of values for which a function is tabulated."""

_ORDER_CLAUSES = 10_000
_ORDER_CLAUSES_PER_TERM = 100
_FEW_TERMS = 4
_HOLDS = {"=": int.__eq__, "!=": int.__ne__, "<=": int.__le__, ">=": int.__ge__}


class LinearEncoder:
    """Makes the clauses for sums, and for the few other operations on wide numbers that `kept.py` does otherwise."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.totals = order.Totals(circuit)
        self._spare_clauses = 4 * _ORDER_CLAUSES
        self.adders = 0
        """How many sums have been added up in binary, on which clauses propagate poorly."""

    def word(self, low: int, high: int) -> Word:
        """A new wide unknown."""
        return Word.fresh(self.circuit, low, high)

    def extremum(self, operator: str, operands: Sequence[Number]) -> Number:
        """The `min` or the `max`."""
        return binary.extremum(operator, [binary.word_of(operand) for operand in operands])

    def absolute(self, word: Word) -> Word:
        """The word without its sign."""
        return binary.absolute(word)

    def product(self, a: Number, b: Number) -> Word:
        """The exact product."""
        return binary.multiply(binary.word_of(a), binary.word_of(b))

    def select(self, options: Sequence[tuple[Literal, Number]]) -> Word:
        """The number whose selector is true. Exactly one is."""
        return binary.select(self.circuit, [(chosen, binary.word_of(number)) for chosen, number in options])

    def compare(self, terms: Addends, operator: str, bound: int) -> list[Clause]:
        """Clauses for `sum(terms) operator bound`. They may hold constants."""
        if operator in ("<", ">"):
            operator, bound = operator + "=", bound + (1 if operator == ">" else -1)
        low, high = binary.bounds(terms)
        if (holds := _settled(terms, operator, bound, low, high)) is not None:
            return [] if holds else [()]
        if operator in ("=", "!=") and bound in (low, high) and len(terms) > 2:
            # At one end of its range, a sum can only differ from the bound in one direction.
            if operator == "=":
                return self.compare(terms, "<=" if bound == low else ">=", bound)
            return self.compare(terms, ">" if bound == low else "<", bound)
        small = _all_direct(terms)
        clauses = None if small is None else self._compare_small(small, operator, bound, low)
        return self._compare_binary(terms, operator, bound) if clauses is None else clauses

    def _compare_small(self, terms: Terms, operator: str, bound: int, low: int) -> list[Clause] | None:
        """Clauses for terms in the direct encoding, whose sum is at least `low`. None if binary is cheaper."""
        if len(terms) == 1:
            factor, cases = terms[0]
            return cases.within({value for value in cases.literals if _HOLDS[operator](factor * value, bound)})
        if len(terms) == 2 and operator in ("=", "!="):
            return _compare_pair(terms, operator, bound)
        if operator != "!=" and (clauses := self._count(terms, operator, bound - low)) is not None:
            return clauses
        return self._compare_total(terms, operator, bound)

    def _compare_total(self, terms: Terms, operator: str, bound: int) -> list[Clause] | None:
        """Clauses on a totalizer if that is cheap, or else on the columns of a word sum. None if neither will do."""
        total = self.totals.of(terms)
        if (
            len(terms) > 2
            and not _is_cheap(total, len(terms), bound, bound + 1)
            and not self._affords(total, terms, bound)
        ):
            columns = columns_of(terms, -bound) if operator == "=" else None
            return come_to_zero(columns, self._small_sum) if columns else None
        if operator == "!=":
            return [(-total.at_least(bound), total.at_least(bound + 1))]
        clauses = [] if operator == ">=" else total.not_above(bound)
        return clauses + ([] if operator == "<=" else total.not_below(bound))

    def _affords(self, total: order.Total, terms: Terms, bound: int) -> bool:
        """Whether a short sum may have a totalizer though it is dear. A puzzle can afford a few, and gains by them."""
        cost = order.cost(total, bound, bound + 1, 2)
        if len(terms) > _FEW_TERMS or cost > self._spare_clauses:
            return False
        self._spare_clauses -= cost
        return True

    def _count(self, terms: Terms, operator: str, bound: int) -> list[Clause] | None:
        """Clauses with no sum, for a count whose bound, taken from its lowest value, is near an end. Else None."""
        steps = {abs(factor) * (cases.high - cases.low) if len(cases.literals) == 2 else 0 for factor, cases in terms}
        if len(steps) > 1 or not (step := steps.pop()) or (operator == "=" and bound % step):
            return None
        ones = [cases.literals[cases.high if factor > 0 else cases.low] for factor, cases in terms]
        halves = []
        if operator != ">=":
            halves.append((ones, bound // step))
        if operator != "<=":
            halves.append(([-one for one in ones], len(ones) + (-bound // step)))
        if any(1 < most < len(ones) - 1 for _, most in halves):
            return None
        return [clause for literals, most in halves for clause in self._at_most(literals, most)]

    def _at_most(self, literals: list[Literal], most: int) -> list[Clause]:
        if most >= len(literals) - 1:
            return [[-literal for literal in literals]] if most < len(literals) else []
        return at_most_one(self.circuit, literals) if most else [(-literal,) for literal in literals]

    def _compare_binary(self, terms: Addends, operator: str, bound: int) -> list[Clause]:
        self.adders += 1
        # Each side keeps its positive terms, so that x = y compares bits and adds nothing.
        left = binary.total(self.circuit, [(f, number) for f, number in terms if f > 0], 0)
        right = binary.total(self.circuit, [(-f, number) for f, number in terms if f < 0], bound)
        return binary.compare("<=", right, left) if operator == ">=" else binary.compare(operator, left, right)

    def number(self, terms: Addends, constant: int) -> Number:
        """The sum as a number that other operations can use."""
        small = _all_direct(terms)
        if small is not None and (len(small) < 2 or _has_few_values(self.totals.of(small), len(small))):
            return self._small_sum(small, constant)
        self.adders += 1
        return binary.total(self.circuit, terms, constant)

    def _small_sum(self, terms: Terms, constant: int) -> Cases:
        circuit = self.circuit
        if len(terms) < 2:
            factor, cases = terms[0] if terms else (0, Cases.fresh(circuit, [0]))
            return Cases(circuit, {factor * value + constant: literal for value, literal in cases.literals.items()})
        total = self.totals.of(terms)
        if len(terms) == 2 and _fits_a_table(total):
            (f, a), (g, b) = terms
            return direct.combine(lambda x, y: f * x + g * y + constant, a, b)
        exactly = [(v + constant, circuit.both(total.at_least(v), -total.at_least(v + 1))) for v in total.values]
        return direct.from_options(circuit, exactly)


def _settled(terms: Addends, operator: str, bound: int, low: int, high: int) -> bool | None:
    """Whether the comparison holds, if the sum's range or a common factor decides that. The operator is not strict."""
    holds = _HOLDS[operator]
    if operator in ("=", "!="):
        divisor = gcd(*(factor for factor, _ in terms)) or 1
        is_open = low < high and low <= bound <= high and bound % divisor == 0
        return None if is_open else (low == high == bound) == (operator == "=")
    return holds(low, bound) if holds(low, bound) == holds(high, bound) else None


def _compare_pair(terms: Terms, operator: str, bound: int) -> list[Clause]:
    """Clauses for `=` or `!=` on two terms, from the pairs of values that add up to the bound."""
    (f, a), (g, b) = terms
    pairs = [(x, (bound - f * x) // g) for x in a.literals if (bound - f * x) % g == 0]
    if operator == "=":
        return direct.related(a, b, pairs)
    return [(-a.literals[x], -b.literals[y]) for x, y in pairs if y in b.literals]


def _has_few_values(total: order.Total, terms: int) -> bool:
    if terms == 2 and _fits_a_table(total):
        return True
    return total.size <= TABLE_SIZE and _is_cheap(total, terms, total.low, total.high)


def _is_cheap(total: order.Total, terms: int, low: int, high: int) -> bool:
    return order.cost(total, low, high, high - low + 1) <= _ORDER_CLAUSES + _ORDER_CLAUSES_PER_TERM * terms


def _fits_a_table(total: order.Total) -> bool:
    return total.few.size * total.many.size <= TABLE_SIZE


def _all_direct(terms: Addends) -> Terms | None:
    small = [(factor, number) for factor, number in terms if not isinstance(number, Word)]
    return small if len(small) == len(terms) else None
