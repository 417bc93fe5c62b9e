"""A story as the data of a result."""

from collections.abc import Iterable

from cluework.answers.explaining import explain_result as result
from cluework.answers.explaining.facts import public
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.reasons import CONTRADICTION
from cluework.answers.explaining.telling.story import Story
from cluework.dsl.puzzle.tree import Claim
from cluework.encoders.grounding.nodes import Atom
from cluework.logic.clauses import Literal


def _cited(story: Story, points: Iterable[Point]) -> tuple[result.Cited, ...]:
    """With no instances where all of a clue is meant."""
    bindings: dict[Claim, list[str]] = {}
    whole = set()
    for clue in sorted({clue for point in points for clue in point.cited}):
        origin, _, names, _ = instance = story.rules.instances[clue]
        if isinstance(origin, Claim) and origin.kind != "prove":
            bindings.setdefault(origin, []).append(instance.binding if names else "")
            whole.update([] if names else [origin])
    return tuple(result.Cited(c.label, c.line, c.text, () if c in whole else tuple(b)) for c, b in bindings.items())


def _stated(story: Story, literals: Iterable[Literal]) -> tuple[result.AnyFact, ...]:
    """A goal is no fact about an unknown."""
    facts, stand_ins = story.ledger.facts, story.ledger.stand_ins
    goals = {unknown for unknown in stand_ins if isinstance(unknown, Atom)}
    return public(facts, [x for x in literals if x != CONTRADICTION and facts[x].unknown not in goals])


def moves_of(story: Story) -> list[result.Move]:
    return [
        result.Move(
            " ".join(line for _, line in lines),
            _cited(story, move.all),
            _stated(story, move.conclusions),
            CONTRADICTION in move.conclusions,
        )
        for move, lines in zip(story.moves, story.lines, strict=True)
    ]


def steps_of(story: Story) -> list[result.Step]:
    """One for each point."""
    steps = []
    for point in story.points:
        (_, text), *cases = story.teller.lines([point])
        facts, conclusions = _stated(story, point.rests_on), _stated(story, point.conclusions)
        lines = tuple(result.CaseLine(*line) for line in cases)
        steps.append(
            result.Step(_cited(story, [point]), facts, conclusions, text, (), lines, CONTRADICTION in point.conclusions)
        )
    return steps
