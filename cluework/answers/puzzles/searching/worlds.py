"""Lists the worlds that `knows` and `sure` speak of: the solutions of the clues above them."""

from collections.abc import Container, Sequence
from math import prod
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.meaning.evaluate import Referee
from cluework.dsl.puzzle.tree import Claim, Valuation
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Unknown
from cluework.encoders.grounding.walk import unknowns_in
from cluework.logic.clauses import Projection


class Listing(NamedTuple):
    """A solution of the clues for each way in which they let these unknowns come out."""

    clues: tuple[Claim, ...]
    unknowns: frozenset[Unknown]
    worlds: list[Valuation]


class WorldFinder:
    """Lists worlds, and keeps its listings, since one statement mostly asks about the same unknowns as the last."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._listings: list[Listing] = []

    def __call__(self, above: GroundPuzzle) -> "WorldsAbove":
        return WorldsAbove(self, above)

    def listing(self, above: GroundPuzzle, unknowns: Sequence[Unknown], span: Span) -> Listing:
        """A listing for the clues above that covers these unknowns, and perhaps more."""
        clues = above.puzzle.clues
        earlier = [each for each in self._listings if each.unknowns.issuperset(unknowns)]
        earlier = [each for each in earlier if each.clues == clues[: len(each.clues)]]
        latest = max(earlier, key=lambda each: len(each.clues), default=None)
        if latest and latest.clues == clues:
            return latest
        with self.job.budget.stage("listing worlds"):
            found = (latest and self._sifted(latest, above)) or self._searched(above, unknowns, span)
        self._listings.append(found)
        return found

    def _sifted(self, earlier: Listing, above: GroundPuzzle) -> Listing | None:
        """The earlier worlds that meet the clues since then. None if those name other unknowns, and need a search."""
        since = dict.fromkeys(above.puzzle.clues[len(earlier.clues) :])
        if not earlier.unknowns.issuperset(mentioned(above, since)):
            return None
        referee = Referee(self.job.budget, above.worlds)
        left = [world for world in earlier.worlds if all(referee.value(clue.body, world) for clue in since)]
        return Listing(above.puzzle.clues, earlier.unknowns, left)

    def _searched(self, above: GroundPuzzle, unknowns: Sequence[Unknown], span: Span) -> Listing:
        budget, worlds = self.job.budget, list[Valuation]()
        search = Search(above, self.job._replace(engine=self.job.busy_engine))
        projection = Projection(*search.encoding.projection(unknowns))
        free = set(unknowns).difference(mentioned(above, None))
        fewest = prod(unknown.family.domain.size for unknown in free)
        while solution := search.find():
            worlds.append(solution.valuation)
            budget.detail = f"{len(worlds):,} worlds"
            budget.limits.check("worlds", max(len(worlds), fewest), span)
            search.require(projection.blocking_clause(solution.model))
        return Listing(above.puzzle.clues, frozenset(unknowns), worlds)


def mentioned(grounded: GroundPuzzle, clues: Container[Claim] | None) -> list[Unknown]:
    """The unknowns that these clues speak of. With None, those of any clue or category."""
    formulas = [instance.formula for instance in grounded.instances if clues is None or instance.origin in clues]
    return list(dict.fromkeys([unknown for formula in formulas for unknown in unknowns_in(formula) or ()]))


def values_in(worlds: Sequence[Valuation], unknowns: Sequence[Unknown]) -> list[tree.Arguments]:
    """Each combination of values that the unknowns have in the worlds, once."""
    return list(dict.fromkeys([tuple([world[u.family][u.arguments] for u in unknowns]) for world in worlds]))


class WorldsAbove:
    """The worlds of one statement. It also leaves them with the puzzle, for the check of each solution."""

    def __init__(self, finder: WorldFinder, above: GroundPuzzle) -> None:
        self.finder, self.above = finder, above
        self._used: set[tuple[tree.Knowledge, frozenset[Unknown]]] = set()

    def of(self, node: tree.Knowledge, unknowns: Sequence[Unknown]) -> Sequence[tree.Arguments]:
        listing = self.finder.listing(self.above, unknowns, node.span)
        if (node, listing.unknowns) not in self._used:
            self._used.add((node, listing.unknowns))
            self.above.worlds.setdefault(node, []).extend(listing.worlds)
        return values_in(listing.worlds, unknowns)
