"""DPLL: unit resolution, subsumption and splitting. A failed search is read back as a resolution refutation."""

from collections.abc import Generator, Iterator

from cluework.base.phrase import fill, listed, separated
from cluework.base.text import plural
from cluework.logic.clauses import Literal
from cluework.logic.problem import Problem
from cluework.solver.methods.derivation import Derivation
from cluework.solver.methods.step import (
    FAILED,
    SATISFIED,
    Branch,
    Mark,
    Numbered,
    Settings,
    TraceStep,
    arm,
    choose_split,
    cleaned_up,
    subsumed,
    without_twins,
)

SPLIT_CLAUSE = 0
"""The number of the unit clause that a split adds."""

Refutation = Generator[TraceStep, None, int | None]
"""Returns a derived clause that the branch's model makes false, or None if the branch has a solution."""


def dpll(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The steps of the search, and last the refutation if there is no model."""
    derivation = Derivation(problem.clauses)
    clauses = yield from cleaned_up(problem, drops_twins=True)
    empty = yield from _Dpll(problem, settings, derivation).search(clauses, (), ())
    if empty is not None:
        text = "Every branch fails. Resolving each failed clause back along its branch gives a refutation."
        shown = derivation if settings.all else derivation.leading_to(empty)
        yield TraceStep("refutation", text, derivation=shown)


class _Dpll:
    def __init__(self, problem: Problem, settings: Settings, derivation: Derivation) -> None:
        self.problem, self.settings, self.derivation = problem, settings, derivation

    def search(self, clauses: Numbered, model: tuple[Literal, ...], branch: Branch) -> Refutation:
        reasons: dict[Literal, int] = {}
        while all(clauses.values()):
            unit = next((n for n, clause in clauses.items() if len(clause) == 1 and clause[0] not in reasons), None)
            if unit is None:
                break
            (literal,) = clauses[unit]
            reasons[literal] = unit
            model = (*model, literal)
            step = self.resolve(clauses, unit)
            clauses = step.clauses or {}
            yield step._replace(branch=branch, model=model)

        falsified = next((n for n, clause in clauses.items() if not clause), None)
        if falsified is not None:
            text = fill("Nothing is left of {}, so this branch fails.", self.problem.clause(self.derivation[falsified]))
            yield TraceStep(FAILED, text, branch, model, clauses, used=[falsified], marks=[Mark(branch, "✗ fails")])
        else:
            clauses = yield from self.tidy(clauses, model, branch)
            falsified = yield from self.split(clauses, model, branch)

        # Undo the units, last first, by resolving each away against the input clause that it came from.
        for literal, reason in reversed(reasons.items()):
            if falsified is not None and reason != SPLIT_CLAUSE and -literal in self.derivation[falsified]:
                falsified = self.derivation.resolve(reason, falsified, literal)
        return falsified

    def resolve(self, clauses: Numbered, unit: int) -> TraceStep:
        """The step that deletes the complement of this unit clause's literal from every clause."""
        (literal,) = clauses[unit]
        shortened = {n: tuple(x for x in clause if x != -literal) for n, clause in clauses.items()}
        after = without_twins(shortened)  # S is a set.
        count = plural(sum(-literal in clause for clause in clauses.values()), "clause")
        template = "Resolve with the unit clause {}: {} goes from {}."
        texts = [fill(template, self.problem.clause([literal]), self.problem.literal(-literal), count)]
        if twins := [self.problem.clause(clause) for n, clause in shortened.items() if n not in after]:
            texts.append(fill("Keep one copy of {}.", listed(list(dict.fromkeys(twins)), most=4)))
        text = separated(" ", texts)
        return TraceStep("unit resolution", text, clauses=after, before=clauses, literal=literal, used=[unit])

    def tidy(
        self, clauses: Numbered, model: tuple[Literal, ...], branch: Branch
    ) -> Generator[TraceStep, None, Numbered]:
        """Drops the subsumed clauses and the units. Returns the rest."""
        needless = dict(subsumed(clauses))
        rest = {n: clause for n, clause in clauses.items() if n not in needless and len(clause) > 1}
        if len(rest) < len(clauses):
            texts: list[str] = []
            if needless:
                dropped = [self.problem.clause(clauses[n]) for n in needless]
                texts.append(fill("Drop the subsumed {}.", listed(dropped, most=4)))
            if any(len(clause) == 1 for clause in clauses.values()):
                texts.append("The unit clauses are now part of the model.")
            used = list(needless.values())
            yield TraceStep("subsumption", separated(" ", texts), branch, model, rest, clauses, used=used)
        return rest

    def split(self, clauses: Numbered, model: tuple[Literal, ...], branch: Branch) -> Refutation:
        if not clauses:
            yield TraceStep(SATISFIED, "No clause is left open.", branch, model, {}, marks=[Mark(branch, "✓ model")])
            return None
        first = choose_split((abs(literal) for clause in clauses.values() for literal in clause), self.settings)
        outcomes = []
        for literal in (first, -first):
            step, more = arm(self.problem, branch, literal, first), {SPLIT_CLAUSE: (literal,), **clauses}
            yield step._replace(model=model, clauses=more, before=clauses)
            outcomes.append((yield from self.search(more, model, step.branch)))
            if outcomes[-1] is None and not self.settings.all:
                return None
        if outcomes[0] is None or outcomes[1] is None:
            return None
        for outcome, literal in ((outcomes[0], first), (outcomes[1], -first)):
            if -literal not in self.derivation[outcome]:
                return outcome  # This arm failed for reasons that the split had no part in.
        return self.derivation.resolve(outcomes[1], outcomes[0], first)
