"""Davis-Putnam search, with the refinements of Chaff and MiniSat.

The *trail* is the partial model, in the order in which its literals became true. A *decision* (a
split) opens a new *level*. Every other literal is forced by a clause that became a unit, its *reason*.
A clause with no literal left is a *conflict*. The search then learns a clause that rules the conflict
out, and jumps back to the level at which that clause is a unit.

Each clause *watches* its first two literals. While neither is false, the clause can be neither a unit
nor a conflict, so it is only visited when one of them becomes false.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Protocol

from cluework.base.budget import Budget
from cluework.logic.clauses import Clause, Literal, Model
from cluework.solver.activity import Activity
from cluework.solver.engine import ProofStep, Verdict

_RESTART_UNIT = 100
_FIRST_LEARNED_LIMIT = 600
_VARIABLES_AT_A_TIME = 50_000


class Observer(Protocol):
    """Is told of each step just after it is taken."""

    def assigned(self, literal: Literal, reason: Clause | None) -> None:
        """The literal became true, by a decision if it has no `reason`."""

    def watch_moved(self, clause: Clause, old: Literal) -> None:
        """The clause now watches its second literal in place of `old`."""

    def conflict(self, clause: Clause) -> None:
        """Every literal of the clause is false."""

    def learned(self, clause: Clause, level: int) -> None:
        """The clause was learned, and the search is about to jump back to `level`."""

    def undone(self, literals: Sequence[Literal], level: int) -> None:
        """The literals, oldest first, were taken off the trail to get back to `level`."""


class LearningDavisPutnam:
    """The `Engine` in pure Python."""

    name = "dp"

    def __init__(
        self,
        budget: Budget,
        *,
        keep_proof: bool = False,
        learning: bool = True,
        restarts: bool = True,
        splits: Sequence[Literal] = (),
        observer: Observer | None = None,
    ) -> None:
        """`splits` are decided first, in order. Without `learning`, backtracking is chronological."""
        self.budget = budget
        self.learning, self.restarts, self.splits, self.observer = learning, restarts and learning, splits, observer
        self.conflicts = self.assignments = 0

        # Indexed by literal. Python counts a negative index from the end, so the lists grow in the middle.
        self.value: list[bool | None] = [None]
        self.watchers: list[list[list[Literal]]] = [[]]
        # Indexed by variable.
        self.level = [0]
        self.reason: list[Clause | None] = [None]
        self.last_sign = [0]

        self.trail: list[Literal] = []
        self.level_starts: list[int] = []
        self.propagated = 0
        self.refuted = False
        self.activity = Activity()
        self.lemmas: list[tuple[int, list[Literal]]] = []
        self.lemma_limit = _FIRST_LEARNED_LIMIT
        self._proof: list[ProofStep] | None = [] if keep_proof else None
        self._model = Model([])
        self._core: list[Literal] = []

    # The search

    def solve(self, assumptions: Sequence[Literal] = (), conflicts: int | None = None) -> Verdict:
        """Whether the clauses and the assumptions can all hold. Afterwards the trail is back at level 0."""
        self._reserve([assumptions, self.splits])
        self._core = []
        try:
            return self._search(assumptions, None if conflicts is None else self.conflicts + conflicts)
        finally:
            self.observer = None  # The tidying-up below is no part of the search.
            self._backtrack(0)

    def _search(self, assumptions: Sequence[Literal], last_conflict: int | None) -> Verdict:
        intervals = _luby()
        next_restart = self.conflicts + _RESTART_UNIT * next(intervals)
        while not self.refuted:
            self.budget.check()
            if (conflict := self._propagate()) is not None:
                self._recover(conflict)
            elif last_conflict is not None and self.conflicts >= last_conflict:
                return Verdict.UNDECIDED
            elif self.restarts and self.conflicts >= next_restart:
                next_restart = self.conflicts + _RESTART_UNIT * next(intervals)
                self._backtrack(0)
                self._forget()
            elif len(self.level_starts) < len(assumptions):
                # Assumptions are the first decisions, one level each.
                assumption = assumptions[len(self.level_starts)]
                if self.value[assumption] is False:
                    self._core = [assumption, *self._decisions_behind(-assumption)]
                    return Verdict.UNSATISFIABLE
                self._decide(assumption)
            elif (split := self._choose()) is not None:
                self._decide(split)
            else:
                self._model = Model(sorted(self.trail, key=abs))
                return Verdict.SATISFIABLE
        return Verdict.UNSATISFIABLE

    def _choose(self) -> Literal | None:
        """The literal to decide next, or None if every variable has a value."""
        for literal in self.splits:
            if self.value[literal] is None:
                return literal
        variable = self.activity.most_active(self.value)
        return None if variable is None else self.last_sign[variable]

    def _decide(self, literal: Literal) -> None:
        self.level_starts.append(len(self.trail))
        if self.value[literal] is None:
            self._assign(literal, None)

    def _assign(self, literal: Literal, reason: Clause | None) -> None:
        self.value[literal], self.value[-literal] = True, False
        variable = abs(literal)
        self.level[variable], self.reason[variable] = len(self.level_starts), reason
        self.trail.append(literal)
        if self.observer:
            self.observer.assigned(literal, reason)

    def _propagate(self) -> Clause | None:
        """The unit rule, to a fixed point. Gives the first conflict, if there is one."""
        value, watchers, trail, observer = self.value, self.watchers, self.trail, self.observer
        while self.propagated < len(trail):
            falsified = -trail[self.propagated]
            self.propagated += 1
            self.assignments += 1
            visiting = iter(watchers[falsified])
            staying = watchers[falsified] = []
            for clause in visiting:
                other = clause[0]
                if other == falsified:
                    other = clause[0] = clause[1]
                    clause[1] = falsified
                if value[other]:
                    staying.append(clause)
                    continue
                for at in range(2, len(clause)):
                    candidate = clause[at]
                    if value[candidate] is not False:
                        clause[1], clause[at] = candidate, falsified
                        watchers[candidate].append(clause)
                        if observer:
                            observer.watch_moved(clause, falsified)
                        break
                else:
                    staying.append(clause)
                    if value[other] is False:
                        staying += visiting
                        return clause
                    self._assign(other, clause)
        return None

    def _backtrack(self, level: int) -> None:
        if level >= len(self.level_starts):
            return
        start = self.propagated = self.level_starts[level]
        undone = self.trail[start:]
        del self.trail[start:], self.level_starts[level:]
        value, last_sign = self.value, self.last_sign
        for literal in undone:
            value[literal] = value[-literal] = None
            last_sign[abs(literal)] = literal
        self.activity.release(undone)
        if self.observer:
            self.observer.undone(undone, level)

    # Conflicts

    def _recover(self, conflict: Clause) -> None:
        """Leaves a conflict by learning or by flipping the last decision. At level 0 the clauses are refuted."""
        self.conflicts += 1
        if self.observer:
            self.observer.conflict(conflict)
        if not self.level_starts:
            self.refuted = True
            self._log([])
        elif self.learning:
            self._learn(self._analyse(conflict))
        else:
            # The decisions cannot all stand, so the earlier ones force the other value of the last.
            decisions = [literal for literal in reversed(self.trail) if self.reason[abs(literal)] is None]
            self._backtrack(len(self.level_starts) - 1)
            flip = [-decision for decision in decisions]
            self._log(flip)
            self._assign(flip[0], flip)

    def _analyse(self, conflict: Clause) -> list[Literal]:
        """Resolves the conflict with reasons, latest first, until one literal of this level is left.

        That literal, the first unique implication point, comes first in the result.
        """
        level, current = self.level, len(self.level_starts)
        seen: set[int] = set()
        earlier: list[Literal] = []
        unresolved = 0
        clause: Clause | None = conflict
        latest_first = reversed(self.trail)
        while True:
            for literal in clause or ():
                variable = abs(literal)
                if variable not in seen and level[variable]:
                    seen.add(variable)
                    if level[variable] == current:
                        unresolved += 1
                    else:
                        earlier.append(literal)
            for pivot in latest_first:
                if abs(pivot) in seen:
                    break
            unresolved -= 1
            if not unresolved:
                self.activity.reward(seen)
                return [-pivot, *[literal for literal in earlier if not self._is_implied(literal, seen)]]
            clause = self.reason[abs(pivot)]

    def _is_implied(self, literal: Literal, seen: set[int]) -> bool:
        """Whether the learned clause already holds the rest of the literal's reason, so that it adds nothing."""
        reason = self.reason[abs(literal)]
        if reason is None:
            return False
        for variable in map(abs, reason):  # noqa: SIM110 (all() is slower, and this is a hot loop)
            if variable not in seen and self.level[variable]:
                return False
        return True

    def _learn(self, lemma: list[Literal]) -> None:
        # Latest first: the two watches must be the first literals that backtracking frees.
        lemma.sort(key=lambda literal: self.level[abs(literal)], reverse=True)
        levels = [self.level[abs(literal)] for literal in lemma]
        target = levels[1] if len(lemma) > 1 else 0
        self._log(lemma)
        if self.observer:
            self.observer.learned(lemma, target)
        self._backtrack(target)
        if len(lemma) > 1:
            self._watch(lemma)
            self.lemmas.append((len(set(levels)), lemma))
        self._assign(lemma[0], lemma)

    def _forget(self) -> None:
        """Drops the worse half of the learned clauses. One that spans few levels is more likely to be used again."""
        if len(self.lemmas) < self.lemma_limit:
            return
        self.lemma_limit += _FIRST_LEARNED_LIMIT // 4
        self.lemmas.sort(key=lambda lemma: (lemma[0], len(lemma[1])))
        half = len(self.lemmas) // 2
        dropped = {id(clause): clause for _, clause in self.lemmas[half:] if self.reason[abs(clause[0])] is not clause}
        self.lemmas = [lemma for lemma in self.lemmas if id(lemma[1]) not in dropped]
        for literal in {literal for clause in dropped.values() for literal in clause[:2]}:
            self.watchers[literal] = [clause for clause in self.watchers[literal] if id(clause) not in dropped]
        for clause in dropped.values():
            self._log(clause, deleted=True)

    def _decisions_behind(self, literal: Literal) -> list[Literal]:
        """The decisions from which a true literal was propagated."""
        decisions, wanted = [], {abs(literal)}
        for earlier in reversed(self.trail[self.level_starts[0] :] if self.level_starts else []):
            if abs(earlier) in wanted:
                if (reason := self.reason[abs(earlier)]) is None:
                    decisions.append(earlier)
                else:
                    wanted.update(map(abs, reason))
        return decisions

    # Clauses in, answers out

    def add(self, clauses: Sequence[Clause]) -> None:
        """Takes clauses between two searches. A tautology is dropped, and a unit is assigned at once."""
        self._reserve(clauses)
        for given in clauses:
            self.budget.check()
            literals = dict.fromkeys(given)
            if len(set(map(abs, literals))) < len(literals):
                continue  # A tautology.
            clause = list(literals)
            if self.propagated:
                # Propagation will not come back to a literal that is already false, so none may be watched.
                clause = [literal for literal in clause if self.value[literal] is not False]
            if len(clause) > 1:
                self._watch(clause)
            elif not clause or self.value[clause[0]] is False:
                if not self.refuted:
                    self._recover(given)
            elif self.value[clause[0]] is None and not self.refuted:
                self._assign(clause[0], given)

    def _watch(self, clause: list[Literal]) -> None:
        self.watchers[clause[0]].append(clause)
        self.watchers[clause[1]].append(clause)

    def _reserve(self, clauses: Sequence[Clause]) -> None:
        """Grows the tables to hold every variable of these clauses."""
        known = len(self.level) - 1
        wanted = max(map(abs, chain.from_iterable(clauses)), default=0)
        while (new := min(wanted - known, _VARIABLES_AT_A_TIME)) > 0:
            self.budget.check()
            self.value[known + 1 : known + 1] = [None] * (2 * new)
            self.watchers[known + 1 : known + 1] = [[] for _ in range(2 * new)]
            self.level += [0] * new
            self.reason += [None] * new
            self.last_sign += range(known + 1, known + new + 1)
            known += new
            self.activity.grow(known)

    def _log(self, clause: Clause, deleted: bool = False) -> None:
        if self._proof is not None:
            self._proof.append(ProofStep(tuple(clause), deleted))

    def model(self) -> Model:
        return self._model

    def core(self) -> list[Literal]:
        return self._core

    def proof(self) -> Iterator[ProofStep]:
        return iter(self._proof or ())


def _luby() -> Iterator[int]:
    """The lengths of the runs between restarts: 1 1 2 1 1 2 4 ..., by Knuth's reluctant doubling."""
    count = term = 1
    while True:
        yield term
        count, term = (count + 1, 1) if count & -count == term else (count, 2 * term)
