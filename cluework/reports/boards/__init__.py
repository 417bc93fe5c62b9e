"""A puzzle's board, as shapes for SVG and LaTeX, and as characters for a terminal.

Start with `shapes.py`, which turns marks into the lines, circles and text that `svg.py` and `latex.py` write out.
`terminal.py` draws the marks its own way. Both take borders from `outlines.py`. `staircase.py` is for logic grids.
"""
