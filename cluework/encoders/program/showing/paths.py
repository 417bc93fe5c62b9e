"""The definitions after an `if`, as a disjunction of its two paths.

`x₁ = c ? a : b` and `y₁ = c ? y : d` become `(c ∧ x₁ = a ∧ y₁ = y) ∨ (¬c ∧ x₁ = b ∧ y₁ = d)`.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from cluework.encoders.program.terms.terms import Term

_DEEPEST = 4
"""Choices can share their parts, so writing out all paths could take exponential room."""


class Equation(NamedTuple):
    version: Term
    value: Term


class Fork(NamedTuple):
    condition: Term
    then: Sequence["Equation | Fork"]
    otherwise: Sequence["Equation | Fork"]


def forks(equations: Sequence[Equation], depth: int = 0) -> list[Equation | Fork]:
    """Gathers the equations of each `if` into a fork. The versions that it merges come together, and have its place."""
    found: list[Equation | Fork] = []
    for (condition, _), group in groupby(equations, lambda each: (_condition(each.value), each.version.blame)):
        alike = list(group)
        if condition is None or depth == _DEEPEST:
            found += alike
        else:
            then, otherwise = (
                [Equation(version, _arm(value, side)) for version, value in alike] for side in (True, False)
            )
            found.append(Fork(condition, forks(then, depth + 1), forks(otherwise, depth + 1)))
    return found


def _condition(value: Term) -> Term | None:
    if value.operator != "?:":
        return None
    condition = value.operands[0]
    return condition.operands[0] if condition.operator == "!" else condition


def _arm(choice: Term, side: bool) -> Term:
    condition, then, otherwise = choice.operands
    if condition.operator == "!":
        side = not side
    return then if side else otherwise
