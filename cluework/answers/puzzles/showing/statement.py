"""A puzzle as it is set: its numbered clues, and what is given."""

from collections.abc import Iterator, Mapping

from cluework.answers.puzzles.showing.drawing import Artist, drawn_families, given_values
from cluework.answers.puzzles.showing.layout import boards, is_board, square, wrapped
from cluework.base.text import shorten
from cluework.dsl.puzzle.domains import Kind, show_key, show_value
from cluework.dsl.puzzle.tree import Claim, Puzzle
from cluework.reports.document import Block, Boards, Lines, Section, Table, Text

_LONGEST_CLUE = 400


def numbered(puzzle: Puzzle) -> dict[Claim, int]:
    """The number of each clue, from 1. The entries of a `given` get none."""
    return {clue: number for number, clue in enumerate([clue for clue in puzzle.clues if clue.kind != "given"], 1)}


def clue_text(clue: Claim, puzzle: Puzzle, longest: int | None = _LONGEST_CLUE) -> str:
    """The clue's label if that says it all, or else its formula.

    A label of a word or two only names its clue, which is enough where a board shows the rest.
    """
    if clue.label and (len(clue.label.split()) > 2 or puzzle.drawing):
        return clue.label
    text = shorten(clue.text, longest) if longest else clue.text
    return f"{clue.label}: {text}" if clue.label else text


def clue_list(numbers: Mapping[Claim, int], puzzle: Puzzle, longest: int | None = _LONGEST_CLUE) -> Table:
    """A row for each clue, after its number in brackets. There must be at least one."""
    room = len(str(max(numbers.values())))
    names = {clue: Text(f"({number})".rjust(room + 2), "strong") for clue, number in numbers.items()}
    return Table(None, [[name, clue_text(clue, puzzle, longest)] for clue, name in names.items()])


def givens(puzzle: Puzzle) -> Iterator[Block]:
    """The unsolved board, if there is one, and the given values that it does not show."""
    drawn = drawn_families(puzzle)
    if puzzle.drawing:
        yield Boards([Artist(puzzle).bare()])
    blocks: list[Block] = []
    listed = []
    for family, values in given_values(puzzle).items():
        gap = Text("?" if family.domain.kind is Kind.TRUTH else ".", "muted")
        if is_board(family) and family not in drawn:
            squares = {key: square(value) for key, value in values.items()}
            blocks += boards(family, lambda key, squares=squares, gap=gap: squares.get(key, gap))  # type: ignore[misc]
        elif family not in drawn:
            listed += [f"{show_key(family.name, key)} = {show_value(value)}" for key, value in values.items()]
    if listed:
        blocks.append(Lines([line.strip() for line in wrapped("", listed)]))
    if blocks:
        yield Section(Text("Given", "strong"), blocks)
