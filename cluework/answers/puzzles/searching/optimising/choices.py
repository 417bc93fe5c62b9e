"""Gathers the addends of a sum that exclude each other, so that the cores need not find that out one pair at a time.

In `3 * a + 7 * b + 5 * c`, where a clue allows one of the three at most, they become one addend that is 0, 3, 5 or 7.
"""

from collections.abc import Iterator

from cluework.answers.puzzles.searching.search import Search
from cluework.encoders.grounding import nodes
from cluework.encoders.integers import direct
from cluework.encoders.integers.binary import Number
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.narrowing import conjuncts
from cluework.encoders.puzzle.terms import WeightedSum
from cluework.logic.clauses import FALSE, Literal


def with_choices(search: Search, total: WeightedSum) -> WeightedSum:
    """The same sum, wherever the clues hold."""
    addends, constant = total
    # For each literal of a two-valued addend: the addend, and its values where the literal is true and false.
    pairs: dict[Literal, tuple[int, int, int]] = {}
    for at, (factor, number) in enumerate(addends):
        if isinstance(number, Cases) and len(number.literals) == 2:
            (one, is_one), (other, is_other) = number.literals.items()
            pairs[is_one], pairs[is_other] = (at, factor * one, factor * other), (at, factor * other, factor * one)
    left = dict(enumerate(addends))
    choices: list[tuple[int, Number]] = []
    for group, has_one in _exclusive_groups(search):
        members = {pairs[each][0]: each for each in group if each in pairs}
        # Once a row of a matrix is taken, the other rows will cover it better than the columns would.
        if len(members) < 3 or not members.keys() <= left.keys():
            continue
        options = []
        for literal in members.values():
            at, if_true, if_false = pairs[literal]
            del left[at]
            constant += if_false
            options.append((if_true - if_false, literal))
        none = FALSE if has_one and len(members) == len(group) else -search.circuit.any_of(members.values())
        choices.append((1, direct.from_options(search.circuit, [*options, (0, none)])))
    return [*left.values(), *choices], constant


def _exclusive_groups(search: Search) -> Iterator[tuple[list[Literal], bool]]:
    """Literals of which one holds at most, each group with whether one must."""
    for number in list(search.encoding.numbers.values()):
        if isinstance(number, Cases):
            yield list(number.literals.values()), True
    for fact in conjuncts(instance.formula for instance in search.grounded.instances):
        match fact:
            case nodes.Compare("=" | "<=" as operator, nodes.Count(formulas), 1):
                yield [*map(search.literal, formulas)], operator == "="
