"""Reads a sheet that has a row for each entry: its arguments and its value, or for a relation just the arguments."""

from collections.abc import Sequence

from cluework.base.errors import Mistake
from cluework.base.text import plural
from cluework.dsl.puzzle.domains import Value, show_key
from cluework.dsl.puzzle.outside.axis import Axis, Found, Misfit, Shape, empty_cell
from cluework.dsl.puzzle.outside.datum import Cell, Place, Row
from cluework.dsl.puzzle.outside.spelling import Names


def read_listed(sheet: Sequence[Row], place: Place, shape: Shape) -> Found:
    """The cell of each entry that has a row. Raises `Misfit`."""
    rows = [row for row in sheet if any(cell.text for cell in row)]
    start = next((at for at, row in enumerate(rows) if any(axis.named_in(row) for axis in shape.axes)), len(rows))
    heading, body = rows[start - 1] if start else None, rows[start:]
    used = [at for at in range(max(map(len, rows), default=0)) if any(_cell(row, at).text for row in body)]
    keys, value = _columns(heading, used, shape)
    # One argument with its value is a matrix of one column, from which no row may be missing.
    has_its_value = value is None if len(shape.axes) == 1 else value is not None or shape.is_a_relation
    if rows and (not body or len(keys) != len(shape.axes) or not has_its_value):
        columns = plural(len(shape.axes) + (0 if shape.is_a_relation else 1), "column")
        raise Misfit(place.mistake(f"{shape.name} needs a row for each entry, with {columns}"), 0)
    evidence = sum(
        all(axis.member(_cell(row, at)) is not None for axis, at in zip(shape.axes, keys, strict=True)) for row in body
    )
    # Without a heading, rows of numbers may as well be a matrix of the wrong size.
    if not (heading or shape.is_a_relation or any(axis.has_names for axis in shape.axes)):
        hint = f"If each row is an entry, add a header row that ends in the word {shape.name}."
        raise Misfit(place.mistake(f"these rows do not fit {shape.name}", hint), -1)
    try:
        return Found(_entries(body, keys, value, shape), _doubts(heading, keys, shape))
    except Mistake as mistake:
        raise Misfit(mistake, evidence) from None


def _cell(row: Row, at: int) -> Cell:
    return row[at] if at < len(row) else empty_cell(row[-1].place)


def _columns(heading: Row | None, used: list[int], shape: Shape) -> tuple[list[int], int | None]:
    """The columns of the arguments, and that of the value. Headings that name the table and its domains say which."""
    value, arguments = _headed(heading, shape.name), len(shape.axes)
    keys = [_headed(heading, axis.domain.name or "") for axis in shape.axes]
    if None not in keys and len(set(keys)) == arguments:
        others = [at for at in used if at not in keys]
        if value is not None or len(others) < 2:
            return [at for at in keys if at is not None], value if value is not None else next(iter(others), None)
    if value is not None and len(used) > arguments:
        others = [at for at in used if at != value]
        return others[:arguments] if value >= arguments or len(others) == arguments else others, value
    return (used[:-1], used[-1]) if len(used) == arguments + 1 else (used, None)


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


def _doubts(heading: Row | None, keys: list[int], shape: Shape) -> list[Mistake]:
    """A heading that names nothing we know could be a first entry that is misspelt."""
    if heading is None:
        return []
    known = [shape.name, *(axis.domain.name for axis in shape.axes if axis.domain.name)]
    if any(_headed(heading, name) is not None for name in known) or not _could_be_misspelt(heading, keys, shape.axes):
        return []
    return [heading[0].place.mistake("this row is read as a header, since it names no member")]


def _could_be_misspelt(heading: Row, keys: list[int], axes: Sequence[Axis]) -> bool:
    texts = [_cell(heading, at).text for at in keys]
    return len(axes) == 1 or any(text[:1].isdigit() for text in texts)
