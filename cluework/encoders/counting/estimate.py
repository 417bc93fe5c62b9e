"""How much work a sweep would be at most, worked out before any diagram is built.

Between two levels, the states are no more than the product of what each open formula or term could have left. Nor are
they more than the ways to give values to the earlier unknowns that those have had.
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from math import comb, gcd
from typing import Any, NamedTuple

from cluework.dsl.puzzle.domains import Value
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.encoders.puzzle.narrowing import as_view, conjuncts
from cluework.encoders.puzzle.ties import shifted

Values = Mapping[Unknown, Sequence[Value]]

MOVES_PER_CONFLICT = 400
MOVES_IN_DIAGRAMS_PER_CONFLICT = 6
"""So many take about as long as one conflict of a compiled engine."""

_PAST_ANY_SWEEP = 10**12


class Estimate(NamedTuple):
    """The `moves` from a state by a value, and how many of those the diagrams themselves have."""

    moves: int
    in_diagrams: int


def estimate(diagrams: Sequence[tuple[Any, Sequence[Unknown]]], values: Values) -> Estimate:
    """For ground formulas and terms, each with its unknowns. `values` has those in the order of the sweep."""
    order = [unknown for unknown in values if len(values[unknown]) > 1]
    level = {unknown: at for at, unknown in enumerate(order)}
    by_nodes, by_values, needed_until, in_diagrams = [1] * len(order), [1] * len(order), list(range(len(order))), 0
    for node, unknowns in diagrams:
        scope = sorted([unknown for unknown in unknowns if unknown in level], key=level.__getitem__)
        for unknown, following, width in zip(scope, scope[1:], _widths(node, scope, values), strict=False):
            _multiply(by_nodes, range(level[unknown] + 1, level[following] + 1), width)
            needed_until[level[unknown]] = max(needed_until[level[unknown]], level[scope[-1]])
            in_diagrams += 0 if _is_a_group(node) else width * len(values[following])
    for at, unknown in enumerate(order):
        _multiply(by_values, range(at + 1, needed_until[at] + 1), len(values[unknown]))
    states = map(min, by_nodes, by_values)
    return Estimate(
        sum(count * len(values[unknown]) for count, unknown in zip(states, order, strict=True)), in_diagrams
    )


def moves_in_diagrams(formulas: Iterable[Formula], most: int) -> int:
    """A quick guess at `Estimate.in_diagrams`, in no particular order of the unknowns. It stops at `most`."""
    moves = 0
    for part in conjuncts(formulas):
        scope = [] if _is_a_group(part) else walk.unknowns_in(part) or []
        if moves >= most or any(unknown.family.domain.size > most for unknown in scope):
            return most
        values = {unknown: unknown.family.domain.values for unknown in scope}
        widths = _widths(part, scope, values) if len(scope) > 1 else ()
        moves += sum(width * len(values[unknown]) for width, unknown in zip(widths, scope[1:], strict=False))
    return min(moves, most)


def _multiply(products: list[int], levels: range, factor: int) -> None:
    for at in levels:
        products[at] = min(products[at] * factor, _PAST_ANY_SWEEP)


def _is_a_group(node: Any) -> bool:
    return isinstance(node, nodes.Distinct) and not node.conditions and all(map(as_view, node.terms))


def _widths(node: Any, scope: Sequence[Unknown], values: Values) -> Iterator[int]:
    """After each unknown of the scope, how many different things could be left of the node."""
    by_values = accumulate([len(values[u]) for u in scope], lambda a, b: min(a * b, _PAST_ANY_SWEEP))
    if _is_a_group(node):
        return _subsets(node, scope, values)
    if isinstance(node, nodes.Gate) and node.operator in ("or", "->", "xor", "<->"):
        if all(len(walk.unknowns_in(operand) or ()) == 1 for operand in node.operands):
            return (2 for _ in scope)
    elif isinstance(node, nodes.Compare) and (sums := _partial_sums(node, scope, values)):
        return map(min, by_values, sums)
    return by_values


def _subsets(group: nodes.Distinct, scope: Sequence[Unknown], values: Values) -> Iterator[int]:
    shifts = dict(view for view in map(as_view, group.terms) if view)
    taken = {shifted(values[u][0], shift) for u, shift in shifts.items() if len(values[u]) == 1}
    possible: set[Value] = set()
    for done, unknown in enumerate(scope, 1):
        possible.update(shifted(value, shifts[unknown]) for value in values[unknown])
        yield min(comb(len(possible - taken), done), _PAST_ANY_SWEEP)


def _partial_sums(comparison: nodes.Compare, scope: Sequence[Unknown], values: Values) -> list[int]:
    """For a test on a sum in which each term hangs on one unknown: how many sums so far matter. Else nothing."""
    if not any(isinstance(side, nodes.Linear | nodes.Count) for side in (comparison.left, comparison.right)):
        return []
    addends, constant = nodes.addends(nodes.linear([(1, comparison.left), (-1, comparison.right)]))
    amounts: dict[Unknown, Counter[Value]] = {}
    for factor, term in addends:
        unknowns = walk.unknowns_in(term) or []
        if len(unknowns) != 1:
            return []
        (unknown,) = unknowns
        own = amounts.setdefault(unknown, Counter())
        for value in values[unknown]:
            own[value] += factor * walk.value_of(term, {unknown: value})
    lows = {unknown: min(own.values()) for unknown, own in amounts.items()}
    spans = [max(amounts[unknown].values()) - lows[unknown] for unknown in scope]
    step = gcd(*(amount - lows[unknown] for unknown, own in amounts.items() for amount in own.values())) or 1
    room, whole = -constant - sum(lows.values()), sum(spans)
    # The test is still open only if what is to come could bring the sum to the bound.
    return [max(0, min(so_far, room, whole - so_far, whole - room)) // step + 2 for so_far in accumulate(spans)]
