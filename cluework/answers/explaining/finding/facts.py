"""What an explanation can say: that an unknown has a value or lacks it, or that two members share a row."""

from typing import NamedTuple

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.logic.clauses import FALSE

CONTRADICTION = FALSE


class Fact(NamedTuple):
    """That an unknown has a value, or lacks it. In a cell of a logic grid, `value` is the other member."""

    unknown: Unknown
    value: Value | Unknown
    holds: bool = True

    @property
    def unknowns(self) -> tuple[Unknown, ...]:
        """Its unknown, and the other member if it is about a pair."""
        return (self.unknown, self.value) if isinstance(self.value, Unknown) else (self.unknown,)

    @property
    def is_pair(self) -> bool:
        """Whether it is about two members of a logic grid, rather than about a value."""
        return isinstance(self.value, Unknown)

    @property
    def fixes(self) -> bool:
        """Whether it gives its unknown a value."""
        return self.holds and not self.is_pair

    def formula(self) -> Formula:
        """What it says, in a form that a search can take."""
        if isinstance(self.unknown, Atom):
            return self.unknown if self.value == self.holds else nodes.Not(self.unknown)
        return nodes.comparison("=" if self.holds else "!=", self.unknown, self.value)
