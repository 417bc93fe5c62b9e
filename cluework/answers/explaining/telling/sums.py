"""Words for arithmetic: a total that goes past its bound, and the ways that are left to meet a clue."""

from cluework.answers.explaining.finding.arithmetic import SHORT_LIST, Overshoot, Ways
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.telling.citing import Citer
from cluework.answers.explaining.telling.phrases import Phrases, capital
from cluework.base.text import listing, shorten
from cluework.dsl.puzzle.domains import show_value
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.notation import show_ground


class Sums:
    def __init__(self, phrases: Phrases, citer: Citer) -> None:
        self.phrases, self.citer, self.ledger, self.places = phrases, citer, phrases.ledger, phrases.places
        self._collected: set[nodes.Compare] = set()
        """The equations that have been written out, which is done once."""

    def overshoot(self, point: Point) -> str:
        """That a total is out of its range at best, either as things stand or with a value that is tried."""
        about: Overshoot = point.about
        chosen = {unknown: self.ledger.facts[literal].value for unknown, literal in about.extremes.items()}
        equation, by = about.sum.collected, self.citer.by(point)
        left, right = (show_value(walk.value_of(side, chosen)) for side in (equation.left, equation.right))  # type: ignore[arg-type]
        start = "Now"
        if about.tried:
            start = f"If {self.phrases.facts([about.extremes[about.tried]])}{_and_beyond(about)},"
        part = self.citer.part(point.clues)
        whose = f"for {part}" if part else f"in {by}".replace("in the best value", "of the objective")
        one, other = ("least", "most") if about.is_too_high else ("most", "least")
        if isinstance(equation.right, int):
            return f"{start} the total {whose} is at {one} {left}, against {right}"
        if isinstance(equation.left, int):
            return f"{start} the total {whose} is at {other} {right}, against {left}"
        if equation not in self._collected:
            start = f"{capital(by)} comes to {shorten(show_ground(equation), 160)}. {start}"
        self._collected.add(equation)
        if set(walk.unknowns_in(equation.left) or ()).intersection(walk.unknowns_in(equation.right) or ()):
            return f"{start} the sides of {by} are at best {left} and {right}"
        return f"{start} the left side of {by} is at {one} {left} and the right at {other} {right}"

    def ways(self, point: Point, follows: str) -> str:
        """The ways that are left to meet a clue, or just their number, and what `follows` in each."""
        ways: Ways = point.about
        sets, names, facts = ways.sets, listing([*map(self.places.name_of, ways.unknowns)]), self.ledger.facts
        if len(sets) > SHORT_LIST:
            by = self.citer.by(point)
            return f"There are {len(ways.rows):,} ways left for {names} to meet {by}, and in each {follows}"
        placed = [x for x in point.because if facts[x].holds and facts[x].unknown not in ways.unknowns]
        start = self.citer.lead(point, self.phrases.if_few(placed))
        if len(ways.rows) == 1:
            return f"{start} just one way is left: {follows}"
        shown = [[self.phrases.listed(u, [v]) for u, v in zip(ways.unknowns, each, strict=True)] for each in sets]
        order = " in some order" if ways.is_in_any_order else ""
        cases = listing([f"({', '.join(each)})" for each in shown], "or") if len(shown) > 1 else listing(shown[0])
        return f"{start} {names} are {cases}{order}, so {follows}"


def _and_beyond(about: Overshoot) -> str:
    """` or more`, if the amount only grows with the value."""
    assert about.tried is not None
    amounts, tried = list(about.sum.amounts[about.tried].values()), list(about.sum.amounts[about.tried])
    values, at = about.tried.family.domain.values, tried.index(about.extremes[about.tried])
    if not isinstance(values, range) or amounts not in (sorted(amounts), sorted(amounts, reverse=True)):
        return ""
    if (amounts[0] < amounts[-1]) == about.is_too_high:
        return " or more" if at + 1 < len(tried) else ""
    return " or less" if at else ""
