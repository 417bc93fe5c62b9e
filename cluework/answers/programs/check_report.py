"""The result of `check`, in words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cluework.answers.notices import clue_table, stop_notice
from cluework.answers.programs import run_report
from cluework.answers.programs.check_result import Bound, Check, CheckResult, LoopProof, Weakness
from cluework.answers.programs.verdicts import Failure
from cluework.base.text import listing, plural, shorten
from cluework.dsl.program.checking.guessed import conjunction
from cluework.dsl.program.tree import Program, line_in
from cluework.dsl.puzzle.domains import show_value
from cluework.reports.document import Block, Content, Document, Lines, Section, Style, Table, Text

_RUNS_SHOWN = 5
_STYLES: dict[str, Style] = {"holds": "good", "proved": "good", "fails": "bad", "not proved": "bad", "unknown": "bad"}
_QUOTED_WHOLE = ("assert", "requires", "ensures", "invariant", "variant", "annotation")
_NO_WEAKNESS = (
    "No state was found that the invariant allows and that goes on to break a check.",
    "The proof may lack an invariant for another loop, or an ensures(...) for a function that is called.",
)


class Background(NamedTuple):
    """What the wording needs besides the result. `depth` is the deepest that was looked at whole."""

    program: Program
    failures: Sequence[Failure]
    depth: int
    covers_every_run: bool


def report(result: CheckResult, background: Background | None) -> Document:
    """The table of checks, the counterexamples, the proofs and the verdict. No background means no program."""
    if background is None:
        return [stop_notice(result.stopped, "before the program was read")]
    program, failures = background.program, background.failures
    rows: list[list[Content]] = [
        [Text(line_in(check.line, file), "muted"), _styled(check.result), _subject(check)]
        for check, file in zip(result.checks, result.files, strict=True)
    ]
    blocks: list[Block] = [Table(None, rows, code=True)]
    blocks += [run_report.counterexample(failure, program) for failure in failures[:_RUNS_SHOWN]]
    if len(failures) > _RUNS_SHOWN:
        blocks.append(_other_failures(failures[_RUNS_SHOWN:], program))
    for proof in result.proofs:
        blocks += _proof(proof, result)
    rests_on_induction = result.status == "safe" and not background.covers_every_run
    is_shown = rests_on_induction or any(proof.guessed for proof in result.proofs)
    if is_shown and result.k and (result.k > 1 or not result.proofs):
        blocks.append(Text(_induction(result.k)))
    return [*blocks, *map(Text, result.notes), *_verdict(result, background)]


def _styled(verdict: str) -> Text:
    return Text(verdict, _STYLES.get(verdict, "plain"))


def _subject(check: Check) -> str:
    return ("" if check.kind in _QUOTED_WHOLE else f"{check.kind} in ") + shorten(check.text, 90)


def _other_failures(failures: Sequence[Failure], program: Program) -> Block:
    rows: list[list[Content]] = [
        [Text(f"line {failure.check.line}", "muted"), shorten(run_report.when(failure, program), run_report.LINE)]
        for failure in failures
    ]
    title = f"{plural(len(failures), 'more check fails', 'more checks fail')}:"
    return Section(Text(title, "bad"), [Table(None, rows, code=True)])


def _induction(k: int) -> str:
    if k == 1:
        return "The proof needs no invariant: it holds whatever the loops and recursive calls leave in their variables."
    return f"The proof is by k-induction with k = {k}: each round may rest on the {plural(k - 1, 'round')} before it."


def _proof(proof: LoopProof, result: CheckResult) -> Iterator[Block]:
    """What was guessed for a loop or a recursion, and how the user's own invariants fared."""
    place = line_in(proof.line, proof.file)
    if proof.guessed and proof.function:
        yield Section(
            f"The recursion of {proof.function} keeps this contract, which was guessed and then proved:",
            [Lines(proof.guessed)],
        )
    elif proof.guessed:
        title = f"The loop on {place} keeps this invariant, which was guessed and then proved:"
        yield Section(title, [Lines([conjunction(proof.guessed)])])
    if proof.invariants:
        yield Section(f"The proof of the loop on {place}:", [*_given(proof, result), *_caveats(proof, result)])


def _given(proof: LoopProof, result: CheckResult) -> Iterator[Block]:
    """The table of verdicts on the user's invariants, and the states that defeat them."""
    broken = {check.line for check in result.checks if check.result == "fails"}
    rows: list[list[Content]] = []
    for _, text, entry, preserved in proof.invariants:
        rows += [["entry", _styled(entry), shorten(text, 80)], ["preservation", _styled(preserved), shorten(text, 80)]]
    rows.append(["use", _styled(proof.use or "unknown"), Text("the checks in the loop and after it", "muted")])
    yield Table(None, rows, code=True)
    # Where a real run fails, that run says more than a made-up state does.
    yield from (_weakness(weakness, result) for weakness in proof.weaknesses if weakness.line not in broken)


