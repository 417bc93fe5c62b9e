"""Whether two puzzles have the same solutions, and if not, a situation that tells them apart."""

from functools import partial

from cluework.answers.job import Job
from cluework.answers.puzzles.compare.compare_report import report
from cluework.answers.puzzles.compare.compare_result import CompareResult, Situation, Status
from cluework.answers.puzzles.searching.possible import value_in
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search, Solution, clue_of
from cluework.answers.result import Clue
from cluework.base.errors import InternalError, Mistake
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown


class _Side:
    def __init__(self, job: Job) -> None:
        self.job = job
        with job.source.reporting():
            grounded = prepare(job)
            self.search = Search(grounded, job)
            first, best = self.search.optimum()
        self.has_a_solution = first is not None
        optimal = [grounded.objective.bounded(best)] if grounded.objective and best is not None else []
        self.grounded: GroundPuzzle = grounded._replace(instances=[*grounded.instances, *optimal])
        self.puzzle, self.name = grounded.puzzle, job.source.name
        self.unknowns = {unknown.key: unknown for family in grounded.unknowns.values() for unknown in family.values()}
        self.hidden = {key for key, unknown in self.unknowns.items() if unknown.family not in self.puzzle.shown}
        for question in self.puzzle.questions[:1]:
            job.source.warn(
                question.span, "only clues are compared, so this is left out", "To compare it, make it a clue."
            )


def compare(one: Job, other: Job) -> CompareResult:
    first, second = _Side(one), _Side(other)
    if first.puzzle.questions and not (first.grounded.instances or second.grounded.instances):
        message = "only clues are compared, and neither file has one"
        raise one.source.error([Mistake(first.puzzle.questions[0].span, message)])
    # The key decides what counts. An answer can hide only helpers of its own.
    hidden = first.hidden | (second.hidden - first.unknowns.keys())
    for key in first.unknowns.keys() & second.unknowns.keys() - hidden:
        ours, theirs = first.unknowns[key].family, second.unknowns[key].family
        if ours.domain.kind is not theirs.domain.kind:
            message = (
                f"'{theirs.name}' is {theirs.domain.kind.value} here, but {ours.domain.kind.value} in {first.name}"
            )
            raise other.source.error([Mistake(theirs.span, message)])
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
    """A whole unknown by its name, or else the entries that the other file lacks."""
    families = {family.name for family in other.puzzle.families}
    own = [u for key, u in side.unknowns.items() if key not in other.unknowns and key not in side.hidden]
    return tuple(
        dict.fromkeys(unknown.key if unknown.family.name in families else unknown.family.name for unknown in own)
    )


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
    search = Search(side.grounded._replace(unknowns={**side.grounded.unknowns, **other.grounded.unknowns}), side.job)
    fitting: list[Formula] = []
    for key in [key for key in compared if key in side.unknowns and key in other.unknowns]:
        ours, theirs = side.unknowns[key], other.unknowns[key]
        fitting.append(True if isinstance(ours, Atom) else nodes.within(ours, theirs.family.domain.members))
        search.require([search.literal(nodes.implication([fitting[-1]], _same(ours, theirs)))])
    fails = -search.literal(nodes.conjunction([*fitting, *(each.formula for each in other.grounded.instances)]))
    while solution := search.find([fails]):
        values = {key: value_in(solution, unknown) for key, unknown in compared.items()}
        # The other side's hidden unknowns may just have been chosen badly.
        shared = {other.unknowns[key]: value for key, value in values.items() if key in other.unknowns}
        is_in_range = all(value in unknown.family.domain.members for unknown, value in shared.items())
        has_them = [other.search.encoding.has_value(u, value) for u, value in shared.items()] if is_in_range else []
        if not is_in_range or not other.search.solver.satisfiable(has_them):
            is_plain = is_in_range and hidden.isdisjoint(other.unknowns)
            return Situation(values, _broken(other, solution) if is_plain else ())
        if hidden.isdisjoint(other.unknowns):
            raise InternalError("a situation both breaks and meets the same clues")
        search.require([-search.encoding.has_value(unknown, values[key]) for key, unknown in compared.items()])
    return None


def _broken(side: _Side, solution: Solution) -> tuple[Clue, ...]:
    referee = side.search.referee
    return tuple(clue_of(clue) for clue in side.puzzle.clues if not referee.value(clue.body, solution.valuation))
