"""A small document model, and one renderer for each format. Start with `document.py`, and then `text.py`.

`formats.py` picks any other renderer by name. `deck.py` arranges steps as slides, `geometry.py` lays graphs out, and
`boards` draws pencil puzzles. `assets` has the styles and scripts for HTML.
"""
