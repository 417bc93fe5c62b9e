"""Finds the cell for each entry of a table, in whichever form the data has it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby

from cluework.base.text import plural
from cluework.dsl.puzzle.domains import Domain, Kind, Value, show_key
from cluework.dsl.puzzle.outside.axis import Axis, Found, Misfit, Shape, empty_cell
from cluework.dsl.puzzle.outside.datum import Cell, Datum, Items, Keyed, Place, Row
from cluework.dsl.puzzle.outside.listed import read_listed
from cluework.dsl.puzzle.outside.matrix import Matrix
from cluework.dsl.puzzle.outside.spelling import GAPS, Names, truth_in


def arranged(datum: Datum, shape: Shape) -> Found:
    """The cell of each entry that the data has. Raises a mistake, at its place, if the data does not fit."""
    if not shape.axes:
        if not isinstance(datum, Cell):
            raise datum.place.mistake(f"{shape.name} needs one value here")
        return Found({(): datum}, [])
    if isinstance(datum, Cell):
        if datum.text in GAPS:
            return Found({}, [])
        raise datum.place.mistake(f"{shape.name} needs a list or a map here, with an entry for each of {shape.axes[0]}")
    if isinstance(datum, Keyed):
        return _joined(shape, [(*_key(cells, shape.axes), inner) for cells, inner in datum.pairs])
    if not datum.is_in_order and not shape.is_a_relation:
        raise datum.place.mistake(
            "a set has no order, so it does not say which entry is whose", "Give a list or a map."
        )
    if len(shape.axes) == 1 and all(isinstance(item, Cell) for item in datum.items):
        return _flat(datum, shape)
    if (rows := as_rows(datum)) is not None:
        return _sheet(rows, datum.place, shape)
    return _in_order(datum, shape)


def _key(cells: Sequence[Cell], axes: Sequence[Axis]) -> tuple[tuple[Value, ...], Place]:
    """The members that a key names. JSON has no tuples, so there it may be `"ann, mon"`."""
    first = cells[0] if cells else None
    if first and len(cells) == 1 and len(axes) > 1 and "," in first.text and axes[0].member(first) is None:
        cells = [first._replace(text=part.strip()) for part in first.text.strip("()").split(",")]
    if first is None or len(cells) > len(axes):
        place = first.place if first else Place(None)
        raise place.mistake(f"this key has {plural(len(cells), 'part')}, where {len(axes)} at most are needed")
    return tuple([axis.required(cell) for axis, cell in zip(axes, cells, strict=False)]), first.place


def _joined(shape: Shape, parts: Sequence[tuple[tuple[Value, ...], Place, Datum]]) -> Found:
    """The entries of each part, after the first arguments that it is for."""
    whole = Found({}, [])
    for start, place, inner in parts:
        found = arranged(inner, shape._replace(axes=shape.axes[len(start) :]))
        whole.doubts.extend(found.doubts)
        for rest, cell in found.cells.items():
            if (*start, *rest) in whole.cells:
                raise place.mistake(f"{show_key(shape.name, (*start, *rest))} is here a second time")
            whole.cells[*start, *rest] = cell
    return whole


def _in_order(datum: Items, shape: Shape) -> Found:
    axis = shape.axes[0]
    if len(datum.items) != axis.size:
        needs = f"{shape.name} needs {plural(axis.size, 'item')} here, one for each of {axis}"
        raise datum.place.mistake(f"{needs}, and there {'is' if len(datum.items) == 1 else 'are'} {len(datum.items):,}")
    pairs = zip(axis.domain.values, datum.items, strict=True)
    return _joined(shape, [((member,), item.place, item) for member, item in pairs])


def _flat(datum: Items, shape: Shape) -> Found:
    """A value for each member in turn, or for a relation perhaps the members at which it holds."""
    (axis,), cells = shape.axes, [item for item in datum.items if isinstance(item, Cell)]
    if not shape.is_a_relation:
        return _in_order(datum, shape)
    are_truths = len(cells) == axis.size and all(cell.text in GAPS or truth_in(cell) is not None for cell in cells)
    if are_truths and axis.named_in(cells) < len(cells):
        return _in_order(datum, shape)
    if are_truths and not all(map(truth_in, cells)):
        raise datum.place.mistake("these could be members or truth values", "Give a map from each member to its value.")
    return Found({(axis.required(cell),): Cell("true", cell.place) for cell in cells}, [])


def as_rows(datum: Items) -> list[Row] | None:
    """A list of lists of cells, or of records, as the rows of a sheet. None if it is anything else."""
    lists = [item.items for item in datum.items if isinstance(item, Items)]
    rows: list[Row] = [[cell for cell in row if isinstance(cell, Cell)] for row in lists]
    if len(lists) == len(datum.items):
        return rows if [*map(len, rows)] == [*map(len, lists)] else None
    headings: dict[str, Cell] = {}
    records: list[tuple[Place, dict[str, Cell]]] = []
    for item in datum.items:
        if not isinstance(item, Keyed):
            return None
        fields = {key[0].text: cell for key, cell in item.pairs if len(key) == 1 and isinstance(cell, Cell)}
        if len(fields) < len(item.pairs):
            return None
        headings |= {key[0].text: key[0] for key, _ in item.pairs if key[0].text not in headings}
        records.append((item.place, fields))
    body = [[fields.get(heading, empty_cell(place)) for heading in headings] for place, fields in records]
    return [list(headings.values()), *body]


def _sheet(rows: list[Row], place: Place, shape: Shape) -> Found:
    """A sheet may have several tables with blank rows between, as `-o` writes them. Then one of them may be meant."""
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
    found = Matrix(rows, place, shape, down, across).read()
    filled = [cell for cell in found.cells.values() if cell.text not in GAPS]
    strays = [cell for cell in filled if not shape.is_entry(cell) and _is_a_label(cell, shape)]
    if 2 * len(strays) > len(filled):
        raise Misfit(strays[0].place.mistake(f"'{strays[0].text}' stands where an entry of {shape.name} should"), 0)
    return found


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
