"""Counts the models of clauses as they differ on the shown variables.

Free variables and independent parts are multiplied. Within a part two methods take turns, with
allowances that grow, since each is hopeless where the other is quick: the engine lists models one by
one, and splitting looks for the independent parts that appear once a variable is set.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence, Set
from itertools import chain, islice

from cluework.base.budget import Budget
from cluework.logic.clauses import Clause, Literal, Projection, corner_of
from cluework.solver.engine import Engine, Verdict

_FIRST_LISTING = 64
# Listing models until this many literals have been read takes a compiled engine about as long as loading networkx.
_HEAD_START = 1_200_000
# Splitting may read this many literals for each model that the engine has listed, which takes less time than listing.
_READS_PER_MODEL = 40
_MAX_DEPTH = 2000
_MODELS_IN_A_TURN = 5
_CONFLICTS_AT_A_TIME = 20_000
_TURNS_WHILE_STUCK = 500

Part = tuple[tuple[Literal, ...], ...]


class _OutOfReads(Exception):
    pass


class _Overtaken(Exception):
    def __init__(self, count: int) -> None:
        self.count = count


class ModelCounter:
    def __init__(self, projection: Projection, new_engine: Callable[[], Engine], budget: Budget) -> None:
        self.shown = frozenset(projection.shown)
        self.one_hot = projection.one_hot
        self.new_engine = new_engine
        self.budget = budget
        self._known: dict[Part, int] = {}
        self._reads_left: float = 0
        self._rival: Iterator[int | None] = iter(())

    def count(self, clauses: Sequence[Clause], rival: Iterable[int | None] = ()) -> int:
        """The number of models. A `rival` is another way to count, which gives None after each turn until it knows."""
        self._rival = iter(rival)
        try:
            return self._count(clauses)
        except _Overtaken as overtaken:
            return overtaken.count

    def _give_a_turn(self, listed: int) -> None:
        self.budget.detail = f"{listed:,} so far"
        if listed % _MODELS_IN_A_TURN == 0:
            self._let_the_rival_work(1)

    def _let_the_rival_work(self, turns: int) -> None:
        for count in islice(self._rival, turns):
            if count is not None:
                raise _Overtaken(count)

    def _count(self, clauses: Sequence[Clause]) -> int:
        used, total = _variables(clauses), 0
        # Most puzzles have few solutions and no independent parts.
        most = _HEAD_START // (100 + len(used))
        for listed, engine in enumerate(self._models(clauses), 1):
            if listed > (_FIRST_LISTING if engine.name == "dp" else most):
                break
            self._give_a_turn(listed)
            total = listed
        else:
            return total << len(self.shown - used)
        self._reads_left = float("inf")
        proper = [tuple(set(clause)) for clause in clauses]
        return self._product([c for c in proper if len(set(map(abs, c))) == len(c)], self.shown, self._race)

    def _product(self, clauses: list[tuple[Literal, ...]], shown: Set[int], count_part: Callable[[Part], int]) -> int:
        """The count of the clauses: after the unit rule, that of the free variables times that of each part."""
        simplified = self._propagate(clauses)
        if simplified is None:
            return 0
        remaining, fixed = simplified
        total: int = 2 ** len(shown - fixed - _variables(remaining))
        for part in self._parts(remaining):
            if part not in self._known:
                self._known[part] = count_part(part)
            total *= self._known[part]
            if not total:
                break
        return total

    def _race(self, part: Part) -> int:
        """The count of a part, by listing and splitting in turns."""
        models, listed, allowance = self._models(part), 0, _FIRST_LISTING
        while True:
            for _ in islice(models, allowance):
                listed += 1
                allowance -= 1
                self._give_a_turn(listed)
            if allowance:
                return listed
            allowance, self._reads_left = listed, listed * _READS_PER_MODEL
            try:
                return self._split(part, 0)
            except _OutOfReads:
                pass  # What it finished is remembered for its next turn.

    def _split(self, part: Part, depth: int) -> int:
        """The count of a part, as the sum of those with its commonest shown variable true and false."""
        occurrences = Counter(map(abs, chain.from_iterable(part)))
        self._reads_left -= occurrences.total()
        if self._reads_left < 0 or depth > _MAX_DEPTH:
            raise _OutOfReads
        shown = self.shown & occurrences.keys()
        if not shown:
            return sum(1 for _ in self._models(part))
        variable = max(shown, key=lambda v: (occurrences[v], -v))
        branches = ([*part, (literal,)] for literal in (variable, -variable))
        return sum([self._product(branch, shown, lambda p: self._split(p, depth + 1)) for branch in branches])

    def _models(self, part: Sequence[Clause]) -> Iterator[Engine]:
        """Yields the engine once for each model, as models differ on the shown variables."""
        # An engine pays for every variable up to the highest, so the part is numbered from 1.
        number = {variable: new for new, variable in enumerate(sorted(_variables(part)), 1)}
        shown = [new for old, new in number.items() if old in self.shown]
        projection = Projection(shown, {new for old, new in number.items() if old in self.one_hot})
        engine = self.new_engine()
        engine.add([[number[v] if v > 0 else -number[-v] for v in clause] for clause in part])
        corner: list[Literal] = []
        while True:
            verdict = engine.solve(corner, _CONFLICTS_AT_A_TIME)
            if verdict is Verdict.UNDECIDED:
                self._let_the_rival_work(_TURNS_WHILE_STUCK)
            elif verdict is Verdict.SATISFIABLE:
                yield engine
                blocking = projection.blocking_clause(engine.model())
                engine.add([blocking])
                corner = corner_of(blocking)
            elif corner:
                engine.add([[-literal for literal in corner]])
                corner.pop()
            else:
                return

    def _propagate(self, clauses: list[tuple[Literal, ...]]) -> tuple[list[tuple[Literal, ...]], set[int]] | None:
        """The clauses that the unit rule leaves and the variables that it sets, or None if it finds a conflict."""
        if not all(clauses):
            return None
        pending = [clause[0] for clause in clauses if len(clause) == 1]
        holding: dict[Literal, list[tuple[Literal, ...]]] = {}
        if pending:
            for clause in clauses:
                for literal in clause:
                    holding.setdefault(literal, []).append(clause)
        true: set[Literal] = set()
        while pending:
            self.budget.check()
            if (literal := pending.pop()) in true:
                continue
            true.add(literal)
            for clause in holding.get(-literal, ()):
                left = list(islice((other for other in clause if -other not in true), 2))
                if not left:
                    return None
                if len(left) == 1:
                    pending += left
        remaining = [tuple([v for v in clause if -v not in true]) for clause in clauses if true.isdisjoint(clause)]
        return remaining, set(map(abs, true))

    def _parts(self, clauses: list[tuple[Literal, ...]]) -> list[Part]:
        """The clauses in groups that share no variable, smallest first."""
        if len(clauses) < 2:
            return [tuple(clauses)] if clauses else []
        import networkx as nx

        graph: nx.Graph[int] = nx.Graph()
        for start in range(0, len(clauses), 10_000):
            self.budget.check()
            graph.add_edges_from({(abs(c[0]), abs(v)) for c in clauses[start : start + 10_000] for v in c[1:]})
        part_of = {v: number for number, component in enumerate(nx.connected_components(graph)) for v in component}
        parts: dict[int, list[tuple[Literal, ...]]] = {}
        for clause in clauses:
            parts.setdefault(part_of[abs(clause[0])], []).append(clause)
        return sorted(map(tuple, parts.values()), key=len)


def _variables(clauses: Iterable[Clause]) -> set[int]:
    return set(map(abs, chain.from_iterable(clauses)))
