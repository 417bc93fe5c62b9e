"""Solves a puzzle: its solutions, their number, its questions, or why it has none."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice

from cluework.answers.job import Job
from cluework.answers.puzzles.searching.conflict import NotNarrowed, clashing_clues, rules_behind
from cluework.answers.puzzles.searching.constant_range import ConstantRange
from cluework.answers.puzzles.searching.optimising.optimum import Optimiser, first_solution, optimum
from cluework.answers.puzzles.searching.preparing import ground, prepare
from cluework.answers.puzzles.searching.search import Search, Solution, clue_of, flatten
from cluework.answers.puzzles.solve.questions import Asking, Findings, prove
from cluework.answers.puzzles.solve.solve_report import Background, report, sheet
from cluework.answers.puzzles.solve.solve_result import Ask, Prove, SolveResult, Status, unanswered, without_solutions
from cluework.answers.puzzles.solve.vacuity import warn_if_untested
from cluework.answers.puzzles.solve.wanted import Wanted
from cluework.answers.result import Clue
from cluework.base.budget import Stop, Stopped
from cluework.base.errors import InternalError
from cluework.dsl.puzzle.checking.checker import read_puzzle
from cluework.dsl.puzzle.domains import Kind, Value
from cluework.dsl.puzzle.hints.warnings import warn_after_refutation
from cluework.dsl.puzzle.tree import Puzzle
from cluework.encoders.grounding.instances import GroundPuzzle, Score

Listener = Callable[[Puzzle, Mapping[str, Value], int], None]


def solve(job: Job, wanted: Wanted, listener: Listener | None = None) -> SolveResult:
    """Solves the job's puzzle. A listener gets each solution of a listing as it is found, and the result none."""
    solving = _Solving(job, wanted, listener if wanted.lists else None)
    try:
        with job.source.reporting():
            solving.run()
    except Stopped as stop:
        return solving.result(stop.reason)
    return solving.result(None)


def solutions(job: Job) -> Iterator[dict[str, Value]]:
    """Each solution, searched for when it is asked for. Errors in the source are raised at once."""

    @contextmanager
    def working() -> Iterator[None]:
        try:
            with job.source.reporting():
                yield
        except Stopped:
            raise TimeoutError("time ran out before all the solutions were found") from None

    def found() -> Iterator[dict[str, Value]]:
        with working():
            search = Search(grounded, job)
            solution, _ = optimum(search)
        others = search.following(solution) if solution else iter(())
        while solution:
            yield flatten(grounded.puzzle, solution.valuation)
            with working():
                solution = next(others, None)

    with working():
        grounded = prepare(ConstantRange(job).settled())
    return found()


