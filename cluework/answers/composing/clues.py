"""A draft of a logic grid: many clues, of all kinds, that are true of a random solution."""

from collections.abc import Callable, Collection
from random import Random

from cluework.answers.composing.sentences import Sentence, Sentences, can_be_a_subject, is_ordered, measure
from cluework.answers.composing.thinning import Draft
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.showing.axes import Axis, Item, axes_of, grids_of, is_numbered, items_of
from cluework.base.errors import Mistake
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Category, Claim, Puzzle, Valuation
from cluework.encoders.grounding.instances import Instance

# How often each kind is drawn: is, is not, either-or, neither-nor, before, next to, exactly so much more.
_WEIGHTS = {"easy": (5, 2, 2, 2, 2, 2, 3), "hard": (1, 3, 4, 3, 6, 4, 2), None: (2, 2, 3, 3, 4, 3, 3)}
_CLUES_PER_ITEM = 3


def theme_of(puzzle: Puzzle) -> list[Category]:
    """The categories of the puzzle's one logic grid. Raises a mistake if clues in words could not settle it."""
    grids = grids_of(puzzle.categories)
    hint = "To see a theme, run: cluework examples themes/street"
    if len(grids) != 1:
        raise Mistake(None, "--clues needs categories, which are all over one domain", hint)
    for category in grids[0]:
        items = items_of(category)
        if len(items) != category.domain.size or len(items) < 2:
            message = f"--clues needs {category.name} to have one item for each of {category.domain}, and two or more"
            raise Mistake(category.span, message, hint)
    if others := set(puzzle.shown).difference(family for category in grids[0] for family in category.families):
        first = min(others, key=lambda family: family.span)
        raise Mistake(first.span, f"--clues only speaks of categories, so nothing would settle '{first.name}'", hint)
    return grids[0]


class _ClueMaker:
    """Draws clues that are true of one solution. `row` has each item's place in it, and `at` the reverse."""

    def __init__(self, puzzle: Puzzle, solution: Valuation, random: Random) -> None:
        grid = theme_of(puzzle)
        self.random, self.sentences, self.axes = random, Sentences(puzzle), axes_of(grid)
        self.row: dict[Item, Value] = {item: item.value for item in items_of(self.axes[0])}
        for category in grid:
            if category.unknown:
                self.row |= {Item(category, value): key[0] for key, value in solution[category.unknown].items()}
            else:
                self.row |= {Item(category, member.name): solution[member][()] for member in category.members}
        self.at = {(item.axis, row): item for item, row in self.row.items()}
        self.subjects = [item for item in self.row if can_be_a_subject(item)]
        # With verb phrases, the items that have none are names, which only make good subjects.
        self.objects = [item for item in self.row if self.sentences.words.phrase(item.axis)] or list(self.row)

    def clue(self, difficulty: str | None) -> Sentence | None:
        """A random clue of a kind that suits the difficulty, or None if what was drawn does not fit together."""
        kinds: list[Callable[[Item], Sentence | None]] = [self._same, self._different, self._either, self._neither]
        kinds += [self._before, self._beside, self._exactly]
        (kind,) = self.random.choices(kinds, _WEIGHTS.get(difficulty, _WEIGHTS[None]))
        return kind(self.random.choice(self.subjects))

    def _object(self, subject: Item, holds: bool) -> Item | None:
        row = self.row[subject]
        fitting = [item for item in self.objects if item.axis is not subject.axis and (self.row[item] == row) == holds]
        return self.random.choice(fitting) if fitting else None

    def _same(self, subject: Item) -> Sentence | None:
        item = self._object(subject, True)
        return item and self.sentences.same(subject, item)

    def _different(self, subject: Item) -> Sentence | None:
        item = self._object(subject, False)
        return item and self.sentences.different(subject, item)

    def _either(self, subject: Item) -> Sentence | None:
        right, wrong = self._object(subject, True), self._object(subject, False)
        return right and wrong and self.sentences.either(subject, *self.random.sample([right, wrong], 2))

    def _neither(self, subject: Item) -> Sentence | None:
        item, other = self._object(subject, False), self.random.choice(items_of(subject.axis))
        if item is None or other == subject or self.row[other] == self.row[item]:
            return None
        return self.sentences.neither(subject, other, item)

    def _compared(self, subject: Item, fits: Callable[[Axis, int], bool]) -> tuple[Item, Axis, int] | None:
        """Another subject, an axis with an order, and how much more the first has there."""
        options = []
        for axis in [axis for axis in self.axes if is_ordered(axis) and axis is not subject.axis]:
            for other in [other for other in self.subjects if other.axis is not axis]:
                own, theirs = (measure(axis, self.at[axis, self.row[item]]) for item in (subject, other))
                if fits(axis, own - theirs):
                    options.append((other, axis, own - theirs))
        return self.random.choice(options) if options else None

    def _before(self, subject: Item) -> Sentence | None:
        found = self._compared(subject, lambda _, more: more < 0)
        return found and self.sentences.before(subject, *found[:2])

    def _beside(self, subject: Item) -> Sentence | None:
        found = self._compared(subject, lambda axis, more: abs(more) == 1 and _has_no_gap(axis))
        return found and self.sentences.beside(subject, *found[:2])

    def _exactly(self, subject: Item) -> Sentence | None:
        found = self._compared(subject, lambda axis, more: more == 1 or (more > 0 and is_numbered(axis)))
        return found and self.sentences.exactly(subject, *found)


def _has_no_gap(axis: Axis) -> bool:
    places = [measure(axis, item) for item in items_of(axis)]
    return max(places) - min(places) < len(places)


def clue_draft(
    theme: str, puzzle: Puzzle, solution: Valuation, difficulty: str | None, random: Random, job: Job
) -> Draft:
    """The text `theme` with about three true clues for each item, any of which may go."""
    maker = _ClueMaker(puzzle, solution, random)
    wanted, found = _CLUES_PER_ITEM * (len(maker.row) - len(items_of(maker.axes[0]))), dict[str, Sentence]()
    for _ in range(20 * wanted):
        if len(found) < wanted and (clue := maker.clue(difficulty)):
            found.setdefault(clue.formula, clue)
    clues = list(found.values())

    def write(kept: Collection[int]) -> tuple[str, dict[str, Value]]:
        return theme + "".join(f"{clues[at]}\n" for at in sorted(kept)), {}

    grounded = prepare(job.with_text(write(range(len(clues)))[0]))
    groups: dict[Claim | Category, list[Instance]] = {claim: [] for claim in grounded.puzzle.clues[len(puzzle.clues) :]}
    for instance in grounded.instances:
        groups.get(instance.origin, []).append(instance)
    return Draft(grounded, list(groups.values()), [0] * len(clues), write)
