"""Explains a puzzle: from its clues to its solution, to a goal, to what stays open, or to a contradiction."""

from collections.abc import Mapping, Sequence
from functools import partial

from cluework.answers.explaining.deduction import Deduction, Means
from cluework.answers.explaining.explain_report import Background, report
from cluework.answers.explaining.explain_result import DIFFICULTIES, ExplainResult, Move, Status, Step, Telling
from cluework.answers.explaining.finding.theory import LISTED_VALUES, Theory
from cluework.answers.explaining.reasons import CONTRADICTION, Reason
from cluework.answers.explaining.steps import Detail
from cluework.answers.explaining.telling.narrator import Narrator
from cluework.answers.explaining.telling.publishing import moves_of, steps_of
from cluework.answers.explaining.telling.story import Opening, Story
from cluework.answers.explaining.telling.worlds import WorldStory
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.conflict import clashing_clues, impossible_rule
from cluework.answers.puzzles.searching.constant_range import ConstantRange
from cluework.answers.puzzles.searching.possible import possible_values
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import Search, Solution, flatten
from cluework.base.budget import Stop, Stopped
from cluework.base.limits import OverLimit
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Category, Claim, Puzzle, Valuation
from cluework.encoders.grounding.instances import GroundPuzzle, Instance


def explain(job: Job, telling: Telling = Telling()) -> ExplainResult:  # noqa: B008
    run = Run(job, telling)
    try:
        with job.source.reporting():
            run.job = run.constant_range.settled()
            run.run(prepare(run.job))
    except Stopped as stop:
        return run.result(stop.reason)
    return run.result(None)


def _is_a_pencil_puzzle(puzzle: Puzzle) -> bool:
    """Steps with nothing to spare would take minutes there, so the story's own are given."""
    shapes = [part for part in tree.parts_of(puzzle.clues) if isinstance(part, tree.Connected | tree.Region)]
    return bool(puzzle.genre) or any(isinstance(shape, tree.Region) or shape.are_edges for shape in shapes)


class Run:
    def __init__(self, job: Job, telling: Telling) -> None:
        self.job, self.constant_range, self.telling = job, ConstantRange(job), telling
        self.status: Status = "unknown"
        self.story: Story | None = None
        self.detail: Detail | None = None
        self.last_words = ""
        self.solution: Mapping[str, Value] | None = None
        self.objective: int | None = None
        self.undetermined: dict[str, tuple[Value, ...]] = {}
        self.cut_short: frozenset[str] = frozenset()
        self.goals: dict[Claim, bool] = {}

    def run(self, grounded: GroundPuzzle) -> None:
        search = Search(grounded, self.job)
        first, self.objective = search.optimum()
        if first:
            self.derive(search, first)
        else:
            self.refute(grounded)

    def derive(self, search: Search, first: Solution) -> None:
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
        goals = [story.goal(query) for query in queries if self.goals[query.claim]] or story.forced(possible)
        self.tell(story, goals, instances, first.valuation)
        if self.detail:
            self.detail.derive(search, self.solution is not None)

    def refute(self, grounded: GroundPuzzle) -> None:
        self.status = "none"
        clashing = list(grounded.puzzle.clues)
        if not any(clue.uses_worlds for clue in clashing):
            *_, clashing = clashing_clues(grounded, self.job)
        if not clashing:
            self.last_words = f"Contradiction, whatever the clues say: {impossible_rule(grounded.puzzle)}."
            return
        unused = set[Claim | Category](grounded.puzzle.clues).difference(clashing)
        instances = [instance for instance in grounded.instances if instance.origin not in unused]
        self.tell(Story(grounded, instances, None, self.job), [CONTRADICTION], instances, None)
        if self.detail:
            self.detail.refute()

    def tell(
        self, story: Story, goals: Sequence[int], instances: Sequence[Instance], solution: Valuation | None
    ) -> None:
        """Also readies the steps, if they are wanted. The two theories give their facts the same numbers."""
        grounded = story.grounded
        openings = _about_worlds(story, self.job)
        if solution is None and not (openings and CONTRADICTION in openings[-1].conclusions):
            openings = []
        with self.job.budget.stage("explaining"):
            story.tell(goals, openings, self.telling.next and solution is not None)
        self.story = story
        if self.telling.with_steps and not _is_a_pencil_puzzle(grounded.puzzle):
            theory = Theory(grounded, instances, solution, self.job.budget)
            self.detail = Detail(theory, [_as_a_deduction(opening, theory) for opening in openings], self.job)

    def result(self, stopped: Stop | None) -> ExplainResult:
        story = self.story
        moves = moves_of(story) if story else []
        steps = self.detail.steps() if self.detail else []
        if story and self.telling.with_steps and not self.detail and not stopped:
            steps = steps_of(story)
        if self.last_words:
            moves, steps = (
                [Move(self.last_words, (), (), True)],
                [Step((), (), (), self.last_words, contradiction=True)],
            )
        deductions = self.detail.deductions if self.detail else None
        background = Background(
            story, deductions, self.goals, self.cut_short, self.constant_range.notice(), self.telling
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


def _about_worlds(story: Story, job: Job) -> list[Opening]:
    """The moves that strike out worlds, each with the facts that hold in all that are left."""
    theory = story.theory
    if not any(clue.uses_worlds for clue in theory.grounded.puzzle.clues):
        return []
    worlds, narrator, openings, known = WorldStory(theory.grounded, job), Narrator(theory), [], set[int]()
    try:
        siftings = list(worlds.siftings())
    except OverLimit:
        return []  # Each statement has few enough worlds, but all of them together have not.
    for clues, left, text, lines in siftings:
        news = []
        for at, unknown in enumerate(worlds.unknowns):
            values, literals = {world[at] for world in left}, theory.values[unknown]
            if len(values) == 1 and (literal := literals.get(min(values, key=str))):
                news.append(literal)
            else:
                news += [-literal for value, literal in literals.items() if value not in values]
        news = [literal for literal in news if literal not in known] if left else [CONTRADICTION]
        known.update(news)
        openings.append(Opening(clues, news, (narrator.sifting(clues, text, news), *lines)))
    return openings


def _as_a_deduction(opening: Opening, theory: Theory) -> Deduction:
    clues = frozenset([at for at, piece in enumerate(theory.clues) if piece.instance.origin in opening.claims])
    return Deduction(Reason(clues), tuple(opening.conclusions), Means.STUDY, told=opening.lines)