class _Solving:
    """Keeps what is known so far, which is what a stopped run reports."""

    def __init__(self, job: Job, wanted: Wanted, listener: Listener | None) -> None:
        self.job, self.wanted, self.listener = job, wanted, listener
        self.constant_range = ConstantRange(job)
        self.puzzle: Puzzle | None = None
        self.search: Search | None = None
        self.solutions: list[Mapping[str, Value]] = []
        self.found = self.listed = 0
        self.count: int | None = None
        self.objective: Score | None = None
        self.bound: Score | None = None
        self.best: Mapping[str, Value] | None = None
        self.optimal: bool | None = None
        self.conflict: list[Clue] = []
        self.conflict_minimal = False
        self.clash_rules: list[str] = []
        self.questions: list[Ask | Prove] = []
        self.findings: dict[int, Findings] = {}

    def run(self) -> None:
        job = self.job = self.constant_range.settled()
        self.puzzle = read_puzzle(job.source, job.overrides, job.budget)
        self.questions = [unanswered(claim) for claim in self.puzzle.questions]
        grounded = ground(self.puzzle, job)
        search = self.search = Search(grounded, job)
        first = first_solution(search)
        if first is None:
            self.count, self.questions = 0, [without_solutions(question) for question in self.questions]
            if not self.wanted.quick:
                self.find_clash(grounded, job._replace(engine=search.engine))
            return
        if grounded.objective:
            first = self.optimise(Optimiser(search, grounded.objective, first))
        self.enumerate(search, first)
        if self.questions:
            self.answer(search, first)
        if self.wanted.count and (self.count is None or self.questions):
            self.count_all(search)

    def optimise(self, optimiser: Optimiser) -> Solution:
        """An optimal solution. If the run is stopped, the best so far is kept with the bound."""
        try:
            optimiser.run()
        finally:
            self.objective, self.bound = optimiser.value, optimiser.bound
            self.optimal = self.objective == self.bound
            self.best = flatten(optimiser.search.puzzle, optimiser.solution.valuation)
        return optimiser.solution

    def find_clash(self, grounded: GroundPuzzle, job: Job) -> None:
        try:
            for clues in clashing_clues(grounded, job):
                self.conflict = [clue_of(clue) for clue in clues]
        except NotNarrowed:
            return
        self.conflict_minimal = True
        self.clash_rules = rules_behind(grounded, clues)

    def enumerate(self, search: Search, first: Solution) -> None:
        most_listed, most_found = self.wanted.most_listed, self.wanted.most_found
        for solution in islice(chain([first], search.following(first)), most_found):
            self.found += 1
            if most_listed is None or self.found <= most_listed:
                self.listed += 1
                flat = flatten(search.puzzle, solution.valuation)
                if self.listener:
                    self.listener(search.puzzle, flat, self.listed)
                else:
                    self.solutions.append(flat)
            self.job.budget.detail = f"{self.found:,} found"
        if most_found is None or self.found < most_found:
            self.count = self.found

    def answer(self, search: Search, first: Solution) -> None:
        for at, (query, question) in enumerate(zip(search.grounded.questions, self.questions, strict=True)):
            search.circuit.blame = query.claim.span
            if isinstance(question, Prove):
                verdict = self.questions[at] = prove(search, query, question)
                if verdict.result == "proved":
                    warn_if_untested(search, query.claim)
                else:
                    warn_after_refutation(search.puzzle)
                continue
            asking = Asking(search, query, question)
            try:
                asking.run(first)
            finally:
                self.questions[at], self.findings[at] = asking.answer(), asking.findings()

    def count_all(self, search: Search) -> None:
        """Counts the solutions, and how many of them have each answer to an `ask`."""
        from cluework.answers.puzzles.solve.counting import MOST_TALLIED, Counter

        counter = Counter(search, self.objective)
        self.count = self.count or counter.count()
        if self.count < self.found:
            raise InternalError("the count is lower than the number of solutions found")
        for at, (query, question) in enumerate(zip(search.grounded.questions, self.questions, strict=True)):
            if not isinstance(question, Ask) or not question.complete:
                continue
            entries = {unknown: each.values for unknown, each in self.findings[at].entries.items()}
            if not 0 < max(map(len, [question.values, *entries.values()])) <= MOST_TALLIED:
                continue
            total = self.count if query.condition is True else counter.count([query.condition])
            self.findings[at] = self.findings[at]._replace(total=total)
            if entries:
                question.counts = {u.key: each for u, each in counter.by_entry(query, entries, total).items()}
            else:
                question.counts = counter.by_value(query, question.values, query.claim.type.kind is Kind.TRUTH)

    def status(self) -> Status:
        if self.count == 0:
            return "none"
        if self.count == 1:
            return "unique"
        if self.found > 1:
            return "multiple"
        return "solved" if self.found or self.optimal else "unknown"

    def result(self, stopped: Stop | None) -> SolveResult:
        background = Background(
            self.puzzle, self.findings, self.wanted, self.listed, self.clash_rules, self.constant_range.notice()
        )
        return SolveResult(
            status=self.status(),
            engine=self.search.solver.engine.name if self.search else self.job.engine,
            solutions=(self.best,) if self.best is not None and not self.found else tuple(self.solutions),
            count=self.count,
            objective=self.objective,
            optimal=self.optimal,
            bound=self.bound,
            conflict=tuple(self.conflict),
            conflict_minimal=self.conflict_minimal,
            questions=tuple(self.questions),
            defined=self.constant_range.defined,
            stopped=stopped,
            _report=partial(report, background=background),
            _sheet=partial(sheet, background=background),
        )
