"""The words and signs of the language, for the grammar, the hints and the highlighters.

Start with `spellings.py`, the table of signs. `words.py` adds the keywords, and makes patterns of both. `overbars.py`
reads a bar as `not`, and `dialect.py` tells plain logic from a file with declarations.
"""
