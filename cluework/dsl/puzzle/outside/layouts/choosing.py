"""Finds the table in a sheet, by the first layout that fits."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby

from cluework.dsl.puzzle.domains import Domain, Kind
from cluework.dsl.puzzle.outside.axis import Axis, Found, Misfit, Shape
from cluework.dsl.puzzle.outside.datum import Cell, Place, Row
from cluework.dsl.puzzle.outside.layouts.listed import read_listed
from cluework.dsl.puzzle.outside.layouts.matrix import read_matrix
from cluework.dsl.puzzle.outside.layouts.sheet import Sheet
from cluework.dsl.puzzle.outside.spelling import GAPS, Names


def table_in(rows: list[Row], place: Place, shape: Shape) -> Found:
    """The cell of each entry. A sheet may have several tables with blank rows between, as `-o` writes them."""
    blocks = [list(block) for is_filled, block in groupby(rows, _is_filled) if is_filled]
    named = [block for block in blocks if len(blocks) > 1 and any(map(Names([shape.name]).find, block[0]))]
    if len(named) == 1 and len(named[0]) > 1 and _is_followed_by_a_table(named[0], blocks, shape):
        with suppress(Misfit):
            return _one_table(named[0], place, shape)
    try:
        return _one_table(rows, place, shape)
    except Misfit as misfit:
        fitting = list(_those_that_fit(blocks, place, shape)) if len(blocks) > 1 else []
        if len(fitting) == 1 and _is_followed_by_a_table(fitting[0][0], blocks, shape):
            return fitting[0][1]
        raise misfit.mistake from None


def _is_filled(row: Row) -> bool:
    return any(cell.text for cell in row)


def _is_followed_by_a_table(block: list[Row], blocks: list[list[Row]], shape: Shape) -> bool:
    """Whether it and all after it open with a header of their own, so that no blank row has just cut one in two."""
    later = blocks[next(at for at, each in enumerate(blocks) if each is block) :]
    corners = [each[0][0] for each in later]
    return not any(shape.is_entry(cell) or shape.axes[0].member(cell) is not None for cell in corners) and all(
        len(each) > 1 for each in later
    )


def _those_that_fit(blocks: list[list[Row]], place: Place, shape: Shape) -> Iterator[tuple[list[Row], Found]]:
    for block in blocks:
        with suppress(Misfit):
            found = _one_table(block, place, shape)
            if all(cell.text in GAPS or shape.is_entry(cell) for cell in found.cells.values()):
                yield block, found


def _one_table(rows: list[Row], place: Place, shape: Shape) -> Found:
    """The first layout that fits. If none does, it raises the misfit of the likeliest."""
    misfits = []
    for layout in _layouts(rows, place, shape):
        try:
            return layout()
        except Misfit as misfit:
            misfits.append(misfit)
    raise max(misfits, key=lambda misfit: misfit.evidence)


def _layouts(rows: list[Row], place: Place, shape: Shape) -> Iterator[Callable[[], Found]]:
    if len(shape.axes) == 1:
        yield partial(_column, rows, place, shape)
        yield partial(_row, rows, place, shape)
    if len(shape.axes) == 2:
        yield partial(_matrix, rows, place, shape, *shape.axes)
        yield partial(_turned, rows, place, shape)
    if len(shape.axes) > 1 or shape.is_a_relation:
        yield partial(read_listed, rows, place, shape)


def _matrix(rows: list[Row], place: Place, shape: Shape, down: Axis, across: Axis) -> Found:
    """The entries by their row and column. A relation's list of keys may have the same size, but is no matrix."""
    found = read_matrix(Sheet(rows, place, shape, down, across))
    filled = [cell for cell in found.cells.values() if cell.text not in GAPS]
    strays = [cell for cell in filled if not shape.is_entry(cell) and _is_a_label(cell, shape)]
    if strays and 2 * len(strays) >= len(filled):
        raise Misfit(strays[0].place.mistake(f"'{strays[0].text}' stands where an entry of {shape.name} should"), 0)
    if (
        shape.is_a_relation
        and len(filled) == len(found.cells) == sum(map(len, rows))
        and _is_also_a_list(rows, place, shape)
    ):
        raise place.mistake(
            f"these could be the pairs of {shape.name} or its truth values", "Give a map, or add a header."
        )
    return found


def _is_also_a_list(rows: list[Row], place: Place, shape: Shape) -> bool:
    try:
        return (
            len(shape.axes) == 2
            and len(read_listed(rows, place, shape).cells) == len(rows)
            and rows[0][0].text.isdecimal()
        )
    except Misfit:
        return False


def _is_a_label(cell: Cell, shape: Shape) -> bool:
    return not shape.takes_any_name and (shape.is_named_by(cell) or any(axis.named_in([cell]) for axis in shape.axes))


def _its_name(shape: Shape) -> Axis:
    return Axis(Domain((shape.name,), Kind.NAME), is_the_name=True)


def _column(rows: list[Row], place: Place, shape: Shape) -> Found:
    cells, doubts = _matrix(rows, place, shape, shape.axes[0], _its_name(shape))
    return Found({key[:1]: cell for key, cell in cells.items()}, doubts)


def _row(rows: list[Row], place: Place, shape: Shape) -> Found:
    cells, doubts = _matrix(rows, place, shape, _its_name(shape), shape.axes[0])
    return Found({key[1:]: cell for key, cell in cells.items()}, doubts)


def _turned(rows: list[Row], place: Place, shape: Shape) -> Found:
    """A row for each member of the second domain. Only names can show that it is meant so."""
    cells, doubts = _matrix(rows, place, shape, *shape.axes[::-1])
    labels = [cell for row in rows for cell in row if not shape.is_entry(cell)]
    if shape.takes_any_name:
        entries = set(map(id, cells.values()))
        labels = [cell for cell in labels if id(cell) not in entries]
    if not any(axis.has_names and axis.named_in(labels) for axis in shape.axes):
        raise Misfit(place.mistake(f"the rows and the columns of {shape.name} are the other way round"), -1)
    return Found({key[::-1]: cell for key, cell in cells.items()}, doubts)