def _caveats(proof: LoopProof, result: CheckResult) -> Iterator[Block]:
    """What a gap in the proof means for the verdicts on the checks."""
    is_in_doubt = any(each.entry != "proved" or each.preserved != "proved" for each in proof.invariants)
    if result.status == "safe" and (is_in_doubt or proof.use != "proved"):
        yield Text("The checks hold all the same, since every run was followed to its end.")
    elif result.status == "bounded" and _is_unexplained(proof):
        yield Lines(_NO_WEAKNESS)
    lines = {each.line for each in proof.invariants}
    may_be_false = any(check.line in lines and check.result != "holds" for check in result.checks)
    if is_in_doubt and may_be_false and any(check.result == "holds" for check in result.checks):
        yield Text("A later check that holds may do so only in the runs that keep this invariant.")


def _is_unexplained(proof: LoopProof) -> bool:
    is_open = proof.use == "not proved" or any(each.preserved == "not proved" for each in proof.invariants)
    return is_open and not proof.weaknesses


def _weakness(weakness: Weakness, result: CheckResult) -> Block:
    kind = next(each.kind for each in result.checks if (each.line, each.text) == (weakness.line, weakness.text))
    broken = ("" if kind in _QUOTED_WHOLE else f"the {kind} check of ") + shorten(weakness.text)
    state = ", ".join(f"{name} = {show_value(value)}" for name, value in weakness.state.items()) or "any state"
    outcome = "one round breaks" if weakness.phase == "preserved" else "the program goes on to break"
    fault = "is too weak, or false of a longer run" if weakness.phase == "preserved" else "is too weak"
    return Lines(
        [
            f"The invariant {fault}. It allows {state},",
            f"and from there {outcome} {broken} on line {weakness.line}.",
            "That state comes from the invariant, not from a run. If no run has it, add an invariant against it.",
        ]
    )


def _extent(bound: Bound) -> str:
    """How far runs were followed in one loop or recursion."""
    place = line_in(bound.line, bound.file)
    if bound.is_known:
        return (
            f"{plural(bound.depth, 'round or call', 'rounds and calls')} in {bound.function or f'the loop on {place}'}"
        )
    if bound.function:
        return f"{plural(bound.depth, 'nested call')} of {bound.function} ({place})"
    return f"{plural(bound.depth, 'round')} of the loop on {place}"


def _ways_on(result: CheckResult, depth: int) -> str:
    """The advice after a `bounded`."""
    ways = []
    if any(not bound.is_known for bound in result.bounds):
        ways.append(f"look deeper with --unwind {max(1, 2 * depth)}")
    if any(bound.is_known for bound in result.bounds):
        ways.append("run on with a larger --max-steps")
    annotated = {(proof.line, proof.file) for proof in result.proofs if proof.invariants}
    bare = [bound for bound in result.bounds if bound.function or (bound.line, bound.file) not in annotated]
    if not bare or any(proof.weaknesses for proof in result.proofs):
        ways.append("strengthen the invariant")
    elif any(bound.function is None for bound in bare):
        ways.append("prove every run with invariant(...) at the top of the loop's body")
    else:
        ways.append("prove every run with ensures(...) at the top of the function")
    return f"To go on, {listing(ways, 'or')}."


def _verdict(result: CheckResult, background: Background) -> Iterator[Block]:
    outcomes = [check.result for check in result.checks]
    total, unreachable = plural(len(outcomes), "check"), outcomes.count("unreachable")
    extent = listing([*map(_extent, result.bounds)], most=4)
    if result.status == "unsafe":
        yield Text(f"Unsafe: {outcomes.count('fails'):,} of {total} can fail.", "bad")
        if result.bounds:
            yield Text(f"A check that is bounded was followed for up to {extent}.")
    elif result.status == "safe" and not outcomes:
        yield Text("Safe, but only because there is nothing to check: the program has no assert.", "good")
    elif result.status == "safe":
        note = f" But no run reaches {plural(unreachable, 'check')}, which shows nothing there." if unreachable else ""
        yield Text(f"Safe: no input makes a check fail.{note}", "good")
    elif result.status == "vacuous":
        cause = "the assumptions and --no-wrap" if background.program.no_wrap else "the assumptions"
        yield Text(f"Vacuous: {cause} drop every run, so nothing is proved.", "bad")
    elif result.status == "bounded":
        verdict = Text(f"Bounded: no check fails within {extent}, but longer runs are not ruled out.", "strong")
        yield Lines([verdict, _ways_on(result, background.depth)])
    elif unread := len(background.program.unchecked):
        claims = plural(unread, "claim was", "claims were")
        yield Text(f"Unknown: no check was found to fail, but {claims} not checked. The warnings say why.", "strong")
        if result.bounds:
            yield Text(f"A check that is bounded was followed for up to {extent}.")
    if result.conflict:
        title = (
            "No run gets past this assumption:"
            if len(result.conflict) == 1
            else "No run gets past all of these assumptions:"
        )
        yield Section(title, [clue_table(result.conflict)])
    if result.stopped:
        undecided = outcomes.count("unknown")
        yield stop_notice(
            result.stopped, f"with {undecided} of {total} undecided" if undecided else "before the work was done"
        )
