"""A whole puzzle as clauses, and a model back as values."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from cluework.base.budget import Budget
from cluework.base.limits import OverLimit, too_deep
from cluework.dsl.puzzle.domains import Value, as_number
from cluework.dsl.puzzle.tree import Arguments, Family, Valuation
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, Instance
from cluework.encoders.grounding.lookups import any_value
from cluework.encoders.grounding.loops import size_of
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.encoders.integers.binary import Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.constraints import size_equation
from cluework.encoders.puzzle.differences import Differences
from cluework.encoders.puzzle.formulas import FormulaEncoder
from cluework.encoders.puzzle.narrowing import ValuesLeft, as_view, conjuncts, narrow, values_left
from cluework.encoders.puzzle.ties import Tie, in_common, shifted, ties
from cluework.logic.clauses import TRUE, Clause, Literal, Model

DIRECT_VALUES = 128
"""A range with more values than this is encoded in binary, unless a big `distinct` needs its values one by one."""

# Pairs shorten the search. With up to so many instances and unknowns, that outweighs making more clauses.
_SMALL_PUZZLE = 2000
_PAIRWISE_IF_SMALL = 18


class EncodedInstance(NamedTuple):
    """The clauses that an instance asserts, and the indices of the circuit's definitions that it brought in."""

    instance: Instance
    clauses: list[Clause]
    definitions: range


