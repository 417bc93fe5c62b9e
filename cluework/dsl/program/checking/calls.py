"""Checks calls: of the program's own functions, of the harness, and of functions with no body."""

from collections.abc import Collection, Mapping, Sequence
from itertools import count

from cluework.base.errors import Mistake, Span
from cluework.base.text import closest, plural
from cluework.dsl.program import ctypes, syntax, tree
from cluework.dsl.program.checking import harness, whole_numbers
from cluework.dsl.program.checking.declarations import DeclarationChecker
from cluework.dsl.program.checking.expressions import Typed, converted
from cluework.dsl.program.checking.scope import Scope, Unusable, Variable
from cluework.dsl.program.ctypes import BOOL, INT, UINT, VOID, CType
from cluework.dsl.program.reading.syntax_errors import POINTERS
from cluework.dsl.program.syntax import unbracketed
from cluework.dsl.tokens import Excused, Token

_PLACES = {"requires": "a function's body", "ensures": "a function's body", "invariant": "a loop's body"}


class CallChecker(DeclarationChecker):
    """Adds functions and their calls to the checker. A function's head is checked here, and its body later."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.definitions: dict[str, syntax.Function] = {}
        self.prototypes: dict[str, tuple[syntax.Specifier, syntax.Declarator]] = {}
        self.functions: dict[str, tree.Function | None] = {}
        """None for one whose head has a mistake."""
        self.parameters: dict[tree.Function, list[tuple[Token, Variable | Unusable]]] = {}
        self.bodiless: dict[str, bool] = {}
        """The functions with no body that are called, and whether each is given an array."""
        self.used_by_functions: set[tree.Symbol] = set()
        self.called: Collection[str] = ()
        """Every name that is called anywhere."""
        self.never_return: Collection[str] = ()
        self.numbers = count(1)
        self.in_ensures = self._in_old = False

    # Functions

    def function_named(self, name: str) -> tree.Function:
        """A defined function. A call may come before the definition, so the head is checked when first needed."""
        if name not in self.functions:
            self.functions[name] = None
            with self.scope.outermost():
                self.functions[name] = self._head(self.definitions[name])
        function = self.functions[name]
        if function is None:
            raise Excused
        return function

    def _returned(self, written: syntax.Specifier, head: syntax.Declarator) -> CType:
        returned = self.shaped(self.type_of(written), head)
        if returned.shape:
            raise Mistake(head.name.span, "a function cannot return an array")
        return returned.element

    def _head(self, definition: syntax.Function) -> tree.Function:
        name, returned = definition.head.name, self._returned(definition.type, definition.head)
        named: list[tuple[Token, Variable | Unusable]] = []
        with self.scope.block():
            for at, each in enumerate(definition.head.parameters or ()):
                (declarator,) = each.declarators
                meaning: Variable | Unusable = Unusable(POINTERS)
                if not (name.text == "main" and at and declarator.pointer):
                    element, shape, is_const = self.shaped(self.type_of(each.type), declarator, is_parameter=True)
                    if element is VOID or not declarator.name.text:
                        raise Mistake(each.type.span, "a parameter needs a name, and a type that a value can have")
                    meaning = Variable(tree.Symbol(declarator.name.text, element, shape, "parameter"), is_const)
                self.scope.declare(declarator.name, meaning)
                named.append((declarator.name, meaning))
        symbols = tuple(meaning.symbol for _, meaning in named if isinstance(meaning, Variable))
        shown = "\\result" if self.scope.lookup("result") else "result"  # A run may show both.
        result = None if returned is VOID else tree.Symbol(shown, returned, role="result")
        function = tree.Function(name.text, name.span, symbols, result, tree.Label("return"))
        self.parameters[function] = named
        if name.text in self.called:
            self.borrowed.update(symbols)
        return function

    def variable(self, name: Token) -> Variable:
        """The variable that a name means here. In a claim that may be the result, or the copy of an old value."""
        function = self.function
        if function and self.in_ensures and name.text.lstrip("\\") == "result":
            is_hidden = any(name.text == parameter.name for parameter in function.parameters)
            is_hidden |= self.in_acsl and self.scope.lookup(name.text) is not None
            if function.result and not is_hidden:
                return Variable(function.result)
        variable = self.scope.variable(name)
        symbol = variable.symbol
        if function is None:
            return variable
        if symbol.is_global:
            self.used_by_functions.add(symbol)
        # The caller cannot see what a function does to a parameter, so `ensures` speaks of the value that it was given.
        is_passed = symbol.role == "parameter" and not symbol.shape
        if (self._in_old and (symbol.is_global or symbol.role == "parameter")) or (self.in_ensures and is_passed):
            shown = f"old({symbol.name})" if self._in_old else symbol.name
            old = function.olds.setdefault(symbol, tree.Symbol(shown, symbol.type, symbol.shape, "hidden"))
            if symbol in self.borrowed:
                self.borrowed.add(old)
            return variable._replace(symbol=old)
        if self._in_old:
            raise Mistake(name.span, f"'{name.text}' has no old value, since it is not there when the function starts")
        return variable

    # Calls

    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        name = node.name.text
        if isinstance(self.scope.lookup(name), Variable) and name not in ("old", *harness.CONTRACTS):
            raise Mistake(node.name.span, f"'{name}' is a variable, not a function")
        if name == "\\old" or (name == "old" and name not in self.definitions):
            return self._old(node)
        if self._in_old:
            raise Mistake(node.span, "a call cannot stand inside old(...)", "Put old(...) around its arguments.")
        self.effects += 1
        if name in self.definitions:
            return self._own(node, self.function_named(name))
        return self._call_by_name(node, target)

    def _call_by_name(self, node: syntax.Call, target: str | None) -> Typed:
        """A call of a function that the program does not define. It means what `harness` says, or else any value."""
        name = node.name.text
        if name in harness.CONTRACTS:
            raise Mistake(node.name.span, f"{name}(...) stands at the top of {_PLACES[name]}")
        if name in harness.ASSERTS:
            return Typed(self.claim("assert", node), node.span)
        if name in harness.ASSUMES:
            return Typed(tree.Assume(self._claimed(node).node, node.span), node.span)
        if name in harness.TRAPS:
            check = self.new_check("assert", node.span, node.span, is_a_trap=True)
            return Typed(tree.Assert(tree.Constant(0, BOOL), check, node.span), node.span)
        if name in harness.HALTS or (name in self.never_return and "assert" not in name.lower()):
            return Typed(tree.Halt(self._loose_arguments(node)[0]), node.span)
        if name in harness.ABSOLUTES and len(node.arguments) == 1:
            return self._absolute(node, harness.ABSOLUTES[name])
        if name == "rand" and not node.arguments:
            return _random(node.span)
        return self._unknown(node, target)

    def _claimed(self, node: syntax.Call) -> Typed:
        rest = node.arguments[1:]
        if not node.arguments or len(rest) > 1 or not all(isinstance(each, syntax.String) for each in rest):
            raise Mistake(node.span, f"{node.name.text} takes one condition, and perhaps a message in quotes")
        first = node.arguments[0]
        outer, self.in_claim = self.in_claim, True
        try:
            if node.name.text.startswith("__VERIFIER") and not isinstance(first, syntax.Assignment | syntax.String):
                value = self.check(first)  # Its parameter is an int, which a long may not survive.
                return converted(converted(value, INT) if value.node.type.bits > INT.bits else value, BOOL)
            return self.condition(first)
        finally:
            self.in_claim = outer

    def claim(self, kind: tree.CheckKind, node: syntax.Call) -> tree.Assert:
        """Checks a call such as `assert(e)` or `ensures(e)`, as a claim with a new check of this kind."""
        condition = self._claimed(node)
        return tree.Assert(condition.node, self.new_check(kind, node.span, node.span), condition.span)

    def _old(self, node: syntax.Call) -> Typed:
        if len(node.arguments) != 1 or not (self.in_claim and self.function):
            message = "old(x) is the value of x when the function started, and stands only in its claims"
            raise Mistake(node.span, message)
        outer, self._in_old = self._in_old, True
        try:
            return self.check(node.arguments[0])._replace(span=node.span)
        finally:
            self._in_old = outer

    def _absolute(self, node: syntax.Call, ctype: CType) -> Typed:
        """`abs(x)` as a call of a function that gives `t < 0 ? -t : t`, so that `x` is evaluated once."""
        operand, span = self.check(node.arguments[0]), node.span
        within = operand.range if self.in_whole_numbers else None
        if within:
            ctype = whole_numbers.holding([within, whole_numbers.of_unary("-", within)], operand.node.type.bits, span)
        operand = converted(operand, ctype)
        symbol = tree.Symbol(self.text(node.arguments[0]), ctype, role="hidden")
        result = tree.Symbol("result", ctype, role="result")
        read = Typed(tree.read_of(symbol, span), span, within=within)
        test = tree.operation(read.node, "<", tree.Constant(0, ctype), span)
        value = tree.Ternary(test, self.unary("-", read, span).node, read.node, False, ctype)
        body = tree.Evaluate(tree.Assign(tree.read_of(result, span), value, False, span, ctype), span)
        function = tree.Function(node.name.text, span, (symbol,), result, tree.Label("return"), body=(body,))
        return Typed(tree.Call(function, (operand.node,), next(self.numbers), span, ctype), span)

    def _own(self, node: syntax.Call, function: tree.Function) -> Typed:
        if len(node.arguments) != len(function.parameters):
            wanted = plural(len(function.parameters), "argument")
            raise Mistake(node.span, f"'{function.name}' takes {wanted}, and is given {len(node.arguments)}")
        arguments: list[tree.Expression] = []
        for written, parameter in zip(node.arguments, function.parameters, strict=True):
            if parameter.shape:
                arguments.append(self._array_argument(written, parameter, function))
            else:
                arguments.append(converted(self.check(written), parameter.type).node)
        ctype = function.result.type if function.result else VOID
        call = tree.Call(function, tuple(arguments), next(self.numbers), node.span, ctype)
        return Typed(call, node.span, is_bool=ctype == BOOL)

    def _array_argument(self, written: syntax.Expression, parameter: tree.Symbol, function: tree.Function) -> tree.Read:
        wanted = parameter.type.name + "[]" + "".join(f"[{size}]" for size in parameter.shape[1:])
        inner = unbracketed(written)
        match inner:
            case syntax.Call(name=name, arguments=[array]) if name.text.lstrip("\\") == "old" and self.in_claim:
                outer, self._in_old = self._in_old, True
                try:
                    return self._array_argument(array, parameter, function)
                finally:
                    self._in_old = outer
            case syntax.Name() | syntax.Index():
                read = self.place(inner)[0]
                if read.is_array and read.shape[1:] == parameter.shape[1:] and read.type.same_as(parameter.type):
                    return read
        hint = "Put the string in an array of char, and pass that." if isinstance(inner, syntax.String) else None
        raise Mistake(written.span, f"'{function.name}' takes an array here, of the type {wanted}", hint)

    def _loose_arguments(self, node: syntax.Call) -> tuple[tuple[tree.Expression, ...], list[tree.Read]]:
        """The arguments that are evaluated, and the arrays among them that may change, where no parameter matters."""
        arguments: list[tree.Expression] = []
        arrays = []
        for written in map(unbracketed, node.arguments):
            if isinstance(written, syntax.Ternary) and _is_text(written):
                written = written.condition
            is_foreign = isinstance(written, syntax.Name) and self.scope.lookup(written.text) is None
            if _is_text(written) or (is_foreign and self.text(written) in (*harness.STREAMS, *harness.STDLIB_MACROS)):
                continue
            if self.is_place(written):
                read, variable = self.place(written)
                arguments.append(read)
                if read.is_array and not variable.is_const:
                    arrays.append(read)
            else:
                arguments.append(self.check(written).node)
        return tuple(arguments), arrays

    def _unknown(self, node: syntax.Call, target: str | None) -> Typed:
        name, ctype = node.name.text, self._result_type(node.name)
        arguments, arrays = self._loose_arguments(node)
        if name in harness.PRINTS:
            arrays = []
        elif not harness.is_nondet(name):
            self.bodiless[name] = self.bodiless.get(name, False) or bool(arrays)
        fills = tuple((read, tree.Symbol(read.symbol.name, read.type, read.shape)) for read in arrays)
        self.written.update(read.symbol for read in arrays)
        if self.scope.boolean and ctype is not VOID:
            ctype = BOOL
        symbol = tree.Symbol(target or f"{name}()", ctype, role="unknown")
        return Typed(tree.Unknown(symbol, arguments, fills, node.span, ctype), node.span, None, ctype == BOOL)

    def _result_type(self, name: Token) -> CType:
        if name.text.startswith(("__CPROVER_", "__VERIFIER_", "__builtin_")) and not harness.is_nondet(name.text):
            hint = "Put invariant(...) at the top of the loop's body." if "invariant" in name.text else None
            raise Mistake(name.span, f"'{name.text}' is not in the language", hint)
        if name.text in self.prototypes:
            try:
                return self._returned(*self.prototypes[name.text])
            except Mistake as mistake:
                raise Mistake(name.span, f"'{name.text}' cannot be called: {mistake.message}", mistake.hint) from None
        if harness.is_nondet(name.text):
            spelt = harness.nondet_words(name.text)
            return spelt if isinstance(spelt, CType) else ctypes.read_type(spelt, name.span)
        if name.text in self.scope.excused:
            raise Excused
        if name.text not in harness.PRINTS:
            _refuse_a_slip(name.text, name.span, [*self.definitions, *self.prototypes])
        return INT


def _random(span: Span) -> Typed:
    """Any value from 0 to RAND_MAX."""
    bits = tree.Unknown(tree.Symbol("rand()", UINT, role="unknown"), (), (), span, UINT)
    return converted(Typed(tree.operation(bits, "&", tree.Constant(INT.high, UINT), span), span), INT)


def _is_text(node: syntax.Expression) -> bool:
    node = unbracketed(node)
    if isinstance(node, syntax.Ternary):
        return _is_text(node.then) and _is_text(node.otherwise)
    return isinstance(node, syntax.String)


def _refuse_a_slip(name: str, span: Span, declared: Sequence[str]) -> None:
    """`asert(x)` would be a function with no body, and the program would be safe."""
    known = ["assert", "assume", *harness.CONTRACTS, "reach_error", "return", "while", "sizeof", *declared]
    guess = closest(name, [each for each in known if abs(len(each) - len(name)) <= 2 and len(each) > 2])
    if guess and (name[0].lower() == guess[0].lower() or name.startswith("_")):
        raise Mistake(span, f"the function '{name}' is not declared", f"Did you mean '{guess}'?")
    if "assert" in name.lower() or "assume" in name.lower():
        message = f"the function '{name}' is not declared, so it would check nothing"
        raise Mistake(span, message, "Give it a body, or use assert or assume.")
