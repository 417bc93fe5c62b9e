"""Normal forms as they are done on paper: by named laws, or from the truth table."""

from collections.abc import Iterator, Sequence
from itertools import product

from cluework.logic.constants import remove_constant
from cluework.logic.formula import (
    AND,
    DUAL,
    IFF,
    IMPLIES,
    OR,
    XOR,
    Atom,
    Compound,
    Formula,
    Not,
    as_literal,
    holds,
    joined,
    opposite,
    parts_of,
)
from cluework.logic.rewriting import Change, Law, double_negation

OUTER = {"cnf": AND, "dnf": OR}


def laws_for(form: str, keeps_contradictions: bool = False) -> list[Law]:
    """The laws that lead to `nnf`, `cnf` or `dnf`. Tidying always comes first, which keeps the formula small."""

    def tidying(formula: Formula) -> Change | None:
        change = double_negation(formula) or remove_constant(formula) or _flattening(formula)
        if change or (keeps_contradictions and isinstance(formula, Compound) and formula.connective == AND):
            return change
        return _complement(formula)

    laws: list[Law] = [tidying, _implication, _de_morgan]
    if form in OUTER:
        laws += [_commutation, _distribution(OUTER[form])]
    return laws


def _flattening(formula: Formula) -> Change | None:
    if not isinstance(formula, Compound) or formula.connective not in DUAL:
        return None
    sign, operands = formula.connective, formula.operands
    flat = [part for operand in operands for part in parts_of(sign, operand)]
    if len(flat) > len(operands):
        return Change("association", f"(φ {sign} ψ) {sign} χ ≡ φ {sign} ψ {sign} χ", joined(sign, flat))
    different = dict.fromkeys(operands)
    if len(different) < len(operands):
        return Change("idempotence", f"φ {sign} φ ≡ φ", joined(sign, different))
    return None


def negated_part(formula: Formula) -> Not | None:
    """An operand of `∧` or `∨` that is the negation of another."""
    if not isinstance(formula, Compound) or formula.connective not in DUAL:
        return None
    operands = set(formula.operands)
    return next((part for part in formula.operands if isinstance(part, Not) and part.operand in operands), None)


def _complement(formula: Formula) -> Change | None:
    negated = negated_part(formula)
    if negated is None or not isinstance(formula, Compound):
        return None
    rest = [other for other in formula.operands if other not in (negated, negated.operand)]
    schema = "φ ∨ ¬φ ≡ ⊤" if formula.connective == OR else "φ ∧ ¬φ ≡ ⊥"
    return Change("complement", schema, joined(formula.connective, [*rest, formula.connective == OR]))


def _implication(formula: Formula) -> Change | None:
    if not isinstance(formula, Compound) or formula.connective in DUAL:
        return None
    a, b = formula.operands
    if formula.connective == IMPLIES:
        return Change("implication", "φ → ψ ≡ ¬φ ∨ ψ", Compound(OR, (Not(a), b)))
    both_ways = Compound(AND, (Compound(IMPLIES, (a, b)), Compound(IMPLIES, (b, a))))
    if formula.connective == IFF:
        return Change("implication", "φ ↔ ψ ≡ (φ → ψ) ∧ (ψ → φ)", both_ways, "biconditional")
    assert formula.connective == XOR, formula.connective
    return Change("implication", "φ ⊕ ψ ≡ ¬((φ → ψ) ∧ (ψ → φ))", Not(both_ways), "exclusive or")


def _de_morgan(formula: Formula) -> Change | None:
    match formula:
        case Not(Compound(sign, operands)) if sign in DUAL:
            schema = f"¬(φ {sign} ψ) ≡ ¬φ {DUAL[sign]} ¬ψ"
            return Change("De Morgan", schema, Compound(DUAL[sign], tuple(map(Not, operands))))
    return None


def _commutation(formula: Formula) -> Change | None:
    """Puts literals in the order of their atoms, so that equal clauses look equal."""
    if isinstance(formula, Compound) and all(map(as_literal, formula.operands)):
        sign = formula.connective
        ordered = tuple(sorted(formula.operands, key=lambda operand: abs(as_literal(operand) or 0)))
        if ordered != formula.operands:
            return Change("commutation", f"φ {sign} ψ ≡ ψ {sign} φ", Compound(sign, ordered))
    return None


def _distribution(outer: str) -> Law:
    inner = DUAL[outer]
    from_the_left = f"φ {inner} (ψ {outer} χ) ≡ (φ {inner} ψ) {outer} (φ {inner} χ)"
    from_the_right = f"(φ {outer} ψ) {inner} χ ≡ (φ {inner} χ) {outer} (ψ {inner} χ)"

    def law(formula: Formula) -> Change | None:
        parts = parts_of(inner, formula)
        for at, part in enumerate(parts if len(parts) > 1 else ()):
            if isinstance(part, Compound) and part.connective == outer:
                spread = [joined(inner, (*parts[:at], each, *parts[at + 1 :])) for each in part.operands]
                return Change("distribution", from_the_left if at else from_the_right, joined(outer, spread))
        return None

    return law


def from_table(
    formula: Formula, atoms: Sequence[Atom], form: str, first: bool = True
) -> Iterator[tuple[tuple[bool, ...], bool, Formula | None]]:
    """Each row with its value and what it adds: a true row a conjunction for `dnf`, a false row a clause for `cnf`.

    In the first row, every atom has the value `first`.
    """
    for row in product((first, not first), repeat=len(atoms)):
        value = holds(formula, {atom.number for atom, true in zip(atoms, row, strict=True) if true})
        literals = [atom if true == value else opposite(atom) for atom, true in zip(atoms, row, strict=True)]
        yield row, value, joined(DUAL[OUTER[form]], literals) if value == (form == "dnf") else None


MAX_COUNT = 10**300
"""Nested `↔` squares the count at each level, so counting stops here."""


def clauses_by_the_laws(formula: Formula) -> int:
    """How many clauses the laws above give if nothing is tidied away. For `dnf`, count those of the negation."""
    counts: dict[Formula, tuple[int, int]] = {}

    def count(part: Formula) -> tuple[int, int]:
        """For the part, and for its negation."""
        if isinstance(part, bool):
            return (0, 1) if part else (1, 0)
        if isinstance(part, Atom):
            return 1, 1
        if isinstance(part, Not):
            return count(part.operand)[::-1]
        if part not in counts:
            counts[part] = _combined(part.connective, [count(operand) for operand in part.operands])
        return counts[part]

    return count(formula)[0]


def _combined(connective: str, operands: list[tuple[int, int]]) -> tuple[int, int]:
    if connective == AND:
        plain, negated = 0, 1
        for each, of_negation in operands:
            plain, negated = min(plain + each, MAX_COUNT), min(negated * of_negation, MAX_COUNT)
        return plain, negated
    if connective == OR:
        return _combined(AND, [operand[::-1] for operand in operands])[::-1]
    a, b = operands
    if connective == IMPLIES:
        return _combined(OR, [a[::-1], b])
    assert connective in (IFF, XOR), connective
    both_ways = _combined(AND, [_combined(IMPLIES, [a, b]), _combined(IMPLIES, [b, a])])
    return both_ways if connective == IFF else both_ways[::-1]
