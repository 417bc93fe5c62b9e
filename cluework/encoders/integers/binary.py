"""The binary encoding, for wide domains and big sums. Nothing wraps: a result is as wide as its bounds need."""

from collections.abc import Sequence

from cluework.base.limits import MAX_INTEGER, too_large
from cluework.encoders.circuit import Circuit
from cluework.encoders.integers import bits
from cluework.encoders.integers.bits import Bits
from cluework.encoders.integers.direct import Cases
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model


class Word:
    """`offset` plus the unsigned number in `bits`. It lies between `low` and `high` in every model."""

    def __init__(self, circuit: Circuit, digits: Bits, offset: int, low: int, high: int) -> None:
        self.circuit, self.offset, self.low, self.high = circuit, offset, low, high
        self.bits = bits.resize(digits, (high - offset).bit_length())

    @staticmethod
    def fresh(circuit: Circuit, low: int, high: int) -> "Word":
        """A new unknown, which may take any value from `low` to `high`."""
        offset = offset_for(low, high)
        word = Word(circuit, circuit.fresh_many((high - offset).bit_length())[::-1], offset, low, high)
        circuit.definitions += bits.at_least(circuit, word.bits, low - offset)
        circuit.definitions += bits.at_most(circuit, word.bits, high - offset)
        return word

    def equals(self, value: int) -> Literal:
        """A literal that says that the word has this value."""
        if not self.low <= value <= self.high:
            return FALSE
        return bits.equal(self.circuit, self.bits, bits.constant(value - self.offset, len(self.bits)))

    def decode(self, model: Model) -> int:
        """The word's value in the model."""
        return self.offset + bits.decode(self.bits, model)

    def signed(self, width: int) -> Bits:
        """The value in `width` bits of two's complement, with no offset."""
        plain = bits.add(self.circuit, bits.resize(self.bits, width), bits.constant(self.offset, width))
        sign = plain[-1]
        if self.low >= 0:
            sign = FALSE
        elif self.high < 0:
            sign = TRUE
        needed = _signed_width(self) - 1
        return [*plain[:needed], *[sign] * (width - needed)]


Number = Cases | Word


def offset_for(low: int, high: int) -> int:
    """Zero where it costs at most one bit, since products and quotients are simpler without an offset."""
    return 0 if 0 <= low <= high // 2 else low


def _signed_width(*numbers: Number) -> int:
    return max(max(abs(number.low), abs(number.high)) for number in numbers).bit_length() + 1


def word_of(number: Number, factor: int = 1) -> Word:
    """The number times the factor, in the binary encoding."""
    circuit = number.circuit
    if isinstance(number, Word):
        return number if factor == 1 else total(circuit, [(factor, number)], 0)
    low, high = sorted((factor * number.low, factor * number.high))
    offset = offset_for(low, high)
    cases = [(factor * value - offset, literal) for value, literal in number.literals.items()]
    digits = []
    for at in range((high - offset).bit_length()):
        ones = [literal for value, literal in cases if value >> at & 1]
        zeros = [literal for value, literal in cases if not value >> at & 1]
        digits.append(circuit.any_of(ones) if len(ones) <= len(zeros) else -circuit.any_of(zeros))
    return Word(circuit, digits, offset, low, high)


def _from_weights(circuit: Circuit, weights: list[tuple[int, Literal]], offset: int, low: int, high: int) -> Word:
    if max(-low, high) >= MAX_INTEGER:
        raise too_large(circuit.blame)
    # A negative weight on a literal is a positive one on its complement.
    offset += sum(weight for weight, _ in weights if weight < 0)
    positive = [(weight, literal) if weight > 0 else (-weight, -literal) for weight, literal in weights]
    return Word(circuit, bits.weighted_sum(circuit, positive, (high - offset).bit_length()), offset, low, high)


def _weights(word: Word, factor: int) -> list[tuple[int, Literal]]:
    return [(factor << at, bit) for at, bit in enumerate(word.bits) if factor]


def bounds(terms: Sequence[tuple[int, Number]], constant: int = 0) -> tuple[int, int]:
    """The least and the greatest value of a sum, if its numbers vary independently."""
    low = high = constant
    for factor, number in terms:
        low += factor * (number.low if factor > 0 else number.high)
        high += factor * (number.high if factor > 0 else number.low)
    return low, high


