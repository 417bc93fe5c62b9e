"""Circuits for the functions of number theory on words: digits, squares, and membership of a listed set."""

from collections.abc import Sequence
from math import isqrt

from cluework.encoders.circuit import Circuit
from cluework.encoders.integers import binary
from cluework.encoders.integers.binary import Number, Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.integers.linear import LinearEncoder
from cluework.logic.clauses import FALSE, TRUE, Literal


def decimal_digits(linear: LinearEncoder, word: Word) -> list[Cases]:
    """The digits of a word that is not negative, from the right. Adding them up propagates better than dividing."""
    circuit, digits, weight = linear.circuit, [], 1
    while weight <= word.high:
        digits.append(Cases.fresh(circuit, range(min(9, word.high // weight) + 1)))
        weight *= 10
    addends: list[tuple[int, Number]] = [(10**at, digit) for at, digit in enumerate(digits)]
    circuit.define(linear.compare([*addends, (-1, word)], "=", 0))
    return digits


def prime_powers(number: int) -> dict[int, int]:
    """The highest power of each prime in a number: 12 gives {2: 4, 3: 3}. There are none in 0 or 1."""
    powers: dict[int, int] = {}
    divisor = 2
    while divisor * divisor <= number:
        while number % divisor == 0:
            powers[divisor] = powers.get(divisor, 1) * divisor
            number //= divisor
        divisor += 1
    if number > 1:
        powers[number] = number
    return powers


def is_square(word: Word) -> Literal:
    """A literal for being a square. The root, rounded down, is a function of n: r * r <= n <= r * r + 2 * r."""
    circuit, size = word.circuit, binary.absolute(word)
    root = Word.fresh(circuit, isqrt(size.low), isqrt(size.high))
    square = binary.multiply(root, root)
    circuit.define(binary.compare("<=", square, size))
    circuit.define(binary.compare("<=", size, binary.total(circuit, [(1, square), (2, root)], 0)))
    return circuit.all_hold(binary.compare("=", square, word))


def is_among(word: Word, values: Sequence[int]) -> Literal:
    """A literal for having one of the values: a decision diagram over the bits, whose equal branches share a gate."""
    circuit = word.circuit
    level: dict[int, Literal] = {value - word.offset: TRUE for value in values if word.low <= value <= word.high}
    for bit in word.bits:
        level = _merged(circuit, bit, level)
    return level.get(0, FALSE)


def _merged(circuit: Circuit, bit: Literal, level: dict[int, Literal]) -> dict[int, Literal]:
    """`level` says, for each value of this bit and the higher ones, whether the lower bits complete a member."""
    circuit.budget.check()
    halves = dict.fromkeys(value >> 1 for value in level)
    return {half: circuit.choose(bit, level.get(2 * half + 1, FALSE), level.get(2 * half, FALSE)) for half in halves}
