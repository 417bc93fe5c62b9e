"""From checked trees to formulas and clauses, and from models back to values."""
