"""A program with *sites* in it: places where guessed invariants and contracts can be asserted and assumed.

It follows the rules of `hoare.py`, before it is known what the invariants are. It only serves the search for them,
and no verdict rests on it.

`Induction` holds the sites, gathered into points, with `Calls` and `Shortcuts` of its own. It asks of the form what
`Hoare` does, and of its `Memory` a snapshot for each site.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Literal, NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.tree import Repeating, Symbol
from cluework.encoders.program.execution.applications import Applications
from cluework.encoders.program.execution.assumptions import suppose_exit
from cluework.encoders.program.execution.calls import Calls
from cluework.encoders.program.execution.memory import Argument, Memory, Reference
from cluework.encoders.program.execution.runs import Phase, Runs
from cluework.encoders.program.execution.shortcuts import ConcreteRun, Runner, Shortcuts
from cluework.encoders.program.execution.ssa import SingleAssignment, Unprovable
from cluework.encoders.program.execution.values import Values
from cluework.encoders.program.terms.terms import Term

Role = Literal["test", "start", "end"]


class Name(NamedTuple):
    """A variable as it is now, or as it was at the `entry` of the loop or the call."""

    symbol: Symbol
    entry: bool = False


class Site(NamedTuple):
    """A place where guesses must hold in the runs that have `reached` it; or, with a `flag`, where they are assumed.

    One that `is_first` comes before any havoc of its own loop.
    """

    values: dict[Name, Term]
    reached: Term
    flag: Term | None
    is_first: bool
    memory: Memory


@dataclass(eq=False)
class Point:
    """A loop's test, or the start or the end of a recursive call. `changing` are what guesses should speak of."""

    owner: Repeating
    role: Role
    changing: Sequence[Symbol]
    sites: list[Site] = field(default_factory=list)
    rounds: list[tuple[Site, Site]] = field(default_factory=list)
    """The states before and after a round."""


