"""The explanation in detail: steps that each name every clue and fact that they use, with none to spare."""

from collections.abc import Iterable, Sequence

from cluework.answers.explaining.deduction import Deducer, Deduction
from cluework.answers.explaining.explain_result import CaseLine, Cited, Step
from cluework.answers.explaining.facts import public
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.knowledge import TRANSITIVITY
from cluework.answers.explaining.reasons import CONTRADICTION
from cluework.answers.explaining.telling.narrator import Narrator
from cluework.answers.job import Job
from cluework.answers.puzzles.searching.possible import witnessed
from cluework.answers.puzzles.searching.search import Search


class Detail:
    """After a stop, `deductions` has those that were found."""

    def __init__(self, theory: Theory, opening: Iterable[Deduction], job: Job) -> None:
        self.theory, self.job, self.deductions = theory, job, list(opening)

    def derive(self, search: Search, is_unique: bool) -> None:
        theory = self.theory
        literals = {x: search.literal(fact.formula()) for x, fact in theory.facts.items() if x > 0}
        seen = witnessed(search, [*literals.values(), *[-literal for literal in literals.values()]])
        forced = {sign * x for x, literal in literals.items() for sign in (1, -1) if -sign * literal not in seen}
        visible = set(search.grounded.shown())
        goals = [x for x, fact in theory.facts.items() if x in forced and visible.issuperset(fact.unknowns)]
        if is_unique:
            # Most cells of a logic grid are bookkeeping, so those that no step uses are left out.
            goals = [x for x in goals if not theory.facts[x].is_pair]
        self._deduce(Deducer(theory, forced, self.job), goals)

    def refute(self) -> None:
        if not self.deductions:
            self._deduce(Deducer(self.theory, None, self.job), [CONTRADICTION])

    def _deduce(self, deducer: Deducer, goals: Sequence[int]) -> None:
        with self.job.budget.stage("explaining"):
            opening = list(self.deductions)
            deducer.knowledge.learn([literal for step in opening for literal in step.conclusions])
            for deduction in deducer.deductions(goals):
                self.deductions.append(deduction)
                self.job.budget.detail = f"{len(self.deductions):,} steps"
            self.deductions = opening + deducer.polished(self.deductions[len(opening) :], set(goals))

    def steps(self) -> list[Step]:
        narrator = Narrator(self.theory)
        return [_public(narrator, deduction) for deduction in self.deductions]


def _public(narrator: Narrator, step: Deduction) -> Step:
    reason, facts = step.reason, narrator.theory.facts
    rules = [category.name for category in narrator.puzzle.categories if category in reason.rules]
    if TRANSITIVITY in reason.rules:
        rules.append(TRANSITIVITY)
    text, *lines = step.told or [narrator.step(reason, step.conclusions, by_cases=bool(step.cases))]
    cases = [CaseLine(*line) for case in step.cases for line in narrator.case(case)]
    return Step(
        tuple(Cited(c.label, c.line, c.text, tuple(each)) for c, each in narrator.bindings(reason.clues).items()),
        public(facts, reason.facts),
        public(facts, step.conclusions),
        text,
        tuple(rules),
        (*cases, *(CaseLine(0, line) for line in lines)),
        CONTRADICTION in step.conclusions,
    )
