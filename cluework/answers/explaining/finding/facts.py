"""What an explanation can say: that an unknown has a value or lacks it, or that two members share a row."""

from typing import NamedTuple

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.logic.clauses import FALSE

CONTRADICTION = FALSE


class Fact(NamedTuple):
    """In a cell of a logic grid, `value` is the other member."""

    unknown: Unknown
    value: Value | Unknown
    holds: bool = True

    @property
    def unknowns(self) -> tuple[Unknown, ...]:
        return (self.unknown, self.value) if isinstance(self.value, Unknown) else (self.unknown,)

    @property
    def is_pair(self) -> bool:
        return isinstance(self.value, Unknown)

    @property
    def fixes(self) -> bool:
        return self.holds and not self.is_pair

    def formula(self) -> Formula:
        if isinstance(self.unknown, Atom):
            return self.unknown if self.value == self.holds else nodes.Not(self.unknown)
        return nodes.comparison("=" if self.holds else "!=", self.unknown, self.value)
