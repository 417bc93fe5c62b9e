"""Cuts a table in square brackets into rows of cells, either as it would be typed or at one separator."""

import re
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from cluework.base.errors import Span
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle.vocabulary.words import STRING
from cluework.dsl.tokens import Token

GAP = "."
BLANKS = (GAP, "_", "·", "∙", "⋅")
SEPARATORS = {"\t": "tab", ",": "comma", ";": "semicolon", "|": "bar"}
POSTS, CORNERS = ":'’!", ("*", "+")
FRAME = POSTS + "".join(CORNERS)
"""The characters that may frame a grid. Some genres have corners among their entries."""

_MOST_FILLED = 100_000
_BOX = r"\u2500-\u257f"
# A row of gaps is all dots, so a line with dots needs a run of dashes to be part of the frame.
_RULED_LINE = rf"[-=|\s{FRAME}{_BOX}]*|(?=.*(?:[-=] ?[-=]|[─━═]))[-=|\s.,‘`{FRAME}{_BOX}]*"
_UPRIGHTS = str.maketrans(dict.fromkeys("│┃║┆┇┊┋╎╏", "|"))

Splitter = Callable[[Token], list[Token]]
"""Takes apart entries that touch."""


class Row(NamedTuple):
    """A line of a table. One that `is_ruled` holds only what a frame is drawn with."""

    cells: list[Token]
    span: Span
    is_ruled: bool = False


class Layout(NamedTuple):
    """One way to take a table's text as rows of cells."""

    rows: Sequence[Row]
    form: Literal["grid", "list", "lists", "folded"] = "grid"
    """A `list` has one argument. In `lists`, each row is an entry. A `folded` grid was written on one line."""
    separator: str = ""
    is_likely: bool = True
    """If not, it is only taken where `needs` accepts no likely one."""
    is_open: bool = False
    """Its rows may have lost empty cells at their ends."""
    doubt: str = ""
    """What in the text leaves a choice."""
    liberty: str = ""
    """What it does that its reader must be told, even if no other layout fits."""

    @property
    def width(self) -> int:
        """The length of its longest row."""
        return max((len(row.cells) for row in self.rows), default=0)

    @property
    def cells(self) -> list[Token]:
        """All the cells, in reading order."""
        return [cell for row in self.rows for cell in row.cells]

    @property
    def contents(self) -> tuple[tuple[str, ...], ...]:
        """The text of each cell, by rows."""
        return tuple(tuple(cell.text for cell in row.cells) for row in self.rows)

    @property
    def size(self) -> tuple[int, ...]:
        """How many values each of its arguments takes."""
        if self.form == "lists":
            return (len(self.rows),)
        return (len(self.cells),) if self.form == "list" else (len(self.rows), self.width)

    @property
    def is_ragged(self) -> bool:
        """Whether it is a grid with rows of different lengths."""
        return self.form == "grid" and len({len(row.cells) for row in self.rows}) > 1

    @property
    def has_empty_cells(self) -> bool:
        """Whether some gap has nothing written in it."""
        return any(is_empty(cell) for row in self.rows if not row.is_ruled for cell in row.cells)

    @property
    def has_written_gaps(self) -> bool:
        """Whether some gap is written out, as a dot is."""
        return any(cell.text in BLANKS and not is_empty(cell) for cell in self.cells)

    def with_rows(self, rows: Iterable[Row], doubt: str = "") -> "Layout":
        """The same text, taken as these rows."""
        return self._replace(rows=list(rows), doubt=doubt or self.doubt)

    def widened(self, width: int) -> "Layout":
        """The same, with empty cells added to each row that is shorter, unless it would be larger than any board."""
        if len(self.rows) * width > _MOST_FILLED:
            return self
        return self.with_rows(
            row._replace(cells=row.cells + [empty_cell(row.span.end)] * (width - len(row.cells))) for row in self.rows
        )

    def without_columns(self, columns: Container[int]) -> "Layout":
        """The same without these columns, which count from 0."""
        return self.with_rows(
            row._replace(cells=[cell for at, cell in enumerate(row.cells) if at not in columns]) for row in self.rows
        )

    def unlikely(self) -> "Layout":
        """The same, as a last resort."""
        return self._replace(is_likely=False)


def varied(layouts: list[Layout], *steps: Callable[[Layout], list[Layout]]) -> list[Layout]:
    """The variants that the steps make in turn. Each gives those that one feature of the text allows, best first."""
    for step in steps:
        layouts = [variant for layout in layouts for variant in step(layout)]
    return layouts


def is_empty(cell: Token) -> bool:
    """Whether it is a gap with nothing written in it."""
    return cell.span.start == cell.span.end


def empty_cell(at: int) -> Token:
    """A gap with nothing written in it."""
    return Token(GAP, Span(at, at))


def characters_of(token: Token) -> list[Token]:
    """A cell for each character."""
    cells = []
    for at, character in enumerate(token.text, token.span.start):
        # A word processor turns three dots into one character.
        cells += [Token(GAP, Span(at, at + 1))] * 3 if character == "…" else [Token(character, Span(at, at + 1))]
    return cells


