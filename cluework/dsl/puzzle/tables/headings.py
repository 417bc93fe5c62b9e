"""Finds the labels of columns and rows, such as `A B C` above a grid, which may have been copied with it."""

import re
from collections.abc import Sequence
from string import ascii_lowercase

from cluework.dsl.puzzle.tables.cutting import BLANKS, Layout
from cluework.dsl.tokens import Token

TITLES = "its first row is taken for a header, and left out"


def headings(layout: Layout) -> list[Layout]:
    """The layout, and after it the variants without a first row or column that could be labels."""
    if layout.is_ragged or len(layout.rows) < 2 or not layout.width:
        return [layout]
    top, side = layout.rows[0].cells, [row.cells[0] for row in layout.rows]
    below = layout.with_rows(layout.rows[1:], "the first row may be a header")
    beside = layout.without_columns([0])._replace(doubt="the first column may only number the rows")
    if is_a_run(top[1:]) and is_a_run(side[1:]) and not top[0].text.isdecimal():
        return [layout, below.without_columns([0])._replace(doubt="the first row and column may be labels")]
    layouts = [layout]
    if _are_labels(top, below):
        layouts.append(below)
    elif are_titles(top) and _has_only_numbers(below.cells):
        layouts.append(below._replace(liberty=TITLES))
    return [*layouts, beside] if layout.width > 1 and _are_labels(side, beside) else layouts


def are_titles(cells: Sequence[Token]) -> bool:
    """Whether they are all names, and all different."""
    return len({cell.text for cell in cells}) == len(cells) and all(map(_is_a_name, cells))


def _are_labels(cells: Sequence[Token], rest: Layout) -> bool:
    """Whether they label the rest. `1 2 3` and `a b` are common as data, so they need more to speak for them."""
    if len(cells) < 3 or not is_a_run(cells):
        return False
    if _is_a_name(cells[0]) or not any(cell.text.isdecimal() for cell in rest.cells):
        return True
    has_gaps = any(cell.text in (*BLANKS, "-") for cell in rest.cells)
    if has_gaps and (rest.separator or cells[0].text == "0"):
        return True
    return len(cells) > 3 and (has_gaps or len(rest.rows) == rest.width)


def is_a_run(cells: Sequence[Token]) -> bool:
    """Whether they count up, as `A B C`, `1 2 3` and `c1 c2 c3` do."""
    texts = [cell.text.strip('"').lower() for cell in cells]
    if len(texts) < 2:
        return False
    letters = [*ascii_lowercase, *(first + second for first in ascii_lowercase for second in ascii_lowercase)]
    stem = re.sub(r"[01]$", "", texts[0])
    numbered = [[f"{stem}{at + first}" for at in range(len(texts))] for first in (0, 1)]
    return texts in (letters[: len(texts)], *numbered)


def _is_a_name(cell: Token) -> bool:
    return cell.text.lstrip('"')[:1].isalpha()


def _has_only_numbers(cells: Sequence[Token]) -> bool:
    return any(cell.text.isdecimal() for cell in cells) and not any(map(_is_a_name, cells))
