"""Looks for failures in a program that is unrolled to one depth."""

from collections.abc import Container, Sequence

from cluework.answers.programs.cuts import live_cuts
from cluework.answers.programs.smallest import Shrinker
from cluework.answers.programs.term_solver import TermSolver
from cluework.answers.programs.verdicts import Verdicts
from cluework.dsl.program import tree
from cluework.dsl.program.running.showing import is_text
from cluework.encoders.program.execution.runs import Cut
from cluework.encoders.program.execution.ssa import SingleAssignment
from cluework.encoders.program.terms.terms import Term
from cluework.solver.engine import Verdict

_FIRST_ALLOWANCE = 2000


class Questions:
    """The terms to ask about: for each check, all its visits as one. `cut` is that a run goes past the depth."""

    def __init__(self, form: SingleAssignment, checks: Sequence[tree.Check]) -> None:
        terms, visits = form.terms, form.runs.visits(checks)
        self.reached = {check: terms.any_of(each.reached for each in own) for check, own in visits.items()}
        self.fails = {check: terms.any_of(each.fails for each in own) for check, own in visits.items()}
        self.cut = terms.any_of(cut.runs for cut in form.runs.cuts)
        self.dropped = terms.any_of(form.runs.drops)
        self.roots = [*self.reached.values(), *self.fails.values(), self.cut, self.dropped, *form.memory.lengths]


class Level:
    def __init__(self, form: SingleAssignment, questions: Questions, solver: TermSolver, verdicts: Verdicts) -> None:
        self.form, self.questions, self.solver, self.verdicts = form, questions, solver, verdicts
        self.is_complete = questions.cut is form.terms.false
        self.has_a_run: bool | None = None
        self.cuts: Sequence[Cut] = form.runs.cuts
        """Those that some run may get to."""
        self._cannot_fail: set[tree.Check] = set()
        solver.blaster.add(questions.roots)

    def _ask(self, term: Term, allowance: int | None) -> Verdict:
        verdict = self.solver.ask(term, allowance)
        if verdict is Verdict.SATISFIABLE:
            reached = self.questions.reached
            self.verdicts.reached.update(check for check in reached if self.solver.holds(reached[check]))
        return verdict

    def longer_runs(self, allowance: int | None) -> list[Cut]:
        """For each loop, function or array that some run may go further in, one of its cuts for each start."""
        self.cuts = live_cuts(self.form, lambda runs: self._ask(runs, allowance) is not Verdict.UNSATISFIABLE)
        self.is_complete = not self.cuts
        return list(self.cuts)

    def settle_beyond(self, threatened: Container[object], allowance: int | None) -> None:
        """Settles the checks that cannot fail at this depth, and that no longer run can get to."""
        for check in self.verdicts.open:
            if check in self._cannot_fail and check not in threatened:
                self._settle(check, allowance)

    def hunt(self, allowance: int | None) -> bool:
        """Looks for a failure of each open check within the depth. Says whether that is decided for all."""
        decided = [self._decide(check, allowance) for check in self.verdicts.open]
        return all(decided)

    def settle(self) -> None:
        """Settles every open check, and whether there is a run. The level must cover every run.

        Each check gets a growing allowance in turn, so that a hard one does not keep the easy ones waiting.
        """
        allowance = _FIRST_ALLOWANCE
        while self.verdicts.open or self.has_a_run is None:
            if self.has_a_run is None:
                verdict = self._ask(self.form.terms.negation(self.questions.dropped), allowance)
                self.has_a_run = None if verdict is Verdict.UNDECIDED else verdict is Verdict.SATISFIABLE
            pending = self.verdicts.open
            is_alone = len(pending) == 1 and self.has_a_run is not None
            for check in pending:
                self._settle(check, None if is_alone else allowance)
            allowance *= 4

    def _settle(self, check: tree.Check, allowance: int | None) -> None:
        if not self._decide(check, allowance) or check not in self._cannot_fail:
            return
        is_known = check in self.verdicts.reached or check.is_a_trap
        if is_known or self._ask(self.questions.reached[check], allowance) is not Verdict.UNDECIDED:
            self.verdicts.cannot_fail(check, check in self.verdicts.reached)

    def _decide(self, check: tree.Check, allowance: int | None) -> bool:
        """Looks for a failure of the check. Says whether it is decided if there is one."""
        if check in self._cannot_fail:
            return True
        self.solver.budget.detail = f"the check on line {check.line}"
        verdict = self._ask(self.questions.fails[check], allowance)
        if verdict is Verdict.SATISFIABLE:
            self._refute(check)
        elif verdict is Verdict.UNSATISFIABLE:
            self._cannot_fail.add(check)
        return verdict is not Verdict.UNDECIDED

    def _refute(self, check: tree.Check) -> None:
        """Shrinks the failure that the last model shows, and records it even if time runs out."""
        form, solver, fails = self.form, self.solver, self.questions.fails[check]
        ranked = form.memory.ranked_inputs()
        terms = [*form.memory.lengths, *(term for term in ranked.values() if term in solver.blaster.bits)]
        shrinker = Shrinker(solver, [solver.blaster.literal(fails)], solver.model, characters_in(form))
        is_smallest = False
        try:
            shrinker.run(terms)
            is_smallest = shrinker.is_smallest and (
                self.is_complete or self._outdoes_longer_runs(fails, terms, shrinker)
            )
        finally:
            # An input that no question depends on is 0, though the run may read it.
            values = {term: solver.value(term, shrinker.model) for term in terms}
            self.verdicts.fails(check, {each: values.get(term, 0) for each, term in ranked.items()}, is_smallest)

    def _outdoes_longer_runs(self, fails: Term, terms: list[Term], found: Shrinker) -> bool:
        """Whether no smaller inputs lead past the depth, where they might fail too."""
        solver = self.solver
        either = Shrinker(
            solver,
            [solver.blaster.literal(self.form.terms.any_of([fails, self.questions.cut]))],
            found.model,
            found.characters,
        )
        either.run(terms)
        return either.is_smallest and all(
            solver.value(each, either.model) == solver.value(each, found.model) for each in terms
        )


def characters_in(form: SingleAssignment) -> set[Term]:
    """The inputs that are the characters of a text of an open length."""
    return {term for each, term in form.memory.inputs.items() if is_text(each.symbol) and each.symbol.shape == (0,)}
