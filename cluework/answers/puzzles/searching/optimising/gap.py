"""What is known of the least value of one term."""

from collections.abc import Callable, Sequence

from cluework.answers.puzzles.searching.search import Search, Solution
from cluework.base.errors import InternalError
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula, Term
from cluework.encoders.integers import binary
from cluework.encoders.puzzle.terms import WeightedSum
from cluework.logic.clauses import Literal
from cluework.solver.auto import SMALL_PUZZLE_CLAUSES
from cluework.solver.engine import Verdict

# Most optimisations are over by then, and a change of engine would lose all that has been learned.
_EARLY = 60_000
_EARLY_QUESTION = 4_000


class Gap:
    """The least value is from `lower` to `upper`, which is the value in `solution`.

    The methods may add any clause that every solution with a value of up to `upper` keeps.
    """

    def __init__(
        self,
        search: Search,
        term: Term,
        value_in: Callable[[Solution], int],
        first: Solution,
        on_change: Callable[["Gap"], None],
    ) -> None:
        """`value_in` evaluates the term from the source, and so checks what the encoding says of it."""
        self.search, self.term, self._value_in = search, term, value_in
        self.solution, self.upper = first, value_in(first)
        self.lower, _ = binary.bounds(*self.addends())
        self._on_change = on_change
        self._literals: dict[tuple[Circuit, int], Literal] = {}

    @property
    def is_closed(self) -> bool:
        """Whether the solution is proved optimal."""
        return self.lower == self.upper

    @property
    def width(self) -> int:
        """How many values below the solution's are not ruled out yet."""
        return self.upper - self.lower

    def addends(self) -> WeightedSum:
        """The term as a sum of the search's numbers."""
        with self.search.budget.stage("encoding"):
            return self.search.encoding.formulas.terms.sum([(1, self.term)])

    def at_most(self, value: int) -> Formula:
        """The formula that the term is no greater."""
        return nodes.comparison("<=", self.term, value)

    def literal(self, value: int) -> Literal:
        """A literal for that formula, in the search's present encoding."""
        key = self.search.circuit, value
        if key not in self._literals:
            self._literals[key] = self.search.literal(self.at_most(value))
        return self._literals[key]

    def offer(self, solution: Solution, promised: int | None = None) -> None:
        """Keeps the solution unless it is worse. Its value must be at most what was `promised`."""
        value = self._value_in(solution)
        if promised is not None and value > promised:
            raise InternalError("a solution misses the bound that was put on the objective")
        if value <= self.upper:
            self.solution, self.upper = solution, value
            self._changed()

    def ask(self, assumptions: Sequence[Literal], conflicts: int) -> Verdict:
        """Asks the engine a question with a budget. Early on that is capped, to keep a large puzzle on MiniSat."""
        solver = self.search.solver
        is_large = sum(map(len, solver.feeds)) > SMALL_PUZZLE_CLAUSES
        if is_large and self.search.engine == "auto" and solver.effort < _EARLY:
            conflicts = min(conflicts, _EARLY_QUESTION)
        return solver.solve(assumptions, max(1, conflicts))

    def raise_to(self, bound: int) -> None:
        """Notes that no solution is below the bound."""
        if bound > self.lower:
            self.lower = bound
            self._changed()

    def _changed(self) -> None:
        if self.lower > self.upper:
            raise InternalError("a solution beats the bound that was proved for the objective")
        self._on_change(self)
