"""The logic grid or board as it stands after a step, with what the step used and found marked."""

from collections.abc import Iterator, Sequence

from cluework.answers.explaining.deduction import Deduction
from cluework.answers.explaining.reasons import CONTRADICTION
from cluework.answers.explaining.theory import Theory
from cluework.answers.puzzles.layout import boards, square, wrapped
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Kind, Value, show_value
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Literal
from cluework.reports.document import Block, Content, Grid, Lines, Style, Table, Text

_MAX_COLUMNS = 30
_MAX_PENCIL_MARKS = 9


def _is_a_grid(family: tree.Family) -> bool:
    return len(family.parameters) > 1 and not family.keys


class Boards:
    def __init__(self, theory: Theory, steps: Sequence[Deduction]) -> None:
        self.theory, self.steps = theory, steps
        self.known_from: dict[Literal, int] = {}
        self.fixed: dict[Unknown, tuple[int, Value]] = {}
        for at, step in enumerate(steps):
            for literal in set(step.conclusions) - {CONTRADICTION}:
                self.known_from.setdefault(literal, at)
                unknown, value, holds = theory.facts[literal]
                if holds and not isinstance(value, Unknown):
                    self.fixed.setdefault(unknown, (at, value))
                    for other in set(theory.values[unknown].values()) - {literal}:
                        self.known_from.setdefault(-other, at)
        for (a, b), cell in theory.grid.cells.items():
            if a in self.fixed and b in self.fixed:
                (one, x), (other, y) = self.fixed[a], self.fixed[b]
                literal = cell if x == y else -cell
                self.known_from[literal] = min(self.known_from.get(literal, len(steps)), max(one, other))
        self.squares = len(theory.facts) // 2
        self.now = 0
        self.marks: dict[Literal | Unknown, Style] = {}

    def given(self, count: int) -> list[Block]:
        """What the first steps, which are the givens, say."""
        self.now, self.marks = count - 1, {}
        given = {unknown: value for unknown, (at, value) in self.fixed.items() if at < count}
        families = dict.fromkeys(unknown.family for unknown in given if _is_a_grid(unknown.family))
        listed = [f"{u.key} = {show_value(value)}" for u, value in given.items() if u.family not in families]
        blocks: list[Block] = [board for family in families for board in self._boards(family, pencilled=False)]
        if listed:
            blocks.append(Lines([line.strip() for line in wrapped("", listed)]))
        return blocks

    def after(self, at: int) -> Iterator[Block]:
        self.now, self.marks = at, {}
        marked: list[tuple[Style, Sequence[Literal]]] = [
            ("reason", list(self.steps[at].reason.facts)),
            ("new", self.steps[at].conclusions),
        ]
        for style, literals in marked:
            for literal in set(literals) - {CONTRADICTION}:
                self.marks[abs(literal)] = self.marks[self.theory.facts[literal].unknown] = style
        grounded, grid = self.theory.grounded, self.theory.grid
        yield from map(self._logic_grid, grid.grids)
        drawn = {member for each in grid.grids for category in each for member in category.members}
        singles = []
        for family, unknowns in grounded.unknowns.items():
            if family in drawn or not unknowns:
                continue
            if _is_a_grid(family):
                yield from self._boards(family, pencilled=True)
            elif len(family.parameters) == 1 and 2 < family.domain.size <= _MAX_COLUMNS:
                cells = [[*map(self._tick, self.theory.values[unknown].values())] for unknown in unknowns.values()]
                rows = [show_value(arguments[0]) for arguments in unknowns]
                yield Grid(family.name, [*map(show_value, family.domain.values)], rows, cells)
            else:
                singles += [[unknown.key, self._in_words(unknown)] for unknown in unknowns.values()]
        if singles:
            yield Table(None, singles)

    def _knows(self, literal: Literal) -> bool:
        return self.known_from.get(literal, self.now + 1) <= self.now

    def _value(self, unknown: Unknown) -> Value | None:
        at, value = self.fixed.get(unknown, (self.now + 1, 0))
        return value if at <= self.now else None

    def _left(self, unknown: Unknown) -> list[str]:
        return [show_value(value) for value, x in self.theory.values[unknown].items() if not self._knows(-x)]

    def _tick(self, literal: Literal) -> Content:
        if self._knows(literal):
            return Text("✓", self.marks.get(abs(literal), "strong"))
        return Text("✗", self.marks.get(abs(literal), "muted")) if self._knows(-literal) else ""

    def _in_words(self, unknown: Unknown) -> Content:
        if (value := self._value(unknown)) is not None:
            return Text(show_value(value), self.marks.get(unknown, "strong"))
        left = self._left(unknown)
        listed = unknown not in self.theory.wide and len(left) <= _MAX_COLUMNS
        return Text(" / ".join(left) if listed else "?", self.marks.get(unknown, "muted"))

    def _square(self, unknown: Unknown, pencilled: bool) -> Content:
        if (value := self._value(unknown)) is not None:
            return Text(square(value), self.marks.get(unknown, "plain"))
        domain = unknown.family.domain
        if not pencilled:
            return Text("?" if domain.kind is Kind.TRUTH else ".", "muted")
        left = self._left(unknown)
        is_news = unknown not in self.theory.wide and len(left) < domain.size and len(left) <= _MAX_PENCIL_MARKS
        return Text(" ".join(left) if is_news else "", self.marks.get(unknown, "muted"), small=True)

    def _boards(self, family: tree.Family, pencilled: bool) -> Iterator[Grid]:
        unknowns = self.theory.grounded.unknowns[family]
        return boards(family, lambda arguments: self._square(unknowns[arguments], pencilled))

    def _logic_grid(self, categories: list[tree.Category]) -> Grid:
        """The usual staircase: each category meets the domain, and every later category once."""
        grid, domain = self.theory.grid, categories[0].domain
        across = categories[:0:-1]
        cells = []
        for at, category in enumerate(categories):
            others = [other for later in across[: len(across) - at] for other in grid.members[later]]
            for member in grid.members[category]:
                literals = [self.theory.values[member][value] for value in domain.values]
                cells.append([*map(self._tick, literals + [grid.cell(member, other) for other in others])])
        columns = [*map(show_value, domain.values), *(member.name for each in across for member in each.members)]
        rows = [member.name for category in categories for member in category.members]
        groups = [len(each.members) for each in categories], [domain.size, *(len(each.members) for each in across)]
        return Grid(domain.name or "", columns, rows, cells, groups)
