"""For a puzzle's author: which clues are spare, and what the clues leave open."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from cluework.answers.job import Job
from cluework.answers.puzzles.review.review_report import report
from cluework.answers.puzzles.review.review_result import Redundant, ReviewResult, ValueFact
from cluework.answers.puzzles.searching.constant_range import ConstantRange
from cluework.answers.puzzles.searching.optimising.optimum import optimum
from cluework.answers.puzzles.searching.possible import pinning, possible_values, value_in
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.rereading import Rereading, thinning, without
from cluework.answers.puzzles.searching.search import Search, Solution, clue_of
from cluework.base.budget import Stopped
from cluework.dsl.puzzle.tree import Claim, Puzzle
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.instances import GroundPuzzle, Score
from cluework.solver.cores import minimal


def review(job: Job) -> ReviewResult:
    """Finds what the clues leave open, and which of them are spare. A stopped run gives what it has found."""
    reviewing = _Reviewing(job)
    try:
        with job.source.reporting():
            reviewing.run()
    except Stopped as stop:
        reviewing.note(stopped=stop.reason)
    constant_range = reviewing.constant_range
    in_words = partial(report, puzzle=reviewing.puzzle, range_notice=constant_range.notice())
    return replace(reviewing.result, defined=constant_range.defined, _report=in_words)


class _Reviewing:
    """Keeps what is known so far in `result`, which is what a stopped run reports."""

    def __init__(self, job: Job) -> None:
        self.job, self.constant_range, self.result = job, ConstantRange(job), ReviewResult()
        self.puzzle: Puzzle | None = None

    def note(self, **findings: Any) -> None:
        self.result = replace(self.result, **findings)

    def run(self) -> None:
        self.job = self.constant_range.settled()
        grounded = prepare(self.job)
        self.puzzle = grounded.puzzle
        search = Search(grounded, self.job)
        first, best = optimum(search)
        if first:
            self.survey(search, first)
        else:
            self.note(status="none", undetermined={}, suggestions=())
        if grounded.puzzle.uses_worlds:
            self.reread(grounded)
        else:
            self.switch_off(grounded, best)

    def reread(self, grounded: GroundPuzzle) -> None:
        """Finds the spare clues by grounding each choice of them afresh, as `knows` and `sure` need."""
        clues, rereading = grounded.puzzle.clues, Rereading(grounded, self.job)

        def makes_spare(clue: Claim, others: Sequence[Claim]) -> bool:
            with_it = tuple([each for each in clues if each is clue or each in others])
            is_fair = self.result.status == "none" or not rereading.clash(with_it)
            return is_fair and rereading.agree(tuple(others), with_it)

        for done, clue in enumerate(clues):
            self.job.budget.detail = f"{done:,} of {len(clues):,} clues"
            if makes_spare(clue, without(clues, clue)):
                *_, others = thinning(without(clues, clue), partial(makes_spare, clue))
                self.note(redundant=(*self.result.redundant, Redundant(*clue_of(clue), tuple(map(clue_of, others)))))
        *_, kept = thinning(clues, partial(rereading.agree, clues))
        self.note(sufficient=tuple(map(clue_of, kept)))

    def switch_off(self, grounded: GroundPuzzle, best: Score | None) -> None:
        """Finds the spare clues in one engine, where each has a switch."""
        clues, implication = grounded.puzzle.clues, _Implication(grounded, self.job, best)
        spare = []
        for done, clue in enumerate(clues):
            self.job.budget.detail = f"{done:,} of {len(clues):,} clues"
            if (others := implication.implying(clue, clues)) is not None:
                others = implication.fewest(clue, others)
                spare.append((clue, others))
                found = Redundant(*clue_of(clue), tuple(map(clue_of, others)))
                self.note(redundant=(*self.result.redundant, found))
        kept = dict.fromkeys(clues)
        for clue, others in reversed(spare):
            if all(other in kept for other in others) or implication.implying(clue, list(kept)) is not None:
                del kept[clue]
        self.note(sufficient=tuple(map(clue_of, kept)))

    def survey(self, search: Search, first: Solution) -> None:
        """Finds the unknowns that are undetermined, and facts that would settle them."""
        possible = possible_values(search, first, search.grounded.shown())
        loose = {unknown: each for unknown, each in possible.items() if len(each.values) > 1}
        self.note(
            status="multiple" if loose else "unique",
            undetermined={unknown.key: each.values for unknown, each in loose.items()},
            truncated=tuple(unknown.key for unknown, each in loose.items() if not each.complete),
        )
        # An unknown with many values says more when it is given, so those are the last to be dropped.
        pins = pinning(search, first, sorted(loose, key=lambda unknown: -len(loose[unknown].values))[::-1])
        assert pins is not None
        self.note(suggestions=tuple(ValueFact(u.key, value_in(first, u), True) for u in loose if u in pins))


class _Implication:
    """Whether some clues leave only solutions that one more clue would leave too."""

    def __init__(self, grounded: GroundPuzzle, job: Job, best: Score | None) -> None:
        search = self.search = Search(grounded, job, switched=True)
        self.all_shown = len(grounded.puzzle.shown) == len(grounded.puzzle.families)
        self.parts: dict[object, list[nodes.Formula]] = {}
        for instance in grounded.instances:
            self.parts.setdefault(instance.origin, []).append(instance.formula)
        self.broken: dict[Claim, int] = {}
        self.unseen, self.better = search.circuit.fresh(), search.literal(False)
        if grounded.objective and best is not None:
            search.require([search.literal(grounded.objective.bounded(best).formula)])
            self.better = search.literal(nodes.comparison("!=", grounded.objective.body, best))

    def implying(self, clue: Claim, others: Sequence[Claim]) -> list[Claim] | None:
        """Enough of the others to imply it, or None if all of them do not."""
        core = self._refute(clue, [self.search.switches[other] for other in others if other is not clue])
        used = set(core or ())
        return None if core is None else [other for other in others if self.search.switches[other] in used]

    def fewest(self, clue: Claim, others: Sequence[Claim]) -> list[Claim]:
        by_switch = {self.search.switches[other]: other for other in others}
        return [by_switch[switch] for switch in minimal(list(by_switch), lambda some: self._refute(clue, some))]

    def _refute(self, clue: Claim, switches: Sequence[int]) -> list[int] | None:
        search, solver = self.search, self.search.solver
        if clue not in self.broken:
            search.circuit.blame = clue.span
            self.broken[clue] = -search.literal(nodes.conjunction(self.parts.get(clue, [])))
        while (core := solver.refute([self.unseen, self.broken[clue], *switches])) is None:
            model = solver.engine.model()
            if self.all_shown or model.holds(self.better):
                return None
            # What `show` hides does not make a new solution, so the clue may only have ruled out a double.
            differs = search.projection.blocking_clause(model)
            if not solver.satisfiable([*search.switches.values(), *[-literal for literal in differs]]):
                return None
            search.require((-self.unseen, self.better, *differs))
        return core
