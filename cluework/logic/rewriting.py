"""Rewrites a formula by laws, one law at one place at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from cluework.logic.formula import Compound, Formula, Not
from cluework.logic.notation import Path


class Change(NamedTuple):
    """What a law makes of a formula. `schema` is the law itself, as in `¬¬φ ≡ φ`.

    `law` is the family that JSON gives. Some members have an `own_name` in the books.
    """

    law: str
    schema: str
    after: Formula
    own_name: str = ""

    @property
    def name(self) -> str:
        """What a reader is told that the law is called."""
        return self.own_name or self.law


Law = Callable[[Formula], Change | None]
"""Applies at the top of the formula, or not at all."""


class Rewrite(NamedTuple):
    """The `change` to the part `before`, which stood at `path`, gave `result`."""

    change: Change
    before: Formula
    path: Path
    result: Formula


def double_negation(formula: Formula) -> Change | None:
    """The law `¬¬φ ≡ φ`, if it applies at the top."""
    if isinstance(formula, Not) and isinstance(formula.operand, Not):
        return Change("double negation", "¬¬φ ≡ φ", formula.operand.operand)
    return None


def rewrites(formula: Formula, laws: Sequence[Law]) -> Iterator[Rewrite]:
    """Rewrites until no law applies: each time by the first law that does, at the leftmost innermost place."""
    untouched: list[set[Formula]] = [set() for _ in laws]
    while step := next(filter(None, map(_innermost, laws, [formula] * len(laws), untouched)), None):
        yield step
        formula = step.result


def _innermost(law: Law, formula: Formula, untouched: set[Formula]) -> Rewrite | None:
    """The rewrite at the leftmost innermost place. `untouched` collects the parts in which the law has none."""
    if formula in untouched:
        return None
    if isinstance(formula, Not) and (step := _innermost(law, formula.operand, untouched)):
        return step._replace(path=(0, *step.path), result=Not(step.result))
    if isinstance(formula, Compound):
        for at, operand in enumerate(formula.operands):
            if step := _innermost(law, operand, untouched):
                operands = (*formula.operands[:at], step.result, *formula.operands[at + 1 :])
                return step._replace(path=(at, *step.path), result=Compound(formula.connective, operands))
    if change := law(formula):
        return Rewrite(change, formula, (), change.after)
    untouched.add(formula)
    return None
