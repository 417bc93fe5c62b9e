"""A logic grid in LaTeX's `picture` environment."""

from itertools import accumulate

from cluework.base.text import width
from cluework.reports.document import Grid, styled
from cluework.reports.latex_text import inline

_LARGEST_SQUARE, _LETTER = 17, 0.33


def staircase(grid: Grid, room: tuple[float, float] = (430, 400)) -> str:
    """The LaTeX for a logic grid, scaled to fit a room of so many points, wide and high."""
    assert grid.groups is not None
    left, top = (_LETTER * max(map(width, labels)) + 0.6 for labels in (grid.rows, grid.columns))
    wide, high = len(grid.columns) + left, len(grid.rows) + top
    square = min(_LARGEST_SQUARE, room[0] / wide, room[1] / high)

    def label(text: str) -> str:
        return f"\\scalebox{{{square / 16:.2f}}}{{\\normalsize\\sffamily {inline(text)}}}"

    parts = [f"\\put(-0.2,{-at - 0.5}){{\\makebox(0,0)[r]{{{label(text)}}}}}" for at, text in enumerate(grid.rows)]
    for at, text in enumerate(grid.columns):
        parts.append(f"\\put({at + 0.5},0.2){{\\makebox(0,0)[b]{{\\rotatebox{{90}}{{{label(text)}}}}}}}")
    for r, row in enumerate(grid.cells):
        marks = [(c, styled(cell).text) for c, cell in enumerate(row) if styled(cell).text]
        parts += [f"\\put({c + 0.5},{-r - 0.5}){{\\makebox(0,0){{{label(text)}}}}}" for c, text in marks]
    rows, columns = ({0, *accumulate(sizes)} for sizes in grid.groups)
    lengths = [len(row) for row in grid.cells]
    for at in range(len(lengths) + 1):
        length = lengths[max(0, at - 1)]
        parts.append(f"\\linethickness{{{1.2 if at in rows else 0.3}pt}}\\put(0,{-at}){{\\line(1,0){{{length}}}}}")
    for at in range(len(grid.columns) + 1):
        depth = sum(length >= at for length in lengths)
        parts.append(f"\\linethickness{{{1.2 if at in columns else 0.3}pt}}\\put({at},0){{\\line(0,-1){{{depth}}}}}")
    opening = f"\\begin{{picture}}({wide:.1f},{high:.1f})({-left:.1f},{-len(grid.rows)})"
    return "\n".join([f"{{\\setlength{{\\unitlength}}{{{square:.2f}pt}}{opening}", *parts, "\\end{picture}}"])
