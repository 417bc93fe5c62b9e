"""Expands a puzzle's clues into their instances."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake
from cluework.base.limits import MAX_ERRORS, OverLimit, too_deep
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Kind
from cluework.encoders.grounding import nodes, shapes
from cluework.encoders.grounding.aggregates import unroll
from cluework.encoders.grounding.expander import Expander, Unknowns, Worlds, show_binding
from cluework.encoders.grounding.expansion import RULES
from cluework.encoders.grounding.loops import Meter
from cluework.encoders.grounding.nodes import Atom, Formula, Unknown

Score = int | tuple[int, ...]
"""A value of the objective."""


class Instance(NamedTuple):
    """A clue with values for the variables of its outermost `forall`, or a category's rule."""

    origin: tree.Claim | tree.Category
    formula: Formula
    names: tuple[str, ...] = ()
    values: tuple[Any, ...] = ()

    @property
    def binding(self) -> str:
        """Its variables with their values, as text: `r = 3, c = 4`."""
        return show_binding(self.names, self.values)


class Query(NamedTuple):
    """A question or the objective. It has a value where `defined` holds, and is asked where `condition` does."""

    claim: tree.Claim
    body: Any
    defined: Formula
    condition: Formula = True

    def bounded(self, best: Score) -> Instance:
        """The instance which says that the objective is at least as good as this."""
        operator = {"minimize": "<=", "maximize": ">="}[self.claim.kind]
        return Instance(self.claim, nodes.comparison(operator, self.body, best))


class GroundPuzzle(NamedTuple):
    """A puzzle with no variables left: its unknowns, the instances of its clues, and its questions."""

    puzzle: tree.Puzzle
    unknowns: Unknowns
    instances: list[Instance]
    questions: list[Query]
    objective: Query | None
    worlds: dict[tree.Knowledge, list[tree.Valuation]]
    """The worlds that each `knows` and `sure` was decided by."""

    def shown(self) -> list[Unknown]:
        """The unknowns that a solution shows, in order."""
        return [unknown for family in self.puzzle.shown for unknown in self.unknowns[family].values()]


WorldFinder = Callable[[GroundPuzzle], Worlds]
"""Finds the worlds of some clues. That takes a solver, so grounding has to be handed it."""


def ground_puzzle(
    puzzle: tree.Puzzle, budget: Budget, worlds_of: WorldFinder, unknowns: Unknowns | None = None
) -> GroundPuzzle:
    """Grounds every clue and question. With the `unknowns` of another grounding, the two can be combined."""
    with puzzle.source.reporting(), budget.stage("grounding"):
        unknowns = unknowns or {family: _unknowns(family, budget) for family in puzzle.families}
        expander = Expander(RULES, puzzle.source, unknowns, Meter(budget))
        instances = [
            Instance(category, nodes.distinct([u for f in category.families for u in unknowns[f].values()], ()))
            for category in puzzle.categories
        ]
        grounded = GroundPuzzle(puzzle, unknowns, instances, [], None, {})
        queries, mistakes = {}, list[Mistake]()
        for claim in (*puzzle.clues, *puzzle.questions, *filter(None, [puzzle.objective])):
            if claim.uses_worlds and mistakes:
                continue
            expander.blame = claim.span
            expander.worlds = worlds_of(with_clues(grounded, puzzle.clues_above(claim))) if claim.uses_worlds else None
            try:
                if claim.kind in ("clue", "given"):
                    instances += _instances(claim, expander)
                else:
                    queries[claim] = _query(claim, expander)
            except RecursionError:
                raise too_deep(claim.span) from None
            except Mistake as mistake:
                mistakes.append(_with_use(mistake, claim))
                expander.bound.clear()
                if isinstance(mistake, OverLimit) or len(mistakes) == MAX_ERRORS:
                    break
        if mistakes:
            raise puzzle.source.error(mistakes)
        budget.tally("grounding steps", expander.meter.steps)
        objective = queries.pop(puzzle.objective) if puzzle.objective else None
        if objective and objective.defined is not True:
            instances.append(Instance(objective.claim, objective.defined))
        return grounded._replace(questions=list(queries.values()), objective=objective)


def with_clues(grounded: GroundPuzzle, clues: Sequence[tree.Claim]) -> GroundPuzzle:
    """Just these clues, each with the meaning that it has in the whole puzzle, and the categories' rules."""
    kept = {*clues, *grounded.puzzle.categories}
    puzzle = replace(grounded.puzzle, clues=tuple(clues), questions=(), objective=None)
    instances = [instance for instance in grounded.instances if instance.origin in kept]
    return GroundPuzzle(puzzle, grounded.unknowns, instances, [], None, grounded.worlds)


def _query(claim: tree.Claim, expander: Expander) -> Query:
    condition = claim.question and claim.question.condition
    is_asked = expander.compile(condition)() if condition else True
    return Query(claim, *expander.taking_needs(expander.compile(claim.body)), is_asked)


def ground_formula(grounded: GroundPuzzle, formula: tree.Expression, budget: Budget) -> Formula:
    """A further formula over the puzzle's unknowns."""
    with budget.stage("grounding"):
        result: Formula = Expander(RULES, grounded.puzzle.source, grounded.unknowns, Meter(budget)).compile(formula)()
    return result


def _unknowns(family: tree.Family, budget: Budget) -> dict[tree.Arguments, Unknown]:
    make, made = Atom if family.domain.kind is Kind.TRUTH else Unknown, {}
    for arguments in family.arguments():
        budget.check()
        made[arguments] = make(family, arguments)
    return made


def _instances(clue: tree.Claim, expander: Expander) -> Iterator[Instance]:
    body = clue.body
    if isinstance(body, tree.Connected):
        for vertex, formula in shapes.conditions(expander, body)():
            yield Instance(clue, formula, ("at",), (vertex,)) if vertex else Instance(clue, formula)
        return
    if not (isinstance(body, tree.Aggregate) and body.function == "forall" and body.loop):
        yield Instance(clue, expander.compile(body)())
        return
    guards, instance = unroll(expander, body.loop, "forall", body.items[0])
    variables, bound = [binder.variable for binder in body.loop.binders], expander.bound
    names = tuple(variable.name for variable in variables)
    for guard in guards():
        formula = instance() if guard is True else nodes.implication([guard], instance())
        if formula is not True:
            yield Instance(clue, formula, names, tuple(bound.values()))


def _with_use(mistake: Mistake, claim: tree.Claim) -> Mistake:
    """The mistake, which also names the statement that led there if it lies inside a definition."""
    if mistake.span and not claim.span.start <= mistake.span.start <= claim.span.end:
        mistake.message += f" (in a definition that line {claim.line} uses)"
    return mistake
