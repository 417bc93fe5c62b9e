"""A checked expression, with what is known of its value."""

from typing import NamedTuple

from cluework.base.errors import Span
from cluework.dsl.program import arithmetic, tree
from cluework.dsl.program.checking.whole_numbers import Range
from cluework.dsl.program.ctypes import INT, CType


class Typed(NamedTuple):
    """A checked expression, with its `value` if that is constant.

    C calls a comparison an int. It is kept as one bit here, so `is_bool` says which values C too calls bool.
    """

    node: tree.Expression
    span: Span
    value: int | None = None
    is_bool: bool = False
    within: Range | None = None
    """Where its value lies, if that is less than its type allows."""

    @property
    def range(self) -> Range:
        """The least and the greatest value that it may have."""
        if self.value is not None:
            return self.value, self.value
        return self.within or (self.node.type.low, self.node.type.high)


def converted(typed: Typed, ctype: CType) -> Typed:
    """The expression in this type, with a conversion if it needs one."""
    if typed.node.type.same_as(ctype):
        return typed
    value = None if typed.value is None else arithmetic.convert(typed.value, ctype)
    is_exact = ctype.low <= typed.range[0] and typed.range[1] <= ctype.high
    return Typed(tree.Convert(typed.node, ctype, typed.span, is_exact=is_exact), typed.span, value)


def number(value: int, span: Span) -> Typed:
    """A small constant that the source does not have."""
    return Typed(tree.Constant(value, INT), span, value)
