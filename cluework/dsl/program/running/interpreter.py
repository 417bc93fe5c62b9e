"""Runs a checked program on given inputs.

Every counterexample is replayed here before it is shown, so this module shares nothing with the encoders.
"""

from collections.abc import Callable, Mapping, Sequence
from math import inf, prod
from typing import NamedTuple, assert_never

from cluework.base.budget import Budget
from cluework.base.text import plural
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import VOID
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.running.evaluator import (
    Cells,
    Compiled,
    Dropped,
    Evaluator,
    Failed,
    Frame,
    Halted,
    TooLong,
    View,
    holding,
)
from cluework.dsl.program.running.log import Entry, Log
from cluework.dsl.program.tree import Input, Label

Step = Callable[[], Label | None]
"""Gives the label that it jumps to, if it does."""

MOST_OPEN_CALLS = 1200
_LONGEST_LISTED, _LONGEST_ARRAY = 4096, 1 << 20
_TOLD_TICKS = 1000
"""Of a longer run, only so many rounds and calls at each end are written down."""


class _Block(NamedTuple):
    """Compiled statements. `run` starts at the top, or at one of the `labels`."""

    run: Callable[[Label | None], Label | None]
    labels: Sequence[Label]


class Interpreter(Evaluator):
    """Runs statements and calls. `supply` gives each input as it is first read.

    A *tick* is a round of a loop, or a call. What is `guessed` is checked like the program's own claims.
    """

    def __init__(
        self,
        program: tree.Program,
        supply: Callable[[Input], int],
        budget: Budget,
        guessed: Mapping[tree.Repeating, tree.Guessed] | None = None,
    ) -> None:
        super().__init__(program)
        self.supply, self.budget, self.guessed = supply, budget, guessed or {}
        self.ticks, self.most_ticks = 0, inf
        self.open_calls = 0
        self.entry: tree.Call | None = None
        self.entry_frame: Frame = {}
        self.arrays: dict[tree.Symbol, list[int]] = {}
        """While there is a log, the entry's arrays of an open length as it gets them."""
        self._results: dict[tuple[object, ...], int] = {}
        self._bodies: dict[tree.Function | tree.Call, Callable[[], None]] = {}

    def restart(self) -> None:
        """Forgets the last run, and keeps what was compiled."""
        self.frame, self.globals = {}, {}
        self.ticks, self.open_calls, self.reached = 0, 0, set()
        self.context.clear()
        self._results.clear()

    def tick(self) -> None:
        """Counts a round or a call, and raises `TooLong` past `most_ticks`."""
        self.ticks += 1
        if not self.ticks % 1024:
            self.budget.check()
        if self.ticks > self.most_ticks:
            raise TooLong

    # Statements

    def block(self, statements: Sequence[tree.Statement]) -> _Block:
        """Compiles statements. Their run gives the label of a jump that leaves them, or None at their end."""
        steps: list[Step] = []
        # For each label: the step to go on with, after finishing the branch that the label is in, if any.
        landings: dict[Label, tuple[int, _Block | None]] = {}
        for statement in statements:
            if isinstance(statement, Label):
                landings[statement] = len(steps), None
            elif isinstance(statement, tree.If):
                bodies = [self.block(branch.body) for branch in statement.branches] + [self.block(statement.otherwise)]
                steps.append(self._if(statement, bodies))
                landings |= {label: (len(steps), body) for body in bodies for label in body.labels}
            else:
                steps.append(self.step(statement))

        def run(label: Label | None) -> Label | None:
            rest = steps
            while True:
                while label is not None:
                    if label not in landings:
                        return label
                    at, branch = landings[label]
                    label, rest = branch.run(label) if branch else None, steps[at:]
                for step in rest:
                    label = step()
                    if label is not None:
                        break
                else:
                    return None

        return _Block(run, list(landings))

    def step(self, statement: tree.Simple) -> Step:
        """Compiles a statement that no jump can land in."""
        match statement:
            case tree.Evaluate():
                expression = self.compile(statement.expression)

                def evaluate() -> None:
                    if self.log:
                        self.log.recent.clear()
                    expression()

                return evaluate
            case tree.Declare():
                return self._declare(statement)
            case tree.Allocate():
                rows, first = self.compile(statement.rows), self.compile(statement.first) if statement.first else int
                return lambda: self._allocate(statement.symbol, rows(), first())
            case tree.Bind():
                pointer = self.pointer(statement.pointer)
                return lambda: self.frame.update({statement.symbol: pointer()})
            case tree.Remember():
                return lambda: self._remember(statement.olds)
            case tree.Jump():
                return lambda: self.jump(statement)
            case tree.Switch():
                return self._switch(statement)
            case tree.Loop():
                return self._loop(statement)
            case _:
                assert_never(statement)

    def _bind(self, symbol: tree.Symbol, cells: Cells) -> None:
        frame = self.globals if symbol.is_global else self.frame
        frame[symbol] = View(cells, 0, symbol.shape[0] if symbol.shape else 0)

    def _declare_unset(self, symbol: tree.Symbol) -> None:
        context = tuple(self.context)

        def fetch(at: int) -> int:
            value = self.supply(Input(symbol, at, context))
            if self.log and symbol.role == "local":
                self.log.read_unset(self.reading, (symbol, at), value)
            return value

        self._bind(symbol, Cells(fetch))

    def _allocate(self, symbol: tree.Symbol, rows: int, first: int) -> None:
        if rows > _LONGEST_ARRAY:
            raise TooLong
        self._declare_unset(symbol)
        self.frame[symbol] = self.frame[symbol]._replace(rows=rows, before=-first)

    def _note_arrays(self, setup: Sequence[tree.Statement]) -> None:
        """Reads all of each array that the setup has made. Its length is a part of the input, so it is shown whole."""
        for each in setup:
            if isinstance(each, tree.Allocate) and not each.is_single:
                cells, _, rows, *_ = self.frame[each.symbol]
                self.arrays[each.symbol] = [cells[at] for at in range(rows * prod(each.symbol.shape[1:]))]

    def _remember(self, olds: Mapping[tree.Symbol, tree.Symbol]) -> None:
        """Copies the variables. Pointers into one variable lead into one copy of it."""
        copies: dict[int, Cells] = {}
        for symbol, old in olds.items():
            view = self.view(symbol)
            if id(view.cells) not in copies:
                copies[id(view.cells)] = _copy(view.cells)
            self.frame[old] = view._replace(cells=copies[id(view.cells)])

    def _declare(self, statement: tree.Declare) -> Step:
        symbol, given = statement.symbol, statement.values
        if given is None:
            return lambda: self._declare_unset(symbol)
        values = [self.compile(value) for value in given]
        tells_itself = len(given) == 1 and isinstance(given[0], tree.Unknown) and not symbol.shape
        is_told = bool(given or not symbol.is_global) and not tells_itself
        is_told = is_told and not (symbol.role == "hidden" and symbol.is_global)

        def declare() -> None:
            cells = Cells(lambda _: 0)
            for at, value in enumerate(values):
                cells[at] = value()
            self._bind(symbol, cells)
            if self.log and is_told:
                listed = symbol.length if symbol.length <= _LONGEST_LISTED else max(1, len(values))
                self.log.assigned(statement.span, {(symbol, at): cells[at] for at in range(listed)})

        return declare

    def jump(self, jump: tree.Jump) -> Label:
        """Makes the variables that a jump skips, without values, and gives its label."""
        for symbol in jump.skips:
            self._declare_unset(symbol)
        return jump.label

    def _if(self, statement: tree.If, bodies: Sequence[_Block]) -> Step:
        branches = [
            (self.compile(each.condition), each.span, body.run)
            for each, body in zip(statement.branches, bodies, strict=False)
        ]
        otherwise = bodies[-1].run

        def choose() -> Label | None:
            for condition, span, body in branches:
                holds = condition()
                if self.log:
                    self.log.tested(span, holds)
                if holds:
                    return body(None)
            return otherwise(None)

        return choose

    def _switch(self, switch: tree.Switch) -> Step:
        value = self.compile(switch.value)

        def choose() -> Label:
            number = value()
            jump = switch.cases.get(number, switch.default)
            if self.log and jump.label.name != "entry":
                targets = {"case": f"case {self.log.quote(jump.span)}", "default": "the default", "break": "no case"}
                goes_to = targets[jump.label.name]
                self.log.note(switch.span, "branch", f"{self.log.quote(switch.span)} is {number:d}: {goes_to}")
            return self.jump(jump)

        return choose

    def _loop(self, loop: tree.Loop) -> Step:
        guessed = self.guessed.get(loop, tree.Guessed())
        copy = self.block(guessed.copies).run
        invariants = [self.compile(invariant) for invariant in (*loop.invariants, *guessed.before)]
        condition, body = self.compile(loop.condition), self.block(loop.body).run

        def rounds() -> Label | None:
            context, number, label = self.context, 0, None
            copy(None)
            context.append(0)
            while label is None:
                context[-1] = -number
                self.tick()
                if number or loop.tests_first:
                    for invariant in invariants:
                        invariant()
                    if not condition():
                        if self.log:
                            self.log.tested(loop.condition_span, False)
                        break
                number += 1
                if self.log:
                    self.log.began_round(loop, number)
                label = body(None)
            context.pop()
            return None if label is loop.exit else label

        return rounds

    # Calls

    def _argument(self, node: tree.Expression) -> Callable[[], View]:
        """Compiles an argument. A pointer shares its cells, and any other value gets a new one."""
        if isinstance(node, tree.Pointer):
            return self.pointer(node)
        value = self.compile(node)
        return lambda: View(holding(value()))

    def call(self, node: tree.Call) -> Compiled:
        function, arguments = node.function, [self._argument(argument) for argument in node.arguments]
        guards = [(guard, [self._argument(argument) for argument in guard.arguments]) for guard in node.guards]

        # A definition such as that of Fibonacci's numbers would take exponential time.
        is_remembered = function.origin == "logic" and not any(each.shape for each in function.parameters)
        is_remembered = is_remembered and not any(
            each.is_global for each in Effects([function]).of_function(function).reads
        )

        def call() -> int:
            views = [argument() for argument in arguments]
            for guard, own in guards:
                self.enter(
                    guard, dict(zip(guard.function.parameters, [*(each() for each in own), *views], strict=True))
                )
            frame = dict(zip(function.parameters, views, strict=False))
            if self.log and function.origin in ("library", "contract"):
                return self._enter_in_one_step(self.log, node, frame)
            if not is_remembered:
                return self.enter(node, frame)
            key = function, *(view.cells[0] for view in views)
            if key not in self._results:
                self._results[key] = self.enter(node, frame)
            return self._results[key]

        return call

    def _enter_in_one_step(self, log: Log, node: tree.Call, frame: Frame) -> int:
        """Runs a function whose body is not in the program. The log only has what it changes and gives."""
        views = {symbol: self.view(symbol) for symbol in filter(None, map(tree.base_of, node.arguments))}
        views |= {symbol: view for symbol, view in self.globals.items() if symbol.role != "hidden"}
        for view in views.values():
            view.cells.written.clear()
        log.unseen.append(node)
        value = self.enter(node, frame)
        log.unseen.pop()
        for symbol, (cells, start, *_) in views.items():
            if cells.written:
                log.assigned(node.span, {(symbol, at - start): cells[at] for at in sorted(cells.written)})
                cells.written.clear()
        if node.function.result:
            log.returned(node, value, is_unset=False)
        return value

    def enter(self, node: tree.Call, frame: Frame) -> int:
        """Runs a call whose arguments are in the frame. Gives its result, or 0 if it has none."""
        function = node.function
        self.tick()
        if self.open_calls > MOST_OPEN_CALLS:
            raise TooLong
        is_told = not node.is_entry and function.origin != "helper"
        read_so_far = list(self.log.recent) if self.log else []
        if self.log and is_told:
            self.log.called(node, {(each, 0): frame[each].cells[0] for each in function.parameters if not each.shape})
        outer, self.frame = self.frame, frame
        self.context.append(node.number)
        self.open_calls += 1
        key = node if node.is_entry else function
        if key not in self._bodies:
            self._bodies[key] = self._body(node)
        self._bodies[key]()
        self.open_calls -= 1
        self.context.pop()
        self.frame = outer
        result = frame[function.result].cells if function.result and not node.is_entry else None
        is_unset = result is not None and 0 not in result
        value = 0 if result is None else result[0]
        if self.log and not node.is_entry:
            self.log.recent, self.log.compared = read_so_far, None
            if is_told:
                self.log.returned(node, value, is_unset)
        return value

    def _body(self, node: tree.Call) -> Callable[[], None]:
        function, setup = node.function, self.block(node.setup or ()).run
        requires = [
            self.assume(each.condition, each.check.span) if node.is_entry else self.compile(each)
            for each in function.requires
        ]
        guessed = self.guessed.get(function, tree.Guessed())
        opening = [tree.Evaluate(claim, function.span) for claim in guessed.before]
        body = self.block([*guessed.copies, *opening, *function.body]).run
        ensures = [self.compile(claim) for claim in (*function.ensures, *guessed.after)]

        def run() -> None:
            if node.is_entry:
                self.entry, self.entry_frame, told = node, self.frame, len(self.log.entries) if self.log else 0
                setup(None)
                if self.log:
                    del self.log.entries[told:]  # It only makes the inputs, which are shown apart.
                    self._note_arrays(node.setup or ())
                    self.log.forget_first_values(
                        each.symbol for each in node.setup or () if isinstance(each, tree.Declare)
                    )
            self._remember(function.olds)
            for claim in requires:
                claim()
            if function.result:
                self._declare_unset(function.result)
            body(None)
            if self.log and function.ensures and function.result and 0 not in self.frame[function.result].cells:
                self.log.note(function.span, "unset", f"{function.name} ends before it gives a value")
            for claim in ensures:
                claim()

        return run

    def unknown(self, node: tree.Unknown) -> Compiled:
        filled = dict(node.fills)
        arguments = [
            (self._argument(argument), filled.get(argument) if isinstance(argument, tree.Pointer) else None)
            for argument in node.arguments
        ]

        def unknown() -> int:
            context = tuple(self.context)
            for view, symbol in [(argument(), symbol) for argument, symbol in arguments]:
                if symbol and not view.is_read_only:
                    width = prod(symbol.shape[1:])
                    for at in range(-view.before * width, view.rows * width):
                        view.cells[view.start + at] = self.supply(Input(symbol, at, context))
                        view.cells.written.add(view.start + at)
            if node.type is VOID:
                return 0
            value = self.supply(Input(node.symbol, 0, context))
            if self.log:
                self.log.assigned(node.span, {(node.symbol, 0): value})
            return value

        return unknown


