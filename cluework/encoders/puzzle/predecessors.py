"""Finds where a number's predecessor must be, where the clues only say where its successor is.

In a knight's tour the squares take all the numbers, and each square says that the next number is a move away. Then a
square that has 8 is also a move away from the one that has 7. With those clauses a tour grows at both ends.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import Instance
from cluework.encoders.grounding.nodes import Term
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.cliques import Implied
from cluework.encoders.puzzle.encoding import Encoding
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.logic.clauses import TRUE, Clause, Literal, without_constants

Permutation = dict[Term, Mapping[Any, Literal]]
"""Unknowns that take each of their values once, with their literals."""


def predecessor_arguments(encoding: Encoding) -> Iterator[Implied]:
    """Clauses for each permutation, from those that `steps.py` has made."""
    stepping = encoding.with_steps
    for instance, permutation in _permutations(encoding) if stepping else ():
        encoding.circuit.budget.check()
        if clauses := _backwards(permutation, [clause for each in stepping for clause in each.clauses]):
            yield Implied(list(dict.fromkeys([instance.origin, *(each.instance.origin for each in stepping)])), clauses)


def _permutations(encoding: Encoding) -> Iterator[tuple[Instance, Permutation]]:
    for instance in encoding.grounded.instances:
        for fact in conjuncts([instance.formula]):
            if isinstance(fact, nodes.Distinct) and not fact.conditions:
                numbers = {term: encoding.numbers.get(term) for term in fact.terms if type(term) is nodes.Unknown}
                members: Permutation = {u: own.literals for u, own in numbers.items() if isinstance(own, Cases)}
                if len(members) == len(fact.terms) == len({value for own in members.values() for value in own}):
                    yield instance, members


def _backwards(permutation: Permutation, clauses: Sequence[Clause]) -> list[Clause]:
    """If whoever has v says who may have w, then w's holder is one of those that v's holder names."""
    meaning = {x: (member, value) for member, own in permutation.items() for value, x in own.items() if x != TRUE}
    followers: dict[tuple[Any, Any], dict[Term, set[Term]]] = {}
    for clause in clauses:
        holders = [meaning[-literal] for literal in clause if -literal in meaning and literal not in meaning]
        others = [meaning[literal] for literal in clause if literal in meaning]
        if len(holders) == 1 and len(others) == len(clause) - 1:
            ((holder, value),) = holders
            # Another value of the holder itself is false wherever the clause matters.
            others = [(member, its) for member, its in others if member is not holder or its == value]
            if len({its for _, its in others}) == 1:
                followers.setdefault((value, others[0][1]), {})[holder] = {member for member, _ in others}
    implied: list[Clause] = []
    for (value, following), by_holder in followers.items():
        if all(member in by_holder for member, own in permutation.items() if value in own):
            for member, own in permutation.items():
                if following in own:
                    before = [permutation[holder][value] for holder, named in by_holder.items() if member in named]
                    implied.append([-own[following], *before])
    return without_constants(implied)
