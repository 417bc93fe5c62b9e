"""A program with *sites* in it: places where guessed invariants and contracts can be asserted and assumed.

It follows the rules of `hoare.py`, before it is known what the invariants are. It only serves the search for them,
and no verdict rests on it.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.tree import Repeating, Symbol
from cluework.encoders.program.execution.assumptions import suppose_exit
from cluework.encoders.program.execution.memory import State, View
from cluework.encoders.program.execution.unrolling import Bounds, Plain, Shortcut, Unprovable, Unrolling
from cluework.encoders.program.execution.values import Argument, Mode, Phase
from cluework.encoders.program.terms.terms import Term, Terms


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


class Induction(Unrolling):
    """A plain run leaves no sites, so nothing may be guessed for the loops and functions that one has `skipped`.

    Those that are `watched` are never run plainly.
    """

    def __init__(
        self,
        program: tree.Program,
        terms: Terms,
        bounds: Bounds,
        shortcut: Shortcut,
        k: int,
        watched: Collection[Repeating],
    ) -> None:
        super().__init__(program, terms, Mode(), bounds, shortcut)
        self.k, self.watched, self.effects = k, watched, Effects(program.functions)
        self.points: dict[tuple[Repeating, str], Point] = {}
        self.skipped: set[Repeating] = set()
        self._in_proof: dict[tree.Function, list[View]] = {}

    # What loops and calls share

    def runs_plainly(self, node: tree.Loop | tree.Call, arguments: Sequence[Argument] = ()) -> Plain | None:
        inside = self.effects.repeating_in(node if isinstance(node, tree.Loop) else node.function)
        plain = super().runs_plainly(node, arguments) if inside.isdisjoint(self.watched) else None
        if plain:
            self.skipped |= inside
        return plain

    def _now(self, symbols: Sequence[Symbol], entry: bool = False) -> dict[Name, Term]:
        stored = {symbol: self.state.values.get(self.slot(symbol)) for symbol in symbols if not symbol.shape}
        return {Name(symbol, entry): value for symbol, value in stored.items() if isinstance(value, Term)}

    def _site(
        self, point: Point | None, values: dict[Name, Term], is_assumed: bool, is_first: bool = False
    ) -> Site | None:
        if point is None or self.is_dead or (self.checking == "assume" and not is_assumed):
            return None
        flag = self.free_choice() if is_assumed else None
        site = Site(values, self.reached, flag, is_first, self.state.fork(self.terms.true), self.references, self.depth)
        point.sites.append(site)
        if flag:
            self.end_runs_unless(flag)
        return site

    def peek(self, guess: tree.Assert, copies: Mapping[Symbol, Symbol], site: Site) -> Term:
        """That the guess is true at the site, and breaks no check of its own. The form must be finished."""
        self.state, self.references, self.depth = site.state.fork(self.terms.true), site.references, site.depth
        for symbol, copy in copies.items():
            earlier = site.values.get(Name(symbol, entry=True)) or site.values.get(Name(symbol))
            if earlier:
                self.state.values[self.slot(copy)] = earlier
        self.alive, self.checking = self.terms.true, "assume"
        holds = self.value(guess.condition)
        return self.terms.both(self.alive, holds)

    # Loops

    def loop(self, loop: tree.Loop) -> None:
        if not loop.invariants and self.runs_plainly(loop):
            return
        written = self.effects.of([loop]).writes
        symbols = list(dict.fromkeys([*loop.visible, *(symbol for symbol in written if symbol.is_global)]))
        changing = [symbol for symbol in symbols if symbol in written and not symbol.shape]
        point = None if loop.invariants else self.points.setdefault((loop, "test"), Point(loop, "test", changing))
        k = 0 if loop.invariants else self.k
        outer, rounds, entry = self.context, count(), self._now(changing, entry=True)

        def head(phase: Phase) -> Site | None:
            """The invariants are assumed, unless they are in a phase of their proof."""
            self.spend()
            self.context = (*outer, -next(rounds))
            site = self._site(point, self._now(symbols) | entry, not phase, phase == "entry")
            before = self.checking, self.phase
            self.checking, self.phase = self.checking if phase else "assume", phase
            self.claim(loop.invariants)
            self.checking, self.phase = before
            return site

        if not loop.tests_first:
            self.context = (*outer, -next(rounds))
            self.execute(loop.body)
        head("entry")
        for _ in self.first_rounds(loop, k):
            self.test(loop)
            self.execute(loop.body)
            head("entry")
        if self.is_dead:
            return
        self.havoc(written)
        for _ in range(k):
            start = self.start()
            with self.assuming():
                head("")
                self.test(loop)
                self.execute(loop.body)
            self.end_leaps_since(start)
        before = head("")
        suppose_exit(self.test(loop), self.terms)
        self.execute(loop.body)
        after = head("preserved")
        if point and before and after:
            point.rounds.append((before, after))
        self.halt()

    # Recursion

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        if plain := self.runs_plainly(node, arguments):
            return self.terms.constant(int(plain.value), node.type)
        if self.is_worth_inlining(node.function) and node.function not in self._in_proof:
            return self.inline(node, arguments)
        with self.activation(node, arguments):
            self._summarise(node.function, [each for each in arguments if isinstance(each, View)])
            return self.result_of(node)

    def run_body(self, function: tree.Function) -> None:
        """A contract must hold for a call that is inlined too."""
        if not self.effects.is_recursive(function):
            super().run_body(function)
            return
        self.last_exit = None
        given = self._start_site(function, is_assumed=False)
        super().run_body(function)
        self._end_site(function, given, is_assumed=False)

    def _shared(self, function: tree.Function) -> tuple[list[Symbol], list[Symbol]]:
        """The globals that it touches, and those that it writes."""
        reads, writes = self.effects.of_function(function)
        shared = [symbol for symbol in reads | writes if symbol.is_global and not symbol.shape]
        return shared, [symbol for symbol in shared if symbol in writes]

    def _point(self, function: tree.Function, role: str, changing: Sequence[Symbol]) -> Point | None:
        return None if function.ensures else self.points.setdefault((function, role), Point(function, role, changing))

    def _start_site(self, function: tree.Function, is_assumed: bool) -> dict[Name, Term]:
        """Gives what the guesses about the end may speak of."""
        numbers = [parameter for parameter in function.parameters if not parameter.shape]
        shared, written = self._shared(function)
        point, values = self._point(function, "start", [*numbers, *written]), self._now([*numbers, *shared])
        self._site(point, values, is_assumed, is_first=not is_assumed and function not in self._in_proof)
        return values | self._now(written, entry=True)

    def _end_site(self, function: tree.Function, given: dict[Name, Term], is_assumed: bool) -> None:
        results = [*filter(None, [function.result]), *self._shared(function)[1]]
        self._site(self._point(function, "end", results), given | self._now(results), is_assumed)

    def _require(self, function: tree.Function, is_assumed: bool) -> dict[Name, Term]:
        self.remember_olds(function)
        self.claim(function.requires)
        return self._start_site(function, is_assumed)

    def _summarise(self, function: tree.Function, arrays: list[View]) -> None:
        self.spend()
        if self._in_proof.get(function, arrays) != arrays:
            raise Unprovable
        written = self.effects.of_function(function).writes
        given = self._require(function, is_assumed=False)
        if function not in self._in_proof and self.checking == "check" and not self.is_dead:
            self._in_proof[function] = arrays
            with self.aside():
                self.havoc([*written, *(each for each in function.parameters if not each.shape)])
                with self.assuming():
                    any_given = self._require(function, is_assumed=True)
                super().run_body(function)
                self._end_site(function, any_given, is_assumed=False)
            del self._in_proof[function]
        self.havoc(written)
        if function.result:
            self.declare(function.result, None)
        with self.assuming():
            self.claim(function.ensures)
        self._end_site(function, given, is_assumed=True)
