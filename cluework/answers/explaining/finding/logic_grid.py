"""The cells of a logic grid, and the rules by which people fill them in."""

from collections.abc import Iterator, Mapping
from itertools import combinations, product

from cluework.answers.puzzles.showing.axes import grids_of
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Category
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Clause, Literal

# Transitivity is cubic. A grid with more triples of members and values than this is explained by values alone.
_MAX_TRIPLES = 100_000


class LogicGrid:
    """A literal for each two members of different categories, which says that they have the same value."""

    def __init__(
        self, grounded: GroundPuzzle, circuit: Circuit, values: Mapping[Unknown, Mapping[Value, Literal]]
    ) -> None:
        self.values = values
        categories = grounded.puzzle.categories
        self.members = {c: [u for family in c.families for u in grounded.unknowns[family].values()] for c in categories}
        self.category_of = {member: c for c, members in self.members.items() for member in members}
        self.grids = [grid for grid in grids_of([c for c in categories if not c.unknown]) if self._is_small(grid)]
        self.cells: dict[tuple[Unknown, Unknown], Literal] = {}
        for grid in self.grids:
            for one, other in combinations(grid, 2):
                self.cells.update({pair: circuit.fresh() for pair in product(self.members[one], self.members[other])})

    def _is_small(self, grid: list[Category]) -> bool:
        sizes = [grid[0].domain.size, *(len(category.members) for category in grid)]
        listed = all(len(self.values[member]) == sizes[0] for category in grid for member in self.members[category])
        return listed and sum(a * b * c for a, b, c in combinations(sizes, 3)) <= _MAX_TRIPLES

    def cell(self, a: Unknown, b: Unknown) -> Literal:
        """0 if the two have no cell."""
        return self.cells.get((a, b)) or self.cells.get((b, a), 0)

    def definition(self, a: Unknown, b: Unknown) -> Iterator[Clause]:
        for value, literal in self.values[a].items():
            yield from _two_give_the_third(self.cell(a, b), literal, self.values[b][value])

    def transitivity(self) -> Iterator[Clause]:
        for pair in self.cells:
            yield from self.definition(*pair)
        for grid in self.grids:
            for three in combinations(grid, 3):
                for a, b, c in product(*[self.members[category] for category in three]):
                    yield from _two_give_the_third(self.cells[a, b], self.cells[b, c], self.cells[a, c])

    def one_each(self, category: Category) -> Iterator[Clause]:
        """That its members differ, in terms of cells: an outsider goes with just one of them."""
        members = self.members[category]
        for outsider in self.category_of:
            if members and self.cell(outsider, members[0]):
                line = [self.cell(outsider, member) for member in members]
                yield from combinations([-cell for cell in line], 2)
                if len(members) == category.domain.size:
                    yield line


def _two_give_the_third(a: Literal, b: Literal, c: Literal) -> tuple[Clause, ...]:
    return (-a, -b, c), (-a, b, -c), (a, -b, -c)
