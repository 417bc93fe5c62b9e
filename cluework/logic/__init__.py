"""The vocabulary of propositional logic: formulas, literals, clauses and DIMACS."""
