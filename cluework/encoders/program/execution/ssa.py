"""A program in single-assignment form: each value is defined once, with a merge wherever two ways meet.

This is the straight-line core. What becomes of a loop, or of a call, is for a subclass to say.
"""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple, assert_never

from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.execution.long_arrays import LongArray
from cluework.encoders.program.execution.memory import Arm, State, View
from cluework.encoders.program.execution.values import Argument, Mode, Values
from cluework.encoders.program.terms.terms import Term, Terms


class Leap(NamedTuple):
    """Runs that have jumped, and wait at the label for the others."""

    label: tree.Label
    state: State


class Start(NamedTuple):
    """How things stood before a statement."""

    path: Term
    leaps: tuple[Leap, ...]


class SingleAssignment(Values):
    def __init__(self, program: tree.Program, terms: Terms, mode: Mode) -> None:
        super().__init__(program, terms, mode)
        self.leaps: tuple[Leap, ...] = ()
        self.last_exit: tree.Label | None = None
        """A jump to this label ends the run, since nothing comes after it."""
        self._starts: dict[tree.Label, Start] = {}
        self._outer_leaps = 0
        self._copies: dict[tuple[tree.Symbol, tree.Symbol], tree.Symbol] = {}

    @abstractmethod
    def loop(self, loop: tree.Loop) -> None: ...

    def build(self) -> None:
        with self.terms.budget.stage("encoding"):
            self.execute(self.program.statements)

    # Statements

    def execute(self, statements: Sequence[tree.Statement]) -> None:
        for statement in statements:
            if isinstance(statement, tree.Label):
                self.land(statement, self._starts.pop(statement, None))
            elif isinstance(statement, tree.If):
                if not self.is_dead or any(leap.label in statement.labels for leap in self.leaps):
                    self._branch(statement)
            elif not self.is_dead:
                self.terms.blame = statement.span
                self._step(statement)

    def _step(self, statement: tree.Evaluate | tree.Declare | tree.Jump | tree.Switch | tree.Loop) -> None:
        match statement:
            case tree.Evaluate():
                self.value(statement.expression)
            case tree.Declare(symbol, values):
                self.declare(symbol, None if values is None else [self.value(value) for value in values])
            case tree.Jump():
                self._jump_if(self.terms.true, statement)
            case tree.Switch():
                value = self.value(statement.value)
                self._starts[statement.exit] = self.start()
                for number, jump in statement.cases.items():
                    self._jump_if(
                        self.terms.operate("==", (value, self.terms.constant(number, value.type)), BOOL), jump
                    )
                self._jump_if(self.terms.true, statement.default)
            case tree.Loop():
                start, context = self.start(), self.context
                self.loop(statement)
                self.context = context
                self.land(statement.exit, start)
            case _:
                assert_never(statement)

    def start(self) -> Start:
        return Start(self.state.path, self.leaps)

    def _path_after(self, start: Start | None) -> Term | None:
        """If no run has jumped in or out since the start, every run that was there is here, or has ended."""
        return start.path if start and start.leaps == self.leaps else None

    def _branch(self, statement: tree.If) -> None:
        terms, start = self.terms, self.start()
        arms, untaken = [], terms.true
        self.open_branches += 1
        for branch in statement.branches:
            terms.blame = branch.span
            condition = terms.false if self.is_dead else self.value(branch.condition)
            before, self.state = self.state, self.state.fork(terms.both(self.state.path, condition))
            self.execute(branch.body)
            arms.append(Arm(self.state, terms.both(untaken, condition), condition))
            untaken = terms.both(untaken, terms.negation(condition))
            before.path, self.state = terms.both(before.path, terms.negation(condition)), before
        self.execute(statement.otherwise)
        self.open_branches -= 1
        arms.append(Arm(self.state, untaken, untaken))
        if statement.labels:
            arms = [_by_path(arm.state) for arm in arms]  # A run may be in a branch whose condition is false.
        terms.blame = statement.branches[0].span
        live = [arm for arm in arms if arm.state.path is not terms.false]
        self.merge(live, self._path_after(start))
        # `if (n < 0) return;` says what an assumption would.
        if len(live) == 1 and self.leaps == start.leaps and not statement.labels:
            self.learn(live[0].taken)

    # Jumps

    def _jump_if(self, condition: Term, jump: tree.Jump) -> None:
        if not jump.skips:
            self.leave_if(condition, jump.label)
            return
        staying, self.state = self.state, self.state.fork(self.terms.both(self.state.path, condition))
        for symbol in jump.skips:
            self.declare(symbol, None)
        self.leave_if(self.terms.true, jump.label)
        staying.path, self.state = self.terms.both(staying.path, self.terms.negation(condition)), staying

    def leave_if(self, condition: Term, label: tree.Label) -> None:
        terms, state = self.terms, self.state
        if label is self.last_exit:
            self.end_runs_unless(terms.negation(condition))
        elif (path := terms.both(state.path, condition)) is not terms.false:
            self.leaps += (Leap(label, state.fork(path)),)
            state.path = terms.both(state.path, terms.negation(condition))

    def land(self, label: tree.Label, start: Start | None = None) -> None:
        """Only this call's own jumps land here. An outer call of the same function may wait at the same label."""
        outer, own = self.leaps[: self._outer_leaps], self.leaps[self._outer_leaps :]
        arriving = [leap.state for leap in own if leap.label is label]
        if arriving:
            self.leaps = (*outer, *(leap for leap in own if leap.label is not label))
            self.merge([_by_path(state) for state in (*arriving, self.state)], self._path_after(start))

    def end_leaps_since(self, start: Start) -> None:
        """Ends the runs that have jumped away since the start, so that all the others are here."""
        for leap in self.leaps[len(start.leaps) :]:
            self.alive = self.terms.both(self.alive, self.terms.negation(leap.state.path))
        self.leaps = start.leaps
        if not self.is_dead:
            self.state.path = start.path

    # Loops and calls

    def test(self, loop: tree.Loop) -> Term:
        """Leaves the loop where its condition is false, and gives the condition."""
        self.terms.blame = loop.condition_span
        holds = self.terms.false if self.is_dead else self.value(loop.condition)
        self.leave_if(self.terms.negation(holds), loop.exit)
        return holds

    def claim(self, claims: Sequence[tree.Assert]) -> None:
        for claim in claims:
            if not self.is_dead:
                self.value(claim)

    @contextmanager
    def activation(self, node: tree.Call, arguments: Sequence[Argument]) -> Iterator[None]:
        """Inside it, the parameters have these values."""
        outer = self.references, self.context, self.last_exit, self._outer_leaps, self._starts, self.open_branches
        self.references, self.context, self._starts = {}, (*self.context, node.number), {}
        self.last_exit = node.function.exit if node.is_entry and not node.function.ensures else None
        self._outer_leaps, self.open_branches = len(self.leaps), 0
        self.depth += 1
        for parameter, argument in zip(node.function.parameters, arguments, strict=False):
            if isinstance(argument, View):
                self.references[parameter] = argument
            else:
                self.declare(parameter, [argument])
        yield
        self.state.values = {slot: value for slot, value in self.state.values.items() if slot[1] < self.depth}
        self.depth -= 1
        self.references, self.context, self.last_exit, self._outer_leaps, self._starts, self.open_branches = outer

    def remember_olds(self, function: tree.Function) -> None:
        for symbol, old in function.olds.items():
            view = self.view(symbol)
            stored, slot = self.state.values[view.slot], self.slot(old)
            if symbol.shape:
                # The copy is of the whole array, even if the parameter is only a row of it.
                slot = self._copies.setdefault((old, view.slot[0]), replace(view.slot[0], name=old.name)), self.depth
                self.references[old] = view._replace(slot=slot)
            self.state.values[slot] = stored.copy() if isinstance(stored, LongArray) else stored

    def run_body(self, function: tree.Function) -> None:
        start = self.start()
        if function.result:
            self.declare(function.result, None)
        self.execute(function.body)
        self.land(function.exit, start)
        self.claim(function.ensures)

    def inline(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        function = node.function
        with self.activation(node, arguments):
            for parameter in function.parameters if node.is_entry else ():
                self.declare(parameter, None)
            self.remember_olds(function)
            for claim in function.requires if node.is_entry else ():
                self.assume(self.value(claim.condition), claim.check.span)
            if not node.is_entry:
                self.claim(function.requires)
            self.run_body(function)
            return self.result_of(node)

    def result_of(self, node: tree.Call) -> Term:
        result = node.function.result
        if result is None or node.is_entry or self.is_dead:
            return self.terms.constant(0, node.type)
        return self.read(self.slot(result))


def _by_path(state: State) -> Arm:
    return Arm(state, state.path, state.path)
