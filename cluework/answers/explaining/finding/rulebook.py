"""Gives each part of each clue to the kind of reasoning that suits it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, is_dataclass, replace
from itertools import product
from math import prod
from typing import Any

from cluework.answers.explaining.finding.arithmetic import Bounds, CaseList, Sum, as_a_sum
from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.ledger import Group, Ledger, Source
from cluework.answers.explaining.finding.networks import Networks
from cluework.answers.explaining.finding.notes import Propagator
from cluework.answers.explaining.finding.theory import Theory
from cluework.dsl.puzzle.domains import Kind, Value
from cluework.dsl.puzzle.tree import Category
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.encoders.puzzle.narrowing import as_view, conjuncts
from cluework.logic.clauses import Clause, Literal

_MOST_PAIRS = 2_500
_MOST_IN_A_CASE = 12


class Rulebook:
    """The clues as a ledger and propagators. What fits neither, as on a wide unknown, is left to a search."""

    def __init__(self, theory: Theory) -> None:
        self.theory, self.ledger = theory, Ledger(theory)
        self.instances: list[Instance] = []
        self.scopes: list[list[Unknown]] = []
        self.networks = Networks(self.ledger)
        self._watchers: dict[Literal, list[Propagator]] = {}
        self._rewritten: dict[Any, Any] = {}

    def add(self, instances: Iterable[Instance]) -> None:
        """Takes in the instances. Those of clues are numbered by their place in `instances` and `scopes`."""
        in_a_grid = {category for grid in self.ledger.grids for category in grid}
        for instance in instances:
            self.theory.circuit.budget.check()
            self.theory.circuit.blame = instance.origin.span
            if isinstance(instance.origin, Category):
                if instance.origin not in in_a_grid and isinstance(instance.formula, nodes.Distinct):
                    self._add_distinct(instance.formula, ())
                continue
            self.instances.append(instance)
            self.scopes.append([])
            for part in conjuncts([instance.formula]):
                self._add(part, len(self.instances) - 1)

    def watchers(self) -> dict[Literal, list[Propagator]]:
        """For each variable, the propagators that must look again once it is marked."""
        watchers = {variable: list(some) for variable, some in self._watchers.items()}
        for propagator, variables in self.networks.propagators(self.instances):
            for variable in variables:
                watchers.setdefault(variable, []).append(propagator)
        return watchers

    def fact(self, formula: Formula) -> Literal:
        """The literal of the one fact that a formula states, or 0 if it is not just a fact."""
        values, sign = self.theory.values, 1
        while isinstance(formula, nodes.Not):
            formula, sign = formula.operand, -sign
        match formula:
            case Atom():
                return sign * values[formula][True]
            case nodes.Compare("=" | "!=" as operator, left, right):
                if isinstance(right, Unknown):
                    left, right = right, left
                sign = sign if operator == "=" else -sign
                if isinstance(left, Unknown) and isinstance(right, Unknown):
                    return sign * self.theory.cell(left, right)
                if isinstance(left, Unknown) and isinstance(right, nodes.KNOWN):
                    return sign * values[left].get(right, 0)
        return 0

    def with_stand_ins(self, node: Any) -> Any:
        """The node with an unknown for each `Price(kite)`, and an atom for each `c in region(...)`."""
        if not (self.ledger.entries or self.networks.has_regions) or isinstance(node, Unknown | nodes.Region):
            return node
        if isinstance(node, list | tuple) and type(node) in (list, tuple):
            return type(node)(map(self.with_stand_ins, node))
        if not is_dataclass(node) or isinstance(node, type | nodes.Knowledge):
            return node
        if node not in self._rewritten:
            self._rewritten[node] = self._stand_in(node) or replace(
                node, **{each.name: self.with_stand_ins(getattr(node, each.name)) for each in fields(node)}
            )
        return self._rewritten[node]

    def _stand_in(self, node: Any) -> Unknown | None:
        if isinstance(node, nodes.Reaches):
            return self.networks.member(node)
        if type(node) is nodes.Element and len(node.arguments) == 1 and isinstance(node.arguments[0], Unknown):
            entry = next(iter(node.entries.values()))
            if isinstance(entry, Unknown) and entry.family.name == node.name:
                return self.ledger.entries.get((entry.family, node.arguments[0]))
        return None

    def _add(self, formula: Formula, clue: int) -> None:
        """Takes in one conjunct of a clue: as a graph, a fact, groups of different values, or a relation."""
        if formula is True or self.networks.takes(formula, clue):
            return
        inner = list(_nodes_in(formula))
        self.networks.has_regions |= any(isinstance(node, nodes.Reaches) for node in inner)
        formula = self.with_stand_ins(formula)
        if self.networks.has_regions or self.ledger.entries:
            inner = list(_nodes_in(formula))
        unknowns = [node for node in inner if isinstance(node, Unknown)]
        self.scopes[clue] += unknowns
        if literal := self.fact(formula):
            self.ledger.add_clause([literal], Source(How.OUTRIGHT, (clue,)))
        elif any(node in self.theory.wide or isinstance(node, nodes.Region) for node in inner):
            return
        elif not (isinstance(formula, nodes.Distinct) and self._add_distinct(formula, (clue,))):
            self._add_relation(formula, inner, unknowns, clue)

    def _add_relation(self, formula: Formula, inner: Sequence[Any], unknowns: list[Unknown], clue: int) -> None:
        """Arithmetic goes to bounds and cases, and whatever those do not cover becomes clauses."""
        has_atoms = any(isinstance(unknown, Atom) for unknown in unknowns)
        total, is_a_product = self._arithmetic_in(formula, inner, unknowns)
        # `a = b + 1` needs no working. `a + b = 4` has its few ways, as any other sum does.
        needs_working = len(unknowns) == 2 and (is_a_product or (total and total.is_one_sided))
        if not has_atoms and not needs_working and self._is_small(unknowns):
            self._add_clauses(self._supports(formula, unknowns), clue)
            return
        if total:
            self._watch(Bounds(total, clue), unknowns)
        are_few = len(unknowns) <= _MOST_IN_A_CASE
        if are_few and (total or is_a_product or _has_numbers(inner)):
            self._watch(CaseList(formula, unknowns, total, clue, self.ledger), unknowns)
        if not total and not (is_a_product and are_few):
            self._add_clauses(self.theory.clauses(formula, unknowns), clue)

    def _arithmetic_in(
        self, formula: Formula, inner: Sequence[Any], unknowns: Sequence[Unknown]
    ) -> tuple[Sum | None, bool]:
        """The formula as a sum, if it is one; and whether it has a product, or another operation with a symbol."""
        # Bounds and cases are told by the values of their unknowns, and of a helper there is nothing to tell.
        if any(x not in self.ledger.facts for unknown in unknowns for x in self.theory.values[unknown].values()):
            return None, False
        has_counts = any(isinstance(node, nodes.Count) for node in inner)
        is_a_product = any(isinstance(node, nodes.Operation) and not node.operator.isalpha() for node in inner)
        return None if has_counts else as_a_sum(formula, self.ledger), is_a_product

    def _is_small(self, unknowns: Sequence[Unknown]) -> bool:
        return len(unknowns) <= 2 and prod(len(self.theory.values[unknown]) for unknown in unknowns) <= _MOST_PAIRS

    def _add_clauses(self, clauses: Iterable[Clause], clue: int) -> None:
        source = Source(How.CLUE, (clue,))
        for clause in clauses:
            self.ledger.add_clause(clause, source)

    def _watch(self, propagator: Propagator, unknowns: Sequence[Unknown]) -> None:
        for variable in {abs(literal) for unknown in unknowns for literal in self.theory.values[unknown].values()}:
            self._watchers.setdefault(variable, []).append(propagator)

    def _supports(self, formula: Formula, unknowns: Sequence[Unknown]) -> Iterator[list[Literal]]:
        """Clauses for up to two unknowns: each value of one needs a value of the other that goes with it."""
        values = [self.theory.values[unknown] for unknown in unknowns]
        ways = [way for way in product(*values) if walk.value_of(formula, dict(zip(unknowns, way, strict=True)))]
        if not ways:
            yield []
        if len(unknowns) == 1 and len(ways) == 1:
            yield [values[0][ways[0][0]]]
        elif len(unknowns) == 1:
            yield from ([-literal] for value, literal in values[0].items() if (value,) not in ways)
        if len(unknowns) < 2:
            return
        for own, other in ((0, 1), (1, 0)):
            partners: dict[Value, list[Literal]] = {value: [] for value in values[own]}
            for way in ways:
                partners[way[own]].append(values[other][way[other]])
            yield from (
                [-values[own][value], *some] for value, some in partners.items() if len(some) < len(values[other])
            )
        if all(a != b for a, b in ways) and (cell := self._together(*unknowns)):
            yield [-cell]

    def _together(self, a: Unknown, b: Unknown) -> Literal:
        """The square that says that two members share a place, or `Price(kite)` and `Price(ann)` a value."""
        if cell := self.theory.cell(a, b):
            return cell
        firsts = [self.ledger.items.get(next(iter(self.theory.values[each].values()), 0)) for each in (a, b)]
        if a.family is not b.family or not firsts[0] or not firsts[1]:
            return 0
        one, other = (next(item for item in pair if item.axis.name != a.family.name) for pair in firsts if pair)
        return self.ledger.cells.get((one, other), 0)

    def _add_distinct(self, formula: nodes.Distinct, clues: tuple[int, ...]) -> bool:
        """Adds a group for each value, if each term is an unknown plus a number. Gives whether it did."""
        views = [view for view in map(as_view, formula.terms) if view and view.unknown not in self.theory.wide]
        if formula.conditions or len({view.unknown for view in views}) < len(formula.terms):
            return False
        takers: dict[Any, list[Literal]] = {}
        for unknown, offset in views:
            for value, literal in self.theory.values[unknown].items():
                takers.setdefault(value + offset if offset else value, []).append(literal)  # type: ignore[operator]
        if len(takers) < len(views):
            self.ledger.add_clause([], Source(How.CLUE, clues))
        # A Kakuro's cells may hold 0, and a queen's diagonal may stay empty.
        for value, literals in takers.items():
            self.ledger.add_group(Group(literals, len(takers) == len(views), value, clues))
        return True


def _nodes_in(formula: Formula) -> Iterator[Any]:
    """The nodes of a formula, each once, from left to right. A graph counts as one."""
    seen, pending = set(), [formula]
    while pending:
        node: Any = pending.pop()
        if not isinstance(node, nodes.KNOWN) and node not in seen:
            seen.add(node)
            yield node
            pending += [] if isinstance(node, nodes.Region) else reversed(list(walk.parts(node)))  # type: ignore[arg-type]


def _has_numbers(inner: Sequence[Any]) -> bool:
    """Whether all the unknowns are numbers, and more is done with them than to test if they are equal."""
    are_numbers = all(node.family.domain.kind is Kind.NUMBER for node in inner if isinstance(node, Unknown))
    is_ordered = any(isinstance(node, nodes.Compare) and node.operator not in ("=", "!=") for node in inner)
    return are_numbers and (is_ordered or any(isinstance(node, nodes.Linear | nodes.Operation) for node in inner))
