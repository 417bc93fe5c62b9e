"""Jumps forward: `break`, `continue`, `return`, `goto` and the cases of a `switch`.

`Jumps` holds the states of the runs that have jumped and wait at a label. It asks `Memory` to fork and to merge states,
and `Runs` to end the runs that have nothing more to do.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.encoders.program.execution.memory import State
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.terms.terms import Term


class Leap(NamedTuple):
    """Runs that have jumped, and wait at the label for the others."""

    label: tree.Label
    state: State


class Start(NamedTuple):
    """How things stood before a statement."""

    path: Term
    leaps: tuple[Leap, ...]


class Jumps:
    def __init__(self, runs: Runs) -> None:
        self.runs, self.memory, self.terms = runs, runs.memory, runs.terms
        self.leaps: tuple[Leap, ...] = ()
        self.last_exit: tree.Label | None = None
        """A jump to this label ends the run, since nothing comes after it."""
        self.starts: dict[tree.Label, Start] = {}
        """For the exit of each open `switch` of the present call, how things stood before the `switch`."""
        self._outer_leaps = 0

    @contextmanager
    def in_call(self, last_exit: tree.Label | None) -> Iterator[None]:
        """Inside it, only new jumps land. An outer call of the same function may wait at the same label."""
        outer = self.last_exit, self.starts, self._outer_leaps
        self.last_exit, self.starts, self._outer_leaps = last_exit, {}, len(self.leaps)
        yield
        self.last_exit, self.starts, self._outer_leaps = outer

    def start(self) -> Start:
        """How things stand now."""
        return Start(self.memory.state.path, self.leaps)

    def path_after(self, start: Start | None) -> Term | None:
        """The path at the start, or None if a run has jumped in or out since. Else each run is here, or has ended."""
        return start.path if start and start.leaps == self.leaps else None

    def jump_if(self, condition: Term, jump: tree.Jump) -> None:
        """Like `leave_if`, and the variables whose declarations the jump skips become inputs."""
        if not jump.skips:
            self.leave_if(condition, jump.label)
            return
        terms, memory, staying = self.terms, self.memory, self.memory.state
        memory.state = staying.fork(terms.both(staying.path, condition))
        for symbol in jump.skips:
            memory.declare(symbol, None)
        self.leave_if(terms.true, jump.label)
        staying.path = terms.both(staying.path, terms.negation(condition))
        memory.state = staying

    def leave_if(self, condition: Term, label: tree.Label) -> None:
        """Sends the runs that meet the condition to wait at the label. The others stay here."""
        terms, state = self.terms, self.memory.state
        if label is self.last_exit:
            self.runs.end_unless(terms.negation(condition))
        elif (path := terms.both(state.path, condition)) is not terms.false:
            self.leaps += (Leap(label, state.fork(path)),)
            state.path = terms.both(state.path, terms.negation(condition))

    def land(self, label: tree.Label, start: Start | None) -> None:
        """Merges the runs that wait at the label with those that are here. A `start` may give a simpler path."""
        outer, own = self.leaps[: self._outer_leaps], self.leaps[self._outer_leaps :]
        arriving = [leap.state for leap in own if leap.label is label]
        if arriving:
            self.leaps = (*outer, *(leap for leap in own if leap.label is not label))
            self.memory.merge([state.as_arm() for state in (*arriving, self.memory.state)], self.path_after(start))

    def end_leaps_since(self, start: Start) -> None:
        """Ends the runs that have jumped away since the start, so that all the others are here."""
        for leap in self.leaps[len(start.leaps) :]:
            self.runs.end_on(leap.state.path)
        self.leaps = start.leaps
        if not self.memory.is_dead:
            self.memory.state.path = start.path
