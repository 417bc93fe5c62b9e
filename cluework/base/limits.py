"""How much input cluework takes before it refuses."""

import sys
import threading
import typing
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cluework.base.errors import Mistake, Span

MAX_NESTING = 256
MAX_INTEGER_DIGITS = 3000
MAX_INTEGER = 10**MAX_INTEGER_DIGITS
MAX_PRIME = 10**12
MAX_ERRORS = 20
TOKENS_PER_MEGABYTE = 40_000
"""Parsing is far slower than reading a table, so the size limit also bounds the words and symbols outside tables."""

_FRAMES = 100 * MAX_NESTING


class OverLimit(Mistake):
    """Input past a limit. It ends the run at once, where other mistakes are collected."""


class Limits(NamedTuple):
    """The limits that a flag can raise."""

    max_size: int = 8
    """Megabytes of source text."""
    max_unknowns: int = 1_000_000
    max_steps: int = 20_000_000
    max_clauses: int = 5_000_000
    max_worlds: int = 20_000

    def check(
        self, what: typing.Literal["unknowns", "steps", "clauses", "worlds"], amount: int, span: Span | None
    ) -> None:
        """Raises `OverLimit` if the amount is past its limit, and names the flag that raises it."""
        limit = getattr(self, f"max_{what}")
        if amount > limit:
            noun = "grounding steps" if what == "steps" else what
            needed = f"at least {amount:,}" if amount < 10**18 else "too many"
            message = f"this needs {needed} {noun}, which is past the limit of {limit:,}"
            hint = f"Raise the limit with --max-{what}."
            if what == "worlds":
                hint = f"Put what everybody knows from the start above this line. Or {hint.lower()}"
            raise OverLimit(span, message, hint)


def too_deep(span: Span | None) -> OverLimit:
    message = f"this is nested too deeply: the limit is {MAX_NESTING} levels"
    return OverLimit(span, message, "Write it as several shorter statements.")


def too_long(span: Span, tokens: int) -> OverLimit:
    message = f"the text passes the size limit here: {tokens:,} words and symbols outside tables"
    return OverLimit(span, message, "Raise the limit with --max-size.")


def too_large(span: Span | None) -> OverLimit:
    return OverLimit(span, f"a number here is too large: the limit is {MAX_INTEGER_DIGITS:,} digits")


def past_primes(span: Span | None) -> OverLimit:
    return OverLimit(span, f"a number here may be past the limit for 'prime', which is {MAX_PRIME:,}")


def read_integer(text: str, span: Span | None) -> int:
    """Like `int`, but raises `OverLimit` for too many digits."""
    if len(text.lstrip("+-")) > MAX_INTEGER_DIGITS:
        raise too_large(span)
    return int(text)


class _Stack:
    """Raises the recursion limit while in use. All threads share it, so the last user to leave restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._before = 0

    @contextmanager
    def deepened(self) -> Iterator[None]:
        with self._lock:
            if not self._users:
                self._before = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self._before, _FRAMES))
            self._users += 1
        try:
            yield
        finally:
            with self._lock:
                self._users -= 1
                if not self._users:
                    sys.setrecursionlimit(self._before)


deep_stack = _Stack().deepened
