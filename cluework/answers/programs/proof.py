"""Proves checks for runs of any length, by the invariants that the user gave and by those that can be guessed."""

from collections.abc import Sequence

from cluework.answers.job import Job
from cluework.answers.programs.check_result import Invariant, LoopProof, Proved, Weakness
from cluework.answers.programs.houdini import Houdini
from cluework.answers.programs.level import Questions
from cluework.answers.programs.prover import Prover
from cluework.answers.programs.smallest import Shrinker
from cluework.answers.programs.verdicts import Verdicts
from cluework.dsl.program import tree
from cluework.dsl.program.log import shown_value
from cluework.encoders.program.algebra import Algebra
from cluework.encoders.program.conservation import Quantity, conserved
from cluework.encoders.program.guesses import Guesser
from cluework.encoders.program.induction import Havoc, Induction, Unprovable
from cluework.encoders.program.terms import Term
from cluework.encoders.program.unrolling import Bounds, Repeating, Shortcut, TooMuchWork
from cluework.encoders.program.values import Mode, Obligation
from cluework.solver.engine import Verdict

_BOUNDS = Bounds(depth=0, known=32, work=20_000)
_ALLOWANCE = 30_000
_MOST_CLAUSES = 1_500_000


class Proofs:
    """Each attempt settles what it can. `loops` tells how."""

    def __init__(self, verdicts: Verdicts, job: Job, shortcut: Shortcut) -> None:
        self.verdicts, self.program, self.job, self.shortcut = verdicts, verdicts.program, job, shortcut
        self.loops: dict[Repeating, LoopProof] = {}
        self.can_guess = True
        self.k: int | None = None
        """As k-induction is usually counted, from 1, for the last attempt that proved something by guessing."""
        self._quantities: dict[Repeating, Sequence[tuple[Quantity, int]]] = {}

    def attempt(self, k: int) -> None:
        """By k-induction. The first attempt has k = 0."""
        algebra = Algebra(self.job.budget)
        form = Induction(self.program, algebra, Mode(), _BOUNDS, self.shortcut, k)
        try:
            form.build()
        except (Unprovable, TooMuchWork):
            self.can_guess = False
            return
        points = [point for point in form.points.values() if any(site.flag for site in point.sites)]
        self.can_guess = any(isinstance(point.owner, tree.Loop) or not k for point in points)
        guesses = []
        for point in points:
            if not k:
                self._quantities[point.owner] = list(conserved(point, algebra))
            quantities = self._quantities.get(point.owner, ())
            guesses += [(point, guess) for guess in Guesser(form, algebra, point).guesses(quantities, by_phase=k == 1)]
        questions, prover = Questions(form, self.verdicts.open), Prover(algebra, self.job, {})
        if prover.blaster.cost(questions.roots) + 300 * sum(len(point.sites) for point, _ in guesses) > _MOST_CLAUSES:
            self.can_guess = False
            return
        houdini = Houdini(prover, guesses)
        houdini.run()
        given = houdini.switches()
        proved = [
            check
            for check in self.verdicts.open
            if prover.ask(questions.fails[check], _ALLOWANCE, given) is Verdict.UNSATISFIABLE
        ]
        for check in proved:
            is_known = check in self.verdicts.reached or check.is_a_trap
            self.verdicts.cannot_fail(
                check, is_known or prover.ask(questions.reached[check], _ALLOWANCE, given) is not Verdict.UNSATISFIABLE
            )
        if proved and points:
            self.k = k + 1
            self._note_guesses(houdini, [questions.fails[check] for check in proved])
        if not k:
            _Review(self, form, prover, given).run()

    def entry_for(self, owner: Repeating) -> LoopProof:
        name = owner.name if isinstance(owner, tree.Function) else None
        return self.loops.get(
            owner, LoopProof(self.program.line_of(owner.span), self.program.header_of(owner.span), name)
        )

    def _note_guesses(self, houdini: Houdini, failures: Sequence[Term]) -> None:
        for point, text, _, _ in houdini.needed_for(failures):
            entry = self.entry_for(point.owner)
            text = {"start": f"requires({text})", "end": f"ensures({text})"}.get(point.role, text)
            guessed = tuple(dict.fromkeys([*entry.guessed, text]))
            self.loops[point.owner] = entry._replace(guessed=guessed)


