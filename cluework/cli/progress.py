"""A line on the terminal that says what a long run is doing."""

from time import monotonic
from typing import TYPE_CHECKING

from cluework.base.budget import Budget

if TYPE_CHECKING:
    from rich.live import Live

_DELAY = 0.7
_INTERVAL = 0.15


class Progress:
    """The line, which appears after a short delay. It is redrawn from `Budget.check`, so it needs no thread."""

    def __init__(self) -> None:
        self._start = monotonic()
        self._next = self._start + _DELAY
        self._live: Live | None = None

    def __call__(self, budget: Budget) -> None:
        if (now := monotonic()) < self._next:
            return
        self._next = now + _INTERVAL
        from rich.console import Console
        from rich.live import Live
        from rich.text import Text

        if self._live is None:
            console = Console(stderr=True)
            self._live = Live(
                console=console, auto_refresh=False, transient=True, redirect_stdout=False, redirect_stderr=False
            )
            self._live.start()
        activity = budget.activity or "working"
        parts = [activity.capitalize(), budget.detail, f"{now - self._start:.0f} s (Ctrl-C stops)"]
        self._live.update(Text(", ".join(filter(None, parts)), style="dim", no_wrap=True), refresh=True)

    def clear(self) -> None:
        """Takes the line away, and starts the delay again."""
        self._next = monotonic() + _DELAY
        if self._live:
            self._live.stop()
            self._live = None
