"""The vocabulary that the methods share."""

from __future__ import annotations

from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from cluework.base.budget import Budget
from cluework.base.phrase import fill, listed, separated
from cluework.base.text import plural
from cluework.logic.clauses import Clause, Literal
from cluework.logic.formula import Formula
from cluework.logic.problem import Problem
from cluework.solver.methods.derivation import Derivation
from cluework.solver.methods.diagram import Diagram

if TYPE_CHECKING:
    import networkx as nx


Branch = tuple[tuple[int, str], ...]
"""The way from the root of the search tree: at each fork, a number that tells the arms apart, and a label."""

Numbered = Mapping[int, Clause]
"""Clauses by their numbers. A clause keeps its number, from 1, while it loses literals."""

MAX_STEPS = 2000

SATISFIED, FAILED, SPLIT, BACKTRACK = "satisfiable", "fail", "split", "backtrack"


class Settings(NamedTuple):
    """The user's choices for a method: the flags of `trace`, with literals in place of names."""

    splits: Sequence[Literal] = ()
    without: frozenset[str] = frozenset()
    all: bool = False
    strategy: str = "unit"
    moves: Sequence[Literal] = ()
    budget: Budget | None = None
    """For a method that works a long while between two steps."""


class Mark(NamedTuple):
    """A line that a step writes into the tree."""

    branch: Branch
    text: str
    number: int | None = None


class Working(NamedTuple):
    """How a step changes a formula: each formula on the way, with the law that gave it, if one law did."""

    formula: Formula
    stages: Sequence[tuple[Formula, str]] = ()


class TraceStep(NamedTuple):
    """One step, with the state after it. A step whose rule is `SATISFIED` has a partial model of the problem."""

    rule: str
    text: str
    branch: Branch = ()
    model: Sequence[Literal] | None = None
    clauses: Numbered | None = None
    before: Numbered | None = None
    """The clauses that the step starts from, if it changes them."""
    literal: Literal = 0
    """The one that the step is about."""
    used: Sequence[int] = ()
    """The numbers of the clauses, lines or nodes that the step rests on."""
    law: str = ""
    formulas: Sequence[Formula] | None = None
    working: Sequence[Working] = ()
    marks: Sequence[Mark] = ()
    ticks: Sequence[int] = ()
    """The numbers of the lines that are now dealt with, or of the clauses or nodes that are deleted."""
    watches: Numbered | None = None
    satisfied_at: Mapping[int, int] | None = None
    """For each clause that has a true literal, the step at which it got one, from 1."""
    derived: int | None = None
    """The number of the clause that the step writes down."""
    implications: nx.DiGraph[int] | None = None
    derivation: Derivation | None = None
    row: Mapping[Formula, bool] | None = None
    diagram: Diagram | None = None


Exploration = Generator[TraceStep, None, bool]
"""Returns whether it found a model."""


def is_tautology(clause: Iterable[Literal]) -> bool:
    """Whether the clause holds a literal and its complement."""
    literals = set(clause)
    return any(-literal in literals for literal in literals)


def without_twins(clauses: Numbered) -> dict[int, Clause]:
    """The clauses, less each that has the same literals as an earlier one."""
    first: dict[frozenset[Literal], int] = {}
    for number, clause in clauses.items():
        first.setdefault(frozenset(clause), number)
    return {number: clauses[number] for number in first.values()}


def cleaned_up(
    problem: Problem, drops_tautologies: bool = True, drops_twins: bool = False
) -> Generator[TraceStep, None, Numbered]:
    """Shows the input, then drops tautologies and merges repeated literals. Returns the clauses that are left."""
    given = dict(enumerate(problem.clauses, 1))
    yield TraceStep("start", f"The input is {plural(len(given), 'clause')}.", (), (), given)
    tautologies = [n for n, clause in given.items() if drops_tautologies and is_tautology(clause)]
    merged = {n: tuple(dict.fromkeys(clause)) for n, clause in given.items() if n not in tautologies}
    clauses = without_twins(merged) if drops_twins else merged
    reasons = []
    for template, numbers in [
        ("Drop {}: a tautology holds an atom and its negation.", tautologies),
        ("Merge the repeated literals of {}.", [n for n in clauses if len(clauses[n]) < len(given[n])]),
        ("Keep one copy of {}.", [n for n in merged if n not in clauses]),
    ]:
        if numbers:
            reasons.append(fill(template, listed([problem.clause(given[n]) for n in numbers], most=4)))
    if reasons:
        yield TraceStep("clean-up", separated(" ", reasons), (), (), clauses, given)
    return clauses


def subsumed(clauses: Numbered) -> Iterator[tuple[int, int]]:
    """The number of each clause that another makes needless, with that other's. Of two equal ones, the first stays."""
    sets = {number: frozenset(clause) for number, clause in clauses.items()}
    for number, clause in sets.items():
        by = next((k for k, other in sets.items() if other < clause or (k < number and other == clause)), None)
        if by is not None:
            yield number, by


def choose_split(open_atoms: Iterable[int], settings: Settings) -> Literal:
    """The literal to try first: the first open one that the user listed, or else the first open atom."""
    atoms = set(open_atoms)
    return next((literal for literal in settings.splits if abs(literal) in atoms), min(atoms))


def arm(problem: Problem, branch: Branch, literal: Literal, first: Literal, is_chosen: bool = False) -> TraceStep:
    """The step that enters one arm of a split. One that `is_chosen` by the user need not be the last resort."""
    name, value = problem.literal(abs(literal)), "true" if literal > 0 else "false"
    inner = (*branch, (literal, problem.literal(literal)))
    if literal != first:
        text = fill("Go back to the split on {}, and try {} {}.", name, name, value)
        return TraceStep(BACKTRACK, text, inner, literal=literal)
    opening = "Split" if is_chosen else "No other rule applies, so split"
    return TraceStep(SPLIT, fill("{} on {}. First try {} {}.", opening, name, name, value), inner, literal=literal)
