"""The value of the condition of an `#if`. All numbers have 64 bits, and a name that is no macro is 0."""

from collections.abc import Sequence
from typing import assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.dsl.program import arithmetic, ctypes, syntax
from cluework.dsl.program.ctypes import LONG, ULONG, CType
from cluework.dsl.program.reading.expression_parser import ExpressionParser
from cluework.dsl.program.reading.lexer import is_word
from cluework.dsl.program.tree import COMPARISONS
from cluework.dsl.tokens import Token

Value = tuple[int, CType]


def holds(tokens: Sequence[Token], directive: Span, budget: Budget) -> bool:
    """Whether the condition is true. Its macros are expanded already."""
    if not tokens:
        raise Mistake(directive, "a condition is missing here")
    # The prefix keeps a word such as `int` from being read as a type.
    parser = ExpressionParser([Token("_" + t.text, t.span) if is_word(t) else t for t in tokens], budget)
    condition = parser.expression()
    if parser.token.text:
        raise parser.missing("the end of the line")
    return _value(condition)[0] != 0


def _value(node: syntax.Expression, is_used: bool = True) -> Value:
    """The value and the type. An operand that is skipped cannot fail, but `1 ? -1 : 0u` is still unsigned."""
    match node:
        case syntax.Constant(span, text) if text[0] == "'":
            return ctypes.read_character(Token(text, span)), LONG
        case syntax.Constant(span, text):
            value, _ = ctypes.read_number(Token(text, span))
            return value, ULONG if "u" in text.lower() or value > LONG.high else LONG
        case syntax.Name():
            return 0, LONG
        case syntax.Bracketed():
            return _value(node.inner, is_used)
        case syntax.Prefix(_, Token("+" | "-" | "!" | "~" as sign, _), operand):
            value, ctype = _value(operand, is_used)
            if sign == "+":
                return value, ctype
            return arithmetic.convert(arithmetic.unary(sign, value, ctype), ctype), LONG if sign == "!" else ctype
        case syntax.Ternary():
            is_first = _value(node.condition, is_used)[0] != 0
            then, otherwise = _value(node.then, is_used and is_first), _value(node.otherwise, is_used and not is_first)
            ctype = ctypes.common(then[1], otherwise[1])
            return arithmetic.convert(then[0] if is_first else otherwise[0], ctype), ctype
        case syntax.Chain():
            result = _value(node.operands[0], is_used)
            for operator, operand in zip(node.operators, node.operands[1:], strict=True):
                result = _applied(operator, result, operand, is_used)
            return result
        case syntax.String() | syntax.Index() | syntax.Call() | syntax.Cast() | syntax.Prefix() | syntax.Assignment():
            if not is_used:
                return 0, LONG  # As in `defined(__has_builtin) && __has_builtin(x)`.
            raise Mistake(node.span, "the condition of an #if has only numbers, macros and operators")
        case _ if isinstance(node, syntax.OfTheLogic):
            raise Mistake(node.span, "the condition of an #if has only numbers, macros and operators")
        case _:
            assert_never(node)


def _applied(operator: Token, left: Value, operand: syntax.Expression, is_used: bool) -> Value:
    sign = operator.text
    if sign in ("&&", "||"):
        is_settled = bool(left[0]) == (sign == "||")
        return int(bool(left[0] if is_settled else _value(operand, is_used)[0])), LONG
    right = _value(operand, is_used)
    if sign == ",":
        return right
    ctype = left[1] if sign in ("<<", ">>") else ctypes.common(left[1], right[1])
    a, b = arithmetic.convert(left[0], ctype), arithmetic.convert(right[0], ctype)
    faults = arithmetic.possible_faults(sign, ctype, overflow=False)
    if sign not in arithmetic.EXACT or any(arithmetic.fails(kind, sign, a, b, ctype) for kind in faults):
        if not is_used:
            return 0, ctype
        raise Mistake(operator.span, f"this '{sign}' has no value here")
    return arithmetic.convert(arithmetic.EXACT[sign](a, b), ctype), LONG if sign in COMPARISONS else ctype
