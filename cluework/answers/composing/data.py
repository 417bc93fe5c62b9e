"""What the reader of a sheet must be told besides the clues: the puzzle's constants, tables and definitions."""

import re
from collections.abc import Iterator, Sequence
from math import prod

from cluework.answers.puzzles.showing.layout import boards, wrapped
from cluework.base.text import listing
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Kind, show_value
from cluework.dsl.puzzle.tree import Arguments, Family, Puzzle
from cluework.reports.document import Block, Lines, Table

_NUMBER = r"\{(\w+)\}(?:( \w+)\(s\))?"
_MOST_LISTED = 200


def with_numbers(remarks: str, puzzle: Puzzle) -> str:
    """The remarks with the puzzle's constants: `Put {stars} star(s) in a row` becomes `Put 1 star in a row`."""

    def filled(found: re.Match[str]) -> str:
        constant = puzzle.known.get(found[1])
        if not isinstance(constant, tree.Constant):
            return found[0]
        ending = "s" if found[2] and constant.value != 1 else ""
        return show_value(constant.value) + (found[2] or "") + ending

    return re.sub(_NUMBER, filled, remarks)


def unknowns_in_words(families: Sequence[Family]) -> Iterator[tuple[str, str]]:
    """For each group of unknowns with the same choices, their names and those choices."""
    alike: dict[str, list[str]] = {}
    for family in families:
        name = f"every entry of {family.name}" if family.parameters else family.name
        if len(family.parameters) == 1:
            name = f"{family.name} for each of {_whole(family.parameters[0])}"
        choices = "true or false" if family.domain.kind is Kind.TRUTH else f"from {_whole(family.domain)}"
        alike.setdefault(choices, []).append(name)
    for choices, names in alike.items():
        yield listing(names), f"each {choices}" if len(names) > 1 else choices


def _whole(domain: Domain) -> str:
    if isinstance(domain.values, range) or domain.size > _MOST_LISTED:
        return domain.spelled_out()
    return "{" + ", ".join(map(show_value, domain.values)) + ("} in a cycle" if domain.is_cycle else "}")


def data_blocks(puzzle: Puzzle, formulas: Sequence[str], untold: Sequence[Family]) -> Iterator[Block]:
    """What the names in the printed formulas mean, and all the data that the board does not show.

    `untold` are the unknowns that the sheet has not introduced.
    """
    names, lines = set(re.findall(r"\w+", " ".join(formulas))), list[str]()
    for name, text in reversed(list(puzzle.definitions.items())):
        if name in names:
            names.update(re.findall(r"\w+", text))
            lines.insert(0, text.replace(":=", "means", 1))
    helpers = [family for family in untold if family.name in names and not puzzle.is_plain_logic]
    lines += [f"Unknown: {listed}, {choices}" for listed, choices in unknowns_in_words(helpers)]
    lines += _numbers_and_sets(puzzle, names)
    if lines:
        yield Lines(lines)
    tables = [each for each in puzzle.known.values() if isinstance(each, tree.Table) and _is_needed(each, puzzle)]
    yield from _columns([table for table in tables if len(table.parameters) == 1 and not _is_a_relation(table)])
    for table in tables:
        yield from _by_itself(table)


def _by_itself(table: tree.Table) -> Iterator[Block]:
    """A relation or a sparse table as a list, and any other with several places as a grid."""
    if _is_a_relation(table):
        keys = [show_value(key if len(key) > 1 else key[0]) for key in table.entries]
        yield Lines(wrapped(f"{table.name}:", keys or ["(none)"]))
    elif table.is_on_edges or (len(table.parameters) > 1 and _is_sparse(table)):
        yield Lines(wrapped(f"{table.name}:", [f"{show_value(k)}: {show_value(v)}" for k, v in table.entries.items()]))
    elif len(table.parameters) > 1:
        yield from boards(table, lambda key: _entry(table, key))


def _numbers_and_sets(puzzle: Puzzle, printed: set[str]) -> Iterator[str]:
    """A line for each named number or set that the sheet must give. A clue printed by its label may rest on one."""
    texts = [*(each.text for each in (*puzzle.clues, *puzzle.questions)), *puzzle.definitions.values()]
    used, told = set(re.findall(r"\w+", " ".join(texts))), _domains_in_sight(puzzle)
    for name, meaning in puzzle.known.items():
        if isinstance(meaning, Domain):
            if name in printed or (name in used and meaning not in told and meaning.kind in (Kind.NAME, Kind.NUMBER)):
                yield f"{name} = {_whole(meaning)}"
        elif isinstance(meaning, tree.Constant) and isinstance(meaning.value, int):
            is_untold = name in used and not _is_in_the_remarks(name, puzzle)
            if name in printed or is_untold:
                yield f"{name} = {show_value(meaning.value)}"


def _domains_in_sight(puzzle: Puzzle) -> set[Domain]:
    """The domains that a reader sees anyway, since a table or an unknown runs over them."""
    tables = [each for each in puzzle.known.values() if isinstance(each, tree.Table)]
    of_tables = {domain for table in tables for domain in table.parameters}
    return of_tables | {domain for family in puzzle.families for domain in (*family.parameters, family.domain)}


def _is_in_the_remarks(name: str, puzzle: Puzzle) -> bool:
    """Whether the opening comment has `{name}`, which `with_numbers` fills in."""
    files = [file for _, file in puzzle.source.included] or [puzzle.source]
    return any(re.match(rf"(?:#.*\n)*#.*\{{{re.escape(name)}\}}", file.text) for file in files)


def _is_needed(table: tree.Table, puzzle: Puzzle) -> bool:
    """Whether the puzzle uses it, other than to give its entries to an unknown, and the board does not show it."""
    source, name = puzzle.source, re.escape(table.name)
    for _, file in source.included:
        if file.name.startswith("genres/") and re.search(rf"\bneeds (?:all )?{name}\(", file.text):
            return False  # A bundled genre draws all its data.
    for draw in puzzle.drawing.marks if puzzle.drawing else ():
        if _shows(draw, table, source.whole_text):
            return False
    mentions = re.findall(rf"(\bgiven \w+ *= *)?\b{name}\b", source.whole_text)
    return mentions.count("") > 1


def _shows(draw: tree.Draw, table: tree.Table, text: str) -> bool:
    """Whether it puts all of the table on the unsolved board."""
    if any(isinstance(part, Family) for part in tree.parts_of(draw)) or (draw.loop and draw.loop.guard):
        return False
    if draw.mark in ("border", "cage") and draw.loop:
        return f"rooms({table.name})" in text[slice(*draw.loop.span)]
    written = [value.target.name for value in draw.values if isinstance(value, tree.Apply)]
    return table.name in written


def _is_a_relation(table: tree.Table) -> bool:
    return table.type.kind is Kind.TRUTH


def _is_sparse(table: tree.Table) -> bool:
    return prod(domain.size for domain in table.parameters) > 20 * len(table.entries) + _MOST_LISTED


def _entry(table: tree.Table, key: Arguments) -> str:
    return show_value(table.entries[key]) if key in table.entries else "·"


def _columns(tables: list[tree.Table]) -> Iterator[Table]:
    """Tables with one place, side by side where they are over one domain."""
    while tables:
        (domain,) = tables[0].parameters
        alike = [table for table in tables if table.parameters[0].same_values(domain)]
        tables = [table for table in tables if table not in alike]
        keys = sorted({key for table in alike for key in table.entries}, key=lambda key: domain.position(key[0]))
        rows = [[show_value(key[0]), *(_entry(table, key) for table in alike)] for key in keys]
        yield Table([domain.name or "", *(table.name for table in alike)], rows)
