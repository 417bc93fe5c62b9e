"""What a result looks like, apart from any format.

Every string is plain text, and renderers do the escaping. Any string may be a `Phrase`, which marks its mathematics.
"""

import re
import typing
from collections.abc import Sequence
from typing import NamedTuple

from cluework.base.phrase import phrase, segments_of

Style = typing.Literal["plain", "good", "bad", "muted", "strong", "new", "reason", "struck"]
"""`new` marks what a step found, `reason` what it used, and `struck` what it removes."""


class Text(NamedTuple):
    """A string with a style. Among `Lines`, `depth` sets it in. In a `Grid`, `small` is for pencil marks."""

    text: str
    style: Style = "plain"
    depth: int = 0
    small: bool = False


Content = str | Text


def styled(cell: Content) -> Text:
    """The cell as a `Text`, which is plain if it was a string."""
    return Text(cell) if isinstance(cell, str) else cell


class Heading(NamedTuple):
    text: str
    starts_a_page: bool = False


class Lines(NamedTuple):
    """Lines that belong together."""

    lines: Sequence[Content]


class Table(NamedTuple):
    """Rows of cells. Without a header, it is just aligned columns.

    `code` keeps the spacing of source text. `marks` has a style for each row, or is empty.
    """

    header: Sequence[str] | None
    rows: Sequence[Sequence[Content]]
    code: bool = False
    marks: Sequence[Style] = ()


class Item(NamedTuple):
    """One of `Items`, never broken across lines. `place` counts from 0, and stays the same from slide to slide."""

    place: int
    name: str
    text: Content
    note: Content = ""


class Items(NamedTuple):
    """A list that a slide sets in columns. Some `places` may be empty, and `left_out` more are too many to list."""

    items: Sequence[Item]
    places: int
    left_out: int = 0


class Grid(NamedTuple):
    """A board, with a label for each row and column. A logic grid has `groups` of rows and of columns, by size."""

    title: str
    columns: Sequence[str]
    rows: Sequence[str]
    cells: Sequence[Sequence[Content]]
    groups: tuple[Sequence[int], Sequence[int]] | None = None


Place = tuple[float, float]
"""A row and a column. The middle of the first cell is (1, 1), so its upper left corner is (0.5, 0.5)."""


class Mark(NamedTuple):
    """Something that `draw` puts on a board, or a `spot` that points a place out, or the `pencil` marks of a cell.

    The places of a `total` or an `arrow` are a cell and a direction. The text of a `spot` is its style.
    """

    kind: str
    places: tuple[Place, ...] = ()
    text: str = ""
    is_given: bool = True


class Board(NamedTuple):
    """A pencil puzzle's picture. Its height and width are in cells."""

    title: str
    height: int
    width: int
    marks: Sequence[Mark]

    def of_kind(self, *kinds: str) -> list[Mark]:
        """The marks of these kinds, in their order."""
        return [mark for mark in self.marks if mark.kind in kinds]

    @property
    def extent(self) -> tuple[range, range]:
        """The rows and the columns, with those that clues outside the frame take."""
        places = [mark.places[0] for mark in self.marks if mark.places and mark.kind not in ("fence", "spot")]
        rows, columns = [1, self.height, *(int(r) for r, _ in places)], [1, self.width, *(int(c) for _, c in places)]
        return range(min(rows), max(rows) + 1), range(min(columns), max(columns) + 1)


class Boards(NamedTuple):
    """Boards that stand side by side where there is room."""

    boards: Sequence[Board]


class Section(NamedTuple):
    """Blocks set in under a line that introduces them."""

    title: Content
    blocks: "Sequence[Block]"


class NodeLine(NamedTuple):
    """A line in a node. It appears on the slide `at`, and gets a check mark on the slide `ticked`.

    The slides in `used` point to it.
    """

    text: str
    style: Style = "plain"
    at: int = 0
    ticked: int | None = None
    used: Sequence[int] = ()

    @property
    def final_text(self) -> str:
        """The text as it stands on the last slide, with any check mark."""
        return self.text if self.ticked is None else f"{self.text} ✓"


