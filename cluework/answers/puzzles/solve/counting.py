"""How many solutions there are, in all and with each answer to a question."""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from functools import cached_property
from itertools import chain, islice, repeat, takewhile

from cluework.answers.puzzles.searching.possible import taking
from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import Mistake
from cluework.base.text import printing_whole
from cluework.dsl.puzzle.domains import Value
from cluework.encoders.counting.estimate import MOVES_IN_DIAGRAMS_PER_CONFLICT, moves_in_diagrams
from cluework.encoders.counting.problem import prepare_sweep
from cluework.encoders.grounding.instances import Query, Score
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.logic.clauses import without_constants
from cluework.logic.diagrams import TooWide
from cluework.solver.auto import make_engine
from cluework.solver.counting import ModelCounter
from cluework.solver.engine import Verdict
from cluework.solver.frontier import Sweep

MOST_TALLIED = 200
"""A term with more values is not counted by value."""
FIRST_TURNS = 100
BRIEF_LISTING = 120_000
"""At most so many conflicts go into listing before a sweep is prepared."""
_CONFLICTS_IN_A_TURN = 2_000
_LISTED_BY_CPSAT = 10
_TURNS_PER_SOLUTION = 100


def _slowly(listing: Iterator[int | None]) -> Iterator[int | None]:
    """The listing with idle turns between, since its solutions take far longer than a rival's."""
    for count in listing:
        yield count
        yield from repeat(None, _TURNS_PER_SOLUTION)


class Counter:
    """Counts the solutions of a search's puzzle. With an objective, only those count in which it is the `best`."""

    def __init__(self, search: Search, best: Score | None) -> None:
        grounded = search.grounded
        self.grounded, self.job, self.budget = grounded, search.job, search.budget
        self.shown = dict.fromkeys(grounded.shown())
        self.optimal = [grounded.objective.bounded(best).formula] if grounded.objective and best is not None else []
        self.formulas = [*(instance.formula for instance in grounded.instances), *self.optimal]
        self._main = search
        self._is_too_wide = self._has_many = False

    def count(self, conditions: Sequence[Formula] = ()) -> int:
        """How many solutions meet the conditions.

        A few are simply listed. Then the sweep starts, and if it is not soon done it takes turns with the clauses.
        """
        with self.budget.stage("counting"), closing(self._listing(conditions)) as listing:
            if (count := None if self._has_many else self._by_brief_listing(listing)) is not None:
                return count
            self._has_many = True
            sweeping = self._sweeping(conditions)
            for count in islice(sweeping, FIRST_TURNS):
                if count is not None:
                    return printing_whole(count)
            search = self._on_clauses
            extra = conditions if search is self._main else [*self.optimal, *conditions]
            units = without_constants([[search.literal(each)] for each in extra])
            # Clauses may find it hard to keep to the best value, where the search that proved it does not.
            rival = chain(sweeping, _slowly(listing)) if self.optimal and search is not self._main else sweeping
            counter = ModelCounter(
                search.projection, lambda: make_engine(self.job.busy_engine, self.budget), self.budget
            )
            return printing_whole(counter.count([*search.clauses(), *units], rival))

    def _listing(self, conditions: Sequence[Formula]) -> Generator[int | None, None, None]:
        """Yields None after each solution or so many conflicts, and at last the count."""
        search, found = self._main, 0
        conflicts = None if search.engine == "cpsat" else _CONFLICTS_IN_A_TURN
        with closing(search.verdicts([*map(search.literal, conditions)], conflicts)) as verdicts:
            for verdict in takewhile(lambda each: each is not Verdict.UNSATISFIABLE, verdicts):
                if verdict is Verdict.SATISFIABLE:
                    found += 1
                yield None
        yield found

    def _by_brief_listing(self, listing: Iterator[int | None]) -> int | None:
        """The count, if listing gets there in about the time that it would take to prepare the sweep."""
        search, solver = self._main, self._main.solver
        effort = self._effort_of_diagrams
        # Each solution has to be read, which costs about a conflict for every hundred variables.
        turns = _LISTED_BY_CPSAT if search.engine == "cpsat" else effort // (10 + search.circuit.variables // 100)
        end = solver.effort + effort
        for count in islice(listing, turns):
            if count is not None or (solver.effort > end and search.engine != "cpsat"):
                return count
        return None

    @cached_property
    def _effort_of_diagrams(self) -> int:
        most = BRIEF_LISTING * MOVES_IN_DIAGRAMS_PER_CONFLICT
        return moves_in_diagrams(self.formulas, most) // MOVES_IN_DIAGRAMS_PER_CONFLICT

    @cached_property
    def _on_clauses(self) -> Search:
        """A search whose clauses say everything. Questions tie parts together, so it is best a fresh one."""
        circuit = self._main.circuit
        if self.optimal and circuit.kept is None and not circuit.inspectors:
            return self._main  # It knows why no other solution is as good.
        return Search(self.grounded, self.job._replace(engine=self.job.busy_engine), by_cuts=False)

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
