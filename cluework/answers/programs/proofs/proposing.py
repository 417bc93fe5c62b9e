"""The search for invariants and contracts. It only proposes: `proof.py` decides."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from cluework.answers.job import Job
from cluework.answers.programs.cuts import live_cuts, threatened_by
from cluework.answers.programs.proofs.houdini import Guess, Houdini
from cluework.answers.programs.proofs.proof import ALLOWANCE, ALLOWANCE_TO_REACH, Proposal, bounds_for, solver_for
from cluework.answers.programs.trials import refuted
from cluework.base.errors import Mistake
from cluework.dsl.program import tree
from cluework.dsl.program.checking.guessed import GuessReader
from cluework.encoders.program.execution.shortcuts import Runner
from cluework.encoders.program.execution.ssa import Mode, SingleAssignment, TooMuchWork, Unprovable
from cluework.encoders.program.invariants.conservation import Quantity, conserved
from cluework.encoders.program.invariants.guesses import Guesser
from cluework.encoders.program.invariants.induction import Induction, Point
from cluework.encoders.program.terms.algebra import Algebra
from cluework.encoders.program.terms.terms import Term
from cluework.solver.engine import Verdict

_MOST_CLAUSES, _CLAUSES_PER_GUESS = 1_500_000, 300


class Lead(NamedTuple):
    """A proposal, and the checks that it is expected to prove."""

    proposal: Proposal
    checks: Sequence[tree.Check]


class Proposer:
    def __init__(self, program: tree.Program, job: Job, runner: Runner) -> None:
        self.program, self.job, self.runner = program, job, runner
        self.can_go_on = True
        """Whether a larger k might prove more."""
        self._quantities: dict[tree.Repeating, Sequence[tuple[Quantity, int]]] = {}

    def inductions(self, k: int) -> Iterator[Induction]:
        """The forms with sites to search in: one, or two if a loop has a shortcut at only some visits.

        Then it is first tried with guesses and no shortcut, and next the other way round.
        """
        watched: set[tree.Repeating] = set()
        inductions: list[Induction] = []
        while induction := self._induction(k, watched):
            inductions.append(induction)
            both = {point.owner for point in _needy(induction)} & induction.skipped
            if not both:
                break
            watched = watched | both
        owners = [point.owner for induction in inductions for point in _needy(induction)]
        self.can_go_on = any(isinstance(owner, tree.Loop) or not k for owner in owners)
        yield from dict.fromkeys(inductions[-1:] + inductions[:1])

    def _induction(self, k: int, watched: set[tree.Repeating]) -> Induction | None:
        form = SingleAssignment(self.program, Algebra(self.job.budget), Mode(), bounds_for(self.program))
        induction = Induction(form, self.runner, k, watched)
        try:
            form.build(induction)
        except (Unprovable, TooMuchWork, RecursionError):
            return None
        return induction

    def lead(self, induction: Induction, checks: Sequence[tree.Check]) -> Lead | None:
        """Guesses that hold together, and which of the checks they prove. None if it would take too much."""
        solver = solver_for(induction.form, self.job)
        # Nothing is proved of what a run with a longer array may get to, so nothing is guessed for that.
        cuts = live_cuts(induction.form, lambda runs: solver.ask(runs, ALLOWANCE_TO_REACH) is not Verdict.UNSATISFIABLE)
        threatened = threatened_by(
            [each for each in cuts if isinstance(each.owner, tree.Allocate)], self.program, induction.effects
        )
        points = [point for point in _needy(induction) if point.owner not in threatened]
        checks = [check for check in checks if check not in threatened]
        if not checks:
            self.can_go_on = False
            return Lead(Proposal({}, None), checks)
        guesses = self._guesses(induction, [point for point in points if point.owner not in induction.skipped])
        visits = _visits(induction.form, checks)
        cost = solver.blaster.cost(term for each in visits.values() for term in each)
        if cost + _CLAUSES_PER_GUESS * sum(len(guess.point.sites) for guess in guesses) > _MOST_CLAUSES:
            self.can_go_on = False
            return None
        if not points:
            return Lead(Proposal({}, None), checks)

        houdini = Houdini(solver, guesses)
        houdini.run()

        def is_ruled_out(term: Term, allowance: int = ALLOWANCE) -> bool:
            return solver.ask(term, allowance, houdini.switches()) is Verdict.UNSATISFIABLE

        ruled_out, proved = [], []
        for check, (_, *failures) in visits.items():
            own = list(filter(is_ruled_out, failures))
            ruled_out += own
            if len(own) == len(failures):
                proved.append(check)
        reached = [visits[check][0] for check in proved if not check.is_a_trap]
        ruled_out += [term for term in reached if is_ruled_out(term, ALLOWANCE_TO_REACH)]
        guessed: dict[tree.Repeating, tuple[str, ...]] = {}
        for point, text, _, _ in houdini.needed_for(ruled_out):
            guessed[point.owner] = (*guessed.get(point.owner, ()), text)
        return Lead(Proposal(guessed, induction.k), proved)

    def _guesses(self, induction: Induction, points: Sequence[Point]) -> list[Guess]:
        """The guesses that can be read, and that trial runs do not break."""
        effects, budget = induction.effects, self.job.budget
        readers = {each.owner: GuessReader(self.program, effects, each.owner, budget) for each in points}
        claims: dict[tree.Repeating, dict[tree.Assert, Guess]] = {owner: {} for owner in readers}
        for point in points:
            reader = readers[point.owner]
            for text in self._texts(induction, point):
                with suppress(Mistake):  # For example, it speaks of a variable that another hides.
                    claim = reader.read(text)
                    claims[point.owner][claim] = Guess(point, text, partial(induction.peek, claim, reader.copies))
        guessed = {owner: readers[owner].guessed(list(own)) for owner, own in claims.items() if own}
        with budget.stage("trial runs"):
            broken = refuted(self.program, guessed) if guessed else set()
        return [guess for own in claims.values() for claim, guess in own.items() if claim not in broken]

    def _texts(self, induction: Induction, point: Point) -> list[str]:
        assert isinstance(induction.form.terms, Algebra)
        if not induction.k:
            self._quantities[point.owner] = list(conserved(point, induction.form.terms))
        guesser = Guesser(self.program, induction.effects, point)
        return guesser.guesses(self._quantities.get(point.owner, ()), by_phase=induction.k == 1)


def _needy(induction: Induction) -> list[Point]:
    """The points at which guesses would be assumed."""
    return [point for point in induction.points.values() if any(site.flag for site in point.sites)]


def _visits(form: SingleAssignment, checks: Sequence[tree.Check]) -> Mapping[tree.Check, Sequence[Term]]:
    """For each check: that it is reached, and that it fails. An invariant may be proved in one phase only."""
    found = {}
    for check, visits in form.runs.visits(checks).items():
        fails: dict[str, list[Term]] = {}
        for each in visits:
            fails.setdefault(each.phase if check.kind == "invariant" else "", []).append(each.fails)
        found[check] = [form.terms.any_of(each.reached for each in visits), *map(form.terms.any_of, fails.values())]
    return found
