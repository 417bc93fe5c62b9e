"""Documents as plain text for a terminal or a pipe."""

import re
from collections.abc import Sequence
from itertools import accumulate, zip_longest
from textwrap import wrap
from typing import assert_never

from cluework.base.phrase import segments_of
from cluework.base.text import PLAIN_DIGITS, printable, width
from cluework.reports import document as doc
from cluework.reports.boards.terminal import drawn_alike
from cluework.reports.document import Block, Content, Document, styled

_SYMBOLS = {"¬": "~", "∼": "~", "∧": "&", "⋅": "&", "∙": "&", "•": "&", "∨": "|", "⊕": "xor", "⊻": "xor"}
_SYMBOLS |= {"→": "->", "⟶": "->", "⊃": "->", "⇒": "=>", "⟹": "=>", "←": "<-", "⟵": "<-", "⇐": "<-", "⟸": "<-"}
_SYMBOLS |= {"↔": "<->", "⟷": "<->", "⇔": "<=>", "⟺": "<=>", "≡": "==", "⊤": "true", "⊥": "false"}
_SYMBOLS |= {"≠": "!=", "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "×": "*", "−": "-", "∈": " in ", "∉": " not in "}
_SYMBOLS |= {"∀": "forall ", "∃": "exists ", "∴": "prove", "↦": ":=", "⊨": "|=", "⊧": "|=", "⊢": "|-"}
_SYMBOLS |= {"□": "{}", "◻": "{}", "☐": "{}", "∅": "{}", "✓": "*", "✗": "x", "○": "o", "■": "#", "·": ".", "…": "..."}
_SYMBOLS |= {"─": "-", "│": "|", "├": "+", "└": "`", "↓": "v"}
_SYMBOLS |= {"“": '"', "”": '"', "‘": "'", "’": "'", "–": "-", "—": "-"}
_ASCII = str.maketrans(_SYMBOLS)
_GREEK = str.maketrans(
    dict(zip("φψχαβγΦΨΘ", ["phi", "psi", "chi", "alpha", "beta", "gamma", "Phi", "Psi", "Theta"], strict=True))
)
_TERMINAL = 80
_COLOURS = {"good": "32", "bad": "31", "muted": "2", "strong": "1", "new": "1;32", "reason": "36"}


def to_ascii(text: str) -> str:
    """The text with plain spellings of our symbols: `¬p₁` becomes `~p_1`. Other letters stay."""
    if text.isascii():
        return text
    text = re.sub("(?<!\\w)(?:\\w[\u0304\u0305])+", lambda barred: "~" + barred[0][::2], text)
    return re.sub("[₀-₉]+", lambda digits: "_" + digits[0].translate(PLAIN_DIGITS), text).translate(_ASCII)


def render_text(document: Document, colour: bool = False, ascii: bool = False) -> str:
    """The blocks with a blank line between them, and no line break at the end."""
    return "\n".join(_Renderer(colour, ascii).blocks(document))


def picture_text(document: Document) -> tuple[list[doc.Graph], list[str]]:
    """For a format that is one picture: the graphs with the closing line, or if there are none, all the text."""
    graphs = doc.graphs_in(document)
    return graphs, wrap(render_text(document[-1:]), _TERMINAL) if graphs else render_text(document).split("\n")


class _Renderer:
    def __init__(self, colour: bool, ascii: bool) -> None:
        self.colour, self.ascii = colour, ascii

    def blocks(self, blocks: Document) -> list[str]:
        lines: list[str] = []
        for block in blocks:
            if body := self.block(block):
                lines += ["", *body] if lines else body
        return lines

    def block(self, block: Block) -> list[str]:
        match block:
            case doc.Text():
                return [self.line(block)]
            case doc.Heading():
                return [self.line(doc.Text(block.text, "strong"))]
            case doc.Lines():
                return ["  " * styled(line).depth + self.line(line) for line in block.lines]
            case doc.Table():
                return self.table(block)
            case doc.Items():
                return self.table(doc.as_table(block))
            case doc.Grid():
                return self.staircase(block) if block.groups else self.grid(block)
            case doc.Boards():
                return self.boards(block)
            case doc.Section():
                return [self.line(block.title), *(f"  {line}".rstrip() for line in self.blocks(block.blocks))]
            case doc.Graph():
                return self.tree(block) if block.is_tree else []  # Any other graph repeats a list or a table.
            case doc.Slides():
                lines = self.slides(block.slides)
                beside = self.block(block.beside) if block.beside else []
                return [*lines, "", *beside] if beside else lines
            case _:
                assert_never(block)

    def boards(self, block: doc.Boards) -> list[str]:
        boards = [
            board._replace(marks=[mark._replace(text=printable(mark.text)) for mark in board.marks])
            for board in block.boards
        ]
        drawn = []
        for board, lines in zip(boards, drawn_alike(boards, self.ascii), strict=True):
            drawn.append([[doc.Text(board.title, "strong")], *lines] if board.title else lines)
        widths = [max(sum(width(piece.text) for piece in line) for line in lines) for lines in drawn]

        def painted(line: Sequence[doc.Text], room: int) -> str:
            padding = " " * (room - sum(width(piece.text) for piece in line))
            return "".join([self.paint(piece.text, piece) for piece in line]) + padding

        if sum(widths) + 4 * (len(widths) - 1) > _TERMINAL:
            return [painted(line, 0).rstrip() for lines in drawn for line in [[], *lines]][1:]
        rows = zip_longest(*drawn, fillvalue=list[doc.Text]())
        return ["    ".join(map(painted, row, widths)).rstrip() for row in rows]

    def slides(self, slides: Sequence[doc.Slide]) -> list[str]:
        lines, room = [], len(str(len(slides)))
        for number, slide in enumerate(slides, 1):
            margin = " " * (room + 2) + self.line(doc.Text("│ " * slide.depth, "muted"))
            title = self.line(doc.Text(f"{slide.title}:", "strong")) + " " if slide.title else ""
            lines.append(f"{number:>{room}}. {margin[room + 2 :]}{title}{self.line(slide.text)}")
            law = [doc.Text(slide.law, "muted")] if slide.law else []
            lines += [f"{margin}  {line}".rstrip() for block in (*law, *slide.blocks) for line in self.block(block)]
        return lines

    def tree(self, graph: doc.Graph) -> list[str]:
        children: dict[int, list[doc.Edge]] = {}
        for edge in graph.edges:
            children.setdefault(edge.source, []).append(edge)
        lines = [self.line(doc.Text(graph.title, "strong"))]
        pending = [(doc.Edge(0, 0), "", "")]
        while pending:
            edge, first, rest = pending.pop()
            cells: list[Content] = [doc.Text(edge.label, "strong")] if edge.label else []
            cells += [doc.Text(each.final_text, each.style) for each in graph.nodes[edge.target].labels]
            lines += [self.plain(rest if at else first) + self.line(cell) for at, cell in enumerate(cells)]
            below = children.get(edge.target, [])
            if len(below) == 1 and below[0].label:
                pending.append((below[0], rest + "↓ ", rest))  # Only a fork is set in.
                continue
            for at, arm in enumerate(reversed(below)):
                pending.append((arm, rest + ("├─ " if at else "└─ "), rest + ("│  " if at else "   ")))
        return lines

    def plain(self, cell: Content) -> str:
        text = styled(cell).text
        if not self.ascii:
            return printable(text)
        # The letters of a law are ours to spell out, and the user's are not.
        parts = [each.text.translate(_GREEK) if each.emphasis == "schema" else each.text for each in segments_of(text)]
        return to_ascii(printable("".join(parts)))

    def paint(self, text: str, cell: Content) -> str:
        code = _COLOURS.get(styled(cell).style) if self.colour and text else None
        return f"\x1b[{code}m{text}\x1b[0m" if code else text

    def line(self, cell: Content) -> str:
        return self.paint(self.plain(cell), cell)

    def aligned(
        self, rows: Sequence[Sequence[Content]], right: Sequence[bool], gap: str
    ) -> tuple[list[str], list[int]]:
        """The rows as lines, and the width of each column. An empty column is left out."""
        texts = [[self.plain(cell) for cell in row] for row in rows]
        widths = [max(map(width, column)) for column in zip(*texts, strict=True)]
        lines = []
        for row, text in zip(rows, texts, strict=True):
            padded = []
            for cell, plain, room, is_flush_right in zip(row, text, widths, right, strict=False):
                if room:
                    painted, padding = self.paint(plain, cell), " " * (room - width(plain))
                    padded.append(padding + painted if is_flush_right else painted + padding)
            lines.append(gap.join(padded).rstrip())
        return lines, widths

    def table(self, table: doc.Table) -> list[str]:
        right = [doc.is_numeric(column) for column in zip(*table.rows, strict=True)]
        if table.header is None:
            return self.aligned(table.rows, right, "  ")[0]
        header = [doc.Text(title, "strong") for title in table.header]
        lines, widths = self.aligned([header, *table.rows], right or [False] * len(header), "  ")
        return [lines[0], self.line(doc.Text("  ".join("─" * room for room in widths if room), "muted")), *lines[1:]]

    def staircase(self, grid: doc.Grid) -> list[str]:
        """A logic grid, with a bar after each group of columns and a rule under each group of rows."""
        assert grid.groups is not None
        row_ends, column_ends = (set(accumulate(sizes)) for sizes in grid.groups)
        side = max(width(self.plain(label)) for label in grid.rows)
        rooms = [max(1, width(self.plain(label))) for label in grid.columns]

        def joined(label: str, cells: Sequence[Content]) -> str:
            line = self.plain(label) + " " * (side - width(self.plain(label))) + self.plain(" │")
            for at, cell in enumerate(cells):
                spare = rooms[at] - width(self.plain(cell))
                line += " " * (1 + spare // 2) + self.line(cell) + " " * (spare - spare // 2)
                line += self.plain(" │") if at + 1 in column_ends else ""
            return line

        lines = [joined("", grid.columns)]
        lines.append(self.plain("─" * width(joined("", [""] * len(rooms)))))
        for number, (label, row) in enumerate(zip(grid.rows, grid.cells, strict=True), 1):
            lines.append(joined(label, [cell or doc.Text("·", "muted") for cell in row]))
            if number in row_ends:
                lines.append(self.plain("─" * width(joined("", [""] * len(row)))))
        return lines

    def grid(self, grid: doc.Grid) -> list[str]:
        top: list[Content] = ["", " ", *(doc.Text(label, "muted") for label in grid.columns)]
        rows = [
            [doc.Text(label, "muted"), doc.Text("│", "muted"), *row]
            for label, row in zip(grid.rows, grid.cells, strict=True)
        ]
        lines, widths = self.aligned([top, *rows], [True] * len(top), " ")
        rule = " " * (widths[0] + 3) + "─" * (sum(widths[2:]) + len(widths) - 3)
        return [self.line(doc.Text(grid.title, "strong")), lines[0], self.line(doc.Text(rule, "muted")), *lines[1:]]
