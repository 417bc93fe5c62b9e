"""Makes puzzles to order, and prints them for a reader."""
