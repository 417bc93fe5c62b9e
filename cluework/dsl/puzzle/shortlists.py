"""Spares direct evaluation the bindings of a loop that a table rules out.

`forall a, b in Node where edge(a, b): ...` has only as many bindings that matter as there are edges, and trying
every pair would be quadratic. The encoder has its own way to the same end. The two must stay apart: if they
shared it, a binding that both skip by mistake would never be checked.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Kind, Value

# The truth value that an item must have to make any difference to its aggregate.
_DECISIVE = {"forall": False, "exists": True, "count": True}


Owner = tree.Aggregate | tree.Connected | tree.Comprehension | tree.Knowledge
"""What a loop belongs to."""


class Column(NamedTuple):
    """One column of a table's entries, grouped by the columns whose values are known by now."""

    known: Sequence[tree.Constant | tree.Variable]
    groups: Mapping[tree.Arguments, Collection[Value]]

    def values(self, bound: Mapping[tree.Variable, Value]) -> Collection[Value]:
        key = [each.value if isinstance(each, tree.Constant) else bound[each] for each in self.known]
        return self.groups.get(tuple(key), ())


Requirement = list[Column]
"""A variable's value must be in one of these columns."""


class Shortlists:
    """Keeps what it has worked out for each loop, which holds for every solution."""

    def __init__(self) -> None:
        self._requirements: dict[tuple[Owner, int], list[Requirement]] = {}

    def of(
        self, owner: Owner, depth: int, values: Collection[Value], bound: Mapping[tree.Variable, Value]
    ) -> Collection[Value]:
        """Those of the values that can matter for the variable at this depth of the owner's loop."""
        if (owner, depth) not in self._requirements:
            self._requirements[owner, depth] = _requirements_of(owner, depth)
        requirements = self._requirements[owner, depth]
        if not requirements:
            return values
        options = [[column.values(bound) for column in requirement] for requirement in requirements]
        shortest = min(options, key=lambda columns: sum(map(len, columns)))
        candidates = dict.fromkeys([value for column in shortest for value in column if value in values])
        for columns in options:
            if columns is not shortest:
                candidates = {value: None for value in candidates if any(value in column for column in columns)}
        return candidates


def _requirements_of(owner: Owner, depth: int) -> list[Requirement]:
    loop = owner.loop
    assert loop is not None
    unbound = [binder.variable for binder in loop.binders[depth:]]
    requirements = _to_be(True, loop.guard, unbound) if loop.guard else []
    if isinstance(owner, tree.Aggregate) and owner.function in _DECISIVE:
        requirements += _to_be(_DECISIVE[owner.function], owner.items[0], unbound)
    return requirements


def _to_be(truth: bool, formula: tree.Expression, unbound: Sequence[tree.Variable]) -> list[Requirement]:
    """What the first unbound variable must meet if the formula is to have this truth value. It may be nothing."""
    if isinstance(formula, tree.Not):
        return _to_be(not truth, formula.operand, unbound)
    if isinstance(formula, tree.Connective) and formula.operator in ("and", "or", "->"):
        wanted = [truth for _ in formula.operands]
        if formula.operator == "->":
            wanted[:-1] = [not truth for _ in wanted[:-1]]
        parts = [_to_be(each, operand, unbound) for each, operand in zip(wanted, formula.operands, strict=True)]
        # A true 'and' needs all of its operands, and so do a false 'or' and a false '->'. The others need any one.
        if (formula.operator == "and") == truth:
            return [requirement for part in parts for requirement in part]
        if not parts or not all(parts):
            return []
        return [[column for part in parts for column in max(part, key=_known_columns)]]
    column = _column(formula, unbound) if truth else None
    return [[column]] if column else []


def _known_columns(requirement: Requirement) -> int:
    return min(len(column.known) for column in requirement)


def _column(formula: tree.Expression, unbound: Sequence[tree.Variable]) -> Column | None:
    """For `edge(a, b)` or `defined(weight(a, b))`, which are true only where the table has an entry."""
    use = formula.term if isinstance(formula, tree.Defined) else formula
    if not isinstance(use, tree.Apply) or not isinstance(use.target, tree.Table) or unbound[0] not in use.arguments:
        return None
    if isinstance(formula, tree.Defined) and use.target.type.kind is Kind.TRUTH:
        return None  # A relation has a value everywhere.
    known = {
        at: argument
        for at, argument in enumerate(use.arguments)
        if isinstance(argument, tree.Constant | tree.Variable) and argument not in unbound
    }
    wanted = use.arguments.index(unbound[0])
    groups: dict[tree.Arguments, dict[Value, None]] = {}
    for entry in use.target.entries:
        groups.setdefault(tuple([entry[at] for at in known]), {})[entry[wanted]] = None
    return Column(list(known.values()), groups)
