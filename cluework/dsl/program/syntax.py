"""A program as it is written, before names and types are checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from cluework.base.errors import Span
from cluework.base.record import record
from cluework.dsl.tokens import Token

ANNOTATION_START, ANNOTATION_END = "/*@", "@*/"
OF_A_LOOP = ("invariant", "variant", "loop assigns")
OF_A_FUNCTION: tuple[str, ...] = ("requires", "ensures", "assigns", "assumes", "complete", "disjoint", "decreases")
OF_A_FUNCTION += ("terminates", "exits")
"""The annotations that belong to each."""

Dialect = Literal["ACSL", "C0", "CBMC"]
"""Only ACSL computes in whole numbers. The others compute as C does."""


def hull(one: Span, other: Span) -> Span:
    """The least span that covers both. A macro can reorder its arguments, so the second need not come last."""
    return Span(min(one.start, other.start), max(one.end, other.end))


@record
class Constant:
    """A number or a character."""

    span: Span
    text: str


@record
class String:
    """A string literal. `text` is what stands between the quotes."""

    span: Span
    text: str


@record
class Name:
    """A variable or a constant."""

    span: Span
    text: str


@record
class Index:
    """`array[index]`"""

    span: Span
    array: Expression
    index: Expression


@record
class Call:
    """`name(arguments)`.

    `assert(e)` and its kin are calls too. A predicate may be given `labels`: `same{Pre, Here}(a)`.
    """

    span: Span
    name: Token
    arguments: Sequence[Expression]
    labels: Sequence[Token] = ()


@record
class Prefix:
    """A sign, `!`, `~`, `*`, `&` or `sizeof`."""

    span: Span
    operator: Token
    operand: Expression


@record
class Cast:
    """`(type)operand`. Without an operand, it is `sizeof(type)`."""

    span: Span
    type: Specifier
    operand: Expression | None


@record
class Chain:
    """Operands joined by operators of one precedence."""

    span: Span
    operands: Sequence[Expression]
    operators: Sequence[Token]


@record
class Ternary:
    """`condition ? then : otherwise`"""

    span: Span
    condition: Expression
    then: Expression
    otherwise: Expression


@record
class Assignment:
    """`target = value`, or `+=` and its kin. `++` and `--` have no value, and may stand after their target."""

    span: Span
    target: Expression
    operator: Token
    value: Expression | None
    is_postfix: bool = False


@record
class Bracketed:
    """`(inner)`, which is kept so that a quoted expression has both its brackets."""

    span: Span
    inner: Expression


@record
class Range:
    """`low .. high`, with both ends. In `a[..]` they are left out."""

    span: Span
    low: Expression | None
    high: Expression | None


@record
class Set:
    """`{a, b, c}`, in an annotation."""

    span: Span
    members: Sequence[Expression]


@record
class Quantifier:
    """`\\forall integer i, j; body`, or `\\exists`. Each variable is a declaration of its own."""

    span: Span
    is_universal: bool
    variables: Sequence[Declaration]
    body: Expression


@record
class Let:
    """`\\let name = value; body`"""

    span: Span
    name: Token
    value: Expression
    body: Expression


OfTheLogic = Range | Set | Quantifier | Let
Operation = Index | Call | Prefix | Cast | Chain | Ternary | Assignment | Bracketed
Expression = Constant | String | Name | Operation | OfTheLogic


@record
class Enum:
    """`enum tag`, `enum {A, B = 2}` or both."""

    tag: Token | None
    members: Sequence[tuple[Token, Expression | None]] | None


@record
class Specifier:
    """What comes before the names: `words` make the type, and `qualifiers` are `const`, `static` and the like."""

    span: Span
    words: Sequence[Token]
    qualifiers: frozenset[str]
    enum: Enum | None = None


@record
class Braces:
    """An array's values."""

    span: Span
    items: Sequence[Expression | Braces]


@record
class Declarator:
    """`x = 1`, `v[3]`, `*p` or `f(int x)`. A parameter's name may be empty, and so may an array's first size."""

    name: Token
    pointer: Token | None
    sizes: Sequence[Expression | None]
    parameters: Sequence[Declaration] | None = None
    value: Expression | Braces | None = None
    stars: int = 0
    is_variadic: bool = False

    @property
    def parameter_names(self) -> list[str]:
        """The names of a function's parameters, in order."""
        return [each.declarators[0].name.text for each in self.parameters or ()]


@record
class Declaration:
    """`type declarator, ...;`. The prototype of a function with no body may have a `contract`."""

    type: Specifier
    declarators: Sequence[Declarator]
    contract: Sequence[Annotation] = ()


@record
class Clause:
    """A clause of an annotation. It starts with `word`, such as `ensures` or `loop invariant`, at `place`."""

    word: str
    place: Span
    rest: Sequence[Token]
    is_closed: bool
    """By a semicolon."""
    behavior: str | None = None
    dialect: Dialect = "ACSL"

    @property
    def span(self) -> Span:
        """All of it but the semicolon."""
        return hull(self.place, self.rest[-1].span) if self.rest else self.place


@record
class Annotation:
    """A clause that could be parsed, with the call that says the same. One of a prototype has its `parameters`."""

    clause: Clause
    call: Call
    parameters: Sequence[str] = ()


@record
class Definition:
    """A `predicate`, or a `logic` function, which has a type."""

    clause: Clause
    type: Specifier | None
    head: Declarator
    labels: Sequence[Token]
    body: Expression
    is_recursive: bool


@record
class If:
    """A whole chain of `else if`."""

    branches: Sequence[tuple[Expression, Statement]]
    otherwise: Statement | None


@record
class Loop:
    """A `while`, `for` or `do`, as its `word` says. `annotations` stand in a comment before it."""

    word: Token
    start: Statement | None
    condition: Expression | None
    step: Expression | None
    body: Statement
    annotations: Sequence[Annotation] = ()


@record
class Switch:
    """`switch (value) body`. Its cases are labels in the body."""

    value: Expression
    body: Statement


@record
class Label:
    """`name:`, `case value:` or `default:`"""

    name: Token
    value: Expression | None = None


@record
class Jump:
    """A `break`, `continue`, `goto` or `return`, as its `word` says."""

    span: Span
    word: str
    label: Token | None = None
    value: Expression | None = None


@record
class Block:
    """`{ ... }`, an empty statement, or a statement with its labels."""

    statements: Sequence[Statement]


@record
class Function:
    """The definition of a function. `words` are the tokens of its body."""

    type: Specifier
    head: Declarator
    body: Block
    words: Sequence[str]
    annotations: Sequence[Annotation] = ()


@record
class Broken:
    """A statement that did not parse."""

    words: Sequence[str]


Control = If | Loop | Switch | Label | Jump | Block
Statement = Expression | Declaration | Annotation | Definition | Control | Function | Broken


def unbracketed(node: Expression) -> Expression:
    """The expression without any brackets around it."""
    while isinstance(node, Bracketed):
        node = node.inner
    return node


def names_in(node: Expression) -> set[str]:
    """The names that an expression has, free or bound, without those of functions."""
    if isinstance(node, Name):
        return {node.text}
    fields = [getattr(node, name) for name in node.__match_args__]
    parts = [part for field in fields for part in (field if isinstance(field, list | tuple) else [field])]
    return {name for part in parts if isinstance(part, Expression) for name in names_in(part)}
