"""Lays a solution out as its puzzle would print it: tables, grids and sentences."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence

from cluework.answers.puzzles.showing.drawing import Artist, drawn_families
from cluework.answers.puzzles.showing.wording import (
    formatted,
    has_phrases,
    phrase_of,
    ranges,
    row_sentence,
    sentence,
    statement,
)
from cluework.base.text import listing
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Kind, Value, show_key, show_value
from cluework.dsl.puzzle.tree import Arguments, Family, Puzzle
from cluework.reports.document import Block, Boards, Content, Grid, Lines, Table, Text

Flat = Mapping[str, Value]
"""The shown unknowns by their keys, as results give them."""

_MAX_EMPTY_ROWS = 100
_LINE = 100


def only_for(universes: Sequence[Domain]) -> str:
    """The caveat that keeps a finite check from being read as a first-order proof."""
    named = [f"{domain} = {domain.spelled_out()}" if domain.name else str(domain) for domain in universes]
    return (
        f"This speaks of {listing(list(dict.fromkeys(named)))} only. Over another domain there may be a countermodel."
    )


def is_board(family: Family) -> bool:
    """Whether the unknown is shown as a grid. Two-place predicates over names read better as their true members."""
    if family.keys:
        return False
    numbered = all(domain.kind is Kind.NUMBER for domain in family.parameters[-2:])
    return len(family.parameters) > 1 and (family.domain.kind is not Kind.TRUTH or numbered)


def square(value: Value) -> str:
    """A value as a cell of a grid shows it: `■` for true, and `·` for false."""
    if isinstance(value, bool):
        return "■" if value else "·"
    return show_value(value)


def boards(family: Family | tree.Table, square_at: Callable[[Arguments], Content]) -> Iterator[Grid]:
    """A grid of the last two places, for each choice of the others."""
    *outer, down, across = family.parameters
    for prefix in tree.combinations(tuple(outer)):
        title = show_key(family.name, [*prefix, "_", "_"]) if prefix else family.name
        cells = [[square_at((*prefix, r, c)) for c in across.values] for r in down.values]
        yield Grid(title, [*map(show_value, across.values)], [*map(show_value, down.values)], cells)


def lay_out(puzzle: Puzzle, solution: Flat, with_the_puzzle: bool = False) -> list[Block]:
    """The solution as blocks. `with_the_puzzle` sets the unsolved board beside the solved one, if it has clues."""
    blocks: list[Block] = []
    layout = _Layout(puzzle, solution)
    if puzzle.drawing and (drawn := drawn_families(puzzle)):
        artist = Artist(puzzle)
        has_clues = any(mark.kind != "shade" and mark.places for mark in artist.givens)
        both = [artist.bare("Puzzle"), artist.solved(solution, "Solution")] if with_the_puzzle and has_clues else []
        blocks.append(Boards(both or [artist.solved(solution)]))
        layout.take([family for family in layout.left if family in drawn and family not in puzzle.wordings])
    return blocks + layout.blocks() or [Text("There is no unknown to show.", "muted")]


class _Layout:
    """Lays out the shown unknowns. `left` has those that no block has taken yet."""

    def __init__(self, puzzle: Puzzle, solution: Flat) -> None:
        self.puzzle, self.solution = puzzle, solution
        self.left = dict.fromkeys(f for f in puzzle.shown if f.size)

    def value(self, family: Family, *arguments: Value) -> Value:
        return self.solution[show_key(family.name, arguments)]

    def take(self, families: Sequence[Family]) -> Sequence[Family]:
        for family in families:
            del self.left[family]
        return families

    def blocks(self) -> list[Block]:
        worded = [family for family in self.left if family in self.puzzle.wordings and not self.is_a_column(family)]
        members = {member for category in self.puzzle.categories for member in category.members}
        self.take([family for family in worded if family not in members])
        blocks = [*self.logic_grids()]
        blocks += self.singles(self.take([family for family in self.left if not family.parameters]))
        for family in list(self.left):
            if family in self.left:  # It may have joined the table of an earlier one.
                blocks += self.with_arguments(family)
        return blocks + [self.sentences(family) for family in worded]

    def logic_grids(self) -> Iterator[Block]:
        """A table for each domain that has categories, and under it the rows in words if there are verb phrases."""
        for category in self.puzzle.categories:
            if any(family in self.left for family in category.families):
                before = list(self.left)
                yield self.table(category.domain, with_predicates=True)
                if has_phrases(self.puzzle, category.domain):
                    yield self.rows_in_words(category.domain, [f for f in before if f not in self.left])

    def with_arguments(self, family: Family) -> Iterator[Block]:
        """An unknown that takes arguments, in the form that suits its shape."""
        if is_board(family):
            yield from self.grids(family)
        elif family.domain.kind is Kind.TRUTH:
            yield self.true_members(family)
        elif len(family.parameters) > 1:
            yield self.entries(family)
        else:
            yield self.table(family.parameters[0], with_predicates=False)

    def is_a_column(self, family: Family) -> bool:
        """Whether it has a verb phrase that joins the others of its row in a logic grid."""
        grids = [c for c in self.puzzle.categories if not self.left.keys().isdisjoint(c.families)]
        return bool(phrase_of(self.puzzle, family)) and any(c.domain.same_values(family.parameters[0]) for c in grids)

    def rows_in_words(self, domain: Domain, families: Sequence[Family]) -> Lines:
        rows: dict[Value, list[tuple[Family, Value]]] = {}
        for family in families:
            for arguments in family.arguments():
                value = self.value(family, *arguments)
                rows.setdefault(arguments[0] if arguments else value, []).append((family, value))
        return Lines([row_sentence(self.puzzle, domain, row, rows[row]) for row in sorted(rows, key=domain.position)])

    def table(self, domain: Domain, with_predicates: bool) -> Table:
        """A row for each value of the domain. If too many would be empty, those are left out."""
        columns = self.take_columns(domain, with_predicates)
        used = {row for column in columns.values() for row in column}
        rows = domain.values if domain.size - len(used) <= _MAX_EMPTY_ROWS else sorted(used, key=domain.position)
        body = [[formatted(self.puzzle, domain, row), *(c.get(row, "·") for c in columns.values())] for row in rows]
        return Table([domain.name or "", *columns], body)

    def take_columns(self, domain: Domain, with_predicates: bool) -> dict[str, dict[Value, str]]:
        """The cells, by heading and row, of the categories over the domain and the unknowns that take just it."""
        columns: dict[str, dict[Value, str]] = {}
        for category in self.puzzle.categories:
            members = [member for member in category.members if member in self.left]
            if members and category.domain.same_values(domain):
                columns[category.name] = {self.value(member): member.name for member in self.take(members)}
        on_domain = [f for f in self.left if len(f.parameters) == 1 and f.parameters[0].same_values(domain)]
        for family in self.take([f for f in on_domain if with_predicates or f.domain.kind is not Kind.TRUTH]):
            columns[family.name] = {row: self.cell(family, row) for row in domain.values}
        return columns

    def cell(self, family: Family, row: Value) -> str:
        value = self.value(family, row)
        if isinstance(value, bool):
            return "yes" if value else "no"
        return formatted(self.puzzle, family, value)

    def singles(self, families: Sequence[Family]) -> Iterator[Block]:
        values = {family.name: self.value(family) for family in families}
        if others := [family for family in families if family.domain.kind is not Kind.TRUTH]:
            yield Lines([f"{f.name} = {formatted(self.puzzle, f, values[f.name])}" for f in others])
        lines = []
        for truth in (True, False):
            if names := [name for name, value in values.items() if value is truth]:
                lines += wrapped(f"{show_value(truth)}:", names)
        if lines:
            yield Lines(lines)

    def true_members(self, family: Family) -> Lines:
        members = [[*map(show_value, arguments)] for arguments in family.arguments() if self.value(family, *arguments)]
        shown = [member[0] if len(member) == 1 else f"({', '.join(member)})" for member in members]
        return Lines(wrapped(f"{family.name}:", shown or ["(none)"]))

    def entries(self, family: Family) -> Lines:
        values = {show_key(family.name, key): self.value(family, *key) for key in family.arguments()}
        return Lines([f"{key} = {formatted(self.puzzle, family, value)}" for key, value in values.items()])

    def grids(self, family: Family) -> Iterator[Grid]:
        if family.domain.kind is Kind.TRUTH:
            return boards(family, lambda arguments: square(self.value(family, *arguments)))
        return boards(family, lambda arguments: formatted(self.puzzle, family, self.value(family, *arguments)))

    def sentences(self, family: Family) -> Lines:
        said = [sentence(self.puzzle, family, key, self.value(family, *key)) for key in family.arguments()]
        nothing = f"{family.name}: (none)" if family.parameters else f"{family.name} is false"
        return Lines([line for line in said if line] or [nothing])


def wrapped(title: str, items: Sequence[str]) -> list[str]:
    """The title and then the items, with commas, in lines of about 100 characters."""
    lines = [title]
    for at, item in enumerate(items):
        if at and len(lines[-1]) + len(item) >= _LINE:
            lines.append(" ")
        lines[-1] += f" {item}," if at + 1 < len(items) else f" {item}"
    return lines


def can_be(subject: str, shown: Sequence[str]) -> list[str]:
    """The lines that say `x can be 1, 2 or 3`."""
    return [f"{subject} can be {listing(shown, 'or')}"] if len(shown) < 10 else wrapped(f"{subject} can be", shown)


def open_values(puzzle: Puzzle, possible: Mapping[str, Sequence[Value]], truncated: Container[str]) -> Lines:
    """The values that each unknown can take, by key. Those that are `truncated` take many more."""
    worded = {show_key(f.name, key): (f, key) for f in puzzle.shown for key in f.arguments()} if puzzle.wordings else {}
    lines = []
    for key, values in possible.items():
        shown = ranges(values)
        fits_a_sentence = key in worded and len(shown) < 10 and key not in truncated
        if fits_a_sentence and (said := statement(puzzle, *worded[key], values)):
            lines.append(said)
        else:
            lines += can_be(key, [*shown[:8], "many more"] if key in truncated else shown)
    return Lines(lines)
