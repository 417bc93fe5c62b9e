"""From ground formulas to the decision diagrams that a sweep counts with."""
