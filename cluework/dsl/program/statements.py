"""Checks statements and the bodies of functions, reporting every independent mistake."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar, assert_never

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_ERRORS, OverLimit
from cluework.dsl.program import arithmetic, ctypes, syntax, tree, walk
from cluework.dsl.program.calls import CallChecker
from cluework.dsl.program.ctypes import BOOL, VOID, CType
from cluework.dsl.program.expressions import converted
from cluework.dsl.program.scope import Scope
from cluework.dsl.tokens import Excused, Token

T = TypeVar("T")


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


class StatementChecker(CallChecker):
    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.mistakes: list[Mistake] = []
        self.unread: list[Mistake] = []
        """Annotations that are left out."""
        self.has_loops = self.has_annotations = False
        self._labels: dict[str, tree.Label] = {}
        self._gotos: dict[str, list[_Origin]] = {}
        self._placed: list[tree.Label] = []
        self._loops: list[Token] = []
        self._breaks: list[tree.Label] = []
        self._continues: list[tree.Label] = []
        self._switches: list[_Cases] = []

    def attempt(self, work: Callable[[], T], fallback: T) -> T:
        try:
            return work() if len(self.mistakes) < MAX_ERRORS else fallback
        except OverLimit:
            raise
        except Mistake as mistake:
            self.mistakes.append(mistake)
        except Excused:
            pass
        return fallback

    def sequence(self, statements: Iterable[syntax.Statement]) -> list[tree.Statement]:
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
                variables = [each for each in statement.declarators if each.parameters is None]
                self.prototypes |= {
                    each.name.text: (statement.type, each) for each in statement.declarators if each not in variables
                }
                return self.declaration(statement.type, variables) if variables or statement.type.enum else ()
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
                self._function(statement)
                return ()
            case syntax.Annotation(call):
                if call.name.text != "assert":
                    wanted = "a loop" if call.name.text == "invariant" else "the definition of a function"
                    self.unread.append(Mistake(call.name.span, f"it does not stand before {wanted}"))
                    return ()
                return [tree.Evaluate(each, call.span) for each in self._claims("assert", [statement])]
            case syntax.Broken():
                self.scope.excused.update(statement.words)
                return ()
            case _ if isinstance(statement, syntax.Expression):
                _refuse_idle_comparison(statement)
                node = self.effect(statement).node
                if isinstance(node, tree.Unknown):
                    node = replace(node, type=VOID)  # What printf returns is then no input.
                return [tree.Evaluate(node, statement.span)]
            case _:
                assert_never(statement)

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

    # Contracts

    def _opening(
        self, statements: Sequence[syntax.Statement], words: Sequence[str]
    ) -> tuple[list[syntax.Call | syntax.Annotation], list[syntax.Statement]]:
        """The contracts at the top of a body, and the rest of it."""
        contracts: list[syntax.Call | syntax.Annotation] = []
        for each in statements:
            if not isinstance(each, syntax.Call | syntax.Annotation):
                break
            name = _call_of(each).name.text
            if name not in words or (isinstance(each, syntax.Call) and name in self.definitions):
                break
            contracts.append(each)
        return contracts, list(statements[len(contracts) :])

    def _claims(self, kind: tree.CheckKind, written: Sequence[syntax.Call | syntax.Annotation]) -> list[tree.Assert]:
        claims: list[tree.Assert] = []
        self.in_ensures = kind == "ensures"
        for each in written:
            call, checks, mistakes = _call_of(each), dict(self.checks), len(self.mistakes)
            if call.name.text == kind:
                claims += self.attempt(lambda call=call: [self._contract(kind, call)], [])  # type: ignore[misc]
            if isinstance(each, syntax.Annotation):
                # It is a comment to a compiler, so what cannot be read is no error.
                self.has_annotations = True
                if len(self.mistakes) > mistakes:
                    self.unread.append(self.mistakes.pop())
                    self.checks = checks
        self.in_ensures = False
        return claims

    def _contract(self, kind: tree.CheckKind, call: syntax.Call) -> tree.Assert:
        claim = self.claim(kind, call)
        for node in walk.everything_in([claim]):
            if isinstance(node, tree.Assign | tree.Unknown):
                self.bodiless.pop(self.source.written(node.span).partition("(")[0].strip(), None)
                what = "change a variable" if isinstance(node, tree.Assign) else "call a function with no body"
                raise Mistake(node.span, f"this claim cannot {what}")
        return claim

    def _function(self, definition: syntax.Function) -> None:
        name = definition.head.name
        if self.function or not self.scope.is_outermost:
            raise Mistake(name.span, "a function cannot stand inside a function or a block")
        if self.definitions.get(name.text, definition) is not definition:
            line = self.source.line_of(self.definitions[name.text].head.name.span.start)
            raise Mistake(name.span, f"'{name.text}' is already defined, on line {line}")
        if name.text not in self.definitions:
            return  # It belongs to the harness.
        function = self.function = self.function_named(name.text)
        outer, self._labels, self._gotos = (self._labels, self._gotos), {}, {}
        contracts, rest = self._opening(definition.body.statements, ("requires", "ensures"))
        with self.scope.block():
            for token, meaning in self.parameters[function]:
                self.scope.declare(token, meaning)
            function.requires = self._claims("requires", [*definition.annotations, *contracts])
            function.ensures = self._claims("ensures", [*definition.annotations, *contracts])
            function.body = tuple(self.sequence(rest))
        self.refuse_lost_gotos()
        self.function, (self._labels, self._gotos) = None, outer

    # Loops and jumps

    def _loop(self, loop: syntax.Loop) -> Sequence[tree.Statement]:
        exit, next_round = tree.Label("break"), tree.Label("continue")
        contracts, rest = self._opening(_statements_of(loop.body), ("invariant",))
        invariants = self._claims("invariant", [*loop.annotations, *contracts])
        written = loop.condition or syntax.Constant(loop.word.span, "1")
        tests_first = loop.word.text != "do"
        condition = self._condition(written) if tests_first else None
        step = self.sequence(_statements_of(loop.step))
        placed, visible = len(self._placed), tuple(self.scope.variables())
        for stack, item in ((self._breaks, exit), (self._continues, next_round)):
            stack.append(item)
        self._loops.append(loop.word)
        body = (*self._block(syntax.Block(rest)), next_round, *step)
        for each in (self._loops, self._breaks, self._continues):
            each.pop()
        del self._placed[placed:]
        # The `do { ... } while (0)` of a macro is only a block.
        if not tests_first and not invariants and isinstance(written, syntax.Constant) and written.text == "0":
            return [*body, exit]
        self.has_loops = True
        condition = condition or self._condition(written)
        return [tree.Loop(tuple(invariants), condition, body, tests_first, exit, visible, loop.word.span, written.span)]

    def _origin(self, label: tree.Label, span: Span) -> _Origin:
        return _Origin(tree.Jump(label, span, []), self.scope.variables(hidden_too=True), list(self._loops))

    def _land(self, origin: _Origin, jump: tree.Jump) -> None:
        if list(origin.loops[: len(self._loops)]) != self._loops:
            raise Mistake(jump.span, "a jump into the middle of a loop is not in the language")
        known = set(origin.variables)
        jump.skips.extend(
            each for each in self.scope.variables(hidden_too=True) if each not in known and each not in self.lasting
        )

    def _jump(self, jump: syntax.Jump) -> Sequence[tree.Statement]:
        if jump.word == "return":
            return self._return(jump)
        if jump.label:
            name = jump.label.text
            if name in self._labels and name not in self._gotos:
                raise Mistake(
                    jump.span, f"'goto' can only jump forward, and '{name}' is behind it", "Use a loop to go back."
                )
            origin = self._origin(self._labels.setdefault(name, tree.Label(name)), jump.span)
            self._gotos.setdefault(name, []).append(origin)
            return [origin.jump]
        targets = self._breaks if jump.word == "break" else self._continues
        if not targets:
            raise Mistake(
                jump.span, f"this '{jump.word}' is not inside a loop" + (" or a switch" if jump.word == "break" else "")
            )
        return [tree.Jump(targets[-1], jump.span, [])]

    def _return(self, jump: syntax.Jump) -> Sequence[tree.Statement]:
        function, span = self.function, jump.span
        if function is None or function.result is None or jump.value is None:
            value = [self.effect(jump.value).node] if jump.value else []
            if function is None:
                return [tree.Evaluate(tree.Halt(tuple(value)), span)]
            return [*(tree.Evaluate(each, span) for each in value), tree.Jump(function.exit, span, [])]
        result = tree.Read(function.result, (), function.result.type, span)
        checked = self.check(jump.value)
        # Nothing uses what a Boolean program returns, and it must stay free of numbers.
        assign = (
            checked.node
            if self.scope.boolean and not function.ensures
            else tree.Assign(result, converted(checked, result.type).node, False, span, result.type)
        )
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
        self.mistakes += [
            Mistake(origins[0].jump.span, f"there is no label '{name}'") for name, origins in self._gotos.items()
        ]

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


def _call_of(contract: syntax.Call | syntax.Annotation) -> syntax.Call:
    return contract.call if isinstance(contract, syntax.Annotation) else contract


def _refuse_idle_comparison(statement: syntax.Expression) -> None:
    match statement:
        case syntax.Chain(operands=[syntax.Name() | syntax.Index(), *_], operators=[Token("==", span), *_]):
            hint = "To assign, write '='. To check it, put it in assert(...)."
            raise Mistake(span, "'==' compares, so this statement does nothing", hint)
