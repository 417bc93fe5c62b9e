"""Documents as Beamer slides, with a frame for each step."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import assert_never

from cluework.base.phrase import broken, phrase
from cluework.reports import document as doc
from cluework.reports import latex
from cluework.reports.boards.latex import boards_latex
from cluework.reports.boards.staircase import staircase
from cluework.reports.deck import Deck, deck_of
from cluework.reports.document import Block, Content, Document, styled
from cluework.reports.geometry import FONT_SIZE, draw, text_width
from cluework.reports.latex_pictures import Picture, label_style, point_size
from cluework.reports.latex_text import fonts_for, inline, macros_for

_CLASS = r"\documentclass[aspectratio=169,10pt]{beamer}"
_PREAMBLE = rf"""{_CLASS}
\usepackage{{array}}
{latex.PICTURE_PACKAGE}
\usefonttheme[onlymath]{{serif}}
\setbeamertemplate{{navigation symbols}}{{}}
\setbeamertemplate{{footline}}{{\hfill\insertframenumber\quad\smallskip}}
\setbeamersize{{text margin left=5mm, text margin right=5mm}}
"""
# In points: the room under a title, and the smallest text that a picture is shown whole in.
_WIDTH, _HEIGHT, _SMALLEST, _LINE = 424, 200, 5.5, 13
_ROWS, _ITEM_ROWS, _BRANCH_ROWS, _CAPTION_CHARACTERS = 14, 12, 16, 88


def render_beamer(document: Document, fragment: bool = False) -> str:
    """The source of the slides. A `fragment` has no preamble, only a comment on what it needs."""
    deck = deck_of(document)
    body = "\n\n".join(_Frames(deck).all() if deck else _pages(document))
    if fragment:
        return f"% For {_CLASS}, with \\usepackage{{array}}\n{macros_for(body)}{body}\n"
    return f"{_PREAMBLE}{fonts_for(body)}{macros_for(body)}\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def _frame(title: str, body: str) -> str:
    return f"\\begin{{frame}}[t]{{{inline(title)}}}\n{body}\n\\end{{frame}}"


def _pages(document: Document) -> Iterator[str]:
    """A document without steps, cut into frames."""
    title = next((block.text for block in document if isinstance(block, doc.Heading)), "")
    page: list[Block] = []
    rows = 0
    for piece, height in _pieces(document):
        if page and rows + height > _ROWS + 2:
            yield _frame(title, _pane(page, _WIDTH, _HEIGHT))
            page, rows = [], 0
        page.append(piece)
        rows += height
    yield _frame(title, _pane(page, _WIDTH, _HEIGHT))


def _pieces(blocks: Sequence[Block]) -> Iterator[tuple[Block, int]]:
    """The blocks cut into pieces no higher than a frame, each with about how many rows it takes."""
    for block in blocks:
        if isinstance(block, doc.Section):
            yield from _pieces([styled(block.title), *block.blocks])
        elif isinstance(block, doc.Table):
            for at in range(0, len(block.rows), _ROWS):
                rows = block.rows[at : at + _ROWS]
                yield block._replace(rows=rows, marks=()), len(rows) + 1
        elif isinstance(block, doc.Lines):
            for at in range(0, len(block.lines), _ROWS):
                yield doc.Lines(block.lines[at : at + _ROWS]), len(block.lines[at : at + _ROWS])
        elif not isinstance(block, doc.Heading):
            yield block, 1 if isinstance(block, doc.Text) else _ROWS


def _caption_lines(slide: doc.Slide) -> int:
    lines = ceil(len(slide.text) / _CAPTION_CHARACTERS)
    return lines + 1 if slide.law else lines


class _Frames:
    """The frames of a deck. They share their measures, so that a clause keeps its place."""

    def __init__(self, deck: Deck) -> None:
        slides, self.beside = deck.steps.slides, deck.steps.beside
        self.deck, self.drawing = deck, draw(self.beside) if self.beside else None
        lists = [block for slide in slides for block in slide.blocks if isinstance(block, doc.Items)]
        widths = [text_width(styled(item.text).text + styled(item.note).text) for each in lists for item in each.items]
        self.item_width = 0.85 * max(widths, default=0) / FONT_SIZE + 1  # In ems.
        self.caption_height = _LINE * min(max(map(_caption_lines, slides), default=1), 3)
        self.text_width = max((self._wanted(slide.blocks) for slide in slides), default=0)

    def _wanted(self, blocks: Sequence[Block]) -> float:
        """About how many points they would like to be wide."""
        widths = [120.0]
        for block in blocks:
            if isinstance(block, doc.Items):
                widths.append(9 * (self.item_width + 3) * min(3, ceil(block.places / _ITEM_ROWS)))
            elif isinstance(block, doc.Table):
                widths.append(4.5 * sum(latex.column_widths(block)))
            elif isinstance(block, doc.Lines):
                widths += [4.5 * len(styled(line).text) for line in block.lines]
            elif isinstance(block, doc.Boards):
                widths.append(220)
            elif isinstance(block, doc.Graph):
                widths.append(draw(block).width / 2)
        return min(max(widths), 320)

    def all(self) -> Iterator[str]:
        title, opening, steps, closing = self.deck
        if opening:
            yield self._slide(title, opening, None)
        for at, slide in enumerate(steps.slides):
            heading = f"{title}, step {at + 1}" if title else f"Step {at + 1}"
            yield self._slide(phrase(heading, ": ", slide.title) if slide.title else heading, slide, at)
        if closing:
            yield self._slide(f"{title}: the result" if title else "The result", closing, len(steps.slides))

    def _slide(self, title: str, slide: doc.Slide, step: int | None) -> str:
        caption = inline(slide.text) + (f"\\par\\structure{{{inline(slide.law)}}}" if slide.law else "")
        caption_height = self.caption_height if step != len(self.deck.steps.slides) else 3 * _LINE
        columns = "".join(self._columns(slide, step, _HEIGHT - caption_height))
        body = f"\\says{{{caption_height}pt}}{{{caption}}}\n\\begin{{columns}}[T]\n{columns}\\end{{columns}}"
        return _frame(title, body)

    def _columns(self, slide: doc.Slide, step: int | None, height: int) -> Iterator[str]:
        """The slide's blocks, its figures and the graph beside it, which share the width by what each wants."""
        others, graphs = doc.split_figures(slide)
        groups = [blocks for blocks in (slide.blocks, others, *([graph] for graph in graphs)) if blocks]
        wanted = [self.text_width if blocks is slide.blocks else self._wanted(blocks) for blocks in groups]
        if self.drawing and step is not None and not graphs and self._is_legible(step):
            wanted.append(max(100, min(self.drawing.width / 2, 260)))
        widths = [int((_WIDTH - 6 * len(wanted)) * each / sum(wanted)) for each in wanted]
        for blocks, width in zip(groups, widths, strict=False):
            yield f"\\column{{{width}pt}}\n{_pane(blocks, width, height, self.item_width)}\n"
        if len(groups) < len(widths) and step is not None:
            yield f"\\column{{{widths[-1]}pt}}\n{self._beside(step, widths[-1], height)}\n"

    def _is_legible(self, step: int) -> bool:
        """Whether to show the graph. A big tree's current branch can stand for it, but the result has none."""
        assert self.drawing
        is_the_result = step == len(self.deck.steps.slides)
        return not is_the_result or point_size(self.drawing, _WIDTH, _HEIGHT - 3 * _LINE) >= _SMALLEST - 1

    def _beside(self, step: int, width: int, height: int) -> str:
        assert self.beside and self.drawing
        size = point_size(self.drawing, width, height)
        if size >= _SMALLEST or step >= len(self.beside.current):
            return "\\centering\n" + Picture(self.beside, self.drawing, size, step).latex()
        rows = [[line] for line in _branch(self.beside, step)]
        return f"\\centering\\footnotesize\\fit{{{width}pt}}{{{height}pt}}{{{latex.tabular(None, rows, 'l')}}}"


