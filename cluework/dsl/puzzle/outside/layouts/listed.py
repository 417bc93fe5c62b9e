"""Reads a sheet that has a row for each entry: its arguments and its value, or for a relation just the arguments."""

from collections.abc import Sequence

from cluework.base.errors import Mistake
from cluework.base.text import closest, plural
from cluework.dsl.puzzle.domains import Value, show_key, show_value
from cluework.dsl.puzzle.outside.axis import Axis, Found, Misfit, Shape, empty_cell, refuse_past_the_header
from cluework.dsl.puzzle.outside.datum import Cell, Place, Row
from cluework.dsl.puzzle.outside.spelling import Names, is_counting


def read_listed(sheet: Sequence[Row], place: Place, shape: Shape) -> Found:
    """The cell of each entry that has a row. Raises `Misfit`."""
    rows = [row for row in sheet if any(cell.text for cell in row)]
    start = next((at for at, row in enumerate(rows) if _is_an_entry(row, shape)), len(rows))
    heading, body = rows[start - 1] if start else None, rows[start:]
    if not body and shape.is_a_relation and (heading is None or any(map(shape.is_named_by, heading))):
        return Found({}, [])
    keys, value = _columns(heading, body, shape)
    _refuse_other_layouts(place, shape, heading, keys, value)
    try:
        if heading:
            refuse_past_the_header(body, heading)
            _refuse_swapped([_cell(heading, at) for at in keys], shape)
        return Found(_entries(body, keys, value, shape), _doubts(heading, keys, value, shape))
    except Mistake as mistake:
        labels = [(axis, _cell(row, at)) for row in body for axis, at in zip(shape.axes, keys, strict=True)]
        raise Misfit(mistake, sum(axis.member(cell) is not None for axis, cell in labels)) from None


def _refuse_other_layouts(place: Place, shape: Shape, heading: Row | None, keys: list[int], value: int | None) -> None:
    # One argument with its value is a matrix of one column, from which no row may be missing.
    has_its_value = value is None if len(shape.axes) == 1 else value is not None or shape.is_a_relation
    if len(keys) != len(shape.axes) or not has_its_value:
        columns = plural(len(shape.axes) + (0 if shape.is_a_relation else 1), "column")
        raise Misfit(place.mistake(f"{shape.name} needs a row for each entry, with {columns}"), 0)
    # Without a heading, rows of numbers may as well be a matrix of the wrong size.
    if not (heading or shape.is_a_relation or any(axis.has_names for axis in shape.axes)):
        hint = f"If each row is an entry, add a header row that ends in the word {shape.name}."
        raise Misfit(place.mistake(f"these rows do not fit {shape.name}", hint), -1)


def _refuse_swapped(labels: Sequence[Cell], shape: Shape) -> None:
    for label, axis in zip(labels, shape.axes, strict=True):
        if not axis.is_mentioned(label) and any(other.is_mentioned(label) for other in shape.axes):
            hint = "Put the columns in the order of the arguments, or head each with just its domain."
            raise label.place.mistake(f"this column stands where {shape.name} has {axis.domain}", hint)


def _is_an_entry(row: Row, shape: Shape) -> bool:
    return any(axis.named_in(row) for axis in shape.axes)


def _cell(row: Row, at: int) -> Cell:
    return row[at] if at < len(row) else empty_cell(row[-1].place)


def _columns(heading: Row | None, body: Sequence[Row], shape: Shape) -> tuple[list[int], int | None]:
    """The columns of the arguments, and that of the value. Headings that name the table and its domains say which."""
    used = [at for at in range(max(map(len, body), default=0)) if any(_cell(row, at).text for row in body)]
    value, arguments = _headed(heading, shape.name), len(shape.axes)
    if shape.is_a_relation and value is not None and not any(shape.is_entry(_cell(row, value)) for row in body):
        value = None  # `parent, child` heads the arguments of the relation `parent`.
    if heading and _has_an_index(heading, body, used, arguments, shape.is_a_relation and value is None):
        used = used[1:]
    if body and heading and (named := _by_domains(heading, used, value, shape)):
        return named
    if value is not None and len(used) > arguments:
        return [at for at in used if at != value], value
    return (used[:-1], used[-1]) if len(used) == arguments + 1 else (used, None)


def _has_an_index(heading: Row, body: Sequence[Row], used: list[int], arguments: int, is_just_keys: bool) -> bool:
    """Whether a first column with no heading only numbers the rows, as pandas and R do."""
    if heading[0].text or used[:1] != [0]:
        return False
    if is_just_keys and len(used) == arguments + 1:
        return is_counting([row[0] for row in body])
    return len(used) > arguments + 1


def _by_domains(heading: Row, used: list[int], value: int | None, shape: Shape) -> tuple[list[int], int | None] | None:
    """The same, if each argument's column is headed with its domain, and the value's is then plain. Else None."""
    keys = [at for axis in shape.axes if (at := _headed(heading, axis.domain.name or "")) is not None]
    others = [at for at in used if at not in keys] if value is None else [value]
    return (keys, next(iter(others), None)) if len(set(keys)) == len(shape.axes) and len(others) < 2 else None


def _headed(heading: Row | None, name: str) -> int | None:
    names = Names([name])
    return next((at for at, cell in enumerate(heading or ()) if cell.text and names.find(cell)), None)


def _entries(body: Sequence[Row], keys: list[int], value: int | None, shape: Shape) -> dict[tuple[Value, ...], Cell]:
    cells: dict[tuple[Value, ...], Cell] = {}
    for row in body:
        key = tuple([axis.required(_cell(row, at)) for axis, at in zip(shape.axes, keys, strict=True)])
        if key in cells:
            raise row[0].place.mistake(f"{show_key(shape.name, key)} is here a second time")
        cells[key] = Cell("true", row[0].place) if value is None else _cell(row, value)
    return cells


def _doubts(heading: Row | None, keys: list[int], value: int | None, shape: Shape) -> list[Mistake]:
    """A heading could be a first entry that is misspelt, or could be that of some other fact."""
    if heading is None:
        return []
    doubts = [] if value is None else shape.doubts_about(_cell(heading, value), shape.is_a_relation)
    labels = [_cell(heading, at) for at in keys]
    if not any(map(shape.is_named_by, heading)) and (len(labels) == 1 or any(map(_is_nearly, labels, shape.axes))):
        doubts.append(heading[0].place.mistake("this row is read as a header, since it names no member"))
    return doubts


def _is_nearly(label: Cell, axis: Axis) -> bool:
    if axis.has_names:
        return closest(label.text, map(show_value, axis.domain.values)) is not None
    return label.text[:1].isdigit()
