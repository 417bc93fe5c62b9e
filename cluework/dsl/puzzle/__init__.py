"""The puzzle language."""
