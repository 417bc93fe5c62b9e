"""Runs work on other people's files in a process of its own, which can be ended whatever it is doing."""

import signal
from collections.abc import Callable
from multiprocessing import Pipe, Process
from multiprocessing.connection import Connection
from typing import Generic, Self, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Worker(Generic[Task, Outcome]):
    """One process serves task after task, until one of them stalls it or ends it."""

    def __init__(self, work: Callable[[Task], Outcome], seconds_each: float) -> None:
        self._work, self._seconds = work, seconds_each
        self._running: tuple[Process, Connection] | None = None

    def result(self, task: Task) -> Outcome | None:
        """What the work gives, or None if it gives nothing in time."""
        if self._running is None:
            ours, theirs = Pipe()
            self._running = Process(target=_serve, args=(self._work, theirs, ours), daemon=True), ours
            self._running[0].start()
            theirs.close()
        _, connection = self._running
        try:
            connection.send(task)
            if connection.poll(self._seconds):
                outcome: Outcome = connection.recv()
                return outcome
        except (EOFError, OSError):
            pass
        self._end()
        return None

    def _end(self) -> None:
        if self._running:
            (process, connection), self._running = self._running, None
            process.kill()
            process.join()
            connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end()


def _serve(work: Callable[[Task], Outcome], connection: Connection, other_end: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which then ends this process.
    other_end.close()
    try:
        while True:
            connection.send(work(connection.recv()))
    except EOFError:
        return
