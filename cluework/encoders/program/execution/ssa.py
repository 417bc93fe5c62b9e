"""A program in single-assignment form: each value is defined once, with a merge wherever two ways meet.

`SingleAssignment` executes statements for all runs at once. It holds the `Memory`, `Runs`, `Jumps` and `Values` that
this changes, and a count of the work done. It asks its `Rules` what becomes of each loop and each call:

    form = SingleAssignment(program, terms, mode, bounds)
    form.build(Unrolling(form, shortcut))
"""

from collections.abc import Callable, Sequence
from itertools import count
from math import prod
from typing import NamedTuple, Protocol, assert_never

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL, LONG
from cluework.encoders.program.execution.jumps import Jumps
from cluework.encoders.program.execution.long_arrays import Index
from cluework.encoders.program.execution.memory import Arm, Memory
from cluework.encoders.program.execution.quantifiers import Extent
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.execution.values import CallRule, Values
from cluework.encoders.program.terms.terms import Term, Terms

_PLAIN_SIDE = tree.Read | tree.Constant | tree.Convert | tree.Chain
_MOST_ROWS = 4096


class Mode(NamedTuple):
    """How the form is made: with `names` for showing it, and `switched` if each assumption is to have a switch."""

    names: bool = False
    switched: bool = False


class Bounds(NamedTuple):
    """`depth` is for rounds and calls that a run may or may not make, and `known` for those that it is sure to make.

    The rounds of a loop or a function in `counted` all go towards the depth. `work` limits terms and rounds together.
    An array of an open length gets `depth` rows, or else `rows`, and then all that it can have if those are at most
    `most_rows`.
    """

    depth: int
    known: int
    work: int
    counted: frozenset[tree.Repeating] = frozenset()
    rows: int | None = None
    most_rows: int = 0
    is_for_a_proof: bool = False


class TooMuchWork(Exception):
    """The form would take more than the `work` of its bounds."""


class Unprovable(Exception):
    """A proof's rules do not cover the program."""


class Rules(CallRule, Protocol):
    """What becomes of loops and calls. Rules hold the form, and have it execute the bodies."""

    def loop(self, loop: tree.Loop) -> None:
        """Takes the runs that are here through the loop. Each must end or jump, which is usually to `loop.exit`."""


