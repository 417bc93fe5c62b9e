"""Keeps those guesses that are inductive together: each holds at first, and a round keeps it if all held before.

This is Flanagan and Leino's Houdini. A state in which guesses are broken rules those out, until there is none.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from cluework.answers.programs.term_solver import TermSolver
from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.invariants.induction import Point, Site
from cluework.encoders.program.terms.terms import Term
from cluework.logic.clauses import Literal
from cluework.solver.engine import Verdict

_ALLOWANCE, _ALLOWANCE_FOR_ONE = 6000, 1500
_MOST_SPARED = 16


class Guess(NamedTuple):
    """A text for a point. `at` gives the term that it is true at a site."""

    point: Point
    text: str
    at: Callable[[Site], Term]


class Candidate(NamedTuple):
    """An encoded guess. It is assumed while its `switch` is on. `broken` is that it is false where it must hold."""

    point: Point
    text: str
    switch: Literal
    broken: Term


class Houdini:
    def __init__(self, solver: TermSolver, guesses: Sequence[Guess]) -> None:
        self.solver, self.terms = solver, solver.terms
        self.core: set[Literal] = set()
        terms = self.terms
        assumed: list[tuple[Term, Term, Term]] = []
        found = []
        for number, (point, text, value_at) in enumerate(guesses):
            terms.budget.check()
            first = next((site for site in point.sites if site.is_first), None)
            if first and value_at(first) is terms.false:
                continue
            switch = terms.make("switch", (), BOOL, f"guess {number}")
            values = [(site, value_at(site)) for site in point.sites]
            broken = terms.any_of(
                terms.both(site.reached, terms.negation(value)) for site, value in values if not site.flag
            )
            for site, value in values:
                if site.flag:
                    terms.suppose(value if value.operator == "==" else terms.true)
                    assumed.append((site.flag, switch, value))
            found.append((point, text, switch, broken))
        solver.blaster.add([term for each in assumed for term in each] + [broken for *_, broken in found])
        literal = solver.blaster.literal
        solver.circuit.define([(-literal(flag), -literal(switch), literal(value)) for flag, switch, value in assumed])
        self.kept = [Candidate(point, text, literal(switch), broken) for point, text, switch, broken in found]

    def switches(self, candidates: Collection[Candidate] | None = None) -> list[Literal]:
        """The literals that make these candidates assumed, or all that are kept."""
        return [each.switch for each in (self.kept if candidates is None else candidates)]

    def _can_break(self, assumed: Sequence[Candidate], broken: Sequence[Term], allowance: int) -> Verdict:
        """Whether one of `broken` can be true. The question is a clause of its own, which is switched off after."""
        solver = self.solver
        asking = solver.circuit.fresh()
        solver.circuit.define([(-asking, *map(solver.blaster.literal, broken))])
        verdict = solver.solve([*self.switches(assumed), asking], allowance)
        self.core = set(solver.core()) if verdict is Verdict.UNSATISFIABLE else set()
        solver.circuit.define([(-asking,)])
        return verdict

    def run(self) -> None:
        """Drops candidates until those that are kept are inductive together."""
        while self.kept:
            verdict = self._can_break(self.kept, [each.broken for each in self.kept], _ALLOWANCE)
            if verdict is Verdict.UNSATISFIABLE or (verdict is Verdict.UNDECIDED and self._one_by_one()):
                return
            if verdict is Verdict.SATISFIABLE:
                self._drop([each for each in self.kept if self.solver.holds(each.broken)])

    def _drop(self, candidates: Sequence[Candidate]) -> None:
        self.solver.circuit.define([(-each.switch,) for each in candidates])
        switches = set(self.switches(candidates))
        self.kept = [each for each in self.kept if each.switch not in switches]

    def _one_by_one(self) -> bool:
        """Asks about each by itself, and drops one that is too hard even so. Says whether all stay."""
        before = len(self.kept)
        for candidate in list(self.kept):
            if candidate in self.kept:
                verdict = self._can_break(self.kept, [candidate.broken], _ALLOWANCE_FOR_ONE)
                if verdict is Verdict.SATISFIABLE:
                    self._drop([each for each in self.kept if self.solver.holds(each.broken)])
                elif verdict is Verdict.UNDECIDED:
                    self._drop([candidate])
        return len(self.kept) == before

    def needed_for(self, failures: Sequence[Term]) -> list[Candidate]:
        """A few of the kept ones that are inductive by themselves, and still rule these failures out."""
        needed: list[Candidate] = []
        questions = list(failures)
        while questions:
            if self._can_break(self.kept, questions, _ALLOWANCE) is not Verdict.UNSATISFIABLE:
                return self.kept
            more = [each for each in self.kept if each.switch in self.core and each not in needed]
            needed, questions = needed + more, [each.broken for each in more]
        needed.sort(key=self.kept.index)
        for spare in reversed(needed[-_MOST_SPARED:]):
            rest = [each for each in needed if each is not spare]
            questions = [*failures, *(each.broken for each in rest)]
            if self._can_break(rest, questions, _ALLOWANCE_FOR_ONE) is Verdict.UNSATISFIABLE:
                needed = rest
        return needed
