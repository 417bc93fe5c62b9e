"""What C's operators compute, on Python integers. No encoder uses this."""

import operator
from collections.abc import Callable

from cluework.dsl.program.ctypes import BOOL, CType
from cluework.dsl.program.tree import CheckKind


def _quotient(a: int, b: int) -> int:
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


EXACT: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _quotient,
    "%": lambda a, b: a - b * _quotient(a, b),
    "<<": operator.lshift,
    ">>": operator.rshift,
    "&": operator.and_,
    "|": operator.or_,
    "^": operator.xor,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    ",": lambda _, b: b,
}


def convert(value: int, ctype: CType) -> int:
    """The value in this type: wrapped round, or for a bool whether it is not 0."""
    return int(value != 0) if ctype == BOOL else (value - ctype.low) % (1 << ctype.bits) + ctype.low


def unary(sign: str, value: int, ctype: CType) -> int:
    """The value of `-`, `~` or `!`. That of `-` is not yet wrapped round."""
    if sign == "-":
        return -value
    if sign == "~":
        return convert(~value, ctype)
    assert sign == "!"
    return int(not value)


def possible_faults(sign: str, ctype: CType, overflow: bool) -> list[CheckKind]:
    """The checks that a binary operator needs in this type. An overflow counts only if `overflow` is set."""
    kinds: list[CheckKind] = []
    if sign in ("/", "%"):
        kinds.append("division")
    if sign in ("<<", ">>"):
        kinds.append("shift")
    if overflow and ctype.signed and sign in ("+", "-", "*", "/", "%", "<<"):
        kinds.append("overflow")
    return kinds


def fails(kind: CheckKind, sign: str, a: int, b: int, ctype: CType) -> bool:
    """Whether `a sign b` fails this check. An operation that fails an earlier check is not said to overflow."""
    if kind == "division":
        return b == 0
    if kind == "shift":
        return not 0 <= b < ctype.bits
    assert kind == "overflow"
    if any(fails(earlier, sign, a, b, ctype) for earlier in possible_faults(sign, ctype, overflow=False)):
        return False
    return not ctype.low <= EXACT["/" if sign == "%" else sign](a, b) <= ctype.high


def can_fail(kind: CheckKind, sign: str, a: int | None, b: int | None, ctype: CType) -> bool:
    """Whether `a sign b` may fail this check. An operand that is None may be anything, so its extremes are tried."""
    extremes = (ctype.low, ctype.high, -1, 0, ctype.bits - 1)
    lefts, rights = (extremes if operand is None else (operand,) for operand in (a, b))
    return any(fails(kind, sign, x, y, ctype) for x in lefts for y in rights)
