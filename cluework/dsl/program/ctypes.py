"""C's integer types, literals and conversions, as gcc has them on 64-bit Linux."""

import re
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from cluework.base.errors import Mistake, Span
from cluework.dsl.tokens import Token


class CType(NamedTuple):
    """An integer type. `name` is what messages call it, and `void` has no bits."""

    name: str
    bits: int
    signed: bool

    @property
    def low(self) -> int:
        """The least value."""
        return -(1 << self.bits - 1) if self.signed else 0

    @property
    def high(self) -> int:
        """The greatest value."""
        return self.low + (1 << self.bits) - 1

    def same_as(self, other: "CType") -> bool:
        """Whether the two have the same values, whatever their names."""
        return (self.bits, self.signed) == (other.bits, other.signed)


BOOL = CType("bool", 1, False)
INT, UINT = CType("int", 32, True), CType("unsigned int", 32, False)
VOID = CType("void", 0, False)
LONG, ULONG = CType("long", 64, True), CType("unsigned long", 64, False)

_WIDTHS = {"": 32, "int": 32, "char": 8, "short": 16, "int short": 16}
_WIDTHS |= dict.fromkeys(["long", "int long", "long long", "int long long"], 64)
NAMED = {"bool": BOOL, "size_t": CType("size_t", 64, False)}
NAMED |= {f"{u}int{n}_t": CType(f"{u}int{n}_t", n, not u) for u in ("", "u") for n in (8, 16, 32, 64)}
"""The typedefs of the standard headers."""
STDINT_WIDTHS = {"INTMAX": 64, "INTPTR": 64}
"""The bits of each signed type of <stdint.h>, by the stem of its macros."""
for _bits in (8, 16, 32, 64):
    STDINT_WIDTHS |= {f"INT{_bits}": _bits, f"INT_LEAST{_bits}": _bits, f"INT_FAST{_bits}": 8 if _bits == 8 else 64}
BASIC_WORDS = ("signed", "unsigned", "char", "short", "int", "long", "void", "_Bool")
TYPE_WORDS = ("const", *BASIC_WORDS, *NAMED)
FLOATS = "floating-point numbers (floats) are not in the language"
UNKNOWN_TEXT = "\0"
"""Stands for the text of `__FILE__` and its kin."""

_ESCAPES = dict(zip("abfnrtve\\'\"?", "\a\b\f\n\r\t\v\x1b\\'\"?", strict=True))
_NUMBER = re.compile(r"(0[xX][0-9a-fA-F]+|0[bB][01]+|0[0-7]*|[1-9][0-9]*)([uU]?(?:ll|LL|[lL])?|(?:ll|LL|[lL])[uU])")


def read_type(words: Sequence[str], span: Span) -> CType:
    """The type that these basic words spell. With none of them it is an int, as in `main() {}`."""
    if "float" in words or "double" in words:
        raise Mistake(span, FLOATS, "Use a scaled integer.")
    if list(words) in (["void"], ["_Bool"], []):
        return {"void": VOID, "_Bool": BOOL, "": INT}["".join(words)]
    signs = [word for word in words if word in ("signed", "unsigned")]
    size = " ".join(sorted(word for word in words if word not in signs))
    if len(signs) > 1 or size not in _WIDTHS:
        raise Mistake(span, f"'{' '.join(words)}' is not a type that a value can have")
    return CType(" ".join(words), _WIDTHS[size], signs != ["unsigned"])


def promoted(ctype: CType) -> CType:
    """The type after integer promotion, which makes an int of anything narrower."""
    return INT if ctype.bits < INT.bits else ctype


def common(a: CType, b: CType) -> CType:
    """The usual arithmetic conversions: the wider type, and of two equally wide the unsigned."""
    return max(promoted(a), promoted(b), key=lambda ctype: (ctype.bits, not ctype.signed))


