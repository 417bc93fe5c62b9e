"""The terms of a program's expressions, and what its checks and assumptions ask of a run."""

import typing
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import prod
from typing import NamedTuple, assert_never

from cluework.base.errors import Span
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, LONG, VOID
from cluework.encoders.program.execution.assumptions import learn
from cluework.encoders.program.execution.long_arrays import Index
from cluework.encoders.program.execution.memory import Arm, Memory, View
from cluework.encoders.program.terms.terms import Term, Terms

Phase = typing.Literal["", "entry", "preserved"]
Argument = Term | View


class Obligation(NamedTuple):
    """One visit of a check: a run that has `reached` it must meet the `condition`."""

    check: tree.Check
    reached: Term
    condition: Term
    fails: Term
    phase: Phase = ""


class Mode(NamedTuple):
    """If it is `switched`, an assumption only drops runs while its switch is on. `names` is for showing the form."""

    names: bool = False
    switched: bool = False


class Values(Memory, ABC):
    def __init__(self, program: tree.Program, terms: Terms, mode: Mode) -> None:
        super().__init__(terms, mode.names)
        self.program, self.mode = program, mode
        self.alive = terms.true
        """That nothing has ended the run so far."""
        self.obligations: list[Obligation] = []
        self.drops: list[Term] = []
        self.switches: dict[Span, Term] = {}
        self.phase: Phase = ""
        self.checking: typing.Literal["check", "assume", "ignore"] = "check"
        """What becomes of a check. A proof takes some for granted, and a look ahead has none."""
        self._previous: Callable[[], Term] = lambda: terms.false

    @abstractmethod
    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term: ...

    # Checks and assumptions

    @property
    def reached(self) -> Term:
        return self.terms.both(self.alive, self.state.path)

    def end_runs_unless(self, condition: Term) -> Term:
        """Gives the runs that end here."""
        terms, reached = self.terms, self.reached
        self.alive = terms.both(self.alive, terms.implies(self.state.path, condition))
        if condition is terms.false:
            self.state.path = terms.false
        return terms.both(reached, terms.negation(condition))

    def halt(self) -> Term:
        return self.end_runs_unless(self.terms.false)

    def require(self, check: tree.Check, condition: Term) -> None:
        if not self.program.drops(check, self.context):
            self.oblige(check, condition)
        elif self.checking != "ignore" and not self.is_dead:
            if self.program.calls_in_claims:
                self.oblige(check, self.terms.true)  # It may be listed, for the sake of a claim, and is reached here.
            self.drops.append(self.end_runs_unless(condition))

    def oblige(self, check: tree.Check, condition: Term) -> None:
        """A run that is here fails unless it meets the condition."""
        if self.checking == "ignore" or self.is_dead:
            return
        reached, fails = self.reached, self.end_runs_unless(condition)
        self.terms.suppose(condition)
        if self.checking == "check":
            self.obligations.append(Obligation(check, reached, condition, fails, self.phase))

    @contextmanager
    def assuming(self) -> Iterator[None]:
        """Inside it, checks are taken to pass. A real run that gets further has passed them: a failure ends it."""
        outer, self.checking = self.checking, "assume"
        yield
        self.checking = outer

    @contextmanager
    def aside(self) -> Iterator[None]:
        """Inside it are runs of their own, which end with it. The others go on as they were."""
        state = self.state
        self.state = state.fork(self.terms.both(state.path, choice := self.free_choice()))
        yield
        self.alive, self.state = self.terms.both(self.alive, self.terms.negation(choice)), state

    def assume(self, condition: Term, span: Span) -> None:
        if claim := self.program.claim_in(self.context):
            self.oblige(claim, condition)  # A claim that drops a run would hide what comes after it.
            return
        if self.mode.switched:
            self.switches[span] = self.terms.make("switch", (), BOOL, span)
            condition = self.terms.implies(self.switches[span], condition)
        self.drops.append(self.end_runs_unless(condition))
        self.learn(condition)

    def learn(self, fact: Term) -> None:
        self.terms.suppose(fact)
        if not self.mode.names and not self.is_dead:
            learn(fact, self.state, self.terms)

    # Variables

    def _below(self, term: Term, bound: int) -> Term:
        """0 <= term < bound"""
        terms = self.terms
        upper = terms.operate("<", (term, terms.constant(bound, term.type)), BOOL)
        if not term.type.signed:
            return upper
        return terms.both(terms.operate("<=", (terms.constant(0, term.type), term), BOOL), upper)

    def locate(self, node: tree.Read) -> View:
        """An element, a row or a whole variable."""
        view, terms = self.view(node.symbol), self.terms
        if not node.subscripts:
            return view
        start, sizes = view.start, [view.rows, *node.symbol.shape[1:], 0]
        for depth, subscript in enumerate(node.subscripts):
            index = self.value(subscript.index)
            if index.type.bits < LONG.bits:
                index = terms.convert(index, LONG)
            if subscript.check:
                self.require(subscript.check, self._below(index, sizes[depth]))
            if index.type.bits > LONG.bits:
                index = terms.convert(index, LONG)
            start = self._offset(start, index, prod(sizes[depth + 1 : -1]))
        return View(view.slot, start, sizes[len(node.subscripts)])

    def _offset(self, start: Index, index: Term, stride: int) -> Index:
        terms = self.terms
        if isinstance(start, int) and index.value is not None:
            return start + stride * index.value
        if stride > 1:
            index = terms.operate("*", (index, terms.constant(stride, index.type)), index.type)
        if start == 0:
            return index
        first = terms.constant(start, LONG) if isinstance(start, int) else terms.convert(start, LONG)
        return terms.operate("+", (first, terms.convert(index, LONG)), LONG)

    def _assign(self, node: tree.Assign) -> Term:
        slot, index, _ = self.locate(node.target)
        old = self.read(slot, index) if node.gives_old else None
        self._previous = lambda: self.read(slot, index)
        value = self.value(node.value)
        self.write(slot, index, value)
        return old or value

    # Expressions

    def value(self, node: tree.Expression) -> Term:
        terms = self.terms
        match node:
            case tree.Read():
                slot, index, _ = self.locate(node)
                return self.read(slot, index)
            case tree.Constant():
                return terms.constant(node.value, node.type)
            case tree.Chain():
                value = self.value(node.first)
                for link in node.links:
                    value = self._apply(link, terms.convert(value, link.left_type), self.value(link.right))
                return value
            case tree.Assign():
                return self._assign(node)
            case tree.Convert():
                return terms.convert(self.value(node.operand), node.type)
            case tree.Unary():
                return self._unary(node)
            case tree.Previous():
                return self._previous()
            case tree.Ternary():
                return self._ternary(node)
            case tree.Logical():
                return self._logical(node)
            case tree.Call():
                arguments = [self._argument(argument) for argument in node.arguments]
                return terms.constant(0, node.type) if self.is_dead else self.call(node, arguments)
            case tree.Unknown():
                return self._unknown(node)
            case tree.Assert():
                self.require(node.check, self.value(node.condition))
            case tree.Assume():
                self.assume(self.value(node.condition), node.span)
            case tree.Halt():
                for argument in node.arguments:
                    self._argument(argument)
                if claim := self.program.claim_in(self.context):
                    self.oblige(claim, terms.false)
                self.halt()
            case _:
                assert_never(node)
        return terms.constant(0, VOID)

    def _argument(self, node: tree.Expression) -> Argument:
        return self.locate(node) if isinstance(node, tree.Read) and node.is_array else self.value(node)

    def _unknown(self, node: tree.Unknown) -> Term:
        arguments = {argument: self._argument(argument) for argument in node.arguments}
        for array, symbol in node.fills:
            view, input_at = arguments[array], self.input_maker(symbol)
            assert isinstance(view, View)
            for at in range(view.rows * prod(symbol.shape[1:])):
                self.write(view.slot, self._offset(view.start, self.terms.constant(at, LONG), 1), input_at(at))
        return self.terms.constant(0, VOID) if node.type is VOID else self.input_maker(node.symbol)(0)

    def _unary(self, node: tree.Unary) -> Term:
        terms, operand = self.terms, self.value(node.operand)
        if node.check:
            self.require(node.check, terms.operate("fits", (terms.constant(0, node.type), operand), BOOL, "-"))
        return terms.negation(operand) if node.operator == "!" else terms.operate(node.operator, [operand], node.type)

    def _apply(self, link: tree.Link, left: Term, right: Term) -> Term:
        terms = self.terms
        for check in link.checks:
            if check.kind == "division":
                self.require(check, terms.operate("!=", (right, terms.constant(0, right.type)), BOOL))
            elif check.kind == "shift":
                self.require(check, self._below(right, link.shift_limit or left.type.bits))
            else:
                self.require(check, terms.operate("fits", (left, right), BOOL, link.operator))
        return right if link.operator == "," else terms.operate(link.operator, (left, right), link.type)

    def _only_if(self, condition: Term, node: tree.Expression, has_effects: bool) -> Term:
        """Evaluates it in the runs in which the condition holds."""
        terms, state = self.terms, self.state
        outer, inner = state.path, terms.both(state.path, condition)
        if inner is terms.false and (terms.folds or has_effects):
            return terms.constant(0, node.type)
        if condition is terms.true:
            return self.value(node)
        if not has_effects:
            state.path = inner
            value = self.value(node)
            state.path = outer
            return value
        self.state = state.fork(inner)
        self.open_branches += 1
        value = self.value(node)
        self.open_branches -= 1
        self.merge([Arm(self.state, condition, condition), Arm(state, terms.true, terms.true)], outer)
        return value

    def _ternary(self, node: tree.Ternary) -> Term:
        condition = self.value(node.condition)
        then = self._only_if(condition, node.then, node.has_effects)
        otherwise = self._only_if(self.terms.negation(condition), node.otherwise, node.has_effects)
        return then if node.type is VOID else self.terms.choose(condition, then, otherwise)

    def _logical(self, node: tree.Logical) -> Term:
        terms, operands, going_on = self.terms, [], self.terms.true
        for each in node.operands:
            operand = self._only_if(going_on, each, node.has_effects)
            operands.append(operand)
            going_on = terms.both(going_on, terms.negation(operand) if node.operator == "||" else operand)
        if not terms.folds:
            return terms.make(node.operator, operands, BOOL)
        if node.operator == "==>":
            return terms.implies(terms.all_of(operands[:-1]), operands[-1])
        return terms.all_of(operands) if node.operator == "&&" else terms.any_of(operands)
