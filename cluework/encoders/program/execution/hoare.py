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

`Hoare` holds the guessed claims, the havocs so far and what must be shown to end, with `Calls` and `Shortcuts` of its
own. It asks the form to execute bodies and claims, its `Memory` to havoc, and its `Runs` to assume what is claimed.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.encoders.program.execution.applications import Applications
from cluework.encoders.program.execution.assumptions import suppose_exit
from cluework.encoders.program.execution.calls import Calls
from cluework.encoders.program.execution.memory import Argument, Memory, Reference
from cluework.encoders.program.execution.progress import Progress
from cluework.encoders.program.execution.shortcuts import Runner, Shortcuts
from cluework.encoders.program.execution.ssa import SingleAssignment, Unprovable
from cluework.encoders.program.terms.terms import Term


class Havoc(NamedTuple):
    """Runs that have `reached` the havoc of a loop, which follows so many `obligations` and leaves this `memory`."""

    loop: tree.Loop
    reached: Term
    obligations: int
    memory: Memory


class Hoare:
    """Rules by which a loop with no invariant of the user's goes by k-induction. The runner checks the same guesses."""

    def __init__(
        self, form: SingleAssignment, runner: Runner | None, guessed: Mapping[tree.Repeating, tree.Guessed], k: int
    ) -> None:
        self.form, self.memory, self.runs = form, form.memory, form.runs
        self.calls, self.shortcuts = Calls(form), Shortcuts(form, runner)
        self.guessed, self.k, self.effects = guessed, k, Effects(form.program.functions)
        self.applications = Applications(form, self.effects)
        self.havocs: list[Havoc] = []
        self.must_end: list[Progress] = []
        """The loops and recursions that a claim calls on. One that never ended would hide the rest of the run."""
        self._in_proof: dict[tuple[tree.Function, tree.Check | None], tuple[list[Reference], Progress]] = {}
        """The functions whose body is being proved, each with the arrays that it was given."""
        # The rules pass through one place several times, and each time stands for another moment of a run.
        self.memory.tell_visits_apart()

    def _guessed_for(self, owner: tree.Repeating) -> tree.Guessed:
        return self.guessed.get(owner, tree.Guessed())

    def _numbers(self, symbols: Iterable[tree.Symbol]) -> list[Term]:
        """The present values of those that are no arrays."""
        return [self.memory.read(self.memory.slot(symbol)) for symbol in symbols if not symbol.shape]

    def _watch(self, owner: tree.Repeating, symbols: Iterable[tree.Symbol]) -> Progress:
        """A record of its steps, which is listed in `must_end` if a claim is calling on it."""
        progress, is_in_a_claim = Progress(owner, [], []), self.form.program.claim_in(self.memory.context)
        if is_in_a_claim and self.runs.checking == "check" and not self.memory.is_dead:
            progress = Progress(owner, self._numbers(symbols), [])
            self.must_end.append(progress)
        return progress

    def _went_on(self, progress: Progress, symbols: Iterable[tree.Symbol]) -> None:
        """Notes a step to another round or call, with the values that it starts from."""
        if not self.memory.is_dead:
            progress.steps.append((self.runs.reached, self._numbers(symbols) if progress.before else []))

    # Loops

    def loop(self, loop: tree.Loop) -> None:
        """Takes the loop by its invariants, unless it has none of the user's and there is a shortcut."""
        if loop.invariants:
            self._by_invariant(loop, 0)
        elif not self.shortcuts.take(loop):
            self._by_invariant(loop, self.k)

    def _by_invariant(self, loop: tree.Loop, k: int) -> None:
        """The rule for a loop. With k > 0, k rounds are written out, and the last round may rest on k before it."""
        form, runs, guessed = self.form, self.runs, self._guessed_for(loop)
        invariants = [*loop.invariants, *guessed.before]
        form.execute(guessed.copies)
        if not loop.tests_first:
            form.execute(loop.body)

        with runs.in_phase("entry"):
            form.claim(invariants)
        form.write_first_rounds(loop, k, after_each=lambda: form.claim(invariants))
        if self.memory.is_dead:
            return

        written = self.effects.of([loop]).writes
        form.spend()
        self.memory.havoc(written)
        self.havocs.append(Havoc(loop, runs.reached, len(runs.obligations), self.memory.snapshot()))
        for _ in range(k):
            start = form.jumps.start()
            with runs.assuming():
                form.claim(invariants)
                form.test(loop)
                form.execute(loop.body)
            form.jumps.end_leaps_since(start)
        with runs.assuming():
            form.claim(invariants)

        counters = [symbol for symbol in written if symbol in loop.visible]
        progress = self._watch(loop, counters)
        suppose_exit(form.test(loop), form.terms)
        form.execute(loop.body)
        self._went_on(progress, counters)
        with runs.in_phase("preserved"):
            form.claim(invariants)
        runs.halt()

    # Calls

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        """Takes a shortcut, or inlines the call, or else takes it by its contract."""
        if run := self.shortcuts.take(node, arguments):
            return self.form.terms.constant(int(run.value), node.type)
        return self.applications.result(node, arguments, lambda: self._make(node, arguments))

    def _make(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        if self.calls.is_worth_inlining(node.function) and all(node.function is not each for each, _ in self._in_proof):
            return self.calls.inline(node, arguments, self._run_inlined)
        with self.calls.activation(node, arguments):
            self._by_contract(node.function, [each for each in arguments if isinstance(each, Reference)])
            return self.calls.result_of(node)

    def _run_inlined(self, function: tree.Function) -> None:
        """Runs the body of an inlined call, which must keep the guessed contract too."""
        guessed = self._guessed_for(function)
        self.form.execute(guessed.copies)
        self.form.claim(guessed.before)
        self._run_and_ensure(function)

    def _run_and_ensure(self, function: tree.Function) -> None:
        after = self._guessed_for(function).after
        if after:
            self.form.jumps.last_exit = None
        self.calls.run_body(function)
        self.form.claim(after)

    def _require(self, function: tree.Function) -> None:
        """Copies the old values, and claims what the function requires."""
        guessed = self._guessed_for(function)
        self.memory.remember(function.olds)
        self.form.execute(guessed.copies)
        self.form.claim([*function.requires, *guessed.before])

    def _by_contract(self, function: tree.Function, arrays: list[Reference]) -> None:
        """The rule for a recursive call. The body is proved at the outermost one."""
        self.form.spend()
        # A proof of the body says nothing of other arrays, nor of what another claim would make of an overflow in it.
        key = function, self.form.program.claim_in(self.memory.context)
        written, parameters = self.effects.of_function(function).writes, function.parameters

        self._require(function)
        if key in self._in_proof:
            first_arrays, progress = self._in_proof[key]
            if arrays != first_arrays:
                raise Unprovable
            self._went_on(progress, parameters)
        elif self.runs.checking == "check" and not self.memory.is_dead:
            with self.runs.aside():
                self.memory.havoc([*written, *(each for each in parameters if not each.shape)])
                self._in_proof[key] = arrays, self._watch(function, parameters)
                with self.runs.assuming():
                    self._require(function)
                self._run_and_ensure(function)
            del self._in_proof[key]

        self.memory.havoc(written)
        if function.result:
            self.memory.declare(function.result, None)
        with self.runs.assuming():
            self.form.claim([*function.ensures, *self._guessed_for(function).after])
