"""Loops and recursion as a proof has them: one round from any state that the invariants allow.

    while (c) { invariant(I); body }

becomes straight-line code, in which `havoc` gives any value to each variable that the body writes:

    assert(I); havoc; assume(I); if (c) { body; assert(I); stop; }

A loop without invariants leaves *sites* there instead, where guessed ones can be asserted and assumed. With
k-induction, its first k rounds are written out, and the round after the havoc follows k more that are taken to pass.
A recursive call is treated alike: `requires` and `ensures`, or guesses, stand in for it.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache
from itertools import count
from math import prod
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.tree import Input, Location, Symbol
from cluework.encoders.program.long_arrays import LongArray
from cluework.encoders.program.memory import Slot, State, View
from cluework.encoders.program.ssa import Start
from cluework.encoders.program.terms import Term, Terms
from cluework.encoders.program.unrolling import Bounds, Repeating, Shortcut, Unrolling
from cluework.encoders.program.values import Argument, Mode, Phase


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
    state: State
    references: dict[Symbol, View]
    depth: int


@dataclass(eq=False)
class Point:
    """A loop's test, or the start or the end of a recursive call. `changing` are what guesses should speak of."""

    owner: Repeating
    role: str
    changing: Sequence[Symbol]
    sites: list[Site] = field(default_factory=list)
    rounds: list[tuple[Site, Site]] = field(default_factory=list)
    """The states before and after a round."""


class Havoc(NamedTuple):
    """The state that a proof picks at a loop with invariants, after so many `obligations`."""

    loop: tree.Loop
    reached: Term
    values: dict[Location, Term]
    obligations: int


class Unprovable(Exception):
    pass


