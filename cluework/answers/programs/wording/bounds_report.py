"""How far runs were followed, and how to go further, in words."""

from collections.abc import Sequence
from typing import assert_never

from cluework.answers.programs.check_result import CheckResult
from cluework.base.text import listing, plural
from cluework.dsl.program import tree
from cluework.encoders.program.execution.runs import Cut

_MOST_NAMED = 4


def _extent(cut: Cut, program: tree.Program) -> str:
    owner, place = cut.owner, program.place_of(cut.owner.span)
    match owner:
        case tree.Loop() | tree.Function() if cut.is_known:
            name = owner.name if isinstance(owner, tree.Function) else f"the loop on {place}"
            return f"{plural(cut.rounds, 'round or call', 'rounds and calls')} in {name}"
        case tree.Function():
            return f"{plural(cut.rounds, 'nested call')} of {owner.name} ({place})"
        case tree.Loop():
            return f"{plural(cut.rounds, 'round')} of the loop on {place}"
        case tree.Allocate():
            return f"{plural(cut.rounds, 'row' if owner.symbol.shape[1:] else 'element')} in {owner.symbol.name}"
        case tree.Quantified():
            return f"{plural(cut.rounds, 'value')} of {owner.variable.name} on {place}"
        case tree.Limit():
            return f"the numbers that there is room for on {place}"
        case _:
            assert_never(owner)


def extent_of(cuts: Sequence[Cut], program: tree.Program, last: str = "and") -> str:
    """A phrase such as `8 rounds of the loop on line 3 and 4 elements in a`."""
    return listing(list(dict.fromkeys(_extent(cut, program) for cut in cuts)), last, _MOST_NAMED)


def limits_of(cuts: Sequence[Cut], program: tree.Program) -> str:
    """Where no check fails, and what is left open: the rest of a sentence."""
    arrays = [cut for cut in cuts if isinstance(cut.owner, tree.Allocate)]
    others = [cut for cut in cuts if cut not in arrays]
    if not arrays:
        return f"within {extent_of(cuts, program)}, but longer runs are not ruled out"
    where = f"for arrays up to length {min(cut.rounds for cut in arrays):,}"
    if not others:
        return f"{where}, but longer ones are not ruled out"
    return f"{where} within {extent_of(others, program)}, but longer arrays and runs are not ruled out"


def ways_on(result: CheckResult, cuts: Sequence[Cut], depth: int) -> str:
    """The advice after a `bounded`."""
    ways = []
    if any(not cut.is_known for cut in cuts):
        ways.append(f"look deeper with --unwind {max(1, 2 * depth)}")
    if any(cut.is_known for cut in cuts):
        ways.append("run on with a larger --max-steps")
    annotated = {(proof.line, proof.file) for proof in result.proofs if proof.invariants}
    bare = [bound for bound in result.bounds if bound.function or (bound.line, bound.file) not in annotated]
    if result.lengths:
        lengths = [cut.owner.rows for cut in cuts if isinstance(cut.owner, tree.Allocate)]
        is_free = all(isinstance(each, tree.Read) and each.symbol.role == "hidden" for each in lengths)
        ways.append("give the array a constant size" if is_free else "give the length a small limit in a requires")
    elif not any(isinstance(cut.owner, tree.Repeating) for cut in cuts) or _lacks_only_room(result):
        ways.append("narrow the inputs")
    elif not bare or any(proof.weaknesses for proof in result.proofs):
        ways.append("strengthen the invariant")
    elif any(bound.function is None for bound in bare):
        ways.append("prove every run with invariant(...) at the top of the loop's body")
    else:
        ways.append("prove every run with ensures(...) at the top of the function")
    return f"To go on, {listing(ways, 'or')}."


def _lacks_only_room(result: CheckResult) -> bool:
    """Whether the user's invariants are all that a proof needs, as far as that was followed."""
    given = [proof for proof in result.proofs if proof.invariants]
    verdicts = {v for proof in given for each in proof.invariants for v in (each.entry, each.preserved, proof.use)}
    return "bounded" in verdicts and "not proved" not in verdicts
