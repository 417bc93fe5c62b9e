"""The moves with which a story about knowledge opens: each statement strikes out worlds, and so settles facts."""

from collections.abc import Sequence
from typing import NamedTuple

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.telling.phrases import Phrases
from cluework.answers.explaining.telling.worlds import Sifting, WorldStory
from cluework.answers.job import Job
from cluework.base.limits import OverLimit
from cluework.base.text import listing, shorten
from cluework.dsl.puzzle.tree import Claim
from cluework.logic.clauses import Literal


class Opening(NamedTuple):
    """A move about worlds, which brings its own lines."""

    claims: Sequence[Claim]
    conclusions: Sequence[Literal]
    lines: Sequence[str]


def openings(phrases: Phrases, job: Job) -> list[Opening]:
    """The moves that strike out worlds, each with the new facts that hold in all that are left."""
    theory = phrases.ledger.theory
    if not any(clue.uses_worlds for clue in theory.grounded.puzzle.clues):
        return []
    worlds, found, known = WorldStory(theory.grounded, job), [], set[Literal]()
    try:
        siftings = list(worlds.siftings())
    except OverLimit:
        return []  # Each statement has few enough worlds, but all of them together have not.
    for sifting in siftings:
        news = []
        for at, unknown in enumerate(worlds.unknowns):
            values, literals = {world[at] for world in sifting.left}, theory.values[unknown]
            if len(values) == 1 and (literal := literals.get(min(values, key=str))):
                news.append(literal)
            else:
                news += [-literal for value, literal in literals.items() if value not in values]
        news = [literal for literal in news if literal not in known] if sifting.left else [CONTRADICTION]
        known.update(news)
        found.append(Opening(sifting.clues, news, (_sentence(sifting, news, phrases), *sifting.lines)))
    return found


def _sentence(sifting: Sifting, news: Sequence[Literal], phrases: Phrases) -> str:
    """Of what a statement concludes, only the values that it settles are worth telling."""
    means = f"By {listing([*map(_name, sifting.clues)], most=5)}" if sifting.clues else "At the start"
    if not sifting.left:
        return f"Contradiction: {means[0].lower()}{means[1:]}, {sifting.text}."
    settled = phrases.settled([literal for literal in news if phrases.ledger.facts[literal].fixes])
    return f"{means}: {sifting.text}. So {settled}." if settled else f"{means}: {sifting.text}."


def _name(clue: Claim) -> str:
    return f'"{clue.label}"' if clue.label else f"line {clue.line} [{shorten(clue.text)}]"
