"""A module for each way to show a method's steps. Each has `on_paper`, for reading, and `projected`, for slides.

Start with `clause_sets.py`. `common.py` and `trees.py` are no views, but hold what the views share.
"""
