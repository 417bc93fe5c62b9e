"""Improves the best solution by keeping most of it, and searching the rest: large neighbourhood search.

It proves nothing, but it goes on finding better solutions long after a probe of the whole puzzle has become too hard.
"""

from random import Random

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.answers.puzzles.searching.possible import value_in
from cluework.encoders.grounding.nodes import Unknown
from cluework.solver.engine import Verdict

FEWEST_UNKNOWNS = 12
_CONFLICTS = 200
_PATIENCE = 8
# Setting up a question takes about as long as this many conflicts.
_LEAST_CHARGE = 30


class Neighbourhoods:
    """Frees more unknowns after a search that rules a better solution out, and fewer after one that gives up."""

    def __init__(self, gap: Gap) -> None:
        self.gap, self.search = gap, gap.search
        self._unknowns = [each for family in self.search.grounded.unknowns.values() for each in family.values()]
        self._random = Random(0)
        self._size = 4.0

    def work(self, effort: int) -> None:
        """Takes a turn of up to about so many conflicts. It ends early once it has long found nothing."""
        gap, search, solver = self.gap, self.search, self.search.solver
        in_vain, patience = 0, effort // _PATIENCE
        while effort > 0 and in_vain <= patience and not gap.is_closed and len(self._unknowns) >= FEWEST_UNKNOWNS:
            free, before, target = self._pick(), solver.effort, gap.upper - 1
            kept = [search.encoding.has_value(u, value_in(gap.solution, u)) for u in self._unknowns if u not in free]
            verdict = solver.solve([gap.literal(target), *kept], _CONFLICTS)
            spent = max(_LEAST_CHARGE, solver.effort - before)
            effort, in_vain = effort - spent, 0 if verdict is Verdict.SATISFIABLE else in_vain + spent
            if verdict is Verdict.SATISFIABLE:
                gap.offer(search.checked(solver.engine.model()), target)
            elif verdict is Verdict.UNSATISFIABLE:
                self._size = min(self._size * 1.05, len(self._unknowns))
            else:
                self._size = max(self._size / 1.3, 2)

    def _pick(self) -> set[Unknown]:
        """Some unknowns: at random, or whole rows or columns of them, such as all the shifts of a few days."""
        shuffled = self._random.sample(self._unknowns, len(self._unknowns))
        if self._random.random() < 0.7:
            place = self._random.choice([slice(1), slice(-1, None)])
            rank: dict[object, int] = {}
            shuffled.sort(key=lambda unknown: rank.setdefault(unknown.arguments[place] or unknown, len(rank)))
        return set(shuffled[: round(self._size)])
