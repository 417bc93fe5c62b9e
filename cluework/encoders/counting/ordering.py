"""Orders the unknowns so that few constraints are open at any time."""

from collections.abc import Callable, Mapping, Sequence
from heapq import heappop, heappush
from itertools import accumulate

from cluework.encoders.grounding.nodes import Unknown

Scope = Sequence[Unknown]

_WIDEST = 60


def narrow_order(sizes: Mapping[Unknown, int], scopes: Sequence[Scope], check: Callable[[], None]) -> list[Unknown]:
    """The best of: the fewest values first, as declared, row by row, column by column, and greedily."""
    unknowns = list(sizes)
    scopes = [scope for scope in scopes if len(scope) > 1]

    def place(unknown: Unknown) -> list[int]:
        numbers = [each for each in unknown.arguments if isinstance(each, int)]
        return numbers if len(numbers) == len(unknown.arguments) else []

    orders = [sorted(unknowns, key=sizes.__getitem__), unknowns]
    orders += [sorted(unknowns, key=place), sorted(unknowns, key=lambda u: place(u)[::-1])]
    # One that takes in most of the unknowns is open all the way, whatever the order.
    orders.append(_greedy(unknowns, [scope for scope in scopes if len(scope) <= max(8, len(unknowns) // 2)], check))
    return min(orders, key=lambda order: _cost(order, scopes))


def _cost(order: Sequence[Unknown], scopes: Sequence[Scope]) -> int:
    """A guess at the number of states, from the open constraints or the unknowns that they have had, if fewer."""
    position = {unknown: at for at, unknown in enumerate(order)}
    constraints, unknowns, needed_until = [0] * len(order), [0] * len(order), dict[int, int]()
    for scope in scopes:
        places = [position[unknown] for unknown in scope]
        last = max(places)
        constraints[min(places)] += 1
        constraints[last] -= 1
        needed_until.update({at: max(last, needed_until.get(at, 0)) for at in places})
    for first, last in needed_until.items():
        unknowns[first] += 1
        unknowns[last] -= 1
    return sum(1 << min(*widths, _WIDEST) for widths in zip(accumulate(constraints), accumulate(unknowns), strict=True))


def _greedy(unknowns: Sequence[Unknown], scopes: Sequence[Scope], check: Callable[[], None]) -> list[Unknown]:
    """Of the unknowns in an open constraint, takes the one that opens fewest and closes most; and then the oldest."""
    holding: dict[Unknown, list[int]] = {unknown: [] for unknown in unknowns}
    for number, scope in enumerate(scopes):
        for unknown in scope:
            holding[unknown].append(number)
    left, met = [len(scope) for scope in scopes], dict[Unknown, int]()
    order: dict[Unknown, None] = {}

    def growth(unknown: Unknown) -> int:
        opened = [number for number in holding[unknown] if left[number] == len(scopes[number])]
        return len(opened) - len([number for number in holding[unknown] if left[number] == 1])

    for start in sorted(unknowns, key=lambda unknown: len(holding[unknown])):
        waiting = [(0, met.setdefault(start, len(met)), 0, start)]
        while waiting:
            unknown = heappop(waiting)[-1]
            if unknown in order:
                continue
            check()
            order[unknown] = None
            for number in holding[unknown]:
                left[number] -= 1
            changed = [n for n in holding[unknown] if left[n] in (1, len(scopes[n]) - 1)]
            for other in dict.fromkeys(u for number in changed for u in scopes[number] if u not in order):
                heappush(waiting, (growth(other), met.setdefault(other, len(met)), len(order), other))
    return list(order)
