"""The flags that decide what a program means."""

from typing import NamedTuple


class Reading(NamedTuple):
    """How to take a signed overflow, and the `function` in which runs start."""

    overflow: bool = False
    no_wrap: bool = False
    function: str | None = None
