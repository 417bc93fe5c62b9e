"""Finds the cell for each entry of a table, in whichever form the data has it."""

from collections.abc import Sequence

from cluework.base.text import plural
from cluework.dsl.puzzle.domains import Value, show_key
from cluework.dsl.puzzle.outside.axis import Axis, Found, Shape, empty_cell
from cluework.dsl.puzzle.outside.datum import Cell, Datum, Items, Keyed, Place, Row
from cluework.dsl.puzzle.outside.layouts.choosing import table_in
from cluework.dsl.puzzle.outside.spelling import GAPS, truth_in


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
        return table_in(rows, datum.place, shape)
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
