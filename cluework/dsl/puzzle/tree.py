"""A checked puzzle: names are resolved, types agree and definitions are expanded."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields
from itertools import product
from math import prod
from typing import Any, Literal

from cluework.base.errors import Span
from cluework.base.record import record
from cluework.base.source import Source
from cluework.dsl.puzzle import built_ins
from cluework.dsl.puzzle.domains import Domain, Type, Value

Arguments = tuple[Value, ...]
Fold = Literal["forall", "exists"] | built_ins.Aggregate
Operator = Literal["**"] | built_ins.Operation
LogicalOperator = Literal["and", "or", "xor", "<->", "->"]

_NOTHING: Mapping[Any, Any] = {}


@record
class Family:
    """A `var`, a `pred` or a category's member: one unknown per combination of arguments."""

    name: str
    span: Span
    parameters: tuple[Domain, ...]
    domain: Domain
    type: Type
    keys: Domain | None = None
    """The combinations that there are, if it was declared on a set of tuples that leaves some out."""
    is_on_edges: bool = False
    """Whether it is declared on the grid's edges, whose two ends may then come in either order."""

    def arguments(self) -> Iterator[Arguments]:
        """The arguments of each of its unknowns, in order."""
        return iter(self.keys.values) if self.keys else combinations(self.parameters)  # type: ignore[arg-type]

    @property
    def size(self) -> int:
        """How many unknowns it has."""
        return size_of(self.parameters, self.keys)


def size_of(domains: tuple[Domain, ...], keys: Domain | None = None) -> int:
    """How many ways there are to take one value from each domain. If `keys` are given, only those ways count."""
    return keys.size if keys else prod(domain.size for domain in domains)


def combinations(domains: tuple[Domain, ...]) -> Iterator[Arguments]:
    """Every way to take one value from each domain, with the last one changing fastest."""
    # product() expands every range first, even beside an empty one.
    return product(*[d.values for d in domains]) if all(d.size for d in domains) else iter(())


@record
class Table:
    """A `const` with arguments. A relation lists only its true entries."""

    name: str
    parameters: tuple[Domain, ...]
    entries: Mapping[Arguments, Value]
    type: Type
    spans: Mapping[Arguments, Span] = _NOTHING
    """Where each entry stands, and each gap of a grid."""
    span: Span | None = None
    mixed: Table | None = None
    """The table of numbers and names that this one has just one kind of."""
    choices: tuple[Value, ...] = ()
    """The entries that a rule file allows in it, if they are few."""
    is_on_edges: bool = False
    """Whether its keys are edges. Unlike an unknown, it has each only with its ends in the order written."""


@record
class Category:
    """Unknowns that all differ: its `members`, or for a category of numbers the entries of one `unknown`."""

    name: str
    span: Span
    members: tuple[Family, ...]
    domain: Domain
    unknown: Family | None = None

    @property
    def families(self) -> tuple[Family, ...]:
        """The families whose values must all differ."""
        return (self.unknown,) if self.unknown else self.members


@record
class Constant:
    """A known value."""

    value: Value


@record
class Variable:
    """A variable that a loop binds. Each binding is its own object, so names cannot be captured."""

    name: str


@record
class Apply:
    """An unknown or a table at its arguments. If those are `known`, a missing value is an error."""

    target: Family | Table
    arguments: tuple[Expression, ...]
    known: bool
    span: Span


@record
class Tuple:
    """A flat tuple: its items are terms, and none is a tuple."""

    items: tuple[Expression, ...]


@record
class Part:
    """One item of a tuple, from 0."""

    operand: Expression
    index: int


@record
class Owner:
    """`Pet(bob)`: the name of the member that has this place. It has no value if none has."""

    category: Category
    place: Expression


@record
class Not:
    """Negation."""

    operand: Expression


@record
class Connective:
    """`and`, `or`, `xor`, `<->`, or `->`, which groups to the right and knows where its `premises` are written."""

    operator: LogicalOperator
    operands: tuple[Expression, ...]
    premises: Span | None = None


@record
class Compare:
    """`=`, `!=`, `<`, `<=`, `>` or `>=`. The last four see numbers or tuples of them: a name is its `Position`."""

    operator: str
    left: Expression
    right: Expression


