"""What every layer shares: source text, errors, limits and the time budget."""
