"""Davis-Putnam without clauses: put a constant for an atom, and simplify by the laws for constants."""

from collections.abc import Iterator
from itertools import islice
from typing import assert_never

from cluework.base.phrase import fill, phrase
from cluework.base.text import plural
from cluework.logic.clauses import Literal
from cluework.logic.constants import remove_constant, simplified, substituted
from cluework.logic.formula import AND, DUAL, IMPLIES, Atom, Compound, Formula, Not, as_literal, parts_of
from cluework.logic.notation import stated, written
from cluework.logic.problem import Problem
from cluework.logic.rewriting import double_negation, rewrites
from cluework.solver.methods.step import (
    FAILED,
    SATISFIED,
    Exploration,
    Mark,
    Settings,
    TraceStep,
    Working,
    arm,
    choose_split,
)

_MAX_STAGES = 12
"""Past this many laws for one formula, the rest are taken at once."""


def formulas(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The steps of the search, which prefers a literal that stands alone, then a pure one, then a split."""
    given = problem.formulas()
    start = TraceStep("start", f"The input is {plural(len(given), 'formula')}.", model=(), formulas=given)
    yield start
    text = "Remove constants and double negations, and list the parts of a conjunction apart."
    tidy = _put(problem, TraceStep("clean-up", text), start)
    if tidy.formulas != given:
        yield tidy
    yield from _search(problem, settings, tidy)


def _conjuncts(formula: Formula) -> Iterator[Formula]:
    for part in parts_of(AND, formula):
        yield from [part] if part is formula else _conjuncts(part)


def _put(problem: Problem, step: TraceStep, last: TraceStep) -> TraceStep:
    """Completes a step with what becomes of the `last` one's model and formulas when its literal, if any, is true."""
    model = last.model or ()
    working = [_worked_out(problem, formula, step.literal) for formula in last.formulas or ()]
    results = [stages[-1][0] if stages else formula for formula, stages in working]
    rest = [part for result in results for part in _conjuncts(result)]
    if step.literal:
        put = fill(" Put {} for {}.", written(step.literal > 0), problem.literal(abs(step.literal)))
        step, model = step._replace(text=phrase(step.text, put)), (*model, step.literal)
    return step._replace(model=model, formulas=rest, working=working)


def _worked_out(problem: Problem, formula: Formula, literal: Literal) -> Working:
    start = substituted(formula, literal)
    stages = [] if start == formula else [(start, "")]
    steps = list(islice(rewrites(start, [remove_constant, double_negation]), _MAX_STAGES + 1))
    stages += [(step.result, stated(step.change.schema, problem.atoms)) for step in steps]
    if len(steps) > _MAX_STAGES:
        stages[-1] = simplified(steps[-1].result), ""
    return Working(formula, stages)


def _occurrences(formula: Formula, sign: int) -> list[Literal]:
    """Each atom, signed by its polarity, once. Under ↔ and ⊕ it has both."""
    match formula:
        case bool():
            return []
        case Atom():
            return [sign * formula.number]
        case Not():
            return _occurrences(formula.operand, -sign)
        case Compound(connective, operands):
            found: list[Literal] = []
            for at, operand in enumerate(operands):
                is_antecedent = connective == IMPLIES and at == 0
                for literal in _occurrences(operand, -sign if is_antecedent else sign):
                    found += [literal] if connective in (*DUAL, IMPLIES) else [literal, -literal]
            return list(dict.fromkeys(found))
        case _:
            assert_never(formula)


def _search(problem: Problem, settings: Settings, last: TraceStep) -> Exploration:
    """Goes on from the model and the formulas that the `last` step left."""
    branch = last.branch
    while (rest := last.formulas) and False not in rest:
        literals = dict.fromkeys(literal for formula in rest for literal in _occurrences(formula, 1))
        if "unit" not in settings.without and (literal := next(filter(None, map(as_literal, rest)), 0)):
            rule, text = "unit", fill("{} stands alone, so it must hold.", problem.literal(literal))
        elif "pure" not in settings.without and (literal := next((x for x in literals if -x not in literals), 0)):
            name, polarity = problem.literal(abs(literal)), "positive" if literal > 0 else "negative"
            rule, text = "pure", fill("{} is pure: each of its occurrences is {}.", name, polarity)
        else:
            return (yield from _split(problem, settings, last, choose_split(map(abs, literals), settings)))
        last = _put(problem, TraceStep(rule, text, branch, literal=literal), last)
        yield last
    if rest:
        text = fill("A formula has become {}, so this branch fails.", written(False))
        yield TraceStep(FAILED, text, branch, last.model, formulas=rest, marks=[Mark(branch, "✗ fails")])
    else:
        text = fill("Every formula has become {}.", written(True))
        yield TraceStep(SATISFIED, text, branch, last.model, formulas=rest, marks=[Mark(branch, "✓ model")])
    return not rest


def _split(problem: Problem, settings: Settings, last: TraceStep, first: Literal) -> Exploration:
    found = False
    for literal in (first, -first):
        step = _put(problem, arm(problem, last.branch, literal, first), last)
        yield step
        found |= yield from _search(problem, settings, step)
        if found and not settings.all:
            break
    return found