def _pane(blocks: Sequence[Block], width: int, height: int, item_width: float = 0) -> str:
    parts = "\n\n".join(filter(None, (_block(block, width, height, item_width) for block in blocks)))
    return f"\\pane{{{width}pt}}{{{height}pt}}{{%\n{parts}}}"


def _block(block: Block, width: int, height: int, item_width: float) -> str:
    match block:
        case doc.Text():
            return inline(block)
        case doc.Heading():
            return inline(doc.Text(block.text, "strong"))
        case doc.Lines():
            return latex.lines(block)
        case doc.Table():
            return _table(block, width)
        case doc.Items():
            return _items(doc.at_most(block, 3 * _ITEM_ROWS), item_width)
        case doc.Grid():
            return staircase(block, (width, height)) if block.groups else _table(latex.grid_table(block), width)
        case doc.Boards():
            return boards_latex(block, width, height)
        case doc.Section():
            inner = [_block(each, width, height, item_width) for each in block.blocks]
            return "\n\n".join([inline(block.title), *inner])
        case doc.Graph():
            drawing = draw(block)
            picture = Picture(block, drawing, point_size(drawing, width, height - 14)).latex()
            return f"\\centering\\structure{{{inline(block.title)}}}\n\n{picture}"
        case doc.Slides():
            raise AssertionError("slides do not nest")
        case _:
            assert_never(block)


