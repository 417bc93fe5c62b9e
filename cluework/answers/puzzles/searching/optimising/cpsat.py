"""Closes the gap with CP-SAT."""

import sys
from collections.abc import Sequence
from contextlib import closing

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.answers.puzzles.searching.optimising.probes import Probes
from cluework.base.errors import InternalError
from cluework.encoders.grounding.nodes import Formula
from cluework.encoders.integers.kept import SumKeeper
from cluework.solver.cpsat import CpSat


def hand_over(gap: Gap, settled: Sequence[Formula]) -> None:
    """Closes the gap, after starting the search afresh on CP-SAT if it was on clauses. `settled` holds there too."""
    search = gap.search
    earlier = gap.solution if search.engine != "cpsat" else None
    if earlier:
        search.start("cpsat")
        for formula in settled:
            search.require([search.literal(formula)])
    search.require([gap.literal(gap.upper)])
    _minimise(gap)
    if gap.solution is earlier:
        # Its model is of the other encoding.
        again = search.find()
        if again is None:
            raise InternalError("CP-SAT finds no solution where there is one")
        gap.offer(again, gap.upper)
    Probes(gap).work(sys.maxsize)


def _minimise(gap: Gap) -> None:
    """Gives the term to the engine as its objective, unless it is too large for that. Then it is left to probes."""
    search = gap.search
    engine, keeper = search.solver.engine, search.encoding.formulas.terms.linear
    assert isinstance(engine, CpSat) and isinstance(keeper, SumKeeper)
    objective = keeper.sum_of(*gap.addends())
    if objective is None:
        return
    with search.budget.stage("solving"):
        search.solver.catch_up()
        with closing(engine.minimising(objective)) as reports:
            for model, bound in reports:
                if model:
                    gap.offer(search.checked(model))
                if bound is not None:
                    gap.raise_to(bound)
