"""The state of grounding, which the rules for each kind of expression share.

An expression is first compiled into a Python function. A quantified body is then called once for each binding, which
is much quicker than walking its tree again.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Protocol

from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import show_value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.loops import Compiled, Meter
from cluework.encoders.grounding.nodes import Formula, Unknown

Unknowns = Mapping[tree.Family, Mapping[tree.Arguments, Unknown]]
Rules = Mapping[type, Callable[["Expander", Any], Compiled]]

GUARD_HINT = "Guard it with 'where', '->' or 'if', or test it with defined(...)."

_STEPS_TO_COMPILE = 5


class Worlds(Protocol):
    """The solutions of the clues above the statement that is being grounded."""

    def of(self, node: tree.Knowledge, unknowns: Sequence[Unknown]) -> Sequence[tree.Arguments]:
        """The different values that they give these unknowns."""


def show_binding(names: Sequence[str], values: Sequence[Any]) -> str:
    """`r = 3, c = 4`. A variable that runs over a category is bound to an unknown."""
    shown = [value.key if isinstance(value, Unknown) else show_value(value) for value in values]
    return ", ".join(f"{name} = {value}" for name, value in zip(names, shown, strict=True))


class Expander:
    """Compiles expressions by the `rules`. The functions that it gives read their variables from `bound`."""

    def __init__(self, rules: Rules, source: Source, unknowns: Unknowns, meter: Meter) -> None:
        self.rules, self.source, self.unknowns, self.meter = rules, source, unknowns, meter
        self.bound: dict[tree.Variable, Any] = {}
        self.needs: list[Formula] = []
        """What must hold for the terms being grounded to have values. The nearest comparison takes them."""
        self.blame: Span | None = None
        self.worlds: Worlds | None = None
        self.parts = 0
        self.partial_parts = 0
        """How many of the parts so far could lack a value even if they are known, as `day + 1` can."""
        self.is_lenient = False
        """Inside `defined`, a known term without a value is no error."""
        self.made: dict[object, Any] = {}
        """Tables that the rules have made, and can use again."""

    def compile(self, node: tree.Expression) -> Compiled:
        """A function that gives the ground form of an expression, under the bindings at the time."""
        self.parts += 1
        self.meter.charge(_STEPS_TO_COMPILE, self.blame)
        self.meter.budget.check()
        return self.rules[type(node)](self, node)

    def compile_all(self, parts: Sequence[tree.Expression]) -> Callable[[], tuple[Any, ...]]:
        """One function that gives the ground forms of all the parts, as a tuple."""
        compiled = [self.compile(part) for part in parts]
        match compiled:
            case [only]:
                return lambda: (only(),)
            case [first, second]:
                return lambda: (first(), second())
        return lambda: tuple([part() for part in compiled])

    @contextmanager
    def lenient(self, is_lenient: bool) -> Iterator[None]:
        """Sets for a while whether a known term that is compiled may lack a value."""
        outer, self.is_lenient = self.is_lenient, is_lenient
        try:
            yield
        finally:
            self.is_lenient = outer

    def taking_needs(self, term: Compiled) -> tuple[Any, Formula]:
        """Grounds a term, and gives it with the condition under which it has a value."""
        needs, mark = self.needs, len(self.needs)
        result = term()
        if len(needs) == mark:
            return result, True
        condition = nodes.conjunction(needs[mark:])
        del needs[mark:]
        return result, condition

    def false_without_value(self, formula: Compiled) -> Compiled:
        """The formula, made false wherever one of its terms has no value."""
        needs = self.needs

        def guarded() -> Any:
            mark = len(needs)
            result = formula()
            if len(needs) > mark:
                result = nodes.conjunction([*needs[mark:], result])
                del needs[mark:]
            return result

        return guarded

    def with_a_value(self, known: Compiled, span: Span | None, what: str) -> Compiled:
        """The known term, made to raise where it has no value. The error calls it `what`."""

        def checked() -> Any:
            result, has_a_value = self.taking_needs(known)
            if has_a_value is not True:
                raise self.mistake(span, f"{what} has no value", GUARD_HINT)
            return result

        return checked

    def require(self, condition: Formula, is_strict: bool, span: Span, otherwise: str) -> None:
        """Notes that the term has a value only under the condition. If strict, any but true is an error."""
        if condition is not True:
            if is_strict:
                raise self.mistake(span, otherwise, GUARD_HINT)
            self.needs.append(condition)

    def mistake(self, span: Span | None, message: str, hint: str | None = None) -> Mistake:
        """An error that says under which bindings it arose. With no span, it blames the statement."""
        return Mistake(span or self.blame, self.context() + message, hint)

    def context(self) -> str:
        """The present bindings as the start of a message, `with r = 3, `, or nothing."""
        binding = show_binding([variable.name for variable in self.bound], list(self.bound.values()))
        return f"with {binding}, " if binding else ""
