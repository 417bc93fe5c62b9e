"""The laws for ⊤ and ⊥."""

from collections.abc import Callable
from typing import assert_never

from cluework.logic.formula import AND, DUAL, IFF, IMPLIES, XOR, Atom, Compound, Formula, Not, joined, show
from cluework.logic.notation import PHI
from cluework.logic.rewriting import Change, double_negation

# By what is left of φ and the constant.
_NAMES: dict[Formula, str] = {PHI: "identity", True: "domination", False: "domination"}


def remove_constant(formula: Formula) -> Change | None:
    """The law that removes a constant which is an operand of the main connective, if there is one."""
    if isinstance(formula, Not) and isinstance(formula.operand, bool):
        return Change("complement", f"{show(formula)} ≡ {show(not formula.operand)}", not formula.operand)
    if not isinstance(formula, Compound):
        return None
    for at, operand in enumerate(formula.operands):
        if isinstance(operand, bool):
            rest = formula.operands[:at] + formula.operands[at + 1 :]
            pattern = Compound(formula.connective, (PHI, operand) if at else (operand, PHI))
            left = _beside(formula.connective, operand, at, (PHI,))
            after = _beside(formula.connective, operand, at, rest)
            return Change("identity", f"{show(pattern)} ≡ {show(left)}", after, _NAMES.get(left, "negation"))
    return None


def _beside(connective: str, constant: bool, at: int, rest: tuple[Formula, ...]) -> Formula:
    """What is left of a compound formula with the constant as operand `at`, and the `rest` as the others."""
    if connective in DUAL:
        return joined(connective, rest) if constant == (connective == AND) else constant
    if connective == IMPLIES:
        if at == 0:
            return rest[0] if constant else True
        return True if constant else Not(rest[0])
    assert connective in (IFF, XOR), connective
    return rest[0] if constant == (connective == IFF) else Not(rest[0])


def substituted(formula: Formula, literal: int) -> Formula:
    """The formula with the constant that makes the literal true in place of its atom."""
    number = abs(literal)
    return _rebuilt(formula, lambda part: literal > 0 if isinstance(part, Atom) and part.number == number else part)


def simplified(formula: Formula) -> Formula:
    """The formula without constant operands and double negations, in one pass."""

    def at_the_top(part: Formula) -> Formula:
        while change := remove_constant(part) or double_negation(part):
            part = change.after
        return part

    return _rebuilt(formula, at_the_top)


def _rebuilt(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    """The formula with `change` applied to each part, after that part's own parts."""
    match formula:
        case Not():
            return change(Not(_rebuilt(formula.operand, change)))
        case Compound():
            return change(Compound(formula.connective, tuple([_rebuilt(part, change) for part in formula.operands])))
        case Atom() | bool():
            return change(formula)
        case _:
            assert_never(formula)
