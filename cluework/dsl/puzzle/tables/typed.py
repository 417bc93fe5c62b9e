"""The layouts of a table as it would be typed: with spaces between its entries, or with nothing."""

import re

from cluework.dsl.puzzle.tables.cutting import CORNERS, POSTS, Layout, Row, TableText, characters_of, varied


def typed_layouts(text: TableText) -> list[Layout]:
    """The layouts, best first. Entries touch in `53..7....`, and may in a block such as `AAB` over `ACC`."""
    spaced = ruled_lines(Layout(list(text.typed_rows(POSTS))))
    rows, cells = spaced[0].rows, [cell.text for cell in spaced[0].cells]
    if any(cell.startswith(('"', "“")) for cell in cells):
        return spaced
    if any(map(_has_touching_dots, cells)):
        return _touching(text)
    lengths = set(map(len, cells))
    is_a_block = len(rows) > 1 and len(cells) == len(rows) and max(lengths) > 2
    if is_a_block and len(lengths) == 1:
        are_numbers = all(re.fullmatch(r"[1-9]\d*", cell) for cell in cells)
        return [*_touching(text), spaced[0]._replace(is_likely=are_numbers, doubt="each line may be one number")]
    # Among entries of different lengths, 12 is no 1 and 2: a row that lacks an entry could then seem whole.
    if not is_a_block and (len(lengths) > 1 or lengths == {1}):
        return spaced
    return spaced + _as_second_choice(_touching(text), cells)


def _has_touching_dots(entry: str) -> bool:
    """Whether it is a run of cells with gaps in it, such as `53..7`, and no decimal number."""
    return len(entry) > 1 and "." in entry and not re.fullmatch(r"\W?\d+\.\d+", entry)


def _touching(text: TableText) -> list[Layout]:
    """The layouts in which each character is a cell."""
    return varied([Layout(list(text.typed_rows(POSTS, characters_of)))], ruled_lines, _corners)


def _as_second_choice(touching: list[Layout], cells: list[str]) -> list[Layout]:
    """Marks how likely they are, where the `cells` between the spaces make sense too."""
    if all(cell.isalpha() for cell in cells) and 2 * sum(len(set(cell)) == 1 for cell in cells) >= len(cells) > 0:
        return [layout._replace(doubt="each letter may be a cell") for layout in touching]  # As in `AA|BB`.
    liberty = "each digit is taken for a cell" if set(map(len, cells)) == {2} and "".join(cells).isdecimal() else ""
    return [layout._replace(is_likely=False, liberty=liberty) for layout in touching]


def ruled_lines(layout: Layout) -> list[Layout]:
    """The variants with no ruled line. One such as `- - -` may be a row of gaps, and `+ + +` a row of signs."""
    content = layout.with_rows(row for row in layout.rows if not row.is_ruled)
    width = content.width

    def could_be_a_row(row: Row) -> bool:
        fits = len(row.cells) == width or not width or (layout.separator == "\t" and 1 < len(row.cells) < width)
        return fits and all(len(cell.text) == 1 for cell in row.cells)

    doubtful = [row for row in layout.rows if row.is_ruled and could_be_a_row(row)]
    if not doubtful:
        return [content]
    rows = [row._replace(is_ruled=False) for row in layout.rows if not row.is_ruled or could_be_a_row(row)]
    kept = layout.with_rows(rows, "a line of dashes may be a row, or only a ruled line")
    if not width or any(cell.text == "-" for cell in content.cells):
        if layout.separator == "|" and layout.rows[1:2] == doubtful[:1]:
            return [kept, kept.with_rows([rows[0], *rows[2:]])]  # As in Markdown.
        return [kept, content.unlikely()]
    return [kept, content] if all(_looks_like_a_row(row, layout) for row in doubtful) else [content, kept.unlikely()]


def _looks_like_a_row(row: Row, layout: Layout) -> bool:
    if layout.separator:
        is_below_the_header = any(second.is_ruled and second is not row for second in layout.rows[1:2])
        return layout.separator != "|" or (is_below_the_header and row.span.end - row.span.start > 3 * len(row.cells))
    signs = {cell.text for cell in row.cells}
    is_spaced = row.span.end - row.span.start > len(row.cells)
    return is_spaced and (signs == {"-"} or signs <= set(CORNERS))


def _corners(layout: Layout) -> list[Layout]:
    """The variants for a whole column of `+` or `*`, which among entries that touch is rather part of the frame."""
    columns = [] if layout.is_ragged else zip(*[row.cells for row in layout.rows], strict=True)
    framing = {at for at, column in enumerate(columns) if all(cell.text in CORNERS for cell in column)}
    return [layout.without_columns(framing), layout.unlikely()] if framing else [layout]
