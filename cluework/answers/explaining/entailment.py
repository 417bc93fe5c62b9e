"""Asks an engine what a few clues and facts entail, and which of them are spare."""

from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence

from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.reasons import CONTRADICTION, Inference, Reason
from cluework.answers.job import Job
from cluework.base.errors import InternalError
from cluework.dsl.puzzle.tree import Category
from cluework.encoders.grounding.nodes import Unknown
from cluework.logic.clauses import Clause, Literal
from cluework.solver.cores import minimal
from cluework.solver.incremental import IncrementalSolver

# Each MiniSat reserves 4 MB of address space, however few its clauses, and running out aborts the process.
_ENGINES_KEPT = 150


class Entailment:
    """An engine for some clues. It takes in an unknown, with its category, when that is first mentioned."""

    def __init__(self, theory: Theory, clues: Collection[int], job: Job) -> None:
        self.theory, self._clauses = theory, list[Clause]()
        self.solver = IncrementalSolver(job.busy_engine, job.budget, self._clauses)
        # An engine pays for every variable up to the highest, so they are numbered afresh.
        self._numbers: dict[Hashable, int] = {}
        self._unknowns: set[Unknown] = set()
        self._rules: dict[Category, Literal] = {}
        self._clues = {clue: self._switch() for clue in sorted(clues)}
        for clue, switch in self._clues.items():
            job.budget.check()
            for unknown in theory.clues[clue].unknowns:
                self._mention(unknown)
            self._add(theory.clues[clue].clauses, -switch)

    def _switch(self) -> Literal:
        return self._numbers.setdefault(object(), len(self._numbers) + 1)

    def _local(self, literal: Literal) -> Literal:
        variable = abs(literal)
        if variable not in self._numbers:
            self._numbers[variable] = len(self._numbers) + 1
            if fact := self.theory.facts.get(variable):
                for unknown in fact.unknowns:
                    self._mention(unknown)
                if fact.is_pair:
                    self._add(self.theory.grid.definition(*fact.unknowns))
        return self._numbers[variable] if literal > 0 else -self._numbers[variable]

    def _add(self, clauses: Iterable[Clause], *escapes: Literal) -> None:
        self._clauses += [[*map(self._local, clause), *escapes] for clause in clauses]

    def _mention(self, unknown: Unknown) -> None:
        if unknown in self._unknowns:
            return
        self._unknowns.add(unknown)
        self._add(self.theory.domains[unknown])
        category = self.theory.grid.category_of.get(unknown)
        if category and category not in self._rules:
            self._rules[category] = self._switch()
            for member in self.theory.grid.members[category]:
                self._mention(member)
            self._add(self.theory.rules[category].clauses, -self._rules[category])

    def _denial(self, conclusions: Sequence[Literal]) -> list[Literal]:
        """Assumptions which say that not all of the conclusions hold."""
        if len(conclusions) == 1:
            return [] if conclusions[0] == CONTRADICTION else [-self._local(conclusions[0])]
        switch = self._switch()
        self._add([[-conclusion for conclusion in conclusions]], -switch)
        return [switch]

    def core(self, facts: Iterable[Literal], conclusions: Sequence[Literal]) -> Reason | None:
        """Enough of the clues and facts to give the conclusions, or None if they do not follow."""
        local = {fact: self._local(fact) for fact in facts}
        denial = self._denial(conclusions)
        core = self.solver.refute([*self._rules.values(), *denial, *local.values(), *self._clues.values()])
        return None if core is None else self._reason(set(core), local)

    def _reason(self, kept: Collection[Literal], facts: dict[Literal, Literal]) -> Reason:
        return Reason(
            frozenset([clue for clue, switch in self._clues.items() if switch in kept]),
            frozenset([rule for rule, switch in self._rules.items() if switch in kept]),
            frozenset([fact for fact, local in facts.items() if local in kept]),
        )

    def minimal(self, facts: Iterable[Literal], conclusions: Sequence[Literal]) -> Reason:
        """Drops clues first, then facts, then rules: a rule is no clue, and always at hand."""
        local = {fact: self._local(fact) for fact in sorted(facts, key=abs)}
        denial = self._denial(conclusions)
        groups = [list(self._clues.values()), list(local.values()), list(self._rules.values())]
        if self.solver.satisfiable([*denial, *groups[0], *groups[1], *groups[2]]):
            raise InternalError("a step does not follow from what it cites")
        for at, group in enumerate(groups):
            rest = [*denial, *(x for other in groups if other is not group for x in other)]
            groups[at] = minimal(group, lambda some, rest=rest: self.solver.refute([*rest, *some]))  # type: ignore[misc]
        return self._reason({x for group in groups for x in group}, local)

    def consequences(self, facts: Iterable[Literal], among: Sequence[Literal]) -> Iterator[Literal]:
        """The variables among these that the clues and facts settle without any rule, with their signs."""
        local = {variable: self._local(variable) for variable in among}
        assumed = [*map(self._local, facts), *self._clues.values()]
        if not self.solver.satisfiable(assumed):
            yield CONTRADICTION
            return
        model = self.solver.engine.model()
        candidates = [(v, x) if model.holds(x) else (-v, -x) for v, x in reversed(local.items())]
        while candidates:
            literal, x = candidates.pop()
            if self.solver.satisfiable([*assumed, -x]):
                model = self.solver.engine.model()
                candidates = [candidate for candidate in candidates if model.holds(candidate[1])]
            else:
                yield literal


class Entailments:
    """Keeps the engines for single clues, which are asked again and again. The one unused for longest makes room."""

    def __init__(self, theory: Theory, job: Job) -> None:
        self.theory, self.job = theory, job
        self._kept: dict[Hashable, Entailment] = {}

    def of(self, clues: frozenset[int], literals: Iterable[Literal] = ()) -> Entailment:
        """`literals` are those that it will be asked about."""
        if len(clues) > 1:
            return Entailment(self.theory, clues, self.job)
        facts, category_of = self.theory.facts, self.theory.grid.category_of
        mentioned = [unknown for x in literals if x in facts for unknown in facts[x].unknowns]
        key: Hashable = clues or tuple(sorted({id(category_of.get(unknown, unknown)) for unknown in mentioned}))
        entailment = self._kept.pop(key, None) or Entailment(self.theory, clues, self.job)
        self._kept[key] = entailment
        if len(self._kept) > _ENGINES_KEPT:
            del self._kept[next(iter(self._kept))]
        return entailment

    def minimal(self, inference: Inference) -> Reason:
        reason, conclusions = inference
        return self.of(reason.clues, [*reason.facts, *conclusions]).minimal(reason.facts, conclusions)
