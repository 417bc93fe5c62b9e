"""Checks a program: a verdict for each check, with the smallest counterexample where it fails.

Unrolling finds failures, and shows safety if every run ends within the depth. Induction shows safety for runs of any
length. The two take turns, each trying harder than the time before. Last, trial runs test what they have settled.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Bound, CheckResult, Length, Status
from cluework.answers.programs.concrete_run import FEW_TICKS, ConcreteRunner
from cluework.answers.programs.cuts import threatened_by
from cluework.answers.programs.level import Level, Questions, characters_in
from cluework.answers.programs.proofs.proving import Proving
from cluework.answers.programs.term_solver import TermSolver
from cluework.answers.programs.trials import try_out
from cluework.answers.programs.verdicts import Verdicts
from cluework.answers.programs.wording.check_report import Background, report
from cluework.answers.result import Clue
from cluework.base.budget import Budget, Stop, Stopped
from cluework.base.limits import OverLimit
from cluework.dsl.program import tree
from cluework.dsl.program.checking.checker import read_program
from cluework.dsl.program.checking.notes import may_not_return, not_assumed
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.ending import repeating, variants_of
from cluework.dsl.program.options import Reading
from cluework.encoders.program.execution.runs import Cut
from cluework.encoders.program.execution.ssa import Bounds, Mode, SingleAssignment, TooMuchWork
from cluework.encoders.program.execution.unrolling import unrolled
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.orderings import order_only_inputs
from cluework.encoders.program.terms.terms import needed_for
from cluework.solver.cores import shrinking
from cluework.solver.engine import Verdict

DEPTHS = (3, 8, 16, 32, 64, 128, 256, 512, 1024)
_DEPTHS_FOR_RECURSION = (2, 4, 6, 8, 11, 16, 24, 32, 64, 128, 256, 512, 1024)
_DEPTHS_FOR_ARRAYS = (2, 4, 6, 8, 12, 16, 32, 64, 128, 256)
_DEPTH_ONCE_UNSAFE, _DEPTH_ON_FEW_VALUES = 32, 128

# Known rounds that are written out: at first, and in the end.
_FEW_KNOWN, _MANY_KNOWN = 200, 20_000
_STEPS_PER_TICK = 5

# What one level may take, unless the user has set the depth.
_WORK, _WORK_IF_KNOWN, _CLAUSES = 60_000, 600_000, 1_000_000
_FIRST_CONFLICTS, _CONFLICTS = 2000, 30_000
# An array that may have any length never gets `safe`. Past 4 elements it only grows while all stays cheap.
_SHORT_LENGTH, _WORK_ON_LENGTHS, _CLAUSES_ON_LENGTHS, _CONFLICTS_ON_LENGTHS = 4, 15_000, 150_000, 4000
_FEW_ELEMENTS = 8


def check(job: Job, reading: Reading, unwind: int | None = None) -> CheckResult:
    """The verdicts on a program's checks. A run that is stopped gives those that it has reached."""
    verifier: Verifier | None = None
    try:
        with job.source.reporting():
            verifier = Verifier(
                read_program(job.source, reading, job.only_numbers("a program"), job.budget), job, unwind
            )
            verifier.run()
    except Stopped as stop:
        if verifier:
            with job.source.reporting():
                return verifier.result(stop.reason)
        unread = partial(report, background=None)
        return CheckResult(
            status="unknown",
            engine=job.engine,
            checks=(),
            conflict=(),
            conflict_minimal=False,
            stopped=stop.reason,
            _report=unread,
        )
    with job.source.reporting():
        return verifier.result(None)


