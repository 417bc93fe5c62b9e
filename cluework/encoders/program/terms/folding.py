"""The value of an operation on constants. The interpreter, which checks our answers, has its own arithmetic."""

from collections.abc import Sequence
from typing import assert_never

from cluework.dsl.program.ctypes import BOOL, CType
from cluework.encoders.program.terms.operators import BINARY, Binary, Operator, overflowing


def wrapped(value: int, ctype: CType) -> int:
    """The value as C converts it to the type."""
    if ctype == BOOL:
        return 1 if value else 0
    value &= (1 << ctype.bits) - 1
    return value - (1 << ctype.bits) if value > ctype.high else value


def folded(operator: Operator, detail: object, values: Sequence[int], first: CType, ctype: CType) -> int | None:
    """The operation's result, or None for a shift that has none. `first` is the type of the first operand."""
    if len(values) == 1:
        return wrapped({"-": -values[0], "~": ~values[0]}[operator], ctype)
    a, b = values
    sign = overflowing(detail) if operator == "fits" else BINARY[operator]
    if sign in ("<<", ">>") and not 0 <= b < first.bits:
        return None
    exact = _exact(sign, a, b)
    return int(first.low <= exact <= first.high) if operator == "fits" else wrapped(exact, ctype)


def _exact(sign: Binary, a: int, b: int) -> int:
    match sign:
        case "+":
            return a + b
        case "-":
            return a - b
        case "*":
            return a * b
        case "/" | "%":
            # A division by zero has ended the run. These values keep `a == a / b * b + a % b` true even there.
            size = abs(a) // abs(b) if b else 0
            quotient = -size if (a < 0) != (b < 0) else size
            return quotient if sign == "/" else a - quotient * b
        case "<<":
            return a << b
        case ">>":
            return a >> b
        case "&":
            return a & b
        case "|":
            return a | b
        case "^":
            return a ^ b
        case "==" | "!=" | "<" | "<=" | ">" | ">=":
            return int({"==": a == b, "!=": a != b, "<": a < b, "<=": a <= b, ">": a > b, ">=": a >= b}[sign])
        case _:
            assert_never(sign)
