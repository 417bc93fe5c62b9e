"""Writes a checked expression as C again, with no macro or typedef left in it."""

from typing import NamedTuple

from cluework.dsl.program import ctypes, tree
from cluework.dsl.program.ctypes import BOOL, INT, LONG, CType
from cluework.dsl.program.expression_parser import LEVELS

_TIGHTEST = max(LEVELS.values()) + 1
_NAMES = {1: "_Bool", 8: "char", 16: "short", 32: "int", 64: "long"}
_HABITS = ("&", "|", "^", "<<", ">>")
"""Nobody remembers how tightly these bind, so their operands get brackets."""


class _Written(NamedTuple):
    text: str
    level: int = _TIGHTEST

    def inside(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def type_name(ctype: CType) -> str:
    if ctype.signed or ctype.bits == 1:
        return _NAMES[ctype.bits]
    return "unsigned" if ctype.bits == INT.bits else f"unsigned {_NAMES[ctype.bits]}"


def literal(value: int) -> str:
    return f"{value}u" if value > LONG.high else str(value)


def as_a_condition(node: tree.Expression, holds: bool) -> str:
    """It can stand beside `||`. The expression has no call and no assignment."""
    written = _condition(node)
    return written.inside(LEVELS["|"]) if holds else f"!{written.inside(_TIGHTEST)}"


def _condition(node: tree.Expression) -> _Written:
    return _written(node.operand if isinstance(node, tree.Convert) and node.type == BOOL else node)


def _written(node: tree.Expression) -> _Written:
    match node:
        case tree.Constant(value, ctype):
            suffix = ("" if ctype.signed or ctype == BOOL else "u") + ("L" if ctype.bits == LONG.bits else "")
            return _Written(f"{value:d}{suffix}" if value >= 0 else f"({value + 1}{suffix} - 1)")
        case tree.Read():
            return _Written(node.symbol.name + "".join(f"[{_written(each.index).text}]" for each in node.subscripts))
        case tree.Convert(operand, ctype):
            return _converted(_written(operand), operand.type, ctype)
        case tree.Unary("!", operand):
            return _Written(f"!{_condition(operand).inside(_TIGHTEST)}")
        case tree.Unary(sign, operand):
            inner = _written(operand).inside(_TIGHTEST)
            return _Written(f"{sign}({inner})" if inner.startswith(sign) else sign + inner)
        case tree.Chain():
            return _chain(node)
        case tree.Logical("==>", (*premises, conclusion)):
            options = [*(as_a_condition(each, False) for each in premises), as_a_condition(conclusion, True)]
            return _Written(" || ".join(options), LEVELS["||"])
        case tree.Logical(sign, operands):
            return _Written(f" {sign} ".join(as_a_condition(each, True) for each in operands), LEVELS[sign])
        case tree.Ternary(condition, then, otherwise):
            first, second = (_written(arm).inside(LEVELS["||"]) for arm in (then, otherwise))
            return _Written(f"{as_a_condition(condition, True)} ? {first} : {second}", LEVELS["?"])
    raise AssertionError(f"{node} has an effect")


def _converted(written: _Written, old: CType, new: CType) -> _Written:
    """A conversion that C makes anyway needs no cast, and one to a type of whole numbers has none."""
    is_a_small_number = written.text.isdecimal() and int(written.text) <= new.high
    if new.same_as(old) or new.same_as(ctypes.promoted(old)) or is_a_small_number or new.bits not in _NAMES:
        return written
    return _Written(f"({type_name(new)}){written.inside(_TIGHTEST)}")


def _chain(chain: tree.Chain) -> _Written:
    written, ctype = _written(chain.first), chain.first.type
    for link in chain.links:
        left, right = _converted(written, ctype, link.left_type), _written(link.right)
        level = LEVELS.get(link.operator, -1)
        if link.operator in _HABITS:
            text = f"{left.inside(_TIGHTEST)} {link.operator} {right.inside(_TIGHTEST)}"
        else:
            text = f"{left.inside(level)} {link.operator} {right.inside(level + 1)}"
        written, ctype = _Written(text, level), link.type
    return written
