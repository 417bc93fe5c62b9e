"""Whether two puzzles have the same solutions, and if not, a situation that tells them apart."""

import typing
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.puzzles.layout import lay_out
from cluework.answers.puzzles.possible import value_in
from cluework.answers.puzzles.preparing import prepare
from cluework.answers.puzzles.search import Search, Solution, clue_of
from cluework.answers.result import Clue, Result, clue_table
from cluework.base.errors import InternalError, Mistake
from cluework.base.text import did_you_mean, listing
from cluework.dsl.puzzle.domains import Value, show_key, show_value
from cluework.dsl.puzzle.tree import Puzzle
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown
from cluework.reports.document import Block, Document, Lines, Section, Text

Status = typing.Literal["equivalent", "stronger", "weaker", "different"]


class Situation(NamedTuple):
    """It fits one file. `breaks` has the clues of the other that are false there, if that can be said of any."""

    values: Mapping[str, Value]
    breaks: tuple[Clue, ...]


@dataclass(frozen=True, kw_only=True)
class CompareResult(Result):
    """The status is said of the second file."""

    status: Status
    only_first: Situation | None
    only_second: Situation | None
    names_only_in_first: tuple[str, ...]
    names_only_in_second: tuple[str, ...]

    def _is_yes(self) -> bool:
        return self.status == "equivalent"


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
    hidden = first.hidden | second.hidden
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
    return CompareResult(
        status=statuses[only_first is not None, only_second is not None],
        only_first=only_first,
        only_second=only_second,
        names_only_in_first=_own_names(first, second),
        names_only_in_second=_own_names(second, first),
        _report=partial(_report, first=first.puzzle, second=second.puzzle),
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


def _report(result: CompareResult, first: Puzzle, second: Puzzle) -> Document:
    key, answer = first.source.name, second.source.name
    verdicts = {
        "equivalent": f"{answer} is equivalent to {key}: they have the same solutions.",
        "stronger": f"{answer} is stronger than {key}: it rules out more.",
        "weaker": f"{answer} is weaker than {key}: it allows more.",
        "different": f"{answer} is different from {key}: each allows something that the other rules out.",
    }
    blocks: list[Block] = [Text(verdicts[result.status], "good" if result.status == "equivalent" else "bad")]
    for situation, fits, breaks in ((result.only_first, first, second), (result.only_second, second, first)):
        if situation:
            title = f"This fits {fits.source.name}, but not {breaks.source.name}:"
            blocks.append(Section(title, list(_in_words(situation, fits, first))))
        if situation and situation.breaks:
            blocks.append(Section(f"It breaks, in {breaks.source.name}:", [clue_table(situation.breaks[:5])]))
    pairs = (key, result.names_only_in_first), (answer, result.names_only_in_second)
    if notes := [
        f"Only {file} has {listing(names, most=8)}, so the other leaves that free." for file, names in pairs if names
    ]:
        guesses = [did_you_mean(name, result.names_only_in_first) for name in result.names_only_in_second]
        blocks.append(
            Lines([*notes, next(filter(None, guesses), "A helper can be left out of the comparison with 'show'.")])
        )
    return blocks


def _in_words(situation: Situation, fits: Puzzle, key: Puzzle) -> Iterator[Block]:
    """In the key's wordings where they cover it, since an answer seldom has any."""
    values = situation.values

    def covered(puzzle: Puzzle) -> Puzzle:
        shown = [
            f
            for f in puzzle.shown
            if all(values.get(show_key(f.name, at), "") in f.domain.members for at in f.arguments())
        ]
        return replace(puzzle, shown=tuple(shown))

    puzzle = max(covered(key), covered(fits), key=lambda each: (len(each.shown), bool(each.wordings)))
    told = {show_key(family.name, at) for family in puzzle.shown for at in family.arguments()}
    blocks = lay_out(puzzle, values) if puzzle.shown else []
    yield from (block for block in blocks if not isinstance(block, Lines))
    lines = [line for block in blocks if isinstance(block, Lines) for line in block.lines]
    if lines := lines + [f"{name} = {show_value(value)}" for name, value in values.items() if name not in told]:
        yield Lines(lines)
