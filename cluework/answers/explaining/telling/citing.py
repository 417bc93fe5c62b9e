"""How a sentence refers to the clues that it uses."""

from collections.abc import Iterable

from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.telling.places import Places, is_at_a_vertex
from cluework.answers.puzzles.showing.statement import numbered
from cluework.base.text import listing
from cluework.dsl.puzzle.tree import Claim


class Citer:
    """Clues go by their `numbers`. Where they are the general rules of a board, they are called rules."""

    def __init__(self, rules: Rulebook, places: Places) -> None:
        self.rules, self.places = rules, places
        self.numbers = numbered(places.puzzle)
        general = {instance.origin for instance in rules.instances if instance.names}
        self.noun = "rule" if places.puzzle.genre or (places.is_on_a_board and general >= set(self.numbers)) else "clue"

    def claims(self, clues: Iterable[int]) -> list[Claim]:
        """The clues that these instances are of, each once and in order."""
        origins = [self.rules.instances[clue].origin for clue in sorted(clues)]
        return [origin for origin in dict.fromkeys(origins) if isinstance(origin, Claim)]

    def clues(self, clues: Iterable[int]) -> str:
        """`clues 3 and 7`"""
        claims = self.claims(clues)
        numbers = [str(self.numbers[claim]) for claim in claims if claim in self.numbers]
        names = [f"{self.noun}{'s' if len(numbers) > 1 else ''} {listing(numbers)}"] if numbers else []
        others = {"given": "the givens", "prove": "the goal"}
        objective = "the best value" if self.rules.theory.has_a_solution else "the objective"
        names += dict.fromkeys(others.get(c.kind, objective) for c in claims if c not in self.numbers)
        return listing(names) or "the rules of the grid"

    def part(self, clues: Iterable[int]) -> str:
        """The part of the board that the first of the instances is about, or nothing if it has no name."""
        return next((self.places.part(self.rules.instances[clue], self.rules.scopes[clue]) for clue in clues), "")

    def by(self, point: Point) -> str:
        """`rule 2 for row 3`, `clue 4 for x = ann`"""
        clues = _own(point)
        instance = self.rules.instances[clues[0]] if len(clues) == 1 else None
        binding = instance.binding if instance and instance.names and not is_at_a_vertex(instance) else ""
        part = self.part(clues) or binding
        return f"{self.clues(clues)} for {part}" if part else self.clues(clues)

    def lead(self, point: Point, since: str) -> str:
        """`Since ..., clue 3 means that`, or `By clue 3,` if there is nothing to start from."""
        verb = "means" if len(self.claims(_own(point))) < 2 else "mean"
        return f"Since {since}, {self.by(point)} {verb} that" if since else f"By {self.by(point)},"


def _own(point: Point) -> list[int]:
    """Its clues, without the rules that only keep the values of a case apart."""
    return list(point.clues)[:1] if point.how is How.CASES else list(point.clues)