class Verifier:
    """Takes the steps of one `check`, and keeps what they have found."""

    def __init__(self, program: tree.Program, job: Job, unwind: int | None) -> None:
        self.program, self.job, self.unwind = program, job, unwind
        self.verdicts, self.effects = Verdicts(program), Effects(program.functions)
        self.terms, self.runner = Algebra(job.budget), ConcreteRunner(program, job.budget)
        self.known, self.allowance = _FEW_KNOWN, _CONFLICTS if unwind is None else None
        self.solver: TermSolver | None = None
        self.level: Level | None = None
        self.cuts: list[Cut] = []
        """Those of the deepest level at which no open check fails."""
        self.depth = 0
        self.has_more_known = False
        self.proving: Proving | None = None
        self.conflict: list[Clue] = []
        self.conflict_minimal = False

    def run(self) -> None:
        """Unrolls and proves by turns, until every check is settled or no step is left."""
        if self._has_logic_on_few_values():
            for depth in (each for each in self._depths() if each <= _DEPTH_ON_FEW_VALUES):
                if not self._look(depth, _FIRST_CONFLICTS) or self.is_complete or not self.verdicts.open:
                    break
        if any(check.kind == "invariant" for check in self.program.checks) and not self.is_complete:
            self._prove(0)
        if self.proving and not self.verdicts.open and "holds" in self.verdicts.settled.values():
            if self._may_not_end():
                self.glance(1)  # A loop of a few known rounds needs no variant.
            return
        for step in self._plan():
            if not step or not self.verdicts.open:
                break
        if self.level and self.level.is_complete:
            self.level.settle()
            if not self.level.has_a_run:
                self._blame_assumptions(self.level.form.bounds)

    def _has_logic_on_few_values(self) -> bool:
        """Whether there are recursive logic functions, and each call of one can be worked out case by case.

        Then unrolling comes first. A proof would mostly fail, and slowly, since no invariant says that the numbers fit.
        """
        if all(each.origin != "logic" for each in self.program.functions):
            return False
        try:
            form, _ = unrolled(self.program, self.terms, Mode(), Bounds(2, self.known, _WORK), self.runner)
        except (TooMuchWork, RecursionError):
            return False
        return not any(isinstance(cut.owner, tree.Function) and cut.owner.origin == "logic" for cut in form.runs.cuts)

    def glance(self, depth: int) -> None:
        """Looks for failures at one small depth, with little effort."""
        self._look(depth, _FIRST_CONFLICTS)

    def _plan(self) -> Iterator[bool]:
        """Takes one step after another, and says after each whether to go on."""
        if self.is_complete:
            return
        first, *deeper = self._depths()
        is_decided = self._look(first, _FIRST_CONFLICTS)
        yield not self.is_complete
        for k in (0, 1):
            self._prove(k)
            yield True
        if not is_decided and self.level:
            yield self._look(first, None) and not self.is_complete
        yield from self._deepen(deeper)

    def _depths(self) -> list[int]:
        """The depths to unroll to. Recursion and arrays take smaller steps, since each level may double the work."""
        depths = list(DEPTHS)
        if any(map(self.effects.is_recursive, self.program.functions)):
            depths = list(_DEPTHS_FOR_RECURSION)
        setups = [each for call in self.program.starts.values() for each in call.setup or ()]
        if any(isinstance(each, tree.Allocate) and not each.is_single for each in setups):
            depths = list(_DEPTHS_FOR_ARRAYS)
        return depths if self.unwind is None else [*(depth for depth in depths if depth < self.unwind), self.unwind]

    def _deepen(self, depths: Sequence[int]) -> Iterator[bool]:
        """The steps after the first depth and the first proofs."""
        is_stuck = False
        for depth in depths:
            if self.verdicts.failures and depth > _DEPTH_ONCE_UNSAFE and self.unwind is None:
                return
            if self.has_more_known and self.depth >= 8:
                yield self._follow_known_rounds()
            if not is_stuck and not all(cut.is_known for cut in self.cuts):
                is_stuck = not self._look_deeper(depth)
                yield not self.is_complete
            if depth == 32:
                self._prove(2)
                yield True
        if self.has_more_known:
            yield self._follow_known_rounds()

    @property
    def _has_no_last_length(self) -> bool:
        """Whether the short arrays are done, some run has used them, and there are always longer ones."""
        if self.unwind is not None or self.level is None or self.depth < _SHORT_LENGTH or not self.verdicts.reached:
            return False
        is_open = any(length.bounds[1] > _DEPTHS_FOR_ARRAYS[-1] for length in self.level.form.memory.lengths)
        return is_open and any(isinstance(cut.owner, tree.Allocate) for cut in self.cuts)

    def _look_deeper(self, depth: int) -> bool:
        """Like `_look`, within what is allowed by now. Says whether a still deeper level is worth a try."""
        lengths = self.level.form.memory.lengths if self.level else []
        if lengths and self.allowance and all(each.bounds[1] <= _FEW_ELEMENTS for each in lengths):
            return self._look(depth, 10 * self.allowance)  # The last length is near, and would settle it.
        if not self._has_no_last_length:
            return self._look(depth, self.allowance)
        if self.solver and self.solver.incremental.engine.conflicts > 2 * _CONFLICTS_ON_LENGTHS:
            return False
        return self._look(depth, _CONFLICTS_ON_LENGTHS)

    @property
    def is_complete(self) -> bool:
        """Whether the last depth covers every run."""
        return self.level is not None and self.level.is_complete

    def _prove(self, k: int) -> None:
        """Tries a proof by k-induction, unless that has been tried or cannot help."""
        if self.proving is None:
            self.proving = Proving(self.verdicts, self.job, self.runner)
        elif not k or not self.proving.proposer.can_go_on:
            return
        self.job.budget.detail = "invariants"
        most, self.runner.most_ticks = self.runner.most_ticks, FEW_TICKS
        self.proving.attempt(k)
        self.runner.most_ticks = most

    def _follow_known_rounds(self) -> bool:
        """Looks again with far more room for known rounds. Says whether some runs are still longer."""
        self.known, self.runner.most_ticks = _MANY_KNOWN, self.job.budget.limits.max_steps // _STEPS_PER_TICK
        self._look(self.depth, self.allowance)
        if self.level and self.level.form.bounds.known < _MANY_KNOWN:
            self.known = _FEW_KNOWN
            self._look(self.depth, _CONFLICTS)  # They were too many, but a concrete run may still go further.
        self.has_more_known = False
        return not self.is_complete

    def _look(self, depth: int, allowance: int | None) -> bool:
        """Unrolls to this depth. Says whether every question about it could be answered."""
        self.job.budget.detail = f"depth {depth}"
        try:
            level = self.level = self._level(depth)
        except (TooMuchWork, RecursionError):
            return False
        except OverLimit:
            if self.level is None or self.unwind is not None:
                raise
            self.solver = None  # Its circuit is half made.
            return False
        cuts = level.longer_runs(allowance)
        if level.is_complete:
            return True
        is_decided = level.hunt(allowance)
        level.settle_beyond(threatened_by(cuts, self.program, self.effects), allowance)
        if is_decided:
            self.cuts, self.depth = cuts, depth
            self.has_more_known |= any(cut.is_known for cut in cuts) and self.runner.most_ticks == FEW_TICKS
        return is_decided

    def _unrolled(self, bounds: Bounds) -> SingleAssignment:
        try:
            form, expected = unrolled(self.program, self.terms, Mode(), bounds, self.runner)
        except TooMuchWork:
            if self.level:
                raise
            # There must be a first level, however shallow.
            shallow = bounds._replace(depth=min(bounds.depth, 1), known=0, work=1 << 62)
            form, expected = unrolled(self.program, self.terms, Mode(), shallow, self.runner)
        if self.known == _FEW_KNOWN and self.runner.most_ticks == FEW_TICKS:
            self.has_more_known = expected is not None and expected < _MANY_KNOWN
        return form

    def _level(self, depth: int) -> Level:
        """The program unrolled to this depth, and encoded. Raises `TooMuchWork` if that takes too much."""
        work = _WORK if self.known == _FEW_KNOWN else _WORK_IF_KNOWN
        clauses = _CLAUSES
        if self._has_no_last_length:
            work, clauses = _WORK_ON_LENGTHS, _CLAUSES_ON_LENGTHS
        is_limited = self.unwind is None and not self.program.is_straight
        form = self._unrolled(Bounds(depth, self.known, work if is_limited else 1 << 62))
        questions = Questions(form, self.verdicts.open)
        narrowed = order_only_inputs(needed_for(questions.roots))
        letters = characters_in(form)  # They keep room for a letter, which reads better than a small number.
        narrowed = {term: bounds for term, bounds in narrowed.items() if term not in letters}
        # One solver serves every depth, unless an input that it has must now be wider.
        if self.solver is None or not self.solver.blaster.can_narrow(narrowed):
            self.solver = TermSolver(self.terms, self.job, narrowed)
        if is_limited and self.level and form.runs.cuts and self.solver.blaster.cost(questions.roots) > clauses:
            raise TooMuchWork
        return Level(form, questions, self.solver, self.verdicts)

    def _blame_assumptions(self, bounds: Bounds) -> None:
        """Finds a minimal set of assumptions that drop every run."""
        terms = Algebra(self.job.budget)
        try:
            form, _ = unrolled(self.program, terms, Mode(switched=True), bounds, self.runner)
        except TooMuchWork:
            return
        solver = TermSolver(terms, self.job, {})
        solver.circuit.define([(-solver.blaster.literal(terms.any_of(form.runs.drops)),)])
        spans = {solver.blaster.literal(switch): span for span, switch in form.runs.switches.items()}

        def refute(switches: Sequence[int]) -> list[int] | None:
            return None if solver.solve(switches) is Verdict.SATISFIABLE else solver.core()

        if refute(list(spans)) is None:
            return
        for core in shrinking(list(spans), refute):
            self.conflict = [Clue(None, self.program.line_of(spans[s]), self.program.quote(spans[s])) for s in core]
        self.conflict_minimal = True

    def _status(self, stopped: Stop | None) -> Status:
        verdicts, level = self.verdicts, self.level
        if verdicts.failures:
            return "unsafe"
        if level and level.has_a_run is False:
            return "vacuous"
        if self.program.unchecked:
            return "unknown"
        if verdicts.open:
            return "bounded" if self.cuts else "unknown"
        if stopped and (level is None or (level.is_complete and level.has_a_run is None)):
            return "unknown"
        return "safe"

    def _try_out(self, status: Status) -> None:
        """Tests with trial runs what is settled, unless it is only failures, which have been replayed."""
        if self.program.is_straight and all(term.type.bits <= 1 for term in self.terms.made.values()):
            return  # Truth values alone: nothing is rewritten, and there is no proof.
        guessed = self.proving.proposal.read(self.program, Budget()) if self.proving else {}
        if guessed or status == "vacuous" or len(self.verdicts.settled) > len(self.verdicts.failures):
            with self.job.budget.stage("trial runs"):
                try_out(self.program, self.verdicts.settled, guessed, status == "vacuous")

    def _bound(self, cut: Cut) -> Bound:
        name, span = cut.owner.name if isinstance(cut.owner, tree.Function) else None, cut.owner.span
        return Bound(self.program.line_of(span), self.program.header_of(span), name, cut.rounds, cut.is_known)

    def _lengths(self, cuts: Sequence[Cut]) -> Iterator[Length]:
        for owner, _, rows, start, _ in cuts:
            if isinstance(owner, tree.Allocate) and start:
                yield Length(start.function.name, owner.symbol.name, rows)

    def _may_not_end(self) -> list[tree.Repeating]:
        """The loops and recursions that have no proved variant, and that not every run was followed through."""
        program, settled = self.program, self.verdicts.settled
        owners = repeating(program.statements, self.effects)
        unranked = [
            each for each in owners if all(settled.get(check, "fails") == "fails" for check in variants_of(each))
        ]
        if self.level is None:
            return unranked
        threatened = threatened_by(self.level.cuts, program, self.effects)
        return [each for each in unranked if each in threatened]

    def _notes(self, is_bounded: bool) -> Iterator[str]:
        program = self.program
        yield from program.notes
        if self.verdicts.failures and program.unassumed:
            yield not_assumed([program.place_of(span) for span in program.unassumed])
        if is_bounded and self.proving and self.proving.endless:
            yield may_not_return(program, self.proving.endless[0])

    def result(self, stopped: Stop | None) -> CheckResult:
        """What is known by now, once trial runs have tested it."""
        program, verdicts, status = self.program, self.verdicts, self._status(stopped)
        self._try_out(status)
        cuts = self.cuts if verdicts.open else []
        failures = [verdicts.failures[check] for check in program.checks if check in verdicts.failures]
        may_not_end = self._may_not_end() if status == "safe" else []
        repeats = status == "safe" and bool(repeating(program.statements, self.effects))
        background = Background(program, failures, self.depth, self.is_complete, cuts, may_not_end, repeats)
        return CheckResult(
            status=status,
            engine=self.solver.incremental.engine.name if self.solver else self.job.engine,
            checks=verdicts.as_results("bounded" if cuts else "unknown"),
            conflict=tuple(self.conflict),
            conflict_minimal=self.conflict_minimal,
            notes=tuple(self._notes(is_bounded=bool(cuts))),
            entries=tuple(function.name for function in program.entries),
            files=tuple(program.header_of(check.span) for check in verdicts.listed),
            bounds=tuple(dict.fromkeys(self._bound(cut) for cut in cuts if not isinstance(cut.owner, tree.Allocate))),
            lengths=tuple(dict.fromkeys(self._lengths(cuts))),
            variants=tuple(self.proving.variants if self.proving else ()),
            pointers=tuple(
                verdicts.failures[each].run.pointers if each in verdicts.failures else None for each in verdicts.listed
            ),
            terminates=status == "safe" and not may_not_end,
            proofs=tuple(self.proving.loop_proofs() if self.proving else ()),
            k=self.proving.k if self.proving else None,
            stopped=stopped,
            _report=partial(report, background=background),
        )
