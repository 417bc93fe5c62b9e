"""Documents as HTML. A fragment carries its own styles, so that it looks right inside a notebook."""

from html import escape

from cluework.base.text import printable
from cluework.reports import document as doc
from cluework.reports.assets import asset
from cluework.reports.document import Block, Cell, Document, styled


def render_fragment(document: Document) -> str:
    return f'<div class="cluework"><style>{asset("report.css")}</style>{_blocks(document)}</div>'


def _blocks(blocks: Document) -> str:
    return "\n".join(map(_block, blocks))


def _element(tag: str, cell: Cell, *classes: str) -> str:
    text, style = styled(cell)
    names = " ".join(name for name in (style, *classes) if name not in ("plain", ""))
    opening = f'{tag} class="{names}"' if names else tag
    return f"<{opening}>{escape(printable(text))}</{tag}>"


def _block(block: Block) -> str:
    match block:
        case doc.Text():
            return _element("p", block)
        case doc.Heading():
            return _element("h3", block.text)
        case doc.Lines():
            return f'<div class="lines">{"".join(_element("div", line) for line in block.lines)}</div>'
        case doc.Table():
            return _table(block)
        case doc.Grid():
            return _grid(block)
        case doc.Section():
            return f'<section>{_element("p", block.title)}<div class="inset">{_blocks(block.blocks)}</div></section>'


def _table(table: doc.Table) -> str:
    numeric = ["number" * doc.is_numeric(column) for column in zip(*table.rows, strict=True)]
    head = "".join(_element("th", title) for title in table.header or ())
    rows = ["".join(_element("td", cell, kind) for cell, kind in zip(row, numeric, strict=True)) for row in table.rows]
    kind = "code" if table.code else "ruled" if table.header else "bare"
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    head = head and f"<thead><tr>{head}</tr></thead>"
    return f'<div class="scroll"><table class="{kind}">{head}<tbody>{body}</tbody></table></div>'


def _grid(grid: doc.Grid) -> str:
    rows = ["<th></th>" + "".join(_element("th", label) for label in grid.columns)]
    for label, cells in zip(grid.rows, grid.cells, strict=True):
        rows.append(_element("th", label) + "".join(_element("td", cell) for cell in cells))
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="scroll"><table class="grid">{_element("caption", grid.title)}{body}</table></div>'
