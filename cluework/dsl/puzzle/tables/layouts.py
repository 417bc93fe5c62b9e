"""All the ways in which the text of a table could be meant, best first."""

import re
from collections.abc import Iterator, Sequence
from math import isqrt

from cluework.dsl.puzzle.tables.cutting import SEPARATORS, Layout, Row, TableText, is_empty, varied
from cluework.dsl.puzzle.tables.headings import headings
from cluework.dsl.puzzle.tables.sheets import column_layouts, sheet_layouts
from cluework.dsl.puzzle.tables.typed import typed_layouts

_WORDS, _THOUSANDS = r"\b[^\W\d]{2,} [^\W\d]{2,}", r"(?<![\d ])\d{1,2} \d{3}\b(?! )"
_WHOLE_FIELDS = {"\t": f"{_WORDS}|{_THOUSANDS}", "|": _WORDS, ",": _WORDS, ";": r"(?<![\d,])\d+,\d+;\d"}
_TAB_STOPS = (2, 4, 8)


def layouts_of(text: TableText) -> list[Layout]:
    """The layouts that keep the text's own rows. The first is likely, but may be ragged."""
    typed, sheets = typed_layouts(text), sheet_layouts(text)
    has_lines = "\n" in text.plain
    layouts = _in_order(text, typed, sheets) if sheets else typed
    if has_lines and not sheets and typed[0].width < 2:
        layouts = typed + column_layouts(text)
    if has_lines and _splits_fields(text):
        layouts = [layout._replace(liberty="a field with a space or a comma in it is cut up") for layout in layouts]
    if not re.search(r"[\n;]", text.plain.rstrip("]; \t")):
        return [layout._replace(form="list") for layout in layouts]
    layouts = [layout if layout.rows else layout._replace(form="list") for layout in layouts]
    return varied(layouts, headings) if has_lines else layouts


def _splits_fields(text: TableText) -> bool:
    """Whether each line has a separator, and some field looks like one thing, such as `New York` or `1,5`."""
    lines = [line.strip(" \t|,;") for line in text.plain[1:-1].split("\n") if re.search(r"\w", line)]
    return len(lines) > 1 and any(
        all(separator in line for line in lines) and any(re.search(field, line) for line in lines)
        for separator, field in _WHOLE_FIELDS.items()
    )


def reshaped(text: TableText, layouts: Sequence[Layout]) -> Iterator[Layout]:
    """The layouts that only `needs` could ask for: a list from a row or a column, a grid from one line, or lists."""
    for layout in map(Layout.unlikely, layouts):
        if len(layout.rows) == 1:
            yield layout._replace(form="list")
            yield from _folded(layout)
        elif layout.width == 1 and not layout.is_ragged:
            yield layout._replace(form="list", is_open=False)
    if layouts[0].form == "grid":
        is_by_semicolons = "\n" in text.plain and any(layout.separator == ";" for layout in layouts)
        rows = list(text.lists("\n" if is_by_semicolons else "\n;"))
        lists = Layout(rows, "lists", is_likely=False, doubt="an empty line may stand for an empty list")
        yield lists
        yield lists.with_rows(row for row in rows if row.span.start < row.span.end)


def _folded(line: Layout) -> Iterator[Layout]:
    """Every grid that has as many cells, with the one nearest to a square first."""
    cells = line.cells
    for short in (each for each in range(isqrt(len(cells)), 0, -1) if len(cells) % each == 0):
        for width in dict.fromkeys([len(cells) // short, short]):
            rows = [Row(cells[at : at + width], line.rows[0].span) for at in range(0, len(cells), width)]
            yield line._replace(rows=rows, form="folded", is_open=False)


def _in_order(text: TableText, typed: list[Layout], sheets: list[Layout]) -> list[Layout]:
    """The layouts, best first, where a separator runs through the text. It may only stand between typed entries."""
    first, sheet = typed[0], sheets[0]
    doubt = f"each {SEPARATORS[sheet.separator]} may end a cell"
    sheets = [layout._replace(doubt=layout.doubt or doubt) for layout in sheets]
    if _has_touching_entries(first, sheet):
        return [*typed, *map(Layout.unlikely, sheets)]
    is_on_one_line = len(sheet.rows) == 1 and text.plain[1:-1].strip().count("\n") == 0
    if is_on_one_line and not text.has_empty_fields:
        is_in_doubt = sheet.has_empty_cells and not sheet.has_written_gaps
        return typed + (sheets if is_in_doubt else [*map(Layout.unlikely, sheets)])
    if first.is_ragged or not first.rows or text.has_empty_fields:
        return sheets
    if sheet.is_ragged:
        return _despite(typed, sheet)
    return _of_two_grids(text, typed, sheets)


def _of_two_grids(text: TableText, typed: list[Layout], sheets: list[Layout]) -> list[Layout]:
    """The layouts in order, where both the typed entries and the fields make a grid."""
    first, sheet = typed[0], sheets[0]
    if sheet.size == first.size:
        return [*sheets, first.unlikely(), *typed[1:]]
    loses_only_lines = _filled_columns(sheet) == first.width
    if loses_only_lines and _is_spaced_out(text, sheet):
        return typed + sheets
    lines = [line for line in text.plain[1:-1].split("\n") if line.strip()]
    if sheet.separator == "\t" and len({line.count("\t") for line in lines}) > 1:
        # Its tabs were trimmed, or else they only align.
        starts_at_the_bracket = text.plain[1:].startswith(lines[0])
        if sheet.has_written_gaps or starts_at_the_bracket or _are_aligned(lines):
            return typed + sheets
        return sheets + typed if first.width > 1 else sheets
    return [*sheets, *map(Layout.unlikely, typed)] if loses_only_lines else sheets


def _despite(typed: list[Layout], ragged: Layout) -> list[Layout]:
    """The layouts where only the typed entries make a grid. That is a slip, unless separators open or close lines."""
    if any(is_empty(cell) for row in ragged.rows for cell in row.cells[1:-1]):
        return [ragged]
    liberty = "each semicolon is taken to end a row" if ragged.separator == ";" else ""
    if ragged.has_empty_cells:
        liberty = f"a {SEPARATORS[ragged.separator]} at the start or the end of a line is taken to leave no cell"
    return [*(layout._replace(liberty=liberty) for layout in typed), ragged]


def _filled_columns(sheet: Layout) -> int:
    return len({at for row in sheet.rows for at, cell in enumerate(row.cells) if not is_empty(cell)})


def _has_touching_entries(typed: Layout, sheet: Layout) -> bool:
    """Whether a field holds several cells, as in `53.|.7.|...`, or in `AAB,` over `ACC,`."""
    fields = [cell.text for cell in sheet.cells if not is_empty(cell)]
    has_dots = any(len(field) > 1 and "." in field for field in fields)
    return len(typed.cells) > len(fields) and (has_dots or _filled_columns(sheet) < 2)


def _is_spaced_out(text: TableText, sheet: Layout) -> bool:
    """Whether an empty column would rather set the boxes of a Sudoku apart."""
    return " || " in text.plain or sheet.has_written_gaps


def _are_aligned(lines: list[str]) -> bool:
    """Whether the entries stand below each other, for some usual width of a tab."""
    for stop in _TAB_STOPS:
        starts = {tuple(entry.start() for entry in re.finditer(r"\S+", line.expandtabs(stop))) for line in lines}
        if len(starts) == 1:
            return True
    return False
