"""Closes the gap by a sweep, if few states are enough to say what the unknowns so far mean for the rest."""

from collections.abc import Sequence

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.base.errors import InternalError, Mistake
from cluework.encoders.counting.problem import Prepared, prepare_costs
from cluework.encoders.grounding.nodes import Formula
from cluework.logic.clauses import TRUE, Literal
from cluework.logic.diagrams import TooWide
from cluework.solver.cheapest import Cheapest, CostSweep, most_moves

MOST_MOVES = 60_000_000
MOVES_PER_CONFLICT = 400
"""So many of the moves that `most_moves` counts take about as long as a conflict."""
_MOST_NODES_AS_CLAUSES = 50_000


class Sweeping:
    """`effort` is about how many conflicts the sweep would be worth, or None if it is out of reach."""

    def __init__(self, gap: Gap, formulas: Sequence[Formula]) -> None:
        self.gap, self.search = gap, gap.search
        self.effort: int | None = None
        try:
            with self.search.budget.stage("sweeping"):
                self._prepared: Prepared = prepare_costs(formulas, gap.term, self.search.budget.check)
                moves = most_moves(self._prepared.problem)
        except (TooWide, RecursionError, Mistake):
            return
        if moves <= MOST_MOVES:
            self.effort = moves // MOVES_PER_CONFLICT

    def run(self) -> bool:
        """Closes the gap unless memory runs short. Gives whether only the optimal solutions are now left."""
        gap, search, self.effort = self.gap, self.search, None
        sweep = CostSweep(self._prepared.problem, search.budget.check)
        try:
            with search.budget.stage("sweeping"):
                cheapest = sweep.run(gap.upper)
        except TooWide:
            return False
        finally:
            # A stopped run still has the bound so far.
            gap.raise_to(sweep.bound)
        solution = search.find(self._one_of(cheapest)) if cheapest else None
        if cheapest is None or solution is None:
            raise InternalError("the sweep and the clauses disagree on the best solution")
        gap.offer(solution, cheapest.cost)
        if sum(map(len, cheapest.layers)) > _MOST_NODES_AS_CLAUSES:
            return False
        self._allow_only(cheapest)
        return True

    def _one_of(self, cheapest: Cheapest) -> list[Literal]:
        node, literals = 0, []
        for (unknown, values), layer in zip(self._prepared.levels.items(), cheapest.layers, strict=True):
            value, node = min(layer[node].items())
            literals.append(self.search.encoding.has_value(unknown, values[value]))
        return literals

    def _allow_only(self, cheapest: Cheapest) -> None:
        """Adds clauses by which a solution follows a path: at a node it takes one of its values, and is at the next."""
        search, is_at = self.search, {0: TRUE}
        for (unknown, values), layer in zip(self._prepared.levels.items(), cheapest.layers, strict=True):
            is_next = {node: search.circuit.fresh() for ways in layer.values() for node in ways.values()}
            for node, ways in layer.items():
                takes = {value: search.encoding.has_value(unknown, values[value]) for value in ways}
                search.require([-is_at[node], *takes.values()])
                for value, following in ways.items():
                    search.require([-is_at[node], -takes[value], is_next[following]])
            is_at = is_next
