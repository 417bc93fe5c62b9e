"""Makes numbers, domains and tables of the data that `-D` and `--data` supply."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.data.allowed import Allowed
from cluework.dsl.puzzle.checking.data.expected import Expected, Speller, like_the_dummy
from cluework.dsl.puzzle.checking.data.shapeless import up_to
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, Domain, Group, Kind, Type, Value, kind_of, show_key
from cluework.dsl.puzzle.outside.arranging import arranged, as_rows
from cluework.dsl.puzzle.outside.axis import Axis, Shape
from cluework.dsl.puzzle.outside.datum import Cell, Items, Keyed, Place, Row, Supplied
from cluework.dsl.puzzle.outside.members import members_of
from cluework.dsl.puzzle.outside.spelling import (
    GAPS,
    Names,
    has_an_exponent,
    not_a_number,
    number_in,
    required_number,
    unguarded,
)
from cluework.dsl.tokens import Token


class SuppliedReader:
    """Reads what is supplied for one name. Its file joins the source, so that a mistake can be shown there."""

    def __init__(self, scope: Scope, budget: Budget, name: Token, supplied: Supplied) -> None:
        self.scope, self.budget, self.name, self.supplied = scope, budget, name, supplied
        self.start = scope.source.included_once(supplied.file) if supplied.file else 0

    def _in_the_source(self, span: Span | None) -> Span | None:
        return span and Span(self.start + span.start, self.start + span.end)

    @contextmanager
    def _in_its_file(self) -> Iterator[None]:
        try:
            yield
        except Mistake as mistake:
            mistake.span = self._in_the_source(mistake.span)
            raise

    def _warn(self, doubt: Mistake) -> None:
        self.scope.source.warn(self._in_the_source(doubt.span), doubt.message, doubt.hint)

    def number(self) -> int:
        """The value of a `const` with no arguments."""
        with self._in_its_file():
            datum = self.supplied.datum
            rows = as_rows(datum) if isinstance(datum, Items) and self.supplied.is_a_sheet else None
            cells = (
                (_below(self.name.text, rows) or [cell for row in rows for cell in row if cell.text])
                if rows
                else [datum]
            )
            if len(cells) != 1 or not isinstance(cells[0], Cell):
                raise datum.place.mistake(f"'{self.name.text}' is a number, and this is a table")
            return required_number(cells[0], self.name.text)

    def domain(self, is_cycle: bool, written: Sequence[Value] = ()) -> Domain:
        """The domain of a list of names, or of numbers. Its names become known."""
        with self._in_its_file():
            members, doubts = members_of(self.supplied.datum, self.name.text)
            if is_cycle and any(isinstance(member, int) for member in members):
                raise self.supplied.datum.place.mistake(f"{self.name.text} is a cycle, which holds names")
        for doubt in doubts:
            self._warn(doubt)
        if members and isinstance(first := members[0], int):
            stretch = range(first, first + len(members))
            return Domain(stretch if members == tuple(stretch) else members, Kind.NUMBER, self.name.text)
        domain = Domain(members, Kind.NAME, self.name.text, is_cycle=is_cycle)
        self.scope.introduce_from_data(domain, self.name, () if isinstance(written, range) else set(written))
        return domain

    def like(self, dummy: Token, parameters: tuple[Domain, ...], keys: Domain | None) -> tree.Table:
        """The table that takes the place of one that is written in the file."""
        return self._read(parameters, keys, like_the_dummy(self.scope, dummy, tree.size_of(parameters, keys)))

    def allowed(self, allowed: Allowed, parameters: tuple[Domain, ...], keys: Domain | None) -> tree.Table:
        """The table that a `needs` asks for. That goes on to check the range of its numbers, and its gaps."""
        if allowed.are_lists:
            return self.shapeless(are_lists=True)
        kind = allowed.type.kind if allowed.type else Kind.ANY
        return self._read(parameters, keys, Expected(kind, allowed.domains, True, allowed.spellings))

    def _read(self, parameters: tuple[Domain, ...], keys: Domain | None, expected: Expected) -> tree.Table:
        speller = Speller(self.scope, self.name.text, expected)
        takes_any_name = expected.kind in (Kind.NAME, Kind.ANY) and not expected.domains
        axes, others = [*map(Axis, parameters)], list(self.scope.file.upcoming)
        shape = Shape(self.name.text, axes, speller.is_entry, expected.kind is Kind.TRUTH, takes_any_name, others)
        with self._in_its_file():
            cells, doubts = arranged(self.supplied.datum, shape)
            in_order = sorted(cells, key=lambda key: [*map(Domain.position, parameters, key)])
            filled = {key: cells[key] for key in in_order if cells[key].text not in GAPS}
            self.budget.check()
            entries, of = speller.entries(filled)
            for key in entries:
                if keys and key not in keys.members:
                    raise cells[key].place.mistake(f"there is no {show_key(shape.name, key)}: it is declared on {keys}")
        places = tree.size_of(parameters, keys)
        if of is not TRUTH and not expected.has_gaps and len(entries) < places <= self.budget.limits.max_steps:
            doubts.append(self._gaps(places - len(entries), parameters, keys, cells, entries))
        for doubt in (*doubts, *_rounded(filled, of)):
            self._warn(doubt)
        return self._table(parameters, entries, of, cells)

    def _gaps(
        self,
        count: int,
        parameters: tuple[Domain, ...],
        keys: Domain | None,
        cells: Mapping[tree.Arguments, Cell],
        entries: Mapping[tree.Arguments, Value],
    ) -> Mistake:
        every: Iterator[tree.Arguments] = iter(keys.values) if keys else tree.combinations(parameters)  # type: ignore[arg-type]
        first = next(key for key in every if key not in entries)
        place = cells[first].place if first in cells else self.supplied.datum.place
        others = f", and is one of {count:,} such gaps" if count > 1 else ""
        hint = "It does not count as 0: a solution cannot use it. To allow gaps, declare the table with 'needs'."
        return place.mistake(f"{show_key(self.name.text, first)} has no entry{others}", hint)

    def _table(
        self,
        parameters: tuple[Domain, ...],
        entries: Mapping[tree.Arguments, Value],
        of: Type,
        cells: Mapping[tree.Arguments, Cell],
    ) -> tree.Table:
        if of is not TRUTH and of.domain and not self.scope.domains_listing(of.names):
            self.scope.introduce_from_data(of.domain, self.name)
        spans = {key: span for key, cell in cells.items() if (span := self._in_the_source(cell.place.span))}
        whole = self._in_the_source(self.supplied.datum.place.span)
        return tree.Table(self.name.text, parameters, entries, of, spans, whole or self.name.span)

    def _lists(self) -> tree.Table:
        datum, entries = self.supplied.datum, dict[tree.Arguments, Value]()
        with self._in_its_file():
            rows = as_rows(datum) if isinstance(datum, Items) else None
            if rows is None:
                raise datum.place.mistake(f"{self.name.text} needs a list of lists of numbers")
            for at, row in enumerate(rows, 1):
                entries[(at,)] = Group([required_number(cell, self.name.text) for cell in row if cell.text not in GAPS])
        firsts: dict[tree.Arguments, Cell] = {(at,): row[0] for at, row in enumerate(rows, 1) if row}
        return self._table((up_to(len(rows)),), entries, Type.set_of(NUMBER), firsts)

    def shapeless(self, are_lists: bool) -> tree.Table:
        """A list or a grid that takes its size from the data, and counts from 1. It may mix numbers and names."""
        if are_lists:
            return self._lists()
        with self._in_its_file():
            rows = self._rows()
            parameters = (up_to(len(rows[0])),) if len(rows) == 1 else (up_to(len(rows)), up_to(len(rows[0])))
            cells = dict(zip(tree.combinations(parameters), [cell for row in rows for cell in row], strict=True))
            entries = {
                key: _number_or_name(cell, self.name.text) for key, cell in cells.items() if cell.text not in GAPS
            }
        for line in (rows[0], [row[0] for row in rows]) if self.supplied.is_a_sheet and len(rows) > 1 else ():
            if len(line) > 3 and [*map(number_in, line[1:])] in ([*range(k, k + len(line) - 1)] for k in (0, 1, 2)):
                hint = "If they are labels, delete them, or give the table its domains."
                self._warn(line[1].place.mistake(f"these numbers are read as entries of {self.name.text}", hint))
        names = Domain(tuple(dict.fromkeys(v for v in entries.values() if isinstance(v, str))), Kind.NAME)
        of = NUMBER
        if names.size:
            self.scope.introduce_from_data(names, self.name)
            is_mixed = any(kind_of(value) is Kind.NUMBER for value in entries.values())
            of = Type(Kind.MIXED if is_mixed else Kind.NAME, None, frozenset(names.values))
        return replace(self._table(parameters, entries, NUMBER, cells), type=of)

    def _rows(self) -> Sequence[Row]:
        datum = self.supplied.datum
        rows = None
        if isinstance(datum, Items) and not any(isinstance(item, Keyed) for item in datum.items):
            cells = [item for item in datum.items if isinstance(item, Cell)]
            rows = [cells] if len(cells) == len(datum.items) else as_rows(datum)
        if rows is None:
            hint = f"For a map, give it its domains, as in: needs {self.name.text}(Item)"
            raise datum.place.mistake(f"{self.name.text} has no domains, so it needs a list or a grid", hint)
        if self.supplied.is_a_sheet:
            rows = [row for row in rows if len(row) > 1 or row[0].text]
        for row in rows:
            if len(row) != len(rows[0]):
                place = row[0].place if row else datum.place
                raise place.mistake(f"this row has {plural(len(row), 'cell')}, but the first has {len(rows[0]):,}")
        is_a_column = self.supplied.is_a_sheet and all(len(row) == 1 for row in rows)
        return [[row[0] for row in rows]] if is_a_column else rows


def _below(name: str, rows: Sequence[Row]) -> list[Cell]:
    """The cells under this name in a last table of two rows, which is how `-o` writes unknowns with no arguments."""
    if len(rows) < 2 or (len(rows) > 2 and any(cell.text for cell in rows[-3])):
        return []
    return [cell for label, cell in zip(rows[-2], rows[-1], strict=False) if Names([name]).find(label)]


def _number_or_name(cell: Cell, table: str) -> Value:
    number = number_in(cell)
    if number is None and re.fullmatch(r"[-+−]?[\d.,]+", cell.text):
        raise not_a_number(cell, table)
    if cell.text in ("true", "false") and not cell.is_text:
        raise cell.place.mistake(
            f"{table} has no domains, so it holds numbers and names", "For truth values, give it its domains."
        )
    return unguarded(cell.text) if number is None else number


def _rounded(cells: Mapping[tree.Arguments, Cell], of: Type) -> list[Mistake]:
    """A doubt about the first number with an exponent."""
    places: list[Place] = [cell.place for cell in cells.values() if of.kind is Kind.NUMBER and has_an_exponent(cell)]
    hint = "Check its last digits, or save it in full."
    return [place.mistake("a number with an exponent may have been rounded", hint) for place in places[:1]]
