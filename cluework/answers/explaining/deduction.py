"""Finds a simplest step, again and again.

In order of preference: one clue or rule with propagation; all that one clue entails; a supposition that
propagation refutes; and last, a minimal unsatisfiable subset from the engine.
"""

from collections.abc import Iterator, Sequence, Set
from enum import IntEnum
from functools import cached_property
from math import inf
from typing import NamedTuple

from cluework.answers.explaining.cases import Case, analyse
from cluework.answers.explaining.entailment import Entailment, Entailments
from cluework.answers.explaining.finding.theory import Theory
from cluework.answers.explaining.knowledge import TRANSITIVITY, Knowledge, index_clauses
from cluework.answers.explaining.reasons import CONTRADICTION, Inference, Reason
from cluework.answers.job import Job
from cluework.base.errors import InternalError
from cluework.logic.clauses import Literal

_SAMPLED_CORES = 24
# One round of suppositions is dear, so all that it finds within this much of the cheapest are used.
# The margin grows with each round, which keeps the rounds of a hard puzzle few.
_NEAR_ENOUGH, _WIDENING = 12, 4


class Means(IntEnum):
    """How a step was found."""

    PROPAGATION = 0
    STUDY = 1
    SUPPOSITION = 2
    CORE = 3


class Deduction(NamedTuple):
    reason: Reason
    conclusions: tuple[Literal, ...]
    means: Means
    cases: tuple[Case, ...] = ()
    told: Sequence[str] = ()
    """A step about worlds brings its own sentence, and then the lines below it."""


class Deducer:
    def __init__(self, theory: Theory, forced: Set[Literal] | None, job: Job) -> None:
        """`forced` are the facts that hold in every solution. None means that there is no solution."""
        self.theory, self.forced, self.job = theory, forced, job
        self.entailments = Entailments(theory, job)
        self.knowledge = Knowledge(self.entailments, index_clauses(self.entailments))
        self._refuted: list[Inference] = []
        self._margin = _NEAR_ENOUGH

    def deductions(self, goals: Sequence[Literal]) -> Iterator[Deduction]:
        """Until the goals are known. Without a solution, the one goal is `CONTRADICTION`."""
        for goal in goals:
            while goal not in self.knowledge.propagation.labels:
                step = self._next(goal)
                yield step
                if step.conclusions == (CONTRADICTION,):
                    return
                if self.forced is not None and not self.forced >= set(step.conclusions):
                    raise InternalError("a step concludes what some solution contradicts")
                self.knowledge.learn(step.conclusions)

    def _next(self, goal: Literal) -> Deduction:
        knowledge = self.knowledge
        if inference := knowledge.simplest():
            means = Means.PROPAGATION
        elif knowledge.study_clues() and (inference := knowledge.simplest()):
            means = Means.STUDY
        elif inference := self._by_supposing(goal):
            means = Means.SUPPOSITION
        else:
            inference, means = self._by_core(goal), Means.CORE
        reason, conclusions = inference
        if self.forced is None and self.entailments.of(reason.clues, reason.facts).core(reason.facts, [CONTRADICTION]):
            conclusions = (CONTRADICTION,)
        return Deduction(reason, conclusions, means)

    def _candidates(self, goal: Literal) -> list[Literal]:
        """What could be concluded next, with the unknowns that have the fewest values left first."""
        knowledge, facts = self.knowledge, self.theory.facts
        left = [x for x in facts if knowledge.propagation.is_open(x) and (self.forced is None or x in self.forced)]
        left = [x for x in left if x == goal or not facts[x].is_pair]
        return sorted(left, key=lambda x: len(knowledge.values_left(facts[x].unknown)))

    def _by_supposing(self, goal: Literal) -> Inference | None:
        propagation = self.knowledge.propagation
        self._refuted = [inference for inference in self._refuted if propagation.is_open(inference.conclusions[0])]
        if not self._refuted:
            below, found = inf, []
            for literal in self._candidates(goal):
                if reason := propagation.refute(-literal, below):
                    found.append(Inference(reason, (literal,)))
                    below = min(below, reason.cost + self._margin)
            self._margin += _WIDENING
            self._refuted = sorted(
                [inference for inference in found if inference.reason.cost < below], key=lambda m: m.reason.cost
            )
        return next((Inference(self.knowledge.condensed(reason), news) for reason, news in self._refuted), None)

    @cached_property
    def _whole(self) -> Entailment:
        return Entailment(self.theory, range(len(self.theory.clues)), self.job)

    def _by_core(self, goal: Literal) -> Inference:
        facts = sorted(self.knowledge.facts_among([x for x in self.theory.facts if x > 0]))
        targets = [CONTRADICTION] if self.forced is None else self._candidates(goal)[:_SAMPLED_CORES]
        inferences = [Inference(core, (target,)) for target in targets if (core := self._whole.core(facts, [target]))]
        if not inferences:
            raise InternalError("the explanation cannot reach what the solver found")
        reason, target = min(inferences, key=lambda inference: inference.reason.cost)
        # All the facts are offered, since one of them may stand in for a clue.
        return Inference(self.entailments.minimal(Inference(reason._replace(facts=frozenset(facts)), target)), target)

    def polished(self, steps: Sequence[Deduction], wanted: Set[Literal]) -> list[Deduction]:
        """The steps that lead to a wanted fact, with nothing to spare. Neighbours with the same reason are joined."""
        kept: list[Deduction] = []
        needed = set(wanted)
        for reason, conclusions, means, *_ in reversed(steps):
            if needed.isdisjoint(conclusions):
                continue
            smaller = self.entailments.minimal(Inference(reason, conclusions))
            # Transitivity follows from what a cell means, so the engine cannot tell whether it was used.
            reason = smaller._replace(rules=smaller.rules | reason.rules & {TRANSITIVITY})
            needed |= reason.facts
            cases: tuple[Case, ...] = (
                (analyse(self.knowledge, Inference(reason, conclusions)),) if means >= Means.SUPPOSITION else ()
            )
            if kept and kept[-1].reason == reason and CONTRADICTION not in kept[-1].conclusions:
                later = kept.pop()
                conclusions, means, cases = (
                    conclusions + later.conclusions,
                    max(means, later.means),
                    cases + later.cases,
                )
            kept.append(Deduction(reason, conclusions, means, cases))
        return kept[::-1]