def _copy(cells: Cells) -> Cells:
    copy = Cells(cells.fetch)
    copy.update(cells)
    return copy


class Run(Interpreter):
    """A whole run, written down. An input that is not given is 0. `failed` is the check that stopped it, if one did."""

    def __init__(
        self, program: tree.Program, inputs: Mapping[Input, int], budget: Budget, most_ticks: float = inf
    ) -> None:
        self.inputs_read: dict[Input, int] = {}
        super().__init__(program, lambda each: self.inputs_read.setdefault(each, inputs.get(each, 0)), budget)
        self.failed: tree.Check | None = None
        self.most_ticks, self.is_finished = most_ticks, True
        self._start = self.block(program.statements).run
        self.entries = self._attempt(resumes_at=None)
        if self.ticks > _TOLD_TICKS:
            # Only now is it known where the end begins.
            self.entries = self._attempt(resumes_at=self.ticks - _TOLD_TICKS)

    @property
    def pointers(self) -> dict[str, str]:
        """The entry's pointers that are NULL, or the same as another."""
        setup = self.entry.setup if self.entry else None
        bound = [(each.symbol, each.pointer.base.symbol) for each in setup or () if isinstance(each, tree.Bind)]
        return {pointer.name: target.name for pointer, target in bound if target is not pointer}

    def _attempt(self, resumes_at: int | None) -> list[Entry]:
        self.log = self._whole = Log(self.program, lambda: self.open_calls - len(self.program.entries[:1]))
        self._resumes_at = resumes_at
        self.restart()
        try:
            self._start(None)
        except Failed as failure:
            self.failed = failure.check
        except (Dropped, Halted):
            pass
        except TooLong:
            self.is_finished = False
        return self._whole.entries

    def tick(self) -> None:
        super().tick()
        if self.ticks == _TOLD_TICKS + 1 and (self._resumes_at is None or self._resumes_at > self.ticks):
            self.log = None
        elif self.ticks == self._resumes_at and self.log is None:
            self.log, skipped = self._whole, self.ticks - _TOLD_TICKS - 1
            text = plural(skipped, "more round or call", "more rounds and calls")
            self.log.note(self.log.entries[-1].span, "skip", text)
