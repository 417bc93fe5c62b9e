"""Sums and products as people do them: by bounds, and by listing the cases that are left."""

from collections.abc import Iterator, Mapping, Sequence
from math import inf, prod
from typing import Any, NamedTuple

from cluework.answers.explaining.finding.facts import CONTRADICTION
from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.ledger import Ledger
from cluework.answers.explaining.finding.notes import Notes
from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.logic.clauses import Literal

Row = tuple[Literal, ...]

SHORT_LIST, _AT_A_GLANCE, _FEW_UNKNOWNS = 6, 3, 4
DIFFERENCES = {"=": (0, 0), "<=": (-inf, 0), "<": (-inf, -1), ">=": (0, inf), ">": (1, inf)}
"""For each comparison, the least and the most by which its left side may exceed its right."""
_MOST_TRIED, _MOST_TRIED_IN_A_SUM, _MOST_TRIED_WHILE_SUPPOSING = 1_500, 20_000, 60


class Sum(NamedTuple):
    """Each unknown adds an amount, by the literal of its value. The total lies from `low` to `high`."""

    amounts: Mapping[Unknown, Mapping[Literal, int]]
    low: float
    high: float
    collected: nodes.Compare
    """The clue with each term once, on the side where it is positive."""

    @property
    def is_one_sided(self) -> bool:
        """Whether all the unknowns are on one side, as in `a + b = 4` but not in `a = b + 1`."""
        return len({max(own.values(), default=0) > 0 for own in self.amounts.values()}) == 1


def as_a_sum(formula: Formula, ledger: Ledger) -> Sum | None:
    """The comparison as a sum, or None unless it adds up terms that have one unknown each."""
    if not isinstance(formula, nodes.Compare) or formula.operator not in DIFFERENCES:
        return None
    if not any(isinstance(side, nodes.Linear) for side in (formula.left, formula.right)):
        return None
    whole = nodes.linear([(1, formula.left), (-1, formula.right)])
    if not isinstance(whole, nodes.Linear):
        return None
    amounts: dict[Unknown, dict[Literal, int]] = {}
    for factor, term in whole.terms:
        unknowns = walk.unknowns_in(term) or []
        if len(unknowns) != 1:
            return None
        (unknown,) = unknowns
        own = amounts.setdefault(unknown, dict.fromkeys(ledger.values[unknown].values(), 0))
        for value, literal in ledger.values[unknown].items():
            own[literal] += factor * walk.value_of(term, {unknown: value})
    low, high = DIFFERENCES[formula.operator]
    return Sum(amounts, low - whole.constant, high - whole.constant, _collected(whole, formula.operator))


def _collected(whole: nodes.Linear, operator: str) -> nodes.Compare:
    factors: dict[nodes.Term, int] = {}
    for factor, term in whole.terms:
        factors[term] = factors.get(term, 0) + factor
    left, right = ([(sign * factor, term) for term, factor in factors.items() if sign * factor > 0] for sign in (1, -1))
    if not left or (right and whole.constant > 0):
        return nodes.Compare(operator, nodes.linear([*left, (1, whole.constant)]), nodes.linear(right))
    return nodes.Compare(operator, nodes.linear(left), nodes.linear([*right, (-1, whole.constant)]))


class Overshoot(NamedTuple):
    """With each unknown at this value the total is nearest to its range, and still too high, or too low."""

    sum: Sum
    extremes: Mapping[Unknown, Literal]
    tried: Unknown | None
    is_too_high: bool


