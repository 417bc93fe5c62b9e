"""What the runs that are cut off leave open."""

from collections.abc import Callable, Container, Sequence

from cluework.dsl.program import tree
from cluework.dsl.program.effects import Effects
from cluework.encoders.program.execution.runs import Cut
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.terms.terms import Term


class _Everything:
    def __contains__(self, _: object) -> bool:
        return True


def live_cuts(form: SingleAssignment, may_happen: Callable[[Term], bool]) -> list[Cut]:
    """For each place and each entry at which some run may be cut off, the shallowest of its cuts."""
    groups: dict[tuple[tree.Unbounded, tree.Function | None], list[Cut]] = {}
    for cut in form.runs.cuts:
        groups.setdefault((cut.owner, cut.start.function if cut.start else None), []).append(cut)
    live = [cuts for cuts in groups.values() if may_happen(form.terms.any_of(cut.runs for cut in cuts))]
    return [min(cuts, key=lambda cut: cut.rounds) for cuts in live]


def threatened_by(cuts: Sequence[Cut], program: tree.Program, effects: Effects) -> Container[object]:
    """The checks, loops and functions that one of these runs might have got to, if it had been followed."""
    functions = {cut.start.function if cut.start else None for cut in cuts}
    if None in functions:
        return _Everything()
    threatened: set[object] = set()
    for call in (each for each in program.starts.values() if each.function in functions):
        # What an entry requires is assumed, unless it is called again.
        assumed = () if effects.is_recursive(call.function) else [claim.check for claim in call.function.requires]
        threatened |= effects.behind([call]).difference(assumed)
    return threatened
