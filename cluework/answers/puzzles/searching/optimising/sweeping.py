"""Closes the gap by a sweep, if few states are enough to say what the unknowns so far mean for the rest."""

from collections.abc import Sequence

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.base.errors import InternalError, Mistake
from cluework.encoders.counting.costs import CostPlan
from cluework.encoders.counting.estimate import MOVES_IN_DIAGRAMS_PER_CONFLICT, MOVES_PER_CONFLICT
from cluework.encoders.grounding.nodes import Formula
from cluework.logic.clauses import TRUE, Literal
from cluework.logic.diagrams import TooWide
from cluework.solver.cheapest import Cheapest, cheapest_solutions

MOST_EFFORT = 200_000
_MOST_NODES_AS_CLAUSES = 50_000


def planned_sweep(gap: Gap, formulas: Sequence[Formula]) -> "Sweeping | None":
    """The sweep for the least value of the gap's term under these formulas, or None if it is out of reach."""
    budget = gap.search.budget
    try:
        with budget.stage("sweeping"):
            sweep = Sweeping(gap, CostPlan(formulas, gap.term, budget.check))
    except (TooWide, RecursionError, Mistake):
        return None
    return sweep if sweep.effort <= MOST_EFFORT else None


class Sweeping:
    """`effort` is how many conflicts would take about as long."""

    def __init__(self, gap: Gap, plan: CostPlan) -> None:
        self.gap, self.search, self.plan = gap, gap.search, plan
        moves, in_diagrams = plan.estimate
        self.effort = moves // MOVES_PER_CONFLICT + in_diagrams // MOVES_IN_DIAGRAMS_PER_CONFLICT

    def run(self) -> bool:
        """Closes the gap unless memory runs short. Gives whether only the optimal solutions are now left."""
        gap, search = self.gap, self.search
        try:
            with search.budget.stage("sweeping"):
                cheapest = cheapest_solutions(self.plan.problem(), gap.upper, gap.raise_to, search.budget.check)
        except (TooWide, RecursionError, Mistake):
            return False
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
        for (unknown, values), layer in zip(self.plan.levels.items(), cheapest.layers, strict=True):
            value, node = min(layer[node].items())
            literals.append(self.search.encoding.has_value(unknown, values[value]))
        return literals

    def _allow_only(self, cheapest: Cheapest) -> None:
        """Adds clauses by which a solution follows a path: at a node it takes one of its values, and is at the next."""
        search, is_at = self.search, {0: TRUE}
        for (unknown, values), layer in zip(self.plan.levels.items(), cheapest.layers, strict=True):
            is_next = {node: search.circuit.fresh() for ways in layer.values() for node in ways.values()}
            for node, ways in layer.items():
                takes = {value: search.encoding.has_value(unknown, values[value]) for value in ways}
                search.require([-is_at[node], *takes.values()])
                for value, following in ways.items():
                    search.require([-is_at[node], -takes[value], is_next[following]])
            is_at = is_next
