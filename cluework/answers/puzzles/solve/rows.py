"""What goes with a row of the solution's table: the members of categories there, and the unknowns that take it."""

from typing import NamedTuple

from cluework.answers.puzzles.searching.possible import Possible, possible_values, taking, value_in
from cluework.answers.puzzles.searching.search import Search, Solution
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Kind, Value, show_value
from cluework.encoders.grounding.instances import Query
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Literal


class Row(NamedTuple):
    """What shares a row. `sure` does in every solution, and the open ones are only for a row asked for by name."""

    sure: dict[Unknown, Value]
    open_categories: dict[tree.Category, list[Unknown]]
    open_unknowns: dict[Unknown, Possible]

    def items(self) -> tuple[str, ...]:
        """What is sure, as the JSON has it: `owl`, `age 7`, `tall`."""
        return tuple(describe_item(unknown, value) for unknown, value in self.sure.items() if value is not False)


def describe_item(unknown: Unknown, value: Value) -> str:
    """`owl` for a member, `tall` for a true predicate, and otherwise a name with its value: `age 7`."""
    name = unknown.family.name
    if not unknown.arguments or value is True:
        return name
    return f"{name} {show_value(value)}"


def asks_for_a_row(claim: tree.Claim) -> bool:
    """Whether it is like `ask bob` or `ask 3`, where nobody wants to hear that it is itself."""
    body = claim.body
    subject = claim.question.subjects[0] if claim.question else claim.text
    return isinstance(body, tree.Constant) and subject.strip('() "“”') == show_value(body.value).strip("() ")


class Rows:
    """Finds the rows that the values of one question stand for."""

    def __init__(self, search: Search, query: Query) -> None:
        self.search, self.puzzle, self.claim = search, search.puzzle, query.claim
        self.category_of = {member: each for each in self.puzzle.categories for member in each.members}
        self.asked = query.body.family if isinstance(query.body, Unknown) else None

    def _is_row_of(self, place: Value, domain: Domain) -> bool:
        if self.asked in self.category_of:
            return domain.same_values(self.asked.domain)
        if self.claim.type.kind is not domain.kind or place not in domain.members or domain.kind is Kind.TRUTH:
            return False
        if domain.kind is Kind.NAME:
            return True
        # A number is mostly just a number. It is a row only where a logic grid has made it one.
        has_a_grid = any(category.domain is domain for category in self.puzzle.categories)
        return has_a_grid and (self.claim.type.domain is domain or asks_for_a_row(self.claim))

    def _columns(self, place: Value) -> list[Unknown]:
        """The members that could stand in this row, and the unknowns that have it as their one argument."""
        columns = []
        for family in self.puzzle.shown:
            unknowns = self.search.grounded.unknowns[family]
            if family is self.asked:
                continue
            if family in self.category_of and self._is_row_of(place, family.domain):
                columns.append(unknowns[()])
            elif len(family.parameters) == 1 and self._is_row_of(place, family.parameters[0]):
                columns.append(unknowns[place,])
        return columns

    def at(self, place: Value, is_there: Literal, solution: Solution) -> Row:
        """The row at a place. `is_there` says that the question has this value, as it does in the solution."""
        columns, row = self._columns(place), Row({}, {}, {})
        for unknown in columns:
            value = value_in(solution, unknown)
            is_in_the_row = bool(unknown.arguments) or value == place
            if is_in_the_row and not self.search.solver.satisfiable([is_there, -self._has(unknown, value)]):
                row.sure[unknown] = value
        if asks_for_a_row(self.claim):
            self._add_what_is_open(row, [unknown for unknown in columns if unknown not in row.sure], place, solution)
        return row

    def _add_what_is_open(self, row: Row, unsure: list[Unknown], place: Value, solution: Solution) -> None:
        for member in unsure:
            if not member.arguments and self.search.solver.satisfiable([self._has(member, place)]):
                row.open_categories.setdefault(self.category_of[member.family], []).append(member)
        row.open_unknowns.update(possible_values(self.search, solution, [each for each in unsure if each.arguments]))

    def _has(self, unknown: Unknown, value: Value) -> Literal:
        return self.search.literal(taking(unknown, value, isinstance(unknown, Atom)))
