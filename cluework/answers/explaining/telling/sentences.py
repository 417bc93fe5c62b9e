"""A sentence for each kind of point. None starts with a name of the user's, whose case must stay as it is."""

from collections.abc import Iterable, Sequence, Set

from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.telling.choices import Choices
from cluework.answers.explaining.telling.citing import Citer
from cluework.answers.explaining.telling.phrases import Phrases, capital, joined
from cluework.answers.explaining.telling.places import is_at_a_vertex
from cluework.answers.explaining.telling.sums import Sums
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Atom
from cluework.logic.clauses import Literal

# What is said when something follows, and when the same reason leads to a contradiction.
_ON_A_GRAPH = {
    How.FULL: ("The region of {at} is complete", "Then the region of {at} is too large"),
    How.NO_ROOM: ("The region of {at} needs all the room that it has", "Then the region of {at} has too little room"),
    How.OUT_OF_REACH: ("No region that could take it in reaches so far", "Then no region can reach far enough"),
    How.JOINING: ("The region of {at} may not grow that way", "Then the region of {at} grows where it may not"),
    How.CUT_OFF: ("Anything at {at} would be cut off from the rest", "Then {at} is cut off from the rest"),
    How.WAY_OUT: ("The {area} {at} has only one way out", "Then the {area} {at} is shut in"),
}


