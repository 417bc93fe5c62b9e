"""Checks statements, reporting every independent mistake."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, assert_never

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import arithmetic, ctypes, syntax, tree
from cluework.dsl.program.checking.claims.contracts import Frame, Written
from cluework.dsl.program.checking.library.checker import LibraryChecker
from cluework.dsl.program.checking.scope import Scope
from cluework.dsl.program.checking.typed import converted
from cluework.dsl.program.ctypes import BOOL, VOID, CType
from cluework.dsl.tokens import Token


@dataclass
class _Origin:
    """Where a jump starts: the variables that exist there, and the loops around it."""

    jump: tree.Jump
    variables: Sequence[tree.Symbol]
    loops: Sequence[Token]


@dataclass
class _Cases:
    """A `switch` that is being read."""

    type: CType
    start: _Origin
    jumps: dict[int | None, tree.Jump] = field(default_factory=dict)


class FramedLoop(NamedTuple):
    """A loop with `loop assigns`, in this function. What it writes is only known at the end."""

    loop: tree.Loop
    frame: Frame
    start: tree.Remember
    function: tree.Function | None


class StatementChecker(LibraryChecker, ABC):
    """Adds statements and jumps to the checker."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.has_loops = self.has_finite_loops_only = False
        self.framed_loops: list[FramedLoop] = []
        self._labels: dict[str, tree.Label] = {}
        self._gotos: dict[str, list[_Origin]] = {}
        self._placed: list[tree.Label] = []
        self._loops: list[Token] = []
        self._breaks: list[tree.Label] = []
        self._continues: list[tree.Label] = []
        self._switches: list[_Cases] = []

    @abstractmethod
    def definition(self, definition: syntax.Function) -> None:
        """Checks the definition of a function."""

    @abstractmethod
    def promise(self, prototype: syntax.Declaration) -> None:
        """Checks the contract of a function that has no body."""

    def body(self, statements: Iterable[syntax.Statement]) -> list[tree.Statement]:
        """Checks the statements of a function, whose labels are its own."""
        with self.having(_labels={}, _gotos={}):
            checked = self.sequence(statements)
            self.refuse_lost_gotos()
        return checked

    def sequence(self, statements: Iterable[syntax.Statement]) -> list[tree.Statement]:
        """Checks statements in the present block. One with a mistake is noted and left out."""
        checked: list[tree.Statement] = []
        for statement in statements:
            self.scope.budget.check()
            checked += self.attempt(lambda statement=statement: self._statement(statement), ())  # type: ignore[misc]
        return checked

    def _block(self, statement: syntax.Statement | None) -> tuple[tree.Statement, ...]:
        with self.scope.block():
            return tuple(self.sequence(_statements_of(statement)))

    def _statement(self, statement: syntax.Statement) -> Sequence[tree.Statement]:
        match statement:
            case syntax.If():
                return [self._if(statement)]
            case syntax.Block():
                return self._block(statement)
            case syntax.Declaration():
                return self._declaration(statement)
            case syntax.Loop():
                with self.scope.block():
                    return [*self.sequence(_statements_of(statement.start)), *self._loop(statement)]
            case syntax.Switch():
                return self._switch(statement)
            case syntax.Label():
                return [self._label(statement)]
            case syntax.Jump():
                return self._jump(statement)
            case syntax.Function():
                self.definition(statement)
                return ()
            case syntax.Definition():
                return self.reading(statement, lambda: self._define(statement))
            case syntax.Annotation():
                return self._annotation(statement)
            case syntax.Broken():
                self.scope.excused.update(statement.words)
                return ()
            case _ if isinstance(statement, syntax.Expression):
                _refuse_idle_comparison(statement)
                self.unused = _without_a_cast(statement)
                node = self.effect(statement).node
                if isinstance(node, tree.Unknown):
                    node = replace(node, type=VOID)  # What printf returns is then no input.
                return [tree.Evaluate(node, statement.span)]
            case _:
                assert_never(statement)

    def _define(self, definition: syntax.Definition) -> list[tree.Statement]:
        self.define(definition)
        return []

    def _declaration(self, written: syntax.Declaration) -> Sequence[tree.Statement]:
        """Notes its prototypes, and declares the rest."""
        variables = [each for each in written.declarators if each.parameters is None]
        prototypes = [each for each in written.declarators if each.parameters is not None]
        self.prototypes |= {each.name.text: (written.type, each) for each in prototypes}
        if written.contract:
            self.promise(written)
        return self.declaration(written.type, variables) if variables or written.type.enum else ()

    def _annotation(self, written: syntax.Annotation) -> Sequence[tree.Statement]:
        """Checks one that no loop or function has taken. Only an `assert` can stand so."""
        word, place = written.call.name
        if word == "assert":
            return [tree.Evaluate(each, written.call.span) for each in self.claims("assert", [written])]
        wanted = "a loop" if word in syntax.OF_A_LOOP else "the definition of a function"
        self.leave_out(written.clause, Mistake(place, f"it does not stand before {wanted}"))
        return ()

    def _condition(self, node: syntax.Expression) -> tree.Expression:
        stand_in: tree.Expression = tree.Constant(1, BOOL)
        return self.attempt(lambda: self.condition(node).node, stand_in)

    def _if(self, statement: syntax.If) -> tree.If:
        placed = len(self._placed)
        branches = [
            tree.Alternative(self._condition(test), self._block(body), test.span) for test, body in statement.branches
        ]
        otherwise = self._block(statement.otherwise) if statement.otherwise else ()
        return tree.If(tuple(branches), otherwise, frozenset(self._placed[placed:]))

    # Loops and jumps

    def _loop(self, loop: syntax.Loop) -> Sequence[tree.Statement]:
        start, visible = tree.Remember({}, loop.word.span), tuple(self.scope.variables())
        contracts, rest = self.opening(_statements_of(loop.body), (*syntax.OF_A_LOOP, "decreases", "assigns"))
        written = [*loop.annotations, *contracts]
        with self.having(loop_start=start, before_the_loop=frozenset(visible)):
            frames = self.frames(written, is_a_function=False)
            statements = self._rounds(loop, written, rest, visible)
        if isinstance(statements[0], tree.Loop):
            self.framed_loops += [FramedLoop(statements[0], frame, start, self.function) for frame in frames]
        return [start, *statements] if frames or start.olds else statements

    def _rounds(
        self,
        loop: syntax.Loop,
        contracts: Sequence[Written],
        rest: Sequence[syntax.Statement],
        visible: tuple[tree.Symbol, ...],
    ) -> Sequence[tree.Statement]:
        """The loop with these contracts, and the rest of its body."""
        exit, word = tree.Label("break"), loop.word
        in_acsl = [each for each in contracts if isinstance(each, syntax.Annotation)]
        annotated = self.claims("invariant", in_acsl)
        own = self.claims("invariant", [each for each in contracts if each not in in_acsl])
        written, tests_first = loop.condition or syntax.Constant(word.span, "1"), word.text != "do"
        condition = self._condition(written) if tests_first else None
        body = self._round(loop, rest, exit)
        # The `do { ... } while (0)` of a macro is only a block.
        if not (tests_first or contracts) and isinstance(written, syntax.Constant) and written.text == "0":
            return [*body, exit]
        self.has_loops = True
        condition, span = condition or self._condition(written), written.span
        if in_acsl and not tests_first:
            # ACSL speaks of the top of the body, as if the loop were `while (1) { ...; if (c); else break; }`.
            test = tree.If((tree.Alternative(condition, (), span),), (tree.Jump(exit, span, []),))
            body += [*(tree.Evaluate(each, each.check.span) for each in own), test]
            own, condition, span, tests_first = [], tree.Constant(1, BOOL), word.span, True
        variants = []
        for variant in self.variants(contracts, condition):
            place, earlier = variant.check.span, tree.Symbol("old variant", variant.measure.node.type, role="hidden")
            falls = self.falls(variant, earlier)
            if not tests_first:  # The last round of a `do` leaves the loop, and need not make it smaller.
                falls = replace(falls, condition=tree.Logical("==>", (condition, falls.condition), place))
            variants.append(falls)
            body = [tree.Declare(earlier, (variant.measure.node,), place), *body, tree.Evaluate(falls, place)]
        checked = tree.Loop([*annotated, *own], condition, tuple(body), tests_first, exit, visible, word.span, span)
        return [replace(checked, variants=tuple(variants), is_finite=self.has_finite_loops_only)]

    def _round(self, loop: syntax.Loop, body: Sequence[syntax.Statement], exit: tree.Label) -> list[tree.Statement]:
        """The body, the label of `continue`, and the step of a `for`."""
        step, next_round = self.sequence(_statements_of(loop.step)), tree.Label("continue")
        placed = len(self._placed)
        self._breaks.append(exit)
        self._continues.append(next_round)
        self._loops.append(loop.word)
        statements = [*self._block(syntax.Block(body)), next_round, *step]
        for each in (self._loops, self._breaks, self._continues):
            each.pop()
        del self._placed[placed:]
        return statements

    def _origin(self, label: tree.Label, span: Span) -> _Origin:
        return _Origin(tree.Jump(label, span, []), self.scope.variables(hidden_too=True), list(self._loops))

    def _land(self, origin: _Origin, jump: tree.Jump) -> None:
        """Notes the declarations that a jump to this place skips. It may not enter a loop."""
        if list(origin.loops[: len(self._loops)]) != self._loops:
            raise Mistake(jump.span, "a jump into the middle of a loop is not in the language")
        known, here = set(origin.variables), self.scope.variables(hidden_too=True)
        jump.skips.extend(each for each in here if each not in known and each not in self.lasting)
        if jump.skips:
            self.scope.forget_values(jump.skips)

    def _jump(self, jump: syntax.Jump) -> Sequence[tree.Statement]:
        if jump.word == "return":
            return self._return(jump)
        if jump.label:
            name = jump.label.text
            if name in self._labels and name not in self._gotos:
                message = f"'goto' can only jump forward, and '{name}' is behind it"
                raise Mistake(jump.span, message, "Use a loop to go back.")
            origin = self._origin(self._labels.setdefault(name, tree.Label(name)), jump.span)
            self._gotos.setdefault(name, []).append(origin)
            return [origin.jump]
        kinds = {"break": (self._breaks, "a loop or a switch"), "continue": (self._continues, "a loop")}
        targets, around = kinds[jump.word]
        if not targets:
            raise Mistake(jump.span, f"this '{jump.word}' is not inside {around}")
        return [tree.Jump(targets[-1], jump.span, [])]

    def _return(self, jump: syntax.Jump) -> Sequence[tree.Statement]:
        function, span = self.function, jump.span
        if function is None or function.result is None or jump.value is None:
            value = [self.effect(jump.value).node] if jump.value else []
            if function is None:
                return [tree.Evaluate(tree.Halt(tuple(value)), span)]
            return [*(tree.Evaluate(each, span) for each in value), tree.Jump(function.exit, span, [])]
        result, checked = tree.read_of(function.result, span), self.check(jump.value)
        assign: tree.Expression = tree.Assign(result, converted(checked, result.type).node, False, span, result.type)
        if self.scope.boolean and not function.ensures:
            assign = checked.node  # Nothing uses what a Boolean program returns, and it must stay free of numbers.
        return [tree.Evaluate(assign, span), tree.Jump(function.exit, span, [])]

    def _label(self, written: syntax.Label) -> tree.Label:
        name = written.name
        if name.text in ("case", "default"):
            return self._case(written)
        if name.text in self._labels and name.text not in self._gotos:
            raise Mistake(name.span, f"the label '{name.text}' is already there")
        label = self._labels.setdefault(name.text, tree.Label(name.text))
        for origin in self._gotos.pop(name.text, ()):
            self._land(origin, origin.jump)
            self._placed.append(label)
        return label

    def refuse_lost_gotos(self) -> None:
        """Notes a mistake for each label that a `goto` has named, and that has not come."""
        for name, origins in self._gotos.items():
            self.mistakes.append(Mistake(origins[0].jump.span, f"there is no label '{name}'"))

    def _switch(self, switch: syntax.Switch) -> Sequence[tree.Statement]:
        value, exit = self.check(switch.value), tree.Label("break")
        ctype = BOOL if self.scope.boolean else ctypes.promoted(value.node.type)
        cases = _Cases(ctype, self._origin(exit, switch.value.span))
        self._switches.append(cases)
        self._breaks.append(exit)
        body = self._block(switch.body)
        self._breaks.pop()
        self._switches.pop()
        numbered = {number: jump for number, jump in cases.jumps.items() if number is not None}
        default = cases.jumps.get(None, cases.start.jump)
        return [tree.Switch(converted(value, ctype).node, numbered, default, exit, switch.value.span), *body, exit]

    def _case(self, written: syntax.Label) -> tree.Label:
        if not self._switches:
            raise Mistake(written.name.span, f"this '{written.name.text}' is not inside a switch")
        cases, span = self._switches[-1], (written.value or written.name).span
        number = None
        if written.value:
            number = arithmetic.convert(self.known(written.value, "a case").value or 0, cases.type)
        if number in cases.jumps:
            raise Mistake(span, "the switch has this case already")
        jump = cases.jumps[number] = tree.Jump(tree.Label(written.name.text), span, [])
        self._land(cases.start, jump)
        self._placed.append(jump.label)
        return jump.label


def _statements_of(statement: syntax.Statement | None) -> Sequence[syntax.Statement]:
    if statement is None:
        return ()
    return statement.statements if isinstance(statement, syntax.Block) else (statement,)


def _refuse_idle_comparison(statement: syntax.Expression) -> None:
    match statement:
        case syntax.Chain(operands=[syntax.Name() | syntax.Index(), *_], operators=[Token("==", span), *_]):
            hint = "To assign, write '='. To check it, put it in assert(...)."
            raise Mistake(span, "'==' compares, so this statement does nothing", hint)


def _without_a_cast(statement: syntax.Expression) -> syntax.Expression:
    """The call in `(void)f(x);`, or else the statement itself."""
    inner = statement.operand if isinstance(statement, syntax.Cast) and statement.operand else statement
    return syntax.unbracketed(inner)
