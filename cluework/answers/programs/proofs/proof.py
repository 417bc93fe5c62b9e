"""The prover. It takes a program and the text of its guessed claims, and knows nothing of how they were found."""

from collections.abc import Container, Iterable, Mapping
from functools import cached_property
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Proved
from cluework.answers.programs.concrete_run import ConcreteRunner
from cluework.answers.programs.cuts import live_cuts, threatened_by
from cluework.answers.programs.term_solver import TermSolver
from cluework.base.budget import Budget
from cluework.dsl.program import tree, walk
from cluework.dsl.program.checking.guessed import read_guessed
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.ending import variants_of
from cluework.encoders.program.execution.hoare import Hoare
from cluework.encoders.program.execution.runs import Obligation, Phase
from cluework.encoders.program.execution.ssa import Bounds, Mode, SingleAssignment
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.terms import Term, Terms
from cluework.solver.engine import Verdict

BOUNDS = Bounds(depth=0, known=32, work=20_000, rows=4)
ALLOWANCE, ALLOWANCE_TO_REACH = 30_000, 2000
"""Conflicts, for one question. Whether a check is reached changes no verdict."""
_MOST_WORK = 4 * BOUNDS.work
"""The guesses take terms too, and what was within the search's bounds must still be."""

_MOST_ROWS, _MOST_ROWS_IF_NESTED = 128, 20
_WIDEST_PRODUCT = 128

_PROVED: dict[Verdict, Proved] = {
    Verdict.UNSATISFIABLE: "proved",
    Verdict.SATISFIABLE: "not proved",
    Verdict.UNDECIDED: "unknown",
}


class Proposal(NamedTuple):
    """The guesses as they are printed, and how many earlier rounds a round may rest on.

    `k` is None if the user's own invariants are all that is needed.
    """

    guessed: Mapping[tree.Repeating, tuple[str, ...]]
    k: int | None

    def read(self, program: tree.Program, budget: Budget) -> dict[tree.Repeating, tree.Guessed]:
        """The guesses as checked claims, read anew from their text."""
        effects = Effects(program.functions)
        return {owner: read_guessed(program, effects, owner, texts, budget) for owner, texts in self.guessed.items()}


def bounds_for(program: tree.Program) -> Bounds:
    """The bounds of a proof. A quantifier inside another takes the square of an array's length in work."""
    nodes = walk.everything_in([node for function in program.functions for node in walk.contents(function)])
    bodies = [node.body for node in nodes if isinstance(node, tree.Quantified)]
    is_nested = any(isinstance(node, tree.Quantified) for node in walk.everything_in(bodies))
    return BOUNDS._replace(most_rows=_MOST_ROWS_IF_NESTED if is_nested else _MOST_ROWS, is_for_a_proof=True)


def solver_for(form: SingleAssignment, job: Job) -> TermSolver:
    """A solver for a proof. A logic function's products are left to the algebra, since their circuits are too large."""
    solver = TermSolver(form.terms, job, {})
    if any(function.origin == "logic" for function in form.program.functions):
        solver.widest = _WIDEST_PRODUCT
    return solver


def conditions_of(program: tree.Program, proposal: Proposal, terms: Terms, mode: Mode, work: int) -> Hoare:
    """Builds the form by Hoare's rules, and gives those. Raises `Unprovable` or `TooMuchWork` if they get stuck."""
    guessed = proposal.read(program, terms.budget)
    form = SingleAssignment(program, terms, mode, bounds_for(program)._replace(work=work))
    hoare = Hoare(form, ConcreteRunner(program, terms.budget, guessed), guessed, proposal.k or 0)
    form.build(hoare)
    return hoare


def checks_of(guessed: Iterable[tree.Guessed]) -> set[tree.Check]:
    """The guessed claims themselves, and the indices and divisions in them."""
    return {check for each in guessed for check in walk.checks_in([*each.before, *each.after])}


class Proof:
    """A proposal put to the test. Nothing that it says of a check counts unless it `stands`."""

    def __init__(self, program: tree.Program, proposal: Proposal, job: Job) -> None:
        self.hoare = conditions_of(program, proposal, Algebra(job.budget), Mode(), _MOST_WORK)
        self.form = self.hoare.form
        self.solver = solver_for(self.form, job)
        self._answers: dict[Term, Verdict] = {}

    def stands(self) -> bool:
        """Whether every guessed claim is proved at every visit, and all that a claim calls is sure to return."""
        own = checks_of(self.hoare.guessed.values())
        failures = [each.fails for each in self.form.runs.obligations if each.check in own]
        is_whole = all(map(self.covers, self.hoare.guessed))
        return is_whole and all(self.excludes(failure) == "proved" for failure in failures) and not self.endless()

    @cached_property
    def _threatened(self) -> Container[object]:
        cuts = live_cuts(self.form, lambda runs: self.excludes(runs) != "proved")
        return threatened_by(cuts, self.form.program, self.hoare.effects)

    def covers(self, part: tree.Check | tree.Repeating) -> bool:
        """Whether the proof is about every run that gets there, and not only those with short arrays or ranges."""
        return part not in self._threatened

    def proves(self, check: tree.Check) -> bool:
        """Whether the proof covers every run that gets to the check, and none of them fails it."""
        return self.covers(check) and self.verdict(check) == "proved"

    def endless(self) -> list[tree.Repeating]:
        """The loops and recursions behind a claim that are not shown to end."""
        return [
            progress.owner
            for progress in self.hoare.must_end
            if not any(self.proves(check) for check in variants_of(progress.owner))
            and all(self.excludes(stall) != "proved" for stall in progress.stalls(self.form.terms))
        ]

    def visits(self, check: tree.Check, phase: Phase | None = None) -> list[Obligation]:
        """The check's obligations in this phase, or in all."""
        return [each for each in self.form.runs.obligations if each.check is check and phase in (None, each.phase)]

    def verdict(self, check: tree.Check, phase: Phase | None = None) -> Proved:
        """Whether no visit of the check can fail. An invariant's phases are asked about one by one, which is easier."""
        if check.kind == "variant":
            return worst(self.excludes(each.fails) for each in self.visits(check, phase))
        if phase is None and check.kind in ("invariant", "assigns"):
            return worst(self.verdict(check, each) for each in dict.fromkeys(v.phase for v in self.visits(check)))
        return self.excludes(self.form.terms.any_of(each.fails for each in self.visits(check, phase)))

    def may_reach(self, check: tree.Check) -> bool:
        """False if it is proved that no run gets to the check."""
        reached = self.form.terms.any_of(each.reached for each in self.visits(check))
        return self.solver.ask(reached, ALLOWANCE_TO_REACH) is not Verdict.UNSATISFIABLE

    def excludes(self, term: Term) -> Proved:
        """Whether it is proved that no run makes the term true."""
        if term not in self._answers:
            self._answers[term] = self.solver.ask(term, ALLOWANCE)
        return _PROVED[self._answers[term]]


def worst(verdicts: Iterable[Proved]) -> Proved:
    """The verdict on all together: `not proved` outweighs `unknown`, and that outweighs `proved`."""
    found = set(verdicts)
    if "not proved" in found:
        return "not proved"
    return "unknown" if "unknown" in found else "proved"
