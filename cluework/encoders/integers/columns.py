"""An equation added up as on paper, one decimal column at a time.

SEND + MORE = MONEY has few letters in each column. Binary addition would mix them all up, and leave far more to search.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from cluework.encoders.integers import binary
from cluework.encoders.integers.direct import Cases
from cluework.logic.clauses import Clause

Terms = Sequence[tuple[int, Cases]]

# Past these, binary addition is about as good, and much smaller.
_MOST_COLUMNS = 40
_MOST_TERMS = 7
_MOST_VALUES = 100


class Column(NamedTuple):
    terms: Terms
    constant: int


def columns_of(terms: Terms, constant: int) -> list[Column] | None:
    """The columns of a sum, with the units first. None if the sum does not look like a word sum."""
    columns: list[Column] = []
    while terms or constant:
        column = Column([(_units(f), number) for f, number in terms if _units(f)], _units(constant))
        low, high = binary.bounds(column.terms)
        if len(columns) == _MOST_COLUMNS or len(column.terms) > _MOST_TERMS or high - low > _MOST_VALUES:
            return None
        columns.append(column)
        terms, constant = [(_tens(f), number) for f, number in terms if _tens(f)], _tens(constant)
    return columns


def _units(number: int) -> int:
    """The last digit, from -5 to 4. A letter in the left's hundreds and the right's units has 99 = 100 - 1."""
    return (number + 5) % 10 - 5


def _tens(number: int) -> int:
    return (number - _units(number)) // 10


def come_to_zero(columns: Sequence[Column], add: Callable[[Terms, int], Cases]) -> list[Clause]:
    """Clauses that make each column and its carry a multiple of ten, with nothing carried out of the last."""
    clauses: list[Clause] = []
    carry = add([], 0)
    for terms, constant in columns:
        is_known = carry.low == carry.high
        total = add(terms, constant + carry.low) if is_known else add([*terms, (1, carry)], constant)
        clauses += total.within({value for value in total.literals if value % 10 == 0})
        carry = total.mapped(lambda value: value // 10)
    return clauses + carry.within({0})
