"""How many solutions have each answer to a question."""

from collections.abc import Iterator, Mapping, Sequence

from cluework.answers.puzzles.showing.layout import boards, is_board
from cluework.answers.puzzles.showing.wording import formatted
from cluework.base.text import digits, is_too_long_for_str
from cluework.dsl.puzzle.domains import Kind, Value, show_key
from cluework.dsl.puzzle.tree import Family, Puzzle
from cluework.reports.document import Block, Section, Table


def share(count: int, total: int) -> str:
    """The count as a percentage. Only what is impossible is 0%, and only what is certain is 100%."""
    if count in (0, total):
        return "100%" if count else "0%"
    tenths = (2000 * count + total) // (2 * total)
    return {0: "<0.1%", 1000: ">99.9%"}.get(tenths, f"{tenths / 10:g}%")


def _number(count: int) -> str:
    return digits(count) if is_too_long_for_str(count) else f"{count:,}"


def of_values(heads: Sequence[str], rows: Sequence[Sequence[str]], counts: Sequence[int], total: int) -> Table:
    """The rows, each with its number of solutions and its share of the total."""
    body = [[*row, _number(count), share(count, total)] for row, count in zip(rows, counts, strict=True)]
    return Table([*heads, "solutions", "share"], body)


def of_entries(
    puzzle: Puzzle,
    family: Family,
    entries: Mapping[str, Sequence[Value]],
    counts: Mapping[str, Sequence[int]],
    total: int,
) -> Iterator[Block]:
    """The tallies of a whole unknown: for each value of each entry, or for a predicate how often each is true."""
    keys = {arguments: show_key(family.name, arguments) for arguments in family.arguments()}
    tallies = {key: dict(zip(entries[key], counts[key], strict=True)) for key in keys.values()}
    if family.domain.kind is not Kind.TRUTH:
        rows = [
            [key, formatted(puzzle, family, value), _number(count), share(count, total)]
            for key, tally in tallies.items()
            for value, count in tally.items()
        ]
        yield Table(["", "value", "solutions", "share"], rows)
        return
    shares = {key: share(tally.get(True, 0), total) for key, tally in tallies.items()}
    if is_board(family):
        grids = list(boards(family, lambda at: shares[keys[at]]))
        yield Section("The share of the solutions in which each is true:", grids)
    else:
        rows = [[key, _number(tallies[key].get(True, 0)), shares[key]] for key in shares]
        yield Table(["", "true in", "share"], rows)
