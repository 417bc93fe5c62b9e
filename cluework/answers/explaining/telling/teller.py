"""The lines of a move or of a step: which points share a sentence, and how a supposition is set out."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.points import SILENT, Argument, Point
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.telling.citing import Citer
from cluework.answers.explaining.telling.phrases import MOST_MENTIONED, Phrases
from cluework.answers.explaining.telling.places import Places, is_at_a_vertex
from cluework.answers.explaining.telling.plot import is_quiet
from cluework.answers.explaining.telling.sentences import Sentences
from cluework.logic.clauses import Literal

Line = tuple[int, str]
"""How far it is set in, and its text."""

GIVENS, GIVEN = "Start from the givens.", "It is given that"


class Teller:
    """Gives the lines of moves and steps. It remembers some of what it has said, so it is asked in their order."""

    def __init__(self, rules: Rulebook, places: Places) -> None:
        self.rules, self.ledger, self.places = rules, rules.ledger, places
        self.phrases, self.citer = Phrases(rules.ledger, places), Citer(rules, places)
        self.sentences = Sentences(self.phrases, self.citer)

    def lines(self, points: Sequence[Point], recent: Sequence[Literal] = ()) -> Iterator[Line]:
        """The lines that tell the points. The `recent` facts are those that have just been said."""
        if not points:
            yield 0, GIVENS
        outright = [point for point in points if point.how is How.OUTRIGHT and not point.is_a_contradiction]
        gone = {literal for point in points if point.how in SILENT for literal in point.gone}
        for point, carried in self._gathered([point for point in points if point not in outright[1:]]):
            self.places.focus, self.phrases.gone = self._focus(point), point.gone | gone
            if point.how is How.SUPPOSITION:
                yield from self._argument(point.about, carried)
            elif point.how is How.WORLDS:
                yield from ((1 if at else 0, line) for at, line in enumerate(point.about))
            elif point in outright:
                yield 0, self._outright(outright, carried)
            elif point.is_a_contradiction:
                yield 0, self.sentences.contradiction(point, set(recent)) + "."
            else:
                yield 0, self.sentences.conclusion(point, carried, set(recent)) + "."
            recent = [*point.conclusions, *carried]

    def step(self, point: Point) -> Iterator[Line]:
        """The lines of a point by itself, with all that a move would leave unsaid."""
        if point.is_a_contradiction or point.how not in (*SILENT, How.OUTRIGHT):
            yield from self.lines([point])
            return
        self.phrases.gone, follows = point.gone, self.phrases.facts(point.conclusions)
        if point.how in SILENT:
            by = f" by {self.citer.by(point)}" if point.clues else ""
            yield 0, f"Since {self.phrases.one_by_one(point.because)}, it follows{by} that {follows}."
        elif all(claim.kind == "given" for claim in self.citer.claims(point.clues)):
            yield 0, f"{GIVEN} {follows}."
        else:
            yield 0, f"By {self.citer.clues(point.clues)}, {follows}."

    def _gathered(self, points: Iterable[Point]) -> list[tuple[Point, list[Literal]]]:
        """The points that get a sentence, each with the facts that are carried along after it."""
        sentences: list[tuple[Point, list[Literal]]] = []
        for point in points:
            if sentences and point.is_carried:
                sentences[-1][1].extend(point.conclusions)
            elif sentences and self._finishes(sentences[-1], point):
                sentences[-1] = replace(sentences[-1][0], conclusions=point.conclusions), []
            else:
                sentences.append((point, []))
        return sentences

    def _focus(self, point: Point) -> object:
        """What the first clue of a point is about, such as the cell of a number."""
        first = next((self.rules.instances[clue] for clue in point.clues), None)
        return first.values[0] if first and first.values and not is_at_a_vertex(first) else None

    def _finishes(self, before: tuple[Point, list[Literal]], point: Point) -> bool:
        """Whether the sentence before crosses out all the other values, and so can name the last one itself."""
        (earlier, carried), facts = before, self.ledger.facts
        if point.how is not How.ONLY_VALUE or earlier.how not in (How.CLUE, How.BOUNDS, How.CASES) or carried:
            return False
        is_about_it = all(x in facts and facts[x].unknown is point.about.about for x in earlier.conclusions)
        return is_about_it and not point.is_a_contradiction

    def _argument(self, argument: Argument, carried: Sequence[Literal]) -> Iterator[Line]:
        """A supposition, what follows from it, and its denial. All is on one line if it takes one sentence."""
        points = [point for point in argument.points if not is_quiet(point, self.rules, self.places)]
        first_told = next((point.at for point in points if point.how not in SILENT), points[-1].at)
        along = [point for point in points[:-1] if point.how in SILENT and point.at < first_told]
        at_once = [literal for point in along for literal in point.conclusions]
        supposed = self.phrases.facts([argument.supposed])
        if along:
            supposed += f", so that {self.phrases.facts(at_once)}"
        follows = f"So {self.phrases.facts([-argument.supposed, *carried])}."
        inner = list(self.lines([point for point in points if point not in along], [argument.supposed, *at_once]))
        if len(inner) == 1:
            yield 0, f"Suppose that {supposed}. {inner[0][1]} {follows}"
        else:
            yield from [(0, f"Suppose that {supposed}."), *((depth + 1, line) for depth, line in inner), (1, follows)]

    def _outright(self, points: Sequence[Point], carried: Sequence[Literal]) -> str:
        """One sentence for all that the clues state outright."""
        stated = [point for point in points if self.rules.instances[min(point.clues)].origin in self.citer.numbers]
        clues, facts = [c for point in stated for c in point.clues], [x for p in stated for x in p.conclusions]
        tail = self.phrases.tail(carried) + "."
        if not stated:
            return GIVENS.removesuffix(".") + tail
        if len(facts) <= MOST_MENTIONED or not (self.ledger.grids or self.places.is_on_a_board):
            return f"By {self.citer.clues(clues)}, {self.phrases.facts([*facts, *carried])}."
        verb = "says" if len(self.citer.claims(clues)) == 1 else "say"
        return f"Mark what {self.citer.clues(clues)} {verb} outright" + tail
