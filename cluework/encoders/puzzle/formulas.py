"""Ground formulas as clauses. The size is linear, and what is already a clause gets no helper variable."""

from collections.abc import Iterable, Iterator, Sequence
from typing import assert_never

from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Atom, Formula, Gate, IfFormula, Link, Not
from cluework.encoders.puzzle.constraints import ConstraintEncoder
from cluework.encoders.puzzle.steps import one_of_the_equations
from cluework.encoders.puzzle.terms import TermEncoder
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, without_constants

# A longer disjunction is named by a helper before it is copied into several clauses.
_COPIED_LITERALS = 4


class FormulaEncoder:
    """Turns formulas into clauses or literals, and hands those about terms on to its `constraints`."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.literals: dict[Formula, Literal] = {True: TRUE, False: FALSE}
        self.terms = TermEncoder(circuit, self.literal)
        self.constraints = ConstraintEncoder(self.terms)
        self.steps = 0
        """How many disjunctions `steps.py` has encoded."""
        self._named: dict[tuple[tuple[Literal, ...], ...], Literal] = {}

    def clauses(self, formula: Formula, positive: bool = True, escapes: Sequence[Literal] = ()) -> list[Clause]:
        """Clauses that can be satisfied exactly where the formula has this sign, or one of `escapes` holds."""
        if type(formula) is nodes.Compare and formula not in self.literals:
            return self._unless(escapes, self.constraints.asserted(formula, positive))
        while isinstance(formula, Not):
            formula, positive = formula.operand, not positive
        if isinstance(formula, bool | Atom | Link) or formula in self.literals:
            return self._unless(escapes, [(self.literal(formula) if positive else -self.literal(formula),)])
        if isinstance(formula, IfFormula):
            condition, escapes = self.literal(formula.condition), self._shortened(escapes)
            then = self.clauses(formula.then, positive, [*escapes, -condition])
            return then + self.clauses(formula.otherwise, positive, [*escapes, condition])
        if not isinstance(formula, Gate):
            return self._unless(escapes, self.constraints.clauses(formula, positive))
        match formula.operator:
            case "xor" | "<->":
                *others, last = [self.literal(operand) for operand in formula.operands]
                odd = self.circuit.parity(others)
                last = last if positive == (formula.operator == "xor") else -last
                return self._unless(escapes, [(odd, last), (-odd, -last)])
            case "and":
                is_a_conjunction = positive
            case "or" | "->":
                is_a_conjunction = not positive
            case _:
                assert_never(formula.operator)
        parts = list(_flatten(formula, positive))
        if is_a_conjunction:
            clauses, escapes = [], self._shortened(escapes)
            for part, sign in parts:
                clauses += self.clauses(part, sign, escapes)
                self.circuit.expect(len(clauses))
            return clauses
        stepping, taken = one_of_the_equations(self.terms, [part for part, sign in parts if sign])
        if taken:
            self.steps += 1
            rest = [(part, sign) for part, sign in parts if not sign or part not in taken]
            return self._unless([*escapes, *self._signed(rest)], stepping)
        # The last compound part of a disjunction takes the others as escapes, and needs no name.
        spread = parts.pop(max((at for at, (part, _) in enumerate(parts) if part not in self.literals), default=-1))
        return self.clauses(*spread, [*escapes, *self._signed(parts)])

    def _signed(self, parts: Iterable[tuple[Formula, bool]]) -> list[Literal]:
        return [self.literal(part) if sign else -self.literal(part) for part, sign in parts]

    def _shortened(self, escapes: Sequence[Literal]) -> Sequence[Literal]:
        return [self.circuit.any_of(escapes)] if len(escapes) > _COPIED_LITERALS else escapes

    def _unless(self, escapes: Sequence[Literal], clauses: list[Clause]) -> list[Clause]:
        if escapes:
            escapes = self._shortened(escapes) if len(clauses) > 1 else escapes
            clauses = [(*escapes, *clause) for clause in clauses]
        return without_constants(clauses)

    def literal(self, formula: Formula) -> Literal:
        """A literal that is true exactly where the formula is."""
        literal = self.literals.get(formula)
        if literal is None:
            literal = self.literals[formula] = self._name(formula)
        return literal

    def _name(self, formula: Formula) -> Literal:
        circuit = self.circuit
        match formula:
            case Not():
                return -self.literal(formula.operand)
            case IfFormula():
                return circuit.choose(*[self.literal(f) for f in (formula.condition, formula.then, formula.otherwise)])
            case Gate(operator="xor" | "<->"):
                odd = circuit.parity([self.literal(operand) for operand in formula.operands])
                return odd if formula.operator == "xor" else -odd
            case Gate(operator="and"):
                return circuit.all_of(self._signed(_flatten(formula, True)))
            case Gate(operator="or" | "->"):
                return circuit.any_of(self._signed(_flatten(formula, True)))
            case nodes.Region() | nodes.Reaches() | nodes.Runs():
                return self.constraints.exactly(formula)
        assert not isinstance(formula, bool | nodes.Unknown | Gate)
        holds = without_constants(self.constraints.clauses(formula, True))
        if len(holds) < 2 or all(len(clause) < 2 for clause in holds):
            return self.circuit.all_hold(holds)
        key = tuple(map(tuple, holds))
        if key not in self._named:
            name = self._named[key] = circuit.fresh()
            circuit.define([(-name, *clause) for clause in holds])
            circuit.define([(name, *clause) for clause in self.constraints.clauses(formula, False)])
        return self._named[key]


def _flatten(gate: Gate, positive: bool) -> Iterator[tuple[Formula, bool]]:
    """The parts, with their signs, of the conjunction or disjunction that the gate is under this sign."""
    conjunctive = (gate.operator == "and") == positive
    pending: list[tuple[Formula, bool]] = [(gate, positive)]
    while pending:
        part, sign = pending.pop()
        if isinstance(part, Not):
            pending.append((part.operand, not sign))
        elif (
            isinstance(part, Gate)
            and (part is gate or not isinstance(part, Link))
            and part.operator in ("and", "or", "->")
            and ((part.operator == "and") == sign) == conjunctive
        ):
            premise_sign = sign != (part.operator == "->")
            pending.append((part.operands[-1], sign))
            pending += [(operand, premise_sign) for operand in reversed(part.operands[:-1])]
        else:
            yield part, sign
