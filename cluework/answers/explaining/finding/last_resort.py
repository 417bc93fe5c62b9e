"""Asks the solver for a goal that no other reasoning reaches."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.notes import Notes
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import InternalError
from cluework.dsl.puzzle.tree import Claim
from cluework.encoders.grounding import nodes
from cluework.logic.clauses import Literal

_SHRINKINGS = 3


class LastResort:
    """`claims` has the formula behind each goal that is to be proved."""

    def __init__(self, rules: Rulebook, notes: Notes, claims: Mapping[Literal, nodes.Formula], job: Job) -> None:
        self.rules, self.notes, self.claims, self.job = rules, notes, claims, job
        self.facts = rules.ledger.facts

    @cached_property
    def _search(self) -> Search:
        return Search(self.rules.theory.grounded, self.job, switched=True)

    def infer(self, goal: Literal) -> Inference:
        """The goal, from the clues and the marks so far that the solver needs for it. They may not be the fewest."""
        premises, clues, denial = self._premises(), self._clues(), []
        if goal != CONTRADICTION:
            denial = [-self._search.literal(self.claims[goal] if goal in self.claims else self.facts[goal].formula())]
        core = self._core(denial, [*clues, *premises])
        used = [at for literal in core for at in clues.get(literal, ())]
        return Inference(How.SEARCH, used, [premises[x] for x in core if x in premises], (goal,), None, Level.VERY_HARD)

    def _premises(self) -> dict[Literal, Literal]:
        """The marks about the puzzle's own unknowns, by their literals in the search. A placement hides its crosses."""
        facts, stand_ins = self.facts, self.rules.ledger.stand_ins
        real = [x for x in self.notes.trail if x in facts and facts[x].unknown not in stand_ins]
        placed = {facts[x].unknown for x in real if facts[x].fixes}
        told = [x for x in real if not facts[x].is_pair and (facts[x].holds or facts[x].unknown not in placed)]
        return {self._search.literal(facts[x].formula()): x for x in told}

    def _clues(self) -> dict[Literal, list[int]]:
        """The numbers of the instances, by the literal that switches them on in the search."""
        search, clues = self._search, dict[Literal, list[int]]()
        for at, instance in enumerate(self.rules.instances):
            origin = instance.origin
            if isinstance(origin, Claim) and origin.kind != "prove":
                clues.setdefault(search.switches.get(origin) or search.literal(instance.formula), []).append(at)
        return clues

    def _core(self, denial: Sequence[Literal], assumed: list[Literal]) -> list[Literal]:
        """Some of the assumptions that refute the denial. Trying them again in reverse tends to leave fewer."""
        for _ in range(_SHRINKINGS):
            core = self._search.solver.refute([*denial, *reversed([x for x in assumed if x not in denial])])
            if core is None:
                raise InternalError("the story cannot reach what the solver found")
            assumed = core
        return assumed
