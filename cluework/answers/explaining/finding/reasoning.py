"""Solves as a person does: always by the simplest inference that there is."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import count

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.ledger import Ledger
from cluework.answers.explaining.finding.notes import Notes, Propagator
from cluework.answers.explaining.finding.patterns import patterns
from cluework.answers.explaining.finding.supposing import GLANCE, WITHOUT_END, Supposer, is_a_long_list
from cluework.logic.clauses import Literal

_MOST_WORK = 2_500_000
"""In marks, more or less. Past this, a search is quicker to find and no longer to read."""


class Reasoner:
    """Marks facts in its `notes`. It starts with the `opening`, and with what the clues say outright."""

    def __init__(
        self,
        ledger: Ledger,
        watchers: Mapping[Literal, Sequence[Propagator]],
        possible: Container[Literal],
        left_out: Container[int] = (),
        opening: Sequence[Inference] = (),
    ) -> None:
        self.ledger, self.notes = ledger, Notes(ledger, watchers, left_out)
        self.supposer = Supposer(self.notes, possible)
        self.level = max([Level.EASY, *(inference.level for inference in opening)])
        """The hardest that it has needed."""
        self._waiting: list[tuple[tuple[int, ...], int, list[Inference]]] = []
        self._order = count()
        notes = self.notes
        for inference in opening:
            notes.conflict = None  # The opening has its own way to the contradiction.
            notes.take([inference])
        notes.take([each for each in notes.proposed if each.how is How.OUTRIGHT])

    def reach(
        self, goals: Iterable[Literal], most: Level, search: Callable[[Literal], Inference] | None = None
    ) -> bool:
        """Whether it gets to them all, or to a contradiction, with nothing harder than this."""
        return all(self.reach_any([goal], most, search) for goal in goals)

    def reach_any(
        self, goals: Sequence[Literal], most: Level, search: Callable[[Literal], Inference] | None = None
    ) -> bool:
        """Whether it gets to one of the goals, or to a contradiction. `search` is asked when nothing else helps."""
        notes, budget = self.notes, self.ledger.theory.circuit.budget
        while not notes.conflict and not any(goal in notes.why for goal in goals):
            budget.check()
            budget.detail = f"{len(notes.batches):,} inferences"
            batch = self._simplest(most, goals[0]) or ([search(goals[0])] if search else [])
            if not batch:
                return False
            self.level = max(self.level, batch[0].level)
            notes.take(batch)
        return True

    def _simplest(self, most: Level, goal: Literal) -> list[Inference]:
        """The next batch to take, or an empty one. Each kind is only looked for once the simpler have run out."""
        notes = self.notes
        if batch := self._waiting_up_to(0):
            return batch
        notes.consult()
        if (batch := self._waiting_up_to(0)) or most is Level.EASY:
            return batch
        notes.proposed += patterns(notes)
        if batch := self._waiting_up_to(1):
            return batch
        # To prove something, it is natural to suppose that it fails.
        is_a_claim = goal != CONTRADICTION and self.ledger.facts[goal].unknown in self.ledger.stand_ins
        first, has_time = [-goal] if is_a_claim else [], notes.work < _MOST_WORK
        found = self.supposer.shortest(GLANCE, first) if has_time else None
        if not found and (batch := self._waiting_up_to(2)):
            return batch
        for rounds in (3, WITHOUT_END) if most >= Level.HARD and has_time else ():
            found = found or self.supposer.shortest(rounds, first)
        if most is Level.VERY_HARD and notes.work < _MOST_WORK / 2:
            found = found or self.supposer.nested(first)
        return [found] if found else []

    def _waiting_up_to(self, stage: int) -> list[Inference]:
        """The best batch up to this stage. One clue's inferences go together, and among equals the latest wins."""
        notes, batches = self.notes, dict[object, list[Inference]]()
        for inference in notes.proposed:
            is_plain = inference.how is How.CLUE and inference.clues
            batches.setdefault(inference.clues[0] if is_plain else id(inference), []).append(inference)
        notes.proposed = []
        latest = -next(self._order) * 1_000_000
        for at, batch in enumerate(batches.values()):
            heappush(self._waiting, (self._rank(batch), latest + at, batch))
        while self._waiting and self._waiting[0][0][0] <= stage:
            if batch := list(filter(notes.is_news, heappop(self._waiting)[-1])):
                return batch
        return []

    def _rank(self, batch: Sequence[Inference]) -> tuple[int, ...]:
        """What batches are sorted by. The first part is the stage: the level, or one more for a long list of cases."""
        first = batch[0]
        stage, length = int(first.level), 0
        if first.how is How.CASES:
            length = len(first.about.sets)
            stage += 1 if is_a_long_list(first) else 0
        facts = [self.ledger.facts.get(literal) for inference in batch for literal in inference.conclusions]
        settles = any(fact is None or fact.holds for fact in facts)
        return stage, 0 if settles else 1, first.how.value, length