class Bounds:
    """Rules out the values that take a sum out of its range, even with all the other unknowns at their best."""

    def __init__(self, total: Sum, clue: int) -> None:
        self.sum, self.clues = total, (clue,)

    def infer(self, notes: Notes) -> Iterator[Inference]:
        for sign, limit in ((1, self.sum.high), (-1, -self.sum.low)):
            if limit < inf:
                yield from self._below(notes, sign, limit)

    def _below(self, notes: Notes, sign: int, limit: float) -> Iterator[Inference]:
        """What follows from keeping `sign` times the total at or under the limit."""
        amounts, extremes = self.sum.amounts, {}
        for unknown, own in amounts.items():
            extremes[unknown] = (min if sign > 0 else max)(notes.left(own), key=own.__getitem__)
        least = {unknown: sign * amounts[unknown][literal] for unknown, literal in extremes.items()}
        slack = limit - sum(least.values())

        def premises(but: Unknown | None) -> list[Literal]:
            return [-x for u, own in amounts.items() if u is not but for x in own if sign * own[x] < least[u]]

        if slack < 0:
            about = Overshoot(self.sum, extremes, None, sign > 0)
            yield Inference(How.BOUNDS, self.clues, premises(None), (CONTRADICTION,), about)
            return
        for unknown, own in amounts.items():
            if over := [x for x in notes.left(own) if sign * own[x] - least[unknown] > slack]:
                nearest = (min if sign > 0 else max)(over, key=own.__getitem__)
                about = Overshoot(self.sum, {**extremes, unknown: nearest}, unknown, sign > 0)
                yield Inference(How.BOUNDS, self.clues, premises(unknown), [-x for x in over], about)


class Ways(NamedTuple):
    """The ways to meet a clue, each with a value for the `unknowns` that are open."""

    unknowns: Sequence[Unknown]
    rows: Sequence[Row]
    is_in_any_order: bool
    sets: Sequence[tuple[Any, ...]]
    """The values of each way, once for all their orders if the order does not matter to the clue."""

    @property
    def is_at_a_glance(self) -> bool:
        """Whether they are few enough for an easy move."""
        return len(self.unknowns) < 2 or (self.is_in_any_order and len(self.sets) <= _AT_A_GLANCE)

    @property
    def is_long(self) -> bool:
        """Whether the list is so tedious to read that a short supposition is better."""
        return len(self.sets) > SHORT_LIST or (len(self.unknowns) > _FEW_UNKNOWNS and not self.is_in_any_order)


class _Listing(NamedTuple):
    """The ways that were left after the `crosses`. The clues in `rules` kept some of the values apart."""

    crosses: list[Literal]
    rows: list[Row]
    rules: set[int]

    def alive(self, notes: Notes) -> tuple[list[Row], list[Literal]]:
        """The ways that are left now, and crosses that rule out all the others."""
        why, rows, premises = notes.why, [], dict.fromkeys(self.crosses)
        for row in self.rows:
            killers = [-x for x in row if -x in why]
            if not killers:
                rows.append(row)
            elif premises.keys().isdisjoint(killers):
                premises[min(killers, key=notes.position.__getitem__)] = None
        notes.work += len(self.rows) // 10
        return rows, list(premises)


def _in_every_way(rows: Sequence[Row], undecided: Mapping[int, Sequence[Literal]]) -> list[Literal]:
    """For each undecided position, the value that all the rows have, or else crosses on those that none has."""
    conclusions: list[Literal] = []
    for at, left in undecided.items():
        used = {row[at] for row in rows}
        conclusions += used if len(used) == 1 else [-x for x in left if x not in used]
    return conclusions


