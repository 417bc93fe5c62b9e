"""Finds groups of unknowns that all differ, where the clues only say so pair by pair.

Clauses for pairs cannot count. Ten pigeons in nine holes take a solver seconds that way, and one
look at the group.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.dsl.puzzle.tree import Category, Claim
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.grounding.nodes import Term
from cluework.encoders.integers.binary import Number
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.logic.clauses import Clause, Literal, without_constants

_SMALLEST = 4

Neighbours = dict[Term, dict[Term, Claim | Category]]


class Implied(NamedTuple):
    """Clauses that follow from some clues together."""

    origins: Sequence[Claim | Category]
    clauses: list[Clause]


def counting_arguments(instances: Sequence[Instance], numbers: Mapping[Term, Number], budget: Budget) -> list[Implied]:
    """Clauses for each group: with fewer values than members it fails, and with as many it uses them all."""
    differs = _inequalities(instances)
    values = {u: number.literals for u in differs if isinstance(number := numbers[u], Cases)}
    implied = []
    for clique in _cliques({u: differs[u] for u in values if len(differs[u]) + 1 >= len(values[u])}, budget):
        takers: dict[object, list[Literal]] = {}
        for unknown in clique:
            for value, literal in values[unknown].items():
                takers.setdefault(value, []).append(literal)
        if len(takers) <= len(clique):
            origins = list(dict.fromkeys([differs[a][b] for a, b in combinations(clique, 2)]))
            implied.append(Implied(origins, without_constants(takers.values()) if len(takers) == len(clique) else [()]))
    return implied


def _inequalities(instances: Sequence[Instance]) -> Neighbours:
    """For each unknown, those that it is said to differ from, each with the first clue that says so."""
    differs: Neighbours = {}
    for instance in instances:
        for fact in conjuncts([instance.formula]):
            if type(fact) is not nodes.Compare or fact.operator != "!=":
                continue
            if type(fact.right) is type(fact.left) is nodes.Unknown and fact.left is not fact.right:
                differs.setdefault(fact.left, {}).setdefault(fact.right, instance.origin)
                differs.setdefault(fact.right, {}).setdefault(fact.left, instance.origin)
    return differs


def _cliques(differs: Neighbours, budget: Budget) -> Iterator[list[Term]]:
    """Grows a clique greedily from each edge that none covers yet, with as many tries at a vertex as a grid needs."""
    covered: dict[Term, set[Term]] = {vertex: set() for vertex in differs}
    for vertex, neighbours in differs.items():
        budget.check()
        tries = 0
        for first in neighbours:
            if first in covered[vertex] or first not in differs:
                continue
            tries += 1
            if tries > 3:
                break
            clique = [vertex, first]
            candidates = [other for other in neighbours if other in differs[first] and other in differs]
            # Going on along uncovered edges is what turns from a row to a column.
            candidates.sort(key=covered[vertex].__contains__)
            while candidates:
                last = candidates[0]
                clique.append(last)
                candidates = [other for other in candidates if other in differs[last]]
            if len(clique) >= _SMALLEST:
                for member in clique:
                    covered[member].update(clique)
                yield clique
