"""A logic grid as its reader sees it: axes of items, any two of which go together or do not."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cluework.answers.puzzles.showing.wording import denied, filled, formatted, one_of, phrase_of
from cluework.base.text import listing
from cluework.dsl.puzzle.domains import Domain, Kind, Value
from cluework.dsl.puzzle.tree import Category, Puzzle, Wording
from cluework.reports.document import Content, Grid

Axis = Category | Domain


class Item(NamedTuple):
    """A member of a category, by its name; or a value of a category of numbers; or a place of the domain."""

    axis: Axis
    value: Value


def grids_of(categories: Sequence[Category]) -> list[list[Category]]:
    """The categories, grouped by what they are over."""
    grids: list[list[Category]] = []
    for category in categories:
        same = next((grid for grid in grids if grid[0].domain.same_values(category.domain)), None)
        if same is None:
            grids.append([category])
        else:
            same.append(category)
    return grids


def axes_of(grid: Sequence[Category]) -> list[Axis]:
    """The grid's domain, and then its categories."""
    return [grid[0].domain, *grid]


def values_of(axis: Axis) -> Domain | None:
    """The domain that the axis's items come from. None for a category of members, which have no order."""
    if isinstance(axis, Domain):
        return axis
    return axis.unknown.domain if axis.unknown else None


def items_of(axis: Axis) -> list[Item]:
    """The items along an axis, as they were declared."""
    if isinstance(axis, Category) and not axis.unknown:
        return [Item(axis, member.name) for member in axis.members]
    domain = values_of(axis)
    assert domain is not None
    return [Item(axis, value) for value in domain.values]


class GridWords:
    """Speaks of a logic grid's items, in the puzzle's verb phrases or else in plain grammar."""

    def __init__(self, puzzle: Puzzle) -> None:
        self.puzzle = puzzle

    def phrase(self, axis: Axis) -> Wording | None:
        """The axis's verb phrase, such as `keeps the {value}`, if it has one."""
        return phrase_of(self.puzzle, axis.unknown or axis if isinstance(axis, Category) else axis)

    def label(self, item: Item) -> str:
        """The item as it heads a row or a column: `owl`, `$4.50`."""
        axis = item.axis
        if isinstance(axis, Domain):
            return formatted(self.puzzle, axis, item.value)
        return formatted(self.puzzle, axis.unknown, item.value) if axis.unknown else str(item.value)

    def named(self, items: Sequence[Item], last: str = "or") -> str:
        """Items of one axis, with its name before numbers: `dog or cat`, `House 1 or 2`."""
        axis, listed = items[0].axis, listing([*map(self.label, items)], last)
        return f"{axis.name or 'place'} {listed}" if is_numbered(axis) else listed

    def subject(self, item: Item) -> str:
        """The item as the subject of a sentence: `ann`, `whoever keeps the owl`."""
        if phrase := self.phrase(item.axis):
            said = filled(phrase.holds, (), [item.value])
            return said.removeprefix("is ") if said.startswith("is the ") else f"whoever {said}"
        return self.named([item])

    def predicate(self, subject: Item, items: Sequence[Item], holds: bool = True) -> str:
        """That the subject goes with one of the items, which are of one axis, or with none of them."""
        axis, values = items[0].axis, [item.value for item in items]
        phrase = self.phrase(axis)
        if phrase and holds:
            return one_of(phrase.holds, (), values)
        if phrase:
            return denied(phrase, (), values) or f"is not the one who {one_of(phrase.holds, (), values)}"
        verbs = "goes with", "does not go with"
        if isinstance(axis, Domain) and is_numbered(axis):
            verbs = "is in", "is not in"
        elif is_numbered(axis) or (is_numbered(subject.axis) and not self.phrase(subject.axis)):
            verbs = "has", "does not have"
        return f"{verbs[0] if holds else verbs[1]} {self.named(items)}"

    def claim(self, subject: Item, parts: Sequence[tuple[Sequence[Item], bool]]) -> str:
        """A sentence with a predicate for each part: `ann keeps the owl and did not pay $4.50`."""
        phrase = self.phrase(subject.axis)
        if phrase and len(parts) == 1 and not self.phrase(parts[0][0][0].axis):
            ((items, holds),) = parts
            if len(items) == 1:
                return self.claim(items[0], [([subject], holds)])
            names = [*map(self.subject, items)]
            who = listing(names, "or") if holds else f"neither {listing(names, 'nor')}"
            return f"{who} {filled(phrase.holds, (), [subject.value])}"
        said = [self.predicate(subject, items, holds) for items, holds in parts]
        for verb in ("has ", "goes with "):
            if all(each.startswith(verb) and " or " not in each for each in said):
                return f"{self.subject(subject)} {verb}{listing([each.removeprefix(verb) for each in said])}"
        return f"{self.subject(subject)} {listing(said)}"

    def noun(self, axis: Axis) -> str:
        """The axis's name as it stands inside a sentence, or `place` if it has none."""
        name = axis.name or "place"
        return name.lower() if len(name) > 2 and name.istitle() else name

    def precedence(self, item: Item) -> int:
        """A rank for the item. Of two, the one with the lower rank makes the better subject."""
        phrase = self.phrase(item.axis)
        if is_numbered(item.axis):
            return 4
        if phrase:
            return 2 if phrase.holds.startswith("is the ") else 3
        return 0 if isinstance(item.axis, Domain) else 1


def is_numbered(axis: Axis) -> bool:
    """Whether the axis's items are numbers."""
    domain = values_of(axis)
    return domain is not None and domain.kind is Kind.NUMBER


def staircase(words: GridWords, grid: Sequence[Category], square: Callable[[Item, Item], Content]) -> Grid:
    """The grid as it is printed: each category meets the domain, and every later category once."""
    domain, across = grid[0].domain, list(grid[:0:-1])
    columns = [items_of(domain), *map(items_of, across)]
    rows = [items_of(category) for category in grid]
    cells = [
        [square(item, other) for others in columns[: len(columns) - at] for other in others]
        for at, items in enumerate(rows)
        for item in items
    ]
    heads, sides = ([words.label(item) for items in each for item in items] for each in (columns, rows))
    return Grid(domain.name or "", heads, sides, cells, ([*map(len, rows)], [*map(len, columns)]))
