"""Compares a student's functions with those of a model answer. Each pair is one program, which `check` decides."""

from functools import partial

from cluework.answers.job import Job
from cluework.answers.programs.check import Verifier
from cluework.answers.programs.comparing.compare_report import Finding, report
from cluework.answers.programs.comparing.compare_result import Comparison, ComparisonResult, Status
from cluework.answers.programs.comparing.outcomes import KEY, STUDENT, outcome_of
from cluework.answers.programs.concrete_run import FEW_TICKS
from cluework.answers.programs.proofs.proof import ALLOWANCE_TO_REACH
from cluework.answers.programs.smallest import Shrinker
from cluework.answers.programs.verdicts import Failure, named_inputs
from cluework.answers.programs.wording import run_report
from cluework.base.budget import Budget, Stop, Stopped
from cluework.base.errors import Mistake
from cluework.base.source import Source
from cluework.dsl.program.checking.notes import not_assumed
from cluework.dsl.program.checking.pairing import Pair, read_pairs
from cluework.dsl.program.options import Reading
from cluework.dsl.program.running.interpreter import Run
from cluework.dsl.program.running.showing import shown_value
from cluework.solver.engine import Verdict

_WORST_FIRST: tuple[Status, ...] = ("different", "unknown", "bounded", "equivalent")
_FIRST_LOOK = 2


def compare(job: Job, student: Source, reading: Reading, unwind: int | None) -> ComparisonResult:
    """The verdict on each function that the job's source, which is the key, has in common with the student's."""
    pairs, missing, notes = read_pairs(job.source, student, reading, job.only_numbers("a program"), job.budget)
    stopped: Stop | None = None
    verifiers = {pair.name: Verifier(pair.program, job, unwind) for pair in pairs}
    with job.source.reporting():
        try:
            # A hard function is not to use up the time before the others have had a short look.
            for verifier in verifiers.values() if pairs[1:] else ():
                verifier.glance(_FIRST_LOOK if unwind is None else min(unwind, _FIRST_LOOK))
            for verifier in verifiers.values():
                verifier.run()
        except Stopped as stop:
            stopped = stop.reason
        findings = [_Judge(pair, verifiers[pair.name], stopped).finding() for pair in pairs]
    findings += [Finding(Comparison(name, "missing")) for name in missing]
    statuses = {"different" if each.comparison.status == "missing" else each.comparison.status for each in findings}
    return ComparisonResult(
        status=next(status for status in _WORST_FIRST if status in statuses),
        functions=tuple(each.comparison for each in findings),
        notes=tuple(dict.fromkeys([*(note for each in findings for note in each.notes), *notes])),
        stopped=stopped,
        _report=partial(report, findings=findings, names=(job.source.name, student.name)),
    )


class _Judge:
    """Reads the verdict on one pair from what `check` has found."""

    def __init__(self, pair: Pair, verifier: Verifier, stopped: Stop | None) -> None:
        self.pair, self.verifier, self.program, self.stopped = pair, verifier, pair.program, stopped
        self.checked = verifier.result(stopped)  # It tests what has been settled with trial runs.
        failures = sorted(verifier.verdicts.failures.values(), key=lambda failure: failure.size)
        self.differences = [each for each in failures if each.check in pair.of_the_student]
        of_the_key = [each for each in failures if each.check not in pair.of_the_student]
        self.notes = [*self.program.notes, *map(self._on_the_key, of_the_key[:1])]

    def finding(self) -> Finding:
        name, verdicts = self.pair.name, self.verifier.verdicts
        if self.differences:
            return self._difference(self.differences[0])
        if self.checked.status == "vacuous" or verdicts.settled.get(self.pair.same) == "unreachable":
            message = f"the key's '{name}' returns for no input that it requires, so nothing can be compared"
            raise Mistake(self.program.entries[0].span, message, "To see why, run cluework check on the key.")
        # A proof takes the key's own claims for granted, so those must be settled too.
        if not verdicts.open:
            return Finding(Comparison(name, "equivalent"), self.notes)
        cuts = self.verifier.cuts
        hint = [] if self.stopped or not cuts else self._where_it_may_not_end()
        return Finding(
            Comparison(name, "bounded" if cuts else "unknown"), [*hint, *self.notes], self.program, cuts=cuts
        )

    def _difference(self, failure: Failure) -> Finding:
        # What a variable of the student's holds before it has a value is no input. The run shows it.
        given = {name: each for name, each in failure.inputs.items() if each[0][0].role not in ("local", "result")}
        failure = failure._replace(inputs=given)
        run, program = failure.run, self.program
        key, student = (outcome_of(self.pair, run, side) for side in (KEY, STUDENT))
        inputs = {name: shown_value(value, symbol.type) for name, ((symbol, _), value) in failure.inputs.items()}
        comparison = Comparison(self.pair.name, "different", inputs, run.pointers, key.outcome, student.outcome)
        remarks = [not_assumed([program.place_of(span) for span in program.unassumed])] if program.unassumed else []
        for pointer, same in run.pointers.items():
            if same != "NULL":
                remarks.append(
                    f"If {same} and {pointer} always differ, say so in the key: requires({same} != {pointer});"
                )
        return Finding(comparison, [*self.notes, *remarks], program, failure, (key.phrase, student.phrase))

    def _on_the_key(self, failure: Failure) -> str:
        place, inputs = self.program.place_of(failure.check.span), run_report.given(failure.inputs, failure.run)
        return f"The key's {self.pair.name} itself fails on {place} {inputs}. Such inputs are left out."

    def _where_it_may_not_end(self) -> list[str]:
        """A note on the smallest input for which the student's run outlasts the depth, if it also outlasts far more."""
        level = self.verifier.level
        cuts = [cut for cut in level.form.runs.cuts if cut.owner in self.pair.of_the_student] if level else []
        if not level or not cuts or level.solver is not self.verifier.solver:
            return []
        solver, longer, ranked = (
            level.solver,
            level.form.terms.any_of(cut.runs for cut in cuts),
            level.form.memory.ranked_inputs(),
        )
        try:
            if solver.ask(longer, ALLOWANCE_TO_REACH) is not Verdict.SATISFIABLE:
                return []
            terms = [*level.form.memory.lengths, *(term for term in ranked.values() if term in solver.blaster.bits)]
            shrinker = Shrinker(solver, [solver.blaster.literal(longer)], solver.model)
            shrinker.run(terms)
        except Stopped:
            return []
        inputs = {each: solver.value(term, shrinker.model) if term in terms else 0 for each, term in ranked.items()}
        run = Run(self.program, inputs, Budget(), FEW_TICKS)
        if run.is_finished:
            return []
        given, key = run_report.given(named_inputs(run, inputs), run), outcome_of(self.pair, run, KEY).phrase
        rest = f"the student's is still running after {run.ticks - 1:,} rounds and calls"
        return [f"{self.pair.name} may not end: {given} the key {key}, but {rest}."]
