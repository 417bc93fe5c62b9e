"""Tables for the differences in a `distinct`, such as the gaps between the marks of a ruler.

A table leaves out the pairs of values that the clues rule out. If `x < y`, then `y - x` has no value below 1. If x and
y differ, `abs(x - y)` is never 0, and then n - 1 such distances among n values must take every value that is left.
Like narrowing, this is only valid while every clue stands.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula, Term, Unknown
from cluework.encoders.integers import direct
from cluework.encoders.integers.binary import Number
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.bounds import inequalities
from cluework.logic.clauses import Clause

MOST_PAIRS = 1_000_000
"""In all the tables of one `distinct`."""
EXACT_PAIRS = 1024


class _Pair(NamedTuple):
    """`f * a + g * b + constant`, or the absolute value of that."""

    f: int
    a: Unknown
    g: int
    b: Unknown
    constant: int
    is_absolute: bool


def _as_pair(term: Term) -> _Pair | None:
    is_absolute = isinstance(term, nodes.Operation) and term.operator == "abs"
    match term.operands[0] if isinstance(term, nodes.Operation) and is_absolute else term:
        case nodes.Linear([(f, Unknown() as a), (g, Unknown() as b)], constant) if a is not b:
            return _Pair(f, a, g, b, constant, is_absolute)
    return None


class Differences:
    """Makes the tables. `facts` hold in every model, and `numbers` has the unknowns."""

    def __init__(self, facts: Sequence[Formula], numbers: Mapping[Term, Number]) -> None:
        self._facts, self._numbers = facts, numbers
        self._gaps: dict[Unknown, dict[Unknown, int]] = {}

    def tables(self, terms: Sequence[Term], must_differ: bool) -> tuple[dict[Term, Cases], list[Clause]]:
        """A literal for each value of those terms that combine two small unknowns, unless that takes too many.

        Where the terms `must_differ`, a literal that is true for no reason can only do harm. So a large table then
        just implies its literals, which halves the search. Those clauses come second, and are for the caller to assert.
        """
        small: dict[Term, tuple[_Pair, Cases, Cases]] = {}
        for term in terms:
            if pair := _as_pair(term):
                a, b = self._numbers[pair.a], self._numbers[pair.b]
                if isinstance(a, Cases) and isinstance(b, Cases) and a is not b:
                    small[term] = pair, a, b
        tables: dict[Term, Cases] = {}
        clauses: list[Clause] = []
        if sum(len(a.literals) * len(b.literals) for _, a, b in small.values()) > MOST_PAIRS:
            return tables, clauses
        for term, (pair, a, b) in small.items():
            results = self._results(pair, a, b)
            a.circuit.expect(len(clauses) + len(results))
            if must_differ and len(results) > EXACT_PAIRS:
                values = sorted(set(results.values()))
                literals = dict(zip(values, a.circuit.fresh_many(len(values)), strict=True))
                clauses += [(-a.literals[x], -b.literals[y], literals[value]) for (x, y), value in results.items()]
                tables[term] = Cases(a.circuit, literals)
            elif results:
                tables[term] = direct.tabulate(results, a, b)
        return tables, clauses

    def _results(self, pair: _Pair, a: Cases, b: Cases) -> dict[tuple[int, int], int]:
        """The value of the term for each pair of values that the facts allow."""
        above, below = self._gaps_above(pair.a).get(pair.b), self._gaps_above(pair.b).get(pair.a)
        differ = not self._groups.get(pair.a, set()).isdisjoint(self._groups.get(pair.b, ()))
        results = {}
        for x in a.literals:
            for y in b.literals:
                if (differ and x == y) or (above and y - x < above) or (below and x - y < below):
                    continue
                value = pair.f * x + pair.g * y + pair.constant
                results[x, y] = abs(value) if pair.is_absolute else value
        return results

    @cached_property
    def _groups(self) -> dict[Term, set[int]]:
        """For each term, the numbers of the `distinct` facts that it stands in."""
        groups: dict[Term, set[int]] = {}
        for number, fact in enumerate(self._facts):
            for term in fact.terms if isinstance(fact, nodes.Distinct) and not fact.conditions else ():
                groups.setdefault(term, set()).add(number)
        return groups

    @cached_property
    def _steps(self) -> dict[Unknown, dict[Unknown, int]]:
        """For each unknown, those that one fact puts above it, each with by how much at least."""
        steps: dict[Unknown, dict[Unknown, int]] = {}
        for factors, gap in inequalities(self._facts):
            if gap > 0 and sorted(factors.values()) == [-1, 1]:
                upper, lower = sorted(factors, key=factors.__getitem__)
                steps.setdefault(lower, {})[upper] = gap
        return steps

    def _gaps_above(self, start: Unknown) -> dict[Unknown, int]:
        """The same for a chain of facts. Any chain gives a true gap, so the first that is found will do."""
        if start not in self._gaps:
            gaps, pending = {start: 0}, [start]
            for lower in pending:
                for upper, gap in self._steps.get(lower, {}).items():
                    if upper not in gaps:
                        gaps[upper] = gaps[lower] + gap
                        pending.append(upper)
            self._gaps[start] = gaps
        return self._gaps[start]
