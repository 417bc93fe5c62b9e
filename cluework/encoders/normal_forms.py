"""Normal forms as they are done on paper: by named laws, or from the truth table."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import NamedTuple

from cluework.logic.constants import remove_constant
from cluework.logic.formula import (
    AND,
    DUAL,
    IFF,
    IMPLIES,
    OR,
    Compound,
    Formula,
    Not,
    as_literal,
    atoms_in,
    holds,
    joined,
    opposite,
    parts_of,
)

OUTER = {"cnf": AND, "dnf": OR}

Change = tuple[str, Formula] | None
Law = Callable[[Formula], Change]


class Rewrite(NamedTuple):
    """`law` turned the part `before` into `after`, which gave `result`."""

    law: str
    before: Formula
    after: Formula
    result: Formula


def _tidying(formula: Formula) -> Change:
    if isinstance(formula, Not) and isinstance(formula.operand, Not):
        return "double negation", formula.operand.operand
    if change := remove_constant(formula):
        return "complement" if isinstance(formula, Not) else "identity", change[0]
    if not isinstance(formula, Compound) or formula.connective not in DUAL:
        return None
    connective, operands = formula.connective, formula.operands
    flat = [part for operand in operands for part in parts_of(connective, operand)]
    if len(flat) > len(operands):
        return "association", joined(connective, flat)
    different = dict.fromkeys(operands)
    if len(different) < len(operands):
        return "idempotence", joined(connective, different)
    for operand in operands:
        if isinstance(operand, Not) and operand.operand in different:
            rest = [other for other in operands if other not in (operand, operand.operand)]
            return "complement", joined(connective, [*rest, connective == OR])
    return None


def _implication(formula: Formula) -> Change:
    if not isinstance(formula, Compound) or formula.connective in DUAL:
        return None
    a, b = formula.operands
    if formula.connective == IMPLIES:
        return "implication", Compound(OR, (Not(a), b))
    both_ways = Compound(AND, (Compound(IMPLIES, (a, b)), Compound(IMPLIES, (b, a))))
    return "implication", both_ways if formula.connective == IFF else Not(both_ways)


def _de_morgan(formula: Formula) -> Change:
    match formula:
        case Not(Compound(connective, operands)) if connective in DUAL:
            return "De Morgan", Compound(DUAL[connective], tuple(map(Not, operands)))
    return None


def _commutation(formula: Formula) -> Change:
    """Puts literals in the order of their atoms, so that equal clauses look equal."""
    if isinstance(formula, Compound) and all(map(as_literal, formula.operands)):
        ordered = tuple(sorted(formula.operands, key=lambda operand: abs(as_literal(operand) or 0)))
        return ("commutation", Compound(formula.connective, ordered)) if ordered != formula.operands else None
    return None


def _distribution(outer: str) -> Law:
    def law(formula: Formula) -> Change:
        parts = parts_of(DUAL[outer], formula)
        for at, part in enumerate(parts if len(parts) > 1 else ()):
            if isinstance(part, Compound) and part.connective == outer:
                spread = [joined(DUAL[outer], (*parts[:at], inner, *parts[at + 1 :])) for inner in part.operands]
                return "distribution", joined(outer, spread)
        return None

    return law


def rewrites(formula: Formula, form: str) -> Iterator[Rewrite]:
    """To `nnf`, `cnf` or `dnf`. Tidying always comes first, which keeps the formula small."""
    laws: list[Law] = [_tidying, _implication, _de_morgan]
    if form in OUTER:
        laws += [_commutation, _distribution(OUTER[form])]
    untouched: list[set[Formula]] = [set() for _ in laws]
    while step := next(filter(None, map(_innermost, laws, [formula] * len(laws), untouched)), None):
        yield step
        formula = step.result


def _innermost(law: Law, formula: Formula, untouched: set[Formula]) -> Rewrite | None:
    if formula in untouched:
        return None
    if isinstance(formula, Not) and (step := _innermost(law, formula.operand, untouched)):
        return step._replace(result=Not(step.result))
    if isinstance(formula, Compound):
        for at, operand in enumerate(formula.operands):
            if step := _innermost(law, operand, untouched):
                operands = (*formula.operands[:at], step.result, *formula.operands[at + 1 :])
                return step._replace(result=Compound(formula.connective, operands))
    if change := law(formula):
        return Rewrite(change[0], formula, change[1], change[1])
    untouched.add(formula)
    return None


def from_table(formula: Formula, form: str) -> Iterator[tuple[tuple[bool, ...], bool, Formula | None]]:
    """Each row with its value and what it adds: a true row a conjunction for `dnf`, a false row a clause for `cnf`."""
    atoms = atoms_in([formula])
    for row in product((True, False), repeat=len(atoms)):
        value = holds(formula, {atom.number for atom, true in zip(atoms, row, strict=True) if true})
        literals = [atom if true == value else opposite(atom) for atom, true in zip(atoms, row, strict=True)]
        yield row, value, joined(DUAL[OUTER[form]], literals) if value == (form == "dnf") else None