def total(circuit: Circuit, terms: Sequence[tuple[int, Number]], constant: int) -> Word:
    """The sum of the constant and of each factor times its number."""
    weights, offset = [], constant
    for factor, number in terms:
        circuit.budget.check()
        # The multiples of a few values are read off a table, which leaves one addend instead of several.
        word, scale = (word_of(number, factor), 1) if isinstance(number, Cases) else (number, factor)
        weights += _weights(word, scale)
        offset += scale * word.offset
    return _from_weights(circuit, weights, offset, *bounds(terms, constant))


def multiply(a: Word, b: Word) -> Word:
    """The exact product, offsets included."""
    corners = [x * y for x in (a.low, a.high) for y in (b.low, b.high)]
    weights = bits.partial_products(a.circuit, a.bits, b.bits, len(a.bits) + len(b.bits))
    weights += _weights(a, b.offset) + _weights(b, a.offset)
    return _from_weights(a.circuit, weights, a.offset * b.offset, min(corners), max(corners))


def _from_signed(circuit: Circuit, digits: Bits, low: int, high: int) -> Word:
    if low >= 0:
        return Word(circuit, digits[:-1], 0, low, high)
    width = max(-low - 1, high).bit_length()
    return Word(circuit, [*digits[:width], -digits[-1]], -(1 << width), low, high)


def divide(operator: str, a: Word, b: Word) -> Word:
    """`a // b` or `a % b`, as in Python. A divisor of 0 counts as 1: the comparison around it is false anyway."""
    circuit, width = a.circuit, _signed_width(a, b) + 1
    divisor = list(b.signed(width))
    divisor[0] = circuit.either(divisor[0], b.equals(0))
    quotient, remainder = bits.divide_down(circuit, a.signed(width), divisor)
    if operator == "%":
        return _from_signed(circuit, remainder, min(0, b.low + 1), max(0, b.high - 1))
    assert operator == "//", operator
    divisors = [y or 1 for y in (b.low, b.high, -1, 1) if b.low <= y <= b.high]
    corners = [x // y for x in (a.low, a.high) for y in divisors]
    return _from_signed(circuit, quotient, min(corners), max(corners))


def absolute(word: Word) -> Word:
    """The word without its sign."""
    digits = word.signed(_signed_width(word))
    magnitude = bits.negate_if(word.circuit, digits[-1], digits)
    return _from_signed(word.circuit, magnitude, max(0, word.low, -word.high), max(-word.low, word.high))


def extremum(operator: str, words: Sequence[Word]) -> Word:
    """The least of the words for `min`, and the greatest for `max`."""
    best, *others = words
    circuit, pick = best.circuit, max if operator == "max" else min
    for other in others:
        clauses = compare("<=", *((other, best) if operator == "max" else (best, other)))
        keep = circuit.all_hold(clauses)
        chosen = select(circuit, [(keep, best), (-keep, other)])
        best = Word(circuit, chosen.bits, chosen.offset, pick(best.low, other.low), pick(best.high, other.high))
    return best


def _rebased(word: Word, offset: int, width: int) -> Bits:
    return bits.add(word.circuit, bits.resize(word.bits, width), bits.constant(word.offset - offset, width))


def select(circuit: Circuit, options: Sequence[tuple[Literal, Word]]) -> Word:
    """The number whose selector is true. Exactly one is."""
    low, high = min(word.low for _, word in options), max(word.high for _, word in options)
    offset = min(word.offset for _, word in options)
    width = (high - offset).bit_length()
    result = _rebased(options[-1][1], offset, width)
    for chosen, word in reversed(options[:-1]):
        result = bits.select(circuit, chosen, _rebased(word, offset, width), result)
    return Word(circuit, result, offset, low, high)


def compare(operator: str, a: Word, b: Word) -> list[Clause]:
    """Clauses for `a operator b`, where that is `=`, `!=` or `<=`. They may hold constants."""
    circuit = a.circuit
    if operator == "<=" and b.low == b.high:
        return bits.at_most(circuit, a.bits, b.low - a.offset)
    if operator == "<=" and a.low == a.high:
        return bits.at_least(circuit, b.bits, a.low - b.offset)
    offset = next((other.offset for one, other in ((a, b), (b, a)) if one.low == one.high >= other.offset), None)
    offset = min(a.offset, b.offset) if offset is None else offset
    width = (max(a.high, b.high) - offset).bit_length()
    x, y = _rebased(a, offset, width), _rebased(b, offset, width)
    if operator == "<=":
        return [(-bits.less(circuit, y, x),)]
    if operator == "!=":
        return [[circuit.xor(p, q) for p, q in zip(x, y, strict=True)]]
    assert operator == "=", operator
    return [clause for p, q in zip(x, y, strict=True) for clause in ((-p, q), (p, -q))]
