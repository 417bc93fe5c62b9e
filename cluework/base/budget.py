"""The time and size that one run may use, and where it went."""

import typing
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from cluework.base.errors import Diagnostic
from cluework.base.limits import Limits

Stop = typing.Literal["timeout", "interrupt"]


class Stopped(Exception):
    """The deadline passed, or the user interrupted."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason = reason


class Budget:
    """One run's deadline, limits and statistics. Every long loop calls `check`."""

    def __init__(self, timeout: float | None = None, limits: Limits | None = None) -> None:
        self.limits = limits or Limits()
        self.activity = ""
        self.detail = ""
        self.on_progress: Callable[[Budget], None] | None = None
        self.seconds: dict[str, float] = {}
        self.counts: dict[str, int] = {}
        self.warnings: list[Diagnostic] = []
        """Those that are about the run, and not about its input."""
        self._since = monotonic()
        self._deadline = float("inf") if timeout is None else self._since + timeout
        self._reason: Stop = "timeout"

    def check(self) -> None:
        """Raises `Stopped` past the deadline or after an interrupt, and otherwise reports progress."""
        if monotonic() >= self._deadline:
            raise Stopped(self._reason)
        if self.on_progress:
            self.on_progress(self)

    def interrupt(self) -> None:
        """Makes the next `check` stop the run. It is safe to call from a signal handler or another thread."""
        self._reason = "interrupt"
        self._deadline = float("-inf")

    def warn(self, warning: Diagnostic) -> None:
        """Keeps a warning, once."""
        if warning not in self.warnings:
            self.warnings.append(warning)

    def tally(self, what: str, amount: int) -> None:
        """Adds to one of the counts that `--stats` shows."""
        self.counts[what] = self.counts.get(what, 0) + amount

    @contextmanager
    def stage(self, activity: str) -> Iterator[None]:
        """Charges the time inside to this activity, less what an inner stage takes."""
        outer = self._switch(activity)
        try:
            yield
        finally:
            self._switch(outer)

    def _switch(self, activity: str) -> str:
        before, now = self.activity, monotonic()
        if before:
            self.seconds[before] = self.seconds.get(before, 0.0) + now - self._since
        self.activity, self._since = activity, now
        return before
