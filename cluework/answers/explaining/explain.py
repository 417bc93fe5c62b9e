"""Explains a puzzle: from its clues to its solution, to what stays open, or to a contradiction."""

from collections.abc import Iterable, Mapping, Sequence
from functools import partial

from cluework.answers.explaining.deduction import Deducer, Deduction, Means
from cluework.answers.explaining.difficulty import difficulty
from cluework.answers.explaining.explain_report import Background, report
from cluework.answers.explaining.explain_result import CaseLine, Cited, ExplainResult, PairFact, Status, Step
from cluework.answers.explaining.knowledge import TRANSITIVITY
from cluework.answers.explaining.narrator import Narrator
from cluework.answers.explaining.reasons import CONTRADICTION, Reason
from cluework.answers.explaining.theory import LISTED_VALUES, Theory
from cluework.answers.job import Job
from cluework.answers.puzzles.conflict import clashing_clues, impossible_rule
from cluework.answers.puzzles.layout import flatten
from cluework.answers.puzzles.possible import possible_values, witnessed
from cluework.answers.puzzles.preparing import prepare
from cluework.answers.puzzles.review_result import ValueFact
from cluework.answers.puzzles.search import Search, Solution
from cluework.answers.puzzles.sweep import Sweep
from cluework.base.budget import Stop, Stopped
from cluework.base.limits import OverLimit
from cluework.dsl.puzzle.domains import Value
from cluework.dsl.puzzle.tree import Category, Claim
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Unknown


def explain(job: Job) -> ExplainResult:
    run = _Run(job)
    try:
        with job.source.reporting():
            run.job = run.sweep.settled()
            run.run(prepare(run.job))
    except Stopped as stop:
        return run.result(stop.reason)
    return run.result(None)


class _Run:
    def __init__(self, job: Job) -> None:
        self.job, self.sweep = job, Sweep(job)
        self.status: Status = "unknown"
        self.theory: Theory | None = None
        self.deductions: list[Deduction] = []
        self.last_words: list[Step] = []
        self.solution: Mapping[str, Value] | None = None
        self.objective: int | None = None
        self.undetermined: dict[str, tuple[Value, ...]] = {}
        self.cut_short: frozenset[str] = frozenset()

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
        shown = grounded.shown()
        possible = {u.key: p for u, p in possible_values(search, first, shown, LISTED_VALUES).items()}
        self.undetermined = {key: each.values for key, each in possible.items() if len(each.values) > 1}
        self.cut_short = frozenset(key for key, each in possible.items() if not each.complete)
        self.status = "multiple" if self.undetermined else "unique"
        self.solution = None if self.undetermined else flatten(search.puzzle, first.valuation)
        theory = self.theory = Theory(grounded, instances, first.valuation, self.job.budget)
        literals = {x: search.literal(fact.formula()) for x, fact in theory.facts.items() if x > 0}
        seen = witnessed(search, [*literals.values(), *[-literal for literal in literals.values()]])
        forced = {sign * x for x, literal in literals.items() for sign in (1, -1) if -sign * literal not in seen}
        visible = set(shown)
        goals = [x for x, fact in theory.facts.items() if x in forced and visible.issuperset(fact.unknowns)]
        if self.solution is not None:
            # Most cells of a logic grid are bookkeeping, so those that no step uses are left out.
            goals = [x for x in goals if not theory.facts[x].is_pair]
        self.deductions = _about_worlds(theory, self.job)
        self.deduce(Deducer(theory, forced, self.job), goals)

    def refute(self, grounded: GroundPuzzle) -> None:
        self.status = "none"
        clashing = list(grounded.puzzle.clues)
        if any(clue.uses_worlds for clue in clashing):
            self.theory = Theory(grounded, grounded.instances, None, self.job.budget)
            self.deductions = _about_worlds(self.theory, self.job)
            if self.deductions and self.deductions[-1].conclusions == (CONTRADICTION,):
                return
        else:
            *_, clashing = clashing_clues(grounded, self.job)
        self.deductions = []
        if not clashing:
            text = f"Contradiction, whatever the clues say: {impossible_rule(grounded.puzzle)}."
            self.last_words = [Step((), (), (), text, contradiction=True)]
            return
        unused = set[Claim | Category](grounded.puzzle.clues).difference(clashing)
        instances = [instance for instance in grounded.instances if instance.origin not in unused]
        self.theory = Theory(grounded, instances, None, self.job.budget)
        self.deduce(Deducer(self.theory, None, self.job), [CONTRADICTION])

    def deduce(self, deducer: Deducer, goals: Sequence[int]) -> None:
        with self.job.budget.stage("explaining"):
            opening = list(self.deductions)
            deducer.knowledge.learn([literal for step in opening for literal in step.conclusions])
            for deduction in deducer.deductions(goals):
                self.deductions.append(deduction)
                self.job.budget.detail = f"{len(self.deductions):,} steps"
            self.deductions = opening + deducer.polished(self.deductions[len(opening) :], set(goals))

    def result(self, stopped: Stop | None) -> ExplainResult:
        steps = [_public(Narrator(self.theory), deduction) for deduction in self.deductions] if self.theory else []
        background = Background(self.theory, self.deductions, self.cut_short, self.sweep.notice())
        return ExplainResult(
            status=self.status,
            steps=(*steps, *self.last_words),
            solution=self.solution,
            objective=self.objective,
            undetermined=self.undetermined,
            difficulty=None if stopped else difficulty(self.deductions),
            defined=self.sweep.defined,
            stopped=stopped,
            _report=partial(report, background=background, with_boards=False),
            _slides=partial(report, background=background, with_boards=True),
        )


