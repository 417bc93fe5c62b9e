"""`watched` and `cdcl`: the real `dp` engine at work, with an observer that writes down what it does."""

from collections.abc import Iterator, Sequence
from typing import Any

import networkx as nx

from cluework.base.budget import Budget
from cluework.base.phrase import fill, listed
from cluework.logic.clauses import Clause, Literal
from cluework.logic.problem import Problem, TooBigToShow
from cluework.solver.dp import LearningDavisPutnam
from cluework.solver.engine import Verdict
from cluework.solver.methods.step import (
    BACKTRACK,
    FAILED,
    MAX_STEPS,
    SATISFIED,
    SPLIT,
    Branch,
    Mark,
    Settings,
    TraceStep,
    cleaned_up,
)

CONFLICT = 0
"""The node that stands for the conflict in an implication graph. The others are literals."""


def watched(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The engine's steps without learning. It splits on the user's literals, then on the atoms in order."""
    return _observe(problem, [*settings.splits, *(atom.number for atom in problem.atoms)], learning=False)


def cdcl(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The engine's steps with learning. After the user's literals it splits by activity."""
    return _observe(problem, settings.splits, learning=True)


def _observe(problem: Problem, splits: Sequence[Literal], learning: bool) -> Iterator[TraceStep]:
    notes = _Notes(problem, learning)
    notes.write("watch", "Each clause watches its first two literals.")
    engine = notes.engine = LearningDavisPutnam(Budget(), learning=learning, splits=splits, observer=notes)
    engine.add(list(notes.clauses.values()))
    if engine.solve() is Verdict.SATISFIABLE:
        notes.write(SATISFIED, "Every atom has a value and no clause is in conflict.", mark="✓ model")
    yield from notes.steps


class _Notes:
    """The engine's `Observer`, which turns each event into a step."""

    engine: LearningDavisPutnam

    def __init__(self, problem: Problem, learning: bool) -> None:
        self.problem, self.name, self.learning = problem, problem.literal, learning
        self.steps = list(cleaned_up(problem, drops_twins=True))
        clauses = self.clauses = self.steps[-1].clauses or {}
        self.watches = {number: clause[:2] for number, clause in clauses.items()}
        self.numbers = {frozenset(clause): number for number, clause in clauses.items()}
        self.assigned_at: dict[Literal, int] = {}
        self.trail: tuple[Literal, ...] = ()
        self.branch: Branch = ()
        self.flipping = self.jumping = False

    def write(self, rule: str, text: str, about: Clause | None = None, mark: str = "", **more: Any) -> None:
        used = [] if about is None else [self.numbers[frozenset(about)]]
        marks = [Mark(self.branch, mark)] if mark else []
        step = TraceStep(rule, text, self.branch, self.trail, self.clauses, marks=marks, used=used, **more)
        self.steps.append(step._replace(watches=self.watches, satisfied_at=self.satisfied_at()))
        if len(self.steps) > MAX_STEPS:
            raise TooBigToShow("a trace of the engine", f"{MAX_STEPS:,} steps")

    def satisfied_at(self) -> dict[int, int]:
        true = set(self.trail)
        return {
            number: min(self.assigned_at[literal] for literal in true.intersection(clause))
            for number, clause in self.clauses.items()
            if not true.isdisjoint(clause)
        }

    def called(self, clause: Clause) -> str:
        number = self.numbers[frozenset(clause)]
        return fill("clause {}, {},", str(number), self.problem.clause(self.clauses[number]))

    def assigned(self, literal: Literal, reason: Clause | None) -> None:
        name, level = self.name(literal), len(self.engine.level_starts)
        self.trail += (literal,)
        self.assigned_at[literal] = len(self.steps) + 1
        if reason is None or self.flipping or self.jumping:
            self.branch += ((len(self.steps), "backjump" if self.jumping else name),)
        if reason is None:
            text = fill("Nothing is forced, so decide {}. This opens level {}.", name, str(level))
            self.write(SPLIT, text, mark=f"level {level}", literal=literal)
        elif self.flipping:
            text = fill("{} has failed, so try {}.", self.name(-literal), name)
            self.write("flip", text, mark=f"level {level}", literal=literal)
        else:
            cause = "has one literal" if len(set(reason)) == 1 else "has no other literal left that could be true"
            text = fill("{} is forced: {} {}.", name, self.called(reason), cause)
            self.write("unit", text, reason, fill("{} (unit)", name), literal=literal)
        self.flipping = self.jumping = False

    def watch_moved(self, clause: Clause, old: Literal) -> None:
        number, new = self.numbers[frozenset(clause)], clause[1]
        # The other watch stays in its column, though the engine has swapped the two.
        self.watches = {**self.watches, number: [new if watch == old else watch for watch in self.watches[number]]}
        text = fill("{} is false, so {} moves that watch to {}.", self.name(old), self.called(clause), self.name(new))
        self.write("move", text, clause)

    def conflict(self, clause: Clause) -> None:
        last = next((literal for literal in reversed(self.trail) if -literal in clause), None)
        place = fill(" on {}", self.name(abs(last))) if last else ""
        text = fill("Conflict{}: {} has no literal that could be true.", place, self.called(clause))
        graph = self.implication_graph(clause) if self.learning and clause else None
        self.write("conflict", text, clause, "✗ conflict", implications=graph)
        if not self.engine.level_starts:
            self.write(FAILED, "No decision is left to undo.")
        self.flipping = not self.learning

    def implication_graph(self, conflict: Clause) -> "nx.DiGraph[int]":
        """What led to the conflict. A node has its `level`, and the number of the `clause` that forced it, if any."""
        graph: nx.DiGraph[int] = nx.DiGraph()
        for literal in (CONFLICT, *reversed(self.trail)):
            if literal == CONFLICT or literal in graph:
                reason = self.engine.reason[abs(literal)] if literal else conflict
                number = None if reason is None else self.numbers[frozenset(reason)]
                graph.add_node(literal, level=self.engine.level[abs(literal)], clause=number)
                graph.add_edges_from((-other, literal) for other in reason or () if other != literal)
        return graph

    def learned(self, clause: Clause, level: int) -> None:
        number = self.numbers[frozenset(clause)] = max(len(self.problem.clauses), *self.clauses) + 1
        self.clauses = {**self.clauses, number: tuple(clause)}
        self.watches = {**self.watches, number: clause[:2]}
        template = "{} is the nearest point that every path from the last decision to the conflict goes through. "
        template += "The conflict follows from {}, so learn {}."
        causes, lemma = listed([self.name(-literal) for literal in clause]), self.problem.clause(clause)
        text = fill(template, self.name(-clause[0]), causes, lemma)
        self.write("learn", text, clause, fill("learn {}", lemma), derived=number)
        self.jumping = True

    def undone(self, literals: Sequence[Literal], level: int) -> None:
        self.trail = self.trail[: -len(literals)]
        names = [self.name(literal) for literal in literals]
        self.branch = self.branch[: next(at for at, (_, label) in enumerate(self.branch) if label == names[0])]
        rule, why = "restart", ""
        if self.jumping:
            rule, why = "backjump", ", where the learned clause is a unit"
        if self.flipping:
            rule = BACKTRACK
        text = fill("Go back to level {}{}. This undoes {}. No watch has to move.", str(level), why, listed(names))
        self.write(rule, text)
