"""Every built-in function: its name, its signature and a line of help.

The checker, the hints and the highlighters read these tables, and a test holds the docs to them. What a built-in means
is written twice, on purpose: for direct evaluation in `meaning/`, and for the solver in `encoders/grounding/`. Each
table's names are a type, so once a name is added, mypy lists the places that lack a case for it.
"""

from typing import Generic, Literal, NamedTuple, TypeVar

from cluework.base.text import listing
from cluework.dsl.puzzle.domains import ANY, CELL, EDGE, NUMBER, TRUTH, Type

Name = TypeVar("Name", bound=str, covariant=True)

_CELLS, _EDGES = Type.set_of(CELL), Type.set_of(EDGE)
_SETS_OF_CELLS = Type.set_of(_CELLS)

# What a letter in a signature stands for, and what an error calls it.
_PARAMETERS = {
    "n": (NUMBER, "a number"),
    "i": (NUMBER, "a place"),
    "h": (NUMBER, "a height"),
    "w": (NUMBER, "a width"),
    "area": (NUMBER, "an area"),
    "F": (TRUTH, "a formula"),
    "t": (ANY, "a term"),
    "c": (CELL, "a cell"),
    "way": (CELL, "a direction"),
}


class BuiltIn(NamedTuple, Generic[Name]):
    """A row of a table. The `hint` goes with the error for a wrong number of arguments."""

    name: Name
    parameters: str
    gives: Type
    help: str
    hint: str | None = None

    @property
    def signature(self) -> str:
        """The call as the docs show it: `digit(n, i)`."""
        return f"{self.name}({self.parameters})"

    @property
    def takes(self) -> list[Type]:
        """The type of each parameter. An aggregate has one, for all its items."""
        return [_PARAMETERS[letter][0] for letter in self.parameters.removesuffix(", ...").split(", ")]

    @property
    def takes_in_words(self) -> str:
        """Its parameters for an error: `a cell and a direction`."""
        return listing([_PARAMETERS[letter][1] for letter in self.parameters.split(", ")])


def _table(*rows: BuiltIn[Name]) -> dict[str, BuiltIn[Name]]:
    return {row.name: row for row in rows}


# An aggregate takes any number of items: a list, a generator, a set or all of an unknown.
Aggregate = Literal["count", "sum", "product", "min", "max", "gcd", "lcm", "number", "distinct"]
AGGREGATES: dict[str, BuiltIn[Aggregate]] = _table(
    BuiltIn("count", "F, ...", NUMBER, "How many of the formulas are true"),
    BuiltIn("sum", "n, ...", NUMBER, "The sum, which is 0 for no numbers"),
    BuiltIn("product", "n, ...", NUMBER, "The product, which is 1 for no numbers"),
    BuiltIn("min", "n, ...", NUMBER, "The least. It has no value for no numbers."),
    BuiltIn("max", "n, ...", NUMBER, "The greatest. It has no value for no numbers."),
    BuiltIn("gcd", "n, ...", NUMBER, "The greatest common divisor, which is never negative, and 0 for no numbers"),
    BuiltIn("lcm", "n, ...", NUMBER, "The least common multiple, which is never negative, and 1 for no numbers"),
    BuiltIn("number", "n, ...", NUMBER, "The number with these digits. The first may be any number from 0 up."),
    BuiltIn("distinct", "t, ...", TRUTH, "True if the terms all differ"),
)

# An operation takes a fixed number of numbers. Only the last can leave it without a value.
Operation = Literal["abs", "digit", "prime", "square"]
OPERATIONS: dict[str, BuiltIn[Operation]] = _table(
    BuiltIn("abs", "n", NUMBER, "The absolute value"),
    BuiltIn("digit", "n, i", NUMBER, "Digit `i` of `n`, from 0 at the right", "digit(n, 0) is the last digit of n."),
    BuiltIn("prime", "n", TRUTH, "True if `n` is a prime"),
    BuiltIn("square", "n", TRUTH, "True if `n` is a square"),
)

# These are worked out without solving, by `geometry.py`.
GEOMETRY: dict[str, BuiltIn[str]] = _table(
    BuiltIn("neighbours", "c", _CELLS, "The cells that share a side with `c`, clockwise from the north"),
    BuiltIn("around", "c", _CELLS, "The cells that share a side or a corner with `c`, in reading order"),
    BuiltIn("ray", "c, way", _CELLS, "The cells from beside `c` to the frame, in order"),
    BuiltIn("sides", "c", _EDGES, "The four edges between the corners of a cell"),
    BuiltIn("edges", "S", _EDGES, "The edges between neighbours in a set, such as `cells` or `corners`"),
    BuiltIn("blocks", "h, w", _SETS_OF_CELLS, "The grid, cut into blocks of `h` rows and `w` columns"),
    BuiltIn("rooms", "table", _SETS_OF_CELLS, "The cells of a table, gathered into a room for each entry"),
    BuiltIn("rectangles", "c, area", _SETS_OF_CELLS, "The rectangles of that many cells that hold `c`"),
)

Shape = Literal["connected", "loop", "paths"]
SHAPES: dict[str, BuiltIn[Shape]] = _table(
    BuiltIn("connected", "S", TRUTH, "The cells, or the edges, are all in one piece, or there are none"),
    BuiltIn("loop", "S", TRUTH, "The edges make one loop"),
    BuiltIn("paths", "S", TRUTH, "The edges make paths that neither branch nor close"),
)

Knowledge = Literal["knows", "sure"]
KNOWLEDGE: dict[str, BuiltIn[Knowledge]] = _table(
    BuiltIn("knows", "A, B given S, T", TRUTH, "Every world with the same `S` and `T` has the same `A` and `B`"),
    BuiltIn("sure", "F given S", TRUTH, "`F` holds in every world with the same `S`"),
)

# Each of these has a rule of its own in the checker.
Special = Literal["size", "index", "defined", "region", "runs", "circuit", "reaches"]
SPECIAL: dict[str, BuiltIn[Special]] = _table(
    BuiltIn("size", "S", NUMBER, "How many elements a set has"),
    BuiltIn("index", "t", NUMBER, "The place of `t` in its domain, from 1"),
    BuiltIn("defined", "t", TRUTH, "True if `t` has a value"),
    BuiltIn("region", "c, S", _CELLS, "The cells joined to `c`, within a set of cells or along a set of edges"),
    BuiltIn("runs", "F for ...", ANY, "The lengths of the runs of true, in order"),
    BuiltIn("circuit", "next", TRUTH, "True if following `next` visits every member once and returns"),
    BuiltIn("reaches", "a, b, arc", TRUTH, "True if one or more steps along `arc` lead from `a` to `b`"),
)

BUILT_INS: dict[str, BuiltIn[str]] = {**AGGREGATES, **OPERATIONS, **GEOMETRY, **SHAPES, **KNOWLEDGE, **SPECIAL}

# In plain logic only these are always built in, so that `prime(a)` there stays a proposition.
# No name may be added: a stored file could be using it for a predicate.
FIRST_BUILT_INS = ("count", "sum", "product", "min", "max", "distinct", "abs", "index", "defined", "connected")
FOR_GRIDS = (*GEOMETRY, "loop", "paths", "region", "runs")
FOR_GRAPHS = ("circuit", "reaches")


def gives_truth(function: str) -> bool:
    """Whether it is a built-in formula. Such a one is false where one of its terms has no value."""
    return function in BUILT_INS and BUILT_INS[function].gives == TRUTH
