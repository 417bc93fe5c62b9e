"""Leaves clues out of a puzzle that uses `knows` or `sure`.

A switch will not do there. A clue that is left out changes the worlds of those below it, and with them their
meaning, so each choice of clues is grounded afresh. Fewer clues may even have fewer solutions.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.optimising.optimum import optimum
from cluework.answers.puzzles.searching.possible import value_in
from cluework.answers.puzzles.searching.search import Search
from cluework.answers.puzzles.searching.worlds import WorldFinder
from cluework.base.errors import SourceError
from cluework.dsl.puzzle.tree import Claim
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, ground_puzzle

Clues = tuple[Claim, ...]


class Rereading:
    """Answers questions about choices of a puzzle's clues, and grounds each choice once."""

    def __init__(self, grounded: GroundPuzzle, job: Job) -> None:
        self.whole, self.job, self.finder = grounded, job, WorldFinder(job)
        self.is_complete = True
        """It stays so unless some choice of clues was past a limit, and had to count as a change."""
        self._grounded: dict[Clues, GroundPuzzle | None] = {grounded.puzzle.clues: grounded}

    def grounded(self, clues: Clues) -> GroundPuzzle | None:
        """The puzzle with just these clues, or None if it is then past a limit."""
        if clues not in self._grounded:
            puzzle = replace(self.whole.puzzle, clues=clues, questions=())
            try:
                self._grounded[clues] = ground_puzzle(puzzle, self.job.budget, self.finder, self.whole.unknowns)
            except SourceError as error:
                self._grounded[clues], self.is_complete = None, False
                message = f"some clues could not be tried without the others, since then {error.errors[0].message}"
                self.job.source.warn(None, message, "They count as needed here. --max-worlds may help.")
        return self._grounded[clues]

    def clash(self, clues: Clues) -> bool:
        """Whether these clues are known to have no solution."""
        grounded = self.grounded(clues)
        return grounded is not None and not Search(grounded, self.job).solver.satisfiable()

    def agree(self, some: Clues, others: Clues) -> bool:
        """Whether the two choices have the same solutions."""
        one, other = self.grounded(some), self.grounded(others)
        return bool(one and other and self._all_are_in(one, other) and self._all_are_in(other, one))

    def _all_are_in(self, some: GroundPuzzle, others: GroundPuzzle) -> bool:
        search, rival = Search(some, self.job), Search(others, self.job)
        (first, _), (_, best) = optimum(search), optimum(rival)
        instances = [*others.instances]
        if others.objective and best is not None:
            instances.append(others.objective.bounded(best))
        is_outside = -search.literal(nodes.conjunction([instance.formula for instance in instances]))
        # What `show` hides does not make a new solution, so one that is outside may be the double of one inside.
        while first and (solution := search.find([is_outside])):
            looks_alike = [rival.encoding.has_value(u, value_in(solution, u)) for u in some.shown()]
            if not rival.solver.satisfiable(looks_alike):
                return False
            search.require(search.projection.blocking_clause(solution.model))
        return True


def without(clues: Sequence[Claim], clue: Claim) -> Clues:
    """The other clues, in their order."""
    return tuple([other for other in clues if other is not clue])


def thinning(clues: Clues, will_do: Callable[[Clues], bool]) -> Iterator[Clues]:
    """Ever fewer clues, until no one of them can go. One that had to stay is tried again after another has gone."""
    yield clues
    before = None
    while clues != before:
        before = clues
        for clue in reversed(before):
            if will_do(fewer := without(clues, clue)):
                clues = fewer
                yield clues