def _about_worlds(theory: Theory, job: Job) -> list[Deduction]:
    """The steps that strike out worlds, each with the facts that hold in all that are left."""
    if not any(clue.uses_worlds for clue in theory.grounded.puzzle.clues):
        return []
    from cluework.answers.explaining.worlds import WorldStory

    story, narrator, steps, known = WorldStory(theory.grounded, job), Narrator(theory), [], set[int]()
    try:
        siftings = list(story.siftings())
    except OverLimit:
        return []  # Each statement has few enough worlds, but all of them together have not.
    for clues, left, text, lines in siftings:
        reason = Reason(frozenset([at for at, piece in enumerate(theory.clues) if piece.instance.origin in clues]))
        news = []
        for at, unknown in enumerate(story.unknowns):
            values, literals = {world[at] for world in left}, theory.values[unknown]
            if len(values) == 1 and (literal := literals.get(min(values, key=str))):
                news.append(literal)
            else:
                news += [-literal for value, literal in literals.items() if value not in values]
        news = [literal for literal in news if literal not in known] if left else [CONTRADICTION]
        known.update(news)
        told = narrator.sifting(clues, text, news), *lines
        steps.append(Deduction(reason, tuple(news), Means.STUDY, told=told))
    return steps


def _public(narrator: Narrator, step: Deduction) -> Step:
    def facts(literals: Iterable[int]) -> tuple[ValueFact | PairFact, ...]:
        known = [narrator.theory.facts[x] for x in sorted(literals, key=abs) if x != CONTRADICTION]
        return tuple(
            PairFact(unknown.key, value.key, holds)
            if isinstance(value, Unknown)
            else ValueFact(unknown.key, value, holds)
            for unknown, value, holds in known
        )

    reason = step.reason
    rules = [category.name for category in narrator.puzzle.categories if category in reason.rules]
    if TRANSITIVITY in reason.rules:
        rules.append(TRANSITIVITY)
    text, *lines = step.told or [narrator.step(reason, step.conclusions, by_cases=bool(step.cases))]
    cases = [CaseLine(*line) for case in step.cases for line in narrator.case(case)]
    return Step(
        tuple(Cited(c.label, c.line, c.text, tuple(each)) for c, each in narrator.bindings(reason.clues).items()),
        facts(reason.facts),
        facts(step.conclusions),
        text,
        tuple(rules),
        (*cases, *(CaseLine(0, line) for line in lines)),
        CONTRADICTION in step.conclusions,
    )
