"""Propositional formulas as a textbook has them. Equal formulas compare equal."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from typing import assert_never

from cluework.logic.clauses import Literal

AND, OR, IMPLIES, IFF, XOR = "∧", "∨", "→", "↔", "⊕"
DUAL = {AND: OR, OR: AND}


@dataclass(frozen=True)
class Atom:
    """A propositional letter. `number` is its variable in clauses."""

    number: int
    name: str


class _Connected:
    """A connective with its operands, which is never changed.

    Its hash and size are worked out when it is made, and `==` is a loop. Recursion through `__hash__` or `__eq__`
    uses the C stack, of which a browser has too little for a deep formula.
    """

    def __init__(self, connective: str, operands: tuple[Formula, ...]) -> None:
        self.connective, self.operands = connective, operands
        self.size: int = 1 + sum([size(operand) for operand in operands])
        self._hash = hash((connective, operands))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        pairs: list[tuple[object, object]] = [(self, other)]
        while pairs:
            a, b = pairs.pop()
            if a is b:
                continue
            if not isinstance(a, _Connected):
                if isinstance(b, _Connected) or a != b:
                    return False
            elif isinstance(b, _Connected) and a._outline() == b._outline():
                pairs += zip(a.operands, b.operands, strict=True)
            else:
                return False
        return True

    def _outline(self) -> tuple[int, str, int]:
        return self._hash, self.connective, len(self.operands)


class Not(_Connected):
    """Negation."""

    __match_args__ = ("operand",)

    def __init__(self, operand: Formula) -> None:
        super().__init__("¬", (operand,))
        self.operand = operand


class Compound(_Connected):
    """A connective other than `¬`. `∧` and `∨` take two operands or more, and the others exactly two."""

    __match_args__ = ("connective", "operands")


Formula = bool | Atom | Not | Compound


def size(formula: Formula) -> int:
    """The number of symbols, brackets aside."""
    return formula.size if isinstance(formula, _Connected) else 1


def joined(connective: str, operands: Iterable[Formula]) -> Formula:
    """`∧` or `∨` of any number of formulas."""
    parts = tuple(operands)
    if len(parts) > 1:
        return Compound(connective, parts)
    return parts[0] if parts else connective == AND


def parts_of(connective: str, formula: Formula) -> tuple[Formula, ...]:
    """The conjuncts or disjuncts at the top of the formula. It is the inverse of `joined`."""
    if isinstance(formula, Compound) and formula.connective == connective:
        return formula.operands
    return () if formula is (connective == AND) else (formula,)


def opposite(formula: Formula) -> Formula:
    """The negation, without a double one."""
    if isinstance(formula, bool):
        return not formula
    return formula.operand if isinstance(formula, Not) else Not(formula)


def as_literal(formula: Formula) -> Literal | None:
    """The literal for an atom or a negated atom, and None for any other formula."""
    if isinstance(formula, Not) and isinstance(formula.operand, Atom):
        return -formula.operand.number
    return formula.number if isinstance(formula, Atom) else None


def subformulas(formula: Formula) -> Iterator[Formula]:
    """Each occurrence of a subformula, after its own parts. The whole comes last."""
    pending, backwards = [formula], []
    while pending:
        part = pending.pop()
        backwards.append(part)
        if isinstance(part, _Connected):
            pending += part.operands
    return reversed(backwards)


def atoms_in(formulas: Iterable[Formula]) -> list[Atom]:
    """The atoms that occur, once each, in the order of their numbers."""
    atoms = {part for formula in formulas for part in subformulas(formula) if isinstance(part, Atom)}
    return sorted(atoms, key=lambda atom: atom.number)


def holds(formula: Formula, true: Container[Literal]) -> bool:
    """Whether the formula is true when just the atoms with their numbers in `true` are."""
    match formula:
        case Atom():
            return formula.number in true
        case Not():
            return not holds(formula.operand, true)
        case Compound():
            return _truth(formula.connective, [holds(operand, true) for operand in formula.operands])
        case bool():
            return formula
        case _:
            assert_never(formula)


def _truth(connective: str, values: list[bool]) -> bool:
    if connective == AND:
        return all(values)
    if connective == OR:
        return any(values)
    first, second = values
    if connective == IMPLIES:
        return second or not first
    assert connective in (IFF, XOR), connective
    return first == second if connective == IFF else first != second


def show(formula: Formula) -> str:
    """The formula as text. Every compound part gets brackets, so that no precedence need be remembered."""
    match formula:
        case Atom():
            return formula.name
        case Not(Atom(_, name)) if "=" in name:
            return name.replace("=", "≠")
        case Not():
            return "¬" + bracketed(formula.operand)
        case Compound():
            return f" {formula.connective} ".join([bracketed(operand) for operand in formula.operands])
        case bool():
            return "⊤" if formula else "⊥"
        case _:
            assert_never(formula)


def bracketed(formula: Formula) -> str:
    """The formula as an operand is written: in brackets if it is compound."""
    return f"({show(formula)})" if isinstance(formula, Compound) else show(formula)
