"""Looks for failures in a program that is unrolled to one depth."""

from collections.abc import Sequence

from cluework.answers.programs.smallest import Shrinker
from cluework.answers.programs.term_solver import TermSolver
from cluework.answers.programs.verdicts import Verdicts
from cluework.dsl.program import tree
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
        self.roots = [*self.reached.values(), *self.fails.values(), self.cut, self.dropped]


class Level:
    def __init__(self, form: SingleAssignment, questions: Questions, solver: TermSolver, verdicts: Verdicts) -> None:
        self.form, self.questions, self.solver, self.verdicts = form, questions, solver, verdicts
        self.is_complete = questions.cut is form.terms.false
        self.has_a_run: bool | None = None
        self._cannot_fail: set[tree.Check] = set()
        solver.blaster.add(questions.roots)

    def _ask(self, term: Term, allowance: int | None) -> Verdict:
        verdict = self.solver.ask(term, allowance)
        if verdict is Verdict.SATISFIABLE:
            reached = self.questions.reached
            self.verdicts.reached.update(check for check in reached if self.solver.holds(reached[check]))
        return verdict

    def longer_runs(self, allowance: int | None) -> list[Cut]:
        """For each loop or function that some run may outlast the depth in, one of its cuts."""
        by_owner: dict[tree.Repeating, list[Cut]] = {}
        for cut in self.form.runs.cuts:
            by_owner.setdefault(cut.owner, []).append(cut)
        found = []
        for cuts in by_owner.values():
            if self._ask(self.form.terms.any_of(cut.runs for cut in cuts), allowance) is not Verdict.UNSATISFIABLE:
                found.append(min(cuts, key=lambda cut: cut.rounds))
        self.is_complete = not found
        return found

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
        terms = [term for term in ranked.values() if term in solver.blaster.bits]
        shrinker = Shrinker(solver, [solver.blaster.literal(fails)], solver.model)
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
            solver, [solver.blaster.literal(self.form.terms.any_of([fails, self.questions.cut]))], found.model
        )
        either.run(terms)
        return either.is_smallest and all(
            solver.value(each, either.model) == solver.value(each, found.model) for each in terms
        )
