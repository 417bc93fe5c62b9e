"""Which variable to split on next: the one most involved in recent conflicts (VSIDS)."""

from collections.abc import Iterable
from heapq import heapify, heappop, heappush

from cluework.logic.clauses import Literal

_DECAY = 0.95
_RESCALE_AT = 1e100


class Activity:
    """A heap that is never searched: a variable whose score rose is pushed again, and stale entries are skipped."""

    def __init__(self) -> None:
        self._score = [0.0]
        self._queued = [False]
        self._heap: list[tuple[float, int]] = []
        self._bump = 1.0

    def grow(self, variables: int) -> None:
        """Makes room for the variables up to this one. New ones score 0."""
        for variable in range(len(self._score), variables + 1):
            self._score.append(0.0)
            self._queued.append(True)
            heappush(self._heap, (0.0, variable))

    def reward(self, variables: Iterable[int]) -> None:
        """Raises the scores of the variables of a conflict, which are all assigned."""
        score, queued, bump = self._score, self._queued, self._bump
        for variable in variables:
            score[variable] += bump
            queued[variable] = False
        # Raising the bump is the same as decaying every score.
        self._bump /= _DECAY
        if self._bump > _RESCALE_AT:
            self._score = [each / _RESCALE_AT for each in score]
            self._bump /= _RESCALE_AT
            self._rebuild()
        elif len(self._heap) > 8 * len(score):
            self._rebuild()

    def release(self, literals: Iterable[Literal]) -> None:
        """Queues the variables of literals that are unassigned again."""
        score, queued, heap = self._score, self._queued, self._heap
        for variable in map(abs, literals):
            if not queued[variable]:
                queued[variable] = True
                heappush(heap, (-score[variable], variable))

    def most_active(self, value: list[bool | None]) -> int | None:
        """Takes the unassigned variable with the highest score off the queue. None if all are assigned."""
        score, queued, heap = self._score, self._queued, self._heap
        while heap:
            priority, variable = heappop(heap)
            if -priority == score[variable]:
                queued[variable] = False
                if value[variable] is None:
                    return variable
        return None

    def _rebuild(self) -> None:
        self._heap = [(-score, variable) for variable, score in enumerate(self._score) if self._queued[variable]]
        heapify(self._heap)
