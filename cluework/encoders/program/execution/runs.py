"""What becomes of a program's runs: a check fails, an assumption drops them, or they are cut off at the depth.

`Runs` holds the term that says which runs are still alive, and a list for each way of ending. It asks `Memory` for the
present path and the open calls.
"""

import typing
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from cluework.base.errors import Span
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.execution.assumptions import learn
from cluework.encoders.program.execution.memory import Memory
from cluework.encoders.program.terms.terms import Term

Phase = typing.Literal["", "entry", "preserved"]
Checking = typing.Literal["check", "assume", "ignore"]


class Obligation(NamedTuple):
    """One visit of a check: a run that has `reached` it must meet the `condition`."""

    check: tree.Check
    reached: Term
    condition: Term
    fails: Term
    phase: Phase = ""


class Cut(NamedTuple):
    """Runs that are not followed further, after so many rounds, nested calls, elements or values.

    They have begun with the call `start`, if with any. If it `is_known`, no depth would do.
    """

    owner: tree.Unbounded
    runs: Term
    rounds: int
    start: tree.Call | None
    is_known: bool = False


class Runs:
    """All runs at once. If it is `switched`, an assumption only drops runs while its switch is on."""

    def __init__(self, program: tree.Program, memory: Memory, switched: bool = False) -> None:
        self.program, self.memory, self.terms, self._switched = program, memory, memory.terms, switched
        self.alive = self.terms.true
        """That nothing has ended the run so far."""
        self.obligations: list[Obligation] = []
        self.drops: list[Term] = []
        self.cuts: list[Cut] = []
        self.switches: dict[Span, Term] = {}
        self.phase: Phase = ""
        self.checking: Checking = "check"
        """What becomes of a check. A proof takes some for granted, and a look ahead has none."""

    @property
    def reached(self) -> Term:
        """That a run is at the present place."""
        return self.terms.both(self.alive, self.memory.state.path)

    def visits(self, checks: Iterable[tree.Check]) -> dict[tree.Check, list[Obligation]]:
        """The obligations of each of these checks, in the order in which they came up."""
        visits: dict[tree.Check, list[Obligation]] = {check: [] for check in checks}
        for obligation in self.obligations:
            visits.get(obligation.check, []).append(obligation)
        return visits

    # Ending runs

    def end_unless(self, condition: Term) -> Term:
        """Ends the runs that are here and break the condition, and gives them."""
        terms, state, reached = self.terms, self.memory.state, self.reached
        self.alive = terms.both(self.alive, terms.implies(state.path, condition))
        if condition is terms.false:
            state.path = terms.false
        return terms.both(reached, terms.negation(condition))

    def end_on(self, path: Term) -> None:
        """Ends the runs that take this path, wherever they are."""
        self.alive = self.terms.both(self.alive, self.terms.negation(path))

    def halt(self) -> Term:
        """Ends all the runs that are here, and gives them."""
        return self.end_unless(self.terms.false)

    def cut(self, owner: tree.Repeating, rounds: int, is_known: bool = False) -> None:
        """Ends the runs that are here, and notes that they would have gone on."""
        self.cuts.append(Cut(owner, self.halt(), rounds, self.program.start_in(self.memory.context), is_known))

    def cut_unless(self, condition: Term, owner: tree.Unbounded, rounds: int) -> None:
        """Like `cut`, for the runs that break the condition."""
        if condition is not self.terms.true and not self.memory.is_dead:
            self.cuts.append(Cut(owner, self.end_unless(condition), rounds, self.program.start_in(self.memory.context)))

    def limit(self, node: tree.Limit, condition: Term) -> None:
        """Cuts off the runs that need larger numbers. Like a check, it is taken to pass where a proof assumes those."""
        if self.checking == "check":
            self.cut_unless(condition, node, 0)
        elif self.checking == "assume":
            self.end_unless(condition)

    # Checks and assumptions

    def require(self, check: tree.Check, condition: Term) -> None:
        """Visits a check. A run that breaks it fails, or is dropped if it is an overflow under --no-wrap."""
        if not self.program.drops(check, self.memory.context):
            self.oblige(check, condition)
        elif self.checking != "ignore" and not self.memory.is_dead:
            if self.program.calls_in_claims:
                self.oblige(check, self.terms.true)  # It may be listed, for the sake of a claim, and is reached here.
            self.drops.append(self.end_unless(condition))

    def oblige(self, check: tree.Check, condition: Term) -> None:
        """Makes a run that is here fail unless it meets the condition."""
        if self.checking == "ignore" or self.memory.is_dead:
            return
        reached, fails = self.reached, self.end_unless(condition)
        self.terms.suppose(condition)
        if self.checking == "check":
            self.obligations.append(Obligation(check, reached, condition, fails, self.phase))

    def assume(self, condition: Term, span: Span) -> None:
        """Drops the runs that are here and break the condition."""
        if span != tree.NOWHERE and (claim := self.program.claim_in(self.memory.context)):
            self.oblige(claim, condition)  # A claim that drops a run would hide what comes after it.
            return
        if self._switched and span != tree.NOWHERE:
            self.switches[span] = self.terms.make("switch", (), BOOL, span)
            condition = self.terms.implies(self.switches[span], condition)
        self.drops.append(self.end_unless(condition))
        self.learn(condition)

    def learn(self, fact: Term) -> None:
        """Narrows the variables by a fact that every run meets that goes on from here."""
        self.terms.suppose(fact)
        if not self.memory.names and not self.memory.is_dead:
            learn(fact, self.memory.state, self.terms)

    # For the rules of a proof

    @contextmanager
    def assuming(self) -> Iterator[None]:
        """Inside it, checks are taken to pass. A real run that gets further has passed them: a failure ends it."""
        outer, self.checking = self.checking, "assume"
        yield
        self.checking = outer

    @contextmanager
    def in_phase(self, phase: Phase) -> Iterator[None]:
        """Inside it, obligations belong to this phase of an invariant's proof."""
        outer, self.phase = self.phase, phase
        yield
        self.phase = outer

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Inside it are runs of their own, which end with it. The others go on as they were."""
        state, choice = self.memory.state, self.memory.free_choice()
        self.memory.state = state.fork(self.terms.both(state.path, choice))
        yield
        self.end_on(choice)
        self.memory.state = state
