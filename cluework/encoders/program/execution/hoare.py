"""The rules of Hoare logic for loops and recursion. Every proof that is shown comes from here.

A loop with the invariant I becomes straight-line code, in which `havoc` gives any value to what the loop writes:

    while (c) body          assert(I); havoc; assume(I); if (c) { body; assert(I); stop; }

A call of a recursive function with the contract P, Q becomes

    assert(P); if (any) { havoc; assume(P); body; assert(Q); stop; } havoc; assume(Q);

where the calls inside that body have only `assert(P); havoc; assume(Q)`.

A guessed claim is treated as if the user had written it: it is an obligation at every visit, also where a loop is
written out, a call is inlined, or either is run on known values. That is why the rules are sound. Take the first
obligation that a real run breaks. Up to there the run has met every claim, so it passes every `assume` above, and
the havocs can pick its very values. So that obligation cannot be proved.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.encoders.program.execution.assumptions import suppose_exit
from cluework.encoders.program.execution.memory import View
from cluework.encoders.program.execution.progress import Progress
from cluework.encoders.program.execution.unrolling import Bounds, Shortcut, Unprovable, Unrolling
from cluework.encoders.program.execution.values import Argument, Mode, Phase
from cluework.encoders.program.terms.terms import Term, Terms


class Havoc(NamedTuple):
    """Runs that have `reached` the havoc of a loop, which comes after so many `obligations`."""

    loop: tree.Loop
    reached: Term
    obligations: int


class Hoare(Unrolling):
    """With `k` None, only the loops that have the user's invariants go by a rule, and all else is unrolled.

    The shortcut must check the same guessed claims.
    """

    def __init__(
        self,
        program: tree.Program,
        terms: Terms,
        mode: Mode,
        bounds: Bounds,
        shortcut: Shortcut | None,
        guessed: Mapping[tree.Repeating, tree.Guessed],
        k: int | None,
    ) -> None:
        super().__init__(program, terms, mode, bounds, shortcut)
        self.guessed, self.k, self.effects = guessed, k, Effects(program.functions)
        self.havocs: list[Havoc] = []
        self.must_end: list[Progress] = []
        """The loops and recursions that a claim calls on. One that never ended would hide the rest of the run."""
        self._visits = count(1)
        self._in_proof: dict[tuple[tree.Function, tree.Check | None], tuple[list[View], Progress]] = {}
        """The functions whose body is being proved, each with the arrays that it was given."""

    def input_maker(self, symbol: tree.Symbol) -> Callable[[int], Term]:
        """The rules pass through one place several times, and each time stands for another moment of a run."""
        outer, self.context = self.context, (-next(self._visits),)
        maker = super().input_maker(symbol)
        self.context = outer
        return maker

    def _guessed_for(self, owner: tree.Repeating) -> tree.Guessed:
        return self.guessed.get(owner, tree.Guessed())

    def _numbers(self, symbols: Iterable[tree.Symbol]) -> list[Term]:
        """The present values of those that are no arrays."""
        return [self.read(self.slot(symbol)) for symbol in symbols if not symbol.shape]

    def _watch(self, owner: tree.Repeating, symbols: Iterable[tree.Symbol]) -> Progress:
        progress = Progress(owner, [], [])
        if self.program.claim_in(self.context) and self.checking == "check" and not self.is_dead:
            progress = Progress(owner, self._numbers(symbols), [])
            self.must_end.append(progress)
        return progress

    def _went_on(self, progress: Progress, symbols: Iterable[tree.Symbol]) -> None:
        if not self.is_dead:
            progress.steps.append((self.reached, self._numbers(symbols) if progress.before else []))

    # Loops

    def loop(self, loop: tree.Loop) -> None:
        if loop.invariants:
            self._by_invariant(loop, 0)
        elif self.k is None:
            super().loop(loop)
        elif not self.runs_plainly(loop):
            self._by_invariant(loop, self.k)

    def _by_invariant(self, loop: tree.Loop, k: int) -> None:
        """With k > 0 it is k-induction: k rounds are written out, and the last round may rest on k before it."""
        guessed = self._guessed_for(loop)
        invariants = [*loop.invariants, *guessed.before]
        self.execute(guessed.copies)
        if not loop.tests_first:
            self.execute(loop.body)

        with self._in_phase("entry"):
            self.claim(invariants)
        for _ in self.first_rounds(loop, k):
            self.test(loop)
            self.execute(loop.body)
            self.claim(invariants)
        if self.is_dead:
            return

        self.havoc_loop(loop)
        for _ in range(k):
            start = self.start()
            with self.assuming():
                self.claim(invariants)
                self.test(loop)
                self.execute(loop.body)
            self.end_leaps_since(start)
        with self.assuming():
            self.claim(invariants)

        counters = [symbol for symbol in self.effects.of([loop]).writes if symbol in loop.visible]
        progress = self._watch(loop, counters)
        suppose_exit(self.test(loop), self.terms)
        self.execute(loop.body)
        self._went_on(progress, counters)
        with self._in_phase("preserved"):
            self.claim(invariants)
        self.halt()

    def havoc_loop(self, loop: tree.Loop) -> None:
        self.spend()
        self.havoc(self.effects.of([loop]).writes)
        self.havocs.append(Havoc(loop, self.reached, len(self.obligations)))

    @contextmanager
    def _in_phase(self, phase: Phase) -> Iterator[None]:
        outer, self.phase = self.phase, phase
        yield
        self.phase = outer

    # Calls

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        if self.k is None:
            return super().call(node, arguments)
        if plain := self.runs_plainly(node, arguments):
            return self.terms.constant(int(plain.value), node.type)
        if self.is_worth_inlining(node.function) and all(node.function is not each for each, _ in self._in_proof):
            return self.inline(node, arguments)
        with self.activation(node, arguments):
            self._by_contract(node.function, [each for each in arguments if isinstance(each, View)])
            return self.result_of(node)

    def run_body(self, function: tree.Function) -> None:
        """For a call that is inlined."""
        guessed = self._guessed_for(function)
        self.execute(guessed.copies)
        self.claim(guessed.before)
        self._run_and_ensure(function)

    def _run_and_ensure(self, function: tree.Function) -> None:
        after = self._guessed_for(function).after
        if after:
            self.last_exit = None
        super().run_body(function)
        self.claim(after)

    def _require(self, function: tree.Function) -> None:
        guessed = self._guessed_for(function)
        self.remember_olds(function)
        self.execute(guessed.copies)
        self.claim([*function.requires, *guessed.before])

    def _by_contract(self, function: tree.Function, arrays: list[View]) -> None:
        self.spend()
        # A proof of the body says nothing of other arrays, nor of what another claim would make of an overflow in it.
        key = function, self.program.claim_in(self.context)
        written, parameters = self.effects.of_function(function).writes, function.parameters

        self._require(function)
        if key in self._in_proof:
            first_arrays, progress = self._in_proof[key]
            if arrays != first_arrays:
                raise Unprovable
            self._went_on(progress, parameters)
        elif self.checking == "check" and not self.is_dead:
            with self.aside():
                self.havoc([*written, *(each for each in parameters if not each.shape)])
                self._in_proof[key] = arrays, self._watch(function, parameters)
                with self.assuming():
                    self._require(function)
                self._run_and_ensure(function)
            del self._in_proof[key]

        self.havoc(written)
        if function.result:
            self.declare(function.result, None)
        with self.assuming():
            self.claim([*function.ensures, *self._guessed_for(function).after])
