"""Closes the gap by asking for a solution within a target. Each probe has a budget, so no one target holds it up."""

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.solver.engine import Verdict

# A bold probe gets this share of a turn.
_SHARE = 8


class Probes:
    """From above, the stride doubles while it succeeds, and falls back to 1. From below, it halves the way up."""

    def __init__(self, gap: Gap) -> None:
        self.gap, self.search = gap, gap.search
        self._stride = 1

    def work(self, effort: int) -> None:
        """Takes a turn of about so many conflicts."""
        gap, solver = self.gap, self.search.solver
        end = solver.effort + effort
        while not gap.is_closed and solver.effort < end:
            stride = min(self._stride, (gap.upper - gap.lower + 1) // 2)
            verdict = self._probe(gap.upper - stride, effort // _SHARE if stride > 1 else end - solver.effort)
            self._stride = max(1, stride // 4) if verdict is Verdict.UNDECIDED else 2 * stride

    def raise_the_bound(self, effort: int) -> None:
        """Rules out as many low values as is easy, which gives a stopped run something to report."""
        gap, solver = self.gap, self.search.solver
        end, too_hard = solver.effort + effort, gap.upper - 1
        while solver.effort < end and gap.lower < (too_hard := min(too_hard, gap.upper - 1)):
            target = (gap.lower + too_hard) // 2
            if self._probe(target, effort // 4) is Verdict.UNDECIDED:
                too_hard = target

    def _probe(self, target: int, conflicts: int) -> Verdict:
        gap, search = self.gap, self.search
        verdict = gap.ask([gap.literal(target)], conflicts)
        if verdict is Verdict.SATISFIABLE:
            gap.offer(search.checked(search.solver.engine.model()), target)
            search.require([gap.literal(target)])
        elif verdict is Verdict.UNSATISFIABLE:
            gap.raise_to(target + 1)
        return verdict
