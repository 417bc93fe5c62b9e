"""Documents as HTML. A fragment carries its own styles, so that it looks right inside a notebook."""

from collections.abc import Sequence
from html import escape
from itertools import accumulate, zip_longest
from typing import assert_never

from cluework.base.phrase import Segment, segments_of
from cluework.base.text import printable
from cluework.reports import document as doc
from cluework.reports.assets import asset, slide_script
from cluework.reports.boards.svg import board_svg, size_of
from cluework.reports.deck import Deck, deck_of
from cluework.reports.document import Block, Content, Document, styled
from cluework.reports.svg import graph_svg

_UNBROKEN = 32
"""Mathematics of up to this many characters stays on one line."""


def render_fragment(document: Document) -> str:
    """One `div` with its styles and no script. Slides stand in it as a handout."""
    if deck := deck_of(document):
        return f'<div class="cluework"><style>{asset("report.css")}{asset("slides.css")}</style>{_deck(deck)}</div>'
    return f'<div class="cluework"><style>{asset("report.css")}</style>{_blocks(document)}</div>'


def render_page(document: Document, title: str) -> str:
    """A whole page, in one file that needs no network."""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(printable(title))}</title>
<link rel="icon" href="data:,">
<style>{asset("page.css")}</style>
</head>
<body class="{"projected" if deck_of(document) else "read"}">
{render_fragment(document)}
<script>{slide_script()}
clueworkSteps(document.body, document);</script>
</body>
</html>
"""


def _blocks(blocks: Document) -> str:
    return "\n".join(map(_block, blocks))


def _element(tag: str, cell: Content, *classes: str) -> str:
    text, style, depth, small = styled(cell)
    size = "small" if small else ""
    names = " ".join(name for name in (style, size, *classes) if name not in ("plain", ""))
    opening = tag
    if names:
        opening += f' class="{names}"'
    if depth:
        opening += f' style="margin-left: {depth}em"'
    return f"<{opening}>{_inline(text)}</{tag}>"


def _inline(text: str) -> str:
    return "".join([_segment(segment) for segment in segments_of(text)])


def _segment(segment: Segment) -> str:
    text = escape(printable(segment.text))
    if segment.is_math and len(segment.text) <= _UNBROKEN and " " in segment.text.strip() and segment.text[0] != " ":
        text = f"<nobr>{text}</nobr>"
    elif segment.is_math and segment.text == "≡ ":
        text = "≡&nbsp;"
    if segment.emphasis == "plain":
        return text
    tag = {"struck": "del", "new": "ins", "focus": "mark"}.get(segment.emphasis, "span")
    return f'<{tag} class="{segment.emphasis}">{text}</{tag}>'


def _block(block: Block) -> str:
    match block:
        case doc.Text():
            return _element("p", block)
        case doc.Heading():
            return _element("h3", block.text, "page" if block.starts_a_page else "")
        case doc.Lines():
            return f'<div class="lines">{"".join(_element("div", line) for line in block.lines)}</div>'
        case doc.Table():
            return _table(block)
        case doc.Items():
            return _items(block)
        case doc.Grid():
            return _grid(block)
        case doc.Boards():
            return f'<div class="boards">{"".join(map(_board, block.boards))}</div>'
        case doc.Section():
            return f'<section>{_element("p", block.title)}<div class="inset">{_blocks(block.blocks)}</div></section>'
        case doc.Graph():
            picture = _element("figcaption", block.title) + graph_svg(block) + _outline(block)
            return f'<figure class="scroll">{picture}</figure>'
        case doc.Slides():
            return _deck(Deck("", None, block, None))
        case _:
            assert_never(block)


def _board(board: doc.Board) -> str:
    """A board's picture. It is sized in ems, so that it grows with the text of a slide or a page."""
    width, height = size_of(board)
    cell = max(1.0, min(2.4, 22 / height, 30 / width))
    title = _element("div", board.title, "title") if board.title else ""
    picture = board_svg(board, f'style="width: {width * cell:.1f}em"')
    return f'<div class="board">{title}{picture}</div>'


def _deck(deck: Deck) -> str:
    """The deck as a handout. The script shows one slide of it at a time."""
    steps = deck.steps
    parts = [_element("h3", deck.title)] if deck.title else []
    if deck.opening:
        parts.append(f'<ol class="opening">{_slide(deck.opening, -1)}</ol>')
    slides = "\n".join(_slide(slide, at) for at, slide in enumerate(steps.slides))
    parts.append(f"<ol hidden>{slides}</ol>{_blocks(steps.digest)}" if steps.digest else f"<ol>{slides}</ol>")
    if steps.beside:
        parts.append(f"<aside>{_block(steps.beside)}</aside>")
    if deck.closing:
        parts.append(f'<ol class="closing">{_slide(deck.closing, len(steps.slides))}</ol>')
    return f'<div class="steps"><div class="handout">{"".join(parts)}</div></div>'


