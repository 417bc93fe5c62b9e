"""How many solutions there are, in all and with each answer to a question."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from functools import cached_property

from cluework.answers.puzzles.searching.possible import taking
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import Mistake
from cluework.base.text import printing_whole
from cluework.dsl.puzzle.domains import Value
from cluework.encoders.counting.problem import prepare_sweep
from cluework.encoders.grounding.instances import Query, Score
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.logic.clauses import without_constants
from cluework.logic.diagrams import TooWide
from cluework.solver.auto import make_engine
from cluework.solver.counting import ModelCounter
from cluework.solver.frontier import Sweep

MOST_TALLIED = 200
"""A term with more values is not counted by value."""
FIRST_TURNS = 100


class Counter:
    """Counts the solutions of a search's puzzle. With an objective, only those count in which it is the `best`."""

    def __init__(self, search: Search, best: Score | None) -> None:
        grounded = search.grounded
        self.grounded, self.job, self.budget = grounded, search.job, search.budget
        self.shown = dict.fromkeys(grounded.shown())
        self.optimal = [grounded.objective.bounded(best).formula] if grounded.objective and best is not None else []
        self.formulas = [*(instance.formula for instance in grounded.instances), *self.optimal]
        self._is_too_wide = False

    def count(self, conditions: Sequence[Formula] = ()) -> int:
        """How many solutions meet the conditions.

        The sweep starts. If it is not soon done, it takes turns with listing, which suits a small count.
        """
        with self.budget.stage("counting"):
            sweeping = self._sweeping(conditions)
            for _, count in zip(range(FIRST_TURNS), sweeping, strict=False):
                if count is not None:
                    return printing_whole(count)
            search = self._search
            units = without_constants([[search.literal(each)] for each in (*self.optimal, *conditions)])
            counter = ModelCounter(
                search.projection, lambda: make_engine(self.job.busy_engine, self.budget), self.budget
            )
            return printing_whole(counter.count([*search.clauses(), *units], sweeping))

    @cached_property
    def _search(self) -> Search:
        """A fresh search, whose clauses say everything, and to which no question has added."""
        return Search(self.grounded, self.job, by_cuts=False)

    def _sweeping(self, conditions: Sequence[Formula]) -> Iterator[int | None]:
        """Yields None after each turn of the sweep, and at last the count. It just ends if the frontier is too wide."""
        if self._is_too_wide:
            return
        try:
            problem, factor, _ = prepare_sweep([*self.formulas, *conditions], self.shown, self.budget.check)
            yield factor * (yield from self._checked(Sweep(problem)))
        except (TooWide, RecursionError, Mistake):
            self._is_too_wide = True

    def _checked(self, sweep: Sweep) -> Generator[None, None, int]:
        turns = sweep.run()
        while True:
            self.budget.check()
            try:
                yield next(turns)
            except StopIteration as end:
                return int(end.value)

    def by_value(self, query: Query, values: Sequence[Value], is_a_formula: bool) -> tuple[int, ...]:
        """For each of the values, how many solutions give that answer to the question."""
        conditions = [query.condition, query.defined]
        return tuple(self.count([*conditions, taking(query.body, value, is_a_formula)]) for value in values)

    def by_entry(
        self, query: Query, entries: Mapping[Unknown, Sequence[Value]], total: int
    ) -> dict[Unknown, tuple[int, ...]]:
        """For each value of each unknown, how many solutions have it, of the `total` that meet the condition."""
        swept, counts = self._swept_once(query.condition, total), {}
        for unknown, values in entries.items():
            if len(values) == 1:
                counts[unknown] = [total]
            elif unknown in swept:
                counts[unknown] = [swept[unknown][value] for value in values]
            else:
                own = [taking(unknown, value, isinstance(unknown, Atom)) for value in values]
                counts[unknown] = [self.count([query.condition, formula]) for formula in own]
        return {unknown: tuple(map(printing_whole, each)) for unknown, each in counts.items()}

    def _swept_once(self, condition: Formula, total: int) -> dict[Unknown, dict[Value, int]]:
        """The count for each value of each shown unknown, by a sweep there and back. Empty if listing is quicker."""
        if self._is_too_wide:
            return {}
        try:
            with self.budget.stage("counting"):
                formulas = [*self.formulas, condition]
                problem, factor, levels = prepare_sweep(formulas, self.shown, self.budget.check, True)
                sweep = Sweep(problem)
                sweep.layers = []
                if any(turn > FIRST_TURNS + total for turn, _ in enumerate(self._checked(sweep))):
                    return {}
                tallies = zip(levels.items(), sweep.tallies(), strict=True)
        except (TooWide, RecursionError, Mistake):
            return {}
        return {
            u: {v: factor * n for v, n in zip(values, each, strict=True)}
            for (u, values), each in tallies
            if u in self.shown
        }
