"""Lets the methods take turns at a gap, each of twice as many conflicts as the last, and chooses when to change course.

Every choice rests on counts, so a run repeats.
"""

from collections.abc import Sequence

from cluework.answers.puzzles.searching.optimising.cores import Cores
from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.answers.puzzles.searching.optimising.neighbourhoods import Neighbourhoods
from cluework.answers.puzzles.searching.optimising.probes import Probes
from cluework.answers.puzzles.searching.optimising.sweeping import Sweeping, planned_sweep
from cluework.answers.puzzles.searching.search import Search
from cluework.encoders.grounding.nodes import Formula
from cluework.solver.auto import has_cpsat, is_cpsat_installed

FIRST_TURN = 2_000
EARLIEST_HAND_OVER = 2_000
LATEST_HAND_OVER = 250_000
# With nothing to hand over to, a sweep starts once it would take this many times as long as the turns so far.
_SWEEP_AHEAD = 8
# One addend gives cores of one literal, which only climb a step at a time.
_FEWEST_ADDENDS = 2
# Probes alone close a gap of a few values.
_WIDE_GAP = 25


def allowance(search: Search, gap: int) -> int:
    """The conflicts after which `auto` goes to CP-SAT: fewer for a wide gap, and a tenth if sums need adders."""
    conflicts = min(LATEST_HAND_OVER, 4 * LATEST_HAND_OVER // gap)
    return max(EARLIEST_HAND_OVER, conflicts // 10 if search.encoding.formulas.terms.linear.adders else conflicts)


def close(gap: Gap, settled: Sequence[Formula]) -> None:
    """Finds the least value, and leaves only the solutions that have it. `settled` holds besides the clues."""
    search = gap.search
    is_done = search.engine != "cpsat" and _take_turns(gap, settled)
    if not gap.is_closed:
        from cluework.answers.puzzles.searching.optimising.cpsat import hand_over

        hand_over(gap, settled)
    if not is_done:
        search.require([gap.literal(gap.upper)])


def _take_turns(gap: Gap, settled: Sequence[Formula]) -> bool:
    """Works until the gap is closed or CP-SAT should have it. Gives whether the worse solutions are all ruled out."""
    search = gap.search
    cores = Cores(gap) if len(gap.addends()[0]) >= _FEWEST_ADDENDS else None
    probes, neighbourhoods, sweep = Probes(gap), Neighbourhoods(gap), None
    start, turn, are_cores_quick = search.solver.effort, FIRST_TURN, True
    while True:
        if cores:
            width = gap.width
            cores.work(turn if are_cores_quick else turn // 4)
            are_cores_quick = 2 * gap.width <= width
        probes.work(turn)
        if gap.is_closed:
            return cores is not None and cores.harden()
        if turn == FIRST_TURN:
            sweep = planned_sweep(gap, [*(instance.formula for instance in search.grounded.instances), *settled])
        spent = search.solver.effort - start
        is_late = search.engine == "auto" and spent >= allowance(search, gap.width) and is_cpsat_installed()
        if sweep and _is_time_for(sweep, spent, is_late):
            if sweep.run():
                return True
            sweep = None
        if is_late and not gap.is_closed and has_cpsat(search.budget):
            return False
        if not cores:
            probes.raise_the_bound(turn // 8)
        if gap.width > _WIDE_GAP:
            neighbourhoods.work(4 * turn)
        turn *= 2


def _is_time_for(sweep: Sweeping, spent: int, may_hand_over: bool) -> bool:
    if not may_hand_over:
        return sweep.effort <= _SWEEP_AHEAD * spent
    # CP-SAT is quick on a linear cost. On one that ties unknowns together, even a long sweep beats it.
    return sweep.effort <= spent or not sweep.plan.is_linear
