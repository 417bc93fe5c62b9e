"""Davis-Putnam on clauses. DP(M, S) holds a partial model M and the clauses S that are still open."""

from collections.abc import Iterator
from typing import NamedTuple

from cluework.base.phrase import fill
from cluework.logic.clauses import Literal
from cluework.logic.problem import Problem
from cluework.solver.methods.step import (
    FAILED,
    SATISFIED,
    SPLIT,
    Branch,
    Exploration,
    Mark,
    Numbered,
    Settings,
    TraceStep,
    arm,
    choose_split,
    cleaned_up,
    subsumed,
)

SUBSUMPTION, PURE, UNIT = "subsumption", "pure", "unit"


class RuleUse(NamedTuple):
    """A rule and what it is used on: a literal, or for subsumption the number of the clause to drop."""

    rule: str
    subject: int = 0


class State(NamedTuple):
    branch: Branch
    model: tuple[Literal, ...]
    clauses: Numbered


def dp(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The steps of a search that always takes the first of the `legal_moves`."""
    clauses = yield from cleaned_up(problem, drops_tautologies="tautology" not in settings.without)
    yield from _search(problem, settings, State((), (), clauses))


def _search(problem: Problem, settings: Settings, state: State) -> Exploration:
    while True:
        move = next(legal_moves(state.clauses, settings))
        if move.rule == SPLIT:
            break
        step, state = play(problem, state, move, settings)
        yield step
        if move.rule in (SATISFIED, FAILED):
            return move.rule == SATISFIED
    found = False
    for literal in (move.subject, -move.subject):
        step, inner = enter(problem, state, literal, move.subject)
        yield step
        found |= yield from _search(problem, settings, inner)
        if found and not settings.all:
            break
    return found


def legal_moves(clauses: Numbered, settings: Settings) -> Iterator[RuleUse]:
    """Each way to apply one of the rules, in the order in which the procedure prefers them."""
    literals = dict.fromkeys(literal for clause in clauses.values() for literal in clause)
    if not clauses:
        yield RuleUse(SATISFIED)
    if failure(clauses, settings):
        yield RuleUse(FAILED)
    if SUBSUMPTION not in settings.without:
        yield from (RuleUse(SUBSUMPTION, number) for number, _ in subsumed(clauses))
    if PURE not in settings.without:
        yield from (RuleUse(PURE, literal) for literal in literals if -literal not in literals)
    if UNIT not in settings.without:
        yield from (RuleUse(UNIT, literal) for literal in sorted(_units(clauses), key=lambda literal: literal < 0))
    if literals:
        yield RuleUse(SPLIT, choose_split(map(abs, literals), settings))
        yield from (RuleUse(SPLIT, sign * literal) for literal in literals for sign in (1, -1))


def _units(clauses: Numbered) -> dict[Literal, int]:
    """The literal of each unit clause, with the number of the first such clause."""
    units: dict[Literal, int] = {}
    for number, clause in clauses.items():
        if len(clause) == 1:
            units.setdefault(clause[0], number)
    return units


def failure(clauses: Numbered, settings: Settings) -> list[int]:
    """The numbers of two opposite units, or of an empty clause, or none. The plain search only sees the latter."""
    if not settings.without >= {SUBSUMPTION, PURE, UNIT}:
        units = _units(clauses)
        for literal in units:
            if -literal in units:
                return [units[abs(literal)], units[-abs(literal)]]
    return [number for number, clause in clauses.items() if not clause][:1]


def assume(literal: Literal, clauses: Numbered) -> Numbered:
    """Drops the clauses that hold the literal, and deletes its complement from the rest."""
    return {n: tuple(x for x in clause if x != -literal) for n, clause in clauses.items() if literal not in clause}


def play(problem: Problem, state: State, move: RuleUse, settings: Settings) -> tuple[TraceStep, State]:
    """The step for a legal move other than a split, and the state after it."""
    branch, model, clauses = state
    if move.rule == SATISFIED:
        text = "No clause is left: the model makes them all true."
        return TraceStep(SATISFIED, text, *state, marks=[Mark(branch, "✓ model")]), state
    if move.rule == FAILED:
        used = failure(clauses, settings)
        if len(used) == 1:
            text = fill("The empty clause {} is false, so this branch fails.", problem.clause(()))
        else:
            units = [problem.clause(clauses[number]) for number in used]
            text = fill("{} and {} cannot both hold, so this branch fails.", *units)
        return TraceStep(FAILED, text, *state, used=used, marks=[Mark(branch, "✗ fails")]), state
    if move.rule == SUBSUMPTION:
        by = dict(subsumed(clauses))[move.subject]
        weaker, stronger = problem.clause(clauses[move.subject]), problem.clause(clauses[by])
        text = fill("{} is subsumed by {}: drop it.", weaker, stronger)
        after = state._replace(clauses={n: clause for n, clause in clauses.items() if n != move.subject})
        return TraceStep(SUBSUMPTION, text, *after, before=clauses, used=[by]), after
    literal = move.subject
    name, complement = problem.literal(literal), problem.literal(-literal)
    if move.rule == PURE:
        text, used = fill("{} is pure: {} occurs nowhere. Make it true and drop its clauses.", name, complement), []
    else:
        assert move.rule == UNIT, move.rule
        template = "{} is a {} unit clause. Make {} true, drop its clauses and delete {} elsewhere."
        text = fill(template, problem.clause([literal]), "positive" if literal > 0 else "negative", name, complement)
        used = [_units(clauses)[literal]]
    after = State(branch, (*model, literal), assume(literal, clauses))
    return TraceStep(move.rule, text, *after, before=clauses, literal=literal, used=used), after


def enter(
    problem: Problem, state: State, literal: Literal, first: Literal, is_chosen: bool = False
) -> tuple[TraceStep, State]:
    """The step into one arm of a split that tries `first` first, and the state there."""
    step = arm(problem, state.branch, literal, first, is_chosen)
    inner = State(step.branch, (*state.model, literal), assume(literal, state.clauses))
    return step._replace(model=inner.model, clauses=inner.clauses, before=state.clauses), inner