class Encoding:
    """The clauses of a ground puzzle.

    With `narrowed` off, any of the instances may be left out and the rest keep their meaning.
    With `by_cuts` the clauses are not complete, and only a model that `circuit.passes` is a solution.
    With `tied`, a variable may stand for a value of several unknowns.
    With `keeps_sums`, the clauses are only complete together with `circuit.kept`.
    """

    def __init__(
        self,
        grounded: GroundPuzzle,
        budget: Budget,
        narrowed: bool = True,
        by_cuts: bool = False,
        tied: bool = False,
        keeps_sums: bool = False,
    ) -> None:
        self.grounded = grounded
        self.circuit = Circuit(budget)
        self.circuit.inspectors = [] if by_cuts else None
        self.circuit.kept = [] if keeps_sums else None
        if len(grounded.instances) + sum(map(len, grounded.unknowns.values())) <= _SMALL_PUZZLE:
            self.circuit.most_pairwise = _PAIRWISE_IF_SMALL
        self.formulas = FormulaEncoder(self.circuit)
        self.numbers = self.formulas.terms.numbers
        self.encoded: list[EncodedInstance] = []
        self.with_steps: list[EncodedInstance] = []
        """Those that say which unknowns could have the next number."""
        with grounded.puzzle.source.reporting(), budget.stage("encoding"):
            facts = list(conjuncts(instance.formula for instance in grounded.instances))
            possible = narrow(facts, budget) if narrowed else {}
            for tie in ties(facts, DIRECT_VALUES, budget.check) if tied else ():
                self._declare_together(tie, possible)
            self._declare(facts, possible)
            if narrowed:
                self.formulas.constraints.differences = Differences(facts, self.numbers)
            if narrowed and by_cuts:
                self._bound_regions(facts)
            for instance in grounded.instances:
                self._add(instance)

    def _declare_together(self, tie: Tie, possible: ValuesLeft) -> None:
        common = in_common(tie, lambda unknown: values_left(unknown, possible))
        if not common:
            return  # The clues clash, as their clauses will show.
        self.circuit.blame = next(iter(tie)).family.span
        literals = Cases.fresh(self.circuit, common).literals
        for unknown, distance in tie.items():
            self.numbers[unknown] = Cases(self.circuit, {shifted(v, distance): literals[v] for v in common})

    def _declare(self, facts: list[Formula], possible: ValuesLeft) -> None:
        circuit = self.circuit
        is_uniform = not possible and not self.numbers
        direct_up_to: dict[Unknown, int] = {}
        for fact in facts:
            if isinstance(fact, nodes.Distinct) and 8 * len(fact.terms) > DIRECT_VALUES:
                direct_up_to.update({view[0]: 8 * len(fact.terms) for term in fact.terms if (view := as_view(term))})
        for family, unknowns in self.grounded.unknowns.items():
            circuit.blame = family.span
            for done, unknown in enumerate(unknowns.values()):
                before = len(circuit.definitions)
                if isinstance(unknown, Atom):
                    self.formulas.literals[unknown] = circuit.fresh()
                    continue
                if unknown in self.numbers:
                    continue
                values = values_left(unknown, possible)
                self.numbers[unknown] = self._number(unknown, values, direct_up_to.get(unknown, DIRECT_VALUES))
                if not done and is_uniform:
                    circuit.expect((len(unknowns) - 1) * (len(circuit.definitions) - before))

    def _bound_regions(self, facts: list[Formula]) -> None:
        terms = self.formulas.terms
        for size, term in filter(None, map(size_equation, facts)):
            if isinstance(term, int | Unknown):
                terms.regions.bound(size, terms.number(term).high)

    def _number(self, unknown: Unknown, values: Sequence[Any], direct_up_to: int) -> Cases | Word:
        domain = unknown.family.domain
        if not values:
            self.circuit.definitions.append(())
            values = domain.values[:1] or [any_value(unknown.family.type)]
        if size_of(values) > direct_up_to and isinstance(domain.values, range):
            return self.formulas.terms.linear.word(as_number(values[0]), as_number(values[-1]))
        return Cases.fresh(self.circuit, values)

    def _add(self, instance: Instance) -> None:
        circuit = self.circuit
        circuit.blame, before, steps = instance.origin.span, len(circuit.definitions), self.formulas.steps
        try:
            clauses = self.formulas.clauses(instance.formula)
        except RecursionError:
            raise too_deep(circuit.blame) from None
        except OverLimit as limit:
            limit.span = limit.span or circuit.blame
            raise
        circuit.other_clauses += len(clauses)
        circuit.expect(0)
        self.encoded.append(EncodedInstance(instance, clauses, range(before, len(circuit.definitions))))
        if self.formulas.steps > steps:
            self.with_steps.append(self.encoded[-1])

    def urgencies(self) -> dict[int, float]:
        """How early to decide each variable: an unknown with few values left first, and any before a helper."""
        urgencies: dict[int, float] = {}
        for term, number in self.numbers.items():
            if type(term) is Unknown and type(number) is Cases and len(number.literals) > 2:
                urgencies |= dict.fromkeys(number.literals.values(), 1 / len(number.literals))
        return urgencies

    def asserted(self) -> list[Clause]:
        """The clauses of all the instances, without the circuit's definitions."""
        return [clause for each in self.encoded for clause in each.clauses]

    def value(self, unknown: Unknown, model: Model) -> Value:
        """The value that a model gives an unknown."""
        if isinstance(unknown, Atom):
            return model.holds(self.formulas.literals[unknown])
        value: Value = self.numbers[unknown].decode(model)
        return value

    def decode(self, model: Model) -> Valuation:
        """The values that a model gives all the unknowns, hidden ones too."""
        valuation: dict[Family, dict[Arguments, Value]] = {}
        for family, unknowns in self.grounded.unknowns.items():
            values = valuation[family] = {}
            for arguments, unknown in unknowns.items():
                self.circuit.budget.check()
                values[arguments] = self.value(unknown, model)
        return valuation

    def has_value(self, unknown: Unknown, value: Any) -> Literal:
        """The literal that is true exactly where an unknown has this value."""
        if isinstance(unknown, Atom):
            return self.formulas.literals[unknown] if value else -self.formulas.literals[unknown]
        return self.numbers[unknown].equals(value)

    def variables(self, unknown: Unknown) -> Iterator[tuple[int, Value | None, int | None]]:
        """Each variable of an unknown, with the value or else the bit that it stands for."""
        if isinstance(unknown, Atom):
            yield self.formulas.literals[unknown], True, None
            return
        number = self.numbers[unknown]
        if isinstance(number, Word):
            yield from ((bit, None, at) for at, bit in enumerate(number.bits))
        else:
            yield from ((literal, value, None) for value, literal in number.literals.items() if 0 < literal < TRUE)

    def projection(self, unknowns: Sequence[Unknown]) -> tuple[list[int], set[int]]:
        """The variables of these unknowns, and those of them that stand in groups of which exactly one holds."""
        shown, one_hot = [], set()
        for unknown in unknowns:
            self.circuit.budget.check()
            variables = [variable for variable, _, _ in self.variables(unknown)]
            shown += variables
            if len(variables) > 1 and isinstance(self.numbers[unknown], Cases):
                one_hot.update(variables)
        return sorted(set(shown)), one_hot