class SingleAssignment:
    def __init__(self, program: tree.Program, terms: Terms, mode: Mode, bounds: Bounds) -> None:
        self.program, self.terms, self.bounds = program, terms, bounds
        self.memory = Memory(terms, mode.names)
        self.runs = Runs(program, self.memory, mode.switched)
        self.jumps = Jumps(self.runs)
        self._work = -len(terms.made)
        self.extent = Extent(max(bounds.depth, 2 * (bounds.rows or 0)), self.spend, bounds.is_for_a_proof)

    def build(self, rules: Rules) -> None:
        """Executes the whole program by these rules. A form is built once."""
        self._rules, self.values = rules, Values(self.runs, rules, self.extent)
        with self.terms.budget.stage("encoding"):
            self.execute(self.program.statements)

    # Statements

    def execute(self, statements: Sequence[tree.Statement]) -> None:
        """Takes the runs through the statements. Where there is no run, one may still come in by a label."""
        memory, jumps = self.memory, self.jumps
        for statement in statements:
            if isinstance(statement, tree.Label):
                jumps.land(statement, jumps.starts.pop(statement, None))
            elif isinstance(statement, tree.If):
                if not memory.is_dead or any(leap.label in statement.labels for leap in jumps.leaps):
                    self._branch(statement)
            elif not memory.is_dead:
                self.terms.blame = statement.span
                self._step(statement)

    def _step(self, statement: tree.Simple) -> None:
        match statement:
            case tree.Evaluate():
                self.values.of(statement.expression)
            case tree.Declare(symbol, values):
                self.memory.declare(symbol, None if values is None else [self.values.of(value) for value in values])
            case tree.Allocate():
                self._allocate(statement)
            case tree.Bind():
                self.values.bind(statement)
            case tree.Remember():
                self.memory.remember(statement.olds)
            case tree.Jump():
                self.jumps.jump_if(self.terms.true, statement)
            case tree.Switch():
                self._switch(statement)
            case tree.Loop():
                start, context = self.jumps.start(), self.memory.context
                if statement.is_finite:
                    self._write_out(statement)
                else:
                    self._rules.loop(statement)
                self.memory.context = context
                self.jumps.land(statement.exit, start)
            case _:
                assert_never(statement)

    def _allocate(self, statement: tree.Allocate) -> None:
        """Makes an array of an open length, and cuts off the runs in which it is longer than there is room for."""
        terms, rows, bounds = self.terms, self.values.of(statement.rows), self.bounds
        longest = max(rows.bounds[1], 0)
        # A proof is for every length only if it has room for the longest.
        is_whole = longest <= bounds.most_rows if bounds.rows else longest == rows.value
        room = longest if is_whole and longest <= _MOST_ROWS else min(longest, bounds.rows or bounds.depth)
        if room < longest:
            self.runs.cut_unless(terms.operate("<=", (rows, terms.constant(room, rows.type)), BOOL), statement, room)
        length = terms.convert(rows, LONG) if rows.value is None else rows.value
        before: Index = 0
        if statement.first:
            negated = terms.operate("-", [terms.convert(self.values.of(statement.first), LONG)], LONG)
            before = negated if negated.value is None else negated.value
        self.memory.allocate(statement.symbol, length, before, room * prod(statement.symbol.shape[1:]))

    def _write_out(self, loop: tree.Loop) -> None:
        """Writes out all the rounds of a library's loop. An index check ends the last run, if nothing else does."""
        while not self.memory.is_dead:
            self.spend()
            self.test(loop)
            self.execute(loop.body)

    def _switch(self, statement: tree.Switch) -> None:
        terms, jumps, value = self.terms, self.jumps, self.values.of(statement.value)
        jumps.starts[statement.exit] = jumps.start()
        for number, jump in statement.cases.items():
            jumps.jump_if(terms.operate("==", (value, terms.constant(number, value.type)), BOOL), jump)
        jumps.jump_if(terms.true, statement.default)

    def _branch(self, statement: tree.If) -> None:
        terms, memory, start = self.terms, self.memory, self.jumps.start()
        arms, untaken = [], terms.true
        memory.open_branches += 1
        for branch in statement.branches:
            terms.blame = branch.span
            condition = terms.false if memory.is_dead else self.values.of(branch.condition)
            before = memory.state
            memory.state = before.fork(terms.both(before.path, condition))
            self.execute(branch.body)
            arms.append(Arm(memory.state, terms.both(untaken, condition), condition))
            untaken = terms.both(untaken, terms.negation(condition))
            before.path = terms.both(before.path, terms.negation(condition))
            memory.state = before
        self.execute(statement.otherwise)
        memory.open_branches -= 1
        arms.append(Arm(memory.state, untaken, untaken))
        if statement.labels:
            arms = [arm.state.as_arm() for arm in arms]  # A run may be in a branch whose condition is false.
        terms.blame = statement.branches[0].span
        live = [arm for arm in arms if arm.state.path is not terms.false]
        memory.merge(live, self.jumps.path_after(start))
        # `if (n < 0) return;` says what an assumption would.
        if len(live) == 1 and self.jumps.leaps == start.leaps and not statement.labels:
            self.runs.learn(live[0].taken)

    # Steps that rules are made of

    def spend(self) -> None:
        """Counts a round or a call as work, and raises `TooMuchWork` past the bound."""
        self._work += 5
        self.terms.budget.check()
        if self._work + len(self.terms.made) > self.bounds.work:
            raise TooMuchWork

    def claim(self, claims: Sequence[tree.Assert]) -> None:
        """Asserts each of them in turn, as long as a run is left."""
        for claim in claims:
            if not self.memory.is_dead:
                self.values.of(claim)

    def test(self, loop: tree.Loop) -> Term:
        """Leaves the loop where its condition is false, and gives the condition."""
        self.terms.blame = loop.condition_span
        holds = self.terms.false if self.memory.is_dead else self.values.of(loop.condition)
        self.jumps.leave_if(self.terms.negation(holds), loop.exit)
        return holds

    def gap(self, loop: tree.Loop) -> int | None:
        """For a condition such as `i < 100`, how far apart the two sides are, if that is known."""
        condition = loop.condition
        if not isinstance(condition, tree.Chain) or len(condition.links) > 1 or self.memory.is_dead:
            return None
        sides = [condition.first, condition.links[0].right]
        if not all(isinstance(part, _PLAIN_SIDE) for part in walk.everything_in(sides)):
            return None
        outer, self.runs.checking = self.runs.checking, "ignore"
        left, right = (self.values.of(side).value for side in sides)
        self.runs.checking = outer
        return None if left is None or right is None else abs(left - right)

    def write_first_rounds(self, loop: tree.Loop, k: int, after_each: Callable[[], object]) -> None:
        """Writes out k rounds for a proof, or all if they are few and known and have no invariant."""
        for number in count():
            gap = None if loop.invariants else self.gap(loop)
            is_short = gap is not None and gap + number <= self.bounds.known
            if self.memory.is_dead or (number >= k and not is_short):
                return
            self.spend()
            self.test(loop)
            self.execute(loop.body)
            after_each()