class CaseList:
    """Lists the ways once there are few enough to try. Values that some other rule keeps apart are not combined."""

    def __init__(self, formula: Formula, unknowns: Sequence[Unknown], total: Sum | None, clue: int, ledger: Ledger):
        self.formula, self.unknowns, self.sum, self.ledger = formula, unknowns, total, ledger
        self.clues = (clue,)
        self.options = [list(ledger.values[unknown].values()) for unknown in unknowns]
        self._listings: list[_Listing] = []
        self._too_many = inf

    def infer(self, notes: Notes) -> Iterator[Inference]:
        """What holds in all the ways that are left, or a contradiction if there are none."""
        listing = self._latest(notes) or self._list(notes)
        if listing is None:
            return
        rows, premises = listing.alive(notes)
        undecided = {at: left for at, left in enumerate(map(notes.left, self.options)) if len(left) > 1}
        if conclusions := _in_every_way(rows, undecided) if rows else [CONTRADICTION]:
            ways = self._ways(rows, list(undecided))
            level = Level.EASY if ways.is_at_a_glance else Level.MODERATE
            yield Inference(How.CASES, (*self.clues, *sorted(listing.rules)), premises, conclusions, ways, level)

    def _latest(self, notes: Notes) -> _Listing | None:
        """The last listing that still holds. One made under a supposition goes when its crosses are rubbed out."""
        listings, why = self._listings, notes.why
        while listings and not all(x in why for x in listings[-1].crosses):
            listings.pop()
        return listings[-1] if listings and all(notes.counts([clue]) for clue in listings[-1].rules) else None

    def _ways(self, rows: Sequence[Row], undecided: Sequence[int]) -> Ways:
        """The rows as they are told: without the unknowns that are settled."""
        rows = list(dict.fromkeys([tuple([row[at] for at in undecided]) for row in rows]))
        is_in_any_order = self._is_in_any_order(undecided, rows)
        values: list[list[Any]] = [[self.ledger.facts[x].value for x in row] for row in rows]
        sets = list(dict.fromkeys([tuple(sorted(row) if is_in_any_order else row) for row in values]))
        return Ways([self.unknowns[at] for at in undecided], rows, is_in_any_order, sets)

    def _is_in_any_order(self, undecided: Sequence[int], rows: Sequence[Row]) -> bool:
        """Whether the order of the values does not matter. Except in a sum, it is tried by turning some rows round."""
        unknowns = [self.unknowns[at] for at in undecided]
        if len(unknowns) < 2 or any(unknown.family.domain is not unknowns[0].family.domain for unknown in unknowns):
            return False
        if self.sum:
            return len({tuple(self.sum.amounts[unknown].values()) for unknown in unknowns}) == 1
        if len(unknowns) < len(self.unknowns):
            return False
        return all(self._holds((*row[1:], row[0])) for row in rows[:20])

    def _list(self, notes: Notes) -> _Listing | None:
        """Lists the ways afresh, one unknown at a time. None if there are too many to try."""
        left = [*map(notes.left, self.options)]
        size, most = prod(map(len, left)), _MOST_TRIED_IN_A_SUM if self.sum else _MOST_TRIED
        if notes.depth:
            most = _MOST_TRIED_WHILE_SUPPOSING
        if size > 50 * most or 2 * size > self._too_many > 2 * _MOST_TRIED_WHILE_SUPPOSING:
            return None
        rules: set[int] = set()
        rows: list[Row] = [()]
        for at, options in enumerate(left):
            rivals = {x: self._rivals(x, left[:at], notes, rules) for x in options}
            rows = [(*row, x) for row in rows for x in options if rivals[x].isdisjoint(row)]
            if self.sum:
                rows = self._within_reach(rows, left)
            notes.work += len(rows) // 4
            if len(rows) > most:
                if not notes.depth:
                    self._too_many = size
                return None
        if not self.sum:
            notes.work += 3 * len(rows)
            rows = list(filter(self._holds, rows))
        crosses = [-x for options in self.options for x in options if -x in notes.why]
        self._listings.append(_Listing(crosses, rows, rules))
        return self._listings[-1]

    def _rivals(
        self, literal: Literal, earlier: Sequence[Sequence[Literal]], notes: Notes, rules: set[int]
    ) -> set[Literal]:
        """The earlier options that share a group with the literal. The clues of those groups join `rules`."""
        rivals: set[Literal] = set()
        for group in self.ledger.groups_of.get(literal, ()):
            shared = {x for options in earlier for x in options}.intersection(group.literals) - rivals
            if shared and notes.counts(group.clues):
                rivals |= shared
                rules.update(group.clues)
        return rivals

    def _within_reach(self, rows: list[Row], left: Sequence[Sequence[Literal]]) -> list[Row]:
        """Those of the unfinished rows that the remaining unknowns could still bring into the range of the sum."""
        assert self.sum is not None
        amounts = {x: amount for own in self.sum.amounts.values() for x, amount in own.items()}
        rest = [[amounts[x] for x in options] for options in left[len(rows[0]) :]] if rows else []
        low, high = self.sum.low - sum(map(max, rest)), self.sum.high - sum(map(min, rest))
        return [row for row in rows if low <= sum(map(amounts.__getitem__, row)) <= high]

    def _holds(self, row: Row) -> bool:
        values: list[Any] = [self.ledger.facts[x].value for x in row]
        return bool(walk.value_of(self.formula, dict(zip(self.unknowns, values, strict=True))))
