"""The conditions that a program's verdict rests on, in SMT-LIB, for a second opinion."""

from collections.abc import Sequence
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.programs.check import DEPTHS, Verifier
from cluework.answers.programs.condition import checks_for, left_out, stated
from cluework.answers.programs.level import Questions
from cluework.answers.programs.proofs.proof import ALLOWANCE, Proposal, checks_of, conditions_of
from cluework.answers.programs.stating import Stating
from cluework.answers.programs.term_solver import TermSolver
from cluework.base.errors import Mistake
from cluework.base.text import plural, shorten
from cluework.dsl.program import tree
from cluework.dsl.program.checking.checker import read_program
from cluework.dsl.program.checking.guessed import conjunction
from cluework.encoders.program.execution.ssa import Mode, SingleAssignment, TooMuchWork
from cluework.encoders.program.execution.unrolling import unrolled
from cluework.encoders.program.terms.smtlib import Verbatim, script
from cluework.encoders.program.terms.terms import Term
from cluework.logic.problem import TooBigToShow
from cluework.solver.engine import Verdict

_MODE = Mode(names=True)
_MOST_WORK = 1_000_000
_EXACT = "unsat means that no check can fail. sat means that one can."
_BY_INVARIANTS = "unsat means that no check can fail. sat means that one can, or that the invariants are too weak."


class _Conditions(NamedTuple):
    """`more` are the failures that belong to no check, each with its comment."""

    form: SingleAssignment
    remarks: Sequence[str]
    more: Sequence[tuple[str, Term]] = ()


def to_smtlib(job: Job, stating: Stating) -> list[str]:
    """The lines of a script. With loops or calls and no depth, the program is checked first, to learn its proof."""
    with job.source.reporting():
        if job.language != "program":
            raise Mistake(None, "only a program can be written in SMT-LIB", "For a puzzle, use --to dimacs.")
        program = read_program(job.source, stating.reading, job.only_numbers("a program"), job.budget)
        checks = checks_for(program, stating.goal)
        try:
            form, remarks, more = _conditions(program, checks, job, stating.unwind)
        except TooMuchWork:
            raise TooBigToShow("SMT-LIB", f"{_MOST_WORK:,} terms") from None
        failures = [
            (f"{program.place_of(check.span)}, {check.kind}: {shorten(program.quote(check.span), 90)}", fails)
            for check, fails in Questions(form, checks).fails.items()
        ]
        if program.unchecked and stating.goal is None:
            remarks = [*remarks, f"{plural(len(program.unchecked), 'claim is', 'claims are')} left out, as unread."]
        return [*(f"; {remark}" for remark in (*remarks, *program.notes)), *script(form.terms, [*failures, *more])]


def _conditions(program: tree.Program, checks: Sequence[tree.Check], job: Job, unwind: int | None) -> _Conditions:
    if unwind is None and not program.is_straight:
        verifier = Verifier(program, job, None)
        verifier.run()
        if verifier.proving and verifier.proving.proved and set(checks) <= set(verifier.proving.proved):
            return _of_a_proof(program, verifier.proving.proposal, job)
        if verifier.is_complete or any(check in verifier.verdicts.failures for check in checks):
            return _of_runs(verifier, checks)
    form = stated(program, Verbatim(job.budget, folds=not program.is_straight), unwind, by_invariants=True)
    meaning = _BY_INVARIANTS if any(check.kind == "invariant" for check in program.checks) else _EXACT
    if caveat := left_out(form):
        job.source.warn(None, caveat)
        meaning = f"{caveat} Of the others, {meaning}"
    return _Conditions(form, [meaning])


def _of_a_proof(program: tree.Program, proposal: Proposal, job: Job) -> _Conditions:
    """The conditions by Hoare's rules, with the guesses among what may fail."""
    hoare = conditions_of(program, proposal, Verbatim(job.budget, folds=True), _MODE, _MOST_WORK)
    form, guesses = hoare.form, []
    for owner, texts in proposal.guessed.items():
        subject = owner.name if isinstance(owner, tree.Function) else f"the loop on {program.place_of(owner.span)}"
        text = "; ".join(texts) if isinstance(owner, tree.Function) else conjunction(texts)
        own = checks_of([hoare.guessed[owner]])
        fails = form.terms.any_of(each.fails for each in form.runs.obligations if each.check in own)
        guesses.append((f"guessed for {subject}: {text}", fails))
    if form.runs.cuts:
        guesses.append(("a run needs a longer array or range", form.terms.any_of(cut.runs for cut in form.runs.cuts)))
    method = f"These are the conditions of a proof by k-induction, with k = {(proposal.k or 0) + 1}."
    return _Conditions(
        form, [method if proposal.k else "These are the conditions of a proof.", _BY_INVARIANTS], guesses
    )


def _of_runs(verifier: Verifier, checks: Sequence[tree.Check]) -> _Conditions:
    """The program unrolled until a check fails or every run has ended, which without our algebra may take longer."""
    assert verifier.level
    job, bounds = verifier.job, verifier.level.form.bounds._replace(work=_MOST_WORK)
    fails = any(check in verifier.verdicts.failures for check in checks)
    for depth in (1, *DEPTHS, max(bounds.depth, bounds.known)):
        terms = Verbatim(job.budget, folds=True)
        form, _ = unrolled(verifier.program, terms, _MODE, bounds._replace(depth=depth), verifier.runner)
        questions, solver = Questions(form, checks), TermSolver(terms, job, {})
        if fails and solver.ask(terms.any_of(questions.fails.values()), ALLOWANCE) is Verdict.SATISFIABLE:
            break
        verdict = solver.ask(questions.cut, ALLOWANCE)
        if verdict is Verdict.UNSATISFIABLE or (verdict is Verdict.UNDECIDED and depth >= bounds.depth):
            break
    remarks = [f"Loops and calls are unrolled to a depth of {depth}, or run where all that they read is known."]
    if fails:
        return _Conditions(form, [*remarks, "sat means that a check can fail."])
    meaning = "unsat means that no check can fail. sat means that one can, or that a run goes deeper."
    return _Conditions(form, [*remarks, meaning], [("a run goes deeper", questions.cut)])
