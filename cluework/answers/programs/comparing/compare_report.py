"""The result of `compare` on two programs, in words."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import NamedTuple

from cluework.answers.notices import stop_notice
from cluework.answers.programs.comparing.compare_result import Comparison, ComparisonResult
from cluework.answers.programs.verdicts import Failure
from cluework.answers.programs.wording import run_report
from cluework.answers.programs.wording.bounds_report import limits_of
from cluework.base.text import listing, plural
from cluework.dsl.program.tree import Program
from cluework.encoders.program.execution.runs import Cut
from cluework.reports.document import Block, Content, Document, Section, Style, Table, Text

_STYLES: dict[str, Style] = {"equivalent": "good", "different": "bad", "missing": "bad"}


class Finding(NamedTuple):
    """A comparison, with what its wording needs. `phrases` say what the key and the student make of the `failure`."""

    comparison: Comparison
    notes: Sequence[str] = ()
    program: Program | None = None
    failure: Failure | None = None
    phrases: Sequence[str] = ()
    cuts: Sequence[Cut] = ()


def report(result: ComparisonResult, findings: Sequence[Finding], names: Sequence[str]) -> Document:
    """A row for each function, each difference with the student's run, and the verdict. `names` are the two files'."""
    rows: list[list[Content]] = [
        [each.name, Text(each.status, _STYLES.get(each.status, "plain"))] for each in result.functions
    ]
    blocks: list[Block] = [Table(None, rows, code=True)]
    short = [PurePath(name).name for name in names]
    blocks += [
        _difference(each, each.failure, short if short[0] != short[1] else names) for each in findings if each.failure
    ]
    return [*blocks, *map(Text, result.notes), *_verdict(result, findings)]


def _difference(finding: Finding, failure: Failure, names: Sequence[str]) -> Block:
    run, program = failure.run, failure.run.program
    outcomes: list[list[Content]] = [
        [Text(name, "muted"), phrase] for name, phrase in zip(names, finding.phrases, strict=True)
    ]
    start = program.checks[0].span  # The student's function.
    first = next((at for at, entry in enumerate(run.entries) if entry.span == start), len(run.entries))
    # What stands at the head after the call is the comparison itself.
    own = [each for each in run.entries[first:] if each.span != start or each.event.kind in ("call", "return", "unset")]
    blocks: list[Block] = [Table(None, outcomes, code=True)]
    if own:
        blocks.append(run_report.run_table(own, program))
    if not failure.is_smallest:
        blocks.append(Text(run_report.NOT_THE_SMALLEST, "muted"))
    return Section(Text(f"{finding.comparison.name} differs {run_report.given(failure.inputs, run)}:", "bad"), blocks)


def _verdict(result: ComparisonResult, findings: Sequence[Finding]) -> Iterator[Block]:
    statuses = [each.status for each in result.functions]
    missing = [each.name for each in result.functions if each.status == "missing"]
    if result.status == "equivalent":
        subject = f"{result.functions[0].name} does" if len(statuses) == 1 else f"all {len(statuses)} functions do"
        yield Text(f"Equivalent: {subject} the same as in the key, for every input that the key allows.", "good")
    elif result.status == "different":
        differing = [each.name for each in result.functions if each.status == "different"]
        faults = [f"{listing(differing)} {'differ' if differing[1:] else 'differs'} from the key"] if differing else []
        faults += [f"{listing(missing)} {'are' if missing[1:] else 'is'} missing"] if missing else []
        yield Text(f"Different: {', and '.join(faults)}.", "bad")
    for each in findings:
        if each.program and each.comparison.status == "bounded":
            limits = limits_of(each.cuts, each.program)
            yield Text(f"Bounded: {each.comparison.name} shows no difference {limits}.", "strong")
    depths = [cut.rounds for each in findings for cut in each.cuts if not cut.is_known]
    if result.status == "bounded" and depths and not result.stopped:
        yield Text(
            f"To go on, look deeper with --unwind {max(1, 2 * max(depths))} or limit the inputs in the key's requires."
        )
    if result.stopped:
        undecided = statuses.count("unknown")
        yield stop_notice(
            result.stopped,
            f"with {plural(undecided, 'function')} undecided" if undecided else "before the work was done",
        )
    elif result.status == "unknown":
        yield Text("Unknown: no difference was found, but the question is too hard to settle.", "strong")
