"""Values, the finite sets that they come from, and the types of expressions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from cluework.base.text import digits
from cluework.dsl.puzzle.vocabulary.words import as_written

Value = int | str | bool | tuple["Value", ...]
"""A tuple is flat: `((1, 2), 3)` is kept as `(1, 2, 3)`, and only its type remembers the inner brackets."""


class Group(tuple[Value, ...]):
    """A set as a value, in order. Its `title` is what a reader would call it, such as `row 3`."""

    title: str | None = None

    @staticmethod
    def titled(title: str, values: Iterable[Value]) -> Group:
        """A set with a title."""
        group = Group(values)
        group.title = title
        return group


class Kind(Enum):
    """What sort of value an expression has. Each member's text is what an error calls it."""

    TRUTH = "a truth value"
    NUMBER = "a number"
    NAME = "a name"
    TUPLE = "a tuple"
    SET = "a set"
    MIXED = "a number or a name"
    """An entry of a table that has both."""
    ANY = "anything"
    """A parameter of a definition that has not been called yet."""


def kind_of(value: Value) -> Kind:
    """The kind of a value, which is never `MIXED` or `ANY`."""
    if isinstance(value, bool):
        return Kind.TRUTH
    if isinstance(value, tuple):
        return Kind.SET if isinstance(value, Group) else Kind.TUPLE
    return Kind.NUMBER if isinstance(value, int) else Kind.NAME


def as_number(value: Value) -> int:
    """The value as an `int`, for one whose type has been checked."""
    assert isinstance(value, int)
    return value


def show_value(value: Value) -> str:
    """A value as a result shows it: a name has no quotes, and a set goes by its title."""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, Group):
        return value.title or "{" + ", ".join(map(show_value, value)) + "}"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(show_value, value)) + ")"
    return digits(value) if isinstance(value, int) else value


def write_value(value: Value) -> str:
    """A value as a puzzle would write it, which for some names takes quotes."""
    if isinstance(value, tuple):
        opening, closing = "{}" if isinstance(value, Group) else "()"
        return opening + ", ".join(map(write_value, value)) + closing
    return as_written(value) if isinstance(value, str) else show_value(value)


def write_key(name: str, arguments: Sequence[Value]) -> str:
    """An entry as a puzzle would write it: `age("Ann Lee")`."""
    return f"{name}({','.join(map(write_value, arguments))})" if arguments else as_written(name)


def show_key(name: str, arguments: Sequence[Value]) -> str:
    """An entry as a result names it: `cell(1,2)`."""
    return f"{name}({','.join(map(_in_a_key, arguments))})" if arguments else name


def _in_a_key(value: Value) -> str:
    """An argument, in quotes only if needed: without them, `("a,b", "c")` and `("a", "b,c")` have one key."""
    if isinstance(value, str):
        return as_written(value) if "," in value or '"' in value else value
    return show_value(value)


class Domain:
    """Values of one kind, in the order written. A range is never expanded."""

    def __init__(
        self,
        values: range | tuple[Value, ...],
        kind: Kind,
        name: str | None = None,
        element: Type | None = None,
        is_cycle: bool = False,
    ) -> None:
        """`element` is the type of its values, if they are tuples or sets, or names of a larger domain."""
        self.values = values
        self.kind = kind
        self.name = name
        self.element = element
        self.is_cycle = is_cycle
        self.members: range | dict[Value, int] = (
            values if isinstance(values, range) else {value: at for at, value in enumerate(values)}
        )
        # len() fails on a range of more than 2**63 values.
        self.size = max(0, values.stop - values.start) if isinstance(values, range) else len(values)

    def position(self, value: Value) -> int:
        """Where a member stands in the domain, from 0."""
        if isinstance(self.members, range):
            return as_number(value) - self.members.start
        return self.members[value]

    def called(self, name: str | None) -> Domain:
        """The same domain under this name, if one is given."""
        return Domain(self.values, self.kind, name, self.element, self.is_cycle) if name else self

    def same_values(self, other: Domain) -> bool:
        """Whether the two have the same values, in any order."""
        if self.kind is not other.kind or self.size != other.size:
            return False
        if isinstance(self.values, range) and isinstance(other.values, range):
            return self.values == other.values
        return all(value in other.members for value in self.values)

    def spelled_out(self) -> str:
        """Its values for a message: `1..9`, or the first eight in braces."""
        if isinstance(self.values, range):
            return f"{digits(self.values.start)}..{digits(self.values.stop - 1)}"
        shown = [*map(show_value, self.values[:8])]
        if self.size > 8:
            shown.append("...")
        return "{" + ", ".join(shown) + "}"

    def __str__(self) -> str:
        return self.name or self.spelled_out()


BOOL = Domain((False, True), Kind.TRUTH, "bool")


class Type(NamedTuple):
    """The type of an expression: its own `domain` if it has one, and the `names` that it can stand for.

    A tuple has a type for each of its `parts`, and a set has one for its elements.
    """

    kind: Kind
    domain: Domain | None = None
    names: frozenset[Value] = frozenset()
    parts: tuple[Type, ...] = ()
    is_edge: bool = False
    """A pair of cells whose order does not matter."""

    @staticmethod
    def of(domain: Domain) -> Type:
        """The type of a domain's values."""
        return domain.element or Type(domain.kind, domain, frozenset(domain.values if domain.kind is Kind.NAME else ()))

    @staticmethod
    def tuple_of(*parts: Type) -> Type:
        return Type(Kind.TUPLE, parts=parts)

    @staticmethod
    def set_of(element: Type) -> Type:
        return Type(Kind.SET, parts=(element,))

    @property
    def leaves(self) -> list[Type]:
        """The types of a flat tuple's values. Anything else is its own one leaf."""
        return [leaf for part in self.parts for leaf in part.leaves] if self.kind is Kind.TUPLE else [self]

    @property
    def is_a_pair_of_cells(self) -> bool:
        """Whether it is an edge of the grid, or one that the user has made up."""
        kinds = [[leaf.kind for leaf in part.leaves] for part in self.parts]
        return self.kind is Kind.TUPLE and kinds == [[Kind.NUMBER] * 2] * 2

    def __str__(self) -> str:
        if self.kind is Kind.NAME and self.domain:
            return f"a name from {self.domain}"
        if self.kind is Kind.TUPLE:
            return "a pair" if len(self.leaves) == 2 else f"a tuple of {len(self.leaves)}"
        if self.kind is Kind.SET and self.parts and self.parts[0].kind is not Kind.ANY:
            return f"a set in which each is {self.parts[0]}"
        return str(self.kind.value)


TRUTH, NUMBER, ANY = Type(Kind.TRUTH), Type(Kind.NUMBER), Type(Kind.ANY)
CELL = Type.tuple_of(NUMBER, NUMBER)
EDGE = Type(Kind.TUPLE, parts=(CELL, CELL), is_edge=True)


def type_of(value: Value) -> Type:
    """The type of a known value. A set is judged by its first element."""
    if isinstance(value, Group):
        return Type.set_of(type_of(value[0]) if value else ANY)
    if isinstance(value, tuple):
        return Type.tuple_of(*map(type_of, value))
    if isinstance(value, str):
        return Type(Kind.NAME, None, frozenset([value]))
    return TRUTH if isinstance(value, bool) else NUMBER
