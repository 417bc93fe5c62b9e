"""The result of `review`, in words."""

from collections.abc import Iterator, Sequence

from cluework.answers.notices import clue_table, describe_clue, stop_notice
from cluework.answers.puzzles.review.review_result import Redundant, ReviewResult
from cluework.answers.puzzles.searching.conflict import impossible_rule
from cluework.answers.puzzles.showing.layout import open_values, wrapped
from cluework.answers.result import Clue
from cluework.base.text import plural, shorten
from cluework.dsl.puzzle.domains import Value, show_key, write_key, write_value
from cluework.dsl.puzzle.tree import Puzzle
from cluework.reports.document import Block, Document, Lines, Section, Text

_Givens = set[tuple[int, str]]
"""The line and the text of each entry of a `given`."""

_VERDICTS = {
    "unique": Text("The solution is unique.", "good"),
    "multiple": Text("There is more than one solution.", "bad"),
    "none": Text("There is no solution.", "bad"),
}


def report(result: ReviewResult, puzzle: Puzzle | None, range_notice: Document) -> Document:
    """The verdict, what is open, and the spare clues. `puzzle` is None if the run stopped before it was ground."""
    blocks = [*range_notice]
    if result.status in _VERDICTS:
        blocks.append(_VERDICTS[result.status])
    if puzzle and result.undetermined:
        blocks.append(Section("Undetermined:", [open_values(puzzle, result.undetermined, result.truncated)]))
    if puzzle and result.suggestions:
        written = {show_key(f.name, key): write_key(f.name, key) for f in puzzle.shown for key in f.arguments()}
        facts = [_as_a_clue(written[key], value) for key, value, _ in result.suggestions]
        adding = f"Adding {'these' if len(facts) > 1 else 'this'}{' at the end' if puzzle.uses_worlds else ''}"
        blocks.append(Section(f"{adding} would make it unique:", [Lines(facts)]))
    if puzzle:
        blocks += _clash(result, puzzle) if result.status == "none" else _spare_clues(result, puzzle)
    if result.stopped:
        blocks.append(stop_notice(result.stopped, "before the review was finished"))
    return blocks


def _as_a_clue(key: str, value: Value) -> str:
    if isinstance(value, bool):
        return key if value else f"not {key}"
    return f"{key} = {write_value(value)}"


def _clash(result: ReviewResult, puzzle: Puzzle) -> Iterator[Block]:
    if result.sufficient:
        yield Section("This is enough to rule one out, with no clue to spare:", [clue_table(result.sufficient)])
    elif result.sufficient is not None:
        yield Text(f"No clue is to blame: {impossible_rule(puzzle)}.")
    if result.redundant and result.sufficient:
        spare = [Clue(*each[:3]) for each in result.redundant]
        yield Section("Removing any one of these still leaves no solution:", [clue_table(spare)])


def _spare_clues(result: ReviewResult, puzzle: Puzzle) -> Iterator[Block]:
    givens = {(claim.line, claim.text) for claim in puzzle.clues if claim.kind == "given"}
    if result.redundant:
        yield _redundant(result.redundant, puzzle, givens)
    if result.sufficient is None:
        return
    if not puzzle.clues:
        yield Text("There is no clue.")
    elif not result.redundant:
        yield Text(f"No clue is redundant: {_all_of(result.sufficient)} needed.", "good")
    elif not result.sufficient:
        yield Text("No clue is needed at all.")
    else:
        title = f"{len(result.sufficient):,} of the {plural(len(puzzle.clues), 'clue')} would do, with none to spare:"
        yield Section(title, list(_listed(result.sufficient, givens)))


def _redundant(redundant: Sequence[Redundant], puzzle: Puzzle, givens: _Givens) -> Section:
    """Each redundant clue, with the others that make it so."""

    def brief(clue: Clue) -> str:
        if clue.label:
            return f'"{clue.label}"'
        return clue.text if clue[1:] in givens else f"line {clue.line}"

    # Under an objective, `show` or `knows`, a clue can be spare without being a consequence of the others.
    is_implied = not puzzle.objective and not puzzle.uses_worlds and len(puzzle.shown) == len(puzzle.families)
    given = "follows from" if is_implied else "changes no solution, given"
    alone = "always holds" if is_implied else "changes no solution by itself"
    entries = []
    for label, line, text, implied_by in redundant:
        why = wrapped(given, [*map(brief, implied_by)]) if implied_by else [alone]
        entries.append(Section(f"line {line}  {describe_clue(Clue(label, line, text))}", [Lines(why)]))
    if len(entries) == 1:
        return Section("1 clue is redundant:", entries)
    return Section(f"{len(entries):,} clues are redundant, each if the others stay:", entries)


def _listed(clues: Sequence[Clue], givens: _Givens) -> Iterator[Block]:
    """A table of the clues. The entries of a `given` are short and many, so they run on below it."""
    if others := [clue for clue in clues if clue[1:] not in givens]:
        yield clue_table(others)
    if entries := [shorten(clue.text) for clue in clues if clue[1:] in givens]:
        yield Lines(wrapped("given:", entries))


def _all_of(clues: Sequence[Clue]) -> str:
    return {1: "the only one is", 2: "both are"}.get(len(clues), f"all {len(clues):,} are")
