"""The meaning of the built-ins on numbers, for direct evaluation."""

from math import gcd, isqrt
from typing import Any

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_INTEGER, MAX_PRIME, past_primes, too_large
from cluework.dsl.puzzle.domains import Value


class NoValue(Mistake):
    """A term has no value. Around unknowns, this makes the nearest comparison false."""


def operate(function: str, values: list[int], span: Span) -> Value:
    match function, *values:
        case "**", int(base), int(exponent):
            if exponent < 0:
                raise NoValue(span, "this exponent is negative")
            if (abs(base).bit_length() - 1) * exponent > MAX_INTEGER.bit_length():
                raise too_large(span)
            return int(base**exponent)
        case "digit", int(number), int(place):
            if place < 0:
                raise NoValue(span, "the places of digits count from 0")
            return abs(number) // int(10**place) % 10 if place < number.bit_length() else 0
        case "square", int(number):
            return number >= 0 and isqrt(number) ** 2 == number
        case "prime", int(number):
            if number > MAX_PRIME:
                raise past_primes(span)
            return number > 1 and all(number % divisor for divisor in range(2, isqrt(number) + 1))
    raise AssertionError(f"unknown operation {function}")


def combine(function: str, values: list[Any], span: Span) -> Value:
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
        case "number":
            return _number(values, span)
        case "min" | "max":
            if not values:
                raise NoValue(span, f"there is no {function} of nothing")
            return int(min(values) if function == "min" else max(values))
        case _:
            raise AssertionError(f"unknown aggregate {function}")


def _product(values: list[int], span: Span) -> int:
    result = 0 if 0 in values else 1
    for value in values:
        result *= value
        if abs(result) >= MAX_INTEGER:
            raise too_large(span)
    return result


def _number(digits: list[int], span: Span) -> int:
    result = 0
    for at, digit in enumerate(digits):
        if digit < 0 or (at and digit > 9):
            raise NoValue(span, f"{digit} is not a digit")
        result = 10 * result + digit
    return result
