"""An engine that keeps up with lists of clauses that others go on adding to."""

from collections.abc import Callable, Sequence

from cluework.base.budget import Budget
from cluework.logic.arithmetic import Kept
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model
from cluework.solver.auto import Advice, make_engine
from cluework.solver.engine import Verdict

_CONFLICTS_PER_QUESTION = 2


class IncrementalSolver:
    def __init__(
        self, name: str, budget: Budget, *feeds: list[Clause], advice: Advice | None = None, kept: Sequence[Kept] = ()
    ) -> None:
        self.engine = make_engine(name, budget, advice=advice, kept=kept)
        self.budget, self.feeds = budget, feeds
        self.standing: list[Literal] = []
        """Assumptions that every question has besides its own."""
        self.passes: Callable[[Callable[[], Model]], bool] | None = None
        """It may fetch the model and reject it, after adding clauses to the feeds that rule it out."""
        self._taken = [0] * len(feeds)
        self._core: list[Literal] | None = None
        self._questions = 0

    @property
    def effort(self) -> int:
        """The work so far, in conflicts. A question counts as a few, since many easy ones take time too."""
        return self.engine.conflicts + _CONFLICTS_PER_QUESTION * self._questions

    def catch_up(self) -> None:
        """Gives the engine what is new in the feeds."""
        news: list[Clause] = []
        for feed, taken in zip(self.feeds, self._taken, strict=True):
            news += feed[taken:]
        self._taken = [len(feed) for feed in self.feeds]
        self.engine.add(news)

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        """Takes in what is new in the feeds, and solves until a model `passes`. Assumptions may be constants."""
        assumptions = [*self.standing, *assumptions]
        self._core = [FALSE] if FALSE in assumptions else None
        if self._core:
            return Verdict.UNSATISFIABLE
        with self.budget.stage("solving"):
            while True:
                self.catch_up()
                self._questions += 1
                verdict = self.engine.solve([literal for literal in assumptions if literal != TRUE], conflicts)
                if verdict is not Verdict.SATISFIABLE or self.passes is None or self.passes(self.engine.model):
                    return verdict
                self.budget.tally("rounds of cuts", 1)

    def satisfiable(self, assumptions: Sequence[Literal] = ()) -> bool:
        """Whether the assumptions can all hold, however many conflicts that takes."""
        return self.solve(assumptions) is Verdict.SATISFIABLE

    def core(self) -> list[Literal]:
        """Assumptions, perhaps `standing` ones, that are enough to make the last solve unsatisfiable."""
        return self._core or self.engine.core()

    def refute(self, assumptions: Sequence[Literal]) -> list[Literal] | None:
        """A core, or None if the assumptions can all hold."""
        return None if self.satisfiable(assumptions) else self.core()
