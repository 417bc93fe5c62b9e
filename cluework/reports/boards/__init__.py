"""A puzzle's board, as shapes for SVG and LaTeX, and as characters for a terminal."""