class Node(NamedTuple):
    """A node that appears on the slide `at`. Outside a tree a `layer` fixes its height, and then all need one."""

    labels: Sequence[NodeLine]
    at: int = 0
    style: Style = "plain"
    shape: typing.Literal["box", "round", "none"] = "box"
    layer: int | None = None


class Edge(NamedTuple):
    """An edge between two nodes, which it names by their indices."""

    source: int
    target: int
    label: str = ""
    is_dashed: bool = False


class Graph(NamedTuple):
    """A graph with no cycle. A tree has its root first, and only a tree's edges have labels.

    For each slide that a tree stands beside, `current` has the node at which the search stands.
    """

    title: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    is_tree: bool = False
    current: Sequence[int] = ()

    @property
    def has_arrows(self) -> bool:
        """Whether edges get arrowheads. In a tree or in fixed layers they plainly run down."""
        return not self.is_tree and all(node.layer is None for node in self.nodes)


class Slide(NamedTuple):
    """One step, `depth` deep in the search. On a screen, the `figures` stand to the right of the `blocks`."""

    title: str
    text: str
    blocks: "Sequence[Block]" = ()
    depth: int = 0
    figures: "Sequence[Block]" = ()
    law: str = ""


class Slides(NamedTuple):
    """Steps in order. The graph `beside` them grows with them, and gives way to a slide's own figures.

    A handout has the `digest`, if there is one, in place of the slides. `finale` is shown with the result.
    """

    slides: Sequence[Slide]
    beside: Graph | None = None
    digest: "Sequence[Block]" = ()
    finale: "Sequence[Block]" = ()


Block = Text | Heading | Lines | Table | Items | Grid | Boards | Section | Graph | Slides
Document = Sequence[Block]


def is_numeric(column: Sequence[Content]) -> bool:
    """Whether each cell is a number, an amount or empty. Such a column is set flush right."""
    return all(re.fullmatch(r"(?:[$€£¥<>]?-?[\d,]+(?:[.:]\d\d?)?[€%]?)?", text) for text, *_ in map(styled, column))


def is_letters(column: Sequence[Content]) -> bool:
    """Whether each cell is at most one character. Such a column is centred."""
    return all(len(styled(cell).text) <= 1 for cell in column)


def split_figures(slide: Slide) -> tuple[list[Block], list[Graph]]:
    """The figures that share one pane, and the graphs, which get a pane each."""
    graphs = [figure for figure in slide.figures if isinstance(figure, Graph)]
    return [figure for figure in slide.figures if not isinstance(figure, Graph)], graphs


def graphs_in(blocks: Sequence[Block]) -> list[Graph]:
    """The graphs, with those in sections and beside or among slides, but not a slide's figures."""
    found: list[Graph] = []
    for block in blocks:
        if isinstance(block, Graph):
            found.append(block)
        elif isinstance(block, Section):
            found += graphs_in(block.blocks)
        elif isinstance(block, Slides):
            found += graphs_in([*filter(None, [block.beside]), *(b for slide in block.slides for b in slide.blocks)])
    return found


def boards_in(blocks: Sequence[Block]) -> list[Board]:
    """The boards, with those in sections, but not those on slides."""
    found: list[Board] = []
    for block in blocks:
        if isinstance(block, Boards):
            found += block.boards
        elif isinstance(block, Section):
            found += boards_in(block.blocks)
    return found


def as_table(items: Items) -> Table:
    """The items with a row each, such as `9. {C}  2, 6`."""
    room = max((len(item.name) for item in items.items), default=0)
    rows: list[list[Content]] = []
    for item in items.items:
        text = styled(item.text)
        rows.append([text._replace(text=phrase(item.name.rjust(room), " ", text.text)), item.note])
    return Table(None, rows)


def at_most(items: Items, most: int) -> Items:
    """No more than so many items, the marked ones by choice. If any are left out, the rest lose their places."""
    if items.places <= most:
        return items

    def is_plain(item: Item) -> bool:
        text = styled(item.text)
        return text.style == "plain" and all(segment.emphasis == "plain" for segment in segments_of(text.text))

    kept = sorted(sorted(items.items, key=is_plain)[:most], key=lambda item: item.place)
    left_out = items.left_out + len(items.items) - len(kept)
    return Items([item._replace(place=at) for at, item in enumerate(kept)], len(kept), left_out)
