"""The facts that a story can state, and the rules among them that need no clue."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, product
from math import prod
from typing import Any, NamedTuple

from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.puzzles.showing.axes import Axis, Item, axes_of, grids_of, items_of
from cluework.dsl.puzzle.domains import Domain
from cluework.dsl.puzzle.tree import Category, Family
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Clause, Literal

# Carrying is cubic. A grid with more triples of items than this is explained by values alone.
_MAX_TRIPLES = 100_000


@dataclass(eq=False, slots=True)
class Group:
    """At most one of the literals holds. If it `is_full`, one does.

    It is `about` an unknown, of which they are the values; or about an item and an axis; or about a value of a clue.
    """

    literals: Sequence[Literal]
    is_full: bool
    about: Any
    clues: tuple[int, ...] = ()


class Source(NamedTuple):
    """Where a clause comes from."""

    how: How
    clues: tuple[int, ...] = ()
    about: Any = None


class Ledger:
    """The clauses, groups and triples, by their literals. A literal that is none of the `facts` is a helper."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.facts, self.values = theory, theory.facts, theory.values
        self.groups: list[Group] = []
        self.groups_of: dict[Literal, list[Group]] = {}
        self.holding: dict[Literal, list[tuple[Clause, Source]]] = {}
        self.units: list[tuple[Clause, Source]] = []
        self.triples: dict[Literal, list[tuple[Literal, Literal]]] = {}
        """Any two literals of a triple give the third."""
        self.grids = [grid for grid in grids_of(theory.grounded.puzzle.categories) if self._is_small(grid)]
        self.cells: dict[tuple[Item, Item], Literal] = {}
        self.items: dict[Literal, tuple[Item, Item]] = {}
        self.entries: dict[tuple[Family, Unknown], Unknown] = {}
        """`Price(kite)`, as an unknown of its own."""
        self.stand_ins: set[Unknown] = set()
        for unknown in list(self.values):
            self._add_values(unknown)
        for grid in self.grids:
            for one, other in combinations([category for category in grid if not category.unknown], 2):
                for a, b in product(self._unknowns_of(one), self._unknowns_of(other)):
                    theory.declare_cell(a, b)
        for grid in self.grids:
            self._add_grid(grid)

    def add_clause(self, clause: Clause, source: Source) -> None:
        """Files a clause under each of its literals, and among the `units` if it has one or none."""
        entry = tuple(dict.fromkeys(clause)), source
        if len(entry[0]) < 2:
            self.units.append(entry)
        for literal in entry[0]:
            self.holding.setdefault(literal, []).append(entry)

    def add_group(self, group: Group) -> None:
        """Files a group under each of its literals. A full one also gets the clause that one of them holds."""
        self.groups.append(group)
        for literal in group.literals:
            self.groups_of.setdefault(literal, []).append(group)
        if group.is_full:
            how = How.ONLY_VALUE if isinstance(group.about, Unknown) else How.ONLY_PLACE
            self.add_clause(group.literals, Source(how, group.clues, group))

    def _add_values(self, unknown: Unknown) -> None:
        if unknown not in self.theory.wide and not isinstance(unknown, Atom):
            self.add_group(Group(list(self.values[unknown].values()), True, unknown))

    def stand_in(self, unknown: Unknown) -> Unknown:
        """Declares an unknown that the puzzle does not have, such as `Price(kite)` or a goal, and gives it back."""
        self.theory.declare(unknown)
        self.stand_ins.add(unknown)
        self._add_values(unknown)
        return unknown

    def is_placement(self, literal: Literal) -> bool:
        """Whether it gives an unknown of the puzzle a value, other than `false`."""
        fact = self.facts.get(literal)
        return bool(fact and fact.fixes and fact.value is not False and fact.unknown not in self.stand_ins)

    def _unknowns_of(self, category: Category) -> list[Unknown]:
        return [unknown for family in category.families for unknown in self.theory.grounded.unknowns[family].values()]

    def _is_small(self, grid: Sequence[Category]) -> bool:
        sizes = [grid[0].domain.size, *(c.unknown.domain.size if c.unknown else len(c.members) for c in grid)]
        triples = sum(map(prod, combinations(sizes, 3)))
        are_listed = self.theory.wide.isdisjoint(u for c in grid for u in self._unknowns_of(c))
        return min(sizes) > 0 and are_listed and triples <= _MAX_TRIPLES

    def _add_grid(self, grid: list[Category]) -> None:
        """Finds the cell of each two items, and adds the groups of the lines and the triples."""
        axes = axes_of(grid)
        items = {axis: items_of(axis) for axis in axes}
        members = {
            item: unknown
            for category in grid
            if not category.unknown
            for item, unknown in zip(items[category], self._unknowns_of(category), strict=True)
        }
        met = set()
        for one, other in combinations(axes, 2):
            for a, b in product(items[one], items[other]):
                if literal := self._cell(a, b, members) or self._cell(b, a, members):
                    self.cells[a, b] = self.cells[b, a] = literal
                    self.items[literal] = a, b
                    met.add((one, other))
        for one, other in [pair for pair in combinations(axes, 2) if pair in met]:
            self._add_lines(items[one], items[other], grid[0].domain.size)
            self._add_lines(items[other], items[one], grid[0].domain.size)
        for three in combinations(axes, 3):
            for a, b, c in product(*map(items.__getitem__, three)) if met.issuperset(combinations(three, 2)) else ():
                x, y, z = self.cells[a, b], self.cells[b, c], self.cells[a, c]
                for literal, others in ((x, (y, z)), (y, (x, z)), (z, (x, y))):
                    self.triples.setdefault(literal, []).append(others)

    def _cell(self, a: Item, b: Item, members: dict[Item, Unknown]) -> Literal:
        """The literal which says that two items go together, or 0 if there is none with `a` as the subject."""
        family = b.axis.unknown if isinstance(b.axis, Category) else None
        if a in members and b in members:
            return self.theory.cell(members[a], members[b])
        if a in members and isinstance(b.axis, Domain):
            return self.values[members[a]][b.value]
        if family and isinstance(a.axis, Domain):
            return self.values[self.theory.grounded.unknowns[family][a.value,]][b.value]
        if family and a in members:
            if (family, members[a]) not in self.entries:
                self.entries[family, members[a]] = self.stand_in(Unknown(family, (a.value,)))
            return self.values[self.entries[family, members[a]]][b.value]
        return 0

    def _add_lines(self, items: Sequence[Item], others: Sequence[Item], places: int) -> None:
        """Adds a group for each item's line across the others. It is full if the item must go with one of them."""
        axis: Axis = others[0].axis
        for item in items:
            literals = [self.cells[item, other] for other in others]
            fact = self.facts[literals[0]]
            if fact.is_pair or literals != list(self.values[fact.unknown].values()):
                # With more values than places, a value may go with nothing. With fewer members, a place may.
                self.add_group(Group(literals, len(items) <= places == len(others), (item, axis)))
