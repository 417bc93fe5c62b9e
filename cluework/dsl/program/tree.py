"""A checked program. Every conversion is explicit, and every place that can fail carries its check.

`break`, `continue`, `return`, `goto` and the cases of a `switch` are all jumps forward to a label.
"""

from __future__ import annotations

import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import NamedTuple

from cluework.base.errors import Span
from cluework.base.record import record
from cluework.base.source import Source
from cluework.dsl.program.ctypes import BOOL, VOID, CType

FaultKind = typing.Literal["division", "shift", "index", "overflow", "overlap"]
ClaimKind = typing.Literal[
    "assert", "requires", "ensures", "invariant", "variant", "assigns", "behaviors", "annotation"
]
CheckKind = typing.Literal[FaultKind, ClaimKind]
CLAIM_KINDS: tuple[ClaimKind, ...] = typing.get_args(ClaimKind)
NOWHERE = Span(0, 0)
"""The place of an assumption that the checker has added, such as the range of an input. No report quotes it."""
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")

Role = typing.Literal["input", "local", "parameter", "result", "unknown", "hidden"]
"""An `input` is meant to have any value, where a `local` may just lack one. An `unknown` is what a call gives."""


@record
class Symbol:
    """A variable, or an array if it has a shape.

    An array parameter stands for its argument, and has 0 rows if its size is not given. A pointer is one of those, and
    `is_starred` if its function writes `*p`, and never `p[i]`.
    """

    name: str
    type: CType
    shape: tuple[int, ...] = ()
    role: Role = "input"
    is_global: bool = False
    is_starred: bool = False

    @property
    def length(self) -> int:
        """The number of its elements, which is 1 if it is no array."""
        return prod(self.shape)


Location = tuple[Symbol, int]


def location_name(location: Location) -> str:
    """A location as C writes it: `x`, `*p`, `v[2]` or `m[1][0]`."""
    symbol, at = location
    if symbol.is_starred and not at:
        earlier, bracket, name = symbol.name.rpartition("(")  # As in `old(*p)`.
        return f"{earlier}{bracket}*{name}"
    if len(symbol.shape) == 2:
        return "{}[{}][{}]".format(symbol.name, *divmod(at, symbol.shape[1]))
    return f"{symbol.name}[{at}]" if symbol.shape else symbol.name


Context = tuple[int, ...]
"""Where a run is: the number of each open call, and minus the number of each open loop's round."""


class Input(NamedTuple):
    """A value that a run is given. A declaration in a loop or a function makes new inputs at each visit."""

    symbol: Symbol
    at: int
    context: Context


@record
class Check:
    """A way for a run to fail. `span` is the whole operation, and `line` that of its operator.

    One that `is_a_trap` should never be reached. One that `is_quiet`, as that of `*p`, is not listed where it holds.
    """

    kind: CheckKind
    line: int
    span: Span
    is_a_trap: bool = False
    is_quiet: bool = False


@record
class Label:
    """A place to jump to. As a statement, it marks that place."""

    name: str


# Expressions


@record
class Constant:
    """A literal or a predefined limit. It has a `name` if it is not written as a number."""

    value: int
    type: CType
    name: str | None = None


@record
class Subscript:
    """An index into an array. It has no check if it is sure to be inside."""

    index: Expression
    check: Check | None


@record
class Read:
    """A variable or an element. It also names the target of an assignment, or what a pointer is taken from."""

    symbol: Symbol
    subscripts: tuple[Subscript, ...]
    type: CType
    span: Span

    @property
    def is_array(self) -> bool:
        """Whether it names a whole array or a row, and not one value."""
        return len(self.subscripts) < len(self.symbol.shape)

    @property
    def shape(self) -> tuple[int, ...]:
        """The sizes that are left after its subscripts."""
        return self.symbol.shape[len(self.subscripts) :]


