"""Lets a loop walk the entries of a table that guards it, instead of testing every value against it."""

from collections.abc import Iterator, Mapping
from typing import Literal, NamedTuple

from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Kind, Value
from cluework.dsl.puzzle.tree import Expression

Purpose = tree.Fold | Literal["set", "runs", "given", "connected"]
"""What is made from the items of a loop."""


class Join(NamedTuple):
    """The values that a guard's table allows a variable, looked up by the values of `keys`."""

    keys: tuple[Expression, ...]
    allowed: Mapping[tree.Arguments, tuple[Value, ...]]


def joins_of(loop: tree.Loop, purpose: Purpose, body: Expression) -> list[tuple[Join, ...]]:
    """For each binder, joins of which one must allow its value, or none if every value has to be tried.

    The guard itself stays in place: a join only rules out bindings that could not matter.
    """
    conditions = list(_conjuncts(loop.guard)) if loop.guard else []
    if purpose == "forall":
        conditions += _needed_to_fail(body)
    elif purpose in ("exists", "count"):
        conditions += _conjuncts(body)
    found = []
    for at, binder in enumerate(loop.binders):
        later = {other.variable for other in loop.binders[at:]}
        # A category's members are not values yet, so they cannot be looked up.
        # Where the order matters, or a value that is skipped could block the way, every value has to be tried.
        is_ordered = purpose in ("set", "runs", "number") or (loop.blocker and binder is loop.binders[-1])
        usable = [] if isinstance(binder.collection, tree.Listed) or is_ordered else conditions
        options = [joins for condition in usable if (joins := _joins(condition, binder, later))]
        found.append(max(options, key=lambda joins: min(len(join.keys) for join in joins), default=()))
    return found


def _conjuncts(formula: Expression) -> Iterator[Expression]:
    if isinstance(formula, tree.Connective) and formula.operator == "and":
        for operand in formula.operands:
            yield from _conjuncts(operand)
    else:
        yield formula


def _needed_to_fail(formula: Expression) -> Iterator[Expression]:
    """Conditions that hold wherever the formula is false."""
    match formula:
        case tree.Not(operand):
            yield from _conjuncts(operand)
        case tree.Connective("->", operands):
            for premise in operands[:-1]:
                yield from _conjuncts(premise)
            yield from _needed_to_fail(operands[-1])
        case tree.Connective("or", operands):
            for operand in operands:
                yield from _needed_to_fail(operand)


def _joins(condition: Expression, binder: tree.Binder, unbound: set[tree.Variable]) -> tuple[Join, ...]:
    variable, among = binder.variable, binder.collection
    match condition:
        case tree.Member(term, tree.Elements(operand), negated=False) if (
            operand is variable and isinstance(among, Domain) and _is_a_key(term, unbound)
        ):
            return (Join((term,), _sets_by_element(among)),)
        case tree.Connective("or", operands):
            options = [_joins(operand, binder, unbound) for operand in operands]
            return tuple(join for joins in options for join in joins) if all(options) else ()
        case tree.Defined(tree.Apply(tree.Table() as table, arguments, known=True)) if (
            table.type.kind is not Kind.TRUTH and variable in arguments
        ):
            return (_index(table, arguments, variable, unbound),)
        case tree.Apply(tree.Table() as table, arguments, known=True) if (
            table.type.kind is Kind.TRUTH and variable in arguments
        ):
            return (_index(table, arguments, variable, unbound),)
    return ()


def _is_a_key(term: Expression, unbound: set[tree.Variable]) -> bool:
    match term:
        case tree.Tuple(items):
            return all(_is_a_key(item, unbound) for item in items)
        case tree.Part(operand):
            return _is_a_key(operand, unbound)
    return isinstance(term, tree.Constant) or (isinstance(term, tree.Variable) and term not in unbound)


def _sets_by_element(sets: Domain) -> dict[tree.Arguments, tuple[Value, ...]]:
    holding: dict[tree.Arguments, list[Value]] = {}
    for each in sets.values:
        assert isinstance(each, tuple)
        for element in dict.fromkeys(each):
            holding.setdefault((element,), []).append(each)
    return {key: tuple(some) for key, some in holding.items()}


def _index(
    table: tree.Table, arguments: tuple[Expression, ...], variable: tree.Variable, unbound: set[tree.Variable]
) -> Join:
    keys = [at for at, argument in enumerate(arguments) if _is_a_key(argument, unbound)]
    place = arguments.index(variable)
    allowed: dict[tree.Arguments, set[Value]] = {}
    for entry in table.entries:
        allowed.setdefault(tuple([entry[at] for at in keys]), set()).add(entry[place])
    order = table.parameters[place].position
    ordered = {key: tuple(sorted(values, key=order)) for key, values in allowed.items()}
    return Join(tuple(arguments[at] for at in keys), ordered)
