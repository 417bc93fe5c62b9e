"""Works back from some facts to the points that must be made to reach them."""

from bisect import bisect
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.notes import Notes
from cluework.base.reachability import reachable
from cluework.logic.clauses import TRUE, Literal

SILENT = (How.CROSSING, How.CARRYING)


@dataclass(eq=False)
class Point:
    """One sentence. It mentions what it holds `because` of, and `rests_on` the conclusions of earlier points.

    `cited` has, besides its own `clues`, those behind the crossings that go unsaid.
    """

    how: How
    about: Any
    level: Level
    at: int
    clues: dict[int, None] = field(default_factory=dict)
    cited: set[int] = field(default_factory=set)
    because: dict[Literal, None] = field(default_factory=dict)
    rests_on: set[Literal] = field(default_factory=set)
    conclusions: list[Literal] = field(default_factory=list)
    gone: set[Literal] = field(default_factory=set)
    """What is ruled out by then, besides the crosses that it speaks of. No list of what is left may hold these."""

    @property
    def is_a_contradiction(self) -> bool:
        """Whether it concludes that what is known, or supposed, cannot be."""
        return CONTRADICTION in self.conclusions

    @property
    def is_carried(self) -> bool:
        """Whether it only comes along with another point, and so takes no sentence of its own."""
        return self.how in SILENT and not self.is_a_contradiction


class Argument(NamedTuple):
    """A supposition and the points that follow from it, of which the last is a contradiction."""

    supposed: Literal
    points: Sequence[Point]

    @property
    def length(self) -> int:
        """How many sentences it takes, with those of the suppositions within it."""
        return sum(
            point.about.length + 1 if point.how is How.SUPPOSITION else 1
            for point in self.points
            if point.how not in SILENT
        )


class BackwardSlice:
    """The marks that some goals depend on. Those before `start` are taken as they are, and end up in `outside`."""

    def __init__(self, notes: Notes, start: int = 0) -> None:
        self.notes, self.ledger, self.start = notes, notes.ledger, start
        self.outside: dict[Literal, None] = {}
        self._points: dict[object, Point] = {}
        self._told: set[Literal] = set()
        self._pending: list[Literal] = []

    def points(self, goals: Iterable[Literal]) -> list[Point]:
        """The points that lead to the goals, in the order in which they were found."""
        notes = self.notes
        for goal in goals:
            self._tell(goal)
        while self._pending:
            literal = self._pending.pop()
            if literal == CONTRADICTION:
                assert notes.conflict is not None
                self._add(literal, notes.conflict, len(notes.trail))
            else:
                self._add(literal, notes.why[literal], notes.position[literal])
        return sorted(self._points.values(), key=lambda point: point.at)

    def _tell(self, literal: Literal) -> None:
        if literal not in self._told:
            self._told.add(literal)
            self._pending.append(literal)

    def _add(self, literal: Literal, inference: Inference, at: int) -> None:
        """Puts a conclusion into its point, which it shares with those of the same reason in the same batch."""
        because, chain = self._through_helpers(inference)
        # A helper that comes from a graph is the real reason for what a clause then makes of it.
        others = [each for each in chain[1:] if each.how not in (How.CLUE, How.JOINING)]
        leading = others[0] if others and inference.how is How.CLUE else inference
        batch = bisect(self.notes.batches, at)
        key: object = batch, inference.how, leading.how, tuple(leading.clues[:1]), id(leading.about)
        if inference.how in SILENT or literal == CONTRADICTION:
            key = literal
        point = self._points.setdefault(key, Point(leading.how, leading.about, leading.level, at))
        # Within one batch, no conclusion was drawn from another.
        before = at if key == literal else self.notes.batches[batch - 1]
        point.at = min(point.at, at)
        point.conclusions.append(literal)
        if inference.how is How.BOUNDS and literal != CONTRADICTION:
            # Half a bound would read oddly.
            for other in inference.conclusions:
                if self.notes.why.get(other) is inference:
                    self._tell(other)
        for each in chain:
            point.clues.update(dict.fromkeys(each.clues))
            point.cited.update(each.clues)
        for premise in because:
            premise = self._placement_behind(premise, before)
            point.because[premise] = None
            self._rest_on(point, premise, before)
        self._note_what_is_gone(point, [literal, *because], batch)

    def _note_what_is_gone(self, point: Point, literals: Iterable[Literal], batch: int) -> None:
        ledger, batches = self.ledger, self.notes.batches
        end = batches[batch] if batch < len(batches) else len(self.notes.trail)

        def breaks_its_clues(option: Literal) -> bool:
            clauses = (clause for clause, source in ledger.holding.get(-option, ()) if point.cited & {*source.clues})
            return any(all(x == -option or self._is_known(-x, end) for x in clause) for clause in clauses)

        lines = [group for x in literals for group in ledger.groups_of.get(-x, ()) if not group.clues]
        for option in {option for line in lines for option in line.literals} - point.gone:
            if self._is_known(-option, end) or (not self.start and breaks_its_clues(option)):
                point.gone.add(option)

    def _through_helpers(self, inference: Inference) -> tuple[list[Literal], list[Inference]]:
        """The facts behind an inference; and the inference itself, followed by those of the helpers in between."""
        facts, why = self.ledger.facts, self.notes.why
        premises = reachable(inference.premises, lambda x: () if x in facts else why[x].premises)
        chain = [why[x] for x in premises if x not in facts and x != TRUE]
        return [x for x in premises if x in facts], [inference, *chain]

    def _is_known(self, literal: Literal, before: int) -> bool:
        return literal in self.notes.why and self.notes.position[literal] < before

    def _placement_behind(self, literal: Literal, before: int) -> Literal:
        """The value behind a cross, if it is known by then: that a cell is 4 says more than that it is not 5."""
        fact = self.ledger.facts[literal]
        if fact.holds or fact.is_pair:
            return literal
        values = self.ledger.values[fact.unknown].values()
        return next((other for other in values if other != -literal and self._is_known(other, before)), literal)

    def _rest_on(self, point: Point, premise: Literal, before: int) -> None:
        """Follows a premise back through silent inferences, and rests the point on the told facts behind it."""
        notes, pending, seen = self.notes, [premise], {premise}
        while pending:
            literal = pending.pop()
            if notes.position[literal] < self.start:
                self.outside[literal] = None
                continue
            inference = self._crossing(literal, before) or notes.why[literal]
            if inference.how not in SILENT or self.ledger.is_placement(literal):
                point.rests_on.add(literal)
                self._tell(literal)
                continue
            point.cited.update(inference.clues)
            pending += [each for each in inference.premises if each not in seen]
            seen.update(inference.premises)

    def _crossing(self, literal: Literal, before: int) -> Inference | None:
        """The crossing by a known placement that gives this cross too, if any. Then its clue is not needed."""
        if not self.ledger.facts[literal].holds:
            for group in self.ledger.groups_of.get(-literal, ()):
                for other in group.literals if self.notes.counts(group.clues) else ():
                    if other != -literal and self._is_known(other, before) and self.ledger.is_placement(other):
                        return Inference(How.CROSSING, group.clues, (other,), ())
        return None
