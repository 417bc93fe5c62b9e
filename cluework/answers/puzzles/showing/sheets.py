"""A solution as the tables of a CSV file, in layouts that `-D` reads again."""

import csv
import io
from collections.abc import Iterator, Sequence

from cluework.answers.puzzles.showing.layout import Flat
from cluework.dsl.puzzle.domains import Domain, Value, show_key, show_value
from cluework.dsl.puzzle.outside.spelling import guarded
from cluework.dsl.puzzle.tree import Family, Puzzle

Rows = list[list[Value]]
Column = tuple[Domain, str, dict[Value, Value]]
"""The domain that it runs over, its heading, and its entries."""


def as_csv(puzzle: Puzzle, solutions: Sequence[Flat], are_numbered: bool) -> str:
    """The tables of each solution, with a blank row between two."""
    tables: list[Rows] = []
    for number, solution in enumerate(solutions, 1):
        tables += [[[f"Solution {number}"]]] if are_numbered else []
        tables += _tables(puzzle, solution)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    for at, rows in enumerate(tables):
        if at:
            writer.writerow([])
        writer.writerows([map(_field, row) for row in rows])
    return stream.getvalue()


def _field(value: Value) -> str:
    if isinstance(value, int):
        return show_value(int(value))
    return guarded(show_value(value))


def _tables(puzzle: Puzzle, solution: Flat) -> Iterator[Rows]:
    shown = [family for family in puzzle.shown if family.size]
    yield from _side_by_side(list(_columns(puzzle, shown, solution)))
    for family in shown:
        if len(family.parameters) == 2 and not family.keys:
            yield _matrix(family, solution)
        elif len(family.parameters) > 1:
            yield _list(family, solution)
    members = {member for category in puzzle.categories for member in category.members}
    if singles := [family.name for family in shown if not family.parameters and family not in members]:
        yield [[*singles], [solution[name] for name in singles]]


def _columns(puzzle: Puzzle, shown: list[Family], solution: Flat) -> Iterator[Column]:
    for category in puzzle.categories:
        if members := [member.name for member in category.members if member in shown]:
            yield category.domain, category.name, {solution[name]: name for name in members}
    for family in shown:
        if len(family.parameters) == 1:
            entries = {key[0]: solution[show_key(family.name, key)] for key in family.arguments()}
            yield family.parameters[0], family.name, entries


def _side_by_side(columns: list[Column]) -> Iterator[Rows]:
    """A table for each domain, with a row for each member that has an entry."""
    while columns:
        domain = columns[0][0]
        own = [(name, entries) for other, name, entries in columns if other.same_values(domain)]
        columns = [column for column in columns if not column[0].same_values(domain)]
        members = sorted({member for _, entries in own for member in entries}, key=domain.position)
        body: Rows = [[member, *(entries.get(member, "") for _, entries in own)] for member in members]
        yield [[domain.name or "", *(name for name, _ in own)], *body]


def _matrix(family: Family, solution: Flat) -> Rows:
    down, across = family.parameters
    body: Rows = [[a, *(solution[show_key(family.name, (a, b))] for b in across.values)] for a in down.values]
    return [[family.name, *across.values], *body]


def _list(family: Family, solution: Flat) -> Rows:
    body: Rows = [[*key, solution[show_key(family.name, key)]] for key in family.arguments()]
    return [[*(domain.name or "" for domain in family.parameters), family.name], *body]
