"""A counterexample, in words."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import PurePath
from textwrap import wrap

from cluework.answers.programs.verdicts import Failure
from cluework.base.errors import Span
from cluework.base.text import plural, shorten
from cluework.dsl.program.running.interpreter import Run
from cluework.dsl.program.running.log import Entry
from cluework.dsl.program.running.showing import describe_value, equations
from cluework.dsl.program.tree import Location, Program, Symbol, line_in
from cluework.reports.document import Block, Content, Section, Style, Table, Text

LINE = 100
NOT_THE_SMALLEST = "These are the smallest inputs that were found. There may be smaller ones."
_INPUTS_LISTED = 24
# A run that is not short loses the middle rounds of its loops. If it is then still long, it keeps its start, its end,
# and the steps that the failure rests on.
_SHORT_RUN, _LONG_RUN, _FIRST_STEPS, _LAST_STEPS = 30, 50, 8, 16
_FEWEST_ROUNDS_FOLDED = 4
_LINES_PER_STEP, _DEEPEST_INSET = 4, 8
_STYLES: dict[str, Style] = {"fail": "bad", "wrap": "strong", "unset": "strong"}
_SUBJECTS = {
    "assert": "The assertion",
    "division": "The division",
    "shift": "The shift",
    "index": "The index",
    "overflow": "The overflow check",
    "requires": "The requirement",
    "ensures": "The promise",
    "invariant": "The invariant",
    "variant": "The variant",
    "assigns": "The assigns clause",
    "behaviors": "The claim about behaviors",
    "overlap": "The copy",
}


def when(failure: Failure, program: Program) -> str:
    """The inputs of a failure as a phrase, such as `for x = 3, y = 0`."""
    entry = failure.run.entry
    start = f"in {entry.function.name}, " if entry and (len(program.entries) > 1 or program.is_script) else ""
    return start + given(failure.inputs, failure.run)


def given(inputs: Mapping[str, tuple[Location, int]], run: Run) -> str:
    """Like `when`, for any run, and without the function."""
    program, arrays = run.program, run.arrays
    pointers = [
        f"{name} = NULL" if same == "NULL" else f"{name} the same as {same}" for name, same in run.pointers.items()
    ]
    others = [*(f"{array.name} = {{}}" for array, values in arrays.items() if not values), *pointers]
    if not inputs and not others:
        return "whatever the inputs"
    shown = inputs
    if len(inputs) > _INPUTS_LISTED:
        shown = {name: (place, value) for name, (place, value) in inputs.items() if value or place[0] in arrays}
    if inputs and not shown:
        return f"with all {len(inputs):,} inputs at 0"
    values = [*_equations(shown, program, arrays), *others]
    text = f"for {', '.join(values[: 4 * _INPUTS_LISTED])}"
    if len(values) > 4 * _INPUTS_LISTED:
        return f"{text} and {plural(len(inputs) - 4 * _INPUTS_LISTED, 'more input')}"
    return f"{text}, with {plural(len(inputs) - len(shown), 'other input')} at 0" if len(shown) < len(inputs) else text


def _equations(
    inputs: Mapping[str, tuple[Location, int]], program: Program, whole: Collection[Symbol]
) -> Iterator[str]:
    """A text for each input, or for each array of them that reads better as one."""
    for is_repeated, names in groupby(inputs, lambda name: "#" in name):
        own = {name: inputs[name] for name in names}
        if is_repeated:
            for name, ((symbol, _), value) in own.items():
                yield f"{name} = {describe_value(value, symbol.type, program.works_on_bits)}"
        else:
            yield from equations(dict(own.values()), program.works_on_bits, whole)


def counterexample(failure: Failure, program: Program) -> Block:
    """A section with the failing inputs in its title, and the run that they lead to."""
    check = failure.check
    blocks: list[Block] = [run_table(failure.run.entries, program)]
    if not failure.is_smallest:
        blocks.append(Text(NOT_THE_SMALLEST, "muted"))
    place = line_in(check.line, program.header_of(check.span))
    return Section(Text(f"{_SUBJECTS[check.kind]} on {place} fails {when(failure, program)}:", "bad"), blocks)


def _steps_to_show(run: Sequence[Entry]) -> Sequence[int]:
    """The positions of the steps that are worth a row."""
    if len(run) <= _SHORT_RUN:
        return range(len(run))
    events = [entry.event for entry in run]
    last_assigned = {name: at for at, event in enumerate(events) if event.kind == "assign" for name in event.values}
    causes = [last_assigned[name] for name in events[-1].values if name in last_assigned]
    telling = [at for at, event in enumerate(events) if event.kind in ("unset", "wrap")][:2]
    kept = _without_middle_rounds(run)
    if len(kept) > _LONG_RUN:
        kept = kept[:_FIRST_STEPS] + kept[-_LAST_STEPS:]
    return sorted({*kept, *causes[:_LAST_STEPS], *telling})


def _without_middle_rounds(run: Sequence[Entry]) -> list[int]:
    loops: list[list[int]] = []
    running: dict[tuple[Span, int], list[int]] = {}
    for at, entry in enumerate(run):
        loop = entry.span, entry.depth
        if entry.round == 1 or (entry.round and loop not in running):
            running[loop] = []
            loops.append(running[loop])
        if entry.round:
            running[loop].append(at)
    hidden: set[int] = set()
    for starts in loops:
        if len(starts) >= _FEWEST_ROUNDS_FOLDED:
            hidden.update(range(starts[1], starts[-1]))
    return [at for at, entry in enumerate(run) if at not in hidden and entry.event.kind != "skip"]


def _folded(stretch: Sequence[Entry]) -> str:
    """The words that stand for steps that are left out."""
    kinds = [entry.event.kind for entry in stretch]
    if "skip" in kinds:
        return "(many rounds and calls)" if "call" in kinds else "(many rounds)"
    counts = [plural(kinds.count(kind), kind) for kind in ("round", "call") if kind in kinds]
    return f"({', '.join([plural(len(stretch), 'step'), *counts])})"


def _line_of(entry: Entry, program: Program) -> tuple[str, str]:
    """The number of the step's line, with the header's name if it is in one, and its code."""
    start, file = program.source.file_at(entry.span.start)
    begin, end = file.span_of(entry.event.line)
    number = f"{PurePath(file.name).name}:{entry.event.line}" if start else str(entry.event.line)
    return number, program.code[start + begin : start + end].expandtabs(4).rstrip()


def run_table(run: Sequence[Entry], program: Program) -> Table:
    """The steps of a run beside their lines of code. A long one is folded."""
    shown = _steps_to_show(run)
    lines = {at: _line_of(run[at], program) for at in shown}
    margin = min(len(code) - len(code.lstrip()) for _, code in lines.values())
    bar = Text("│", "muted")
    rows: list[list[Content]] = []
    last_step, last_line = -1, None
    for at in shown:
        (event, _, depth, _), (number, code) = run[at], lines[at]
        if at > last_step + 1:
            rows.append(["", Text("...", "muted"), bar, Text(_folded(run[last_step + 1 : at]), "muted")])
            last_line = None
        inset = "  " * min(depth, _DEEPEST_INSET)
        # A long array's first values would fill pages.
        for text in wrap(event.text, LINE, subsequent_indent="  ", max_lines=_LINES_PER_STEP, placeholder=" ..."):
            said = Text(inset + text, _STYLES.get(event.kind, "plain"))
            if number == last_line:
                rows.append([Text("", "muted"), "", bar, said])
            else:
                rows.append([Text(number, "muted"), shorten(code[margin:]), bar, said])
            last_line = number
        last_step = at
    return Table(None, rows, code=True)
