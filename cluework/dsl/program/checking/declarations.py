"""Checks declarations: types, enums, typedefs, and variables with their first values."""

from abc import ABC
from collections.abc import Mapping, Sequence
from typing import Literal

from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.program import ctypes, syntax, tree
from cluework.dsl.program.checking.expressions import ExpressionChecker
from cluework.dsl.program.checking.scope import Scope, Type, Variable
from cluework.dsl.program.checking.typed import Typed, converted
from cluework.dsl.program.ctypes import INT, UINT, VOID, CType
from cluework.dsl.program.reading.syntax_errors import POINTERS
from cluework.dsl.tokens import Excused, Token

Storage = Literal["automatic", "static", "extern"]
"""Whether a variable is made each time that its declaration is reached, or once before the run, or elsewhere."""


class DeclarationChecker(ExpressionChecker, ABC):
    """Adds declarations to the checker. A script has statements outside any function, and inputs among them."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow)
        self.is_script, self.overrides = is_script, overrides
        self.lasting: dict[tree.Symbol, tree.Declare] = {}
        """The globals and the statics, which get their values before anything runs."""
        self.volatile: list[tree.Symbol] = []
        self.constant_arrays: set[tree.Symbol] = set()
        self.constant_values: dict[tree.Symbol, tuple[tree.Constant]] = {}
        self._externs: dict[str, Variable] = {}
        """Those that a block has declared. The global itself may come later."""
        self._locations = 0

    # Types

    def type_of(self, written: syntax.Specifier) -> Type:
        is_const, words = "const" in written.qualifiers, [word.text for word in written.words]
        if written.enum and not words:
            return Type(self._enum(written.enum), (), is_const)
        if len(words) == 1 and words[0] not in (*ctypes.BASIC_WORDS, "float", "double"):
            named = self.scope.lookup(words[0])
            if isinstance(named, Type):
                return named._replace(is_const=is_const or named.is_const)
            if words[0] in self.scope.excused and words[0] not in ctypes.NAMED:
                raise Excused  # Its typedef had a mistake.
            if words[0] not in ctypes.NAMED:
                message = f"'{words[0]}' is not yet a type where this function is first called"
                raise Mistake(written.span, message, "Move the typedef above that call.")
            return Type(ctypes.NAMED[words[0]], (), is_const)
        if written.enum:
            words.append("enum")
        return Type(ctypes.read_type(words, written.words[0].span if written.words else written.span), (), is_const)

    def _enum(self, enum: syntax.Enum) -> CType:
        """The type of an enum. As in gcc, it is unsigned unless a member is negative. The members are ints."""
        tag = enum.tag and Token(f"enum {enum.tag.text}", enum.tag.span)
        if enum.members is None:
            assert tag
            named = self.scope.lookup(tag.text)
            if not isinstance(named, Type):
                raise Mistake(tag.span, f"'{tag.text}' is not declared")
            return named.element
        values = [-1]
        for name, written in enum.members:
            value = self.known(written, "a member of an enum").value if written else values[-1] + 1
            if value is None or not INT.low <= value <= INT.high:
                raise Mistake(name.span, "a member of an enum must fit in an int")
            values.append(value)
            self.scope.declare(name, tree.Constant(value, INT, name.text))
        ctype = INT if min(values[1:], default=0) < 0 else UINT
        if tag:
            self.scope.declare(tag, Type(ctype))
        return ctype

    def shaped(self, base: Type, declarator: syntax.Declarator, is_parameter: bool = False) -> Type:
        """The type with the declarator's sizes. An open first size is 0."""
        name = declarator.name
        if declarator.pointer and not is_parameter:
            hint = "Only a parameter can be a pointer. For a place in an array, keep its index."
            if isinstance(declarator.value, syntax.String):
                hint = f"For a string, declare an array: char {name.text}[] = ..."
            raise Mistake(declarator.pointer.span, POINTERS, hint)
        if declarator.pointer and (declarator.stars > 1 or declarator.sizes or base.element is VOID):
            raise Mistake(declarator.pointer.span, "pointers to pointers and to void are not in the language")
        sizes = [0] if declarator.pointer else []
        for at, written in enumerate(declarator.sizes):
            checks = dict(self.checks)
            size = self.check(written).value if written else None
            if size is None and not at and (is_parameter or not written):
                self.checks = checks  # In `f(int n, int v[n])` the size says nothing to C.
                size = 0
            elif size is None or size < 1:
                raise _no_size(name, written.span if written else name.span)
            sizes.append(size)
        if len(sizes) + len(base.shape) > 2:
            raise Mistake(name.span, "arrays have at most two dimensions")
        return base._replace(shape=(*sizes, *base.shape))

    # Variables

    def declaration(self, written: syntax.Specifier, declarators: Sequence[syntax.Declarator]) -> list[tree.Statement]:
        """Declares variables or typedefs, and gives the statements that are to stand in the declaration's place."""
        names = [each.name.text for each in declarators]
        self.scope.excused.update(names)
        base, statements = self.type_of(written), list[tree.Statement]()
        for declarator in declarators:
            declared = self.shaped(base, declarator)
            if "typedef" in written.qualifiers:
                self._typedef(declared, declarator.name)
            else:
                statements += self._variable(declared, declarator, written.qualifiers)
        self.scope.excused.difference_update(names)
        return statements

    def _typedef(self, declared: Type, name: Token) -> None:
        # Messages use the typedef's name. bool and void are told apart by theirs, so they keep them.
        if declared.element.bits > 1 and not declared.shape:
            declared = declared._replace(element=declared.element._replace(name=name.text))
        if self.scope.lookup(name.text) != declared:
            self.scope.declare(name, declared)

    def _variable(self, declared: Type, written: syntax.Declarator, qualifiers: frozenset[str]) -> list[tree.Declare]:
        """Declares one variable. Gives its declaration, unless that belongs before the run."""
        name, storage = written.name, self._storage(written, qualifiers)
        if declared.element is VOID:
            raise Mistake(name.span, "'void' is not a type that a value can have")
        earlier, items = self._global_named(name.text), self._items(declared, written)
        declared = self._completed(declared, name, len(items), earlier if storage == "extern" else None)
        if earlier and earlier.symbol in self.lasting and (storage == "extern" or self.scope.is_outermost):
            symbol = earlier.symbol
            self._refuse_a_conflict(earlier, declared, written)
            if storage == "extern" or self.lasting[symbol].values:
                self.scope.redeclare(name, earlier)
                return []
        else:
            symbol = self._new_symbol(declared, name, storage)
        if "volatile" in qualifiers:
            self.volatile.append(symbol)
        return self._initialised(symbol, self._first_values(symbol, declared, name, items), written, storage)

    def _storage(self, written: syntax.Declarator, qualifiers: frozenset[str]) -> Storage:
        if "extern" in qualifiers and written.value is None:
            return "extern"
        return "static" if "static" in qualifiers or (self.scope.is_outermost and not self.is_script) else "automatic"

    def _global_named(self, name: str) -> Variable | None:
        """The variable of this name in the outermost block, or else the one that an `extern` has announced."""
        if name not in self.scope.blocks[0]:
            return self._externs.get(name)
        meaning, _ = self.scope.blocks[0][name]
        return meaning if isinstance(meaning, Variable) else None

    def _refuse_a_conflict(self, earlier: Variable, declared: Type, written: syntax.Declarator) -> None:
        """C lets a global be declared many times, as long as it keeps its type and gets one value."""
        symbol, name = earlier.symbol, written.name
        is_alike = symbol.type.same_as(declared.element) and symbol.shape == declared.shape
        if not is_alike or (self.lasting[symbol].values and written.value):
            self.scope.declare(name, earlier)  # This raises first, if the two stand in one block.
            raise Mistake(name.span, f"'{name.text}' is declared elsewhere with another type")

    def _new_symbol(self, declared: Type, name: Token, storage: Storage) -> tree.Symbol:
        role: tree.Role = "local" if self.function and storage == "automatic" else "input"
        is_global = storage != "automatic" or self.scope.is_outermost
        symbol = tree.Symbol(name.text, declared.element, declared.shape, role, is_global)
        self.count_locations(symbol, name)
        self.scope.declare(name, Variable(symbol))
        if storage == "extern":
            self._externs[name.text] = Variable(symbol)
        return symbol

    def _initialised(
        self, symbol: tree.Symbol, values: Sequence[Typed], written: syntax.Declarator, storage: Storage
    ) -> list[tree.Declare]:
        """The declaration that gives it these values. One that belongs before the run goes to `lasting` instead."""
        if storage == "static" and not self.scope.is_outermost and any(each.value is None for each in values):
            raise Mistake(written.name.span, "a static variable starts with a constant")
        has_values = written.value is not None or storage == "static"
        declare = tree.Declare(symbol, tuple(each.node for each in values) if has_values else None, written.name.span)
        if storage == "automatic" or (self.is_script and self.scope.is_outermost and values):
            return [declare]
        self.lasting[symbol] = declare
        return []

    def count_locations(self, symbol: tree.Symbol, name: Token) -> None:
        """Counts a variable's elements against the limit on unknowns."""
        self._locations += symbol.length
        self.scope.budget.limits.check("unknowns", self._locations, name.span)

    def _completed(self, declared: Type, name: Token, given: int, earlier: Variable | None) -> Type:
        """The type with its first size filled in, as `int v[] = {1, 2}` takes it from its values."""
        if not declared.shape:
            return declared
        rows, *inner = declared.shape
        width = inner[0] if inner else 1
        rows = rows or (earlier.symbol.shape[0] if earlier and earlier.symbol.shape else -(-given // width))
        if not rows:
            raise _no_size(name, name.span)
        if given > rows * width:
            room = plural(rows * width, "value")
            raise Mistake(name.span, f"'{name.text}' has room for {room}, but is given {given}")
        return declared._replace(shape=(rows, *inner))

    def _items(self, declared: Type, declarator: syntax.Declarator) -> list[syntax.Expression]:
        """The first values, row after row."""
        written = declarator.value
        if written is None:
            return []
        if not declared.shape and not isinstance(written, syntax.Braces):
            return [written]
        if len(declared.shape) < 2 or not isinstance(written, syntax.Braces):
            return _row(written, declared, declarator.name)
        items: list[syntax.Expression] = []
        width = declared.shape[1]
        for each in written.items:
            if not isinstance(each, syntax.Braces | syntax.String):
                items.append(each)
                continue
            row = _row(each, declared._replace(shape=(width,)), declarator.name)
            if len(row) > width or len(items) % width:
                raise Mistake(each.span, f"a row of '{declarator.name.text}' has {plural(width, 'value')}")
            items += row + [syntax.Constant(each.span, "0")] * (width - len(row))
        return items

    def _first_values(
        self, symbol: tree.Symbol, declared: Type, name: Token, items: Sequence[syntax.Expression]
    ) -> list[Typed]:
        variable = Variable(symbol, declared.is_const)
        if declared.is_const and symbol.shape:
            self.constant_arrays.add(symbol)
        self.scope.redeclare(name, variable._replace(is_ready=False))
        try:
            target = None if symbol.shape else name.text
            values = [converted(self.value_for(target, item), symbol.type) for item in items]
        finally:
            self.scope.redeclare(name, variable)
        if declared.is_const and values and not symbol.shape:
            if name.text in self.overrides:
                value = self.overrides[name.text]
                if not symbol.type.low <= value <= symbol.type.high:
                    raise Mistake(name.span, f"-D {name.text}: this value does not fit in {symbol.type.name}")
                values = [Typed(tree.Constant(value, symbol.type), name.span, value)]
            self.scope.redeclare(name, variable._replace(value=values[0].value))
            if values[0].value is not None:
                self.constant_values[symbol] = (tree.Constant(values[0].value, symbol.type),)
        return values


def _no_size(array: Token, span: Span) -> Mistake:
    return Mistake(span, "an array needs a constant size of at least 1", f"For example: {array.text}[4].")


def _row(written: syntax.Expression | syntax.Braces, declared: Type, name: Token) -> list[syntax.Expression]:
    if isinstance(written, syntax.String) and declared.element.bits == 8 and len(declared.shape) == 1:
        codes = ctypes.read_string(written.text, written.span)
        # The zero at the end is left out if there is no room for it.
        codes += [0] if len(codes) != declared.shape[0] or not codes else []
        return [syntax.Constant(written.span, f"'\\{code % 256:o}'") for code in codes]
    if not isinstance(written, syntax.Braces) or not declared.shape:
        raise Mistake(name.span, "an array's values stand in braces, and a single value does not")
    items = [item for item in written.items if not isinstance(item, syntax.Braces)]
    if len(items) < len(written.items):
        raise Mistake(name.span, f"'{name.text}' has fewer dimensions than its values have braces")
    return items