def _table(table: doc.Table, width: int) -> str:
    if not table.rows:
        return ""
    if table.marks:
        pointers = ["⇒" if mark in ("new", "reason") else "" for mark in table.marks]
        rows = [[pointer, *row] for pointer, row in zip(pointers, table.rows, strict=True)]
        table = doc.Table(table.header and ["", *table.header], rows)
    body = latex.tabular(table.header, table.rows, latex.alignments(table, width // 4))
    return f"\\fit{{\\linewidth}}{{\\maxdimen}}{{\\tabcolsep=3pt{body}}}"


def _items(items: doc.Items, item_width: float) -> str:
    by_place = {item.place: item for item in items.items}
    columns = max(1, ceil(items.places / _ITEM_ROWS))
    height = ceil(items.places / columns)
    rows = []
    for row in range(height):
        cells = []
        for item in [by_place.get(row + at * height, doc.Item(0, "", "")) for at in range(columns)]:
            note = f"\\hfill {inline(item.note)}" if styled(item.note).text else ""
            cells += [item.name, inline(item.text) + note]
        rows.append("  " + " & ".join(cells) + " \\\\\n")
    column = f"p{{1.4em}}p{{{item_width:.1f}em}}"
    body = f"\\begin{{tabular}}{{*{{{columns}}}{{{column}}}}}\n{''.join(rows)}\\end{{tabular}}"
    more = f"\n\nand {items.left_out:,} more" if items.left_out else ""
    return f"\\fit{{\\linewidth}}{{\\maxdimen}}{{\\tabcolsep=3pt{body}}}{more}"


def _branch(tree: doc.Graph, step: int) -> list[Content]:
    """The lines from the root to where the search stands, and on the arms that this step adds."""
    edges = {edge.target: edge for edge in tree.edges}
    path = [tree.current[step]]
    while path[0] in edges:
        path.insert(0, edges[path[0]].source)
    arms = [edge.target for edge in tree.edges if edge.source == path[-1] and tree.nodes[edge.target].at == step]
    lines: list[doc.Text] = []
    for node in path + arms:
        if node in arms[1:]:
            lines.append(doc.Text("or else", "strong"))
        elif node in edges:
            lines.append(doc.Text(phrase("↓ ", edges[node].label)))
        lines += _lines_so_far(tree.nodes[node], step)
    earlier, last = lines[:-_BRANCH_ROWS], lines[-_BRANCH_ROWS:]
    if not earlier:
        return list(last)
    return [*(line for line in earlier if line.style == "reason"), "⋮", *last]


def _lines_so_far(node: doc.Node, step: int) -> Iterator[doc.Text]:
    for label in node.labels:
        if label.at <= step:
            tick = " ✓" if label.ticked is not None and label.ticked <= step else ""
            yield from (doc.Text(text, label_style(label, step)) for text in broken(phrase(label.text, tick), 56))
