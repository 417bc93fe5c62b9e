"""The literals of a story: one for each fact. Each clue gets clauses of its own, so only facts connect two clues."""

from collections.abc import Iterator, Mapping, Sequence

from cluework.answers.explaining.finding.facts import Fact
from cluework.base.budget import Budget
from cluework.base.reachability import reachable
from cluework.dsl.puzzle.domains import Value, as_number
from cluework.dsl.puzzle.tree import Valuation
from cluework.encoders.cardinality import exactly_one
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.encoders.integers.binary import Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.formulas import FormulaEncoder
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.logic.clauses import Clause, Literal

LISTED_VALUES = 256
"""Of a range with more values, an explanation only says which one is taken, not which are ruled out."""


class Theory:
    """The `facts` by their literals, and the literals of each unknown's `values`."""

    def __init__(self, grounded: GroundPuzzle, solution: Valuation | None, budget: Budget) -> None:
        self.grounded, self.circuit = grounded, Circuit(budget)
        self.has_a_solution = solution is not None
        self.facts: dict[Literal, Fact] = {}
        self.values: dict[Unknown, Mapping[Value, Literal]] = {}
        self.wide: set[Unknown] = set()
        self._cells: dict[tuple[Unknown, Unknown], Literal] = {}
        with budget.stage("encoding"):
            for family, unknowns in grounded.unknowns.items():
                self.circuit.blame = family.span
                for arguments, unknown in unknowns.items():
                    self.declare(unknown, solution[family][arguments] if solution else None)

    def declare(self, unknown: Unknown, solved: Value | None = None) -> None:
        """Makes the facts of an unknown. One with too many values to list is `wide`, and has one for `solved` only."""
        circuit, domain = self.circuit, unknown.family.domain
        values: Mapping[Value, Literal]
        if domain.size > LISTED_VALUES and isinstance(domain.values, range):
            self.wide.add(unknown)
            word = Word.fresh(circuit, domain.values[0], domain.values[-1])
            values = {} if solved is None else {solved: word.equals(as_number(solved))}
        elif domain.size == 2:
            values = Cases.fresh(circuit, domain.values).literals
        else:
            values = dict(zip(domain.values, circuit.fresh_many(domain.size), strict=True))
            circuit.definitions += exactly_one(circuit, list(values.values()))
        self.values[unknown] = values
        # The ledger's groups stand for these clauses, which are only counted against the limit.
        circuit.other_clauses += len(circuit.definitions)
        circuit.definitions = []
        # Of two values, lacking one is said as having the other.
        self.facts.update({-literal: Fact(unknown, value, False) for value, literal in values.items()})
        self.facts.update({literal: Fact(unknown, value) for value, literal in values.items()})

    def declare_cell(self, a: Unknown, b: Unknown) -> None:
        """Makes the fact that two members of a logic grid have the same value."""
        cell = self._cells[a, b] = self._cells[b, a] = self.circuit.fresh()
        self.facts.update({cell: Fact(a, b), -cell: Fact(a, b, False)})

    def cell(self, a: Unknown, b: Unknown) -> Literal:
        """The literal which says that two members have the same value, or 0 if they have no cell."""
        return self._cells.get((a, b), 0)

    def clauses(self, formula: nodes.Formula, unknowns: Sequence[Unknown]) -> list[Clause]:
        """A formula over these unknowns, none of them wide, as clauses over their facts and new helpers."""
        # A new circuit shares no gate with the others.
        circuit = Circuit(self.circuit.budget)
        circuit.variables, circuit.other_clauses = self.circuit.variables, self.circuit.other_clauses
        circuit.blame = self.circuit.blame
        formulas = FormulaEncoder(circuit)
        for unknown in unknowns:
            if isinstance(unknown, Atom):
                formulas.literals[unknown] = self.values[unknown][True]
            else:
                formulas.terms.numbers[unknown] = Cases(circuit, dict(self.values[unknown]))
        formulas.literals.update(self._cells_in(formula))
        clauses = formulas.clauses(formula) + circuit.definitions
        self.circuit.variables, self.circuit.blame = circuit.variables, circuit.blame
        self.circuit.other_clauses += len(clauses)
        self.circuit.expect(0)
        return clauses

    def _cells_in(self, formula: nodes.Formula) -> Iterator[tuple[nodes.Formula, Literal]]:
        """The comparisons that are cells, as in `a = b or a = c`. One asserted outright relates values instead."""
        parts = [part for asserted in conjuncts([formula]) for part in walk.parts(asserted) if self._cells]
        for node in reachable(parts, walk.parts):
            match node:
                case nodes.Compare("=" | "!=" as operator, Unknown() as a, Unknown() as b) if cell := self.cell(a, b):
                    yield node, cell if operator == "=" else -cell
