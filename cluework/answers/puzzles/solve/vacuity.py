"""Warns of a goal `A -> B` that is proved only because `A` never holds."""

from collections.abc import Iterator
from typing import NamedTuple

from cluework.answers.puzzles.searching.search import Search
from cluework.base.errors import Mistake, Span
from cluework.base.text import shorten
from cluework.dsl.puzzle import tree
from cluework.encoders.grounding.instances import ground_formula


class _Antecedent(NamedTuple):
    """The `condition` under which a conclusion is put to the test. `span` is its last part."""

    condition: tree.Expression
    span: Span
    is_nested: bool = False
    are_several: bool = False


def warn_if_untested(search: Search, goal: tree.Claim) -> None:
    """Warns of the first antecedent of a proved goal that holds in no solution."""
    source = search.puzzle.source
    if goal.uses_worlds:
        return  # Its parts cannot be grounded apart from its worlds.
    for condition, span, is_nested, are_several in _antecedents(goal.body):
        try:
            can_hold = search.literal(ground_formula(search.grounded, condition, search.budget))
        except Mistake:
            return  # The goal is proved, and a warning is not worth a refusal.
        if not search.solver.satisfiable([can_hold]):
            written = shorten(source.written(span))
            solutions = "optimal solution" if search.puzzle.objective else "solution"
            where = " that meets the conditions before it" if is_nested else ""
            subject = f"the conditions in '{written}' hold together" if are_several else f"'{written}' holds"
            message = f"{subject} in no {solutions}{where}, so what follows from it is never tested"
            source.warn(span, message)
            return


def _antecedents(formula: tree.Expression) -> Iterator[_Antecedent]:
    """The conditions of a formula's implications and guards, each with those around it.

    `forall x: A(x) -> (B(x) -> C(x))` has two: `exists x: A(x)`, and then `exists x: A(x) and B(x)`.
    """
    if isinstance(formula, tree.Connective) and formula.operator == "and":
        for operand in formula.operands:
            yield from _antecedents(operand)
    elif isinstance(formula, tree.Connective) and formula.operator == "->" and formula.premises:
        *premises, conclusion = formula.operands
        yield _Antecedent(tree.Connective("and", tuple(premises)), formula.premises, are_several=len(premises) > 1)
        for inner in _antecedents(conclusion):
            yield inner._replace(condition=tree.Connective("and", (*premises, inner.condition)), is_nested=True)
    elif isinstance(formula, tree.Aggregate) and formula.function == "forall" and formula.loop:
        loop = formula.loop
        if loop.guard_span:
            yield _Antecedent(tree.Aggregate("exists", (tree.Constant(True),), loop, formula.span), loop.guard_span)
        for inner in _antecedents(formula.items[0]):
            some = tree.Aggregate("exists", (inner.condition,), loop, formula.span)
            yield inner._replace(condition=some, is_nested=inner.is_nested or loop.guard is not None)
