"""The primes and the squares, as sets that a term can be within."""

from collections.abc import Iterator
from math import isqrt

from cluework.base.limits import MAX_PRIME, past_primes


class NumberSet:
    """A set of numbers that has no end, so that only a stretch of it can be listed."""

    name: str

    def __contains__(self, value: object) -> bool:
        assert isinstance(value, int)
        return bool(self.between(value, value))

    def between(self, low: int, high: int) -> list[int]:
        """Its members from `low` to `high`, both included, in order."""
        raise NotImplementedError

    def __iter__(self) -> Iterator[int]:
        raise AssertionError(f"the {self.name}s cannot be listed")

    def __len__(self) -> int:
        raise AssertionError(f"the {self.name}s cannot be counted")

    def __bool__(self) -> bool:
        return True


class Primes(NumberSet):
    name = "prime"

    def between(self, low: int, high: int) -> list[int]:
        """The primes from `low` to `high`, by the sieve of Eratosthenes."""
        if high > MAX_PRIME:
            raise past_primes(None)
        low = max(low, 2)
        if high < low:
            return []
        is_prime = bytearray([1]) * (high - low + 1)
        for divisor in (2, *range(3, isqrt(high) + 1, 2)):
            first = max(divisor * divisor, low + -low % divisor) - low
            if first < len(is_prime):
                is_prime[first::divisor] = bytes(len(range(first, len(is_prime), divisor)))
        return [low + at for at, survives in enumerate(is_prime) if survives]


class Squares(NumberSet):
    name = "square"

    def roots(self, low: int, high: int) -> range:
        """The roots, from 0 up, of the squares from `low` to `high`."""
        if high < 0:
            return range(0)
        return range(isqrt(low - 1) + 1 if low > 0 else 0, isqrt(high) + 1)

    def between(self, low: int, high: int) -> list[int]:
        return [root * root for root in self.roots(low, high)]


PRIMES, SQUARES = Primes(), Squares()
