"""Clauses for the formulas that speak of terms: comparisons, membership, `distinct`, tables and regions."""

from collections.abc import Collection, Sequence
from itertools import combinations, product
from math import prod
from typing import Any

from cluework.base.limits import OverLimit
from cluework.encoders.cardinality import at_most_one, count_among, repeats
from cluework.encoders.graphs.runs import has_runs, matches_runs
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.loops import size_of
from cluework.encoders.grounding.nodes import Atom, Term, Unknown
from cluework.encoders.grounding.number_sets import NumberSet, Primes, Squares
from cluework.encoders.integers import direct, functions
from cluework.encoders.integers.binary import Number, Word
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.differences import Differences
from cluework.encoders.puzzle.terms import TermEncoder
from cluework.logic.clauses import TRUE, Clause, Literal

Constraint = nodes.Compare | nodes.Within | nodes.Distinct | nodes.Holds | nodes.Region | nodes.Reaches | nodes.Runs

_TABULATED_PAIRS = 150
_TABULATED_PARTS = 16
_TABULATED_TUPLES = 1024
_LISTED_SQUARES = 2000
_SIEVED = 1_000_000
_HANDFUL = 4


class ConstraintEncoder:
    """Makes clauses for constraints. They may hold constants, and helpers that no other clause mentions."""

    def __init__(self, terms: TermEncoder) -> None:
        self.terms, self.circuit, self.literal = terms, terms.circuit, terms.literal
        self.differences = Differences((), terms.numbers)

    def clauses(self, node: Constraint, positive: bool) -> list[Clause]:
        """Clauses that can be satisfied exactly where the constraint is true, or where it is false."""
        if isinstance(node, nodes.Compare):
            return self.compare(node.operator if positive else nodes.OPPOSITE[node.operator], node.left, node.right)
        if isinstance(node, nodes.Distinct):
            return self.distinct(node, positive)
        if isinstance(node, nodes.Within):
            return self.within(node, positive)
        if isinstance(node, nodes.Holds):
            return self.holds(node, positive)
        if not positive or isinstance(node, nodes.Reaches):
            return [(self.exactly(node) if positive else -self.exactly(node),)]
        if isinstance(node, nodes.Runs):
            return has_runs(self.circuit, [*map(self.literal, node.formulas)], node.lengths)
        return self.terms.regions.shape(node)

    def exactly(self, node: nodes.Region | nodes.Reaches | nodes.Runs) -> Literal:
        """A literal for one of these, whose own clauses lean on cuts or free helpers and cannot be named."""
        if isinstance(node, nodes.Runs):
            return matches_runs(self.circuit, [*map(self.literal, node.formulas)], node.lengths)
        if isinstance(node, nodes.Reaches):
            return self.terms.regions.reaches(node)
        return -self.circuit.any_of(self.terms.regions.faults(node))

    def asserted(self, node: nodes.Compare, positive: bool) -> list[Clause]:
        """Like `clauses`, for a comparison that needs no literal. An equation on a region's size can then use cuts."""
        if positive and nodes.RegionSize in (type(node.left), type(node.right)):
            equation = size_equation(node)
            if equation and (clauses := self._size_is(*equation)) is not None:
                return clauses
        return self.compare(node.operator if positive else nodes.OPPOSITE[node.operator], node.left, node.right)

    def _size_is(self, size: nodes.RegionSize, term: Term) -> list[Clause] | None:
        regions, linear, number = self.terms.regions, self.terms.linear, self.terms.number(term)
        if number.low == number.high:
            clauses, members = regions.at_most(size, number.low)
            addends, constant = self.terms.count(members)
            return clauses + linear.compare(addends, "=", number.low - constant)
        if not regions.takes_cuts(regions.network(size.graph)):
            return None
        return regions.size_by_cuts(
            size, number.decode, lambda n: self.circuit.all_hold(linear.compare([(1, number)], ">=", n))
        )

    def compare(self, operator: str, left: Term, right: Term) -> list[Clause]:
        """Clauses for a comparison, by the first encoding that fits it. The last resort is a linear sum."""
        if type(left) is type(right) is Unknown and operator in ("=", "!="):
            a, b = self.terms.numbers[left], self.terms.numbers[right]
            if type(a) is Cases and type(b) is Cases:
                return _equality(operator, a, b)
        if isinstance(left, nodes.KNOWN):
            operator, left, right = nodes.MIRRORED[operator], right, left
        if type(left) is nodes.Count and len(left.formulas) <= _HANDFUL and isinstance(right, int):
            holds = nodes.COMPARISONS[operator]
            return self._count_among(left, [count for count in range(_HANDFUL + 1) if holds(count, right)])
        if type(left) is nodes.Element and (clauses := self._looked_up(operator, left, right)) is not None:
            return clauses
        if not (_is_linear(left) and _is_linear(right)):
            clauses = self._tabulate(nodes.Compare(operator, left, right))
            if clauses is None:
                clauses = self._distance(operator, left, right)
            if clauses is not None:
                return clauses
        if operator in ("=", "!=") and not isinstance(left, _SUMS) and not isinstance(right, _SUMS):
            a, b = self.terms.number(left), self.terms.number(right)
            if isinstance(a, Cases) and isinstance(b, Cases):
                return _equality(operator, a, b)
        terms, constant = self.terms.sum([(1, left), (-1, right)])
        return self.terms.linear.compare(terms, operator, -constant)

    def _count_among(self, count: nodes.Count, allowed: Collection[int]) -> list[Clause]:
        return count_among([*map(self.literal, count.formulas)], allowed)

    def _looked_up(self, operator: str, lookup: nodes.Element, right: Term) -> list[Clause] | None:
        """Clauses on the unknown place of a known table, whose entry is compared with a known value. Else None."""
        place = self.terms.numbers.get(lookup.indices[0]) if len(lookup.indices) == 1 else None
        if not isinstance(place, Cases) or not isinstance(right, nodes.KNOWN):
            return None
        entries: dict[Any, Any] = {value: lookup.entries.get((value,)) for value in place.literals}
        if not all(isinstance(entry, nodes.KNOWN) for entry in entries.values()):
            return None
        holds = nodes.COMPARISONS[operator]
        return place.within({value for value, entry in entries.items() if holds(entry, right)})

    def _tabulate(self, node: nodes.Compare) -> list[Clause] | None:
        """The clauses that propagate best, for a small relation on one or two unknowns. Else None."""
        unknowns = walk.unknowns_in(node, _TABULATED_PARTS) or []
        numbers = [self.terms.number(unknown) for unknown in unknowns if not isinstance(unknown, Atom)]
        sides = [number for number in numbers if isinstance(number, Cases)]
        if len(sides) != len(unknowns) or len(sides) not in (1, 2):
            return None
        if len(sides) == 1:
            return sides[0].within({x for x in sides[0].literals if walk.value_of(node, {unknowns[0]: x})})
        (a, b), (first, second) = sides, unknowns
        if len(a.literals) * len(b.literals) > _TABULATED_PAIRS:
            return None
        allowed: list[tuple[Any, Any]] = []
        forbidden: list[tuple[Any, Any]] = []
        for x, y in product(a.literals, b.literals):
            (allowed if walk.value_of(node, {first: x, second: y}) else forbidden).append((x, y))
        if len(forbidden) <= len(a.literals) + len(b.literals):
            return [(-a.literals[x], -b.literals[y]) for x, y in forbidden]
        return direct.related(a, b, allowed)

    def _distance(self, operator: str, left: Term, right: Term) -> list[Clause] | None:
        """Clauses for `abs(t)` against a known number, as two comparisons of `t`. Else None."""
        if not (isinstance(left, nodes.Operation) and left.operator == "abs" and isinstance(right, int) and right >= 0):
            return None
        inner = left.operands[0]
        if not _is_linear(inner):
            return None
        if operator in ("!=", "<", "<="):
            return self.compare(operator, inner, right) + self.compare(nodes.MIRRORED[operator], inner, -right)
        match self.terms.sum([(1, inner)]):
            case [(f, Cases() as a), (g, Cases() as b)], constant if operator == "=":
                gaps = [(x, target - constant - f * x) for x in a.literals for target in {right, -right}]
                return direct.related(a, b, [(x, gap // g) for x, gap in gaps if gap % g == 0])
        sides = (nodes.Compare(operator, inner, right), nodes.Compare(nodes.MIRRORED[operator], inner, -right))
        return [[self.literal(side) for side in sides]]

    def within(self, node: nodes.Within, positive: bool) -> list[Clause]:
        """Clauses for a term being among known values, or if not `positive`, outside them."""
        term, values = node.term, node.values
        if isinstance(term, nodes.Tuple):
            return self.holds(nodes.Holds("", (), term.items, dict.fromkeys(values, True)), positive)  # type: ignore[arg-type]
        if isinstance(term, nodes.Count) and len(term.formulas) <= _HANDFUL:
            return self._count_among(term, [count for count in range(_HANDFUL + 1) if (count in values) == positive])
        if isinstance(values, range) and not isinstance(self.terms.numbers.get(term), Cases):
            if positive:
                return self.compare(">=", term, values.start) + self.compare("<", term, values.stop)
            outside = nodes.Compare("<", term, values.start), nodes.Compare(">=", term, values.stop)
            return [[self.literal(side) for side in outside]]
        number = self.terms.number(term)
        try:
            if isinstance(number, Cases):
                return number.within({value for value in number.literals if (value in values) == positive})
            is_in = self._is_among(number, values)
        except OverLimit as limit:
            raise OverLimit(self.circuit.blame, limit.message, limit.hint) from None
        return [(is_in if positive else -is_in,)]

    def _is_among(self, word: Word, values: Collection[Any]) -> Literal:
        if isinstance(values, Squares) and size_of(values.roots(word.low, word.high)) > _LISTED_SQUARES:
            return functions.is_square(word)
        if isinstance(values, Primes) and word.high - word.low > _SIEVED:
            message = f"'prime' is a table, and its term here takes too many values: the limit is {_SIEVED:,}"
            raise OverLimit(None, message, "Give the term a name with var, over a narrower range.")
        listed = values.between(word.low, word.high) if isinstance(values, NumberSet) else list(values)
        return functions.is_among(word, listed)

    def distinct(self, node: nodes.Distinct, positive: bool) -> list[Clause]:
        """Clauses for `distinct` or its negation: value by value if each term has few, or else by pairs."""
        conditions = [self.literal(condition) for condition in node.conditions or ()]
        if self.circuit.kept is None:
            most, (tables, implied) = 8 * len(node.terms), self.differences.tables(node.terms, positive)
        else:
            most, tables, implied = 0, {}, []  # CP-SAT does better with its integers.
        numbers = [tables.get(term) or self._cases(term, most) for term in node.terms]
        small = [number for number in numbers if number]
        if len(small) < len(numbers):
            return self._pairwise(node.terms, conditions or [TRUE] * len(numbers), positive)
        return implied + self._value_by_value(small, conditions, positive)

    def _value_by_value(self, small: list[Cases], conditions: list[Literal], positive: bool) -> list[Clause]:
        """`distinct` as at most one taker for each value. With no conditions, every term counts."""
        circuit = self.circuit
        circuit.expect(sum(len(number.literals) for number in small))
        takers: dict[Any, list[Literal]] = {}
        for at, number in enumerate(small):
            for value, literal in number.literals.items():
                takers.setdefault(value, []).append(circuit.both(conditions[at], literal) if conditions else literal)
        if not positive:
            return [[repeat for group in takers.values() for repeat in repeats(circuit, group)]]
        if not conditions and len(takers) < len(small):
            return [()]
        clauses: list[Clause] = []
        for group in takers.values():
            if len(group) > 1:
                clauses += at_most_one(circuit, group)
        if not conditions and len(takers) == len(small):
            clauses += takers.values()  # A permutation uses every value, which lets a value find its place.
        return clauses

    def _cases(self, term: Term, most: int) -> Cases | None:
        """The term with a literal for each value, if it has few."""
        if not isinstance(term, nodes.Tuple):
            return self.terms.small(self.terms.number(term), most)
        items = [cases.literals for item in term.items if (cases := self._cases(item, most))]
        if len(items) < len(term.items) or prod(map(len, items)) > _TABULATED_TUPLES:
            return None
        combined = {values: self.circuit.all_of(map(dict.__getitem__, items, values)) for values in product(*items)}
        return Cases(self.circuit, combined)

    def _differ(self, a: Term, b: Term) -> list[Clause]:
        if any(isinstance(term, nodes.Tuple | tuple) for term in (a, b)) or self._is_a_tuple(a):
            return [(self.literal(nodes.comparison("!=", a, b)),)]
        numbers = [(1, self.terms.number(a)), (-1, self.terms.number(b))]
        return self.terms.linear.compare(numbers, "!=", 0) if numbers[0][1] is not numbers[1][1] else [()]

    def _is_a_tuple(self, term: Term) -> bool:
        number = self.terms.number(term)
        return isinstance(number, Cases) and isinstance(number.low, tuple)

    def _pairwise(self, terms: Sequence[Term], conditions: list[Literal], positive: bool) -> list[Clause]:
        self.circuit.expect(len(terms) * len(terms))
        clauses: list[Clause] = []
        clashes = []
        for (a, if_a), (b, if_b) in combinations(zip(terms, conditions, strict=True), 2):
            differ = self._differ(a, b)
            if positive:
                clauses += [(-if_a, -if_b, *clause) for clause in differ]
            else:
                clashes.append(self.circuit.all_of([if_a, if_b, -self.circuit.all_hold(differ)]))
        return clauses if positive else [clashes]

    def holds(self, node: nodes.Holds, positive: bool) -> list[Clause]:
        """Clauses for a predicate at unknown arguments, or for its negation."""
        indices = [self.terms.number(index) for index in node.indices]
        match indices:
            case [Cases() as a, Cases() as b] if positive and all(entry is True for entry in node.entries.values()):
                return direct.related(a, b, [(x, y) for x, y in node.entries])
        keyed = [(key, self.literal(entry)) for key, entry in self.terms.keyed(node, indices)]
        clauses: list[Clause] = [(*[-k for k in key], entry if positive else -entry) for key, entry in keyed]
        return clauses + self._one_of([key for key, _ in keyed], indices) if positive else clauses

    def _one_of(self, keys: Sequence[list[Literal]], indices: Sequence[Number]) -> list[Clause]:
        """Clauses for the indices being at one of the keys. A value is ruled out once no key is left that has it."""
        rows = [self.circuit.all_of(key) for key in keys]
        clauses: list[Clause] = [rows]
        for at, index in enumerate(indices):
            if isinstance(index, Cases) and len(indices) > 1:
                supports = {literal: [-literal] for literal in index.literals.values()}
                for key, row in zip(keys, rows, strict=True):
                    supports[key[at]].append(row)
                clauses += supports.values()
        return clauses


_SUMS = (nodes.Linear, nodes.Count, nodes.RegionSize)


def size_equation(formula: nodes.Formula) -> tuple[nodes.RegionSize, Term] | None:
    """The size and the other term, if the formula equates the size of a region with something."""
    if type(formula) is nodes.Compare and formula.operator == "=":
        for one, other in ((formula.left, formula.right), (formula.right, formula.left)):
            if isinstance(one, nodes.RegionSize):
                return one, other
    return None


def _is_linear(term: Term) -> bool:
    if isinstance(term, nodes.Linear):
        return all(isinstance(part, Unknown | nodes.Count) for _, part in term.terms)
    return isinstance(term, (Unknown, *nodes.KNOWN, nodes.Count, nodes.RegionSize))


def _equality(operator: str, a: Cases, b: Cases) -> list[Clause]:
    if len(b.literals) == 1:
        literal = a.equals(next(iter(b.literals)))
        return [(literal if operator == "=" else -literal,)]
    if operator == "=":
        return direct.related(a, b, zip(a.literals, a.literals, strict=True))
    other = b.literals
    return [(-literal, -other[value]) for value, literal in a.literals.items() if value in other]
