"""Words for what is left of a group: the values of an unknown, or the places for a value."""

from collections.abc import Sequence

from cluework.answers.explaining.finding.facts import Fact
from cluework.answers.explaining.finding.ledger import Group
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.telling.citing import Citer
from cluework.answers.explaining.telling.phrases import Phrases
from cluework.answers.puzzles.showing.axes import Item
from cluework.base.text import listing
from cluework.dsl.puzzle.domains import show_value
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Literal


class Choices:
    def __init__(self, phrases: Phrases, citer: Citer) -> None:
        self.phrases, self.citer, self.ledger, self.places = phrases, citer, phrases.ledger, phrases.places

    def only_one(self, point: Point, follows: str, tail: str) -> str:
        """That a group has one choice left. It ends with all that `follows`, or with the choice and the `tail`."""
        group, grid = point.about, self.phrases.grid
        noun, owner = self._line(group)
        square = self.phrases.square(point.conclusions[0])
        if square and not group.clues and any(grid.phrase(item.axis) for item in square):
            return f"With no other {noun} left for {grid.named([self._owner(group)])}, {follows}"
        choice = self._listed(group, point.conclusions)
        if group.clues and self.ledger.facts[point.conclusions[0]].value != group.about:
            return f"The only {noun} left for {owner} is {choice}, so {follows}"
        if " in the box " in owner:
            return f"{choice} is the only place left for {show_value(group.about)} in this box{tail}"
        return f"The only {noun} left for {owner} is {choice}{tail}"

    def none(self, group: Group) -> str:
        """`That leaves no value for x`"""
        noun, owner = self._line(group)
        return f"That leaves no {noun} for {owner}"

    def some(self, group: Group, left: Sequence[Literal]) -> str:
        """`x can only be 1 or 2`, `the place for 5 in row 3 can only be R3C1 or R3C2`"""
        noun, owner = self._line(group)
        subject = owner if noun == "value" else f"the {noun} for {owner}"
        return f"{subject} can only be {self._listed(group, left)}"

    def _owner(self, group: Group) -> Item:
        """The item that all the squares of a group have in common."""
        squares = [self.ledger.items[literal] for literal in group.literals]
        return next(item for item in squares[0] if all(item in square for square in squares))

    def _line(self, group: Group) -> tuple[str, str]:
        """What a group is a choice of, and for whom."""
        about, first = group.about, group.literals[0]
        square = self.phrases.square(first)
        if isinstance(about, Unknown) and square:
            about = self._owner(group), next(item.axis for item in square if item != self._owner(group))
        if isinstance(about, Unknown):
            return "value", self.places.name_of(about)
        if isinstance(about, tuple) and not group.clues and first in self.ledger.items:
            return self.phrases.grid.noun(about[1]), self.phrases.grid.subject(about[0])
        part = self.citer.part(group.clues).replace("the box at", "the box of")
        return "place", f"{show_value(about)} in {part or self.citer.clues(group.clues)}"

    def _listed(self, group: Group, literals: Sequence[Literal]) -> str:
        """Some choices of a group, as `1 or 2`."""
        facts = [self.ledger.facts[literal] for literal in literals]
        is_in_a_grid = not group.clues and all(literal in self.ledger.items for literal in group.literals)
        if is_in_a_grid and (self.phrases.square(literals[0]) or not isinstance(group.about, Unknown)):
            items = [item for literal in literals for item in self.ledger.items[literal] if item != self._owner(group)]
            return listing([*map(self.phrases.grid.label, items)], "or")
        if isinstance(group.about, Unknown):
            return self.phrases.listed(group.about, [fact.value for fact in facts])  # type: ignore[misc]
        return listing([self._place(group, fact) for fact in facts], "or")

    def _place(self, group: Group, fact: Fact) -> str:
        """The term that takes the group's value if the fact holds: `b`, or `b + 1`."""
        name = self.places.name_of(fact.unknown)
        if not isinstance(group.about, int) or not isinstance(fact.value, int) or fact.value == group.about:
            return name
        offset = group.about - fact.value
        return f"{name} + {offset}" if offset > 0 else f"{name} - {-offset}"
