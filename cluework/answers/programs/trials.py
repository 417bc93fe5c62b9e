"""Runs a program on small and boundary inputs, to catch a false `holds` before it is shown.

The interpreter shares nothing with the encoders, so it does not repeat their mistakes.
"""

from collections.abc import Iterator, Mapping
from random import Random

from cluework.base.budget import Budget
from cluework.base.errors import InternalError
from cluework.dsl.program import arithmetic, tree, walk
from cluework.dsl.program.running.evaluator import Compiled, Dropped, Failed, Halted, TooLong
from cluework.dsl.program.running.interpreter import Interpreter, Step
from cluework.dsl.program.tree import Input

_MOST_RUNS = 200
_STEPS, _STEPS_IF_STRAIGHT, _STEPS_PER_RUN = 40_000, 8_000, 2_000
"""A step is a statement, a round, a call or an input. The first run may take a quarter of `_STEPS`."""


def try_out(
    program: tree.Program,
    settled: Mapping[tree.Check, str],
    guessed: Mapping[tree.Repeating, tree.Guessed],
    is_vacuous: bool,
) -> None:
    """Raises `InternalError` if a run breaks a guess or a check that holds, or gets where none is said to."""
    trials = _Trials(program, guessed)
    owners = {check: owner for owner, each in guessed.items() for check in walk.checks_in([*each.before, *each.after])}
    for ending in trials.runs():
        failed = ending.check if isinstance(ending, Failed) else None
        fault = None
        if failed in owners:
            fault = f"breaks what was guessed for {program.place_of(owners[failed].span)}"
        elif failed and settled.get(failed) in ("holds", "unreachable"):
            fault = f"breaks the check on line {failed.line}, which was proved"
        elif lines := [check.line for check in trials.reached if settled.get(check) == "unreachable"]:
            fault = f"reaches the check on line {min(lines)}, which was proved unreachable"
        elif is_vacuous and not isinstance(ending, Dropped | TooLong):
            fault = "meets the assumptions, which were proved to drop every run"
        if fault:
            inputs = [f"{tree.location_name((each.symbol, each.at))} = {value}" for each, value in trials.read.items()]
            raise InternalError(f"the run with {', '.join(inputs[:20]) or 'no inputs'} {fault}")


def refuted(program: tree.Program, guessed: Mapping[tree.Repeating, tree.Guessed]) -> set[tree.Assert]:
    """The guesses that some run breaks. Most are false, and this finds that out far sooner than a solver does."""
    sieve = _Sieve(program, guessed)
    for _ in sieve.runs():
        pass
    return sieve.broken


class _Trials(Interpreter):
    """Makes one run after another. `read` has the inputs of the last."""

    def __init__(self, program: tree.Program, guessed: Mapping[tree.Repeating, tree.Guessed]) -> None:
        # Not under the deadline: the work is fixed, and a verdict that was reached must not be lost.
        super().__init__(program, self._input, Budget(), guessed)
        self.read: dict[Input, int] = {}
        self.steps = self._last_step = 0
        self._random = Random(0)
        self._kept: dict[Input, int] = {}
        self._is_tame = True
        nodes = [*program.statements, *(node for function in program.functions for node in walk.contents(function))]
        self._constants = [0, *{node.value: 0 for node in walk.everything_in(nodes) if isinstance(node, tree.Constant)}]
        self._start = self.block(program.statements).run

    def runs(self) -> Iterator[Exception | None]:
        """After each, it gives what ended it early, if anything did."""
        most = _STEPS_IF_STRAIGHT if self.program.is_straight else _STEPS
        for number in range(_MOST_RUNS):
            yield self._run(_STEPS_PER_RUN if number else _STEPS // 4)
            if self.steps >= most or not self.read:
                return

    def _run(self, steps: int) -> Exception | None:
        self.read, self._last_step, self._is_tame = {}, self.steps + steps, self._random.random() < 0.5
        self.restart()
        try:
            self._start(None)
        except Dropped as dropped:
            self._kept = self._nearly(self.read)
            return dropped
        except (Failed, Halted, TooLong, RecursionError) as ending:
            self._kept = {}
            return TooLong() if isinstance(ending, RecursionError) else ending
        self._kept = {}
        return None

    def _nearly(self, inputs: Mapping[Input, int]) -> dict[Input, int]:
        """An assumption is mostly about the inputs that were read last, so the next run keeps the earlier ones."""
        kept = list(inputs.items())
        return dict(kept[: -1 - int(self._random.expovariate(2))])

    def _input(self, which: Input) -> int:
        self._spend()
        if which not in self.read:
            self.read[which] = self._kept[which] if which in self._kept else self._drawn(which.symbol)
        return self.read[which]

    def _drawn(self, symbol: tree.Symbol) -> int:
        random, ctype = self._random, symbol.type
        kind = random.randrange(4 if self._is_tame else 8)
        if kind < 2:
            value = random.randrange(9)
        elif kind == 2:
            value = random.choice([*self.read.values()][-4:] or [0]) + random.choice([0, 0, 1, -1])
        elif kind < 5:
            value = random.choice(self._constants) + random.choice([0, 0, 1, -1])
        elif kind == 5:
            value = -random.randrange(9)
        else:
            value = random.choice([ctype.low, ctype.high, ctype.high // 2]) + random.choice([0, 0, 1, -1])
        return random.randrange(2) if ctype.bits == 1 else arithmetic.convert(value, ctype)

    def _spend(self) -> None:
        self.steps += 1
        if self.steps > self._last_step:
            raise TooLong

    def tick(self) -> None:
        self._spend()

    def step(self, statement: tree.Simple) -> Step:
        step = super().step(statement)

        def counted() -> tree.Label | None:
            self._spend()
            return step()

        return counted


class _Sieve(_Trials):
    """A run goes on past a guess that it breaks."""

    def __init__(self, program: tree.Program, guessed: Mapping[tree.Repeating, tree.Guessed]) -> None:
        self.broken: set[tree.Assert] = set()
        self._guesses = {claim for each in guessed.values() for claim in (*each.before, *each.after)}
        super().__init__(program, guessed)

    def compile(self, node: tree.Expression) -> Compiled:
        compiled = super().compile(node)
        if not isinstance(node, tree.Assert) or node not in self._guesses:
            return compiled

        def sift() -> int:
            if node not in self.broken:
                self._spend()
                try:
                    compiled()
                except Failed:
                    self.broken.add(node)
            return 0

        return sift
