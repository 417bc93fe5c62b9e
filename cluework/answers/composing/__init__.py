"""Makes puzzles to order, and prints them for a reader.

Start with `compose.py`, which takes the `Order` of `order.py` and picks a random solution. `clues.py`, in the words of
`sentences.py`, or else `tables.py`, then drafts far too many true clues, and `thinning.py` takes away all that it can.
`sheet.py` lays a puzzle out on a page, with the data that `data.py` says its reader needs.
"""
