"""The patterns that solvers have names for. Each is said once, for groups of any kind."""

from collections.abc import Iterator, Sequence
from itertools import product

from cluework.answers.explaining.finding.inferences import How, Inference, Level
from cluework.answers.explaining.finding.ledger import Group
from cluework.answers.explaining.finding.notes import Notes
from cluework.answers.puzzles.showing.axes import Item, axes_of, items_of
from cluework.logic.clauses import Literal

Options = tuple[Group, list[Literal]]


def patterns(notes: Notes) -> Iterator[Inference]:
    """The inferences by pointing, by locked pairs, and by two items that no third could go with."""
    full = [group for group in notes.ledger.groups if group.is_full and notes.counts(group.clues)]
    undecided = [(group, left) for group in full if len(left := notes.left(group.literals)) > 1]
    notes.work += len(full)
    yield from _pointing(notes, undecided)
    yield from _locked_pairs(notes, [each for each in undecided if len(each[1]) == 2])
    yield from _apart(notes)


def _others(notes: Notes, group: Group, literal: Literal) -> list[Group]:
    return [other for other in notes.ledger.groups_of[literal] if other is not group and notes.counts(other.clues)]


def _used_up(notes: Notes, how: How, options: Sequence[Options], taken: Sequence[Group]) -> Iterator[Inference]:
    """Each of the options takes the one literal of a group, which leaves none for anything else."""
    own = {literal for _, left in options for literal in left}
    if crosses := [-x for group in taken for x in notes.left(group.literals) if x not in own]:
        clues = [clue for group in (*(group for group, _ in options), *taken) for clue in group.clues]
        premises = [-x for group, left in options for x in group.literals if x not in left]
        yield Inference(how, list(dict.fromkeys(clues)), premises, crosses, options, Level.MODERATE)


def _pointing(notes: Notes, undecided: Sequence[Options]) -> Iterator[Inference]:
    """The 5 of a box is in one row of it, so that row has no 5 elsewhere."""
    for group, left in undecided:
        for other in _others(notes, group, left[0]):
            if all(other in notes.ledger.groups_of[literal] for literal in left):
                yield from _used_up(notes, How.POINTING, [(group, left)], [other])


def _locked_pairs(notes: Notes, pairs: Sequence[Options]) -> Iterator[Inference]:
    """Two cells with the same two values, two values with the same two cells, or an X-wing."""
    seen: dict[frozenset[Group], Options] = {}
    for group, left in pairs:
        for taken in product(*[_others(notes, group, literal) for literal in left]):
            first = seen.setdefault(frozenset(taken), (group, left))
            if taken[0] is not taken[1] and set(first[1]).isdisjoint(left):
                yield from _used_up(notes, How.LOCKED_PAIR, [first, (group, left)], taken)


def _apart(notes: Notes) -> Iterator[Inference]:
    """Two items do not go together if each item of some third axis is ruled out for one of them."""
    ledger, why = notes.ledger, notes.why
    for grid in ledger.grids:
        complete = [items for items in map(items_of, axes_of(grid)) if len(items) == grid[0].domain.size]
        for cell, (a, b) in ledger.items.items():
            for items in complete if notes.is_open(cell) else ():
                if (a, items[0]) not in ledger.cells or (b, items[0]) not in ledger.cells:
                    continue
                if all(-ledger.cells[a, item] in why or -ledger.cells[b, item] in why for item in items):
                    yield _kept_apart(notes, cell, items)


def _kept_apart(notes: Notes, cell: Literal, items: Sequence[Item]) -> Inference:
    """The cross on the cell, argued from the one of its two items that has fewer of these left."""
    cells = notes.ledger.cells
    left = {one: [item for item in items if -cells[one, item] not in notes.why] for one in notes.ledger.items[cell]}
    one, other = sorted(left, key=lambda each: len(left[each]))
    premises = [-cells[other if item in left[one] else one, item] for item in items]
    return Inference(How.APART, (), premises, (-cell,), (one, left[one], items[0].axis), Level.MODERATE)
