"""Types in which arithmetic cannot wrap, for the claims that speak of whole numbers.

With `int lo, hi`, the sum in `(lo + hi) / 2` lies in -2³²..2³² - 2, so it is computed in a `long`. Past 64 bits there
are types of any width. Nothing after the checker needs to know that such a claim is not C.
"""

from cluework.base.errors import Mistake, Span
from cluework.dsl.program.ctypes import INT, LONG, UINT, ULONG, CType
from cluework.dsl.program.tree import COMPARISONS

Range = tuple[int, int]

MOST_BITS = 2048
SHIFT_LIMIT = 128
"""A count that is not constant must be less than this, since each step takes one more bit."""


def holding(ranges: list[Range], at_least: int, span: Span) -> CType:
    """The first type of `at_least` so many bits that has room for all the ranges."""
    low, high = min(low for low, _ in ranges), max(high for _, high in ranges)
    for ctype in (INT, UINT, LONG, ULONG):
        if ctype.bits >= at_least and ctype.low <= low and high <= ctype.high:
            return ctype
    bits = max(at_least, _digits((low, high)) + 1)
    if bits > MOST_BITS:
        raise too_wide(span)
    # Few different widths mean few conversions.
    return CType("integer", bits + -bits % INT.bits, True)


def too_wide(span: Span) -> Mistake:
    """The mistake for a value that may need more than `MOST_BITS`."""
    return Mistake(span, f"in whole numbers this may take more than {MOST_BITS:,} bits")


def of_unary(sign: str, operand: Range) -> Range:
    """Where the result of `+`, `-` or `~` lies."""
    low, high = operand
    return {"+": operand, "-": (-high, -low), "~": (~high, ~low)}[sign]


def of_binary(sign: str, left: Range, right: Range) -> Range:
    """Where the result lies. For a shift, `right` has only the counts that are allowed."""
    (a, b), (c, d) = left, right
    match sign:
        case "+":
            return a + c, b + d
        case "-":
            return a - d, b - c
        case "*":
            corners = a * c, a * d, b * c, b * d
            return min(corners), max(corners)
        case "<<":
            return min(a, a << d), max(b, b << d)
        case "/" if c < 0:
            return min(a, -b), max(b, -a)
        case "/" | "%" | ">>":
            return min(a, 0), max(b, 0)
        case "&" | "|" | "^":
            size = 1 << max(_digits(left), _digits(right))
            return 0 if min(a, c) >= 0 else -size, size - 1
    assert sign in COMPARISONS
    return 0, 1


def _digits(values: Range) -> int:
    """How many bits they take, without the sign."""
    return max(~values[0], values[1], 0).bit_length()