def _slide(slide: doc.Slide, step: int) -> str:
    title = _element("b", slide.title, "rule") + " " if slide.title else ""
    law = " " + _element("span", slide.law, "law") if slide.law else ""
    panes = [f'<div class="pane">{_blocks(slide.blocks)}</div>'] if slide.blocks else []
    others, graphs = doc.split_figures(slide)
    if others:
        panes.append(f'<div class="pane figures">{_blocks(others)}</div>')
    panes += map(_block, graphs)
    caption = f'<p class="caption">{title}{_element("span", slide.text)}{law}</p>'
    return f'<li data-step="{step}">{caption}<div class="stage">{"".join(panes)}</div></li>'


def _items(items: doc.Items) -> str:
    parts = []
    for place, name, text, note in items.items:
        cells = _element("span", name, "name") + _element("span", text, "clause") + _element("span", note, "note")
        parts.append(f'<div class="item" data-place="{place}">{cells}</div>')
    return f'<div class="items" data-places="{items.places}" data-more="{items.left_out}">{"".join(parts)}</div>'


def _outline(tree: doc.Graph) -> str:
    """The nodes as text, from which the script takes one branch when the whole tree does not fit."""
    if not tree.current:
        return ""
    edges = {edge.target: edge for edge in tree.edges}
    parts = []
    for at, node in enumerate(tree.nodes):
        edge = edges.get(at, doc.Edge(-1, at))
        lines = []
        for label in node.labels:
            tick = "" if label.ticked is None else f'<span class="tick" data-at="{label.ticked}">✓</span>'
            timing = f'data-at="{label.at}" data-used="{" ".join(map(str, label.used))}"'
            text = _element("span", doc.Text(label.text, label.style))
            lines.append(f'<div class="label" {timing}>{tick}{text}</div>')
        way = _element("div", edge.label, "way")
        body = f'<div class="{node.shape}">{"".join(lines)}</div>'
        parts.append(f'<div class="stop" data-at="{node.at}" data-parent="{edge.source}">{way}{body}</div>')
    return f'<template data-current="{" ".join(map(str, tree.current))}">{"".join(parts)}</template>'


def _column_kind(column: Sequence[Content]) -> str:
    if doc.is_letters(column):
        return "letter"
    return "number" if doc.is_numeric(column) else ""


def _table(table: doc.Table) -> str:
    kinds = [_column_kind(column) for column in zip(*table.rows, strict=True)]
    head = ""
    if table.header:
        titles = [_element("th", title, kind) for title, kind in zip_longest(table.header, kinds, fillvalue="")]
        head = f"<thead><tr>{''.join(titles)}</tr></thead>"
    rows = ["".join(_element("td", cell, kind) for cell, kind in zip(row, kinds, strict=True)) for row in table.rows]
    kind = "ruled" if table.header else "bare"
    if table.code:
        kind = "code"
    marks = table.marks or ["plain"] * len(rows)
    body = "".join(
        f"<tr>{row}</tr>" if mark == "plain" else f'<tr class="{mark}">{row}</tr>'
        for row, mark in zip(rows, marks, strict=True)
    )
    return f'<div class="scroll"><table class="{kind}">{head}<tbody>{body}</tbody></table></div>'


def _grid(grid: doc.Grid) -> str:
    tops, lefts = ({0, *accumulate(sizes)} for sizes in grid.groups) if grid.groups else (set[int](), set[int]())
    turned = "upright" if lefts else ""
    heads = [f"<th>{_element('span', label, turned)}</th>" for label in grid.columns]
    rows = [f"<tr><th></th>{''.join(heads)}</tr>"]
    for at, (label, cells) in enumerate(zip(grid.rows, grid.cells, strict=True)):
        row = "".join([_element("td", cell, "edge" if column in lefts else "") for column, cell in enumerate(cells)])
        opening = '<tr class="edge">' if at in tops else "<tr>"
        rows.append(f"{opening}{_element('th', label)}{row}</tr>")
    kind = "grid logic" if grid.groups else "grid"
    return f'<div class="scroll"><table class="{kind}">{_element("caption", grid.title)}{"".join(rows)}</table></div>'
