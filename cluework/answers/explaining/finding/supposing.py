"""Finds a supposition that soon leads to a contradiction."""

from collections.abc import Container, Iterator, Sequence
from itertools import islice

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.notes import Notes
from cluework.answers.explaining.finding.points import Argument, BackwardSlice
from cluework.logic.clauses import Literal

GLANCE, WITHOUT_END = 1, 1000
"""How many rounds of consequences are followed. In a round, all that follows from the one before is marked."""
_ENOUGH_TO_CHOOSE_FROM, _LOOKING_AHEAD = 25, 4
_MOST_NESTED, _INNER_TRIES, _OUTER_TRIES = 5, 40, 12


def is_a_long_list(inference: Inference) -> bool:
    """Whether it is a list of cases so long that it waits until no short supposition is left."""
    is_a_list = inference.how is How.CASES and CONTRADICTION not in inference.conclusions
    return is_a_list and inference.level > Level.EASY and inference.about.is_long


class Supposer:
    def __init__(self, notes: Notes, possible: Container[Literal]) -> None:
        """What is `possible` in some solution is not worth supposing."""
        self.notes, self.possible = notes, possible
        self._refuted: dict[int, list[Literal]] = {}

    def _candidates(self) -> list[Literal]:
        """The values that are still open, starting with the unknowns that have the fewest left."""
        notes, ledger = self.notes, self.notes.ledger
        lefts = [left for values in ledger.values.values() if len(left := notes.left(values.values())) > 1]
        return [x for left in sorted(lefts, key=len) for x in left if x in ledger.facts]

    def shortest(self, rounds: int, first: Sequence[Literal] = ()) -> Inference | None:
        """The supposition that is refuted with the least effort in so many rounds. One of `first` is preferred."""
        # Those that were refuted last time still are, so they are tried before any other.
        again = [literal for literal in self._refuted.get(rounds, ()) if self.notes.is_open(literal)]
        # It takes a round just to say what it means for a goal to fail.
        found = [*self._refutations(first, rounds, 1), *self._refutations(again, rounds)]
        if not found:
            fresh = [literal for literal in self._candidates() if literal not in self.possible]
            found = list(islice(self._refutations(fresh, rounds), _ENOUGH_TO_CHOOSE_FROM))
        self._refuted[rounds] = [inference.about.supposed for inference in found]
        return min(found, key=lambda each: (each.about.supposed not in first, self._effort(each)), default=None)

    def _effort(self, inference: Inference) -> float:
        """How much must be said, for how much then follows by itself."""
        with self.notes.supposing(inference.conclusions[0]) as start:
            self._follow(_LOOKING_AHEAD)
            gain = sum(map(self.notes.ledger.facts.__contains__, self.notes.trail[start:]))
        return float((inference.about.length + 1 + len(inference.premises) / 20) / gain**0.5)

    def _refutations(self, literals: Sequence[Literal], rounds: int, spare: int = 0) -> Iterator[Inference]:
        for literal in literals:
            self.notes.ledger.theory.circuit.budget.check()
            with self.notes.supposing(literal) as start:
                self._follow(rounds + spare)
                level = Level.MODERATE if rounds <= GLANCE else Level.HARD
                refutation = self._refutation(literal, start, level) if self.notes.conflict else None
            if refutation:
                yield refutation

    def nested(self, first: Sequence[Literal] = ()) -> Inference | None:
        """A supposition that is refuted with the help of a few others within it, or None."""
        notes = self.notes
        for literal in [*first, *(x for x in self._candidates() if x not in self.possible)][:_OUTER_TRIES]:
            with notes.supposing(literal) as start:
                self._follow(WITHOUT_END)
                for _ in range(_MOST_NESTED):
                    inner = next(self._refutations(self._candidates()[:_INNER_TRIES], WITHOUT_END), None)
                    if inner is None:
                        break
                    notes.take([inner])
                    self._follow(WITHOUT_END)
                    if notes.conflict:
                        return self._refutation(literal, start, Level.VERY_HARD)
        return None

    def _follow(self, rounds: int) -> None:
        """Marks what follows for so many rounds, and after those only an inference that clashes at once."""
        notes = self.notes
        for _ in range(rounds):
            if not notes.conflict and not any(map(notes.is_news, notes.proposed)):
                notes.consult()
            proposed = [each for each in notes.proposed if notes.is_news(each) and not is_a_long_list(each)]
            notes.proposed = []
            if notes.conflict or not proposed:
                return
            notes.take(sorted(proposed, key=lambda inference: CONTRADICTION not in inference.conclusions))
        if not notes.conflict:
            notes.consult()
            notes.take([each for each in notes.proposed if any(-x in notes.why for x in each.conclusions)][:1])

    def _refutation(self, literal: Literal, start: int, level: Level) -> Inference:
        backward = BackwardSlice(self.notes, start)
        points = [point for point in backward.points([CONTRADICTION]) if point.how is not How.SUPPOSED]
        clues = sorted({clue for point in points for clue in point.cited})
        return Inference(How.SUPPOSITION, clues, list(backward.outside), (-literal,), Argument(literal, points), level)