class Induction(Unrolling):
    """`k` is None if nothing is to be guessed. Loops without invariants are then unrolled."""

    def __init__(
        self, program: tree.Program, terms: Terms, mode: Mode, bounds: Bounds, shortcut: Shortcut | None, k: int | None
    ) -> None:
        super().__init__(program, terms, mode, bounds, shortcut)
        self.k, self.effects = k, Effects(program.functions)
        self.points: dict[tuple[Repeating, str], Point] = {}
        self.havocs: list[Havoc] = []
        self._numbers = count()
        self._in_proof: dict[tree.Function, tuple[list[View], dict[Name, Term]]] = {}

    # What loops and calls share

    def _fresh(self, symbol: Symbol, at: int = 0) -> Term:
        return self.terms.make("havoc", (), symbol.type, Input(symbol, at, (next(self._numbers),)))

    def _havoc(self, slots: Sequence[Slot]) -> None:
        for slot in dict.fromkeys(slots):
            stored, symbol = self.state.values.get(slot), slot[0]
            if isinstance(stored, LongArray):
                stored.write(self.state.path, None, cache(lambda _, symbol=symbol: self._fresh(symbol)))
            elif isinstance(stored, tuple):
                self.state.values[slot] = tuple([self._fresh(symbol, at) for at in range(len(stored))])
            elif stored:
                self.state.values[slot] = self._fresh(symbol)

    @contextmanager
    def _assuming(self) -> Iterator[None]:
        """A real run that gets further has passed these checks, since a failure ends it."""
        outer, self.checking = self.checking, "assume"
        yield
        self.checking = outer

    def _now(self, symbols: Sequence[Symbol], entry: bool = False) -> dict[Name, Term]:
        stored = {symbol: self.state.values.get(self.slot(symbol)) for symbol in symbols if not symbol.shape}
        return {Name(symbol, entry): value for symbol, value in stored.items() if isinstance(value, Term)}

    def _site(
        self, point: Point | None, values: dict[Name, Term], is_assumed: bool, is_first: bool = False
    ) -> Site | None:
        if point is None or self.is_dead or (self.checking == "assume" and not is_assumed):
            return None
        flag = self.terms.make("switch", (), BOOL, next(self._numbers)) if is_assumed else None
        site = Site(values, self.reached, flag, is_first, self.state.fork(self.terms.true), self.references, self.depth)
        point.sites.append(site)
        if flag:
            self.end_runs_unless(flag)
        return site

    def peek(self, node: tree.Expression, site: Site) -> Term:
        """The value of an expression without effects, at a site."""
        self.state, self.references, self.depth = site.state.fork(self.terms.true), site.references, site.depth
        self.checking = "ignore"
        return self.value(node)

    # Loops

    def loop(self, loop: tree.Loop) -> None:
        if not loop.invariants and self.k is None:
            super().loop(loop)
            return
        if not loop.invariants and (plain := self.plainly(loop)) and plain.is_finished:
            return
        written = list(self.effects.of([loop]).writes)
        symbols = list(dict.fromkeys([*loop.visible, *(symbol for symbol in written if symbol.is_global)]))
        changing = [symbol for symbol in symbols if symbol in written and not symbol.shape]
        point = None if loop.invariants else self.points.setdefault((loop, "test"), Point(loop, "test", changing))
        k = 0 if loop.invariants else self.k or 0
        outer, rounds, entry = self.context, count(), self._now(changing, entry=True)

        def head(is_assumed: bool, phase: Phase = "") -> Site | None:
            self.spend()
            self.context = (*outer, -next(rounds))
            site = self._site(point, self._now(symbols) | entry, is_assumed, phase == "entry")
            with self._assuming() if is_assumed else self._in_phase(phase):
                self.claim(loop.invariants)
            return site

        if not loop.tests_first:
            self.context = (*outer, -next(rounds))
            self.execute(loop.body)
        head(False, "entry")
        for _ in self._first_rounds(loop, k):
            self.test(loop)
            self.execute(loop.body)
            head(False, "entry")
        if self.is_dead:
            return
        self._havoc([self.view(symbol).slot for symbol in written])
        if loop.invariants:
            self.havocs.append(Havoc(loop, self.reached, self._shown(loop), len(self.obligations)))
        for _ in range(k):
            start = self.start()
            with self._assuming():
                head(True)
                self.test(loop)
                self.execute(loop.body)
            self._forget_leaps(start)
        before = head(True)
        self._suppose_exit(self.test(loop))
        self.execute(loop.body)
        after = head(False, "preserved")
        if point and before and after:
            point.rounds.append((before, after))
        self.halt()

    @contextmanager
    def _in_phase(self, phase: Phase) -> Iterator[None]:
        outer, self.phase = self.phase, phase
        yield
        self.phase = outer

    def _first_rounds(self, loop: tree.Loop, k: int) -> Iterator[None]:
        """The base of k-induction. A loop with a few known rounds and no invariant is written out to its end."""
        for number in count():
            gap = None if loop.invariants else self.gap(loop)
            is_short = gap is not None and gap + number <= self.bounds.known
            if self.is_dead or (number >= k and not is_short):
                return
            yield

    def _forget_leaps(self, start: Start) -> None:
        """Ends the runs that have left the loop since the start."""
        for leap in self.leaps[len(start.leaps) :]:
            self.alive = self.terms.both(self.alive, self.terms.negation(leap.state.path))
        self.leaps = start.leaps
        if not self.is_dead:
            self.state.path = start.path

    def _suppose_exit(self, holds: Term) -> None:
        """`while (i < n)` is likely to end with `i == n`, and `while (i <= n)` with `i == n + 1`."""
        terms = self.terms
        if holds.operator == "!":
            terms.suppose(holds.operands[0])
        elif holds.operator in ("<", ">", "<=", ">=") and holds.operands[0].type != BOOL:
            a, b = holds.operands if "<" in holds.operator else holds.operands[::-1]
            overshoot = 1 if holds.operator in ("<=", ">=") else 0
            past = terms.operate("+", (b, terms.constant(overshoot, b.type)), b.type)
            terms.suppose(terms.operate("==", (a, past), BOOL))

    def _shown(self, loop: tree.Loop) -> dict[Location, Term]:
        """The variables that the loop touches, and the parameters and globals that its function's claims speak of."""
        reads, writes = self.effects.of([loop])
        values: dict[Location, Term] = {}
        for symbol in loop.visible:
            view = self.view(symbol)
            if (symbol in reads or symbol in writes or symbol.role == "parameter") and view.slot in self.state.values:
                stored = self.state.values[view.slot]
                if isinstance(stored, Term):
                    values[symbol, 0] = stored
                elif isinstance(stored, tuple) and len(stored) <= 16 and view.start == 0:
                    values |= {
                        (symbol, at): each for at, each in enumerate(stored[: view.rows * prod(symbol.shape[1:])])
                    }
        return values

    # Recursion

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        function = node.function
        if self.k is None:
            return super().call(node, arguments)
        if not node.is_entry and (plain := self.plainly(node, arguments)) and plain.is_finished:
            return self.terms.constant(int(plain.value), node.type)
        is_known = self.unknown_calls(function) == 1 and len(self.open_calls.get(function, ())) < self.bounds.known
        if is_known and function not in self._in_proof:
            return self.inline(node, arguments)
        return self._summarise(node, arguments)

    def _summarise(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        self.spend()
        function, arrays = node.function, [each for each in arguments if isinstance(each, View)]
        numbers = [parameter for parameter in function.parameters if not parameter.shape]
        reads, writes = self.effects.of_function(function)
        shared = [symbol for symbol in reads | writes if symbol.is_global and not symbol.shape]
        written = [symbol for symbol in shared if symbol in writes]
        results = [*filter(None, [function.result]), *written]
        before = after = None
        if not function.ensures:
            before = self.points.setdefault((function, "start"), Point(function, "start", [*numbers, *written]))
            after = self.points.setdefault((function, "end"), Point(function, "end", results))
        with self.activation(node, arguments):
            is_outermost = function not in self._in_proof
            first_arrays, entry = self._in_proof.get(function, (arrays, self._now([*numbers, *written], entry=True)))
            if arrays != first_arrays:
                raise Unprovable
            slots = [self.view(symbol).slot for symbol in writes]

            def begin(is_assumed: bool) -> dict[Name, Term]:
                """Gives what the guesses about the end may speak of."""
                self.remember_olds(function)
                self._site(before, self._now([*numbers, *shared]) | entry, is_assumed, is_outermost and not is_assumed)
                self.claim(function.requires)
                return self._now([*numbers, *shared]) | self._now(written, entry=True)

            given = begin(False)
            if is_outermost and self.checking == "check" and not self.is_dead:
                # In runs of their own, the body is checked for any arguments that the start allows.
                self._in_proof[function] = arrays, entry
                state, aside = self.state, self.terms.make("switch", (), BOOL, next(self._numbers))
                self.state = state.fork(self.terms.both(state.path, aside))
                self._havoc([*slots, *map(self.slot, numbers)])
                with self._assuming():
                    any_given = begin(True)
                self.run_body(function)
                self._site(after, any_given | self._now(results), False)
                self.alive = self.terms.both(self.alive, self.terms.negation(aside))
                del self._in_proof[function]
                self.state = state
            if function.result:
                self.declare(function.result, None)
            self._havoc([*slots, *map(self.slot, results)])
            self._site(after, given | self._now(results), True)
            with self._assuming():
                self.claim(function.ensures)
            return self.result_of(node)
