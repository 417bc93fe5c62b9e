"""Clauses and kept sums as a model of CP-SAT, and its values back as a model of the clauses."""

from collections.abc import Callable, Sequence
from typing import Any, assert_never

from ortools.sat.python import cp_model

from cluework.logic.arithmetic import Between, Binary, Cycle, Direct, Greatest, Kept, Product, Sum
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model


class Translation:
    """A variable is made when it is first mentioned, so the bits of most integers are never made."""

    def __init__(self, kept: Sequence[Kept], check: Callable[[], None]) -> None:
        self._kept, self._taken, self._check = kept, 0, check
        self._problem = cp_model.CpModel()
        self.largest = 0
        """No integer or sum so far can be further from 0."""
        self._booleans: dict[int, cp_model.IntVar] = {}
        self._integers: dict[Binary | Direct, cp_model.IntVar] = {}
        self._unspelled: list[Binary] = []
        """The integers whose bits have not been mentioned."""

    def add(self, clauses: Sequence[Clause]) -> None:
        """Adds clauses for good."""
        for clause in clauses:
            self._check()
            self._problem.add_bool_or([self._literal(literal) for literal in clause])

    def problem(self, facts: Sequence[Literal], objective: Sum | None = None) -> cp_model.CpModel:
        """A copy of all so far, with some facts and an objective of its own."""
        for each in self._kept[self._taken :]:
            self._check()
            self._take(each)
        self._taken = len(self._kept)
        literals = [self._literal(literal) for literal in facts]
        goal = None if objective is None else self._sum(objective)
        self._spell_out_mentioned()
        problem = self._problem.clone()
        problem.add_bool_and(literals)
        if goal is not None:
            problem.minimize(goal)
        return problem

    def model(self, values: Sequence[int]) -> Model:
        """The literals that go with CP-SAT's values."""
        truths = {variable: bool(values[own.index]) for variable, own in self._booleans.items()}
        for integer in self._unspelled:
            number = values[self._integers[integer].index] - integer.offset
            truths |= {bit: bool(number >> at & 1) for at, bit in enumerate(integer.bits)}
        truths.pop(TRUE, None)
        return Model([v if truths.get(v) else -v for v in range(1, max(truths, default=0) + 1)])

    def _literal(self, literal: Literal) -> Any:
        variable = self._booleans.get(abs(literal))
        if variable is None:
            variable = self._booleans[abs(literal)] = self._problem.new_bool_var("")
            if literal in (TRUE, FALSE):
                self._problem.add_bool_or([variable])
        return variable if literal > 0 else ~variable

    def _integer(self, integer: Binary | Direct) -> cp_model.IntVar:
        problem = self._problem
        if integer in self._integers:
            return self._integers[integer]
        if isinstance(integer, Binary):
            variable = problem.new_int_var(integer.low, integer.high, "")
            self._unspelled.append(integer)
        else:
            variable = problem.new_int_var_from_domain(cp_model.Domain.from_values(list(integer.literals)), "")
            for value, literal in integer.literals.items():
                problem.add(variable == value).only_enforce_if(self._literal(literal))
                problem.add(variable != value).only_enforce_if(self._literal(-literal))
        self._integers[integer] = variable
        self.largest = max(self.largest, _size_of(integer))
        return variable

    def _sum(self, total: Sum) -> cp_model.LinearExpr:
        size = sum(abs(factor) * _size_of(each) for factor, each in total.terms)
        self.largest = max(self.largest, size + abs(total.constant))
        parts = [self._literal(each) if isinstance(each, int) else self._integer(each) for _, each in total.terms]
        return cp_model.LinearExpr.weighted_sum(parts, [factor for factor, _ in total.terms]) + total.constant

    def _spell_out_mentioned(self) -> None:
        unspelled, self._unspelled = self._unspelled, []
        for integer in unspelled:
            if self._booleans.keys().isdisjoint(integer.bits):
                self._unspelled.append(integer)
            else:
                in_bits = Sum([(1 << at, bit) for at, bit in enumerate(integer.bits)], integer.offset)
                self._problem.add(self._integers[integer] == self._sum(in_bits))

    def _take(self, kept: Kept) -> None:
        problem = self._problem
        match kept:
            case Binary():
                self._integer(kept)
            case Between(literal, total, low, high):
                inside, value = cp_model.Domain(low, high), self._sum(total)
                problem.add_linear_expression_in_domain(value, inside).only_enforce_if(self._literal(literal))
                outside = problem.add_linear_expression_in_domain(value, inside.complement())
                outside.only_enforce_if(self._literal(-literal))
            case Greatest(result, operands):
                problem.add_max_equality(self._sum(result), [*map(self._sum, operands)])
            case Product(result, operands):
                problem.add_multiplication_equality(self._sum(result), [*map(self._sum, operands)])
            case Cycle(switch, vertices, arcs):
                # A vertex with an arc to itself stays out of the cycle, as all do where the switch is off.
                loops = [(vertex, vertex, -switch) for vertex in range(vertices)]
                problem.add_circuit([(a, b, self._literal(literal)) for a, b, literal in (*arcs, *loops)])
            case _:
                assert_never(kept)


def _size_of(part: Binary | Direct | Literal) -> int:
    if isinstance(part, Binary):
        return max(-part.low, part.high)
    return max(map(abs, part.literals)) if isinstance(part, Direct) else 1