def read_number(token: Token) -> tuple[int, CType]:
    """The value of an integer literal, and the first type that its base and suffix allow and that holds it."""
    match = _NUMBER.fullmatch(token.text)
    if match is None:
        if re.fullmatch(r"\d*\.\w*|\d+[eE]\d*[fF]?|\d+[fF]|0[xX][\w.]*[.pP]\w*", token.text):
            raise Mistake(token.span, FLOATS)
        hint = "A leading 0 makes a number octal." if token.text.isdecimal() else None
        raise Mistake(token.span, f"'{token.text[:30]}' is not a number", hint)
    digits, suffix = match[1].lower(), match[2].lower()
    is_decimal = not digits.startswith("0")
    base = 0 if is_decimal or digits[1:2] in ("x", "b") else 8
    value = 1 << 64 if len(digits) > 1000 else int(digits, base)
    for ctype in (INT, UINT, LONG, ULONG):
        has_the_sign = not ctype.signed if "u" in suffix else ctype.signed or not is_decimal
        if has_the_sign and (ctype.bits == 64 or "l" not in suffix) and value <= ctype.high:
            return value, ctype
    hint = "The limit is 64 bits."
    if value <= ULONG.high:
        hint = "For a positive number, add the suffix u. For the least long, write LONG_MIN."
    raise Mistake(token.span, "this number is too large for its type", hint)


def suffix_of(ctype: CType) -> str:
    """The suffix of a literal that has this type, or the one that it is promoted to."""
    if ctype.bits < INT.bits:
        return ""
    return ("" if ctype.signed else "u") + ("L" if ctype.bits == LONG.bits else "")


def literal(value: int, ctype: CType) -> str:
    """The value as C text of this type. C has no negative literals, and the least value has no positive twin."""
    suffix = suffix_of(ctype)
    if value == ctype.low < 0:
        return f"({value + 1}{suffix} - 1)"
    return f"{value:d}{suffix}" if value >= 0 else f"({value}{suffix})"


def read_character(token: Token) -> int:
    """The value of a character literal. As for gcc on x86, a char is signed."""
    body = token.text[1:-1]
    if re.fullmatch(r"\\[0-7]{1,3}|\\x[0-9a-fA-F]{1,2}", body):
        code = int(body[2:], 16) if body[1] == "x" else int(body[1:], 8)
    elif len(body) == 2 and body[0] == "\\" and body[1] in _ESCAPES:
        code = ord(_ESCAPES[body[1]])
    else:
        code = ord(body) if len(body) == 1 and body.isascii() else 256
    if code > 255:
        raise Mistake(token.span, "a character literal holds one ASCII character or one escape")
    return code - 256 if code > 127 else code


def read_string(text: str, span: Span) -> list[int]:
    """The values of a string's characters, without the zero that ends it."""
    if UNKNOWN_TEXT in text:
        raise Mistake(span, "this text depends on how the program is compiled, so it can only be printed")
    pieces = re.findall(r"\\\n|\\[0-7]{1,3}|\\x[0-9a-fA-F]+|\\.|.", text)
    return [read_character(Token(f"'{piece}'", span)) for piece in pieces if piece != "\\\n"]


@cache
def predefined() -> dict[str, tuple[int, CType]]:
    """The constants that need no header: `true`, `false`, and the limits of <limits.h> and <stdint.h>."""
    signed = {"SCHAR": 8, "CHAR": 8, "SHRT": 16, "INT": 32, "LONG": 64, "LLONG": 64} | STDINT_WIDTHS
    unsigned = {f"U{name}": n for name, n in signed.items() if name != "SCHAR"} | {"SIZE": 64}
    limits = {"CHAR_BIT": (8, INT), "true": (1, BOOL), "false": (0, BOOL)}
    for name, n in (signed | {"PTRDIFF": 64}).items():
        own, ctype = CType("", n, True), LONG if n == 64 else INT
        limits |= {f"{name}_MIN": (own.low, ctype), f"{name}_MAX": (own.high, ctype)}
    for name, n in unsigned.items():
        limits[f"{name}_MAX"] = (1 << n) - 1, {32: UINT, 64: ULONG}.get(n, INT)
    return limits
