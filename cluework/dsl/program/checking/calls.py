"""Checks calls: of the program's own functions, of the harness, and of functions with no body."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count

from cluework.base.errors import Mistake, Span
from cluework.base.text import closest, plural
from cluework.dsl.program import ctypes, syntax, tree
from cluework.dsl.program.checking import harness, whole_numbers
from cluework.dsl.program.checking.pointers import PointerChecker
from cluework.dsl.program.checking.scope import Scope, Unusable, Variable
from cluework.dsl.program.checking.typed import Typed, converted
from cluework.dsl.program.ctypes import BOOL, INT, UINT, VOID, CType
from cluework.dsl.program.syntax import unbracketed
from cluework.dsl.tokens import Excused, Token

_PLACES = {"requires": "a function's body", "ensures": "a function's body", "invariant": "a loop's body"}


class CallChecker(PointerChecker):
    """Adds functions and their calls to the checker. A function's head is checked here, and its body later."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.prototypes: dict[str, tuple[syntax.Specifier, syntax.Declarator]] = {}
        self.functions: dict[str, tree.Function | None] = {}
        """None for one whose head has a mistake."""
        self.parameters: dict[tree.Function, list[tuple[Token, Variable | Unusable]]] = {}
        self.bodiless: dict[str, bool] = {}
        """The functions with no body that are called, and whether each is given an array."""
        self.sizes: dict[tree.Symbol, tree.Symbol] = {}
        """For a parameter that is declared as `a[n]`, that `n`."""
        self.promised: dict[str, tree.Function] = {}
        """The functions with no body for which a contract stands in."""
        self.calls_in_the_past: list[tree.Call] = []
        """Those inside `old(...)`, which would see the globals of now."""
        self.called: Collection[str] = ()
        """Every name that is called anywhere."""
        self.never_return: Collection[str] = ()
        self.numbers: Iterator[int] = count(1)

    # Functions

    def function_named(self, name: str) -> tree.Function:
        """A defined function. A call may come before the definition, so the head is checked when first needed."""
        if name not in self.functions:
            self.functions[name] = None
            with self.scope.outermost():
                self.functions[name] = self.head(self.definitions[name])
        function = self.functions[name]
        if function is None:
            raise Excused
        return function

    def _returned(self, written: syntax.Specifier, head: syntax.Declarator) -> CType:
        returned = self.shaped(self.type_of(written), head)
        if returned.shape:
            raise Mistake(head.name.span, "a function cannot return an array")
        return returned.element

    def head(self, definition: syntax.Function) -> tree.Function:
        """The function with its parameters and its result, and as yet no body."""
        name, returned = definition.head.name, self._returned(definition.type, definition.head)
        named: list[tuple[Token, Variable | Unusable]] = []
        with self.scope.block():
            for at, each in enumerate(definition.head.parameters or ()):
                (declarator,) = each.declarators
                meaning: Variable | Unusable = Unusable("pointers to pointers are not in the language")
                if not (name.text == "main" and at and declarator.pointer):
                    element, shape, is_const = self.shaped(self.type_of(each.type), declarator, is_parameter=True)
                    if element is VOID or not declarator.name.text:
                        raise Mistake(each.type.span, "a parameter needs a name, and a type that a value can have")
                    is_starred = bool(declarator.pointer) and not _is_indexed(declarator.name.text, definition)
                    symbol = tree.Symbol(declarator.name.text, element, shape, "parameter", False, is_starred)
                    meaning = Variable(symbol, is_const)
                    self._note_size(symbol, declarator)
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

    def _note_size(self, parameter: tree.Symbol, declarator: syntax.Declarator) -> None:
        """Notes the `n` of `int a[n]`."""
        size = declarator.sizes[0] if declarator.sizes else None
        meaning = self.scope.lookup(size.text) if isinstance(size, syntax.Name) else None
        if isinstance(meaning, Variable) and meaning.symbol.role == "parameter":
            self.sizes[parameter] = meaning.symbol

    # Calls

    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        name = node.name.text
        if isinstance(self.scope.lookup(name), Variable) and name not in ("old", *harness.CONTRACTS):
            raise Mistake(node.name.span, f"'{name}' is a variable, not a function")
        if self.is_a_moment(node):
            inner, moment = self.moment_of(node)
            with self.having(moment=moment):
                return self.check(inner)._replace(span=node.span)
        self.effects += 1
        if name in self.definitions or name in self.promised:
            return self.call_of(node, self.promised.get(name) or self.function_named(name))
        return self.call_by_name(node, target)

    def is_its_own(self, name: str) -> bool:
        """Whether the program defines or declares a function of this name."""
        return name in self.definitions or name in self.promised or name in self.prototypes

    def call_by_name(self, node: syntax.Call, target: str | None) -> Typed:
        """A call of a function that the program does not define. It means what `harness` says, or else any value."""
        name = node.name.text
        if name == "variant" and not self.is_its_own(name):
            return self.as_bodiless(node, target, "it does not stand with one argument at the top of a body")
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
        if name.lstrip("\\") in harness.ABSOLUTES and len(node.arguments) == 1:
            return self._absolute(node, harness.ABSOLUTES[name.lstrip("\\")])
        if name == "rand" and not node.arguments:
            return _random(node.span)
        return self._unknown(node, target)

    def _claimed(self, node: syntax.Call) -> Typed:
        rest = node.arguments[1:]
        if not node.arguments or len(rest) > 1 or not all(isinstance(each, syntax.String) for each in rest):
            raise Mistake(node.span, f"{node.name.text} takes one condition, and perhaps a message in quotes")
        first = node.arguments[0]
        with self.having(in_claim=True):
            if node.name.text.startswith("__VERIFIER") and not isinstance(first, syntax.Assignment | syntax.String):
                value = self.check(first)  # Its parameter is an int, which a long may not survive.
                return converted(converted(value, INT) if value.node.type.bits > INT.bits else value, BOOL)
            return self.condition(first)

    def claim(self, kind: tree.CheckKind, node: syntax.Call) -> tree.Assert:
        """Checks a call such as `assert(e)` or `ensures(e)`, as a claim with a new check of this kind."""
        condition = self._claimed(node)
        return tree.Assert(condition.node, self.new_check(kind, node.span, node.span), condition.span)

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
        value = tree.Ternary(test, self.unary("-", read, span).node, read.node, ctype)
        body = tree.Evaluate(tree.Assign(tree.read_of(result, span), value, False, span, ctype), span)
        function = tree.Function(node.name.text, span, (symbol,), result, tree.Label("return"), body=(body,))
        function.origin = "helper"
        return Typed(tree.Call(function, (operand.node,), next(self.numbers), span, ctype), span)

    def call_of(self, node: syntax.Call, function: tree.Function) -> Typed:
        """Checks a call of this function."""
        if len(node.arguments) != len(function.parameters):
            wanted = plural(len(function.parameters), "argument")
            raise Mistake(node.span, f"'{function.name}' takes {wanted}, and is given {len(node.arguments)}")
        arguments: list[tree.Expression] = []
        for written, parameter in zip(node.arguments, function.parameters, strict=True):
            if parameter.shape:
                arguments.append(self.pointer_for(written, parameter, function))
            else:
                arguments.append(self.passed(self.check(written), parameter, function).node)
        ctype = function.result.type if function.result else VOID
        call = tree.Call(function, tuple(arguments), next(self.numbers), node.span, ctype, guards=[])
        if self.moment != "now":
            self.calls_in_the_past.append(call)
        return Typed(call, node.span, is_bool=ctype == BOOL)

    def passed(self, value: Typed, parameter: tree.Symbol, function: tree.Function) -> Typed:
        """An argument, as the parameter gets it."""
        return converted(value, parameter.type)

    def _loose_arguments(self, node: syntax.Call) -> tuple[tuple[tree.Expression, ...], list[tree.Pointer]]:
        """The arguments that are evaluated, and the pointers among them that may be written to."""
        arguments: list[tree.Expression] = []
        arrays = []
        for written in map(unbracketed, node.arguments):
            if isinstance(written, syntax.Ternary) and _is_text(written):
                written = written.condition
            is_foreign = isinstance(written, syntax.Name) and self.scope.lookup(written.text) is None
            if _is_text(written) or (is_foreign and self.text(written) in (*harness.STREAMS, *harness.STDLIB_MACROS)):
                continue
            if self.is_address(written):
                if not self.is_null(written):
                    address = self.address(written)
                    arguments.append(pointer := self.pointer(address))
                    arrays += [] if address.variable.is_const else [pointer]
            else:
                arguments.append(self.check(written).node)
        return tuple(arguments), arrays

    def as_bodiless(self, node: syntax.Call, target: str | None, cause: str) -> Typed:
        """A call of a name that has a meaning here, but not as it is used. It warns of that."""
        self.source.warn(node.name.span, f"'{node.name.text}' is taken as a function with no body, since {cause}")
        return self._unknown(node, target, is_known=True)

    def _unknown(self, node: syntax.Call, target: str | None, is_known: bool = False) -> Typed:
        name = node.name.text
        is_pointer = name in self.prototypes and self.prototypes[name][1].pointer is not None
        ctype = INT if is_known and (is_pointer or name not in self.prototypes) else self._result_type(node.name)
        arguments, arrays = self._loose_arguments(node)
        if name in harness.PRINTS:
            arrays = []
        elif not harness.is_nondet(name):
            self.bodiless[name] = self.bodiless.get(name, False) or bool(arrays)
        fills = tuple(map(self.filling, arrays))
        if self.scope.boolean and ctype is not VOID:
            ctype = BOOL
        symbol = tree.Symbol(target or f"{name}()", ctype, role="unknown")
        return Typed(tree.Unknown(symbol, arguments, fills, node.span, ctype), node.span, None, ctype == BOOL)

    def filling(self, pointer: tree.Pointer) -> tuple[tree.Pointer, tree.Symbol]:
        """A pointer to what gets any values, with the symbol that those inputs are named by."""
        base = pointer.base
        self.written.add(base.symbol)
        if pointer.offset or base.subscripts:
            name, shape = f"({self.source.written(base.span)})", (0,) if pointer.is_flat else base.shape
            return pointer, tree.Symbol(
                name[1:-1] if name.endswith("])") and "&" not in name else name, base.type, shape
            )
        return pointer, tree.Symbol(base.symbol.name, base.type, base.shape, is_starred=base.symbol.is_starred)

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


def _is_indexed(name: str, definition: syntax.Function) -> bool:
    """Whether the function's text has `p[i]` or `p + i`. That only decides how `*p` is shown."""
    words = ["", *definition.words, *(token.text for each in definition.annotations for token in each.clause.rest), ""]
    return any(
        word == name and (after == "[" or (after == "+" and before != "*"))
        for before, word, after in zip(words, words[1:], words[2:], strict=False)
    )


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
