"""Turns what `-D`, `--data` and `define` give into data."""

import os
from collections.abc import Iterable, KeysView, Mapping, Sequence, Set, ValuesView
from decimal import Decimal
from fractions import Fraction
from math import isnan
from pathlib import Path
from typing import Any

from cluework.base.errors import Diagnostic, Mistake, SourceError
from cluework.base.limits import MAX_NESTING
from cluework.base.source import Source, load
from cluework.base.text import digits
from cluework.dsl.puzzle.outside import csv_text, json_text
from cluework.dsl.puzzle.outside.datum import Cell, Datum, Items, Keyed, Place, Supplied
from cluework.dsl.puzzle.outside.spelling import tidy

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


def gathered(define: Mapping[str, Any], files: Iterable["os.PathLike[str] | str"], megabytes: int) -> dict[str, Any]:
    """All that the files and `define` give, by name. The later hides the earlier. A plain value stays as it is."""
    overrides: dict[str, Any] = {}
    for path in files:
        overrides |= _named_in(_loaded(path, megabytes))
    for name, value in define.items():
        if isinstance(value, os.PathLike):
            overrides[name] = _whole_file(name, _loaded(value, megabytes))
        else:
            overrides[name] = _from_python(name, value)
    return overrides


def _loaded(path: "os.PathLike[str] | str", megabytes: int) -> Source:
    if os.fspath(path).lower().endswith(_WORKBOOKS):
        raise SourceError([Diagnostic("this is a workbook", "Save the sheet as CSV, and give that.", os.fspath(path))])
    file = load(Path(path), megabytes)
    if not file.text.strip():
        raise file.error([Mistake(None, "this file is empty")])
    return file


def _named_in(file: Source) -> dict[str, Supplied]:
    with file.reporting():
        if file.name.lower().endswith((".csv", ".tsv")):
            raise Mistake(None, "--data takes JSON", f"A sheet holds one table, as in: -D NAME={file.name}")
        whole = json_text.datum_of(file.text)
        if not isinstance(whole, Keyed):
            raise whole.place.mistake("the data must be an object, with a key for each name", 'For example: {"n": 8}')
        named: dict[str, Supplied] = {}
        for (key,), datum in whole.pairs:
            if key.text in named:
                raise key.place.mistake(f"'{key.text}' is given twice")
            named[key.text] = Supplied(datum, key.place, file)
    return named


def _whole_file(name: str, file: Source) -> Supplied:
    is_json = file.name.lower().endswith(".json")
    with file.reporting():
        datum = json_text.datum_of(file.text) if is_json else csv_text.rows_of(file.text)
    return Supplied(datum, Place(None, f"-D {name}"), file, is_a_sheet=not is_json)


def _from_python(name: str, value: Any) -> Any:
    if hasattr(value, "tolist") and getattr(value, "ndim", None) == 0:
        value = value.tolist()
    if value is None or isinstance(value, int | float | str | bytes | range):
        return value
    try:
        return Supplied(_datum(value, name, 0), Place(None, f"-D {name}"))
    except Mistake as mistake:
        raise SourceError([Diagnostic(mistake.message, mistake.hint)]) from None


def _datum(value: Any, path: str, depth: int) -> Datum:
    place = Place(None, path)
    if depth > MAX_NESTING // 4:
        raise Place(None, path.partition("[")[0]).mistake("this is nested too deeply, or holds itself")
    if getattr(getattr(value, "dtype", None), "kind", None) in ("m", "M"):
        raise place.mistake("there are no dates or times", "Give them as strings, or as numbers of days or minutes.")
    value = _without_labels(value) if hasattr(value, "to_dict") and hasattr(value, "index") else value
    value = value.tolist() if hasattr(value, "tolist") else value
    value = list(value) if isinstance(value, KeysView | ValuesView) else value
    if isinstance(value, Mapping):
        pairs = [(_key(key, place), _datum(item, f"{path}[{key!r}]", depth + 1)) for key, item in value.items()]
        return Keyed(pairs, place)
    is_in_order = not isinstance(value, Set)
    if isinstance(value, Set):
        numbers = [item for item in value if isinstance(item, int)]
        value = sorted(numbers) if len(numbers) == len(value) else sorted(value, key=repr)
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return Items([_datum(item, f"{path}[{at}]", depth + 1) for at, item in enumerate(value)], place, is_in_order)
    return _cell(value, place)


def _without_labels(frame: Any) -> Any:
    """A series or a data frame of pandas as a map or as rows, so that its labels still say what goes where."""
    is_labelled = list(frame.index) != list(range(len(frame.index)))
    if not hasattr(frame, "columns") and len(frame.index.names) > 1 and all(frame.index.names):
        return [[*frame.index.names, frame.name], *([*key, value] for key, value in frame.items())]
    if not hasattr(frame, "columns"):
        if is_labelled and not frame.index.is_unique:
            raise Mistake(None, f"the label {frame.index[frame.index.duplicated()][0]!r} is in this series twice")
        return frame.to_dict() if is_labelled else frame.tolist()
    table = frame.to_dict("split")
    rows = [[label, *row] if is_labelled else row for label, row in zip(table["index"], table["data"], strict=True)]
    if table["columns"] == list(range(len(table["columns"]))):
        return rows
    return [[frame.index.name, *table["columns"]] if is_labelled else table["columns"], *rows]


def _key(key: Any, place: Place) -> list[Cell]:
    if isinstance(key, tuple):
        return [cell for part in key for cell in _key(part, place)]
    return [_cell(key.tolist() if hasattr(key, "tolist") else key, place)]


def _cell(value: Any, place: Place) -> Cell:
    if value is None or type(value).__name__ == "NAType" or (isinstance(value, float) and isnan(value)):
        return Cell("", place)
    if isinstance(value, str):
        return Cell(tidy(value), place, is_text=True)
    if isinstance(value, bool):
        return Cell(str(value).lower(), place)
    if isinstance(value, int):
        return Cell(digits(value), place)
    if isinstance(value, float | Decimal | Fraction):
        is_whole = -(2**53) < value < 2**53 and value == int(value)
        return Cell(str(int(value)) if is_whole else str(value), place)
    raise place.mistake(f"a value of type {type(value).__name__} is no number, name, list or dictionary")
