"""Closes the gap with CP-SAT."""

from contextlib import closing

from cluework.answers.puzzles.searching.optimising.gap import Gap
from cluework.encoders.integers.kept import SumKeeper
from cluework.solver.cpsat import CpSat


def minimise(gap: Gap) -> None:
    """Closes the gap of a search whose engine is CP-SAT. It does nothing if the term is too large for that."""
    search = gap.search
    engine, keeper = search.solver.engine, search.encoding.formulas.terms.linear
    assert isinstance(engine, CpSat) and isinstance(keeper, SumKeeper)
    objective = keeper.sum_of(*gap.addends())
    if objective is None:
        return
    search.require([search.literal(gap.at_most(gap.upper))])
    with search.budget.stage("solving"):
        search.solver.catch_up()
        with closing(engine.minimising(objective)) as reports:
            for model, bound in reports:
                if model:
                    gap.offer(search.checked(model))
                if bound is not None:
                    gap.raise_to(bound)
