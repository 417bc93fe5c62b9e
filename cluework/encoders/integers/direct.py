"""The direct encoding: a literal for each value, of which exactly one is true. It propagates best."""

from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from cluework.encoders.cardinality import exactly_one
from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model


class Cases:
    """A term with a literal for each of its values, which are all integers or all names."""

    def __init__(self, circuit: Circuit, literals: dict[Any, Literal]) -> None:
        self.circuit = circuit
        self.literals = literals

    @staticmethod
    def fresh(circuit: Circuit, values: Sequence[Any]) -> "Cases":
        """A new unknown that takes exactly one of the values. Two values share one variable."""
        if len(values) == 1:
            return Cases(circuit, {values[0]: TRUE})
        if len(values) == 2:
            second = circuit.fresh()
            return Cases(circuit, {values[0]: -second, values[1]: second})
        literals = circuit.fresh_many(len(values))
        circuit.definitions += exactly_one(circuit, literals)
        return Cases(circuit, dict(zip(values, literals, strict=True)))

    @cached_property
    def values(self) -> list[int]:
        """The values that have a literal, in rising order."""
        return sorted(self.literals)

    @property
    def low(self) -> int:
        return self.values[0]

    @property
    def high(self) -> int:
        return self.values[-1]

    def equals(self, value: Any) -> Literal:
        """The literal for this value, or `FALSE` if it has none."""
        return self.literals.get(value, FALSE)

    def at_least(self, bound: int) -> Literal:
        """A literal that says that the number is `bound` or more."""
        at = bisect_left(self.values, bound)
        if at == 0:
            return TRUE
        return FALSE if at == len(self.values) else self._ladder[at - 1]

    @cached_property
    def _ladder(self) -> list[Literal]:
        """The order encoding of the same number: a rung for each value but the lowest."""
        literals = [self.literals[value] for value in self.values]
        if len(literals) == 2:
            return [literals[1]]
        rungs = [-literals[0], *self.circuit.fresh_many(len(literals) - 3), literals[-1]]
        for exact, rung, above in zip(literals[1:], rungs, rungs[1:], strict=False):
            self.circuit.define(((-exact, rung), (-above, rung), (-rung, exact, above), (-exact, -above)))
        return rungs

    def decode(self, model: Model) -> Any:
        """The value whose literal is true in the model."""
        return next(value for value, literal in self.literals.items() if model.holds(literal))

    def within(self, allowed: Container[Any]) -> list[Clause]:
        """Clauses that keep the value among the allowed ones."""
        inside = [literal for value, literal in self.literals.items() if value in allowed]
        if len(inside) < 2:
            return [inside]
        return [(-literal,) for value, literal in self.literals.items() if value not in allowed]

    def mapped(self, function: Callable[[Any], Any]) -> "Cases":
        """The function of this term, with no new literals unless two values give one result."""
        return from_options(self.circuit, [(function(value), literal) for value, literal in self.literals.items()])


def from_options(circuit: Circuit, options: Iterable[tuple[Any, Literal]]) -> Cases:
    """The term that has the value beside the one true literal. Several may have the same value."""
    groups: dict[Any, list[Literal]] = {}
    for value, literal in options:
        if literal != FALSE:
            groups.setdefault(value, []).append(literal)
    return Cases(circuit, {value: circuit.any_of(group) for value, group in groups.items()})


def combine(function: Callable[[int, int], int], a: Cases, b: Cases) -> Cases:
    """Tabulates a function of two numbers."""
    return tabulate({(x, y): function(x, y) for x in a.literals for y in b.literals if a is not b or x == y}, a, b)


def tabulate(results: Mapping[tuple[int, int], int], a: Cases, b: Cases) -> Cases:
    """The number that has these results for the values of the two. A pair that is not listed must be impossible."""
    circuit = a.circuit
    pairs: dict[int, list[tuple[Literal, Literal]]] = {}
    for (x, y), value in results.items():
        pairs.setdefault(value, []).append((a.literals[x], b.literals[y]))
    result = Cases.fresh(circuit, list(pairs))
    for value, literal in result.literals.items():
        circuit.define([(-is_x, -is_y, literal) for is_x, is_y in pairs[value]])
        circuit.define([(-literal, *dict.fromkeys(side)) for side in zip(*pairs[value], strict=True)])
    return result


def select(circuit: Circuit, options: Sequence[tuple[Literal, Cases]]) -> Cases:
    """The number whose selector is true. Exactly one is."""
    if all(len(option.literals) == 1 for _, option in options):
        return from_options(circuit, [(next(iter(option.literals)), chosen) for chosen, option in options])
    result = Cases.fresh(circuit, list(dict.fromkeys(value for _, option in options for value in option.literals)))
    circuit.expect(sum(2 * len(option.literals) for _, option in options))
    supports: dict[Any, list[Literal]] = {value: [] for value in result.literals}
    for chosen, option in options:
        for value, literal in option.literals.items():
            outcome = result.literals[value]
            circuit.define(((-chosen, -literal, outcome), (-chosen, literal, -outcome)))
            supports[value].append(chosen)
    circuit.define([(-result.literals[value], *selectors) for value, selectors in supports.items()])
    return result


def related(a: Cases, b: Cases, pairs: Iterable[tuple[Any, Any]]) -> list[Clause]:
    """Clauses that allow only these pairs: each value needs a partner. This support encoding keeps arc consistency."""
    partners_of_a: dict[Any, list[Literal]] = {x: [-literal] for x, literal in a.literals.items()}
    partners_of_b: dict[Any, list[Literal]] = {y: [-literal] for y, literal in b.literals.items()}
    for x, y in pairs:
        if x in partners_of_a and y in partners_of_b:
            partners_of_a[x].append(b.literals[y])
            partners_of_b[y].append(a.literals[x])
    clauses = [clause for clause in partners_of_a.values() if len(clause) <= len(b.literals)]
    clauses += [clause for clause in partners_of_b.values() if len(clause) <= len(a.literals)]
    # Where the two share their literals, a value can be its own partner.
    return [clause for clause in clauses if -clause[0] not in clause]
