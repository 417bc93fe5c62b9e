"""Takes clues away from a puzzle that has too many, for as long as it can still be solved."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from cluework.answers.explaining.finding.inferences import Level
from cluework.answers.explaining.finding.reasoning import Reasoner
from cluework.answers.explaining.telling.story import Story, true_facts
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.possible import value_in
from cluework.answers.puzzles.searching.search import Search
from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, Instance


class Draft(NamedTuple):
    """A puzzle with every clue that it might have. A group of instances stays or goes together.

    Groups of a lower rank are tried first. `write` gives the text and the entries for those that stay.
    """

    grounded: GroundPuzzle
    groups: Sequence[Sequence[Instance]]
    ranks: Sequence[int]
    write: Callable[[Collection[int]], tuple[str, dict[str, Value]]]


class Thinner:
    """A draft in an engine, with a literal for each group. `solution` is None if the whole draft has none."""

    def __init__(self, draft: Draft, job: Job) -> None:
        self.draft, self.job, grounded = draft, job, draft.grounded
        optional = {id(instance) for group in draft.groups for instance in group}
        rules = [instance for instance in grounded.instances if id(instance) not in optional]
        bare = grounded._replace(puzzle=replace(grounded.puzzle, clues=()), instances=rules)
        search = self.search = Search(bare, job)
        self.literals = [search.literal(nodes.conjunction([each.formula for each in group])) for group in draft.groups]
        self.solution = search.find(self.literals)
        self.differs = search.circuit.fresh()
        if self.solution:
            search.require((-self.differs, *search.projection.blocking_clause(self.solution.model)))

    def is_unique(self, kept: Collection[int]) -> bool:
        """Whether the groups with these indices leave just the draft's solution."""
        assumed = [self.differs, *(self.literals[at] for at in kept)]
        return self.solution is not None and not self.search.solver.satisfiable(assumed)

    @cached_property
    def _story(self) -> Story:
        assert self.solution is not None
        return Story(self.draft.grounded, self.draft.grounded.instances, self.solution.valuation, self.job)

    def is_within(self, level: Level, kept: Collection[int]) -> bool:
        """Whether `explain` would need nothing harder than the level, with just these groups."""
        story, solution = self._story, self.solution
        assert solution is not None
        gone = {id(each) for at, group in enumerate(self.draft.groups) if at not in kept for each in group}
        left_out = {at for at, instance in enumerate(story.rules.instances) if id(instance) in gone}
        goals = [story.theory.values[unknown][value_in(solution, unknown)] for unknown in story.grounded.shown()]
        possible = true_facts(story.theory, solution.valuation)
        return Reasoner(story.ledger, story.rules.watchers(), possible, left_out).reach(goals, level)

    def thinned(self, order: Sequence[int], level: Level | None) -> set[int]:
        """The groups that stay after trying to drop each. They leave one solution, found within the level if given."""
        kept = set(order)
        for done, at in enumerate(sorted(order, key=self.draft.ranks.__getitem__)):
            self.job.budget.detail = f"{done:,} of {len(order):,} clues tried"
            if self.is_unique(kept - {at}) and (level is None or self.is_within(level, kept - {at})):
                kept.remove(at)
        return kept
