"""The moves with which a story about knowledge opens: each statement strikes out worlds, and so settles facts."""

from collections.abc import Iterator, Sequence

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.finding.rulebook import Rulebook
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.telling.phrases import Phrases
from cluework.answers.explaining.telling.plot import Passage
from cluework.answers.explaining.telling.worlds import Sifting, WorldStory
from cluework.answers.job import Job
from cluework.base.limits import OverLimit
from cluework.base.text import listing, shorten
from cluework.dsl.puzzle.tree import Arguments, Claim
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Literal


def opening_of(rules: Rulebook, phrases: Phrases, job: Job) -> list[Inference]:
    """An inference for each statement that sifts the worlds, with the new facts that hold in all that are left.

    Each is `about` its own lines, and cites all the clues so far.
    """
    theory = rules.theory
    if not any(clue.uses_worlds for clue in theory.grounded.puzzle.clues):
        return []
    worlds, found, known, said = WorldStory(theory.grounded, job), [], set[Literal](), set[Claim]()
    try:
        siftings = list(worlds.siftings())
    except OverLimit:
        return []  # Each statement has few enough worlds, but all of them together have not.
    for sifting in siftings:
        news = [x for x in _in_all(sifting.left, worlds.unknowns, theory) if x not in known]
        known.update(news)
        said.update(sifting.clues)
        clues = [at for at, instance in enumerate(rules.instances) if instance.origin in said]
        lines = _sentence(sifting, news, phrases), *sifting.lines
        found.append(Inference(How.WORLDS, clues, (), news if sifting.left else [CONTRADICTION], lines, Level.MODERATE))
    return found


def with_opening(
    opening: Sequence[Inference], points: Sequence[Point], moves: Sequence[Passage]
) -> tuple[list[Point], list[Passage]]:
    """The points and the moves, with all of the opening first, even the statements that settle no value."""
    first = [_move(inference, moves) for inference in opening]
    later = [move for move in moves if all(point.how is not How.WORLDS for point in move.points)]
    return [move.points[0] for move in first] + [each for each in points if each.how is not How.WORLDS], first + later


def _move(inference: Inference, moves: Sequence[Passage]) -> Passage:
    """The whole of an inference about worlds, with whatever the plot has put in the same move."""
    point = Point(How.WORLDS, inference.about, inference.level, 0, dict.fromkeys(inference.clues), set(inference.clues))
    point.conclusions += inference.conclusions
    for move in moves:
        if any(each.about is inference.about for each in move.points):
            return Passage([point, *(each for each in move.points if each.how is not How.WORLDS)], move.quiet)
    return Passage([point], [])


def _in_all(worlds: Sequence[Arguments], unknowns: Sequence[Unknown], theory: Theory) -> Iterator[Literal]:
    """For each unknown, the value that it has in all the worlds, or else crosses on those that it has in none."""
    for at, unknown in enumerate(unknowns):
        values, literals = {world[at] for world in worlds}, theory.values[unknown]
        if len(values) == 1 and (literal := literals.get(min(values, key=str))):
            yield literal
        else:
            yield from (-literal for value, literal in literals.items() if value not in values)


def _sentence(sifting: Sifting, news: Sequence[Literal], phrases: Phrases) -> str:
    """Of what a statement concludes, only the values that it settles are worth telling."""
    means = f"By {listing([*map(_name, sifting.clues)], most=5)}" if sifting.clues else "At the start"
    if not sifting.left:
        return f"Contradiction: {means[0].lower()}{means[1:]}, {sifting.text}."
    settled = phrases.settled([literal for literal in news if phrases.ledger.facts[literal].fixes])
    return f"{means}: {sifting.text}. So {settled}." if settled else f"{means}: {sifting.text}."


def _name(clue: Claim) -> str:
    return f'"{clue.label}"' if clue.label else f"line {clue.line} [{shorten(clue.text)}]"
