"""Small helpers for text that people read."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal
from difflib import get_close_matches
from itertools import pairwise

_LONGEST_NAME, _COMPARED_NAMES = 100, 300
_CONTROL = "[\x00-\x08\x0a-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"

PLAIN_DIGITS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


def printable(text: str) -> str:
    """One line in which no character can steer a terminal."""
    text = text.replace("\t", " ")
    return text if text.isprintable() else re.sub(_CONTROL, lambda m: ascii(m[0])[1:-1], text)


def width(text: str) -> int:
    """The number of terminal columns that the text takes."""
    if text.isascii():
        return len(text)
    return sum(map(_character_width, text))


def _character_width(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def digits(number: int) -> str:
    """The number in decimal, even past the 4,300 digits at which `str` refuses."""
    if number.bit_length() < 2000:
        return str(int(number))
    return str(Decimal(number))


def is_too_long_for_str(number: int) -> bool:
    """Whether `str` would refuse the number, under Python's present limit on digits."""
    limit = sys.get_int_max_str_digits()
    # A digit is worth more than 3 bits, which settles nearly every number without a power of ten.
    return 0 < 3 * limit < number.bit_length() and abs(number) >= 10**limit


class _LongInteger(int):
    def __repr__(self) -> str:
        return digits(self)


def printing_whole(number: int) -> int:
    """The same number, on which `repr` and `str` work however long it is."""
    return _LongInteger(number) if number.bit_length() >= 2000 else number


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    """`1 clue`, `1,200 clues`. `nouns` is for an irregular plural."""
    amount = f"{count:,}" if count < 10**60 else digits(count)
    return f"{amount} {noun if count == 1 else nouns or noun + 's'}"


def listing(items: Sequence[str], last: str = "and", most: int | None = None) -> str:
    """`a, b and c`, or `a, b and 5 more` past `most` items."""
    if most is not None and len(items) > most + 1:
        return f"{', '.join(items[:most])} {last} {len(items) - most:,} more"
    return f"{', '.join(items[:-1])} {last} {items[-1]}" if len(items) > 1 else "".join(items)


def shorten(text: str, most: int = 60) -> str:
    """The text in at most so many characters, ending in `...` if it was cut."""
    return text if len(text) <= most else text[: most - 3].rstrip() + "..."


def closest(word: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `word` most likely misspells, or None if none is near."""
    by_lower = {c.lower(): c for c in candidates if c != word}
    # Comparing is slow, so only a few hundred short names are, and those that share the most letter pairs.
    word = word.lower()
    pairs = set(pairwise(word[:_LONGEST_NAME]))
    near = [name for name in by_lower if max(len(name), len(word)) <= _LONGEST_NAME]
    if len(near) > _COMPARED_NAMES:
        near = sorted(near, key=lambda name: -len(pairs.intersection(pairwise(name))))[:_COMPARED_NAMES]
    matches = get_close_matches(word, near, n=1, cutoff=0.65)
    return by_lower[matches[0]] if matches else None


def did_you_mean(word: str, candidates: Iterable[str]) -> str | None:
    """A hint that names the closest candidate, or None if none is near."""
    guess = closest(word, candidates)
    return f"Did you mean '{guess}'?" if guess else None
