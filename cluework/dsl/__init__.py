"""The two languages: from text to checked trees, and their direct evaluation.

`puzzle` and `program` each have their own reader, checker and tree. They share `tokens.py`, for words and brackets,
and `lookalikes.py`. `parsing.py` has the parts that the puzzle grammar is made of, and `foreign.py` tells which
language a file is in.
"""