@record
class Pointer:
    """An argument that refers to a variable, an array or a row, from `offset` on. The `check` keeps that inside.

    One that `is_flat` takes the rows of its `base` as one long array. With a `length` it reaches just so many.
    """

    base: Read
    offset: Subscript | None = None
    is_read_only: bool = False
    is_flat: bool = False
    length: Expression | None = None
    type: CType = VOID


Quantity = typing.Literal["before", "onward", "start", "writable"]


@record
class Measure:
    """A number that describes a pointer.

    It is how many elements or rows it may reach `before` it or from it `onward`, how far from the `start` of its
    variable it stands, or whether it is `writable`.
    """

    quantity: Quantity
    pointer: Pointer
    type: CType


@record
class SameVariable:
    """That two pointers lead into one variable."""

    one: Pointer
    other: Pointer
    type: CType = BOOL


@record
class Previous:
    """What the target of a compound assignment holds."""

    type: CType


@record
class Convert:
    """A conversion to another type. `span` is the operand's. One that `is_a_cast` stands in the source."""

    operand: Expression
    type: CType
    span: Span
    is_a_cast: bool = False
    is_exact: bool = False
    """It is known to change no value."""


@record
class Unary:
    """`-`, `~` or `!`."""

    operator: str
    operand: Expression
    type: CType
    check: Check | None
    span: Span


@record
class Link:
    """One operation of a chain. The value so far is converted to `left_type` first; `right` is converted already."""

    operator: str
    left_type: CType
    right: Expression
    type: CType
    checks: tuple[Check, ...]
    span: Span
    left_span: Span
    right_span: Span
    shift_limit: int = 0
    """In whole numbers, a count must be less than this. In C the limit is the width."""


@record
class Chain:
    """Binary operations, from left to right. It is a list, so that a long sum is no deep tree."""

    first: Expression
    links: tuple[Link, ...]
    type: CType


@record
class Logical:
    """`&&`, `||` or `==>` on truth values, which are evaluated only as far as needed."""

    operator: str
    operands: tuple[Expression, ...]
    span: Span
    type: CType = BOOL


@record
class Ternary:
    """`condition ? then : otherwise`, of which only one branch is evaluated."""

    condition: Expression
    then: Expression
    otherwise: Expression
    type: CType


@record
class Quantified:
    """That the body is true of all values from `low` to `high`, or of some.

    They are tried upwards, as far as needed.
    """

    is_universal: bool
    variable: Symbol
    low: Expression
    high: Expression
    body: Expression
    span: Span
    type: CType = BOOL


@record
class Abbreviation:
    """A use of a `predicate` or the like. Only the `meaning` is evaluated: the rest says how it was written.

    A range of elements, as `\\valid` takes, is three arguments: a pointer, and the first and the last index.
    """

    name: str
    arguments: tuple[Expression, ...]
    meaning: Expression
    type: CType


@record
class Assign:
    """An assignment, whose target's index is evaluated before its value. `x++` gives the old value."""

    target: Read
    value: Expression
    gives_old: bool
    span: Span
    type: CType


@record
class Call:
    """A call. One that starts a run has a `setup`, which makes its parameters, and what it requires is assumed.

    A recursive call may have `guards`, which check that a variant falls. Each is called first, with its own arguments
    and then the values of these.
    """

    function: Function
    arguments: tuple[Expression, ...]
    number: int
    span: Span
    type: CType
    setup: tuple[Statement, ...] | None = None
    guards: Sequence[Call] = ()

    @property
    def is_entry(self) -> bool:
        """Whether it starts a run."""
        return self.setup is not None


@record
class Unknown:
    """A call of a function with no body, which gives any value. All that its `fills` reach gets any values too."""

    symbol: Symbol
    arguments: tuple[Expression, ...]
    fills: tuple[tuple[Pointer, Symbol], ...]
    span: Span
    type: CType


@record
class Assert:
    """A claim: the run fails here if the condition is false. `condition_span` is that of the condition alone."""

    condition: Expression
    check: Check
    condition_span: Span
    type: CType = VOID


