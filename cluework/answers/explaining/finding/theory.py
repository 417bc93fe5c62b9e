"""A puzzle encoded for explaining: each instance has clauses of its own, and only facts connect them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from cluework.answers.explaining.facts import Fact
from cluework.answers.explaining.finding.logic_grid import LogicGrid
from cluework.base.budget import Budget
from cluework.dsl.puzzle.domains import Value, as_number
from cluework.dsl.puzzle.tree import Category, Claim, Valuation
from cluework.encoders.cardinality import exactly_one
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import GroundPuzzle, Instance
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.encoders.integers.binary import Number, Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.formulas import FormulaEncoder
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.logic.clauses import Clause, Literal

LISTED_VALUES = 256
"""Of a range with more values, an explanation only says which one is taken, not which are ruled out."""


class Piece(NamedTuple):
    """An instance of a clue, or a category's rule."""

    instance: Instance
    unknowns: Sequence[Unknown]
    clauses: list[Clause]

    @property
    def is_given(self) -> bool:
        return isinstance(self.instance.origin, Claim) and self.instance.origin.kind == "given"


class Theory:
    def __init__(
        self, grounded: GroundPuzzle, instances: Sequence[Instance], solution: Valuation | None, budget: Budget
    ) -> None:
        """A wide unknown only gets a fact for its value in `solution`."""
        self.grounded, self.circuit = grounded, Circuit(budget)
        self.facts: dict[Literal, Fact] = {}
        self.values: dict[Unknown, Mapping[Value, Literal]] = {}
        self.domains: dict[Unknown, list[Clause]] = {}
        self.wide: dict[Unknown, Word] = {}
        with budget.stage("encoding"):
            for family, unknowns in grounded.unknowns.items():
                self.circuit.blame = family.span
                for arguments, unknown in unknowns.items():
                    self.declare(unknown, solution[family][arguments] if solution else None)
            self.grid = LogicGrid(grounded, self.circuit, self.values)
            for (a, b), cell in self.grid.cells.items():
                self.facts.update({cell: Fact(a, b), -cell: Fact(a, b, False)})
            pieces = [self._piece(instance) for instance in instances]
        self.clues = [piece for piece in pieces if not isinstance(piece.instance.origin, Category)]
        self.rules = {piece.instance.origin: piece for piece in pieces if isinstance(piece.instance.origin, Category)}

    def declare(self, unknown: Unknown, solved: Value | None = None) -> None:
        circuit, domain = self.circuit, unknown.family.domain
        values: Mapping[Value, Literal]
        if domain.size > LISTED_VALUES and isinstance(domain.values, range):
            word = self.wide[unknown] = Word.fresh(circuit, domain.values[0], domain.values[-1])
            values = {} if solved is None else {solved: word.equals(as_number(solved))}
        elif domain.size == 2:
            values = Cases.fresh(circuit, domain.values).literals
        else:
            values = dict(zip(domain.values, circuit.fresh_many(domain.size), strict=True))
            circuit.definitions += exactly_one(circuit, list(values.values()))
        self.values[unknown], self.domains[unknown] = values, circuit.definitions
        circuit.other_clauses += len(circuit.definitions)
        circuit.definitions = []
        # Of two values, lacking one is said as having the other.
        self.facts.update({-literal: Fact(unknown, value, False) for value, literal in values.items()})
        self.facts.update({literal: Fact(unknown, value) for value, literal in values.items()})

    def _piece(self, instance: Instance) -> Piece:
        unknowns = walk.unknowns_in(instance.formula) or []
        self.circuit.blame = instance.origin.span
        return Piece(instance, unknowns, self.clauses(instance.formula, unknowns))

    def clauses(self, formula: nodes.Formula, unknowns: Sequence[Unknown]) -> list[Clause]:
        # A new circuit shares no gate with the others.
        circuit = Circuit(self.circuit.budget)
        circuit.variables, circuit.other_clauses = self.circuit.variables, self.circuit.other_clauses
        circuit.blame = self.circuit.blame
        formulas = FormulaEncoder(circuit)
        for unknown in unknowns:
            if isinstance(unknown, Atom):
                formulas.literals[unknown] = self.values[unknown][True]
            else:
                formulas.terms.numbers[unknown] = self._number(unknown, circuit)
        formulas.literals.update(self._cells_in(formula))
        clauses = formulas.clauses(formula) + circuit.definitions
        self.circuit.variables, self.circuit.blame = circuit.variables, circuit.blame
        self.circuit.other_clauses += len(clauses)
        self.circuit.expect(0)
        return clauses

    def _number(self, unknown: Unknown, circuit: Circuit) -> Number:
        if word := self.wide.get(unknown):
            return Word(circuit, word.bits, word.offset, word.low, word.high)
        return Cases(circuit, dict(self.values[unknown]))

    def _cells_in(self, formula: nodes.Formula) -> Iterator[tuple[nodes.Formula, Literal]]:
        """In `a = b or a = c` the comparisons are cells. One that is asserted outright relates values instead."""
        pending = [part for asserted in conjuncts([formula]) for part in walk.parts(asserted) if self.grid.cells]
        seen = set()
        while pending:
            node = pending.pop()
            match node:
                case nodes.Compare("=" | "!=" as operator, Unknown() as a, Unknown() as b) if self.grid.cell(a, b):
                    yield node, self.grid.cell(a, b) * (1 if operator == "=" else -1)
                case _ if node not in seen:
                    seen.add(node)
                    pending += walk.parts(node)

    def literals_on(self, unknowns: Sequence[Unknown]) -> list[Literal]:
        """One literal of each fact that speaks of these unknowns alone."""
        members = [unknown for unknown in unknowns if unknown in self.grid.category_of]
        cells = [cell for a in members for b in members if (cell := self.grid.cells.get((a, b)))]
        return [*dict.fromkeys([abs(x) for unknown in unknowns for x in self.values[unknown].values()]), *cells]
