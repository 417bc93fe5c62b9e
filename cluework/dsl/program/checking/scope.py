"""What the names of a program stand for, and what its checking has found so far."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.base.text import did_you_mean
from cluework.dsl.foreign import is_c_file
from cluework.dsl.program import ctypes, tree
from cluework.dsl.program.checking.typed import Typed
from cluework.dsl.program.ctypes import BOOL, CType
from cluework.dsl.program.reading.syntax_errors import POINTERS
from cluework.dsl.tokens import Excused, Token


class Type(NamedTuple):
    """What a typedef, or the words before a name, stand for."""

    element: CType
    shape: tuple[int, ...] = ()
    is_const: bool = False


class Variable(NamedTuple):
    """A declared variable, with its `value` if it is a known const. It is not ready inside its own declaration."""

    symbol: tree.Symbol
    is_const: bool = False
    value: int | None = None
    is_ready: bool = True


class Unusable(NamedTuple):
    """`argv`, which may be declared as long as it is not used."""

    cause: str


Moment = Literal["now", "old", "loop entry"]
"""The state that a claim speaks of: the present one, that at the function's start, or that at the loop's."""


class Address(NamedTuple):
    """A pointer as it is written: into a `variable`, or a `row` of it, at an `offset`.

    In an annotation it may be a range of them, up to the `last_row` and the `last` offset. One that has a `moment`
    leads to the values of then. One that `is_flat` is an element's, and may run on into other rows.
    """

    variable: Variable
    span: Span
    row: Typed | None = None
    offset: Typed | None = None
    last_row: Typed | None = None
    last: Typed | None = None
    moment: Moment | None = None
    is_flat: bool = False

    @property
    def shape(self) -> tuple[int, ...]:
        """The sizes of the array that it moves in. A single value has none."""
        return self.variable.symbol.shape[1:] if self.row else self.variable.symbol.shape


Meaning = Variable | Type | Unusable | tree.Constant | Typed | Address
"""A constant is a member of an enum. The last two are for what a quantifier or a predicate binds."""


class Scope:
    """The open blocks, with their names. In a `boolean` program, which declares nothing, each name is a bool."""

    def __init__(self, source: Source, boolean: bool, budget: Budget) -> None:
        self.source, self.boolean, self.budget = source, boolean, budget
        self.blocks: list[dict[str, tuple[Meaning, Span]]] = [{}]
        self.excused: set[str] = set()
        """Names whose declaration may have been in a statement with a mistake."""
        self.bools: dict[tree.Symbol, Token] = {}
        """The names of a Boolean program, where each is first used."""

    @property
    def is_outermost(self) -> bool:
        """Whether no block or function is open."""
        return len(self.blocks) == 1

    @contextmanager
    def block(self) -> Iterator[None]:
        """Opens a block, whose names are gone afterwards."""
        self.blocks.append({})
        try:
            yield
        finally:
            self.blocks.pop()

    @contextmanager
    def outermost(self) -> Iterator[None]:
        """Hides all but the outermost block for a while."""
        inner, self.blocks = self.blocks, self.blocks[:1]
        try:
            yield
        finally:
            self.blocks = inner

    def declare(self, name: Token, meaning: Meaning) -> None:
        """Gives a name its meaning in the innermost block, which must not have it yet."""
        if name.text in self.blocks[-1]:
            line = self.source.line_of(self.blocks[-1][name.text][1].start)
            raise Mistake(name.span, f"'{name.text}' is already declared, on line {line}")
        if isinstance(meaning, Variable) and name.text in ctypes.predefined():
            raise Mistake(name.span, f"'{name.text}' is a predefined constant", "Choose another name.")
        self.redeclare(name, meaning)

    def redeclare(self, name: Token, meaning: Meaning) -> None:
        """Gives a name its meaning in the innermost block, whatever it meant before."""
        self.blocks[-1][name.text] = meaning, name.span

    def forget_values(self, symbols: Collection[tree.Symbol]) -> None:
        """Drops the known values of these consts, which have none after a jump past their declarations."""
        for block in self.blocks:
            for name, (meaning, span) in block.items():
                if isinstance(meaning, Variable) and meaning.symbol in symbols:
                    block[name] = meaning._replace(value=None), span

    def lookup(self, name: str) -> Meaning | None:
        """What a name means in the innermost block that has it, if any does."""
        for block in reversed(self.blocks):
            if name in block:
                return block[name][0]
        return None

    def variables(self, hidden_too: bool = False) -> list[tree.Symbol]:
        """The variables that exist here, in the order of their declarations."""
        every = [(name, meaning) for block in self.blocks for name, (meaning, _) in block.items()]
        listed = every if hidden_too else dict(every).items()
        return [meaning.symbol for _, meaning in listed if isinstance(meaning, Variable)]

    def variable(self, name: Token) -> Variable:
        """The variable of this name, or raises with what the name is instead. A Boolean program gets a new one."""
        meaning = self.lookup(name.text)
        if isinstance(meaning, Variable):
            if not meaning.is_ready:
                raise Mistake(name.span, f"'{name.text}' is used in its own declaration, before it has a value")
            return meaning
        if isinstance(meaning, Unusable) or name.text == "NULL":
            raise Mistake(name.span, f"'{name.text}': {meaning.cause if isinstance(meaning, Unusable) else POINTERS}")
        if meaning is not None:
            what = "type" if isinstance(meaning, Type) else "constant"
            raise Mistake(name.span, f"'{name.text}' is a {what}, not a variable")
        if name.text in ctypes.predefined():
            raise Mistake(name.span, f"'{name.text}' is a predefined constant, not a variable")
        if self.boolean:
            return self._new_bool(name)
        raise Excused if name.text in self.excused else self._undeclared(name)

    def _undeclared(self, name: Token) -> Mistake:
        if name.text.lstrip("\\") == "result":
            hint = "Inside ensures(...), it is what the function returns."
            return Mistake(name.span, f"'{name.text}' is not declared", hint)
        guess = did_you_mean(name.text, [*ctypes.predefined(), *(text for block in self.blocks for text in block)])
        if self.is_like_a_macro(name):
            return undeclared_macro(name, guess)
        hint = guess or f"Declare it before this line, in this block or one around it: int {name.text};"
        return Mistake(name.span, f"'{name.text}' is not declared", hint)

    def is_like_a_macro(self, name: Token) -> bool:
        """Whether it is a name such as `BUFFER_SIZE`, in a C file. `P` and `Q1` rather name propositions."""
        capitals = re.fullmatch(r"[A-Z0-9_]+", name.text) and len(re.findall("[A-Z]", name.text)) > 1
        return bool(capitals) and is_c_file(self.source.name)

    def _new_bool(self, name: Token) -> Variable:
        variable = Variable(tree.Symbol(name.text, BOOL, is_global=True))
        self.bools[variable.symbol] = name
        if name.text.lower() in ("true", "false") and not self.is_like_a_macro(name):
            self.source.warn(name.span, f"'{name.text}' is an input here", f"The constant is '{name.text.lower()}'.")
        self.blocks[0][name.text] = variable, name.span
        return variable

    def refuse_in_boolean(self, span: Span, what: str) -> None:
        """Raises in a Boolean program, where `what` has no place."""
        if self.boolean:
            message = f"with no declarations every name is a bool, so {what} has no place here"
            raise Mistake(span, message, "Declare the variables, as in: int x;")


def undeclared_macro(name: Token, guess: str | None = None) -> Mistake:
    """The mistake for a name in capitals that nothing defines. `guess` is a hint to give instead of the usual one."""
    if name.text in ("TRUE", "FALSE"):
        guess = f"Did you mean '{name.text.lower()}'?"
    hint = guess or f"Only a header beside the file is read. Give its value with -D {name.text}=..., or with #define."
    return Mistake(name.span, f"'{name.text}' is not declared, and looks like a macro", hint)
