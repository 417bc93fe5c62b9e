"""Values as a reader sees them: numbers, truth values, and arrays of `char` as text."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby

from cluework.dsl.program.ctypes import BOOL, CType
from cluework.dsl.program.tree import Location, Symbol, location_name

_ESCAPES = {0: "\\0", 9: "\\t", 10: "\\n", 13: "\\r", 92: "\\\\"}


def shown_value(value: int, ctype: CType) -> int | bool:
    """The value as a result holds it: a Python bool for a C bool, and else an int."""
    return bool(value) if ctype == BOOL else int(value)


def describe_value(value: int, ctype: CType, with_hex: bool) -> str:
    """The value as text: `true`, `-1`, or `with_hex` also its bits, as in `-1 (0xFF)`."""
    if ctype == BOOL:
        return "true" if value else "false"
    return f"{value:d} (0x{value % (1 << ctype.bits):0{ctype.bits // 4}X})" if with_hex else f"{value:d}"


def is_text(symbol: Symbol) -> bool:
    """Whether it is an array of plain `char`. One of `signed char` or `int8_t` rather holds numbers."""
    return len(symbol.shape) == 1 and symbol.type.name == "char"


def describe_array(symbol: Symbol, values: Sequence[int], with_hex: bool) -> str:
    """A whole array as C would give it its values: `{1, 2}`, `{{1}, {2}}` or `"hi"`."""
    if is_text(symbol) and values:
        return _string(values)
    texts = [describe_value(value, symbol.type, with_hex) for value in values]
    if len(symbol.shape) == 2:
        width = symbol.shape[1]
        texts = ["{" + ", ".join(texts[at : at + width]) + "}" for at in range(0, len(texts), width)]
    return "{" + ", ".join(texts) + "}"


def equations(values: Mapping[Location, int], with_hex: bool, whole: Collection[Symbol] = ()) -> Iterator[str]:
    """Texts such as `x = 1`, `s[2] = 'a'` and `s = "hi"`. The arrays in `whole` are given with all their elements."""
    for symbol, group in groupby(values, lambda location: location[0]):
        places = list(group)
        numbers = [values[place] for place in places]
        is_from_the_start = [at for _, at in places] == list(range(len(places)))
        is_all = len(places) == symbol.length or numbers[-1] == 0
        if symbol in whole or (is_text(symbol) and is_from_the_start and is_all and len(places) > 1):
            yield f"{symbol.name} = {describe_array(symbol, numbers, with_hex)}"
            continue
        for place, number in zip(places, numbers, strict=True):
            shown = _character(number) if is_text(symbol) else describe_value(number, symbol.type, with_hex)
            yield f"{location_name(place)} = {shown}"


def _escaped(value: int, quote: str) -> str:
    code = value % 256
    if code in _ESCAPES:
        return _ESCAPES[code]
    if chr(code) == quote:
        return f"\\{quote}"
    return chr(code) if 32 <= code < 127 else f"\\{code:03o}"


def _character(value: int) -> str:
    return "'" + _escaped(value, "'") + "'"


def _string(values: Sequence[int]) -> str:
    """A string literal, which leaves out the zeros at the end. Characters with no zero after them are listed."""
    if values[-1] != 0:
        return "{" + ", ".join(map(_character, values)) + "}"
    kept = list(values)
    while kept and kept[-1] == 0:
        kept.pop()
    # A digit after `\0` would be read as a part of it.
    return '"' + "".join(_escaped(value, '"') if value else "\\000" for value in kept) + '"'
