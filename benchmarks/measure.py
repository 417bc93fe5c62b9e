"""Times whole processes, in turn, and prints tables."""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Entrant(NamedTuple):
    """Python's arguments, and a test of what the process prints."""

    arguments: Sequence[str]
    is_right: Callable[[str], bool]
    patience: float | None = None
    """The seconds after which it is ended, and counts as having taken so long."""


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def run_once(entrant: Entrant) -> Timing:
    # Installed packages have their bytecode cached, so a checkout may cache its own.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *entrant.arguments], stdout=output, env=environment)
        timer = threading.Timer(entrant.patience or threading.TIMEOUT_MAX, os.kill, [process.pid, signal.SIGKILL])
        timer.daemon = True
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        timer.cancel()
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if entrant.patience and seconds >= entrant.patience:
        seconds = entrant.patience
    elif not entrant.is_right(text):
        sys.exit(f"Wrong answer from {' '.join(entrant.arguments)}:\n{text[:500]}")
    return Timing(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), text)


def race(entrants: Sequence[Entrant], runs: int) -> list[Timing]:
    """The median run of each. They take turns, so that a slow spell of the machine hits all alike."""
    rounds = [[run_once(entrant) for entrant in entrants] for _ in range(runs)]
    return [statistics.median_low(timings) for timings in zip(*rounds, strict=True)]


def row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" + "|--:" * (len(titles) - 1) + "|")


def versus(peers: Sequence[str], contests: Sequence[tuple[str, Sequence[Entrant]]], runs: int) -> None:
    """cluework is the first entrant of each contest. A ratio is its time over the peer's."""
    header("Seconds", "cluework", *peers, *(f"÷ {peer}" for peer in peers), "Peak MB, in that order")
    ratios = []
    for name, entrants in contests:
        ours, *theirs = timings = race(entrants, runs)
        ratios.append([ours.seconds / each.seconds for each in theirs])
        memory = ", ".join(f"{each.megabytes:.0f}" for each in timings)
        row(name, *(each.seconds for each in timings), *ratios[-1], memory)
    if len(ratios) > 1:
        row("Geometric mean", *[""] * (1 + len(peers)), *map(statistics.geometric_mean, zip(*ratios, strict=True)), "")
