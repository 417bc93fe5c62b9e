"""The result of `check`, in words."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cluework.answers.notices import clue_table, stop_notice
from cluework.answers.programs.check_result import Check, CheckResult, LoopProof, Weakness
from cluework.answers.programs.verdicts import Failure
from cluework.answers.programs.wording import run_report
from cluework.answers.programs.wording.bounds_report import extent_of, limits_of, ways_on
from cluework.base.text import listing, plural, shorten
from cluework.dsl.program import tree
from cluework.dsl.program.checking.guessed import conjunction
from cluework.dsl.program.tree import Program, line_in
from cluework.dsl.puzzle.domains import show_value
from cluework.encoders.program.execution.runs import Cut
from cluework.reports.document import Block, Content, Document, Lines, Section, Style, Table, Text

_RUNS_SHOWN = 5
_STYLES: dict[str, Style] = {"holds": "good", "proved": "good", "fails": "bad", "not proved": "bad", "unknown": "bad"}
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
    cuts: Sequence[Cut] = ()
    may_not_end: Sequence[tree.Repeating] = ()
    repeats: bool = False
    """Whether it is safe, and has a loop or a recursion."""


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
    outcomes = [(check.kind, check.result) for check in result.checks]
    is_in_doubt = any(kind == "invariant" and outcome in ("bounded", "unknown") for kind, outcome in outcomes)
    if is_in_doubt and ("ensures", "holds") in outcomes and not any(proof.invariants for proof in result.proofs):
        blocks.append(
            Text("A check that holds may do so only in the runs that keep the invariants, and one is not proved.")
        )
    rests_on_induction = result.status == "safe" and not background.covers_every_run
    is_shown = rests_on_induction or any(proof.guessed for proof in result.proofs)
    if is_shown and result.k and (result.k > 1 or not result.proofs):
        blocks.append(Text(_induction(result.k)))
    return [*blocks, *map(Text, result.notes), *_verdict(result, background)]


def _styled(verdict: str) -> Text:
    return Text(verdict, _STYLES.get(verdict, "plain"))


def _subject(check: Check) -> str:
    return ("" if check.kind in tree.CLAIM_KINDS else f"{check.kind} in ") + shorten(check.text, 90)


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
    variants = [each for each in result.variants if (each.line, each.file) == (proof.line, proof.file)]
    rows += [["variant", _styled(each.result), shorten(each.text, 80)] for each in variants]
    yield Table(None, rows, code=True)
    if any(row[1] == _styled("bounded") for row in rows):
        yield Text("What is bounded is proved only where the arrays, ranges and numbers are small.", "muted")
    # Where a real run fails, that run says more than a made-up state does.
    yield from (_weakness(weakness, result) for weakness in proof.weaknesses if weakness.line not in broken)


def _caveats(proof: LoopProof, result: CheckResult) -> Iterator[Block]:
    """What a gap in the proof means for the verdicts on the checks."""
    is_in_doubt = any({each.entry, each.preserved} - {"proved", "bounded"} for each in proof.invariants)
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
    broken = ("" if kind in tree.CLAIM_KINDS else f"the {kind} check of ") + shorten(weakness.text)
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


def _ending(background: Background) -> str:
    """Whether a safe program is known to end."""
    program, owners = background.program, background.may_not_end
    if not owners:
        return "Every run ends."
    names = [
        f"the loop on {program.place_of(each.span)}" if isinstance(each, tree.Loop) else f"the recursion of {each.name}"
        for each in owners
    ]
    names = list(dict.fromkeys(names))
    return f"It is not known to end, since {listing(names, most=4)} {'have' if names[1:] else 'has'} no variant."


def _verdict(result: CheckResult, background: Background) -> Iterator[Block]:
    outcomes = [check.result for check in result.checks]
    total, unreachable = plural(len(outcomes), "check"), outcomes.count("unreachable")
    extent = extent_of(background.cuts, background.program)
    if result.status == "unsafe":
        yield Text(f"Unsafe: {outcomes.count('fails'):,} of {total} can fail.", "bad")
        if background.cuts and "bounded" in outcomes:
            yield Text(f"A check that is bounded was followed for up to {extent}.")
    elif result.status == "safe" and not background.program.checks:
        yield Text("Safe, but only because there is nothing to check: the program has no assert.", "good")
    elif result.status == "safe":
        note = f" But no run reaches {plural(unreachable, 'check')}, which shows nothing there." if unreachable else ""
        verdict = Text(f"Safe: no input makes a check fail.{note}", "good")
        yield Lines([verdict, _ending(background)]) if background.repeats else verdict
    elif result.status == "vacuous":
        cause = "the assumptions and --no-wrap" if background.program.no_wrap else "the assumptions"
        yield Text(f"Vacuous: {cause} drop every run, so nothing is proved.", "bad")
    elif result.status == "bounded":
        verdict = Text(f"Bounded: no check fails {limits_of(background.cuts, background.program)}.", "strong")
        yield Lines([verdict, ways_on(result, background.cuts, background.depth)])
    elif unread := len(background.program.unchecked):
        claims = plural(unread, "claim was", "claims were")
        yield Text(f"Unknown: no check was found to fail, but {claims} not checked. The warnings say why.", "strong")
        if background.cuts and "bounded" in outcomes:
            yield Text(f"A check that is bounded was followed for up to {extent}.")
    if result.conflict:
        title = (
            "No run gets past this assumption:"
            if len(result.conflict) == 1
            else "No run gets past all of these assumptions:"
        )
        yield Section(title, [clue_table(result.conflict)])
    if result.stopped:
        undecided = outcomes.count("unknown") - len(background.program.unchecked)
        yield stop_notice(
            result.stopped, f"with {undecided} of {total} undecided" if undecided else "before the work was done"
        )