@record
class Member:
    """`in`, or `not in`. Like `!=`, the latter is false if a term has no value."""

    term: Expression
    collection: Collection
    negated: bool
    span: Span | None = None


@record
class Sum:
    """Terms with their signs, 1 or -1."""

    terms: tuple[tuple[int, Expression], ...]


@record
class Divide:
    """`//` or `%`. `known` says that the divisor holds no unknown."""

    operator: Literal["//", "%"]
    dividend: Expression
    divisor: Expression
    known: bool
    span: Span


@record
class Operation:
    """A power, or a built-in on a few numbers. `known` says that a missing value would not depend on an unknown."""

    function: Operator
    operands: tuple[Expression, ...]
    known: bool
    span: Span


@record
class Computed:
    """A function of the grid's geometry, on known operands."""

    function: Callable[..., Value]
    operands: tuple[Expression, ...]
    span: Span


@record
class Step:
    """`day + 2`. It has no value past the ends of the domain, unless that is a cycle."""

    operand: Expression
    amount: Expression
    domain: Domain
    span: Span


@record
class Position:
    """Where a value stands in a domain that is sure to hold it, from 1."""

    operand: Expression
    domain: Domain


@record
class Defined:
    """`defined(term)`"""

    term: Expression


@record
class Conditional:
    """The value of the first branch whose condition holds."""

    branches: tuple[tuple[Expression, Expression], ...]
    otherwise: Expression
    is_formula: bool


@record
class Range:
    """A range whose ends depend on bound variables."""

    low: Expression
    high: Expression


@record
class Listed:
    """A set of terms."""

    items: tuple[Expression, ...]


@record
class Comprehension:
    """`{item for loop}`, all of it known."""

    item: Expression
    loop: Loop


@record
class Elements:
    """The elements of a set that is a value."""

    operand: Expression


Collection = Domain | Range | Listed | Comprehension | Elements


@record
class Set:
    """A known collection as a value."""

    collection: Collection
    span: Span


@record
class Binder:
    """`x in D`"""

    variable: Variable
    collection: Collection


@record
class Loop:
    """Every binding of the binders for which the guard holds. It is `known` if the guard holds no unknown."""

    binders: tuple[Binder, ...]
    guard: Expression | None
    span: Span
    guard_span: Span | None = None
    known: bool = True
    blocker: Expression | None = None
    """The last variable stops before the first value for which this holds."""


@record
class Aggregate:
    """`forall`, `exists`, or a built-in that takes any number of items. With a loop, there is one item."""

    function: Fold
    items: tuple[Expression, ...]
    loop: Loop | None
    span: Span


@record
class Connected:
    """The bindings for which `inside` holds: cells, which touch side to side or along `edge`, or else edges.

    As a formula it says that they have the `shape`: `connected`, `loop` or `paths`.
    """

    loop: Loop
    inside: Expression
    edge: Family | Table | None = None
    are_edges: bool = False
    shape: built_ins.Shape = "connected"


@record
class Region:
    """What hangs together with a cell in a graph. With a `target`, whether that is in it; without, its size."""

    graph: Connected
    source: Expression
    target: Expression | None


@record
class Tour:
    """`circuit`. Each binding of the loop is a `member`, and `step` is the member that comes after it."""

    loop: Loop
    member: Expression
    step: Expression


@record
class Arcs:
    """An `arc` for each binding of the loop: a flat tuple of where it starts and where it ends."""

    loop: Loop
    arc: Expression
    go_both_ways: bool


@record
class Reaches:
    """One or more arcs lead from the source to the target. Each of those is given as the parts of a tuple."""

    arcs: Arcs
    source: tuple[Expression, ...]
    target: tuple[Expression, ...]


@record
class Runs:
    """The true items stand in unbroken runs of these lengths, in this order."""

    item: Expression
    loop: Loop
    lengths: Expression


@record
class Knowledge:
    """`knows` or `sure`, among the worlds that agree with this one on what is `given`.

    The given terms are taken once for each binding of the loop, if there is one.
    """

    function: built_ins.Knowledge
    subjects: tuple[Expression, ...]
    given: tuple[Expression, ...]
    loop: Loop | None
    span: Span


