"""Textbook formulas as clauses: by distribution, or by Tseitin's names."""

from collections.abc import Iterator, Sequence
from itertools import chain, count, product
from math import prod
from typing import NamedTuple, assert_never

from cluework.logic.clauses import Clause
from cluework.logic.constants import simplified
from cluework.logic.formula import AND, IFF, IMPLIES, OR, XOR, Atom, Compound, Formula, Not, as_literal, opposite, show
from cluework.logic.problem import Problem, subscripted

MAX_DISTRIBUTED = 128
"""A formula that would give more clauses than this gets helper atoms instead."""

Signed = tuple[Formula, bool]


def _as_clauses(formula: Compound, positive: bool) -> Sequence[Sequence[Signed]]:
    """One connective as a conjunction of disjunctions of its operands."""
    if formula.connective in (IFF, XOR):
        a, b = formula.operands
        agree = (formula.connective == IFF) == positive
        return [[(a, not agree), (b, True)], [(a, agree), (b, False)]]
    assert formula.connective in (AND, OR, IMPLIES), formula.connective
    signed = [(operand, positive) for operand in formula.operands]
    if formula.connective == IMPLIES:
        signed[0] = formula.operands[0], not positive
    return [[part] for part in signed] if (formula.connective == AND) == positive else [signed]


class _Distribution:
    def __init__(self) -> None:
        self._counts: dict[Signed, int] = {}

    def count(self, formula: Formula, positive: bool) -> int:
        if isinstance(formula, Not):
            return self.count(formula.operand, not positive)
        if not isinstance(formula, Compound):
            return 0 if formula is positive else 1
        if (formula, positive) not in self._counts:
            self._counts[formula, positive] = sum([self._count_of(parts) for parts in _as_clauses(formula, positive)])
        return self._counts[formula, positive]

    def _count_of(self, disjunction: Sequence[Signed]) -> int:
        return prod([self.count(part, positive) for part, positive in disjunction])

    def clauses(self, formula: Formula, positive: bool) -> list[Clause]:
        match formula:
            case bool():
                return [] if formula == positive else [()]
            case Atom(number):
                return [(number if positive else -number,)]
            case Not():
                return self.clauses(formula.operand, not positive)
            case Compound():
                clauses: list[Clause] = []
                # `⊤ ∨ φ` has no clause, and writing out those of φ first could take for ever.
                for parts in filter(self._count_of, _as_clauses(formula, positive)):
                    options = [self.clauses(part, sign) for part, sign in parts]
                    clauses += [tuple(chain.from_iterable(chosen)) for chosen in product(*options)]
                return clauses
            case _:
                assert_never(formula)


def distributed(formula: Formula) -> list[Clause]:
    """The formula's clauses by distribution, before clean-up: tautologies and repeated literals stay."""
    return _Distribution().clauses(formula, True)


def distributed_count(formula: Formula) -> int:
    """How many clauses `distributed` would give, without writing them."""
    return _Distribution().count(formula, True)


class Naming(NamedTuple):
    """A helper atom, what it stands for in terms of other atoms, and the clauses that say so."""

    atom: Atom
    meaning: Formula
    clauses: list[Clause]


class Tseitin:
    """Gives subformulas names. `atoms` grows by one for each that is not a literal.

    If it `is_binary`, each gate has two inputs and three clauses, and negation needs no gate.
    """

    def __init__(self, atoms: Sequence[Atom], is_binary: bool = False) -> None:
        self.atoms, self.is_binary = list(atoms), is_binary
        self._literals: dict[Formula, Formula] = {}
        self.namings: dict[Formula, Naming] = {}
        taken = {atom.name for atom in atoms}
        self._names: Iterator[str] = (name for n in count(1) if (name := subscripted("t", n)) not in taken)

    def name(self, formula: Formula) -> Formula:
        """A literal that stands for the formula, once its parts have names. If `is_binary`, it may be a constant."""
        if as_literal(formula):
            return formula
        if formula not in self._literals:
            self._literals[formula] = self._in_pairs(formula) if self.is_binary else self._whole(formula)
        return self._literals[formula]

    def _whole(self, formula: Formula) -> Formula:
        if isinstance(formula, Not):
            return self._gate(Not(self.name(formula.operand)))
        if isinstance(formula, Compound):
            return self._gate(Compound(formula.connective, tuple([self.name(part) for part in formula.operands])))
        return self._gate(formula)

    def _in_pairs(self, formula: Formula) -> Formula:
        if isinstance(formula, Not):
            return opposite(self.name(formula.operand))
        if not isinstance(formula, Compound):
            return formula
        first, *rest = [self.name(operand) for operand in formula.operands]
        if formula.connective in (IFF, XOR):
            there, back = self._pair(IMPLIES, first, rest[0]), self._pair(IMPLIES, rest[0], first)
            agree = self._pair(AND, there, back)
            return agree if formula.connective == IFF else opposite(agree)
        for operand in rest:
            first = self._pair(formula.connective, first, operand)
        return first

    def _pair(self, connective: str, a: Formula, b: Formula) -> Formula:
        meaning = simplified(Compound(connective, (a, b)))
        return self._gate(meaning) if isinstance(meaning, Compound) else meaning

    def _gate(self, meaning: Formula) -> Atom:
        if meaning not in self.namings:
            atom = Atom(len(self.atoms) + 1, next(self._names))
            self.atoms.append(atom)
            self.namings[meaning] = Naming(atom, meaning, distributed(Compound(IFF, (atom, meaning))))
        return self.namings[meaning].atom

    def assertion(self, formula: Formula) -> list[Clause]:
        """The unit clause that says that the formula holds."""
        return distributed(self.name(formula))


def with_clauses(problem: Problem) -> tuple[Problem, list[str]]:
    """The problem with its clauses, and what each helper atom stands for, if it needs any."""
    tseitin, clauses = Tseitin(problem.atoms), list[Clause]()
    pending = problem.formulas()[::-1]
    while pending:
        formula = pending.pop()
        if distributed_count(formula) <= MAX_DISTRIBUTED:
            clauses += distributed(formula)
        elif isinstance(formula, Compound) and formula.connective == AND:
            pending += formula.operands[::-1]
        else:
            clauses += tseitin.assertion(formula)
    clauses += [clause for naming in tseitin.namings.values() for clause in naming.clauses]
    helpers = [show(Compound(IFF, (atom, meaning))) for atom, meaning, _ in tseitin.namings.values()]
    return problem._replace(atoms=tuple(tseitin.atoms), clauses=tuple(clauses)), helpers
