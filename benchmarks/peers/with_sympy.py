"""Decides a DIMACS file that has one clause on each line, with sympy's own search."""

import sys
from pathlib import Path

from sympy import And, Not, Or, Symbol
from sympy.logic.inference import satisfiable

lines = [map(int, line.split()[:-1]) for line in Path(sys.argv[1]).read_text().splitlines()[1:]]
clauses = [Or(*[Symbol(f"x{x}") if x > 0 else Not(Symbol(f"x{-x}")) for x in line]) for line in lines]
print("s SATISFIABLE" if satisfiable(And(*clauses), algorithm="dpll2") else "s UNSATISFIABLE")
