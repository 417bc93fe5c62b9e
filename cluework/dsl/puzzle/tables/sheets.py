"""The layouts of a table that one separator runs through, as a spreadsheet or Markdown writes it.

Each line is a row, and each field a cell. The doubts are at the edges: `1,2,` over `3,4,` may be 2 or 3 cells wide.
"""

import re

from cluework.dsl.puzzle.tables.cutting import BLANKS, SEPARATORS, Layout, Row, TableText, is_empty, masked, varied
from cluework.dsl.puzzle.tables.headings import TITLES, are_titles, is_a_run
from cluework.dsl.puzzle.tables.typed import ruled_lines


def sheet_layouts(text: TableText) -> list[Layout]:
    """The layouts, best first. There are none unless a separator runs through the text."""
    for separator in SEPARATORS:
        whole = Layout(list(text.sheet_rows(separator)) if separator in text.plain else [], separator=separator)
        fields = [cell.text for row in whole.rows if not row.is_ruled for cell in row.cells]
        if whole.width < 2 or re.search(r"[,;|\s]", masked("\0".join(fields))):
            continue
        if separator == "\t":
            wide = [layout for layout in _margins(text, whole) if layout.width > 1]
            return varied(wide, ruled_lines, _indentation, _empty_lines, _filled)
        whole = whole.with_rows(row for row in whole.rows if row.cells)
        if separator == "|":
            is_drawn = re.search(r"\| | \||--|[─━═]", text.plain) is not None
            return varied(_bars(whole, is_drawn), _markdown_header, ruled_lines)
        return varied([whole], ruled_lines, _ends)
    return []


def column_layouts(text: TableText) -> list[Layout]:
    """The layouts of a spreadsheet's first column alone. It has no separator, and its empty cells are empty lines."""
    column = _margins(text, Layout(list(text.sheet_rows("\t")), separator="\t", is_open=True))[0]
    has_gaps = any(not row.cells for row in column.rows) and any(row.cells for row in column.rows)
    if not has_gaps and any(len(cell.text) > 2 for cell in column.cells):
        return []
    layouts = [layout.widened(1) for layout in varied([column], ruled_lines, _empty_lines) if layout.rows]
    return layouts if has_gaps else [layout.unlikely() for layout in layouts]


def _either(whole: Layout, less: Layout, doubt: str) -> list[Layout]:
    """Both layouts, best first. Where the empty cells in doubt are the only ones, they are more likely not meant."""
    layouts = [whole, less] if less.has_empty_cells else [less, whole]
    return [layout._replace(doubt=doubt) for layout in layouts]


# Commas and semicolons


def _ends(layout: Layout) -> list[Layout]:
    """The variants for a comma or a semicolon that may only close its line."""
    are_closed = [is_empty(row.cells[-1]) for row in layout.rows]
    shorter = layout.with_rows(
        row._replace(cells=row.cells[:-1]) if is_empty(row.cells[-1]) else row for row in layout.rows
    )
    if layout.is_ragged:
        liberty = "" if all(are_closed[:-1]) else "a separator at the end of a line is taken to leave no cell"
        return [layout if shorter.is_ragged else shorter._replace(liberty=liberty)]
    if not all(are_closed):
        return [layout]
    return _either(layout, shorter, f"the {SEPARATORS[layout.separator]} that ends each line may leave an empty cell")


# Tabs


def _margins(text: TableText, layout: Layout) -> list[Layout]:
    """The variants for tabs beside a bracket. They only make a row if it is as wide as the others, and may indent."""
    first, last = text.code.offset + 1, text.code.offset + len(text.code) - 1

    def is_a_margin(row: Row) -> bool:
        return (row.span.start == first or row.span.end == last) and all(map(is_empty, row.cells))

    inside = layout.with_rows(row for row in layout.rows if not is_a_margin(row))
    width = inside.width or layout.width
    whole = layout.with_rows(row for row in layout.rows if not is_a_margin(row) or len(row.cells) == width)
    if len(whole.rows) == len(inside.rows) or not inside.rows:
        return [whole]
    return _either(whole, inside, "the tabs beside a bracket may be an empty row")


