"""A story as the data of a result."""

from collections.abc import Iterable

from cluework.answers.explaining import explain_result as result
from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How
from cluework.answers.explaining.finding.points import Point
from cluework.answers.explaining.telling.story import Story
from cluework.answers.explaining.telling.teller import Teller
from cluework.answers.puzzles.review.review_result import ValueFact
from cluework.dsl.puzzle.tree import Claim
from cluework.encoders.grounding.nodes import Atom, Unknown
from cluework.logic.clauses import Literal


def _cited(story: Story, points: Iterable[Point]) -> tuple[result.Cited, ...]:
    """The clues behind the points, each with the instances that are used, or with none if all of it is meant."""
    bindings: dict[Claim, list[str]] = {}
    whole = set()
    for clue in sorted({clue for point in points for clue in point.cited}):
        origin, _, names, _ = instance = story.rules.instances[clue]
        if isinstance(origin, Claim) and origin.kind != "prove":
            bindings.setdefault(origin, []).append(instance.binding if names else "")
            whole.update([] if names else [origin])
    return tuple(result.Cited(c.label, c.line, c.text, () if c in whole else tuple(b)) for c, b in bindings.items())


def _stated(story: Story, literals: Iterable[Literal]) -> tuple[result.AnyFact, ...]:
    """The facts as data, without a contradiction or a goal, which are no facts about an unknown."""
    facts, stand_ins = story.ledger.facts, story.ledger.stand_ins
    goals = {unknown for unknown in stand_ins if isinstance(unknown, Atom)}
    return tuple(
        result.PairFact(unknown.key, value.key, holds)
        if isinstance(value, Unknown)
        else ValueFact(unknown.key, value, holds)
        for unknown, value, holds in [facts[x] for x in sorted(literals, key=abs) if x != CONTRADICTION]
        if unknown not in goals
    )


def moves_of(story: Story) -> list[result.Move]:
    """The moves as data, each with its lines run together into one text."""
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
    """A step for each point. The story must have no goal to prove, since a step could not cite one as a fact."""
    # A new teller has said nothing yet.
    steps, teller = [], Teller(story.rules, story.places)
    for point in story.points:
        story.job.budget.check()
        (_, text), *cases = teller.step(point)
        facts, conclusions = _stated(story, point.rests_on), _stated(story, point.conclusions)
        rules, lines = _rules(story, point), tuple(result.CaseLine(*line) for line in cases)
        is_the_end = point.is_a_contradiction
        steps.append(result.Step(_cited(story, [point]), facts, conclusions, text, rules, lines, is_the_end))
    return steps


def _rules(story: Story, point: Point) -> tuple[str, ...]:
    """The rules that a step may draw on: none if it applies a clue to the very facts that it cites, and else all."""
    if point.how in (How.OUTRIGHT, How.CLUE, How.BOUNDS) and point.rests_on.issuperset(point.because):
        return ()
    names = [category.name for category in story.grounded.puzzle.categories]
    return (*names, "transitivity") if story.ledger.triples else tuple(names)
