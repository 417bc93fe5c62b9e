"""Picks a layout for each table that has no domains, and warns where the choice stays open.

What a table must be is only said further down, by `grid` and `needs`, so a file may be checked several times. The
tables that give the grid its size get each of their layouts in turn. Any other table is told its size by `needs`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from typing import Generic, NamedTuple, TypeVar

from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.puzzle.checking.data.attempts import Attempt, TableReading
from cluework.dsl.puzzle.checking.data.shapeless import Shapeless
from cluework.dsl.puzzle.tables.cutting import Layout

T = TypeVar("T")

_MOST_CHOICES = 200
_PLAIN_FORM = "If that is wrong, write only its cells, with spaces between them and '.' for an empty one."
_TRIMMED = "its rows were filled up, and its last column may have been empty"


class Fit(NamedTuple, Generic[T]):
    """What the check gave, with the best layouts. `faults` are those of tables that nothing made sense of."""

    outcome: T
    faults: list[Mistake]
    doubts: list[Mistake]


def best_fit(check: Callable[[Attempt], T], has_needs: bool) -> Fit[T]:
    """Runs the check with as many layouts as it takes."""
    first = Attempt({}, {}, has_needs)
    tried = {first: first.run(check)}
    choices = _choices(first)

    def passing(are_likely: bool) -> Iterator[Attempt]:
        for layouts in choices:
            if all(layout.is_likely for layout in layouts) == are_likely:
                attempt = Attempt(first.tables, dict(zip(first.sizing, layouts, strict=True)), has_needs)
                tried[attempt] = attempt.run(check)
                if not attempt.has_failed:
                    yield attempt

    passed = [] if first.has_failed else [first]
    passed = _like_another_table([*passed, *passing(True)]) or list(islice(passing(False), 2))
    if len(passed) > 1 and any(reading.layout.form == "folded" for reading in passed[0].readings.values()):
        return Fit(tried[first], [], [])  # One line does not say where its rows end.
    if not passed:
        return Fit(tried[max(tried, key=lambda attempt: attempt.progress)], [], [])
    best = passed[0]
    outcome = best.run(check) if _fit_to_the_grid(best) else tried[best]
    return Fit(outcome, list(best.faults.values()), list(_doubts(best, passed[1:])))


def _choices(first: Attempt) -> list[tuple[Layout, ...]]:
    """The other ways to lay out the tables that give the grid its size."""
    lengths = {length for table in first.tables.values() for length in table.layouts[0].size} | set(first.grid)
    options = []
    for span in first.sizing:
        distinct = {_key(first.tables[span].layouts[0]): first.tables[span].layouts[0]}
        for layout in first.tables[span].all_layouts():
            for each in _with_wider(layout, lengths):
                distinct.setdefault(_key(each), each)
        options.append(distinct.values())
    # The two tables of a nonogram are of one form, and their many other pairs must not crowd that out.
    lists = [[layout for layout in some if layout.form == "lists"] for some in options]
    others = [each for each in islice(product(*options), 1, _MOST_CHOICES) if {e.form for e in each} != {"lists"}]
    return [*others, *islice(product(*lists), _MOST_CHOICES)] if options else []


def _key(layout: Layout) -> object:
    return layout.size, layout.form == "lists", layout.contents


def _with_wider(layout: Layout, lengths: set[int]) -> Iterator[Layout]:
    """The layout, and if it is open, as wide as anything else in the file is long. One typed column is unlikely."""
    yield layout.unlikely() if layout.width == 1 and not layout.separator else layout
    if layout.is_open and layout.form == "grid":
        for width in sorted({layout.width + 1, len(layout.rows), *lengths}):
            if width > layout.width:
                yield layout.widened(width)._replace(doubt=_TRIMMED)


def _free_tables(attempt: Attempt) -> dict[Span, Shapeless]:
    """The tables that neither `grid` nor `needs` has spoken of."""
    return {
        span: attempt.tables[span]
        for span, reading in attempt.readings.items()
        if reading.entries is None and span not in attempt.sizing
    }


def _like_another_table(passed: list[Attempt]) -> list[Attempt]:
    """Just one of the attempts, if only its grid has the size of a table that is in no doubt."""
    sure = [table for attempt in passed[:1] for table in _free_tables(attempt).values() if len(table.likely) == 1]
    alike = [attempt for attempt in passed if any(table.likely[0].size == attempt.grid for table in sure)]
    return alike if len(alike) == 1 else passed


def _fit_to_the_grid(attempt: Attempt) -> bool:
    """Gives each free table the size of the grid, if just one of its layouts has it. Says whether any changed."""
    has_changed = False
    for span, table in _free_tables(attempt).items():
        alike = [layout for layout in table.likely if layout.size == attempt.grid]
        if len(alike) == 1 and alike[0] is not attempt.readings[span].layout:
            attempt.readings[span], has_changed = TableReading(alike[0]), True
    return has_changed


def _doubts(best: Attempt, others: Sequence[Attempt]) -> Iterator[Mistake]:
    free = _free_tables(best)
    for span, (layout, _, rival) in best.readings.items():
        rivals = [rival] if rival else []
        if span in best.sizing:
            rivals = [other.readings[span].layout for other in others]
        elif span in free:
            has_the_size = layout.size == best.grid
            rivals = [other for other in free[span].likely if other.size == layout.size or not has_the_size]
        if rivals := [other for other in rivals if other.contents != layout.contents]:
            yield _doubt(span, best.tables[span].name, layout, rivals[0], span in best.sizing)
        elif layout.liberty:
            message = f"'{best.tables[span].name}' is read as {_size(layout)}: {layout.liberty}"
            yield Mistake(Span(span.start, span.start + 1), message, _PLAIN_FORM)


def _doubt(span: Span, name: str, taken: Layout, rival: Layout, is_the_grid: bool) -> Mistake:
    other = "in another way" if rival.size == taken.size else f"as {_size(rival)}"
    cause = rival.doubt or taken.doubt
    message = f"'{name}' is read as {_size(taken)}, but could be read {other}" + (f": {cause}" if cause else "")
    hint = _PLAIN_FORM
    if taken.form == "lists":
        hint = "To leave no doubt, write 0 on the line of an empty list, and leave out other empty lines."
    elif is_the_grid and rival.size != taken.size:
        hint += f" If it is right, add the line: grid {taken.size[0]}, {taken.size[-1]}"
    return Mistake(Span(span.start, span.start + 1), message, hint)


def _size(layout: Layout) -> str:
    if layout.form == "lists":
        return plural(len(layout.rows), "list")
    if layout.form == "list":
        return plural(len(layout.cells), "entry", "entries")
    return f"{plural(len(layout.rows), 'row')} of {layout.width:,}"
