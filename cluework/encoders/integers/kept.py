"""Sums that are kept as sums, for CP-SAT, in place of totalizers and adders.

A wide number is still a word, so every circuit works on it. But the engine only spells out its bits if a clause
mentions one of them.
"""

from collections.abc import Sequence

from cluework.encoders.circuit import Circuit
from cluework.encoders.integers import binary
from cluework.encoders.integers.binary import Number, Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.integers.linear import Addends, LinearEncoder
from cluework.logic.arithmetic import LARGEST_INTEGER, LARGEST_SUM, Binary, Direct, Greatest, Product, Sum
from cluework.logic.clauses import FALSE, Clause, Literal


class Integer(Word):
    """A word that the engine knows as one integer."""

    def __init__(self, circuit: Circuit, low: int, high: int) -> None:
        offset = binary.offset_for(low, high)
        super().__init__(circuit, circuit.fresh_many((high - offset).bit_length()), offset, low, high)
        self.whole = Binary(low, high, self.bits, offset)
        circuit.keep(self.whole)

    def equals(self, value: int) -> Literal:
        if not self.low <= value <= self.high:
            return FALSE
        return self.circuit.between(Sum(((1, self.whole),)), value, value)


class SumKeeper(LinearEncoder):
    """Keeps whatever is small enough for the engine, and leaves the rest to the encodings in clauses."""

    def __init__(self, circuit: Circuit) -> None:
        super().__init__(circuit)
        self._direct: dict[Cases, Direct] = {}

    def sum_of(self, terms: Addends, constant: int = 0) -> Sum | None:
        """The sum as the engine takes it, or None if it is too large."""
        kept: list[tuple[int, Binary | Direct | Literal]] = []
        size = abs(constant)
        for factor, number in terms:
            if isinstance(number, Integer):
                kept.append((factor, number.whole))
                size += abs(factor) * max(-number.low, number.high)
                continue
            if isinstance(number, Word):
                parts = [(factor << at, bit) for at, bit in enumerate(number.bits)]
                start = factor * number.offset
            elif 2 < len(number.literals) == number.high - number.low + 1 and _fits(number.low, number.high):
                kept.append((factor, self._direct_of(number)))
                size += abs(factor) * max(-number.low, number.high)
                continue
            else:
                parts = [(factor * (v - number.low), is_v) for v, is_v in number.literals.items() if v != number.low]
                start = factor * number.low
            kept += parts
            constant += start
            size += abs(start) + sum(abs(weight) for weight, _ in parts)
        return Sum(tuple(kept), constant) if size < LARGEST_SUM else None

    def word(self, low: int, high: int) -> Word:
        return Integer(self.circuit, low, high) if _fits(low, high) else super().word(low, high)

    def compare(self, terms: Addends, operator: str, bound: int) -> list[Clause]:
        total = None if _needs_no_sum(terms) else self.sum_of(terms)
        if total is None:
            return super().compare(terms, operator, bound)
        low, high = binary.bounds(terms)
        if operator in ("=", "!="):
            holds = self.circuit.between(total, bound, bound) if low <= bound <= high else FALSE
            return [(holds if operator == "=" else -holds,)]
        most = bound if operator in ("<=", ">") else bound - 1
        if not low <= most < high:
            return [] if (most >= high) == (operator in ("<", "<=")) else [()]
        holds = self.circuit.between(total, low, most)
        return [(holds if operator in ("<", "<=") else -holds,)]

    def number(self, terms: Addends, constant: int) -> Number:
        low, high = binary.bounds(terms, constant)
        if _needs_no_sum(terms) or not _fits(low, high) or self.sum_of(terms, constant) is None:
            return super().number(terms, constant)
        result = Integer(self.circuit, low, high)
        self.circuit.define(self.compare([*terms, (-1, result)], "=", -constant))
        return result

    def extremum(self, operator: str, operands: Sequence[Number]) -> Number:
        sign, pick = (1, max) if operator == "max" else (-1, min)
        if not all(_fits(each.low, each.high) for each in operands):
            return super().extremum(operator, operands)
        result = Integer(self.circuit, pick(each.low for each in operands), pick(each.high for each in operands))
        self.circuit.keep(Greatest(self._times(sign, result), [self._times(sign, each) for each in operands]))
        return result

    def absolute(self, word: Word) -> Word:
        if not _fits(word.low, word.high):
            return super().absolute(word)
        result = Integer(self.circuit, max(0, word.low, -word.high), max(-word.low, word.high))
        self.circuit.keep(Greatest(self._times(1, result), [self._times(1, word), self._times(-1, word)]))
        return result

    def product(self, a: Number, b: Number) -> Word:
        corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
        if not _fits(*corners, a.low, a.high, b.low, b.high):
            return super().product(a, b)
        result = Integer(self.circuit, min(corners), max(corners))
        self.circuit.keep(Product(self._times(1, result), [self._times(1, a), self._times(1, b)]))
        return result

    def select(self, options: Sequence[tuple[Literal, Number]]) -> Word:
        low, high = min(number.low for _, number in options), max(number.high for _, number in options)
        if not _fits(low, high):
            return super().select(options)
        result = Integer(self.circuit, low, high)
        for chosen, number in options:
            self.circuit.define([(-chosen, *clause) for clause in self.compare([(1, result), (-1, number)], "=", 0)])
        return result

    def _direct_of(self, number: Cases) -> Direct:
        """The engine's integer for a number with one literal for each value. It is made once."""
        if number not in self._direct:
            self._direct[number] = Direct(number.literals)
        return self._direct[number]

    def _times(self, factor: int, number: Number) -> Sum:
        if isinstance(number, Cases) and len(number.literals) > 2:
            return Sum(((factor, self._direct_of(number)),))
        total = self.sum_of([(factor, number)])
        assert total is not None, "the number is known to fit"
        return total


def _needs_no_sum(terms: Addends) -> bool:
    return len(terms) < 2 and all(isinstance(number, Cases) for _, number in terms)


def _fits(*values: int) -> bool:
    return max(map(abs, values)) < LARGEST_INTEGER
