"""The rules that write out loops and calls, round by round and call by call, up to a depth.

`Unrolling` holds the form that it is for, and `Calls` and `Shortcuts` of its own. It asks the form for its bounds and
to execute each round, and has `Runs` cut off the runs that go deeper.
"""

from collections.abc import Callable, Sequence
from itertools import count
from math import prod
from typing import TypeVar

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.execution.calls import Calls
from cluework.encoders.program.execution.memory import Argument
from cluework.encoders.program.execution.shortcuts import Runner, Shortcuts
from cluework.encoders.program.execution.ssa import Bounds, Mode, SingleAssignment
from cluework.encoders.program.terms.terms import Term, Terms

_MOST_OPEN_CALLS, _MOST_CASES = 1100, 256

Built = TypeVar("Built")


class _TooManyRounds(Exception):
    """A loop or a recursion has more rounds than are followed just because they are known."""

    def __init__(self, owner: tree.Repeating, expected: float = 0) -> None:
        self.owner, self.expected = owner, expected


class Unrolling:
    """Rules that may give up on known rounds, so the form must be built inside `retried`."""

    def __init__(self, form: SingleAssignment, runner: Runner | None) -> None:
        self.form, self.calls, self.shortcuts = form, Calls(form), Shortcuts(form, runner)

    def loop(self, loop: tree.Loop) -> None:
        """Writes out rounds until no run is left. Those that a run may or may not make go towards the depth."""
        if self.shortcuts.take_or_cut(loop):
            return
        form, memory = self.form, self.form.memory
        outer, path, unknown_rounds, first_gap = memory.context, memory.state.path, 0, form.gap(loop)
        for number in count():
            memory.context = (*outer, -number)
            holds = form.terms.true
            if number or loop.tests_first:
                form.claim(loop.invariants)
                holds = form.test(loop)
            if memory.is_dead:
                return
            form.spend()
            if holds is form.terms.true and loop not in form.bounds.counted and self._may_end(loop, path):
                self._refuse_too_many(loop, number, first_gap)
            elif unknown_rounds == form.bounds.depth:
                form.runs.cut(loop, number)
                return
            else:
                unknown_rounds += 1
            form.execute(loop.body)

    def _may_end(self, loop: tree.Loop, path: Term) -> bool:
        """False for a `while (1)`, unless it has a `break` that is known not to have been taken."""
        condition = loop.condition
        while isinstance(condition, tree.Convert):
            condition = condition.operand
        if not isinstance(condition, tree.Constant):
            return True
        jumps = (node.label.name for node in walk.everything_in(loop.body) if isinstance(node, tree.Jump))
        return self.form.memory.state.path is path and any(name != "continue" for name in jumps)

    def _refuse_too_many(self, loop: tree.Loop, number: int, first_gap: int | None) -> None:
        """Raises if the known rounds have passed the bound, or the pace of the first 8 says that they will."""
        known = self.form.bounds.known
        if number == 8 and first_gap and (gap := self.form.gap(loop)) and gap < first_gap:
            expected = number * first_gap / (first_gap - gap)
            if expected > 2 * known:
                raise _TooManyRounds(loop, expected)
        if number > known:
            raise _TooManyRounds(loop)

    def call(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        """Inlines the call, unless it is nested deeper than the depth."""
        form, calls, function = self.form, self.calls, node.function
        if run := self.shortcuts.take_or_cut(node, arguments):
            return form.terms.constant(int(run.value), node.type)
        if function.origin == "logic" and not calls.nesting(function) and all(isinstance(a, Term) for a in arguments):
            return self._case_by_case(node, [each for each in arguments if isinstance(each, Term)])
        return self._inlined(node, arguments)

    def _inlined(self, node: tree.Call, arguments: Sequence[Argument]) -> Term:
        form, calls, function = self.form, self.calls, node.function
        if calls.unknown_nesting(function) > max(form.bounds.depth, 1) or form.memory.depth > _MOST_OPEN_CALLS:
            form.runs.cut(function, calls.nesting(function))
            return form.terms.constant(0, node.type)
        if calls.nesting(function) > form.bounds.known and function not in form.bounds.counted:
            raise _TooManyRounds(function)
        return calls.inline(node, arguments, calls.run_body)

    def _case_by_case(self, node: tree.Call, arguments: Sequence[Term]) -> Term:
        """Makes a call of a logic function for each value of an argument, or for the small ones at least.

        Known values need no circuit, and one for a product of two `integer`s is so large that the rest is cut off.
        """
        terms, memory = self.form.terms, self.form.memory
        unknown = [at for at, each in enumerate(arguments) if each.value is None]
        is_whole = prod(each.bounds[1] - each.bounds[0] + 1 for each in arguments) <= _MOST_CASES
        if not unknown or (unknown[1:] and not is_whole):
            return self._inlined(node, arguments)
        at, outer, cases = unknown[0], memory.state, []
        low, high = arguments[at].bounds
        for number in range(low, high + 1) if is_whole else range(max(low, 0), min(high, self.form.bounds.depth) + 1):
            value = terms.constant(number, arguments[at].type)
            is_it = terms.operate("==", (arguments[at], value), BOOL)
            memory.state = outer.fork(terms.both(outer.path, is_it))
            if not memory.is_dead:
                cases.append((is_it, self.call(node, [*arguments[:at], value, *arguments[at + 1 :]])))
        is_left = terms.false if is_whole else terms.negation(terms.any_of(is_it for is_it, _ in cases))
        memory.state = outer.fork(terms.both(outer.path, is_left))
        if not memory.is_dead and _multiplies(node.function):
            self.form.runs.cut(node.function, self.form.bounds.depth)
        result = terms.constant(0, node.type) if memory.is_dead else self._inlined(node, arguments)
        memory.state = outer
        for is_it, value in cases:
            result = terms.choose(is_it, value, result)
        return result


def _multiplies(function: tree.Function) -> bool:
    """Whether it has a product of which neither factor is a literal."""
    for chain in (each for each in walk.everything_in(function.body) if isinstance(each, tree.Chain)):
        factors = [chain.first, *(link.right for link in chain.links)]
        unknown = [each for each in factors if any(isinstance(part, tree.Read) for part in walk.everything_in([each]))]
        if chain.links[0].operator == "*" and unknown[1:]:
            return True
    return False


def unrolled(
    program: tree.Program, terms: Terms, mode: Mode, bounds: Bounds, runner: Runner | None
) -> tuple[SingleAssignment, float | None]:
    """The form with every loop and call unrolled, and the expected rounds that `retried` gives."""

    def build(bounds: Bounds) -> SingleAssignment:
        form = SingleAssignment(program, terms, mode, bounds)
        form.build(Unrolling(form, runner))
        return form

    return retried(build, bounds)


def retried(build: Callable[[Bounds], Built], bounds: Bounds) -> tuple[Built, float | None]:
    """Builds again whenever something has too many known rounds, which then go towards the depth like any others.

    Also gives the fewest rounds that any such is expected to have: 0 if that cannot be told, None if there is none.
    """
    expected: float | None = None
    while True:
        try:
            return build(bounds), expected
        except _TooManyRounds as many:
            expected = many.expected if expected is None else min(expected, many.expected)
            bounds = bounds._replace(counted=bounds.counted | {many.owner})
