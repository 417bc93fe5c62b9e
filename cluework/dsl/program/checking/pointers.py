"""Checks pointers: `*p`, `p[i]`, `&x`, `&a[i]`, `a + k`, `NULL` and strings.

No variable holds a pointer but a parameter, and that is never moved. So a pointer is always written as a variable with
an offset, which is an `Address`. It becomes a `tree.Read` where it is followed, and a `tree.Pointer` where it is
passed.
"""

from abc import ABC
from collections.abc import Mapping

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import ctypes, syntax, tree
from cluework.dsl.program.checking import harness
from cluework.dsl.program.checking.moments import MomentChecker
from cluework.dsl.program.checking.scope import Address, Scope, Variable
from cluework.dsl.program.checking.typed import Typed, number
from cluework.dsl.program.ctypes import BOOL, LONG, CType
from cluework.dsl.program.reading.syntax_errors import POINTERS
from cluework.dsl.program.syntax import unbracketed
from cluework.dsl.tokens import Token

_CHAR = CType("char", 8, True)
_ANY_LENGTH = -(1 << 31), (1 << 31) - 2
"""Where the numbers that describe a pointer lie. No array that a run is followed with comes near this."""


class PointerChecker(MomentChecker, ABC):
    """Adds elements and pointers to the checker."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self._is_passed = False
        self._nulls: dict[tuple[int, bool, tuple[int, ...]], tree.Symbol] = {}

    # Reading an address

    def is_null(self, node: syntax.Expression) -> bool:
        """Whether it is `NULL`, and no variable of that name."""
        node = unbracketed(node)
        return isinstance(node, syntax.Name) and node.text == "NULL" and self.scope.lookup("NULL") is None

    def is_address(self, node: syntax.Expression) -> bool:
        return self.is_null(node) or self._dimensions(node) > 0

    def _dimensions(self, node: syntax.Expression) -> int:
        """How many subscripts it takes to get from it to a value."""
        match unbracketed(node):
            case syntax.Name(text=name):
                meaning = self.scope.lookup(name)
                if isinstance(meaning, Address):
                    return max(1, len(meaning.shape))
                return len(meaning.symbol.shape) if isinstance(meaning, Variable) else 0
            case syntax.Index(array=inner) | syntax.Prefix(operator=Token("*", _), operand=inner):
                return max(0, self._dimensions(inner) - 1)
            case syntax.Prefix(operator=Token("&", _)):
                return 1
            case syntax.Chain(operands=operands, operators=[Token("+" | "-", _), *_]):
                return max(map(self._dimensions, operands))
            case syntax.Call(arguments=[inner, *_]) as call if self.is_a_moment(call):
                return self._dimensions(inner)
        return 0

    def address(self, node: syntax.Expression) -> Address:
        """Checks a pointer, or an array or a row that stands for one."""
        inner = unbracketed(node)
        match inner:
            case syntax.Name(span, name) if isinstance(bound := self.scope.lookup(name), Address):
                return bound._replace(span=span)
            case syntax.Name(span, name):
                variable = self.variable(Token(name, span))
                if not variable.symbol.shape:
                    hint = f"An array is declared as in: int {name}[4]; Pointers are for parameters only."
                    raise Mistake(span, f"'{name}' is not an array or a pointer", hint)
                return Address(variable, node.span)
            case syntax.Prefix(operator=Token("&", _), operand=operand):
                address = self.address_of(operand)
                if (
                    isinstance(unbracketed(operand), syntax.Name)
                    and address.shape
                    and address.variable.symbol.role == "parameter"
                ):
                    raise Mistake(
                        node.span,
                        "pointers to pointers are not in the language",
                        f"It is a pointer already: {self.text(operand)}",
                    )
                return address._replace(span=node.span)
            case syntax.Index() | syntax.Prefix(operator=Token("*", _)) if self._dimensions(inner):
                rows = self.address_of(inner)
                return Address(
                    rows.variable, node.span, rows.offset or number(0, node.span), None, rows.last, None, rows.moment
                )
            case syntax.Chain() if self._dimensions(inner):
                return self._sum(inner)
            case syntax.Call() if self.is_a_moment(inner):
                earlier, moment = self.moment_of(inner)
                with self.having(moment=moment):
                    address = self.address(earlier)
                # To ACSL, `\old(p)` is the same pointer. Only a C function is given a copy of what it pointed to.
                is_the_same = self.in_acsl and address.variable.symbol.role == "parameter" and not self._is_passed
                return address._replace(moment=address.moment or (None if is_the_same else moment), span=node.span)
            case syntax.Assignment():
                self.effect(inner)  # This says what is wrong with `*p++`.
            case syntax.String():
                return self._string(inner)
        raise Mistake(node.span, f"'{self.text(node)}' is not an array or a pointer")

    def address_of(self, node: syntax.Expression) -> Address:
        """Checks what may stand after `&`, and gives where that is."""
        match unbracketed(node):
            case syntax.Index(span, array, index):
                address = self._moved(self.address(array), "+", index)
                return address._replace(span=span, is_flat=address.row is not None)
            case syntax.Prefix(span, Token("*", _), pointer):
                return self.address(pointer)._replace(span=span)
            case syntax.Name(span, name):
                return Address(self.variable(Token(name, span)), span)
        raise Mistake(node.span, "this is not a variable or an element of an array")

    def _sum(self, node: syntax.Chain) -> Address:
        signs = ["+", *(each.text for each in node.operators)]
        pointers = [at for at, operand in enumerate(node.operands) if self._dimensions(operand)]
        if len(pointers) > 1 or signs[pointers[0]] == "-":
            raise Mistake(node.span, "one pointer cannot be added to another, or taken from it", "Work with indices.")
        address = self.address(node.operands[pointers[0]])
        for at, (sign, operand) in enumerate(zip(signs, node.operands, strict=True)):
            if at != pointers[0]:
                address = self._moved(address, sign, operand)
        return address._replace(span=node.span)

    def _moved(self, address: Address, sign: str, steps: syntax.Expression) -> Address:
        """The address so many steps on, or a range of those."""

        def shifted(offset: Typed | None, step: Typed) -> Typed:
            is_alone = offset is None and sign == "+"
            return step if is_alone else self.exactly(offset or number(0, step.span), sign, step)

        ends = unbracketed(steps)
        if not isinstance(ends, syntax.Range):
            step = self.check(steps)
            return address._replace(
                offset=shifted(address.offset, step), last=address.last and shifted(address.last, step)
            )
        if address.last or sign == "-":
            raise Mistake(ends.span, "a range can only be added to a pointer, and only once")
        lowest, highest = self.extent(address)
        first = shifted(address.offset, self.check(ends.low)) if ends.low else lowest
        return address._replace(
            offset=first, last=shifted(address.offset, self.check(ends.high)) if ends.high else highest
        )

    def _string(self, node: syntax.String) -> Address:
        """A literal is an array of its own, which may only be read."""
        codes = [*ctypes.read_string(node.text, node.span), 0]
        symbol = tree.Symbol(self.text(node), _CHAR, (len(codes),), "hidden", is_global=True)
        self.lasting[symbol] = tree.Declare(symbol, tuple(tree.Constant(code, _CHAR) for code in codes), node.span)
        self.constant_arrays.add(symbol)
        return Address(Variable(symbol, is_const=True), node.span)

    def null(self, like: tree.Symbol, span: Span) -> tree.Pointer:
        """`NULL` for a pointer of this type. It leads to an array without elements."""
        key = like.type.bits, like.type.signed, like.shape[1:]
        if key not in self._nulls:
            symbol = self._nulls[key] = tree.Symbol("NULL", like.type, (0, *like.shape[1:]), "hidden", is_global=True)
            self.lasting[symbol] = tree.Declare(symbol, (), span)
            self.constant_arrays.add(symbol)
        return tree.Pointer(tree.read_of(self._nulls[key], span))

    # Following an address

    def place(self, node: syntax.Expression) -> tuple[tree.Read, Variable]:
        inner = unbracketed(node)
        if isinstance(inner, syntax.Name) and isinstance(self.scope.lookup(inner.text), Address):
            raise Mistake(node.span, f"'{inner.text}' is a pointer, which has no value here")
        address = self.address_of(inner)
        if address.last or address.last_row:
            raise Mistake(node.span, "a range has no value by itself")
        row = unbracketed(inner.array) if isinstance(inner, syntax.Index) else inner
        return self.element(address._replace(span=inner.span), row.span, is_followed=not isinstance(inner, syntax.Name))

    def element(self, address: Address, row_span: Span, is_followed: bool) -> tuple[tree.Read, Variable]:
        """What stands at the address, or else the variable itself. `row_span` is where any row is named."""
        span = address.span
        variable = self.at(address.moment or self.moment, address.variable, address.span)
        symbol, indices = variable.symbol, [address.row] if address.row else []
        if symbol.shape and is_followed:
            indices.append(address.offset or number(0, span))
        elif address.offset and address.offset.value != 0:
            raise Mistake(span, f"'{symbol.name}' is a single value, and has no other elements")
        # To list the check of each `*p`, and of each element that a claim names, would bury the claims.
        is_quiet = symbol.is_starred or (self.in_claim and symbol.shape[:1] == (0,))
        with self.having(is_quiet=self.is_quiet or is_quiet):
            spans = [row_span, span] if address.row else [span]
            subscripts = [self._subscript(symbol, at, index, spans[at]) for at, index in enumerate(indices)]
        return tree.Read(symbol, tuple(subscripts), symbol.type, span), variable

    def _subscript(self, symbol: tree.Symbol, at: int, index: Typed, span: Span) -> tree.Subscript:
        has_a_size = at > 0 or symbol not in self.borrowed
        if has_a_size and index.value is not None and 0 <= index.value < symbol.shape[at]:
            return tree.Subscript(index.node, None)
        return tree.Subscript(index.node, self.new_check("index", span, span))

    # Passing an address

    def pointer(self, address: Address) -> tree.Pointer:
        """The address as an argument."""
        if address.last or address.last_row:
            raise Mistake(address.span, "a range cannot be given to a function")
        original, span, row, offset = address.variable.symbol, address.span, address.row, address.offset
        symbol = self.at(address.moment or self.moment, address.variable, span).symbol
        if address.is_flat and row and offset:
            offset = self.exactly(self.exactly(row, "*", number(symbol.shape[1], span)), "+", offset)
            row = None
        base = tree.Read(symbol, (self._subscript(symbol, 0, row, span),) if row else (), symbol.type, span)
        is_read_only = address.variable.is_const and original.role != "parameter"
        if offset is None or offset.value == 0:
            return tree.Pointer(base, None, is_read_only, address.is_flat)
        with self.having(is_quiet=True):
            moved = tree.Subscript(offset.node, self.new_check("index", span, span))
        return tree.Pointer(base, moved, is_read_only, address.is_flat)

    def pointer_for(self, written: syntax.Expression, parameter: tree.Symbol, function: tree.Function) -> tree.Pointer:
        """Checks the argument for a parameter that is a pointer or an array."""
        inner = unbracketed(written)
        if self.is_null(inner) or (isinstance(inner, syntax.Constant) and inner.text == "0"):
            return self.null(parameter, written.span)
        if self.is_address(inner) or isinstance(inner, syntax.String):
            with self.having(_is_passed=function.origin != "logic"):
                address = self.address(written)
            if address.shape[1:] == parameter.shape[1:] and address.variable.symbol.type.same_as(parameter.type):
                return self.pointer(address)
        elif not self.is_place(inner):
            self.effect(inner)  # It may be a name that is not declared.
        if parameter.is_starred:
            hint = (
                None if self.is_address(inner) or not self.is_place(inner) else f"Its address is &{self.text(inner)}."
            )
            raise Mistake(
                written.span, f"'{function.name}' takes a pointer here, of the type {parameter.type.name} *", hint
            )
        wanted = parameter.type.name + "[]" + "".join(f"[{size}]" for size in parameter.shape[1:])
        raise Mistake(written.span, f"'{function.name}' takes an array here, of the type {wanted}")

    # Asking about an address

    def whole(self, address: Address) -> tree.Pointer:
        """A pointer to the address's variable as it is now, with no offset."""
        with self.having(in_ensures=False):
            return self.pointer(Address(address.variable, address.span, moment="now"))

    def measured(self, address: Address, quantity: tree.Quantity) -> Typed:
        """A number that describes the address's variable. Only a run shows those of a parameter."""
        symbol, span = address.variable.symbol, address.span
        if symbol.role == "parameter" and symbol.shape:
            ctype = BOOL if quantity == "writable" else LONG
            return Typed(
                tree.Measure(quantity, self.whole(address), ctype), span, within=None if ctype == BOOL else _ANY_LENGTH
            )
        if quantity == "writable":
            return number(0 if address.variable.is_const else 1, span)
        return number((symbol.shape or (1,))[0] if quantity == "onward" else 0, span)

    def extent(self, address: Address) -> tuple[Typed, Typed]:
        """The lowest and the highest offset that the address's array or row has."""
        span = address.span
        if address.row:
            return number(0, span), number(address.shape[0] - 1, span)
        lowest = self.exactly(number(0, span), "-", self.measured(address, "before"))
        return lowest, self.exactly(self.measured(address, "onward"), "-", number(1, span))

    def position(self, address: Address, row: Typed | None, offset: Typed | None) -> Typed:
        """How many elements from the start of its variable the address is, if it has this row and this offset."""
        span, shape = address.span, address.variable.symbol.shape
        position = self.measured(address, "start")
        for index, stride in zip([row, offset] if row else [offset], [*shape[1:], 1], strict=False):
            if index:
                position = self.exactly(position, "+", self.exactly(index, "*", number(stride, span)))
        return position

    def same_variable(self, one: Address, other: Address, span: Span) -> Typed:
        """That the two lead into one variable."""
        return Typed(tree.SameVariable(self.whole(one), self.whole(other)), span)

    def same_address(self, one: syntax.Expression, other: syntax.Expression, span: Span) -> Typed:
        sides = [each for each in (one, other) if self.is_address(each) and not self.is_null(each)]
        rest = [unbracketed(each) for each in (one, other) if each not in sides and not self.is_null(each)]
        if (
            not sides
            and len(rest) == 1
            and isinstance(rest[0], syntax.Call)
            and rest[0].name.text in harness.READ_A_LINE
        ):
            return self.unary("!", self.condition(rest[0]), span)
        if any(isinstance(each, syntax.String) for each in rest):
            raise Mistake(span, "'==' compares where two strings are, and not their text", "Use strcmp(a, b) == 0.")
        if not sides or not all(isinstance(each, syntax.Constant) and each.text == "0" for each in rest):
            raise Mistake(span, f"a pointer can only be compared with another, or with NULL: {POINTERS}")
        addresses = [self.address(each) for each in sides]
        if not any(each.variable.symbol.role == "parameter" or each.offset or not each.shape for each in addresses):
            name = self.text(sides[0])
            raise Mistake(span, f"'{name}' is an array, so this tests where it is", f"Name one element: {name}[0].")
        if len(addresses) == 1:
            null = self.null(addresses[0].variable.symbol, span)
            return Typed(tree.SameVariable(self.whole(addresses[0]), null), span)
        a, b = addresses
        positions = [self.position(each, each.row, each.offset)._replace(span=span) for each in addresses]
        # The offsets come first, since they must be evaluated either way.
        both = self.exactly(positions[0], "==", positions[1]).node, self.same_variable(a, b, span).node
        ends = [part for each in addresses for part in (self.whole(each), (each.offset or number(0, span)).node)]
        return Typed(tree.Abbreviation("==", tuple(ends), tree.Logical("&&", both, span), BOOL), span)
