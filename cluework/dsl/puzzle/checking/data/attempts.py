"""Gives each table that has no domains its layout, during one check of a file."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeVar

from cluework.base.errors import Mistake, Span
from cluework.base.limits import OverLimit
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.data.allowed import Allowed
from cluework.dsl.puzzle.checking.data.entries import TableReader
from cluework.dsl.puzzle.checking.data.shapeless import Shapeless, entries_of, nested_lists, table_of, up_to, value_in
from cluework.dsl.puzzle.domains import Domain, Value, write_value
from cluework.dsl.puzzle.tables.cutting import Layout

T = TypeVar("T")


class TableReading(NamedTuple):
    """A table's layout. Once `needs` has accepted it, it has `entries`, and perhaps a `rival` that fits as well."""

    layout: Layout
    entries: dict[tree.Arguments, Value] | None = None
    rival: Layout | None = None


class _StartAgain(Exception):
    """A table has been given another reading than the one that it was declared with."""


class Attempt:
    """One check of a file. A table has the layout `chosen` for it, or else its best, until `needs` picks another."""

    def __init__(self, tables: dict[Span, Shapeless], chosen: Mapping[Span, Layout], has_needs: bool) -> None:
        """`tables` are those that any attempt has met, by where they stand."""
        self.tables, self._has_needs = tables, has_needs
        self.readings = {span: TableReading(layout) for span, layout in chosen.items()}
        self.sizing: list[Span] = []
        """The tables that `grid` has named."""
        self.grid: tuple[int, ...] = ()
        self.faults: dict[Span, Mistake] = {}
        """What is wrong with a table, unless `needs` makes sense of it."""
        self.progress = 0
        """How many demands on the data have been met."""
        self.has_failed = False
        self._readers: dict[Span, TableReader] = {}

    def run(self, check: Callable[["Attempt"], T]) -> T:
        """What the check gives, once it gets through with no table read anew."""
        while True:
            self.faults, self.progress, self.has_failed = {}, 0, False
            try:
                return check(self)
            except _StartAgain:
                continue

    def declared(self, reader: TableReader) -> tree.Table:
        """The table of a `const`."""
        if lists := nested_lists(reader):
            return lists
        reader.refuse_nesting()
        self._readers[reader.span] = reader
        table = self.tables.setdefault(reader.span, Shapeless(reader.name, reader.text))
        layout, entries, _ = self.readings.setdefault(reader.span, TableReading(table.layouts[0]))
        if entries is not None:
            return table_of(reader, layout, entries)
        try:
            table.refuse_ragged(layout)
            return table_of(reader, layout, entries_of(layout, partial(value_in, reader)))
        except Mistake as fault:
            if not self._has_needs or isinstance(fault, OverLimit):
                raise
            self.faults[reader.span] = fault
        stand_in = layout.with_rows([]) if layout.is_ragged else layout
        return table_of(reader, stand_in, entries_of(stand_in, lambda _: None))

    def sizes_the_grid(self, tables: Sequence[tree.Table]) -> None:
        """Notes that `grid` names these tables, so that they keep their layouts."""
        spans = [table.span for table in tables if table.span in self._readers and table.span is not None]
        self.sizing += [span for span in spans if span not in self.sizing]
        for span in spans:
            self.tables[span].refuse_as_a_grid(self.readings[span].layout)

    def fit(self, table: tree.Table, parameters: Sequence[Domain], allowed: Allowed) -> None:
        """Reads a table as `needs` expects it, if its text allows that."""
        span = table.span
        if span is None or span not in self._readers:
            return
        if "#" in allowed.spellings:
            _warn_of_comments(self._readers[span], allowed.spellings["#"])
        if self.readings[span].entries is not None:
            return
        before = self.readings[span].layout
        layouts = [before] if span in self.sizing else self.tables[span].all_layouts()
        fitting = sorted(_fitting(layouts, parameters, allowed.are_lists), key=lambda each: each[0])
        if not fitting:
            self.tables[span].refuse_ragged(before)
            return
        reading = self.readings[span] = self._best(self._readers[span], fitting, allowed)
        if span in self.faults or reading.layout is not before or reading.entries != table.entries:
            raise _StartAgain

    def _best(self, reader: TableReader, fitting: Sequence[tuple[object, Layout]], allowed: Allowed) -> TableReading:
        """The first whose entries are all allowed. If there is none, the first of all, to be blamed."""
        good: list[tuple[object, TableReading]] = []
        for rank, layout in fitting:
            with suppress(Mistake):
                entries = entries_of(layout, allowed.speller(reader, layout.cells))
                if all(map(allowed.has, entries.values())):
                    good.append((rank, TableReading(layout, entries)))
        if not good:
            self.progress += 1
            layout = fitting[0][1]
            return TableReading(layout, entries_of(layout, allowed.speller(reader, layout.cells)))
        rank, best = good[0]
        rivals = [other.layout for its, other in good if its == rank and other.entries != best.entries]
        return best._replace(rival=rivals[0] if rivals else None)


def _warn_of_comments(reader: TableReader, entry: Value) -> None:
    """Warns of each comment that does not open with a word. Where `#` is an entry, it may hold cells."""
    for comment in reader.text.comments():
        if not re.match(r"#\s+(?![xX]+\b)[^\W\d_]{2}", comment.text):
            message = "this '#' is read as the start of a comment, and not as an entry"
            hint = f"If it is an entry, put {write_value(entry)} in its place."
            reader.scope.source.warn(comment.span, message, hint)


def _fitting(
    layouts: Iterable[Layout], parameters: Sequence[Domain], are_lists: bool
) -> Iterator[tuple[tuple[bool, bool], Layout]]:
    """Those of the right size, each after its rank: a likely one is best, and then one that needs no filling up."""
    if not all(domain.same_values(up_to(domain.size)) for domain in parameters):
        return
    wanted = tuple(domain.size for domain in parameters)
    for layout in layouts:
        size = layout.size
        if (layout.form == "lists") != are_lists or len(size) != len(wanted):
            continue
        if size == wanted:
            yield (not layout.is_likely, False), layout
        elif layout.is_open and size[:-1] == wanted[:-1] and size[-1] < wanted[-1]:
            wider = layout.widened(wanted[-1])
            if wider.size == wanted:
                yield (not layout.is_likely, True), wider
