"""The members that run down or across a sheet, and the labels by which it names them."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from cluework.base.errors import Mistake
from cluework.base.text import did_you_mean, shorten
from cluework.dsl.puzzle.domains import Domain, Kind, Value, show_value
from cluework.dsl.puzzle.outside.datum import Cell, Place, Row
from cluework.dsl.puzzle.outside.spelling import Names, number_in, truth_in


class Axis:
    """One argument of a table. In a table of one argument, the other axis has just the table's own name."""

    def __init__(self, domain: Domain, is_the_name: bool = False) -> None:
        self.domain, self.size, self.is_the_name = domain, domain.size, is_the_name
        self.has_names = domain.kind is Kind.NAME
        self._names = Names(map(show_value, domain.values) if domain.kind in (Kind.NAME, Kind.SET) else ())

    def member(self, cell: Cell) -> Value | None:
        """The member that a label names, or None."""
        if self.domain.kind is Kind.NUMBER:
            number = number_in(cell)
            return number if number is not None and number in self.domain.members else None
        if self.domain.kind is Kind.TRUTH:
            return truth_in(cell)
        name = self._names.find(cell)
        if name is None or self.has_names:
            return name
        return next(each for each in self.domain.values if show_value(each) == name)

    def named_in(self, cells: Sequence[Cell]) -> int:
        """How many different members the cells name."""
        return len({self.member(cell) for cell in cells} - {None})

    def is_mentioned(self, cell: Cell) -> bool:
        """Whether a word of the cell is the domain's name, as in `Job 3` or `job_id`."""
        return bool(self.domain.name) and str(self.domain).casefold() in re.findall(r"[^\W\d_]+", cell.text.casefold())

    def required(self, cell: Cell) -> Value:
        """The member that a label names. Raises if there is none."""
        member = self.member(cell)
        if member is None:
            raise self.stranger(cell, self.domain.values if self.has_names else ())
        return member

    def stranger(self, cell: Cell, likely: Sequence[Value]) -> Mistake:
        """The mistake for a label that is no member. It may be a misspelling of one of those that are `likely`."""
        if not cell.text:
            return cell.place.mistake(f"this is empty, where it should name one of {self}")
        hint = did_you_mean(cell.text, map(show_value, likely)) if self.has_names else None
        return cell.place.mistake(f"'{shorten(cell.text, 30)}' is not one of {self}", hint)

    def __str__(self) -> str:
        return f"{self.domain.name} = {self.domain.spelled_out()}" if self.domain.name else str(self.domain)


class Shape(NamedTuple):
    """The table that is wanted. `is_entry` says whether a cell could be one, and not just a label or a remark."""

    name: str
    axes: Sequence[Axis]
    is_entry: Callable[[Cell], bool]
    is_a_relation: bool
    takes_any_name: bool
    """Then no cell is plainly an entry."""
    other_tables: Sequence[str] = ()
    """The names that the puzzle has for other things."""

    def is_named_by(self, cell: Cell) -> bool:
        """Whether the cell has the name of the table or of one of its domains, as a heading would."""
        return Names([self.name, *(axis.domain.name for axis in self.axes if axis.domain.name)]).find(cell) is not None

    def doubts_about(self, heading: Cell, is_suspect: bool) -> list[Mistake]:
        """For the heading of the entries, if it is not the table's name: a doubt if it is another's, or suspect."""
        if Names([self.name]).find(heading) or not heading.text:
            return []
        if not is_suspect and Names(self.other_tables).find(heading) is None:
            return []
        message = f"'{shorten(heading.text, 30)}' is read as the heading of the entries of {self.name}"
        return [heading.place.mistake(message, f"If it is that, change it to {self.name}.")]


class Found(NamedTuple):
    """The cell of each entry, with doubts for the user. In a list of a relation's keys, that cell says `true`."""

    cells: dict[tuple[Value, ...], Cell]
    doubts: list[Mistake]


class Misfit(Exception):
    """A sheet is not in some layout. With more `evidence` it was more likely meant to be, so the mistake says more."""

    def __init__(self, mistake: Mistake, evidence: int) -> None:
        self.mistake, self.evidence = mistake, evidence


def refuse_past_the_header(rows: Sequence[Row], header: Row) -> None:
    """Raises if a row has something beyond the header's last cell."""
    for cell in (cell for row in rows for cell in row[len(header) :] if cell.text):
        raise cell.place.mistake("this cell is past the end of the header", "A separator may have split a value.")


def empty_cell(place: Place) -> Cell:
    """A cell for one that a short row lacks."""
    return Cell("", place)
