"""How two puzzles differ, in words."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations

from cluework.answers.notices import clue_table
from cluework.answers.puzzles.compare.compare_result import CompareResult, Situation
from cluework.answers.puzzles.showing.layout import lay_out
from cluework.base.text import did_you_mean, listing
from cluework.dsl.puzzle.domains import Value, show_key, show_value
from cluework.dsl.puzzle.tree import Family, Puzzle
from cluework.reports.document import Block, Document, Lines, Section, Text


def report(result: CompareResult, first: Puzzle, second: Puzzle, unsolvable: Sequence[str]) -> Document:
    """The verdict, each situation that tells the files apart, and the names that only one of them has."""
    key, answer = first.source.name, second.source.name
    verdicts = {
        "equivalent": f"{answer} is equivalent to {key}: they have the same solutions.",
        "stronger": f"{answer} is stronger than {key}: it rules out more.",
        "weaker": f"{answer} is weaker than {key}: it allows more.",
        "different": f"{answer} is different from {key}: each allows something that the other rules out.",
    }
    blocks: list[Block] = [Text(verdicts[result.status], "good" if result.status == "equivalent" else "bad")]
    blocks += [Text(f"{name} has no solution at all.") for name in unsolvable]
    for situation, fits, breaks in ((result.only_first, first, second), (result.only_second, second, first)):
        if situation is None:
            continue
        title = f"This fits {fits.source.name}, but not {breaks.source.name}:"
        blocks.append(Section(title, list(_in_words(situation, fits, first))))
        if situation.breaks:
            blocks.append(Section(f"It breaks, in {breaks.source.name}:", [clue_table(situation.breaks[:5])]))
        if faults := list(_against_declarations(situation.values, breaks)):
            blocks.append(Lines(faults[:5]))
    pairs = (key, result.names_only_in_first), (answer, result.names_only_in_second)
    notes = [
        f"Only {file} has {listing(names, most=8)}, so the other leaves that free." for file, names in pairs if names
    ]
    for name in result.names_only_in_second[:8]:
        if guess := did_you_mean(name, result.names_only_in_first):
            notes.append(f"{name}: {guess}")
    return [*blocks, Lines(notes)] if notes else blocks


def _against_declarations(values: Mapping[str, Value], puzzle: Puzzle) -> Iterator[str]:
    """A sentence for each way in which the values break a domain or a category, with no clue to blame."""
    for family in puzzle.families:
        for key in (show_key(family.name, at) for at in family.arguments()):
            if key in values and values[key] not in family.domain.members:
                yield f"{puzzle.source.name} does not let {key} be {show_value(values[key])}."
    for category in puzzle.categories:
        for one, other in combinations([member.name for member in category.members if member.name in values], 2):
            if values[one] == values[other]:
                yield f"In {puzzle.source.name}, {one} and {other} are of one category, so they must differ."


def _in_words(situation: Situation, fits: Puzzle, key: Puzzle) -> Iterator[Block]:
    """The situation laid out, in the key's wordings where they cover it, since an answer seldom has any."""
    values = situation.values

    def is_covered(family: Family) -> bool:
        return all(values.get(show_key(family.name, at), "") in family.domain.members for at in family.arguments())

    # A grid has no room for two members of a category in one row.
    if any(_against_declarations(values, key)):
        key = fits
    covered = [replace(each, shown=tuple(filter(is_covered, each.shown))) for each in (key, fits)]
    puzzle = max(covered, key=lambda each: (len(each.shown), bool(each.wordings)))
    told = {show_key(family.name, at) for family in puzzle.shown for at in family.arguments()}
    blocks = lay_out(puzzle, values) if puzzle.shown else []
    yield from (block for block in blocks if not isinstance(block, Lines))
    lines = [line for block in blocks if isinstance(block, Lines) for line in block.lines]
    if lines := lines + [f"{name} = {show_value(value)}" for name, value in values.items() if name not in told]:
        yield Lines(lines)
