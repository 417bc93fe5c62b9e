"""Evaluates a program's expressions on Python integers. No encoder shares this code.

Each expression is first compiled into a Python function, so that a loop of a million rounds takes seconds.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, NoReturn, assert_never

from cluework.base.errors import Span
from cluework.dsl.program import arithmetic, tree
from cluework.dsl.program.ctypes import BOOL, VOID, CType
from cluework.dsl.program.running.log import Log

Compiled = Callable[[], int]

_FAULTS = {
    "assert": "the assertion is false",
    "requires": "the requirement is false",
    "ensures": "what it ensures is false",
    "invariant": "the invariant is false",
    "variant": "the variant was negative, or has not become smaller",
    "assigns": "something else has changed",
    "behaviors": "the claim is false",
    "overlap": "the two arrays overlap",
}
_SHORTCUTS = {"&&": (False, False), "||": (True, True), "==>": (False, True)}
"""The value of an operand that decides the whole, and the value of the whole then."""


class Failed(Exception):
    """The run has broken a check."""

    def __init__(self, check: tree.Check) -> None:
        self.check = check


class Dropped(Exception):
    """The run does not count, since it has broken an assumption, or has overflowed under --no-wrap."""

    def __init__(self, span: Span) -> None:
        self.span = span


class Halted(Exception):
    """The run has ended early, as at `exit`, and has not failed."""


class TooLong(Exception):
    """The run has used up its rounds and calls, or needs arrays or numbers that are too large."""


class Cells(dict[int, int]):
    """The elements of a variable. One that was never written is fetched when it is first read."""

    def __init__(self, fetch: Callable[[int], int]) -> None:
        self.fetch = fetch
        self.written: set[int] = set()
        """While there is a log, the elements that have been assigned to."""

    def __missing__(self, at: int) -> int:
        value = self[at] = self.fetch(at)
        return value


class View(NamedTuple):
    """What a name stands for: so many `rows` of some cells, from `start` on, and so many `before` that.

    A pointer shares its cells.
    """

    cells: Cells
    start: int = 0
    rows: int = 0
    before: int = 0
    is_read_only: bool = False


Frame = dict[tree.Symbol, View]


def holding(value: int) -> Cells:
    """The cells of a new variable with this value."""
    cells = Cells(int)
    cells[0] = value
    return cells


class Evaluator(ABC):
    """Compiles expressions, and holds the state that they run on. `reached` are the checks that the run has met."""

    def __init__(self, program: tree.Program) -> None:
        self.program = program
        self.frame: Frame = {}
        self.globals: Frame = {}
        self.context: list[int] = []
        self.log: Log | None = None
        """None while nothing is written down."""
        self.reached: set[tree.Check] = set()
        self.reading = Span(0, 0)
        """While there is a log, the place of the last read."""
        self._previous: Compiled = int

    @abstractmethod
    def call(self, node: tree.Call) -> Compiled:
        """Compiles a call of a function that has a body."""

    @abstractmethod
    def unknown(self, node: tree.Unknown) -> Compiled:
        """Compiles a call of a function with no body, whose result is an input."""

    @abstractmethod
    def tick(self) -> None:
        """Counts a round or a call."""

    def view(self, symbol: tree.Symbol) -> View:
        """The cells that a variable stands for in the present call."""
        return self.globals[symbol] if symbol.is_global else self.frame[symbol]

    def compile(self, node: tree.Expression) -> Compiled:
        """A function that evaluates the expression each time that it is called. A void one gives 0."""
        match node:
            case tree.Read():
                return self._read(node)
            case tree.Constant(value):
                return lambda: value
            case tree.Pointer():
                pointer = self.pointer(node)
                return lambda: pointer().start
            case tree.Measure():
                return self._measure(node)
            case tree.SameVariable():
                one, other = self.pointer(node.one), self.pointer(node.other)
                return lambda: one().cells is other().cells
            case tree.Quantified():
                return self._quantified(node)
            case tree.Abbreviation():
                return self.compile(node.meaning)
            case tree.Limit():
                return self._limit(node)
            case tree.Previous():
                return lambda: self._previous()
            case tree.Convert():
                return self._convert(node)
            case tree.Unary():
                return self._unary(node)
            case tree.Chain():
                return self._chain(node)
            case tree.Logical():
                return self._logical(node)
            case tree.Ternary():
                condition, then, otherwise = map(self.compile, (node.condition, node.then, node.otherwise))
                return lambda: then() if condition() else otherwise()
            case tree.Assign():
                return self._assign(node)
            case tree.Call():
                return self.call(node)
            case tree.Unknown():
                return self.unknown(node)
            case tree.Assert():
                return self._assert(node)
            case tree.Assume():
                return self.assume(node.condition, node.span)
            case tree.Halt():
                return self._halt(node)
            case _:
                assert_never(node)

    # Checks

    def _mark(self) -> int:
        """How many reads the log has so far. A failure shows those that come after."""
        return len(self.log.recent) if self.log else 0

    def _fail(self, check: tree.Check, what: str, since: int) -> NoReturn:
        if self.program.drops(check, self.context):
            raise Dropped(check.span)
        if self.log:
            self.log.failed(check, what, since)
        raise Failed(check)

    def _fail_any_claim(self, cause: str) -> None:
        """Fails the claim that is being evaluated, if any. To end the run there would hide what comes after it."""
        if claim := self.program.claim_in(self.context):
            self.reached.add(claim)
            if self.log:
                self.log.compared = None
            self._fail(claim, f"the claim has no value, since {cause} in a function that it calls", self._mark())

    def _assert(self, node: tree.Assert) -> Compiled:
        condition, check = self.compile(node.condition), node.check
        what = "this must never be reached" if check.is_a_trap else _FAULTS[check.kind]

        def claim() -> int:
            since = self._mark()
            if self.log:
                self.log.compared = None
            holds = condition()
            self.reached.add(check)
            if not holds:
                self._fail(check, what, since)
            if self.log and check.kind not in ("overlap", "assigns", "behaviors"):
                self.log.note(check.span, "assert", "holds")
            return 0

        return claim

    def assume(self, node: tree.Expression, span: Span) -> Compiled:
        """Compiles a condition that drops the run if it is false."""
        condition = self.compile(node)

        def assume() -> int:
            if not condition():
                if span != tree.NOWHERE:
                    self._fail_any_claim("an assumption is false")
                raise Dropped(span)
            if self.log and span != tree.NOWHERE:
                self.log.note(span, "assume", "holds")
            return 0

        return assume

    def _limit(self, node: tree.Limit) -> Compiled:
        condition = self.compile(node.condition)

        def limit() -> int:
            if not condition():
                raise TooLong
            return 0

        return limit

    def _halt(self, node: tree.Halt) -> Compiled:
        arguments = [self.compile(argument) for argument in node.arguments]

        def halt() -> int:
            for argument in arguments:
                argument()
            self._fail_any_claim("the program exits")
            raise Halted

        return halt

    # Variables

    def locate(self, node: tree.Read, is_written: bool = False) -> Compiled:
        """Compiles the subscripts, to give how far into its view an element or a row stands."""
        symbol = node.symbol
        subscripts = [(self.compile(each.index), each.check) for each in node.subscripts]
        width = symbol.shape[1] if len(symbol.shape) == 2 else 1

        def locate() -> int:
            since, at, view = self._mark(), 0, self.view(symbol)
            low, size, stride = -view.before, view.rows, width
            for index, check in subscripts:
                value = index()
                if check:
                    self.reached.add(check)
                    if not low <= value < size:
                        self._fail(check, self._outside(node, value, range(low, size)), since)
                    if is_written and view.is_read_only:
                        self._fail(check, "what it points to may only be read", since)
                at += value * stride
                low, size, stride = 0, width, 1
            return at

        return locate if subscripts else int

    def _outside(self, node: tree.Read, index: int, allowed: range) -> str:
        """Why an index is out of bounds."""
        if allowed:
            return f"the index {index:d} is outside {allowed[0]}..{allowed[-1]}"
        cells = self.view(node.symbol).cells
        is_null = any(symbol.name == "NULL" and view.cells is cells for symbol, view in self.globals.items())
        return "the pointer is NULL" if is_null else f"the index {index:d} is outside the array, which is empty"

    def pointer(self, node: tree.Pointer) -> Callable[[], View]:
        """Compiles a pointer, to give a view that shares the cells of its variable."""
        base, locate = node.base, self.locate(node.base)
        offset, check = (self.compile(node.offset.index), node.offset.check) if node.offset else (int, None)
        width, length = base.shape[1] if len(base.shape) == 2 else 1, node.length and self.compile(node.length)

        def pointer() -> View:
            since, view, stride = self._mark(), self.view(base.symbol), width
            if base.subscripts:
                view = view._replace(start=view.start + locate(), rows=base.shape[0], before=0)
            elif not base.shape:
                view = view._replace(rows=1)
            if node.is_flat:
                view, stride = view._replace(rows=view.rows * width, before=view.before * width), 1
            step = offset()
            if check:
                self.reached.add(check)
                if not -view.before <= step <= view.rows:
                    self._fail(check, f"the offset {step:d} is outside {-view.before}..{view.rows}", since)
            is_read_only = view.is_read_only or node.is_read_only
            rows, before = (length(), 0) if length else (view.rows - step, view.before + step)
            return View(view.cells, view.start + step * stride, rows, before, is_read_only)

        return pointer

    def _measure(self, node: tree.Measure) -> Compiled:
        pointer = self.pointer(node.pointer)

        def measure() -> int:
            _, start, rows, before, is_read_only = pointer()
            return {"before": before, "onward": rows, "start": start, "writable": not is_read_only}[node.quantity]

        return measure

    def _load(self, node: tree.Read, at: int) -> int:
        cells, start, *_ = self.view(node.symbol)
        if not self.log:
            return cells[start + at]
        self.reading = node.span
        self.log.recent.append(((node.symbol, at), cells[start + at]))
        return cells[start + at]

    def _read(self, node: tree.Read) -> Compiled:
        symbol, locate = node.symbol, self.locate(node)
        if symbol.shape or symbol.is_global:
            return lambda: self._load(node, locate())
        return lambda: self._load(node, 0) if self.log else self.frame[symbol].cells[0]

    def _assign(self, node: tree.Assign) -> Compiled:
        target, symbol = node.target, node.target.symbol
        locate, value = self.locate(target, is_written=True), self.compile(node.value)
        tells_itself = isinstance(node.value, tree.Unknown) and node.value.symbol.name == symbol.name
        is_told = symbol.role != "result" and not tells_itself

        def assign() -> int:
            at = locate()
            old = self._load(target, at) if node.gives_old else 0
            self._previous = lambda: self._load(target, at)
            new = value()
            cells, start, *_ = self.view(symbol)
            cells[start + at] = new
            if self.log and is_told:
                cells.written.add(start + at)
                self.log.assigned(node.span, {(symbol, at): new})
            return old if node.gives_old else new

        return assign

    # Operators

    def _wrapped(self, exact: int, ctype: CType, span: Span) -> int:
        value = arithmetic.convert(exact, ctype)
        if self.log and value != exact and ctype not in (BOOL, VOID):
            self.log.wrapped(span, exact, value, ctype)
        return value

    def _convert(self, node: tree.Convert) -> Compiled:
        operand, old, new = self.compile(node.operand), node.operand.type, node.type
        if new.low <= old.low and old.high <= new.high:
            return operand
        return lambda: self._wrapped(operand(), new, node.span)

    def _unary(self, node: tree.Unary) -> Compiled:
        operand = self.compile(node.operand)
        if node.operator == "!":
            return lambda: not operand()

        def unary() -> int:
            since = self._mark()
            exact = arithmetic.unary(node.operator, operand(), node.type)
            if node.check:
                self.reached.add(node.check)
                if exact > node.type.high:
                    self._fail(node.check, f"{self._quote(node.span)} does not fit in {node.type.name}", since)
            return self._wrapped(exact, node.type, node.span)

        return unary

    def _logical(self, node: tree.Logical) -> Compiled:
        *firsts, last = [self.compile(operand) for operand in node.operands]
        decisive, result = _SHORTCUTS[node.operator]

        def logical() -> int:
            for operand in firsts:
                if operand() == decisive:
                    return result
            return last()

        return logical

    def _quantified(self, node: tree.Quantified) -> Compiled:
        low, high, body = map(self.compile, (node.low, node.high, node.body))

        def quantified() -> int:
            values = range(low(), high() + 1)
            since = self._mark()
            for value in values:
                self.tick()
                self.frame[node.variable] = View(holding(value))
                if bool(body()) != node.is_universal:
                    return not node.is_universal
                if self.log:
                    self.log.forget(since)  # Only the value that decides is worth showing.
            return node.is_universal

        return quantified

    def _chain(self, node: tree.Chain) -> Compiled:
        first = self.compile(node.first)
        types = [node.first.type, *(link.type for link in node.links)]
        links = [self._link(link, before) for link, before in zip(node.links, types, strict=False)]

        def chain() -> int:
            since = len(self.log.recent) if self.log else 0
            value = first()
            for link in links:
                value = link(value, since)
            return value

        return chain

    def _link(self, link: tree.Link, before: CType) -> Callable[[int, int], int]:
        operand, exactly = self.compile(link.right), arithmetic.EXACT[link.operator]
        converts, compares = not before.same_as(link.left_type), link.operator in tree.COMPARISONS
        low, high, checks = link.type.low, link.type.high, link.checks
        # An overflow of these shows in the result, so nothing need be asked before.
        is_plain = link.operator in ("+", "-", "*")

        def apply(left: int, since: int) -> int:
            if converts:
                left = self._wrapped(left, link.left_type, link.left_span)
            right = operand()
            if checks and not is_plain:
                self._test(link, left, right, since)
            elif checks:
                self.reached.add(checks[0])
            exact = exactly(left, right)
            if compares and self.log:
                self.log.compared = None if exact else (link, left, right)
            if low <= exact <= high:
                return exact
            self._test(link, left, right, since)
            return self._wrapped(exact, link.type, link.span)

        return apply

    def _test(self, link: tree.Link, left: int, right: int, since: int) -> None:
        ctype = link.left_type._replace(bits=link.shift_limit or link.left_type.bits)
        for check in link.checks:
            self.reached.add(check)
            if arithmetic.fails(check.kind, link.operator, left, right, ctype):
                causes = {"division": "divides by zero", "shift": f"shifts by {right:d}, outside 0..{ctype.bits - 1}"}
                cause = causes.get(check.kind, f"does not fit in {ctype.name}")
                self._fail(check, f"{self._quote(link.span)} {cause}", since)

    def _quote(self, span: Span) -> str:
        return self.log.quote(span) if self.log else ""
