"""Propositional formulas as a textbook has them. Equal formulas compare equal."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from cluework.logic.clauses import Literal

AND, OR, IMPLIES, IFF, XOR = "∧", "∨", "→", "↔", "⊕"
DUAL = {AND: OR, OR: AND}


@dataclass(frozen=True)
class Atom:
    """`number` is its variable in clauses."""

    number: int
    name: str


@dataclass(frozen=True)
class Not:
    """Negation."""

    operand: Formula


@dataclass(frozen=True)
class Compound:
    """`∧` and `∨` take two operands or more, and the others exactly two."""

    connective: str
    operands: tuple[Formula, ...]

    @cached_property
    def size(self) -> int:
        return 1 + sum([size(operand) for operand in self.operands])

    @cached_property
    def _hash(self) -> int:
        return hash((self.connective, *[hash(operand) for operand in self.operands]))

    def __hash__(self) -> int:
        return self._hash


Formula = bool | Atom | Not | Compound


def size(formula: Formula) -> int:
    """The number of symbols, brackets aside."""
    if isinstance(formula, Not):
        return 1 + size(formula.operand)
    return formula.size if isinstance(formula, Compound) else 1


def joined(connective: str, operands: Iterable[Formula]) -> Formula:
    """`∧` or `∨` of any number of formulas."""
    parts = tuple(operands)
    return Compound(connective, parts) if len(parts) > 1 else parts[0] if parts else connective == AND


def parts_of(connective: str, formula: Formula) -> tuple[Formula, ...]:
    """The inverse of `joined`."""
    if isinstance(formula, Compound) and formula.connective == connective:
        return formula.operands
    return () if formula is (connective == AND) else (formula,)


def opposite(formula: Formula) -> Formula:
    """The negation, without a double one."""
    return (not formula) if isinstance(formula, bool) else formula.operand if isinstance(formula, Not) else Not(formula)


def as_literal(formula: Formula) -> Literal | None:
    if isinstance(formula, Not) and isinstance(formula.operand, Atom):
        return -formula.operand.number
    return formula.number if isinstance(formula, Atom) else None


def subformulas(formula: Formula) -> Iterator[Formula]:
    """Each after its own parts."""
    pending, backwards = [formula], []
    while pending:
        backwards.append(part := pending.pop())
        pending += [part.operand] if isinstance(part, Not) else part.operands if isinstance(part, Compound) else []
    return reversed(backwards)


def atoms_in(formulas: Iterable[Formula]) -> list[Atom]:
    atoms = {part for formula in formulas for part in subformulas(formula) if isinstance(part, Atom)}
    return sorted(atoms, key=lambda atom: atom.number)


def holds(formula: Formula, true: Container[Literal]) -> bool:
    """An atom whose number is not in `true` is false."""
    match formula:
        case Atom():
            return formula.number in true
        case Not():
            return not holds(formula.operand, true)
        case Compound(connective):
            values = [holds(operand, true) for operand in formula.operands]
            if connective in DUAL:
                return all(values) if connective == AND else any(values)
            return values[0] <= values[1] if connective == IMPLIES else (values[0] == values[1]) == (connective == IFF)
    return formula


def show(formula: Formula) -> str:
    """Every compound part gets brackets, so that no precedence need be remembered."""
    match formula:
        case Atom():
            return formula.name
        case Not(Atom(_, name)) if "=" in name:
            return name.replace("=", "≠")
        case Not():
            return "¬" + _bracketed(formula.operand)
        case Compound():
            return f" {formula.connective} ".join([_bracketed(operand) for operand in formula.operands])
    return "⊤" if formula else "⊥"


def _bracketed(formula: Formula) -> str:
    return f"({show(formula)})" if isinstance(formula, Compound) else show(formula)
