"""Every mark that `draw` can put on a board: its name, its signature and a line of help.

The checker reads this table, and a test holds the docs to it. `reports/boards/` knows how each mark looks.
"""

from typing import NamedTuple


class Form(NamedTuple):
    """What a mark takes: so many pairs of numbers, or with None a set of cells, and then so many values."""

    parameters: str
    in_words: str
    pairs: int | None
    values: range = range(1)


_SOME_TEXT = range(1, 10)
_CELL = Form("c", "a cell", 1)
_TEXT = Form("c, t", "a cell and its text", 1, _SOME_TEXT)
_TOTAL = Form("c, way, t", "a cell, a direction and its text", 2, _SOME_TEXT)
_DIRECTION = Form("c, way", "a cell and a direction", 2)
_EDGE = Form("a, b", "an edge", 2)
_LINES = Form("a, b", "an edge, and perhaps how many lines", 2, range(2))
_CELLS = Form("S", "a set of cells", None)
_NOTHING = Form("", "nothing", 0)


class MarkKind(NamedTuple):
    """A row of the table."""

    name: str
    form: Form
    help: str

    @property
    def signature(self) -> str:
        """The mark as the docs show it: `arrow(c, way)`."""
        return f"{self.name}({self.form.parameters})" if self.form.parameters else self.name


SYMBOLS = ("circle", "disc", "dot", "cross", "star", "queen", "bulb", "tree", "tent", "mine")
_ROWS = (
    MarkKind("text", _TEXT, "A number or a name"),
    MarkKind("note", _TEXT, "Small text in the corner"),
    MarkKind("total", _TOTAL, "Small text on one side of a diagonal"),
    MarkKind("diagonal", _CELL, "A line across the cell"),
    MarkKind("fill", _CELL, "A dark cell"),
    MarkKind("shade", _CELL, "A light cell"),
    MarkKind("box", _CELL, "An outline inside the cell"),
    *(MarkKind(name, _CELL, "A symbol. Given two cells, it stands between them") for name in SYMBOLS),
    MarkKind("arrow", _DIRECTION, "An arrow in one of the four ways"),
    MarkKind("line", _LINES, "A line from middle to middle"),
    MarkKind("wall", _EDGE, "A wall between two cells"),
    MarkKind("less", _EDGE, "A sign between two cells that points at `a`"),
    MarkKind("fence", _EDGE, "A line from corner to corner"),
    MarkKind("border", _CELLS, "A thick line around a set of cells"),
    MarkKind("cage", _CELLS, "A dashed line around a set of cells"),
    MarkKind("dots", _NOTHING, "Dots in place of the grid's lines"),
    MarkKind("plain", _NOTHING, "Nothing in place of the grid's lines"),
)
MARKS = {mark.name: mark for mark in _ROWS}