Expression = (
    Constant
    | Variable
    | Apply
    | Tuple
    | Part
    | Owner
    | Operation
    | Step
    | Set
    | Knowledge
    | Computed
    | Region
    | Runs
    | Tour
    | Reaches
    | Not
    | Connective
    | Compare
    | Member
    | Sum
    | Divide
    | Position
    | Defined
    | Conditional
    | Aggregate
    | Connected
)


def parts_of(node: object) -> Iterator[object]:
    """The node and all that is inside it, down to the unknowns and tables that it names."""
    pending, seen = [node], set()
    while pending:
        part = pending.pop()
        if type(part) is tuple:
            pending += part
        elif hasattr(part, "__dataclass_fields__") and part not in seen:
            seen.add(part)
            yield part
            if not isinstance(part, Constant | Family | Table):
                pending += [getattr(part, each.name) for each in fields(part)]  # type: ignore[arg-type]


def free_variables(node: object) -> list[Variable]:
    """The variables in a node that no loop inside it binds."""
    parts = list(parts_of(node))
    bound = {part.variable for part in parts if isinstance(part, Binder)}
    return [part for part in parts if isinstance(part, Variable) and part not in bound]


@record
class Claim:
    """A clue, a question or the objective. `kind` is `clue`, `given` or the statement's word."""

    kind: str
    label: str | None
    line: int
    text: str
    span: Span
    body: Expression
    type: Type
    uses_worlds: bool = False
    """It holds `knows` or `sure`, so its meaning depends on the clues above it."""
    question: Question | None = None
    order: int = 0
    """How many clues stand above it."""


@record
class Question:
    """What an `ask` has besides its body. `subjects` are the texts that it asks for.

    If it asks for a whole unknown or category, those are the `families`, and the body means nothing.
    """

    subjects: tuple[str, ...]
    families: tuple[Family, ...]
    condition: Expression | None
    condition_text: str


@record
class Wording:
    """What `say` gives: format strings with the arguments as fields 0, 1, ... and the value as `value`.

    A verb phrase, such as `keeps the {value}`, has no field for its subject.
    """

    holds: str
    otherwise: str | None
    is_phrase: bool = False


@record
class Draw:
    """A mark on the board, for each binding of the loop. Its `places` are cells, or one set of cells."""

    mark: str
    places: tuple[Expression, ...]
    values: tuple[Expression, ...]
    loop: Loop | None
    span: Span


@record
class Drawing:
    """The size of the grid, and what is drawn on it."""

    height: int
    width: int
    marks: tuple[Draw, ...]


@record
class Puzzle:
    """A whole checked puzzle. Everything in it is in source order."""

    source: Source
    families: tuple[Family, ...]
    categories: tuple[Category, ...]
    clues: tuple[Claim, ...]
    questions: tuple[Claim, ...]
    objective: Claim | None
    shown: tuple[Family, ...]
    wordings: Mapping[Family | Category | Domain, Wording]
    is_plain_logic: bool
    universes: tuple[Domain, ...]
    """What a bare `∀x` or `∃x` runs over. A reader could take a proof about these for one about any domain."""
    drawing: Drawing | None = None
    data: Mapping[str, Table] = _NOTHING
    """The tables that a rule file needs."""
    genre: str | None = None
    known: Mapping[str, Table | Constant | Domain] = _NOTHING
    """The constants and domains of the user's own file."""
    definitions: Mapping[str, str] = _NOTHING
    """The text of each of its definitions."""

    @property
    def uses_worlds(self) -> bool:
        """Whether a clue or the objective has `knows` or `sure`, so that its meaning rests on earlier clues."""
        return any(claim.uses_worlds for claim in (*self.clues, *filter(None, [self.objective])))

    def clues_above(self, claim: Claim) -> tuple[Claim, ...]:
        """The clues that stand before this claim in the source."""
        return tuple(clue for clue in self.clues if clue.order < claim.order)


Valuation = Mapping[Family, Mapping[Arguments, Value]]