@record
class Assume:
    """An assumption: the run is dropped here if the condition is false."""

    condition: Expression
    span: Span
    type: CType = VOID


@record
class Limit:
    """A run is not followed further if the condition is false, since it needs numbers that are too large."""

    condition: Expression
    span: Span
    type: CType = VOID


@record
class Halt:
    """`exit` or `abort`: the run ends here, and has not failed."""

    arguments: tuple[Expression, ...]
    type: CType = VOID


Expression = (
    Constant
    | Read
    | Pointer
    | Measure
    | SameVariable
    | Previous
    | Convert
    | Unary
    | Chain
    | Logical
    | Ternary
    | Quantified
    | Abbreviation
    | Assign
    | Call
    | Unknown
    | Assert
    | Assume
    | Limit
    | Halt
)


def read_of(symbol: Symbol, span: Span) -> Read:
    """A variable, or a whole array, as an expression."""
    return Read(symbol, (), symbol.type, span)


def base_of(argument: Expression) -> Symbol | None:
    """The variable that an argument leads into, if it is a pointer."""
    return argument.base.symbol if isinstance(argument, Pointer) else None


def operation(left: Expression, operator: str, right: Expression, span: Span) -> Chain:
    """One operation with no check, on two operands of one type. It is for code that the checker adds."""
    ctype = BOOL if operator in COMPARISONS else left.type
    return Chain(left, (Link(operator, left.type, right, ctype, (), span, span, span),), ctype)


# Statements


@record
class Declare:
    """Makes a variable. Without values it is an input. An array's missing values are zero."""

    symbol: Symbol
    values: tuple[Expression, ...] | None
    span: Span


@record
class Allocate:
    """Makes an array of inputs whose number of rows is only known now. A run with a long one may not be followed."""

    symbol: Symbol
    rows: Expression
    span: Span
    is_single: bool = False
    """It stands for the one value that a pointer points to."""
    first: Expression | None = None
    """The rows before this one may not be used."""


@record
class Bind:
    """Gives a pointer parameter of an entry what it points to."""

    symbol: Symbol
    pointer: Pointer
    span: Span


@record
class Remember:
    """Copies each of these variables to the one that stands for its earlier value."""

    olds: dict[Symbol, Symbol]
    span: Span


@record
class Evaluate:
    """An expression, for its effects."""

    expression: Expression
    span: Span


@record
class Alternative:
    """One branch of an `If`. `span` is the condition's."""

    condition: Expression
    body: tuple[Statement, ...]
    span: Span


@record
class If:
    """The first branch whose condition holds. A jump from outside a branch may land on one of the `labels` inside."""

    branches: tuple[Alternative, ...]
    otherwise: tuple[Statement, ...]
    labels: frozenset[Label] = frozenset()


@record
class Jump:
    """A jump forward. The variables whose declarations it `skips` are left without a value."""

    label: Label
    span: Span
    skips: list[Symbol]


@record
class Switch:
    """The jump that opens a `switch`. The body comes after it, with a label for each case."""

    value: Expression
    cases: dict[int, Jump]
    default: Jump
    exit: Label
    span: Span


@record
class Loop:
    """A loop. Its invariants are checked whenever the condition is about to be tested. A `do` starts with a round.

    The body ends with the label of `continue`, and then the step of a `for`. `visible` are the variables at the test.
    Its `variants` are also in its body. One that `is_finite` is the library's, and stops at the end of an array.
    """

    invariants: list[Assert]
    condition: Expression
    body: tuple[Statement, ...]
    tests_first: bool
    exit: Label
    visible: tuple[Symbol, ...]
    span: Span
    condition_span: Span
    variants: tuple[Assert, ...] = ()
    is_finite: bool = False


Simple = Declare | Allocate | Bind | Remember | Evaluate | Jump | Switch | Loop
"""The statements that no jump can land in."""
Statement = Simple | If | Label


