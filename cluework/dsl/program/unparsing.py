"""Writes a checked expression as C again, with no macro or typedef left in it."""

from typing import NamedTuple, assert_never

from cluework.dsl.program import ctypes, tree
from cluework.dsl.program.ctypes import BOOL, INT, LONG, CType
from cluework.dsl.program.reading.expression_parser import LEVELS

_TIGHTEST = max(LEVELS.values()) + 1
_NAMES = {1: "_Bool", 8: "char", 16: "short", 32: "int", 64: "long"}
_HABITS = ("&", "|", "^", "<<", ">>")
"""Nobody remembers how tightly these bind, so their operands get brackets."""
_WITH_AN_EFFECT = tree.Assign | tree.Previous | tree.Call | tree.Unknown | tree.Assert | tree.Assume | tree.Halt
_NOT_IN_A_GUESS = tree.Pointer | tree.Measure | tree.SameVariable | tree.Quantified | tree.Abbreviation | tree.Limit


class _Written(NamedTuple):
    """C text, with the level of precedence of its loosest operator."""

    text: str
    level: int = _TIGHTEST

    def inside(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def type_name(ctype: CType) -> str:
    """The name of a type of at most 64 bits, in C's basic words."""
    if ctype.signed or ctype.bits == 1:
        return _NAMES[ctype.bits]
    return "unsigned" if ctype.bits == INT.bits else f"unsigned {_NAMES[ctype.bits]}"


def numeral(value: int) -> str:
    """A number in decimal, with a `u` if it is too large for a long."""
    return f"{value}u" if value > LONG.high else str(value)


class Writer(NamedTuple):
    """Writes expressions. Text `for_whole_numbers` will be read so, and needs a cast where unsigned values wrap."""

    for_whole_numbers: bool

    def condition(self, node: tree.Expression, holds: bool) -> str:
        """Text that says that a node with no effect has this truth value. It can stand beside `||`."""
        written = self._written(node.operand if isinstance(node, tree.Convert) and node.type == BOOL else node)
        return written.inside(LEVELS["|"]) if holds else f"!{written.inside(_TIGHTEST)}"

    def _written(self, node: tree.Expression) -> _Written:
        match node:
            case tree.Constant(value, ctype):
                return _Written(ctypes.literal(value, ctype))
            case tree.Read(symbol, subscripts):
                return _Written(symbol.name + "".join(f"[{self._written(each.index).text}]" for each in subscripts))
            case tree.Convert(operand, ctype):
                return _converted(self._written(operand), operand.type, ctype)
            case tree.Unary("!", operand):
                return _Written(self.condition(operand, False))
            case tree.Unary(sign, operand):
                inner = self._written(operand).inside(_TIGHTEST)
                return self._wrapped(_Written(f"{sign}({inner})" if inner[0] == sign else sign + inner), node.type)
            case tree.Chain():
                return self._chain(node)
            case tree.Logical("==>", (*premises, conclusion)):
                options = [*(self.condition(each, False) for each in premises), self.condition(conclusion, True)]
                return _Written(" || ".join(options), LEVELS["||"])
            case tree.Logical(sign, operands):
                return _Written(f" {sign} ".join(self.condition(each, True) for each in operands), LEVELS[sign])
            case tree.Ternary(condition, then, otherwise):
                first, second = (self._written(arm).inside(LEVELS["||"]) for arm in (then, otherwise))
                return _Written(f"{self.condition(condition, True)} ? {first} : {second}", LEVELS["?"])
            case _ if isinstance(node, _WITH_AN_EFFECT | _NOT_IN_A_GUESS):
                raise AssertionError(f"{node} has no place in a guess")
            case _:
                assert_never(node)

    def _chain(self, chain: tree.Chain) -> _Written:
        written, ctype = self._written(chain.first), chain.first.type
        for link in chain.links:
            left, right = _converted(written, ctype, link.left_type), self._written(link.right)
            level = LEVELS.get(link.operator, -1)
            if link.operator in _HABITS:
                text = f"{left.inside(_TIGHTEST)} {link.operator} {right.inside(_TIGHTEST)}"
            else:
                text = f"{left.inside(level)} {link.operator} {right.inside(level + 1)}"
            written, ctype = _Written(text, level), link.type
            # A cast around a whole sum does for each step of it.
            if link.operator in ("*", "<<") or (link.operator in ("+", "-") and link is chain.links[-1]):
                written = self._wrapped(written, ctype)
        return written

    def _wrapped(self, written: _Written, ctype: CType) -> _Written:
        return _cast(written, ctype) if self.for_whole_numbers and not ctype.signed else written


def _cast(written: _Written, ctype: CType) -> _Written:
    return _Written(f"({type_name(ctype)}){written.inside(_TIGHTEST)}")


def _converted(written: _Written, old: CType, new: CType) -> _Written:
    """The text in the new type. It needs no cast if C converts it anyway, or the type is one of whole numbers."""
    is_a_small_number = written.text.isdecimal() and int(written.text) <= new.high
    if new.same_as(old) or new.same_as(ctypes.promoted(old)) or is_a_small_number or new.bits not in _NAMES:
        return written
    return _cast(written, new)
