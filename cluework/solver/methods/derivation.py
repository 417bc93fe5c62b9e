"""A resolution derivation: numbered clauses, each an input or the resolvent of two earlier ones."""

from collections.abc import Iterable
from typing import NamedTuple

from cluework.base.reachability import reachable
from cluework.logic.clauses import Clause, Literal


def resolvent(one: Clause, other: Clause, pivot: Literal) -> Clause:
    """The literals of both in the order of their atoms, less the pivot of `one` and its complement in `other`."""
    return tuple(sorted({*one} - {pivot} | {*other} - {-pivot}, key=abs))


class Derived(NamedTuple):
    """A clause whose `parents` were resolved on the `atom`. An input that a refutation does not use `is_spare`."""

    clause: Clause
    parents: tuple[int, ...] = ()
    atom: int = 0
    is_spare: bool = False


class Derivation:
    """Clauses are numbered from 1, the inputs first."""

    def __init__(self, inputs: Iterable[Clause]) -> None:
        self.lines: dict[int, Derived] = {}
        self.inputs = [self._add(Derived(tuple(dict.fromkeys(clause)))) for clause in inputs]

    def __getitem__(self, number: int) -> Clause:
        return self.lines[number].clause

    def _add(self, line: Derived) -> int:
        self.lines[len(self.lines) + 1] = line
        return len(self.lines)

    def resolve(self, one: int, other: int, pivot: Literal) -> int:
        """Adds the resolvent of two lines, of which `one` holds the pivot. Gives its number."""
        return self._add(Derived(resolvent(self[one], self[other], pivot), (one, other), abs(pivot)))

    def in_use(self) -> dict[int, Derived]:
        """The lines by number, less the spare inputs."""
        return {number: line for number, line in self.lines.items() if not line.is_spare}

    def leading_to(self, last: int) -> "Derivation":
        """A copy with only the resolvents that `last` rests on, numbered afresh. The inputs keep their numbers."""
        needed = set(reachable([last], lambda number: self.lines[number].parents))
        pruned = Derivation(self[number] for number in self.inputs)
        renumbered = {number: number for number in self.inputs}
        for number, line in self.lines.items():
            if not line.parents:
                pruned.lines[number] = line._replace(is_spare=number not in needed)
            elif number in needed:
                renumbered[number] = pruned._add(line._replace(parents=tuple(renumbered[p] for p in line.parents)))
        return pruned
