"""Runs a loop or a call in the interpreter, where all that it reads is known. That is far quicker than making terms."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, NoReturn

from cluework.base.budget import Budget
from cluework.dsl.program import tree
from cluework.dsl.program.running.evaluator import Cells, Dropped, Failed, Halted, TooLong, View
from cluework.dsl.program.running.interpreter import Interpreter, Step
from cluework.encoders.program.execution.memory import Argument, Memory, Reference, Slot
from cluework.encoders.program.execution.shortcuts import ConcreteRun
from cluework.encoders.program.terms.terms import Term

FEW_TICKS = 30_000
"""Rounds and calls that are always worth trying."""
_WORTH_KEEPING = 100


class _NotKnown(Exception):
    pass


def _not_known(*_: object) -> NoReturn:
    raise _NotKnown


def _known(term: Term) -> int:
    return _not_known() if term.value is None else term.value


class _Frame(dict[tree.Symbol, View]):
    def __init__(self, find: Callable[[tree.Symbol], View]) -> None:
        self.find = find

    def __missing__(self, symbol: tree.Symbol) -> View:
        view = self[symbol] = self.find(symbol)
        return view


class _Memo(NamedTuple):
    """A run that need not be made again, if the arguments and what it read are the same."""

    most_ticks: float
    arguments: Sequence[Argument]
    references: dict[tree.Symbol, Reference]
    reads: dict[tuple[Slot, int], int | None]
    outcome: ConcreteRun | None


class ConcreteRunner(Interpreter):
    """The `Runner` for shortcuts: an interpreter whose variables are read from a form's memory."""

    def __init__(
        self, program: tree.Program, budget: Budget, guessed: Mapping[tree.Repeating, tree.Guessed] | None = None
    ) -> None:
        super().__init__(program, _not_known, budget, guessed)
        self.most_ticks = FEW_TICKS
        self._loops: dict[tree.Loop, Step] = {}
        self._memos: dict[tuple[tree.Loop | tree.Call, tree.Context], _Memo] = {}
        self._has_skipped = False

    def run(self, memory: Memory, node: tree.Loop | tree.Call, arguments: Sequence[Argument]) -> ConcreteRun | None:
        """How the loop or the call goes, or None if it reads an unknown. A long run is remembered."""
        memo = self._memos.get((node, memory.context))
        if memo is None or not self._still_holds(memo, memory, arguments):
            memo = self._attempt(memory, node, arguments)
            if self.ticks > _WORTH_KEEPING:
                self._memos[node, memory.context] = memo
        return memo.outcome

    def _still_holds(self, memo: _Memo, memory: Memory, arguments: Sequence[Argument]) -> bool:
        was_cut_short = memo.outcome is not None and not memo.outcome.is_finished and memo.most_ticks < self.most_ticks
        if was_cut_short or _as_known(memo.arguments) != _as_known(arguments):
            return False
        if any(memory.reference(symbol) != old for symbol, old in memo.references.items()):
            return False
        return all(memory.read(*place).value == value for place, value in memo.reads.items())

    def jump(self, jump: tree.Jump) -> tree.Label:
        """Notes whether the jump skips a declaration, and makes it."""
        self._has_skipped = bool(jump.skips)
        return super().jump(jump)

    def refutes(self, memory: Memory, claims: Sequence[tree.Assert]) -> bool:
        """Whether a claim is false, or ends the run. If it needs a value that is not known, it is not refuted."""
        for claim in claims:
            outcome = self._attempt(memory, claim, ()).outcome
            if outcome and (outcome.failed or outcome.dropped or outcome.halted):
                return True
        return False

    def _attempt(
        self, memory: Memory, node: tree.Loop | tree.Call | tree.Assert, arguments: Sequence[Argument]
    ) -> _Memo:
        """Runs the node, and notes all that it reads."""
        memo = _Memo(self.most_ticks, arguments, {}, {}, None)
        stores: dict[Slot, Cells] = {}

        def fetch(slot: Slot, at: int) -> int:
            term = memory.read(slot, at)
            memo.reads[slot, at] = term.value
            return _known(term)

        def share(reference: Reference) -> View:
            slot, numbers = reference.slot, (reference.start, reference.rows, reference.before)
            start, rows, before = (each if isinstance(each, int) else _not_known() for each in numbers)
            return View(
                stores.setdefault(slot, Cells(partial(fetch, slot))), start, rows, before, reference.is_read_only
            )

        def find(symbol: tree.Symbol) -> View:
            memo.references[symbol] = memory.reference(symbol)
            return share(memo.references[symbol])

        def passed(argument: Argument) -> View:
            return View(Cells(lambda _: _known(argument))) if isinstance(argument, Term) else share(argument)

        self.restart()
        self.frame, self.globals = _Frame(find), _Frame(find)
        self.context += memory.context
        outcome = ConcreteRun(True, 0, self.reached, {})
        try:
            if isinstance(node, tree.Call):
                frame = dict(zip(node.function.parameters, map(passed, arguments), strict=True))
                outcome = outcome._replace(value=self.enter(node, frame))
            elif isinstance(node, tree.Loop):
                outcome = outcome._replace(label=self._run_loop(node))
            else:
                self.compile(node)()
        except _NotKnown:
            return memo
        except (TooLong, RecursionError):
            return memo._replace(outcome=outcome._replace(is_finished=False, ticks=self.ticks - 1))
        except Failed as failure:
            return memo._replace(outcome=outcome._replace(failed=failure.check))
        except Dropped as drop:
            return memo._replace(outcome=outcome._replace(dropped=drop.span))
        except Halted:
            return memo._replace(outcome=outcome._replace(halted=True))
        writes = {
            slot: {at: value for at, value in cells.items() if memo.reads.get((slot, at)) != value}
            for slot, cells in stores.items()
        }
        changed = {slot: values for slot, values in writes.items() if values}
        return memo._replace(outcome=outcome._replace(writes=changed))

    def _run_loop(self, loop: tree.Loop) -> tree.Label | None:
        if loop not in self._loops:
            self._loops[loop] = self.step(loop)
        label = self._loops[loop]()
        # A jump past a declaration makes an input.
        return _not_known() if label and self._has_skipped else label


def _as_known(arguments: Sequence[Argument]) -> list[int | Reference | None]:
    return [argument.value if isinstance(argument, Term) else argument for argument in arguments]
