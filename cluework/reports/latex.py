"""Documents as a LaTeX article, or as a fragment for one."""

from collections.abc import Sequence
from typing import assert_never

from cluework.reports import document as doc
from cluework.reports.boards.latex import boards_latex
from cluework.reports.boards.staircase import staircase
from cluework.reports.document import Block, Content, Document, styled
from cluework.reports.geometry import draw
from cluework.reports.latex_pictures import Picture, point_size
from cluework.reports.latex_text import fonts_for, inline, macros_for, printed_width

PICTURE_PACKAGE = r"\IfFileExists{pict2e.sty}{\usepackage{pict2e}}{}"
_PACKAGES = r"\usepackage{amssymb,array,color,graphicx,longtable}"
_PREAMBLE = rf"""\documentclass[a4paper]{{article}}
\usepackage[margin=2cm]{{geometry}}
{_PACKAGES}
{PICTURE_PACKAGE}
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{4pt}}
\setlength{{\LTleft}}{{0pt}}
\raggedright
"""
_PAGE_WIDTH, _PAGE_HEIGHT = 450, 660
_LINE_CHARACTERS, _PAGE_ROWS = 95, 32


def render_latex(document: Document, fragment: bool = False) -> str:
    """The source of the article. A `fragment` has no preamble, only a comment on what it needs."""
    body = _blocks(document)
    if fragment:
        packages = _PACKAGES.replace("}", ",pict2e}") if "\\polyline" in body or "\\circle*" in body else _PACKAGES
        return f"% Needs {packages}\n{macros_for(body)}{body}\n"
    return f"{_PREAMBLE}{fonts_for(body)}{macros_for(body)}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def _blocks(blocks: Sequence[Block]) -> str:
    return "\n\n".join(filter(None, map(_block, blocks)))


def _block(block: Block) -> str:
    match block:
        case doc.Text():
            return inline(block)
        case doc.Heading():
            return ("\\newpage\n" if block.starts_a_page else "") + f"\\subsection*{{{inline(block.text)}}}"
        case doc.Lines():
            return lines(block)
        case doc.Table():
            return _table(block)
        case doc.Items():
            return _table(doc.as_table(block))
        case doc.Grid():
            return staircase(block) if block.groups else _table(grid_table(block))
        case doc.Boards():
            return boards_latex(block, _PAGE_WIDTH, _PAGE_HEIGHT)
        case doc.Section():
            return f"{inline(block.title)}\n\\begin{{quote}}\n{_blocks(block.blocks)}\n\\end{{quote}}"
        case doc.Graph():
            drawing = draw(block)
            picture = Picture(block, drawing, point_size(drawing, _PAGE_WIDTH, _PAGE_HEIGHT)).latex()
            return f"\\textbf{{{inline(block.title)}}}\\par\\nopagebreak\n{picture}"
        case doc.Slides():
            steps = "\n".join(map(_step, block.slides))
            listed = f"\\begin{{enumerate}}\n{steps}\n\\end{{enumerate}}"
            return f"{listed}\n\n{_block(block.beside)}" if block.beside else listed
        case _:
            assert_never(block)


def _step(slide: doc.Slide) -> str:
    title = f"\\textbf{{{inline(slide.title)}:}} " if slide.title else ""
    law = f" \\hfill({inline(slide.law)})" if slide.law else ""
    return f"\\item {title}{inline(slide.text)}{law}\n\n{_blocks(slide.blocks)}".rstrip()


def lines(block: doc.Lines) -> str:
    """The lines as one paragraph, less the blank ones."""
    rows = [styled(line) for line in block.lines if styled(line).text.strip()]
    return " \\\\\n".join(f"\\hspace*{{{row.depth}em}}{inline(row)}" if row.depth else inline(row) for row in rows)


def grid_table(grid: doc.Grid) -> doc.Table:
    """The grid as a table, with its title in the corner."""
    rows = [[label, *row] for label, row in zip(grid.rows, grid.cells, strict=True)]
    return doc.Table([grid.title, *grid.columns], rows)


def tabular(
    header: Sequence[str] | None, rows: Sequence[Sequence[Content]], columns: str, name: str = "tabular"
) -> str:
    """The environment of that `name`, where `columns` is the specification, such as `lcl`."""
    head = ""
    if header:
        head = _row(header) + ("  \\hline\\endhead\n" if name == "longtable" else "  \\hline\n")
    return f"\\begin{{{name}}}{{{columns}}}\n{head}{''.join(map(_row, rows))}\\end{{{name}}}"


def _row(cells: Sequence[Content]) -> str:
    return "  " + " & ".join(map(inline, cells)) + " \\\\\n"


def column_widths(table: doc.Table) -> list[int]:
    """The width of each column in characters, with two for the gap."""
    every = [table.header, *table.rows] if table.header else table.rows
    return [max(printed_width(styled(cell).text) for cell in column) + 2 for column in zip(*every, strict=True)]


def alignments(table: doc.Table, characters: int) -> str:
    """The columns' specification. Letters are centred, and wide columns wrap if the table passes `characters`."""
    widths = column_widths(table)
    wide = [room for room in widths if room > 20] if sum(widths) > characters and len(widths) <= 8 else []
    spare = max(20, characters - sum(widths) + sum(wide))
    columns = []
    for at, room in enumerate(widths):
        if room in wide:
            columns.append(f">{{\\raggedright\\arraybackslash}}p{{{spare * room / sum(wide) / 2:.0f}em}}")
        else:
            columns.append("c" if doc.is_letters([row[at] for row in table.rows]) else "l")
    return "".join(columns)


def _table(table: doc.Table) -> str:
    widths, columns = column_widths(table), alignments(table, _LINE_CHARACTERS)
    if not widths:
        return ""
    if len(widths) > 8 and sum(widths) > _LINE_CHARACTERS:
        # Too many columns to wrap, so it is shrunk to the page, a few rows at a time.
        parts = [table.rows[at : at + _PAGE_ROWS] for at in range(0, len(table.rows), _PAGE_ROWS)]
        shrunk = "\\resizebox{\\linewidth}{!}{\\tabcolsep=2pt%\n"
        return "\n\n".join(f"{shrunk}{tabular(table.header, part, columns)}}}" for part in parts)
    return tabular(table.header, table.rows, columns, "longtable" if len(table.rows) > _PAGE_ROWS else "tabular")
