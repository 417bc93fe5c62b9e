"""What the parts of the expression checker know of the whole, which calls them and is called back."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, Protocol

from cluework.base.errors import Span
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed, TypeRules
from cluework.dsl.puzzle.domains import Domain


class Collected(NamedTuple):
    """A checked collection. `items` stand for its elements in type checks.

    If unknowns decide what is in it, `collection` has all that could be, and `test` says whether one of those is.
    """

    collection: tree.Collection
    items: Sequence[Typed]
    known: bool
    test: Callable[[Typed], Typed] | None = None
    size: Typed | None = None
    """Its size, if there is a better way to that than counting."""


class Checker(Protocol):
    """The `ExpressionChecker` of `dispatch.py`, which says what these methods do."""

    scope: Scope
    rules: TypeRules
    regions: list[tree.Connected]
    """The shapes in the present statement."""
    knowledge: list[tree.Knowledge]
    """Each `knows` and `sure` in the present statement."""
    universes: dict[Domain, None]

    def check(self, node: syntax.Expression, local: Locals) -> Typed: ...

    def formula(self, node: syntax.Expression, local: Locals) -> Typed: ...

    def number(self, node: syntax.Expression, local: Locals) -> Typed: ...

    def make_room(self, cells: int, span: Span) -> None: ...

    def grow(self, parts: int, span: Span) -> None: ...
