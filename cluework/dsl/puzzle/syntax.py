"""A puzzle as it is written, before names and types are checked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, assert_never

from cluework.base.errors import Span
from cluework.base.record import record
from cluework.dsl.tokens import Token


@record
class Constant:
    """A number, `true` or `false`."""

    span: Span
    value: int | bool


@record
class Name:
    """A name with no arguments. One in quotes is never a variable."""

    span: Span
    text: str
    is_quoted: bool = False

    @property
    def token(self) -> Token:
        """The name as a token, which is what a scope looks up."""
        return Token(self.text, self.span)


Pattern = tuple[Token, ...]
"""One variable, or several that take a tuple apart."""


class Binder(NamedTuple):
    """`x, y in D`, or `(r, c) in D`. In `∀x`, the variable has nothing to run over: its places will tell."""

    patterns: tuple[Pattern, ...]
    collection: Expression | None

    @property
    def names(self) -> list[Token]:
        """All the variables that it binds, from left to right."""
        return [name for pattern in self.patterns for name in pattern]


@record
class Loop:
    """`x, y in D, z in 1..n until blocker where guard`"""

    span: Span
    binders: tuple[Binder, ...]
    guard: Expression | None
    blocker: Expression | None = None


@record
class Call:
    """`f(a, b)`, `f(a for loop)` with one argument, or `knows(a given b, c)`."""

    span: Span
    name: Token
    arguments: tuple[Expression, ...]
    loop: Loop | None
    given: tuple[Expression, ...] = ()


@record
class Prefix:
    """`not` or `-`."""

    span: Span
    operator: str
    operand: Expression


@record
class Chain:
    """Operands joined by operators of one precedence, each under its standard spelling."""

    span: Span
    operands: tuple[Expression, ...]
    operators: tuple[Token, ...]


@record
class Bracketed:
    """`(inner)`. It is kept, because brackets settle what would otherwise be ambiguous."""

    span: Span
    inner: Expression


@record
class Set:
    """`{a, b}`: a domain, the right side of `in`, or a clause."""

    span: Span
    items: tuple[Expression, ...]
    is_cycle: bool = False


@record
class Comprehension:
    """`{item for loop}`"""

    span: Span
    item: Expression
    loop: Loop


@record
class Tuple:
    """`(a, b)`"""

    span: Span
    items: tuple[Expression, ...]


@record
class Quantifier:
    """`forall` or `exists`. With no dot or colon it is `tight`, and binds like `not`."""

    span: Span
    universal: bool
    loop: Loop
    body: Expression
    tight: bool = False


@record
class If:
    """`if c then a else if d then b else otherwise`"""

    span: Span
    branches: tuple[tuple[Expression, Expression], ...]
    otherwise: Expression | None


Expression = Constant | Name | Call | Prefix | Chain | Bracketed | Set | Comprehension | Tuple | Quantifier | If


def children(node: Expression) -> Iterator[Expression]:
    """The direct parts of a node, apart from those in its loop."""
    match node:
        case Call():
            yield from (*node.arguments, *node.given)
        case Chain(operands=parts) | Set(items=parts) | Tuple(items=parts):
            yield from parts
        case Prefix(operand=part) | Bracketed(inner=part) | Quantifier(body=part) | Comprehension(item=part):
            yield part
        case If():
            yield from (part for branch in node.branches for part in branch)
            if node.otherwise:
                yield node.otherwise
        case Constant() | Name():
            pass
        case _:
            assert_never(node)


def walk(root: Expression) -> Iterator[tuple[Expression, frozenset[str]]]:
    """Every node from left to right, with the names that the loops around it bind."""
    pending = [(root, frozenset[str]())]
    while pending:
        node, bound = pending.pop()
        yield node, bound
        inside = []
        if isinstance(node, Call | Quantifier | Comprehension) and node.loop:
            for binder in node.loop.binders:
                if binder.collection:
                    inside.append((binder.collection, bound))
                bound |= {name.text for name in binder.names}
            inside += [(condition, bound) for condition in (node.loop.blocker, node.loop.guard) if condition]
        inside += [(child, bound) for child in children(node)]
        pending += reversed(inside)


def joined(operator: str, operands: Sequence[Expression], span: Span) -> Expression:
    """A chain for a construct that is short for one: `{p, q}` is `(p) or (q)`."""
    if not operands:
        return Constant(span, operator == "and")
    if len(operands) == 1:
        return Bracketed(span, operands[0])
    bracketed = tuple(Bracketed(operand.span, operand) for operand in operands)
    return Chain(span, bracketed, tuple(Token(operator, span) for _ in operands[1:]))


def unbracketed(node: Expression) -> Expression:
    """The expression inside all its outer brackets."""
    while isinstance(node, Bracketed):
        node = node.inner
    return node


@record
class Signature:
    """`cell(Row, Col)` or `x` in a declaration."""

    name: Token
    domains: tuple[Expression, ...]


@record
class Const:
    """`const signature = value`. A table is kept as one token, and read once its domains are known."""

    signature: Signature
    value: Expression | Token


@record
class Domain:
    """`domain name = values`"""

    name: Token
    values: Expression


@record
class Var:
    """`var`, or `pred` if there is no domain."""

    signatures: tuple[Signature, ...]
    domain: Expression | None


@record
class Category:
    """`category name = members over domain`"""

    name: Token
    members: Expression
    domain: Expression


@record
class Def:
    """`def name(parameters) := body`"""

    name: Token
    parameters: tuple[Token, ...]
    body: Expression


@record
class Given:
    """`given name = table`"""

    name: Token
    table: Token


@record
class Claim:
    """A clue, `ask`, `prove`, `minimize` or `maximize`.

    A goal may have `premises` that are its alone, and an `ask` may have a `condition`.
    """

    span: Span
    kind: str
    label: str | None
    body: Expression
    premises: tuple[Expression, ...] = ()
    condition: Expression | None = None


@record
class Argument:
    """`premise, premise ⊨ conclusion`, or some of that. `reading/sequents.py` turns it into claims."""

    span: Span
    label: str | None
    premises: tuple[Expression, ...]
    sign: Token | None
    conclusion: Expression | None


@record
class RuledLine:
    """The line that a book draws above a conclusion."""

    span: Span


@record
class Show:
    """`show names`"""

    names: tuple[Token, ...]


@record
class Say:
    """`say name(parameters) "wording" else "otherwise"`"""

    name: Token
    parameters: tuple[Token, ...]
    wording: Token
    otherwise: Token | None


@record
class Use:
    """`use sudoku`, or `use "my.puz"`"""

    span: Span
    name: Token


@record
class Grid:
    """`grid table`, or `grid height, width`"""

    span: Span
    sizes: tuple[Expression, ...]


@record
class Needs:
    """`needs [all] name(domains): values or values where entry = "spelling" = "spelling", ...`"""

    is_full: bool
    signature: Signature
    values: Expression | None
    spellings: tuple[tuple[Token, ...], ...] = ()
    """Each is an entry, and then its other spellings."""
    is_domain: bool = False
    """Whether it is `needs domain name`."""


@record
class Requirement:
    """`needs "what": formula`"""

    what: str
    body: Expression


@record
class Draw:
    """`draw mark(arguments) for loop`"""

    span: Span
    mark: Token
    arguments: tuple[Expression, ...]
    loop: Loop | None


@record
class Broken:
    """A statement that did not parse. Its words may have been declarations, so their uses are excused."""

    words: tuple[str, ...]


Statement = (
    Const
    | Domain
    | Var
    | Category
    | Def
    | Given
    | Claim
    | Show
    | Say
    | Use
    | Grid
    | Needs
    | Requirement
    | Draw
    | Broken
)
