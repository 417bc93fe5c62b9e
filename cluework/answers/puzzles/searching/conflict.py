"""Why there is no solution: a minimal set of clues that clash."""

from collections.abc import Iterable, Iterator

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.rereading import Rereading, thinning
from cluework.answers.puzzles.searching.search import Search
from cluework.base.text import plural
from cluework.dsl.puzzle.tree import Claim, Puzzle
from cluework.encoders.grounding.instances import GroundPuzzle, with_clues
from cluework.encoders.grounding.walk import unknowns_in
from cluework.solver.cores import shrinking


class NotNarrowed(Exception):
    """The clues that were given last do clash, but it could not be found out whether all of them are needed."""


def clashing_clues(grounded: GroundPuzzle, job: Job) -> Iterator[list[Claim]]:
    """Ever smaller sets of clues that clash, for a puzzle that is known to have no solution. The last is minimal."""
    if not grounded.puzzle.uses_worlds:
        yield from _by_switches(grounded, job)
        return
    plain = with_clues(grounded, [clue for clue in grounded.puzzle.clues if not clue.uses_worlds])
    if not Search(plain, job).solver.satisfiable():
        yield from _by_switches(plain, job)
        return
    rereading = Rereading(grounded, job)
    yield from map(list, thinning(grounded.puzzle.clues, rereading.clash))
    if not rereading.is_complete:
        raise NotNarrowed


def _by_switches(grounded: GroundPuzzle, job: Job) -> Iterator[list[Claim]]:
    search = Search(grounded, job, switched=True)
    clue_by_switch = {switch: clue for clue, switch in search.switches.items()}
    for core in shrinking(list(clue_by_switch), search.solver.refute):
        yield [clue_by_switch[switch] for switch in core]


def rules_behind(grounded: GroundPuzzle, clues: Iterable[Claim]) -> list[str]:
    """The rules, besides the clues, that could have a part in their clash."""
    rules = ["the members of a category all differ"] if _mention_members(grounded, clues) else []
    if grounded.objective and grounded.objective.defined is not True:
        rules.append("the objective must have a value")
    return rules


def _mention_members(grounded: GroundPuzzle, clues: Iterable[Claim]) -> bool:
    """Whether the clues speak of a category. If not, the rule that its members differ has no part in their clash."""
    members, chosen = {member for category in grounded.puzzle.categories for member in category.families}, set(clues)
    formulas = (instance.formula for instance in grounded.instances if members and instance.origin in chosen)
    return any(unknown.family in members for formula in formulas for unknown in unknowns_in(formula) or ())


def impossible_rule(puzzle: Puzzle) -> str:
    """Why a puzzle has no solution even without its clues."""
    for category in puzzle.categories:
        if len(category.members) > category.domain.size:
            sizes = f"{len(category.members)} members, but {category.domain} has only {category.domain.size}"
            return f"{category.name} has {sizes}, so they cannot all differ"
        if category.unknown and category.unknown.domain.size < category.domain.size:
            values = plural(category.unknown.domain.size, "value")
            sizes = f"only {values}, but {category.domain} has {category.domain.size}"
            return f"{category.name} has {sizes}, so they cannot all differ"
    for family in puzzle.families:
        if not family.domain.size and family.size:
            return f"{family.name} has no possible value, since {family.domain} is empty"
    return "the objective never has a value"
