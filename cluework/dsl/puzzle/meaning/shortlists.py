"""Spares direct evaluation the bindings of a loop that a table rules out.

`forall a, b in Node where edge(a, b): ...` has only as many bindings that matter as there are edges, and trying
every pair would be quadratic. The encoder has its own way to the same end. The two must stay apart: if they
shared it, a binding that both skip by mistake would never be checked.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Kind, Value

# The truth value that an item must have to make any difference to its aggregate.
_DECISIVE = {"forall": False, "exists": True, "count": True}


HasLoop = (
    tree.Aggregate
    | tree.Connected
    | tree.Comprehension
    | tree.Knowledge
    | tree.Runs
    | tree.Draw
    | tree.Tour
    | tree.Arcs
)
"""What a loop belongs to."""


class Column(NamedTuple):
    """One column of a table's entries, grouped by the columns whose values are known by now."""

    known: Sequence[tree.Expression]
    groups: Mapping[tree.Arguments, Collection[Value]]

    def values(self, bound: Mapping[tree.Variable, Value]) -> Collection[Value]:
        """The values that the column has beside the known ones, under these bindings."""
        return self.groups.get(tuple([_plain_value(each, bound) for each in self.known]), ())


def _is_plain(node: tree.Expression, unbound: Sequence[tree.Variable]) -> bool:
    """Whether its value can be read off the variables that are bound by now."""
    if isinstance(node, tree.Tuple):
        return all(_is_plain(item, unbound) for item in node.items)
    if isinstance(node, tree.Part):
        return _is_plain(node.operand, unbound)
    return isinstance(node, tree.Constant | tree.Variable) and node not in unbound


def _plain_value(node: Any, bound: Mapping[tree.Variable, Value]) -> Any:
    if isinstance(node, tree.Tuple):
        return tuple([_plain_value(item, bound) for item in node.items])
    if isinstance(node, tree.Part):
        return _plain_value(node.operand, bound)[node.index]
    return node.value if isinstance(node, tree.Constant) else bound[node]


Requirement = list[Column]
"""A variable's value must be in one of these columns."""


class Shortlists:
    """Shortens the values of loops. What it works out for each is kept, since it holds for every solution."""

    def __init__(self) -> None:
        self._requirements: dict[tuple[HasLoop, int], list[Requirement]] = {}

    def of(
        self, owner: HasLoop, depth: int, values: Collection[Value], bound: Mapping[tree.Variable, Value]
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


def _requirements_of(owner: HasLoop, depth: int) -> list[Requirement]:
    loop = owner.loop
    assert loop is not None
    if isinstance(owner, tree.Draw):
        return []  # Its guard may have to wait for a value.
    is_a_number = isinstance(owner, tree.Aggregate) and owner.function == "number"
    if is_a_number or isinstance(owner, tree.Runs | tree.Comprehension):
        return []  # A shortlist is in no particular order.
    if loop.blocker and depth == len(loop.binders) - 1:
        return []  # A value that is skipped could be the one that blocks.
    unbound = [binder.variable for binder in loop.binders[depth:]]
    requirements = _to_be(True, loop.guard, unbound) if loop.guard else []
    if loop.guard and isinstance(sets := loop.binders[depth].collection, Domain):
        requirements += _holding(loop.guard, sets, unbound)
    if isinstance(owner, tree.Aggregate) and owner.function in _DECISIVE:
        requirements += _to_be(_DECISIVE[owner.function], owner.items[0], unbound)
    return requirements


def _holding(guard: tree.Expression, sets: Domain, unbound: Sequence[tree.Variable]) -> list[Requirement]:
    """For `box in Box where c in box`: the sets that hold the element."""
    if isinstance(guard, tree.Connective) and guard.operator == "and":
        return [each for operand in guard.operands for each in _holding(operand, sets, unbound)]
    if not isinstance(guard, tree.Member) or guard.negated or not _is_plain(guard.term, unbound):
        return []
    if not isinstance(guard.collection, tree.Elements) or guard.collection.operand is not unbound[0]:
        return []
    groups: dict[tree.Arguments, dict[Value, None]] = {}
    for each in sets.values:
        for element in each if isinstance(each, tuple) else ():
            groups.setdefault((element,), {})[each] = None
    return [[Column([guard.term], groups)]]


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
    """The column for `edge(a, b)` or `defined(weight(a, b))`, which are true only where the table has an entry."""
    use = formula.term if isinstance(formula, tree.Defined) else formula
    if not isinstance(use, tree.Apply) or not isinstance(use.target, tree.Table) or unbound[0] not in use.arguments:
        return None
    if isinstance(formula, tree.Defined) and use.target.type.kind is Kind.TRUTH:
        return None  # A relation has a value everywhere.
    known = {at: argument for at, argument in enumerate(use.arguments) if _is_plain(argument, unbound)}
    wanted = use.arguments.index(unbound[0])
    groups: dict[tree.Arguments, dict[Value, None]] = {}
    for entry in use.target.entries:
        groups.setdefault(tuple([entry[at] for at in known]), {})[entry[wanted]] = None
    return Column(list(known.values()), groups)