@dataclass(eq=False, repr=False)
class Function:
    """A function, filled in after its calls are made. `olds` are copies of variables, each made at the start.

    Its `origin` says where its body is from: the program's `code`, the C `library`, a prototype's `contract`, a
    definition in the `logic`, or the checker, for which it is a `helper`.
    """

    name: str
    span: Span
    parameters: tuple[Symbol, ...]
    result: Symbol | None
    exit: Label
    requires: list[Assert] = field(default_factory=list)
    ensures: list[Assert] = field(default_factory=list)
    olds: dict[Symbol, Symbol] = field(default_factory=dict)
    body: tuple[Statement, ...] = ()
    origin: typing.Literal["code", "library", "contract", "logic", "helper"] = "code"
    variant: Check | None = None
    """That of `decreases`, if each recursive call is checked for it."""


Node = Expression | Statement
Repeating = Loop | Function
Unbounded = Repeating | Allocate | Quantified | Limit
"""What a run may be cut off at."""


class Guessed(NamedTuple):
    """The claims that a proof adds to a loop or a function.

    The `copies` of earlier values are made as it begins. Those `before` hold at each test or call, and those `after`
    at each return.
    """

    copies: Sequence[Declare] = ()
    before: Sequence[Assert] = ()
    after: Sequence[Assert] = ()


@record
class Program:
    """A whole program. A run is its `statements`, which call any `entries`. `code` is the text without comments."""

    source: Source
    code: str
    statements: tuple[Statement, ...]
    functions: tuple[Function, ...]
    """All that it defines, and those that the checker has made for it."""
    entries: tuple[Function, ...]
    checks: tuple[Check, ...]
    is_straight: bool
    """It has no loop, no call, no quantifier and no array of an open length."""
    works_on_bits: bool
    no_wrap: bool
    notes: tuple[str, ...]
    """What the verdict takes for granted that the program does not say."""
    unchecked: tuple[Check, ...]
    """Claims that could not be read. They are not among the `checks`."""
    unassumed: tuple[Span, ...]
    """Assumptions that could not be read."""
    calls_in_claims: Mapping[int, Check]
    """For each call that a contract, an invariant or an annotation makes, by its number: that claim."""
    lasting: frozenset[Symbol]
    """The globals that exist before any code runs."""
    starts: Mapping[int, Call]
    """The calls of entries, by their numbers."""
    is_script: bool = False
    """It has statements outside its functions."""

    def start_in(self, context: Sequence[int]) -> Call | None:
        """The call that a run has started with, or None if it is one of the statements outside the functions."""
        return self.starts.get(context[0]) if context else None

    def claim_in(self, context: Sequence[int]) -> Check | None:
        """The claim that is being evaluated, if a function that one has called is running."""
        if not self.calls_in_claims:
            return None
        return next(filter(None, map(self.calls_in_claims.get, reversed(context))), None)

    def drops(self, check: Check, context: Sequence[int]) -> bool:
        """Whether a run that breaks the check here is left out, and has not failed. No claim may hide a run so."""
        return check.kind == "overflow" and self.no_wrap and not self.claim_in(context)

    def quote(self, span: Span) -> str:
        """The code at this span, on one line."""
        return " ".join(self.code[span.start : span.end].split())

    def line_of(self, span: Span) -> int:
        """The line on which a span starts, counted from 1 in its own file."""
        return self.source.line_of(span.start)

    def header_of(self, span: Span) -> str | None:
        """The header in which a span stands, or None for the program's own file."""
        start, file = self.source.file_at(span.start)
        return file.name if start else None

    def place_of(self, span: Span) -> str:
        """Where a span starts, in words: `line 3`, or `line 3 of util.h`."""
        return line_in(self.line_of(span), self.header_of(span))


def line_in(line: int, header: str | None) -> str:
    """`line 3`, or `line 3 of util.h`."""
    return f"line {line} of {header}" if header else f"line {line}"
