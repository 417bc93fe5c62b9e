"""From a checked puzzle to ground formulas, and from those to clauses."""