def masked(text: str) -> str:
    """The text with letters in place of what stands in quotes, which separates nothing."""
    return re.sub(STRING, lambda name: "n" * len(name[0]), text).translate(_UPRIGHTS)


class TableText:
    """The text of a table, from one bracket to the other."""

    def __init__(self, code: Snippet, with_comments: str, names: Container[str]) -> None:
        """`names` are the numbers in quotes that are meant as names."""
        self.code, self.plain, self._with_comments, self._names = code, masked(code), with_comments, names

    @property
    def has_empty_fields(self) -> bool:
        """Whether two commas stand between entries. Tabs may only align and `;` may end a row, but that is a gap."""
        return re.search(r"[^\s,;[][ \t]*,[ \t]*,[ \t,]*+[^\s,;\]]", self.plain) is not None

    def comments(self) -> Iterator[Token]:
        """The comments in it."""
        start = 0
        for code, line in zip(self.code.split("\n"), self._with_comments.split("\n"), strict=False):
            comment = line[len(code.rstrip()) :].lstrip()
            if comment.startswith("#"):
                yield Token(comment, self.code.token(start + len(line) - len(comment), start + len(line)).span)
            start += len(line) + 1

    def typed_rows(self, frame: str, split: Splitter | None = None) -> Iterator[Row]:
        """The rows, if they end at a line end or `;`, and any spaces, commas and bars stand between entries."""
        entry = re.compile(rf"{STRING}|(?![{frame}](?![^\s,|]))[^\s,|!{_BOX}]+")
        for line, start in self._lines("\n;"):
            cells = [self.code.token(*found.span()) for found in entry.finditer(self.code, start, start + len(line))]
            if split:
                cells = [cell for token in cells for cell in split(token) if cell.text not in frame]
            if cells:
                yield Row(cells, cells[0].span.to(cells[-1].span), _is_ruled(line))

    def sheet_rows(self, separator: str) -> Iterator[Row]:
        """The rows, if each separator ends a cell. An empty line is a row of no cells."""
        for line, start in self._lines("\n;" if separator == "," else "\n"):
            span = self.code.token(start, start + len(line)).span
            if line.strip() or separator in line:
                cells = [self._unquoted(cell) for cell in self._fields(line, start, separator)]
                signs = line.replace(separator, " ")
                yield Row(cells, span, signs.strip() != "" and _is_ruled(signs))
            elif self._is_a_whole_line(line, start):
                yield Row([], span)

    def lists(self, ends: str) -> Iterator[Row]:
        """The entries of each line, less its gaps. An empty line has an empty span."""
        for line, start in self._lines(ends):
            words = re.compile(r"[^\s,;|]+").finditer(self.plain, start, start + len(line))
            cells = [self._unquoted(self.code.token(*word.span())) for word in words]
            is_written = line.strip(" ") != "" and not (_is_ruled(line) and re.search(r"--|[=+─━═]", line))
            if is_written and (line.strip() or self._is_a_whole_line(line, start)):
                span = self.code.token(start, start + len(line)).span
                yield Row([cell for cell in cells if cell.text not in (*BLANKS, "-")], span)
            elif not line.strip() and self._is_a_whole_line(line, start):
                yield Row([], self.code.token(start, start).span)

    def _lines(self, ends: str) -> Iterator[tuple[str, int]]:
        """The lines, each with the offset at which it starts. A comment goes, with the spaces and tabs before it."""
        start = 1
        for line in re.split(f"[{ends}]", self.plain[1:-1]):
            self.code.budget.check()
            if not self._with_comments[start + len(line.rstrip()) : start + len(line)].strip():
                yield line, start
            elif line.strip():
                yield line.rstrip(), start
            start += len(line) + 1

    def _is_a_whole_line(self, line: str, start: int) -> bool:
        return self.plain[start - 1] == self.plain[start + len(line)] == "\n"

    def _fields(self, line: str, start: int, separator: str) -> Iterator[Token]:
        for piece in line.split(separator):
            first = start + len(piece) - len(piece.lstrip())
            cell = self.code.token(first, first + len(piece.strip()))
            yield cell if cell.text else empty_cell(cell.span.start)
            start += len(piece) + 1

    def _unquoted(self, cell: Token) -> Token:
        """The cell without the quotes that a spreadsheet may put around any field. It doubles a quote inside one."""
        if not cell.text.startswith('"') or cell.text in self._names:
            return cell
        if not re.fullmatch(r'"(?:[^"]|"")*+"', cell.text):
            return cell
        inside = cell.text[1:-1]
        if not inside.strip():
            return Token(GAP, cell.span)
        if inside in BLANKS or re.fullmatch(r"0|-?[1-9][0-9]*", inside):
            return Token(inside, cell.span)
        return Token('"' + inside.replace('""', '\\"') + '"', cell.span)


def _is_ruled(line: str) -> bool:
    return re.fullmatch(_RULED_LINE, line) is not None
