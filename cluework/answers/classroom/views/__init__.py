"""A module for each way to show a method's steps. Each has `on_paper`, for reading, and `projected`, for slides."""
