"""The terms of a program's expressions.

`Values` holds only the target of the assignment that it is in. It asks `Memory` to read and write variables, tells
`Runs` of each check and assumption, and asks its `CallRule` what a call gives. `Places` finds elements and pointers.
"""

from collections.abc import Sequence
from typing import Protocol, assert_never

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL, VOID
from cluework.encoders.program.execution.memory import Argument, Arm, Reference
from cluework.encoders.program.execution.places import Places
from cluework.encoders.program.execution.quantifiers import Extent, Quantifiers
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.execution.witnesses import Witnesses
from cluework.encoders.program.terms.operators import BINARY, OPERATORS
from cluework.encoders.program.terms.terms import Term

_EFFECT = tree.Assign | tree.Call | tree.Unknown | tree.Assert | tree.Assume | tree.Halt


class CallRule(Protocol):
    """What becomes of a call."""

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        """Takes the runs that are here through the call, and gives its result."""


class Values:
    def __init__(self, runs: Runs, rule: CallRule, extent: Extent) -> None:
        self.runs, self.memory, self.terms, self._rule = runs, runs.memory, runs.terms, rule
        self._places = Places(runs, self.of)
        witnesses = Witnesses(runs, lambda others, node: Values(others, rule, extent).of(node))
        self._quantifiers = Quantifiers(runs, self._body_if, extent, witnesses)
        self._with_effects: dict[tree.Expression, bool] = {}
        self._target: Reference | None = None

    # Variables

    def _assign(self, node: tree.Assign) -> Term:
        slot, index, *_ = target = self._places.element(node.target, is_written=True)
        old = self.memory.read(slot, index) if node.gives_old else None
        self._target = target
        value = self.of(node.value)
        self.memory.write(slot, index, value)
        return old or value

    # Expressions

    def of(self, node: tree.Expression) -> Term:
        """The expression's value in the runs that are here. Its effects and its checks take place on the way."""
        terms = self.terms
        match node:
            case tree.Read():
                slot, index, *_ = self._places.element(node)
                return self.memory.read(slot, index)
            case tree.Constant():
                return terms.constant(node.value, node.type)
            case tree.Chain():
                value = self.of(node.first)
                for link in node.links:
                    value = self._apply(link, terms.convert(value, link.left_type), self.of(link.right))
                return value
            case tree.Assign():
                return self._assign(node)
            case tree.Convert():
                return terms.convert(self.of(node.operand), node.type)
            case tree.Unary():
                return self._unary(node)
            case tree.Previous():
                assert self._target
                return self.memory.read(self._target.slot, self._target.start)
            case tree.Ternary():
                return self._ternary(node)
            case tree.Logical():
                return self._logical(node)
            case tree.Call():
                return self._call(node, [self._argument(argument) for argument in node.arguments])
            case tree.Quantified():
                return self._quantifiers.value(node, self.of(node.low), self.of(node.high))
            case tree.Abbreviation():
                return self.of(node.meaning)
            case tree.Measure():
                return self._places.measure(node)
            case tree.SameVariable():
                return terms.truth(self._places.pointer(node.one).slot == self._places.pointer(node.other).slot)
            case tree.Pointer():
                self._places.pointer(node)
            case tree.Limit():
                self.runs.limit(node, self.of(node.condition))
            case tree.Unknown():
                return self._unknown(node)
            case tree.Assert():
                self.runs.require(node.check, self.of(node.condition))
            case tree.Assume():
                self.runs.assume(self.of(node.condition), node.span)
            case tree.Halt():
                self._halt(node)
            case _:
                assert_never(node)
        return terms.constant(0, VOID)

    def _call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        for guard in node.guards:
            self._call(guard, [*map(self._argument, guard.arguments), *arguments])
        return self.terms.constant(0, node.type) if self.memory.is_dead else self._rule.call(node, arguments)

    def bind(self, statement: tree.Bind) -> None:
        """Makes a parameter stand for what the pointer leads to."""
        self.memory.references[statement.symbol] = self._places.pointer(statement.pointer)

    def _halt(self, node: tree.Halt) -> None:
        for argument in node.arguments:
            self._argument(argument)
        if claim := self.runs.program.claim_in(self.memory.context):
            self.runs.oblige(claim, self.terms.false)  # A claim that ends a run would hide what comes after it.
        self.runs.halt()

    def _argument(self, node: tree.Expression) -> Argument:
        return self._places.pointer(node) if isinstance(node, tree.Pointer) else self.of(node)

    def _unknown(self, node: tree.Unknown) -> Term:
        """The result of a function without a body, which is an input. So is each array that it may fill."""
        arguments = {argument: self._argument(argument) for argument in node.arguments}
        for pointer, symbol in node.fills:
            place = arguments[pointer]
            assert isinstance(place, Reference)
            self._places.fill(place, symbol)
        return self.terms.constant(0, VOID) if node.type is VOID else self.memory.input_maker(node.symbol)(0)

    def _unary(self, node: tree.Unary) -> Term:
        terms, operand = self.terms, self.of(node.operand)
        if node.check:
            self.runs.require(node.check, terms.operate("fits", (terms.constant(0, node.type), operand), BOOL, "-"))
        if node.operator == "!":
            return terms.negation(operand)
        return terms.operate(OPERATORS[node.operator], [operand], node.type)

    def _apply(self, link: tree.Link, left: Term, right: Term) -> Term:
        """The result of one operation of a chain, after its checks."""
        terms = self.terms
        for check in link.checks:
            if check.kind == "division":
                self.runs.require(check, terms.operate("!=", (right, terms.constant(0, right.type)), BOOL))
            elif check.kind == "shift":
                self.runs.require(check, self._places.inside(right, 0, link.shift_limit or left.type.bits))
            else:
                assert check.kind == "overflow", check.kind
                self.runs.require(check, terms.operate("fits", (left, right), BOOL, link.operator))
        return right if link.operator == "," else terms.operate(BINARY[link.operator], (left, right), link.type)

    def _has_effects(self, node: tree.Expression) -> bool:
        """Whether it may do more to the state than to narrow the path, so that its runs need a state of their own."""
        if node not in self._with_effects:
            self._with_effects[node] = any(isinstance(each, _EFFECT) for each in walk.everything_in([node]))
        return self._with_effects[node]

    def _only_if(self, condition: Term, node: tree.Expression, has_effects: bool) -> Term:
        """Evaluates it in the runs in which the condition holds."""
        terms, state = self.terms, self.memory.state
        outer, inner = state.path, terms.both(state.path, condition)
        if inner is terms.false and (terms.folds or has_effects):
            return terms.constant(0, node.type)
        if condition is terms.true:
            return self.of(node)
        if not has_effects:
            state.path = inner
            value = self.of(node)
            assert self.memory.state is state
            state.path = outer
            return value
        self.memory.state = state.fork(inner)
        self.memory.open_branches += 1
        value = self.of(node)
        self.memory.open_branches -= 1
        self.memory.merge([Arm(self.memory.state, condition, condition), Arm(state, terms.true, terms.true)], outer)
        return value

    def _body_if(self, condition: Term, body: tree.Expression) -> Term:
        return self._only_if(condition, body, self._has_effects(body))

    def _ternary(self, node: tree.Ternary) -> Term:
        condition = self.of(node.condition)
        then = self._only_if(condition, node.then, self._has_effects(node))
        otherwise = self._only_if(self.terms.negation(condition), node.otherwise, self._has_effects(node))
        return then if node.type is VOID else self.terms.choose(condition, then, otherwise)

    def _logical(self, node: tree.Logical) -> Term:
        terms, operands, going_on = self.terms, [], self.terms.true
        for each in node.operands:
            operand = self._only_if(going_on, each, self._has_effects(node))
            operands.append(operand)
            going_on = terms.both(going_on, terms.negation(operand) if node.operator == "||" else operand)
        if not terms.folds:
            return terms.make(OPERATORS[node.operator], operands, BOOL)
        if node.operator == "==>":
            return terms.implies(terms.all_of(operands[:-1]), operands[-1])
        return {"&&": terms.all_of, "||": terms.any_of}[node.operator](operands)