class Induction:
    """Rules that leave sites. A concrete run leaves none, so nothing may be guessed for what one has `skipped`.

    Loops and functions that are `watched` never get a concrete run.
    """

    def __init__(self, form: SingleAssignment, runner: Runner, k: int, watched: Collection[Repeating]) -> None:
        self.form, self.memory, self.runs = form, form.memory, form.runs
        self.calls, self.shortcuts = Calls(form), Shortcuts(form, runner)
        self.k, self.watched, self.effects = k, watched, Effects(form.program.functions)
        self.applications = Applications(form, self.effects)
        self.points: dict[tuple[Repeating, Role], Point] = {}
        self.skipped: set[Repeating] = set()
        self._in_proof: dict[tree.Function, list[Reference]] = {}

    # What loops and calls share

    def _skip(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument] = ()) -> ConcreteRun | None:
        """Takes a shortcut through it, unless something in it is watched."""
        inside = self.effects.repeating_in(node if isinstance(node, tree.Loop) else node.function)
        run = self.shortcuts.take(node, arguments) if inside.isdisjoint(self.watched) else None
        if run:
            self.skipped |= inside
        return run

    def _now(self, symbols: Sequence[Symbol], entry: bool = False) -> dict[Name, Term]:
        """The present values of those that exist and are no arrays."""
        memory = self.memory
        stored = {symbol: memory.state.values.get(memory.slot(symbol)) for symbol in symbols if not symbol.shape}
        return {Name(symbol, entry): value for symbol, value in stored.items() if isinstance(value, Term)}

    def _site(
        self, point: Point | None, values: dict[Name, Term], is_assumed: bool, is_first: bool = False
    ) -> Site | None:
        """Adds a site here, unless it would serve nothing. Runs get past an assumed one only if its flag is on."""
        if point is None or self.memory.is_dead or (self.runs.checking == "assume" and not is_assumed):
            return None
        flag = self.memory.free_choice() if is_assumed else None
        site = Site(values, self.runs.reached, flag, is_first, self.memory.snapshot())
        point.sites.append(site)
        if flag:
            self.runs.end_unless(flag)
        return site

    def peek(self, guess: tree.Assert, copies: Mapping[Symbol, Symbol], site: Site) -> Term:
        """That the guess is true at the site, and breaks no check of its own. The form is not changed."""
        memory = site.memory.snapshot()
        memory.state.path, memory.context = self.form.terms.true, ()
        for symbol, copy in copies.items():
            earlier = site.values.get(Name(symbol, entry=True)) or site.values.get(Name(symbol))
            if earlier:
                memory.state.values[memory.slot(copy)] = earlier
        runs = Runs(self.form.program, memory)
        runs.checking = "assume"
        holds = Values(runs, self, self.form.extent).of(guess.condition)
        return self.form.terms.both(runs.alive, holds)

    # Loops

    def loop(self, loop: tree.Loop) -> None:
        """Takes the loop by k-induction, with a site wherever its invariants would be asserted or assumed."""
        if not loop.invariants and self._skip(loop):
            return
        form, written = self.form, self.effects.of([loop]).writes
        symbols = list(dict.fromkeys([*loop.visible, *(symbol for symbol in written if symbol.is_global)]))
        changing = [symbol for symbol in symbols if symbol in written and not symbol.shape]
        point = None if loop.invariants else self.points.setdefault((loop, "test"), Point(loop, "test", changing))
        k = 0 if loop.invariants else self.k
        outer, rounds, entry = self.memory.context, count(), self._now(changing, entry=True)

        def head(phase: Phase) -> Site | None:
            """The site before a test. The invariants are assumed there, unless they are in a phase of their proof."""
            form.spend()
            self.memory.context = (*outer, -next(rounds))
            site = self._site(point, self._now(symbols) | entry, not phase, phase == "entry")
            with self.runs.in_phase(phase) if phase else self.runs.assuming():
                form.claim(loop.invariants)
            return site

        if not loop.tests_first:
            self.memory.context = (*outer, -next(rounds))
            form.execute(loop.body)
        head("entry")
        form.write_first_rounds(loop, k, after_each=lambda: head("entry"))
        if self.memory.is_dead:
            return
        self.memory.havoc(written)
        for _ in range(k):
            start = form.jumps.start()
            with self.runs.assuming():
                head("")
                form.test(loop)
                form.execute(loop.body)
            form.jumps.end_leaps_since(start)
        before = head("")
        suppose_exit(form.test(loop), form.terms)
        form.execute(loop.body)
        after = head("preserved")
        if point and before and after:
            point.rounds.append((before, after))
        self.runs.halt()

    # Recursion

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        """Takes a shortcut, or inlines the call, or else takes it by the contract that is to be guessed."""
        if run := self._skip(node, arguments):
            return self.form.terms.constant(int(run.value), node.type)
        return self.applications.result(node, arguments, lambda: self._make(node, arguments))

    def _make(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        if self.calls.is_worth_inlining(node.function) and node.function not in self._in_proof:
            return self.calls.inline(node, arguments, self._run_inlined)
        with self.calls.activation(node, arguments):
            self._summarise(node.function, [each for each in arguments if isinstance(each, Reference)])
            return self.calls.result_of(node)

    def _run_inlined(self, function: tree.Function) -> None:
        """Runs the body of an inlined call, where a contract must hold too."""
        if not self.effects.is_recursive(function):
            self.calls.run_body(function)
            return
        self.form.jumps.last_exit = None
        given = self._start_site(function, is_assumed=False)
        self.calls.run_body(function)
        self._end_site(function, given, is_assumed=False)

    def _shared(self, function: tree.Function) -> tuple[list[Symbol], list[Symbol]]:
        """The globals that it touches, and those that it writes."""
        reads, writes = self.effects.of_function(function)
        shared = [symbol for symbol in reads | writes if symbol.is_global and not symbol.shape]
        return shared, [symbol for symbol in shared if symbol in writes]

    def _point(self, function: tree.Function, role: Role, changing: Sequence[Symbol]) -> Point | None:
        return None if function.ensures else self.points.setdefault((function, role), Point(function, role, changing))

    def _start_site(self, function: tree.Function, is_assumed: bool) -> dict[Name, Term]:
        """Adds the site at the start of a call, and gives what the guesses about the end may speak of."""
        numbers = [parameter for parameter in function.parameters if not parameter.shape]
        shared, written = self._shared(function)
        point, values = self._point(function, "start", [*numbers, *written]), self._now([*numbers, *shared])
        self._site(point, values, is_assumed, is_first=not is_assumed and function not in self._in_proof)
        return values | self._now(written, entry=True)

    def _end_site(self, function: tree.Function, given: dict[Name, Term], is_assumed: bool) -> None:
        results = [*filter(None, [function.result]), *self._shared(function)[1]]
        self._site(self._point(function, "end", results), given | self._now(results), is_assumed)

    def _require(self, function: tree.Function, is_assumed: bool) -> dict[Name, Term]:
        self.memory.remember(function.olds)
        self.form.claim(function.requires)
        return self._start_site(function, is_assumed)

    def _summarise(self, function: tree.Function, arrays: list[Reference]) -> None:
        """The rule for a recursive call, with a site wherever its contract would be asserted or assumed."""
        self.form.spend()
        if self._in_proof.get(function, arrays) != arrays:
            raise Unprovable
        written = self.effects.of_function(function).writes
        given = self._require(function, is_assumed=False)
        if function not in self._in_proof and self.runs.checking == "check" and not self.memory.is_dead:
            self._in_proof[function] = arrays
            with self.runs.aside():
                self.memory.havoc([*written, *(each for each in function.parameters if not each.shape)])
                with self.runs.assuming():
                    any_given = self._require(function, is_assumed=True)
                self.calls.run_body(function)
                self._end_site(function, any_given, is_assumed=False)
            del self._in_proof[function]
        self.memory.havoc(written)
        if function.result:
            self.memory.declare(function.result, None)
        with self.runs.assuming():
            self.form.claim(function.ensures)
        self._end_site(function, given, is_assumed=True)
