"""Checks functions: those with a body, those for which a contract stands in, and those of the library."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import syntax, tree, walk
from cluework.dsl.program.checking import harness
from cluework.dsl.program.checking.claims.contracts import Frame, Variant, Written, word_of
from cluework.dsl.program.checking.scope import Address, Scope, Type, Variable
from cluework.dsl.program.checking.statements import StatementChecker
from cluework.dsl.program.ctypes import VOID, CType
from cluework.dsl.program.reading.annotations import Unread
from cluework.dsl.program.reading.lexer import read_tokens
from cluework.dsl.program.reading.parser import Parser
from cluework.dsl.program.reading.preprocessor import opened
from cluework.dsl.tokens import Token

_IN_A_BODY = ("requires", "ensures", "variant", "assigns")


class Contract(NamedTuple):
    """The parts of a function's contract that can only be put in place once the whole program is read."""

    frames: Sequence[Frame]
    variants: Sequence[Variant]
    terminates: Sequence[syntax.Clause]
    never_exits: Sequence[syntax.Clause]


class FunctionChecker(StatementChecker):
    """The whole checker."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.contracted: dict[tree.Function, Contract] = {}
        """The functions with a body that have a contract."""
        self.trusted: list[tree.Assert] = []
        """What the functions without a body ensure."""

    def definition(self, definition: syntax.Function) -> None:
        name = definition.head.name
        if self.function or not self.scope.is_outermost:
            raise Mistake(name.span, "a function cannot stand inside a function or a block")
        if self.definitions.get(name.text, definition) is not definition:
            line = self.source.line_of(self.definitions[name.text].head.name.span.start)
            raise Mistake(name.span, f"'{name.text}' is already defined, on line {line}")
        if name.text not in self.definitions:
            return  # It belongs to the harness.
        function = self.function_named(name.text)
        opening, rest = self.opening(definition.body.statements, _IN_A_BODY)
        written = [*definition.annotations, *opening]
        with self.having(function=function), self.scope.block():
            contract, first = self._contract(function, written)
            if written:
                self.contracted[function] = contract
            if name.text == "main" and function.result and (function.ensures or "main" in self.called):
                rest.append(syntax.Jump(name.span, "return", None, syntax.Constant(name.span, "0")))  # As C does.
            function.body = (*first, *self.body(rest))

    def _contract(self, function: tree.Function, written: Sequence[Written]) -> tuple[Contract, list[tree.Statement]]:
        """Declares the parameters and checks the clauses. Also gives the statements that the body is to start with."""
        for token, meaning in self.parameters[function]:
            self.scope.declare(token, meaning)
        with self.with_behaviors(written):
            function.requires = self.claims("requires", written)
            function.ensures = self.claims("ensures", written)
            first, frames = self.coverage(written), self.frames(written, is_a_function=True)
        variants = self.variants(written) if function.origin == "code" else []
        if variants[1:]:
            raise Mistake(variants[1].check.span, "a function can have only one variant")
        ends = [each for each in written if isinstance(each, syntax.Annotation) and word_of(each) == "terminates"]
        exits = [each for each in written if isinstance(each, syntax.Annotation) and word_of(each) == "exits"]
        for each in (each for each in exits if not _is_false(each.call)):
            self.leave_out(each.clause, Mistake(each.clause.place, "only 'exits \\false' is read"), True)
        terminates = [each.clause for each in ends if not _is_false(each.call)]
        return Contract(frames, variants, terminates, [each.clause for each in exits if _is_false(each.call)]), first

    # A contract in the place of a body

    def promise(self, prototype: syntax.Declaration) -> None:
        (head,) = prototype.declarators
        name = head.name.text
        if name not in self.called:
            return
        try:
            if head.is_variadic or name in (*harness.ASSERTS, *harness.ASSUMES, *harness.TRAPS):
                raise Mistake(head.name.span, f"a contract cannot stand in for '{name}'")
            function = self.head(syntax.Function(prototype.type, head, syntax.Block(()), (), prototype.contract))
        except Mistake as mistake:
            self.unread += [Unread(each.clause, mistake, name, True) for each in prototype.contract]
            return
        function.origin = "contract"
        with self.having(function=function), self.scope.block():
            contract, first = self._contract(function, prototype.contract)
            steps = self._anything_allowed(function, contract.frames)
        function.body, function.ensures = (*first, *(tree.Evaluate(each, function.span) for each in steps)), []
        self.promised[name] = function

    def _anything_allowed(self, function: tree.Function, frames: Sequence[Frame]) -> list[tree.Expression]:
        """Steps that give any values to the result and to what may be assigned, and then assume what is ensured."""
        span, result = function.span, function.result
        written = [region.variable.symbol for frame in frames for region in frame.regions]
        if all(frame.condition for frame in frames):
            # With no `assigns`, it may change the arrays that it is given, and the globals in its `ensures`.
            named = _variables_in(function.ensures)
            meanings = [self.scope.lookup(each.name) for each in (*function.parameters, *named)]
            written += [each.symbol for each in meanings if isinstance(each, Variable) and not each.is_const]
        written = [each for each in dict.fromkeys(written) if each.is_global or each.shape]
        fills = tuple(self.filling(self.whole(Address(Variable(each), span))) for each in written)
        value = tree.Symbol(f"{function.name}()", result.type if result else VOID, role="unknown")
        step: tree.Expression = tree.Unknown(value, tuple(pointer for pointer, _ in fills), fills, span, value.type)
        if result:
            step = tree.Assign(tree.read_of(result, span), step, False, span, result.type)
        kept = [(self.kept_outside(frame, written, is_a_function=True), frame.span) for frame in frames]
        promised = [*kept, *((claim.condition, claim.check.span) for claim in function.ensures)]
        self.checks = {
            key: check for key, check in self.checks.items() if all(check is not e.check for e in function.ensures)
        }
        self.trusted += function.ensures
        steps = [step, *(tree.Assume(condition, place) for condition, place in promised if condition)]
        return [*steps, tree.Halt(())] if function.name in self.never_return else steps

    # The library

    def library_function(self, text: str, elements: Sequence[CType], span: Span) -> tree.Function:
        tokens = [Token(each.text, span) for token in read_tokens(text, 0)[0] for each in opened(token)]
        parser = Parser(tokens, self.scope.budget, self.source)
        parser.is_type[0] |= dict.fromkeys("TSU", True)
        (definition,) = parser.program()
        assert isinstance(definition, syntax.Function)
        inner = _LibraryChecker(self, span)
        unsigned = [CType("unsigned", max(8, each.bits), False) for each in elements[:1]]
        for name, ctype in zip("TSU", [*elements[:1], *elements[-1:], *unsigned], strict=False):
            inner.scope.declare(Token(name, span), Type(ctype))
        inner.definitions[definition.head.name.text] = definition
        inner.definition(definition)
        assert not (parser.mistakes or parser.unread or inner.mistakes or inner.unread)
        function = inner.function_named(definition.head.name.text)
        function.origin = "library"
        return function


class _LibraryChecker(FunctionChecker):
    """Checks one function of the library. Its checks are those of the call, which the `outer` checker lists."""

    def __init__(self, outer: FunctionChecker, span: Span) -> None:
        super().__init__(Scope(outer.source, False, outer.scope.budget), False, False, {})
        self._outer, self._span = outer, span
        self.in_claim = self.has_finite_loops_only = True

    def new_check(self, kind: tree.CheckKind, at: Span, span: Span, is_a_trap: bool = False) -> tree.Check:
        if kind == "assert":
            with self._outer.having(is_quiet=True):
                return self._outer.new_check("overlap", self._span, self._span)
        # Its shifts and its divisions cannot fail.
        return (
            self._outer.new_check(kind, self._span, self._span)
            if kind == "index"
            else super().new_check(kind, at, span)
        )


def _variables_in(claims: Sequence[tree.Assert]) -> dict[tree.Symbol, None]:
    """The globals that the claims read as they are now."""
    return {
        each.symbol: None
        for each in walk.everything_in(claims)
        if isinstance(each, tree.Read) and each.symbol.is_global
    }


def _is_false(call: syntax.Call) -> bool:
    condition = syntax.unbracketed(call.arguments[0])
    return isinstance(condition, syntax.Name) and condition.text == "false"
