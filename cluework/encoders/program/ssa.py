"""A program in single-assignment form: each value is defined once, with a merge after each `if`."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar, assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.dsl.program import tree
from cluework.dsl.program.ctypes import BOOL, LONG, ULONG
from cluework.dsl.program.tree import Location
from cluework.encoders.program.long_arrays import LongArray
from cluework.encoders.program.terms import Term, Terms

T = TypeVar("T")

# Up to this length, each element of an array is a variable of its own, which reads better and encodes smaller.
_SHORT_ARRAY = 4096
_MIRRORED = {"==": "==", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Obligation(NamedTuple):
    """A run that has `reached` the check must meet the `condition`."""

    check: tree.Check
    reached: Term
    condition: Term
    fails: Term


class Assumption(NamedTuple):
    statement: tree.Assume
    reached: Term
    condition: Term
    switch: Term
    drops: Term


class SingleAssignment:
    """If it is `switched`, an assumption only drops runs while its switch is on.

    If it `learns`, later terms use what the assumptions say, and so follow the source less closely.
    """

    def __init__(self, program: tree.Program, budget: Budget, switched: bool = False, learns: bool = True) -> None:
        self.terms, self.source = Terms(budget), program.source
        self.switched, self.learns = switched, learns and not switched
        self.inputs: dict[Location, Term] = {}
        self.versions: list[Term] = []
        self.obligations: dict[tree.Check, Obligation] = {}
        self.assumptions: list[Assumption] = []
        # A run gets to the present place if it took this path and nothing has ended it.
        self._path = self._alive = self.terms.true
        self._values: dict[Location, Term] = {}
        self._long_arrays: dict[tree.Symbol, LongArray] = {}
        self._named: set[Term] = set()
        self._undo: list[dict[Location, Term | None]] = []
        self._previous: Callable[[], Term] = lambda: self.terms.false
        with program.source.reporting(), budget.stage("encoding"):
            self._execute(program.statements)
            self.dropped = self.terms.any_of(assumption.drops for assumption in self.assumptions)
        # A long array's elements came up as they were read.
        rank = {symbol: at for at, symbol in enumerate(program.inputs)}
        self.inputs = {
            location: self.inputs[location] for location in sorted(self.inputs, key=lambda c: (rank[c[0]], c[1]))
        }

    # Statements

    def _execute(self, statements: Sequence[tree.Statement]) -> None:
        terms = self.terms
        for statement in statements:
            terms.blame = self._place(statement)
            match statement:
                case tree.Declare():
                    self._declare(statement)
                case tree.Assign():
                    self._assign(statement)
                case tree.Assert():
                    self._require(statement.check, self._value(statement.condition))
                case tree.Assume():
                    self._assume(statement)
                case tree.Return():
                    if statement.value:
                        self._value(statement.value)
                    self._alive = terms.both(self._alive, terms.negation(self._path))
                case tree.If():
                    self._branch(statement)
                case _:
                    assert_never(statement)

    def _declare(self, statement: tree.Declare) -> None:
        symbol = statement.symbol
        given = None if statement.values is None else [self._value(value) for value in statement.values]
        if symbol.length is not None and symbol.length > _SHORT_ARRAY:
            self._long_arrays[symbol] = LongArray(self.terms, symbol, given, self._input)
            return
        for at, location in enumerate(symbol.locations()):
            if given is None:
                self._values[location] = self._input(location)
                self._note_new(location)
            elif at < len(given):
                self._set(location, given[at])
            else:
                self._set(location, self.terms.constant(0, symbol.type))

    def _input(self, location: Location) -> Term:
        self.inputs[location] = self.terms.make("input", (), location[0].type, location)
        return self.inputs[location]

    def _place(self, statement: tree.Statement) -> Span:
        if isinstance(statement, tree.If):
            return statement.branches[0].span
        return statement.check.span if isinstance(statement, tree.Assert) else self.source.span_of(statement.line)

    def _end_runs_unless(self, condition: Term) -> tuple[Term, Term]:
        """The runs that get here, and those of them that end here."""
        terms = self.terms
        reached = terms.both(self._alive, self._path)
        self._alive = terms.both(self._alive, terms.any_of([terms.negation(self._path), condition]))
        return reached, terms.both(reached, terms.negation(condition))

    def _require(self, check: tree.Check, condition: Term) -> None:
        reached, fails = self._end_runs_unless(condition)
        self.obligations[check] = Obligation(check, reached, condition, fails)

    def _assume(self, statement: tree.Assume) -> None:
        terms, condition = self.terms, self._value(statement.condition)
        switch = terms.make("switch", (), BOOL, len(self.assumptions)) if self.switched else terms.true
        reached, drops = self._end_runs_unless(terms.any_of([terms.negation(switch), condition]))
        self.assumptions.append(Assumption(statement, reached, condition, switch, drops))
        if self.learns and not self._undo:
            self._learn(condition)

    def _learn(self, fact: Term) -> None:
        """Every run that goes on meets this fact, so later terms can be narrower, or shared."""
        if fact.operator == "&&":
            for operand in fact.operands:
                self._learn(operand)
        if fact.operator not in _MIRRORED:
            return
        a, b = (_unwidened(operand) for operand in fact.operands)
        for sign, held, other in ((_MIRRORED[fact.operator], b, a), (fact.operator, a, b)):
            location = held.detail
            if not isinstance(location, tuple) or _unbounded(self._values.get(location, fact)) is not _unbounded(held):
                continue
            if other.operator == "constant" and isinstance(other.detail, int):
                low, high = held.type.low, held.type.high
                if sign in ("==", ">=", ">"):
                    low = other.detail + 1 if sign == ">" else other.detail
                if sign in ("==", "<=", "<"):
                    high = other.detail - 1 if sign == "<" else other.detail
                if held.type.low <= low <= high <= held.type.high and held.type != BOOL:
                    ends = [self.terms.constant(end, held.type) for end in (low, high)]
                    self._values[location] = self.terms.make(
                        "within", [self._values[location], *ends], held.type, location
                    )
            elif sign == "==" and other.type.same_as(held.type):
                self._values[location] = other
                return

    def _assign(self, statement: tree.Assign) -> None:
        terms, symbol = self.terms, statement.target.symbol
        index = self._index(statement.target)
        self._previous = lambda: self._read(symbol, index)
        value = self._value(statement.value)
        if symbol in self._long_arrays:
            self._long_arrays[symbol].write(self._path, index, value)
            return
        if isinstance(index, int):
            self._set((symbol, index), value)
            return
        for location in symbol.locations():
            is_target = terms.make("==", (index, terms.constant(location[1], index.type)), BOOL)
            self._set(location, terms.choose(is_target, value, self._get(location)))

    def _branch(self, statement: tree.If) -> None:
        terms = self.terms
        # For each location, the branches that change it: their number, when they are taken, and the value.
        changes: dict[Location, list[tuple[int, Term, Term]]] = {}
        conditions, untaken = [], terms.true
        for number, branch in enumerate([*statement.branches, None]):
            condition = self._under(untaken, self._value, branch.condition) if branch else terms.true
            taken, untaken = terms.both(untaken, condition), terms.both(untaken, terms.negation(condition))
            conditions.append(condition)
            self._undo.append({})
            self._under(taken, self._execute, branch.body if branch else statement.otherwise)
            for location, before in self._undo.pop().items():
                value = self._values.pop(location)
                if before:
                    changes.setdefault(location, []).append((number, taken, value))
                    self._values[location] = before
        terms.blame = statement.branches[0].span
        for location, options in changes.items():
            merged = options.pop()[2] if len(options) == len(conditions) else self._get(location)
            for place, (number, taken, value) in reversed(list(enumerate(options))):
                # If every earlier branch has its own place in the merge, the plain condition is enough.
                merged = terms.choose(
                    conditions[number] if place == number and number < len(conditions) - 1 else taken, value, merged
                )
            self._set(location, merged)

    def _under(self, condition: Term, work: Callable[..., T], argument: object) -> T:
        outer, self._path = self._path, self.terms.both(self._path, condition)
        result = work(argument)
        self._path = outer
        return result

    # Cells

    def _note_new(self, location: Location) -> None:
        if self._undo:
            self._undo[-1][location] = None

    def _set(self, location: Location, value: Term) -> None:
        """Inside a branch, a value gets a version only if it is read. Otherwise it goes straight into the merge."""
        if self._undo:
            self._undo[-1].setdefault(location, self._values.get(location))
        self._values[location] = value if self._undo else self._version(location, value)

    def _version(self, location: Location, value: Term) -> Term:
        version = self.terms.make("version", [value], location[0].type, location)
        if version not in self._named:
            self._named.add(version)
            self.versions.append(version)
        return version

    def _get(self, location: Location) -> Term:
        value = self._values[location]
        return (
            self._version(location, value) if value.operands and value.operator not in ("version", "within") else value
        )

    # Expressions

    def _index(self, node: tree.Read) -> int | Term:
        if node.index is None:
            return 0
        terms, length = self.terms, node.symbol.length or 1
        index = self._value(node.index)
        index = terms.convert(index, ULONG if index.type.same_as(ULONG) else LONG)
        if node.check:
            self._require(node.check, self._below(index, length))
        constant = index.detail if index.operator == "constant" else None
        return constant if isinstance(constant, int) and 0 <= constant < length else index

    def _below(self, term: Term, bound: int) -> Term:
        """0 <= term < bound"""
        terms = self.terms
        upper = terms.make("<", (term, terms.constant(bound, term.type)), BOOL)
        return (
            terms.both(terms.make("<=", (terms.constant(0, term.type), term), BOOL), upper)
            if term.type.signed
            else upper
        )

    def _read(self, symbol: tree.Symbol, index: int | Term) -> Term:
        if symbol in self._long_arrays:
            return self._long_arrays[symbol].read(index)
        if isinstance(index, int):
            return self._get((symbol, index))
        return self.terms.make("element", [index, *map(self._get, symbol.locations())], symbol.type)

    def _value(self, node: tree.Expression) -> Term:
        terms = self.terms
        match node:
            case tree.Read():
                return self._read(node.symbol, self._index(node))
            case tree.Constant():
                return terms.constant(node.value, node.type)
            case tree.Previous():
                return self._previous()
            case tree.Convert():
                return terms.convert(self._value(node.operand), node.type)
            case tree.Unary():
                operand = self._value(node.operand)
                if node.check:
                    self._require(node.check, terms.make("fits", (terms.constant(0, node.type), operand), BOOL, "-"))
                return (
                    terms.negation(operand) if node.operator == "!" else terms.make(node.operator, [operand], node.type)
                )
            case tree.Ternary():
                condition = self._value(node.condition)
                then = self._under(condition, self._value, node.then)
                return terms.choose(
                    condition, then, self._under(terms.negation(condition), self._value, node.otherwise)
                )
            case tree.Logical():
                operands, going_on = [], terms.true
                for each in node.operands:
                    operand = self._under(going_on, self._value, each)
                    operands.append(operand)
                    going_on = terms.both(going_on, terms.negation(operand) if node.operator == "||" else operand)
                return terms.make(node.operator, operands, BOOL)
            case tree.Chain():
                value = self._value(node.first)
                for link in node.links:
                    value = self._apply(link, terms.convert(value, link.left_type), self._value(link.right))
                return value
            case _:
                assert_never(node)

    def _apply(self, link: tree.Link, left: Term, right: Term) -> Term:
        terms = self.terms
        for check in link.checks:
            if check.kind == "division":
                self._require(check, terms.make("!=", (right, terms.constant(0, right.type)), BOOL))
            elif check.kind == "shift":
                self._require(check, self._below(right, left.type.bits))
            else:
                self._require(check, terms.make("fits", (left, right), BOOL, link.operator))
        return right if link.operator == "," else terms.make(link.operator, (left, right), link.type)


def _unwidened(term: Term) -> Term:
    inner = term.operands[0] if term.operator == "convert" else term
    return inner if term.type.low <= inner.type.low and inner.type.high <= term.type.high else term


def _unbounded(term: Term) -> Term:
    while term.operator == "within":
        term = term.operands[0]
    return term
