"""How few bits each term needs. Most of a 32-bit counter is sign bits, which a solver is slow to notice.

Each term gets an interval from those of its operands. In

    uint8_t a, b;
    int mean = (a + b) / 2;
    assert(mean < 256);

`a` and `b` lie in 0..255, so `a + b` lies in 0..510 and takes 9 bits instead of 32. `mean` lies in 0..255, so the
comparison is true without a single gate. Where an interval does not fit the term's type, the value may wrap, and
the term gets the whole range of the type.
"""

from collections.abc import Sequence

from cluework.dsl.program.ctypes import BOOL, CType
from cluework.encoders.program.terms.operators import Operator, overflowing

Interval = tuple[int, int]


def interval(operator: Operator, detail: object, operands: Sequence[Interval], first: CType, ctype: CType) -> Interval:
    """The bounds of a term, from those of its operands. `first` is the type of the first of them."""
    if operator == "convert" and ctype == BOOL and (operands[0][0] > 0 or operands[0][1] < 0):
        return 1, 1
    low, high = ctype.low, ctype.high
    exact = _exact(operator, detail, operands, first)
    return exact if exact and low <= exact[0] and exact[1] <= high else (low, high)


def _exact(operator: Operator, detail: object, operands: Sequence[Interval], first: CType) -> Interval | None:
    """The bounds of the result before wrapping, or None if none are known."""
    match operator:
        case "constant":
            assert isinstance(detail, int)
            return detail, detail
        case "version" | "convert":
            return operands[0]
        case "within":
            return operands[1][0], operands[2][1]
        case "?:" | "element":
            return min([low for low, _ in operands[1:]]), max([high for _, high in operands[1:]])
        case "fits":
            exact = _binary(overflowing(detail), *operands)
            return (1, 1) if exact and first.low <= exact[0] and exact[1] <= first.high else None
        case "-" if len(operands) == 1:
            return -operands[0][1], -operands[0][0]
    return _binary(operator, *operands) if len(operands) == 2 else None


def _binary(operator: Operator, left: Interval, right: Interval) -> Interval | None:
    (a, b), (c, d) = left, right
    match operator:
        case "+":
            return a + c, b + d
        case "-":
            return a - d, b - c
        case "*":
            corners = a * c, a * d, b * c, b * d
            return min(corners), max(corners)
        case "/" if c > 0:
            return (a // d if a >= 0 else a), max(0, b // c)
        case "%" if c > 0:
            return (0 if a >= 0 else 1 - d), min(d - 1, max(b, 0))
        case "/" | "%" if a >= 0 and c >= 0:
            return 0, b  # By zero, the quotient is taken as 0 and the remainder as the dividend.
        case "<<" if 0 <= c <= d < 32 and a >= 0:
            return a << c, b << d
        case "&" if a >= 0 or c >= 0:
            return 0, min(high for low, high in (left, right) if low >= 0)
        case "|" | "^" if a >= 0 and c >= 0:
            return 0, (1 << max(b, d).bit_length()) - 1
        case ">>" if 0 <= c <= d < 32:
            return min(a >> c, a >> d), max(b >> c, b >> d)
        case "<" | ">=" if b < c or a >= d:
            return (1, 1) if (b < c) == (operator == "<") else (0, 0)
        case ">" | "<=" if a > d or b <= c:
            return (1, 1) if (a > d) == (operator == ">") else (0, 0)
        case "==" | "!=" if b < c or d < a:
            return (1, 1) if operator == "!=" else (0, 0)
    return None
