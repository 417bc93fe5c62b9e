"""Finds the range of a quantifier's variable in its guard.

In `\\forall integer i, j; 0 <= i < j < n ==> a[i] <= a[j]`, the *guard* is `0 <= i`, `i < j` and `j < n`. So `i` runs
from `0` to `n - 2`, and `j` from `i + 1` to `n - 1`. The guard is still tested, so a range may be too wide but not too
narrow.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from cluework.dsl.program import syntax
from cluework.dsl.program.syntax import Expression, names_in, unbracketed
from cluework.dsl.tokens import Token

_DENIED = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


class Opened(NamedTuple):
    """A quantifier, with those directly inside it. What is `claimed` where the guard holds is None for an `exists`."""

    variables: list[syntax.Declaration]
    guard: list[Expression]
    claimed: Expression | None


class End(NamedTuple):
    """A bound on a variable: an expression plus a number."""

    expression: Expression
    shift: int


def opened(node: syntax.Quantifier) -> Opened:
    """The quantifier, taken apart."""
    variables, guard = list(node.variables), list[Expression]()
    rest: Expression | None = node.body
    while rest:
        inner = unbracketed(rest)
        if isinstance(inner, syntax.Quantifier) and inner.is_universal == node.is_universal:
            taken = {*map(name_of, variables), *(name for each in guard for name in names_in(each))}
            if taken.isdisjoint(map(name_of, inner.variables)):
                variables, rest = [*variables, *inner.variables], inner.body
                continue
        if not node.is_universal:
            *firsts, last = _conjuncts(rest)
            guard += firsts or [last]
            rest = last if firsts else None
        elif premises := _premises(inner):
            guard += premises
            assert isinstance(inner, syntax.Chain)
            rest = _conclusion(inner)
        else:
            break
    return Opened(variables, guard, rest)


def name_of(variable: syntax.Declaration) -> str:
    """The name of a quantifier's variable."""
    return variable.declarators[0].name.text


def _conjuncts(node: Expression) -> list[Expression]:
    match unbracketed(node):
        case syntax.Chain(operands=operands, operators=[Token("&&", _), *_]):
            return [part for operand in operands for part in _conjuncts(operand)]
    return [node]


def _premises(node: Expression) -> list[Expression]:
    """What `P ==> Q` takes for granted. `!P || Q` and `k >= n || Q` are read likewise."""
    match node:
        case syntax.Chain(operands=[*premises, _], operators=[Token("==>", _), *_]):
            return [part for premise in premises for part in _conjuncts(premise)]
        case syntax.Chain(operands=[first, *_], operators=[Token("||", _), *_]):
            match unbracketed(first):
                case syntax.Prefix(operator=Token("!", _), operand=premise):
                    return _conjuncts(premise)
                case syntax.Chain(span, operands, [Token(sign, place)]) if sign in _DENIED:
                    return [syntax.Chain(span, operands, [Token(_DENIED[sign], place)])]
    return []


def _conclusion(node: syntax.Chain) -> Expression:
    if node.operators[0].text == "==>" or len(node.operands) == 2:
        return node.operands[-1]
    return syntax.Chain(syntax.hull(node.operands[1].span, node.span), node.operands[1:], node.operators[1:])


def is_harmless(node: Expression) -> bool:
    """Whether it only compares, adds or joins names and numbers, so that it cannot fail."""
    match unbracketed(node):
        case syntax.Chain(operands=operands, operators=signs):
            return all(sign.text not in ("/", "%", "<<", ">>") for sign in signs) and all(map(is_harmless, operands))
        case syntax.Prefix(operator=Token("!" | "-", _), operand=operand):
            return is_harmless(operand)
    return isinstance(unbracketed(node), syntax.Name | syntax.Constant)


def end_of(name: str, guard: Sequence[Expression], unknown: Collection[str], is_upper: bool) -> End | None:
    """A bound on the variable that has none of the `unknown` names. It may be found by way of one of those."""
    ends = [end for own, end in _orderings(guard, is_upper) if own == name]
    for end in ends:
        if names_in(end.expression).isdisjoint(unknown):
            return end
    for end in ends:
        other, shift = _shifted_name(end.expression)
        rest = [each for each in guard if name not in names_in(each)]
        if other in unknown and (further := end_of(other, rest, unknown, is_upper)):
            return End(further.expression, further.shift + shift + end.shift)
    return None


def _orderings(guard: Sequence[Expression], is_upper: bool) -> Iterator[tuple[str, End]]:
    """Each name that a comparison bounds from above, or from below, with that bound."""
    for each in map(unbracketed, guard):
        if isinstance(each, syntax.Chain) and len(each.operands) == 2:
            (a, b), sign = each.operands, each.operators[0].text
            pairs = {"<": [(a, b)], "<=": [(a, b)], ">": [(b, a)], ">=": [(b, a)], "==": [(a, b), (b, a)]}
            gap = 1 if sign in ("<", ">") else 0
            for lower, higher in pairs.get(sign, ()):
                name, shift = _shifted_name(lower if is_upper else higher)
                yield name, End(higher, -gap - shift) if is_upper else End(lower, gap - shift)


def _shifted_name(node: Expression) -> tuple[str, int]:
    """The name and the number in `k`, `k + 1` or `k - 1`. Anything else has an empty name."""
    match unbracketed(node):
        case syntax.Name(text=name):
            return name, 0
        case syntax.Chain(_, [syntax.Name(text=name), syntax.Constant(text=digit)], [Token("+" | "-" as sign, _)]):
            if len(digit) == 1 and digit.isdecimal():
                return name, int(sign + digit)
    return "", 0