class _Review:
    """The verdicts on the user's invariants: entry, preservation and use."""

    def __init__(self, proofs: Proofs, form: Induction, prover: Prover, given: Sequence[int]) -> None:
        self.proofs, self.form, self.prover, self.given = proofs, form, prover, given
        self.program, self.open = form.program, set(proofs.verdicts.open)
        self.weaknesses: dict[tree.Loop, list[Weakness]] = {havoc.loop: [] for havoc in form.havocs}
        self.unsure: set[tree.Loop] = set()

    def run(self) -> None:
        verdicts = {
            claim: (self._verdict(claim.check, "entry"), self._verdict(claim.check, "preserved"))
            for loop in self.weaknesses
            for claim in loop.invariants
        }
        claimed = {claim.check for claim in verdicts}
        for check in self.program.checks if self.weaknesses else ():
            if check not in claimed:
                self._verdict(check, None)
        for loop, weaknesses in self.weaknesses.items():
            own = [claim.check.line for claim in loop.invariants]
            is_too_weak = any(each.phase != "preserved" or each.line not in own for each in weaknesses)
            use: Proved = "not proved" if is_too_weak else "proved"
            if not is_too_weak and loop in self.unsure:
                use = "unknown"
            invariants = tuple(
                Invariant(claim.check.line, self.program.quote(claim.condition_span), *verdicts[claim])
                for claim in loop.invariants
            )
            self.proofs.loops[loop] = self.proofs.entry_for(loop)._replace(
                invariants=invariants, use=use, weaknesses=tuple(weaknesses[:3])
            )

    def _verdict(self, check: tree.Check, phase: str | None) -> Proved:
        if check not in self.open and check not in self.proofs.verdicts.failures:
            return "proved"
        prover = self.prover
        visits = [
            (at, each)
            for at, each in enumerate(self.form.obligations)
            if each.check is check and phase in (None, each.phase)
        ]
        prover.blaster.add([term for havoc in self.form.havocs for term in (havoc.reached, *havoc.values.values())])
        verdict = prover.ask(self.form.terms.any_of(each.fails for _, each in visits), _ALLOWANCE, self.given)
        if verdict is Verdict.SATISFIABLE:
            self._blame(
                *next(
                    (at, each) for at, each in visits if each.fails in prover.blaster.bits and prover.holds(each.fails)
                )
            )
            return "not proved"
        if verdict is Verdict.UNDECIDED and phase is None:
            self.unsure.update(havoc.loop for havoc in self.form.havocs if havoc.obligations <= visits[-1][0])
        return "proved" if verdict is Verdict.UNSATISFIABLE else "unknown"

    def _blame(self, at: int, obligation: Obligation) -> None:
        """The last loop that the failing state came from; or for preservation, the invariant's own loop."""
        prover, check = self.prover, obligation.check
        passed = [havoc for havoc in self.form.havocs if havoc.obligations <= at and prover.holds(havoc.reached)]
        own = [
            havoc
            for havoc in passed
            if obligation.phase == "preserved" and any(claim.check is check for claim in havoc.loop.invariants)
        ]
        if not passed:
            return
        havoc: Havoc = (own or passed)[-1]
        shrinker = Shrinker(
            prover, [*self.given, *map(prover.blaster.literal, (obligation.fails, havoc.reached))], prover.model
        )
        shrinker.run(list(havoc.values.values()))
        state = {
            tree.location_name(place): shown_value(prover.value(term, shrinker.model), term.type)
            for place, term in havoc.values.items()
        }
        self.weaknesses[havoc.loop].append(
            Weakness(state, check.line, self.program.quote(check.span), obligation.phase or "use")
        )
