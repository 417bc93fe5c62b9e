"""Runs a loop or a call in the interpreter, where all that it reads is known. That is far quicker than making terms."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple, NoReturn

from cluework.base.budget import Budget
from cluework.dsl.program import tree
from cluework.dsl.program.running.evaluator import Cells, Dropped, Failed, Halted, View
from cluework.dsl.program.running.interpreter import Interpreter, Step, TooLong
from cluework.encoders.program.execution import memory as symbolic
from cluework.encoders.program.execution.unrolling import Plain
from cluework.encoders.program.execution.values import Argument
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
    views: dict[tree.Symbol, symbolic.View]
    reads: dict[tuple[symbolic.Slot, int], int | None]
    outcome: Plain | None


class ConcreteRunner(Interpreter):
    def __init__(
        self, program: tree.Program, budget: Budget, guessed: Mapping[tree.Repeating, tree.Guessed] | None = None
    ) -> None:
        super().__init__(program, _not_known, budget, guessed)
        self.most_ticks = FEW_TICKS
        self._loops: dict[tree.Loop, Step] = {}
        self._memos: dict[tuple[tree.Loop | tree.Call, tree.Context], _Memo] = {}
        self._has_skipped = False

    def __call__(
        self, memory: symbolic.Memory, node: tree.Loop | tree.Call, arguments: Sequence[Argument]
    ) -> Plain | None:
        memo = self._memos.get((node, memory.context))
        if memo is None or not self._still_holds(memo, memory, arguments):
            memo = self._attempt(memory, node, arguments)
            if self.ticks > _WORTH_KEEPING:
                self._memos[node, memory.context] = memo
        return memo.outcome

    def _still_holds(self, memo: _Memo, memory: symbolic.Memory, arguments: Sequence[Argument]) -> bool:
        was_cut_short = memo.outcome is not None and not memo.outcome.is_finished and memo.most_ticks < self.most_ticks
        if was_cut_short or _plainly(memo.arguments) != _plainly(arguments):
            return False
        if any(memory.view(symbol) != view for symbol, view in memo.views.items()):
            return False
        return all(memory.read(*place).value == value for place, value in memo.reads.items())

    def jump(self, jump: tree.Jump) -> tree.Label:
        self._has_skipped = bool(jump.skips)
        return super().jump(jump)

    def refutes(self, memory: symbolic.Memory, claims: Sequence[tree.Assert]) -> bool:
        """Whether a claim is false, or ends the run. If it needs a value that is not known, it is not refuted."""
        for claim in claims:
            outcome = self._attempt(memory, claim, ()).outcome
            if outcome and (outcome.failed or outcome.dropped or outcome.halted):
                return True
        return False

    def _attempt(
        self, memory: symbolic.Memory, node: tree.Loop | tree.Call | tree.Assert, arguments: Sequence[Argument]
    ) -> _Memo:
        memo = _Memo(self.most_ticks, arguments, {}, {}, None)
        stores: dict[symbolic.Slot, Cells] = {}

        def fetch(slot: symbolic.Slot, at: int) -> int:
            term = memory.read(slot, at)
            memo.reads[slot, at] = term.value
            return _known(term)

        def share(view: symbolic.View) -> View:
            start = view.start if isinstance(view.start, int) else _not_known()
            return View(stores.setdefault(view.slot, Cells(partial(fetch, view.slot))), start, view.rows)

        def find(symbol: tree.Symbol) -> View:
            memo.views[symbol] = memory.view(symbol)
            return share(memo.views[symbol])

        def passed(argument: Argument) -> View:
            return View(Cells(lambda _: _known(argument))) if isinstance(argument, Term) else share(argument)

        self.restart()
        self.frame, self.globals = _Frame(find), _Frame(find)
        self.context += memory.context
        outcome = Plain(True, 0, self.reached, {})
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
        return memo._replace(
            outcome=outcome._replace(writes={slot: values for slot, values in writes.items() if values})
        )

    def _run_loop(self, loop: tree.Loop) -> tree.Label | None:
        if loop not in self._loops:
            self._loops[loop] = self.step(loop)
        label = self._loops[loop]()
        # A jump past a declaration makes an input.
        return _not_known() if label and self._has_skipped else label


def _plainly(arguments: Sequence[Argument]) -> list[int | symbolic.View | None]:
    return [argument.value if isinstance(argument, Term) else argument for argument in arguments]
