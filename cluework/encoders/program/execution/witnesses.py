"""Quantifiers in a proof, where the range is too long to write out.

A quantifier is taken at one *witness*, which may be any value: `forall(k, 2, i, n % k)` is `2 <= w < i ==> n % w`. A
real run can pick for `w` the first value that decides, if there is one. So no run is lost, and to prove the claim is to
prove it for every `w`.

To use the claim takes more, since the solver would pick a `w` that says nothing. So where no value decides, each
quantifier is also said to hold at the witnesses of the others, and at the ends of their ranges. That is true of every
real run too, and is what the step from `i` to `i + 1` needs.
"""

from collections.abc import Callable
from typing import NamedTuple

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.execution.memory import Memory
from cluework.encoders.program.execution.runs import Runs
from cluework.encoders.program.terms.terms import Term

_MOST_COMPARED = 6
_PLAIN = tree.Constant | tree.Convert | tree.Unary | tree.Chain | tree.Logical | tree.Ternary | tree.Abbreviation

Evaluate = Callable[[Runs, tree.Expression], Term]


class _Visit(NamedTuple):
    """A quantifier as it was evaluated in this `memory`. `values` are those that others are to be tried at."""

    node: tree.Quantified
    ends: tuple[Term, Term]
    memory: Memory
    is_undecided: Term
    values: tuple[Term, ...]


def is_about_numbers(node: tree.Quantified) -> bool:
    """Whether its body has no array, call or quantifier, so that it can be evaluated again at any time."""
    parts = walk.everything_in([node.body])
    return all(isinstance(each, _PLAIN) or (isinstance(each, tree.Read) and not each.symbol.shape) for each in parts)


class Witnesses:
    """The visits so far. It asks `evaluate` for the value of an expression in some runs."""

    def __init__(self, runs: Runs, evaluate: Evaluate) -> None:
        self.runs, self.memory, self.terms, self._evaluate = runs, runs.memory, runs.terms, evaluate
        self._visits: list[_Visit] = []

    def is_decided(self, node: tree.Quantified, low: Term, high: Term) -> Term:
        """That some value breaks a `forall`, or meets an `exists`."""
        terms, memory, witness = self.terms, self.memory, self.memory.any_value(node.variable)
        is_decided = self._decides(self.runs, node, (low, high), witness)
        past = terms.operate("+", (high, terms.constant(1, high.type)), high.type)
        is_undecided = terms.both(self.runs.reached, terms.negation(is_decided))
        visit = _Visit(node, (low, high), memory.snapshot(), is_undecided, (witness, low, high, past))
        for value in (low, high):
            self._try(visit, value)
        for other in self._visits[-_MOST_COMPARED:]:
            for one, values in ((visit, other.values), (other, visit.values)):
                for value in values:
                    self._try(one, value)
        self._visits.append(visit)
        return is_decided

    def _decides(self, runs: Runs, node: tree.Quantified, ends: tuple[Term, Term], value: Term) -> Term:
        terms, (low, high), state = self.terms, ends, runs.memory.state
        is_inside = terms.both(terms.operate("<=", (low, value), BOOL), terms.operate("<=", (value, high), BOOL))
        slot, outer = runs.memory.slot(node.variable), state.path
        state.values[slot], state.path = value, terms.both(outer, is_inside)
        holds = self._evaluate(runs, node.body)
        state.path = outer
        del state.values[slot]
        return terms.both(is_inside, terms.negation(holds) if node.is_universal else holds)

    def _try(self, visit: _Visit, value: Term) -> None:
        """Says that if no value has decided in that visit, this one does not either."""
        aside = Runs(self.runs.program, visit.memory)
        aside.checking, visit.memory.state.path = "ignore", self.terms.true
        decides = self._decides(aside, visit.node, visit.ends, self.terms.convert(value, visit.node.variable.type))
        self.runs.end_unless(self.terms.negation(self.terms.both(visit.is_undecided, decides)))
