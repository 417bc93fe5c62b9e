"""Skips making terms for a loop or a call that reads only known values: an interpreter runs it instead.

`Shortcuts` holds a count of the attempts that came to nothing. It asks its `Runner` for a `ConcreteRun`,
and carries that over to the form's `Memory`, `Runs` and `Jumps`.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple, Protocol

from cluework.base.errors import Span
from cluework.dsl.program import tree
from cluework.encoders.program.execution.memory import Argument, Memory, Slot
from cluework.encoders.program.execution.ssa import SingleAssignment

_MOST_MISSES = 3


class ConcreteRun(NamedTuple):
    """How a loop or a call went, when all that it read was known. One that is too long is not finished."""

    is_finished: bool
    ticks: int
    reached: Collection[tree.Check]
    writes: Mapping[Slot, Mapping[int, int]]
    value: int = 0
    label: tree.Label | None = None
    failed: tree.Check | None = None
    dropped: Span | None = None
    halted: bool = False


class Runner(Protocol):
    """An interpreter, which the encoders may not import."""

    def run(self, memory: Memory, node: tree.Loop | tree.Call, arguments: Sequence[Argument]) -> ConcreteRun | None:
        """How the loop or the call goes from these variables, which it leaves alone. None if it reads an unknown."""


class Shortcuts:
    """The shortcuts through one form. Without a runner there are none."""

    def __init__(self, form: SingleAssignment, runner: Runner | None) -> None:
        self.form, self._runner = form, runner
        self._misses = Counter[tree.Loop | tree.Call]()

    def take(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument] = ()) -> ConcreteRun | None:
        """Takes the runs through it if a concrete run gets to its end, and gives that. Else it changes nothing."""
        run = self._attempt(node, arguments)
        if run is None or not run.is_finished:
            return None
        self._carry_over(run)
        return run

    def take_or_cut(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument] = ()) -> ConcreteRun | None:
        """Like `take`, but a concrete run that is too long counts too, and cuts off the runs that are here."""
        run = self._attempt(node, arguments)
        if run:
            self._carry_over(run)
            if not run.is_finished:
                self.form.runs.cut(node if isinstance(node, tree.Loop) else node.function, run.ticks, is_known=True)
        return run

    def _attempt(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument]) -> ConcreteRun | None:
        is_entry = isinstance(node, tree.Call) and node.is_entry
        if self._runner is None or is_entry or self._misses[node] >= _MOST_MISSES:
            return None
        run = self._runner.run(self.form.memory, node, arguments)
        self._misses[node] = 0 if run and run.is_finished else self._misses[node] + 1
        return run

    def _carry_over(self, run: ConcreteRun) -> None:
        terms, memory, runs = self.form.terms, self.form.memory, self.form.runs
        for check in sorted(run.reached, key=lambda check: (check.span, check.kind)):
            runs.oblige(check, terms.true)
        for slot, values in run.writes.items():
            memory.write_many(slot, {at: terms.constant(int(value), slot[0].type) for at, value in values.items()})
        if run.failed:
            runs.oblige(run.failed, terms.false)
        elif run.dropped:
            runs.assume(terms.false, run.dropped)
        elif run.halted:
            runs.halt()
        elif run.label:
            self.form.jumps.leave_if(terms.true, run.label)
