"""Turns inferences into moves, words and pictures. Start with `story.py`, which has them found and then told.

1. `openings.py` starts a story about knowledge, with the siftings of `worlds.py`.
2. `plot.py` gathers points into moves.
3. `teller.py` sets out the lines of a move. Each is one of the `sentences.py`, with `choices.py` for groups and
   `sums.py` for arithmetic. In them, `citing.py` names the clues, `phrases.py` the facts and `places.py` the cells.
4. `publishing.py` gives the moves and the steps as data, and `pictures.py` draws the board after each.
"""