class Sentences:
    """Gives sentences without a full stop. The `recent` facts are those that the one before has just said."""

    def __init__(self, phrases: Phrases, citer: Citer) -> None:
        self.phrases, self.citer, self.ledger, self.places = phrases, citer, phrases.ledger, phrases.places
        self.instances = citer.rules.instances
        self.choices, self.sums = Choices(phrases, citer), Sums(phrases, citer)

    def conclusion(self, point: Point, carried: Sequence[Literal], recent: Set[Literal]) -> str:
        """What follows at a point and why, with the facts that are `carried` along."""
        follows = self.phrases.facts(self._worth_saying([*point.conclusions, *carried]))
        match point.how:
            case How.ONLY_PLACE | How.ONLY_VALUE:
                return self.choices.only_one(point, follows, self.phrases.tail(carried))
            case How.POINTING | How.LOCKED_PAIR:
                options = [self.choices.some(group, left) for group, left in point.about]
                lock = ". As a pair, they use up both" if len(options) > 1 else ""
                return f"Now {joined(options)}{lock}, so {follows}"
            case How.APART:
                return f"Since {self._kept_apart(point)}, {follows}"
            case How.BOUNDS:
                return f"{self.sums.overshoot(point)}, so {follows}"
            case How.CASES if len(point.about.unknowns) > 1:
                return self.sums.ways(point, follows)
            case How.EARLY_LOOP:
                what = "the loop would close early" if point.about else "a path would close into a ring"
                return f"{capital(follows)}, or {what}"
            case How.SEARCH:
                return f"A search, too long to show, finds from {self.citer.clues(point.clues)} that {follows}"
            case how if how in _ON_A_GRAPH:
                return f"{self._on_a_graph(point)}, so {follows}"
            case _:
                return self._by_a_clue(point, follows, recent)

    def _kept_apart(self, point: Point) -> str:
        """Why two items cannot go together: what is left for the one is ruled out for the other."""
        (one, left, axis), grid = point.about, self.phrases.grid
        if not left:
            return f"no {grid.noun(axis)} is left for {grid.subject(one)}"
        (other,) = set(self.ledger.items[-point.conclusions[0]]) - {one}
        return f"{grid.claim(one, [(left, True)])}, which is ruled out for {grid.subject(other)}"

    def _worth_saying(self, literals: Sequence[Literal]) -> list[Literal]:
        """The facts without the crosses on an unknown that one of them places."""
        facts = self.ledger.facts
        placed = {facts[literal].unknown for literal in literals if facts[literal].fixes}
        return [x for x in literals if facts[x].holds or placed.isdisjoint(facts[x].unknowns)]

    def _by_a_clue(self, point: Point, follows: str, recent: Set[Literal]) -> str:
        """The plain sentence: since these facts hold, this clue means that."""
        if [claim.kind for claim in self.citer.claims(point.clues)] == ["prove"]:
            start = f"Since {self.phrases.facts(point.because)}" if point.because else "In every case"
            return f"{start}, {follows}"
        if said := self._by_a_known_rule(point, follows):
            return said
        because, facts = self._telling(point), self.ledger.facts
        if not recent.isdisjoint(because) and all(x in recent or not facts[x].holds for x in because):
            return f"Then by {self.citer.by(point)}, {follows}"
        return f"{self.citer.lead(point, self.phrases.if_few(because))} {follows}"

    def _by_a_known_rule(self, point: Point, follows: str) -> str:
        """The words that solvers have for a line that must go on, or for a count on a board. Else it is empty."""
        signs = {self.ledger.facts[literal].value for literal in point.conclusions}
        if len(point.clues) != 1 or len(signs) != 1:
            return ""
        instance, part = self.instances[min(point.clues)], self.citer.part(point.clues)
        if is_at_a_vertex(instance) and signs == {True}:
            return f"The line has only one way on, so {follows}"
        if is_at_a_vertex(instance) and signs == {False}:
            fault = "branch" if self._lines_among(point.because) > 1 else "come to a dead end"
            return f"{capital(follows)}, or the line would {fault}"
        if part and _is_a_count(instance.formula):
            reason = "needs all that is left" if True in signs else "has enough"
            return f"{capital(part)} {reason} ({self.citer.clues(point.clues)}), so {follows}"
        return ""

    def _lines_among(self, literals: Iterable[Literal]) -> int:
        """How many of the facts say that an edge has a line."""
        return sum(self.ledger.facts[literal].value is True for literal in literals)

    def _telling(self, point: Point) -> list[Literal]:
        """The reasons to mention. The cases of a sum rest on every cross, but only the placements are told."""
        return [x for x in point.because if point.how is not How.CASES or self.ledger.facts[x].holds]

    def contradiction(self, point: Point, recent: Set[Literal]) -> str:
        """Why a point is a contradiction."""
        match point.how:
            case How.ONLY_PLACE | How.ONLY_VALUE:
                return self.choices.none(point.about)
            case How.CROSSING | How.CARRYING:
                part = self.citer.part(point.clues)
                rule = f" in {part}" if part else ""
                return f"But {self.phrases.one_by_one(point.because)}, which cannot be{rule}"
            case How.BOUNDS if point.about.tried is None:
                return f"{self.sums.overshoot(point)}, which cannot be"
            case How.EARLY_LOOP:
                return "Then the loop closes early" if point.about else "Then a path closes into a ring"
            case How.SEARCH:
                return f"A search, too long to show, finds no way to meet {self.citer.clues(point.clues)}"
            case how if how in _ON_A_GRAPH:
                return self._on_a_graph(point)
            case _:
                return self._broken_clue(point, recent)

    def _broken_clue(self, point: Point, recent: Set[Literal]) -> str:
        """The plain sentence for a contradiction, or that a line branches or ends."""
        if at := next(filter(is_at_a_vertex, (self.instances[clue] for clue in point.clues)), None):
            fault = "branches" if self._lines_among(point.because) > 1 else "ends"
            return f"Then the line {fault} at {self.places.vertex(at.values[0])}"
        by = self.citer.by(point)
        if point.how is How.CASES:
            return f"Then no values are left that meet {by}"
        since = self.phrases.if_few([x for x in point.because if x not in recent])
        if recent:
            return f"That breaks {by}, since {since}" if since else f"That breaks {by}"
        return f"But {since}, which breaks {by}" if since else f"But {by} cannot be met"

    def _on_a_graph(self, point: Point) -> str:
        vertex, is_a_region = point.about if point.how is How.WAY_OUT else (point.about, point.how is not How.CUT_OFF)
        at = self.places.clue_at(vertex) if is_a_region else self.places.vertex(vertex)
        reason, fault = _ON_A_GRAPH[point.how]
        said = fault if point.is_a_contradiction else reason
        return f"{said.format(at=at, area='region of' if is_a_region else 'area at')} ({self.citer.clues(point.clues)})"


def _is_a_count(formula: nodes.Formula) -> bool:
    """Whether it says that so many of some atoms hold."""
    if not isinstance(formula, nodes.Compare) or not isinstance(formula.right, int) or formula.operator == "!=":
        return False
    return isinstance(formula.left, nodes.Count) and all(isinstance(each, Atom) for each in formula.left.formulas)
