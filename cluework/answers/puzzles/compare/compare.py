"""Whether two puzzles have the same solutions, and if not, a situation that tells them apart."""

from collections.abc import Iterable, Mapping
from functools import partial

from cluework.answers.job import Job
from cluework.answers.puzzles.compare.compare_report import report
from cluework.answers.puzzles.compare.compare_result import CompareResult, Situation, Status
from cluework.answers.puzzles.searching.optimising.optimum import optimum
from cluework.answers.puzzles.searching.possible import value_in
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search, Solution, clue_of
from cluework.answers.result import Clue
from cluework.base.errors import InternalError, Mistake
from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.logic.clauses import Literal


class _Side:
    """One of the two files, in an engine. Under an objective, only its optimal solutions count."""

    def __init__(self, job: Job) -> None:
        self.job = job
        with job.source.reporting():
            grounded = prepare(job)
            self.search = Search(grounded, job)
            first, best = optimum(self.search)
        self.has_a_solution = first is not None
        optimal = [grounded.objective.bounded(best)] if grounded.objective and best is not None else []
        self.grounded = grounded._replace(instances=[*grounded.instances, *optimal])
        self.puzzle, self.name = grounded.puzzle, job.source.name
        self.unknowns = {unknown.key: unknown for family in grounded.unknowns.values() for unknown in family.values()}
        self.hidden = {key for key, unknown in self.unknowns.items() if unknown.family not in self.puzzle.shown}
        if self.puzzle.questions:
            message = "only clues are compared, so this is left out"
            job.source.warn(self.puzzle.questions[0].span, message, "To compare it, make it a clue.")

    def has_in_range(self, values: Mapping[str, Value]) -> bool:
        """Whether each of the values that is for an unknown of this side lies in its domain."""
        return all(values[key] in u.family.domain.members for key, u in self.unknowns.items() if key in values)

    def allows(self, values: Mapping[str, Value]) -> bool:
        """Whether some solution of this side agrees with the values, which are in range."""
        own = [(self.unknowns[key], value) for key, value in values.items() if key in self.unknowns]
        return self.search.solver.satisfiable([self.search.encoding.has_value(u, value) for u, value in own])

    def broken_by(self, solution: Solution) -> tuple[Clue, ...]:
        """The clues of this side that are false there."""
        referee = self.search.referee
        return tuple(clue_of(clue) for clue in self.puzzle.clues if not referee.value(clue.body, solution.valuation))


def compare(one: Job, other: Job) -> CompareResult:
    """Compares the solutions of an answer, `other`, with those of the key, `one`."""
    first, second = _Side(one), _Side(other)
    if first.puzzle.questions and not (first.grounded.instances or second.grounded.instances):
        message = "only clues are compared, and neither file has one"
        raise one.source.error([Mistake(first.puzzle.questions[0].span, message)])
    # The key decides what counts. An answer can hide only helpers of its own.
    hidden = first.hidden | (second.hidden - first.unknowns.keys())
    for key in first.unknowns.keys() & second.unknowns.keys() - hidden:
        ours, theirs = first.unknowns[key].family, second.unknowns[key].family
        if ours.domain.kind is not theirs.domain.kind:
            kinds = f"{theirs.domain.kind.value} here, but {ours.domain.kind.value} in {first.name}"
            raise other.source.error([Mistake(theirs.span, f"'{theirs.name}' is {kinds}")])
    with one.source.reporting():
        only_first = _outside(first, second, hidden)
    with other.source.reporting():
        only_second = _outside(second, first, hidden)
    statuses: dict[tuple[bool, bool], Status] = {(False, False): "equivalent", (True, False): "stronger"}
    statuses |= {(False, True): "weaker", (True, True): "different"}
    unsolvable = [side.name for side in (first, second) if not side.has_a_solution]
    return CompareResult(
        status=statuses[only_first is not None, only_second is not None],
        only_first=only_first,
        only_second=only_second,
        names_only_in_first=_own_names(first, second),
        names_only_in_second=_own_names(second, first),
        _report=partial(report, first=first.puzzle, second=second.puzzle, unsolvable=unsolvable),
    )


def _own_names(side: _Side, other: _Side) -> tuple[str, ...]:
    """What only this side has: a whole unknown by its name, or else the entries that the other lacks."""
    families = {family.name for family in other.puzzle.families}
    own = [u for key, u in side.unknowns.items() if key not in other.unknowns and key not in side.hidden]
    return tuple(dict.fromkeys(u.key if u.family.name in families else u.family.name for u in own))


def _same(a: Unknown, b: Unknown) -> Formula:
    if isinstance(a, Atom) and isinstance(b, Atom):
        return nodes.parity("<->", [a, b])
    return nodes.comparison("=", a, b)


def _outside(side: _Side, other: _Side, hidden: set[str]) -> Situation | None:
    """A solution of one side that is none of the other's. What only one side has is free on the other."""
    compared = {key: u for key, u in (other.unknowns | side.unknowns).items() if key not in hidden}
    if not side.has_a_solution:
        return None
    if not other.has_a_solution:
        solution = side.search.find()
        assert solution is not None
        return Situation({key: value_in(solution, u) for key, u in compared.items() if key in side.unknowns}, ())
    search, fails = _joint_search(side, other, compared)
    hides_nothing = hidden.isdisjoint(other.unknowns)
    while solution := search.find([fails]):
        values = {key: value_in(solution, unknown) for key, unknown in compared.items()}
        if not other.has_in_range(values):
            return Situation(values, ())
        if not other.allows(values):
            return Situation(values, other.broken_by(solution) if hides_nothing else ())
        if hides_nothing:
            raise InternalError("a situation both breaks and meets the same clues")
        # The other side's hidden unknowns were just chosen badly.
        search.require([-search.encoding.has_value(unknown, values[key]) for key, unknown in compared.items()])
    return None


def _joint_search(side: _Side, other: _Side, compared: Iterable[str]) -> tuple[Search, Literal]:
    """One side's clues over the unknowns of both, with the shared ones tied, and a literal for "the other fails"."""
    search = Search(side.grounded._replace(unknowns={**side.grounded.unknowns, **other.grounded.unknowns}), side.job)
    fitting: list[Formula] = []
    for key in [key for key in compared if key in side.unknowns and key in other.unknowns]:
        ours, theirs = side.unknowns[key], other.unknowns[key]
        fitting.append(True if isinstance(ours, Atom) else nodes.within(ours, theirs.family.domain.members))
        search.require([search.literal(nodes.implication([fitting[-1]], _same(ours, theirs)))])
    return search, -search.literal(nodes.conjunction([*fitting, *(each.formula for each in other.grounded.instances)]))
