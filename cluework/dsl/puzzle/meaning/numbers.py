"""The meaning of the built-ins on numbers, for direct evaluation."""

from math import gcd, isqrt, lcm
from typing import Any, assert_never

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_INTEGER, MAX_PRIME, past_primes, too_large
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value


class NoValue(Mistake):
    """A term has no value. Around unknowns, this makes the nearest comparison false."""


def operate(function: tree.Operator, values: list[int], span: Span) -> Value:
    """The value of a power, or of a built-in on a few numbers."""
    number = values[0]
    match function:
        case "**":
            return _power(number, values[1], span)
        case "abs":
            return abs(number)
        case "digit":
            if values[1] < 0:
                raise NoValue(span, "the places of digits count from 0")
            return abs(number) // int(10 ** values[1]) % 10 if values[1] < number.bit_length() else 0
        case "square":
            return number >= 0 and isqrt(number) ** 2 == number
        case "prime":
            if number > MAX_PRIME:
                raise past_primes(span)
            return number > 1 and all(number % divisor for divisor in range(2, isqrt(number) + 1))
        case _:
            assert_never(function)


def combine(function: tree.Fold, values: list[Any], span: Span) -> Value:
    """The value of a quantifier or an aggregate, from those of its items."""
    match function:
        case "forall":
            return all(values)
        case "exists":
            return any(values)
        case "count" | "sum":
            return int(sum(values))
        case "distinct":
            return len(set(values)) == len(values)
        case "product":
            return _product(values, span)
        case "gcd":
            return gcd(*values)
        case "lcm":
            return _lcm(values, span)
        case "number":
            return _number(values, span)
        case "min" | "max":
            if not values:
                raise NoValue(span, f"there is no {function} of nothing")
            return int(min(values) if function == "min" else max(values))
        case _:
            assert_never(function)


def _power(base: int, exponent: int, span: Span) -> int:
    if exponent < 0:
        raise NoValue(span, "this exponent is negative")
    if (abs(base).bit_length() - 1) * exponent > MAX_INTEGER.bit_length():
        raise too_large(span)
    return int(base**exponent)


def _product(values: list[int], span: Span) -> int:
    result = 0 if 0 in values else 1
    for value in values:
        result *= value
        if abs(result) >= MAX_INTEGER:
            raise too_large(span)
    return result


def _lcm(values: list[int], span: Span) -> int:
    if 0 in values:
        return 0
    result = 1
    for value in values:
        result = lcm(result, value)
        if result >= MAX_INTEGER:
            raise too_large(span)
    return result


def _number(digits: list[int], span: Span) -> int:
    result = 0
    for at, digit in enumerate(digits):
        if digit < 0 or (at and digit > 9):
            raise NoValue(span, f"{digit} is not a digit")
        result = 10 * result + digit
    return result