def _empty_lines(layout: Layout) -> list[Layout]:
    """The variants for empty lines, which are empty rows where the last tabs of each line were trimmed."""
    rows = layout.rows
    written = [at for at, row in enumerate(rows) if row.cells]
    if len(written) == len(rows):
        return [layout]
    without = layout.with_rows(rows[at] for at in written)
    if any(is_empty(row.cells[-1]) for row in without.rows) or layout.has_written_gaps:
        return [without, layout.unlikely()]
    inner = rows[written[0] : written[-1] + 1] if written else rows
    # What is copied from a spreadsheet ends in a line end, which may leave one empty line too many.
    choices = [rows, rows if rows[-1].cells else rows[:-1], inner]
    layouts = [layout.with_rows(each, "an empty line may be a row") for each in choices]
    return [*layouts, without] if without.is_ragged or without.has_empty_cells else [without, *layouts]


def _indentation(layout: Layout) -> list[Layout]:
    """The variants for tabs that open every line, and may only indent."""
    written = [row.cells for row in layout.rows if not all(map(is_empty, row.cells))]
    depth = min((next(at for at, cell in enumerate(cells) if not is_empty(cell)) for cells in written), default=0)
    if not depth:
        return [layout] if written else [layout, layout.without_columns([0]).unlikely()]
    doubt = "the tab that opens each line may leave an empty cell"
    partly = [layout.without_columns([0])._replace(doubt=doubt)] if depth > 1 else []
    return _either(layout, layout.without_columns(range(depth)), doubt) + partly


def _filled(layout: Layout) -> list[Layout]:
    """The variants with short rows filled up. In a table that writes out its gaps, a short row is a slip instead."""
    if layout.has_written_gaps and not layout.has_empty_cells:
        return [layout]
    width = layout.width
    is_open = not any(row.cells[-1].text in BLANKS for row in layout.rows if len(row.cells) == width > 0)
    if layout.is_ragged:
        # If some line ends in a tab, then none was trimmed, unless it is the last.
        has_last_tabs = any(len(row.cells) > 1 and is_empty(row.cells[-1]) for row in layout.rows)
        is_a_slip = has_last_tabs and any(len(row.cells) < width for row in layout.rows[:-1])
        liberty = "its lines have different numbers of tabs, and the short ones are filled up" if is_a_slip else ""
        return [layout.widened(width)._replace(is_open=is_open, liberty=liberty)]
    if is_open:
        return [layout, layout._replace(is_open=True).unlikely()]
    shorter = layout.without_columns([width - 1])._replace(doubt="the tab that ends each line may leave no cell")
    is_closed = all(is_empty(row.cells[-1]) for row in layout.rows if row.cells)
    return [layout, shorter] if is_closed and not shorter.has_empty_cells else [layout]


# Bars


def _bars(layout: Layout, is_drawn: bool) -> list[Layout]:
    """The variants for bars that open or close every line, and may be a frame."""
    content = [row for row in layout.rows if not row.is_ruled] or layout.rows
    opens, closes = (all(is_empty(row.cells[end]) for row in content) for end in (0, -1))
    if not opens and not closes:
        return [layout]
    inside = slice(1 if opens else None, -1 if closes else None)
    framed = layout.with_rows(row._replace(cells=row.cells[inside]) for row in layout.rows)
    doubt = "the bar at the end of each line may leave an empty cell"
    if not opens or not closes:
        return _either(layout, framed, doubt)
    return [framed] if is_drawn else [framed, layout._replace(doubt=doubt, is_likely=framed.has_empty_cells)]


def _markdown_header(layout: Layout) -> list[Layout]:
    """The variants for the header that Markdown demands. It may hold the first row, or titles, or nothing."""
    if [row.is_ruled for row in layout.rows[:3]] != [False, True, False]:
        return [layout]
    header = layout.rows[0].cells
    body = layout.with_rows(layout.rows[1:], "the first line may be a row, or only a header")
    if all(map(is_empty, header)):
        return [body, layout._replace(doubt=body.doubt)]
    if len(header) > 2 and is_a_run(header):
        return [layout, body]
    is_new = {cell.text for cell in header}.isdisjoint(cell.text for cell in body.cells)
    return [layout, body._replace(liberty=TITLES)] if is_new and are_titles(header) else [layout]
