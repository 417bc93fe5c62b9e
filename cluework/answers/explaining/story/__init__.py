"""A worked solution as a magazine tells it: a few moves, with what a solver does without thinking left unsaid."""
