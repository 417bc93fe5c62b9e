"""Explains a puzzle: from its clues to its solution, to a goal, to what stays open, or to a contradiction."""

from collections.abc import Mapping, Sequence
from functools import partial

from cluework.answers.explaining.explain_report import Background, report
from cluework.answers.explaining.explain_result import DIFFICULTIES, ExplainResult, Move, Status, Step, Telling
from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.theory import LISTED_VALUES
from cluework.answers.explaining.telling.openings import opening_of
from cluework.answers.explaining.telling.publishing import moves_of, steps_of
from cluework.answers.explaining.telling.story import Story
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.conflict import clashing_clues, impossible_rule
from cluework.answers.puzzles.searching.constant_range import ConstantRange
from cluework.answers.puzzles.searching.optimising.optimum import optimum
from cluework.answers.puzzles.searching.possible import possible_values
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search, Solution, flatten
from cluework.base.budget import Stop, Stopped
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Category, Claim
from cluework.encoders.grounding.instances import GroundPuzzle, Score
from cluework.logic.clauses import Literal


def explain(job: Job, telling: Telling = Telling()) -> ExplainResult:  # noqa: B008
    """The story of the puzzle, and its steps if they are asked for. After a stop, it gives what was found so far."""
    run = _Explainer(job, telling)
    try:
        with job.source.reporting():
            run.job = run.constant_range.settled()
            run.run(prepare(run.job))
    except Stopped as stop:
        return run.result(stop.reason)
    return run.result(None)


class _Explainer:
    """Gathers the parts of the result as they are found, so that a stop loses none of them."""

    def __init__(self, job: Job, telling: Telling) -> None:
        self.job, self.constant_range, self.telling = job, ConstantRange(job), telling
        self.status: Status = "unknown"
        self.story: Story | None = None
        self.detail: Story | None = None
        self.steps: list[Step] = []
        self.last_words = ""
        self.solution: Mapping[str, Value] | None = None
        self.objective: Score | None = None
        self.undetermined: dict[str, tuple[Value, ...]] = {}
        self.cut_short: frozenset[str] = frozenset()
        self.goals: dict[Claim, bool] = {}

    def run(self, grounded: GroundPuzzle) -> None:
        search = Search(grounded, self.job)
        first, self.objective = optimum(search)
        if first:
            self.derive(search, first)
        else:
            self.refute(grounded)

    def derive(self, search: Search, first: Solution) -> None:
        """Tells the way to the goals that follow, or if there are none, to all that is forced."""
        grounded, instances = search.grounded, search.grounded.instances
        if grounded.objective and self.objective is not None:
            instances = [*instances, grounded.objective.bounded(self.objective)]
        possible = possible_values(search, first, grounded.shown(), LISTED_VALUES)
        self.undetermined = {u.key: each.values for u, each in possible.items() if len(each.values) > 1}
        self.cut_short = frozenset(u.key for u, each in possible.items() if not each.complete)
        self.status = "multiple" if self.undetermined else "unique"
        self.solution = None if self.undetermined else flatten(search.puzzle, first.valuation)
        queries = [query for query in grounded.questions if query.claim.kind == "prove"]
        self.goals = {query.claim: search.find([-search.literal(query.body)]) is None for query in queries}
        story = Story(grounded, instances, first.valuation, self.job)
        goals = [story.goal(query) for query in queries if self.goals[query.claim]]
        self.story = self.told(story, goals or story.forced(possible))
        if goals and self.telling.with_steps:
            # The story ends at its goals, but the steps go on to all that is forced.
            story = Story(grounded, instances, first.valuation, self.job)
            self.told(story, story.forced(possible))
        self.take_steps(story)

    def refute(self, grounded: GroundPuzzle) -> None:
        """Tells the way to a contradiction, from just the clues that clash unless some speak of knowledge."""
        self.status = "none"
        clashing = list(grounded.puzzle.clues)
        if not any(clue.uses_worlds for clue in clashing):
            *_, clashing = clashing_clues(grounded, self.job)
        if not clashing:
            self.last_words = f"Contradiction, whatever the clues say: {impossible_rule(grounded.puzzle)}."
            return
        unused = set[Claim | Category](grounded.puzzle.clues).difference(clashing)
        instances = [instance for instance in grounded.instances if instance.origin not in unused]
        self.story = self.told(Story(grounded, instances, None, self.job), [CONTRADICTION])
        self.take_steps(self.story)

    def told(self, story: Story, goals: Sequence[Literal]) -> Story:
        """The story, once it has reached its goals."""
        opening, is_solved = opening_of(story.rules, story.teller.phrases, self.job), story.solution is not None
        if not is_solved and not (opening and CONTRADICTION in opening[-1].conclusions):
            opening = []
        with self.job.budget.stage("explaining"):
            story.tell(goals, opening, self.telling.next and is_solved)
        return story

    def take_steps(self, story: Story) -> None:
        if self.telling.with_steps:
            with self.job.budget.stage("explaining"):
                self.detail, self.steps = story, steps_of(story)

    def result(self, stopped: Stop | None) -> ExplainResult:
        story = self.story
        moves, steps = moves_of(story) if story else [], self.steps
        if self.last_words:
            moves = [Move(self.last_words, (), (), contradiction=True)]
            steps = [Step((), (), (), self.last_words, contradiction=True)]
        background = Background(
            story, self.detail, self.goals, self.cut_short, self.constant_range.notice(), self.telling
        )
        return ExplainResult(
            status=self.status,
            steps=tuple(steps),
            story=tuple(moves),
            solution=self.solution,
            objective=self.objective,
            undetermined=self.undetermined,
            difficulty=None if stopped else DIFFICULTIES[story.level if story else 0],
            defined=self.constant_range.defined,
            stopped=stopped,
            _report=partial(report, background=background, with_boards=False),
            _slides=partial(report, background=background, with_boards=True),
        )
