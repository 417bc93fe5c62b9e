"""Gives a program's expressions their types, conversions and checks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from math import prod
from typing import assert_never

from cluework.base.errors import Mistake, Span
from cluework.dsl.foreign import is_c_file
from cluework.dsl.program import arithmetic, ctypes, syntax, tree
from cluework.dsl.program.checking import harness, whole_numbers
from cluework.dsl.program.checking.scope import Address, Scope, Type, Variable
from cluework.dsl.program.checking.typed import Typed, converted
from cluework.dsl.program.checking.whole_numbers import Range
from cluework.dsl.program.ctypes import BOOL, INT, ULONG, VOID, CType
from cluework.dsl.program.reading.syntax_errors import POINTERS
from cluework.dsl.program.syntax import hull, unbracketed
from cluework.dsl.tokens import Token

_ON_BITS = ("&", "|", "^", "<<", ">>", "~")
_ARITHMETIC = ("+", "-", "*", "/", "%", "<<", ">>")
_ORDERINGS = ("<", "<=", ">", ">=")
_POINTER_BYTES = 8


class ExpressionChecker(ABC):
    """The first layer of the checker. It leaves calls, pointers, the logic and the names of types to those above it."""

    def __init__(self, scope: Scope, overflow: bool) -> None:
        self.scope, self.source, self.overflow = scope, scope.source, overflow
        self.checks: dict[tuple[str, int, Span, tree.Function | None], tree.Check] = {}
        self.function: tree.Function | None = None
        self.of_headers = {name: (value, INT) for name, value in harness.STDLIB_MACROS.items()}
        self.works_on_bits = False
        self.in_claim = self.in_acsl = self.in_whole_numbers = False
        self.is_quiet = False
        """Whether a new check is one that is not listed where it holds."""
        self.effects = 0
        """How many assignments and calls there have been, which tells whether a part has any."""
        self.has_inner_effects = False
        """Whether any stands inside a larger expression."""
        self.written: set[tree.Symbol] = set()
        self.borrowed: set[tree.Symbol] = set()
        """Array parameters that get an argument, whose size only a run shows."""

    @abstractmethod
    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        """Checks a call. `target` names the variable that its value goes straight into."""

    @abstractmethod
    def type_of(self, written: syntax.Specifier) -> Type:
        """The type that these words stand for. An enum among them is declared."""

    @abstractmethod
    def is_address(self, node: syntax.Expression) -> bool:
        """Whether it is written as a pointer, or as an array, which C takes for one."""

    @abstractmethod
    def place(self, node: syntax.Expression) -> tuple[tree.Read, Variable]:
        """Checks a variable, an element, a row or a whole array."""

    @abstractmethod
    def same_address(self, one: syntax.Expression, other: syntax.Expression, span: Span) -> Typed:
        """Checks that two pointers are equal."""

    def logic(self, node: syntax.OfTheLogic) -> Typed:
        """Checks what only an annotation has."""
        raise Mistake(node.span, "a range or a set has no value by itself")

    def value_at(self, node: syntax.Expression) -> Typed:
        """Checks a variable or an element, for its value."""
        read, variable = self.place(node)
        self._refuse_array(read)
        return Typed(read, node.span, variable.value, read.type == BOOL)

    def new_check(self, kind: tree.CheckKind, at: Span, span: Span, is_a_trap: bool = False) -> tree.Check:
        """The check at this place, made if it is new. A macro that uses its argument twice has one check for it."""
        line = self.source.line_of(at.start)
        check = tree.Check(kind, line, span, is_a_trap, self.is_quiet)
        return self.checks.setdefault((kind, line, span, self.function), check)

    @contextmanager
    def having(self, **settings: object) -> Iterator[None]:
        """Inside it, these attributes of the checker have these values."""
        outer = {name: getattr(self, name) for name in settings}
        vars(self).update(settings)
        try:
            yield
        finally:
            vars(self).update(outer)

    def text(self, node: syntax.Expression) -> str:
        """An expression as it stands in the source, for a message."""
        return self.source.written(node.span)

    def check(self, node: syntax.Expression) -> Typed:
        """Checks an expression that must have a value."""
        return self._with_a_value(self.effect(node))

    def _with_a_value(self, typed: Typed) -> Typed:
        self.has_inner_effects |= isinstance(typed.node, tree.Assign | tree.Call | tree.Unknown)
        if typed.node.type is VOID:
            raise Mistake(typed.span, "this has no value, since its type is void")
        return typed

    def effect(self, node: syntax.Expression) -> Typed:
        """Checks an expression that may be void."""
        match node:
            case syntax.Name():
                return self._named(node)
            case syntax.Index() | syntax.Prefix(operator=Token("*", _)):
                return self.value_at(node)
            case syntax.Prefix(operator=Token("&", _)):
                raise Mistake(node.span, POINTERS, "An address can be given to a function, as in: swap(&x, &y);")
            case syntax.Chain():
                return self._operators(node)
            case syntax.Constant(span, text) if text[0] == "'":
                return self.constant(ctypes.read_character(Token(text, span)), INT, span, text)
            case syntax.Constant(span, text):
                self.works_on_bits |= text[:2].lower() in ("0x", "0b")
                return self.constant(*ctypes.read_number(Token(text, span)), span)
            case syntax.Assignment():
                return self._assignment(node)
            case syntax.Bracketed():
                return self.effect(node.inner)._replace(span=node.span)
            case syntax.Prefix(operator=Token("sizeof", _)):
                return self.constant(self._size_of(node.operand), ULONG, node.span)
            case syntax.Prefix():
                return self._prefix(node)
            case syntax.Call():
                return self.call(node)
            case syntax.Cast():
                return self._cast(node)
            case syntax.Ternary():
                return self._ternary(node)
            case syntax.String():
                raise Mistake(
                    node.span, "a string can only be given to a function, fill an array of char, or be a message"
                )
            case _ if isinstance(node, syntax.OfTheLogic):
                return self.logic(node)
            case _:
                assert_never(node)

    def condition(self, node: syntax.Expression) -> Typed:
        """Checks an expression, and converts it to a truth value."""
        if isinstance(unbracketed(node), syntax.String):
            return Typed(tree.Constant(1, BOOL), node.span, 1)  # As in assert(e && "why").
        if isinstance(node, syntax.Assignment) and node.operator.text == "=":
            hint = "To compare, write '=='. To assign and test, put the assignment in brackets of its own."
            raise Mistake(node.operator.span, "'=' assigns, which is rarely meant in a condition", hint)
        if self.is_address(node):
            return self.unary("!", self.same_address(node, syntax.Name(node.span, "NULL"), node.span), node.span)
        return converted(self.check(node), BOOL)

    def constant(self, value: int, ctype: CType, span: Span, name: str | None = None) -> Typed:
        """A constant of this type. A Boolean program has only 0 and 1, as bools."""
        if value not in (0, 1):
            self.scope.refuse_in_boolean(span, "a number other than 0 and 1")
        return Typed(tree.Constant(value, BOOL if self.scope.boolean else ctype, name), span, value, ctype == BOOL)

    def known(self, node: syntax.Expression, what: str) -> Typed:
        """Checks an expression that must be constant. `what` names it in the message."""
        effects, typed = self.effects, self.check(node)
        if typed.value is None or self.effects > effects:
            raise Mistake(node.span, f"{what} must be a constant")
        return typed

    # Variables

    def _named(self, node: syntax.Name) -> Typed:
        meaning = self.scope.lookup(node.text)
        if isinstance(meaning, Typed):
            return meaning._replace(span=node.span)
        if isinstance(meaning, tree.Constant):
            return Typed(meaning, node.span, meaning.value)
        if meaning is None and node.text in ctypes.predefined():
            return self.constant(*ctypes.predefined()[node.text], node.span, node.text)
        # Unlike the limits, these names are free for a program's own use.
        if meaning is None and node.text in self.of_headers and not self.scope.boolean:
            return self.constant(*self.of_headers[node.text], node.span, node.text)
        return self.value_at(node)

    def _refuse_array(self, read: tree.Read) -> None:
        if read.is_array:
            name = self.source.written(read.span)
            what = "a pointer" if read.symbol.role == "parameter" and not read.subscripts else "an array"
            hint = f"What it points to is *{name}." if read.symbol.is_starred else f"Name one element: {name}[0]."
            raise Mistake(read.span, f"'{name}' is {what}, and {POINTERS}", hint)

    def is_place(self, node: syntax.Expression) -> bool:
        """Whether it is written as a variable or a part of one."""
        match unbracketed(node):
            case syntax.Index() | syntax.Prefix(operator=Token("*", _)):
                return True
            case syntax.Name(text=name):
                return isinstance(self.scope.lookup(name), Variable | Address)
        return False

    def _assignment(self, node: syntax.Assignment) -> Typed:
        target, variable = self.place(node.target)
        if target.is_array and target.symbol.role == "parameter":
            name = target.symbol.name
            hint = f"To move along an array, keep an index: {name}[i]. To change the value, assign to (*{name})."
            raise Mistake(node.span, POINTERS, hint)
        self._refuse_array(target)
        if variable.is_const:
            raise Mistake(target.span, f"'{target.symbol.name}' is const, so it cannot be assigned")
        self.written.add(target.symbol)
        self.effects += 1
        sign = node.operator
        if sign.text == "=" and node.value:
            value = self.value_for(None if target.subscripts else target.symbol.name, node.value)
        else:
            operation = Token(sign.text[:-1], sign.span), node.value or syntax.Constant(sign.span, "1")
            value = self._chain(Typed(tree.Previous(target.type), target.span), [operation])
        assign = tree.Assign(target, converted(value, target.type).node, node.is_postfix, node.span, target.type)
        return Typed(assign, node.span, None, target.type == BOOL)

    def value_for(self, target: str | None, node: syntax.Expression) -> Typed:
        """Checks a value for the variable `target`. The input that a call with no body makes is named after it."""
        return self._with_a_value(self.call(node, target)) if isinstance(node, syntax.Call) else self.check(node)

    def _size_of(self, node: syntax.Expression) -> int:
        node = unbracketed(node)
        if isinstance(node, syntax.String):
            return len(ctypes.read_string(node.text, node.span)) + 1
        before = dict(self.checks), self.effects, self.in_whole_numbers
        self.in_whole_numbers = False
        operand = self.place(node)[0] if self.is_place(node) else self.check(node)
        self.checks, self.effects, self.in_whole_numbers = before  # The operand is not evaluated.
        if isinstance(operand, Typed):
            if operand.is_bool:
                return 1
            return (INT if operand.node.type == BOOL else operand.node.type).bits // 8
        symbol = operand.symbol
        if symbol.role == "parameter" and symbol.shape and not operand.subscripts:
            message = f"'{symbol.name}' is a parameter, which C passes as a pointer, so its sizeof is 8"
            hint = f"It was declared with {symbol.shape[0]:,} elements." if symbol.shape[0] else None
            self.source.warn(node.span, message, hint)
            return _POINTER_BYTES
        return _bytes(symbol.type, operand.shape)

    # Operators

    def _cast(self, node: syntax.Cast) -> Typed:
        ctype, shape, _ = self.type_of(node.type)
        if node.operand is None and ctype is not VOID:
            return self.constant(_bytes(ctype, shape), ULONG, node.span)
        if shape or node.operand is None:
            raise Mistake(node.type.span, "this is not a type that a value can have")
        if ctype is not VOID:
            before = self.check(node.operand)
            cast = converted(before, ctype)
            if cast is not before and isinstance(cast.node, tree.Convert):
                cast = cast._replace(node=replace(cast.node, is_a_cast=True))
            return cast._replace(span=node.span, is_bool=ctype == BOOL)
        operand = unbracketed(node.operand)
        # `(void)argv;` only silences a compiler, and reads nothing.
        if isinstance(operand, syntax.Name) and self.scope.lookup(operand.text):
            return Typed(tree.Constant(0, VOID), node.span)
        return Typed(tree.Convert(self.effect(operand).node, VOID, node.span), node.span)

    def _prefix(self, node: syntax.Prefix) -> Typed:
        sign = node.operator.text
        operand = self.condition(node.operand) if sign == "!" else self.check(node.operand)
        if sign == "~" and (operand.is_bool or self.scope.boolean):
            message = "'~' flips all the bits of an int, so on a bool it is never false"
            raise Mistake(node.operator.span, message, "Write '!'.")
        if sign in _ARITHMETIC:
            self.scope.refuse_in_boolean(node.operator.span, "arithmetic")
        self.works_on_bits |= sign == "~"
        return self.unary(sign, operand, node.span)

    def unary(self, sign: str, operand: Typed, span: Span) -> Typed:
        """Applies `+`, `-`, `~` or `!` to a checked operand."""
        ctype = BOOL if sign == "!" else ctypes.promoted(operand.node.type)
        within = None
        if self.in_whole_numbers and sign != "!":
            within = whole_numbers.of_unary(sign, operand.range)
            ctype = whole_numbers.holding([operand.range, within], ctype.bits, span)
        operand = converted(operand, ctype)
        if sign == "+":
            return Typed(operand.node, span, operand.value, within=within)
        can_overflow = sign == "-" and self.overflow and ctype.signed and operand.value in (None, ctype.low)
        check = self.new_check("overflow", span, span) if can_overflow and not within else None
        value = None
        if operand.value is not None:
            value = arithmetic.convert(arithmetic.unary(sign, operand.value, ctype), ctype)
        return Typed(tree.Unary(sign, operand.node, ctype, check, span), span, value, within=within)

    def _ternary(self, node: syntax.Ternary) -> Typed:
        condition, effects = self.condition(node.condition), self.effects
        then, otherwise = self.effect(node.then), self.effect(node.otherwise)
        self.has_inner_effects |= self.effects > effects
        types = then.node.type, otherwise.node.type
        ctype = BOOL if types == (BOOL, BOOL) else ctypes.common(*types)
        if VOID in types:
            ctype = VOID
        elif self.in_whole_numbers and ctype != BOOL:
            ctype = whole_numbers.holding([then.range, otherwise.range], ctype.bits, node.span)
        then, otherwise = converted(then, ctype), converted(otherwise, ctype)
        value = None
        if condition.value is not None:
            value = then.value if condition.value else otherwise.value
        ternary = tree.Ternary(condition.node, then.node, otherwise.node, ctype)
        return Typed(ternary, node.span, value)

    def _operators(self, node: syntax.Chain) -> Typed:
        sign = node.operators[0]
        if sign.text == "==>" and not self.in_claim:
            *premises, conclusion = map(self.text, node.operands)
            hint = f"Write {' || '.join(f'!({premise})' for premise in premises)} || {conclusion}."
            raise Mistake(sign.span, "'==>' can only stand inside assert and assume", hint)
        if len(node.operands) == 2 and sign.text in ("==", "=", "!=") and any(map(self.is_address, node.operands)):
            same = self.same_address(node.operands[0], node.operands[1], node.span)
            return self.unary("!", same, node.span) if sign.text == "!=" else same
        self._warn_of_precedence(node)
        if sign.text in ("&&", "||", "==>"):
            return self._logical(sign.text, node)
        self.has_inner_effects |= sign.text == ","
        first = self.effect(node.operands[0]) if sign.text == "," else self.check(node.operands[0])
        return self._chain(first, list(zip(node.operators, node.operands[1:], strict=True)))

    def _warn_of_precedence(self, node: syntax.Chain) -> None:
        """Warns of `a < b < c` and `a & 1 == 0`, which are good C and hardly ever what was meant."""
        signs = [operator.text for operator in node.operators]
        if len(signs) > 1 and signs[0] in _ORDERINGS:
            message = "comparisons do not chain in C: the second one compares the 0 or 1 that the first one gives"
            sides = pairwise(map(self.text, node.operands))
            links = [f"{left} {sign} {right}" for sign, (left, right) in zip(signs, sides, strict=True)]
            self.source.warn(node.operators[1].span, message, f"Write ({' && '.join(links)}).")
        if signs[0] not in ("&", "|", "^"):
            return
        for before, operand in pairwise(node.operands):
            match operand:
                case syntax.Chain(operands=[syntax.Constant(), *_], operators=[Token("==" | "!=" as sign, span), *_]):
                    message = f"'{sign}' binds tighter than '{signs[0]}' in C, so this comparison is made first"
                    hint = f"Add brackets: ({self.text(before)} {signs[0]} {self.text(operand.operands[0])})."
                    self.source.warn(span, message, hint)

    def _logical(self, sign: str, node: syntax.Chain) -> Typed:
        operands = [self.condition(operand) for operand in node.operands]
        values = [operand.value for operand in operands]
        truths = {"&&": all(values), "||": any(values), "==>": values[-1] or not all(values[:-1])}
        value = None if None in values else int(truths[sign])
        logical = tree.Logical(sign, tuple(operand.node for operand in operands), node.span)
        return Typed(logical, node.span, value)

    def _chain(self, first: Typed, rest: Sequence[tuple[Token, syntax.Expression]]) -> Typed:
        links, so_far = [], first
        for token, operand in rest:
            sign = self._sign(token)
            right = self.effect(operand) if sign == "," else self.check(operand)
            if self.scope.boolean and sign in _ORDERINGS and None in (so_far.value, right.value):
                message = f"nothing is declared, so '{sign}' compares bools here, which are only 0 or 1"
                self.source.warn(token.span, message, "To compare numbers, declare the variables, as in: int x;")
            link, so_far = self._link(so_far, Token(sign, token.span), right)
            links.append(link)
        return so_far._replace(node=tree.Chain(first.node, tuple(links), so_far.node.type))

    def exactly(self, left: Typed, sign: str, right: Typed) -> Typed:
        """One binary operation on checked operands, in whole numbers."""
        with self.having(in_whole_numbers=True):
            link, result = self._link(left, Token(sign, left.span), right)
        return result._replace(node=tree.Chain(left.node, (link,), link.type))

    def _link(self, left: Typed, operator: Token, right: Typed) -> tuple[tree.Link, Typed]:
        """One binary operation, and what is known of its result, with a stand-in for the node."""
        sign, span = operator.text, hull(hull(left.span, operator.span), right.span)
        left_type, right_type = _operand_types(sign, left.node.type, right.node.type)
        within, shift_limit = None, 0
        if self.in_whole_numbers and sign != "," and left_type != BOOL:
            left_type, within, shift_limit = _in_whole_numbers(sign, left, right, span)
            right_type = right_type if shift_limit else left_type
        self.works_on_bits |= sign in _ON_BITS and left_type != BOOL
        ctype = right_type if sign == "," else left_type
        if sign in tree.COMPARISONS:
            ctype = BOOL
        a, right = converted(left, left_type).value, converted(right, right_type)
        faults = arithmetic.possible_faults(sign, left_type, self.overflow and not within)
        tested = left_type._replace(bits=shift_limit or left_type.bits)
        kinds = [kind for kind in faults if arithmetic.can_fail(kind, sign, a, right.value, tested)]
        checks = tuple([self.new_check(kind, operator.span, span) for kind in kinds])
        value = None
        if a is not None and right.value is not None and not checks:
            value = arithmetic.convert(arithmetic.EXACT[sign](a, right.value), ctype)
        link = tree.Link(sign, left_type, right.node, ctype, checks, span, left.span, right.span, shift_limit)
        return link, Typed(tree.Previous(ctype), span, value, within=within)

    def _sign(self, token: Token) -> str:
        if token.text == "=" and is_c_file(self.source.name):
            message = "this '=' is read as '==', but a C compiler reads it as an assignment"
            self.source.warn(token.span, message, "Write '==', so that both compare.")
        if token.text in _ARITHMETIC:
            self.scope.refuse_in_boolean(token.span, "arithmetic")
        return "==" if token.text == "=" else token.text


def _bytes(ctype: CType, shape: Sequence[int]) -> int:
    return (ctype.bits + 7) // 8 * prod(shape)


def _operand_types(sign: str, left: CType, right: CType) -> tuple[CType, CType]:
    if sign == "," or (left == right == BOOL and sign not in _ARITHMETIC):
        return left, right
    if sign in ("<<", ">>"):
        return ctypes.promoted(left), ctypes.promoted(right)
    return ctypes.common(left, right), ctypes.common(left, right)


def _in_whole_numbers(sign: str, left: Typed, right: Typed, span: Span) -> tuple[CType, Range, int]:
    """The type to compute in, where the result lies, and for a shift the limit of its count."""
    if sign not in ("<<", ">>"):
        within = whole_numbers.of_binary(sign, left.range, right.range)
        widest = max(left.node.type.bits, right.node.type.bits)
        return whole_numbers.holding([left.range, right.range, within], widest, span), within, 0
    limit = max(1, right.range[1] + 1)
    if right.value is None:
        limit = min(limit, whole_numbers.SHIFT_LIMIT)
    if limit > whole_numbers.MOST_BITS:
        raise whole_numbers.too_wide(span)
    within = whole_numbers.of_binary(sign, left.range, (0, limit - 1))
    return whole_numbers.holding([left.range, within], max(left.node.type.bits, limit), span), within, limit
