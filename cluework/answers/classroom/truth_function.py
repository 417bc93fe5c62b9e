"""A truth function given by its column, as in `--values FTTF --atoms P,Q`."""

import re
from itertools import product
from typing import NamedTuple

from cluework.answers.classroom.choices import items_of
from cluework.base.errors import Mistake
from cluework.base.text import plural
from cluework.logic.formula import AND, OR, Atom, Formula, Not, joined
from cluework.logic.problem import Premise, Problem, TooBigToShow

MAX_TABLE_ATOMS = 10
_USUAL_ATOMS = "PQRSUVWXYZ"


class TruthFunction(NamedTuple):
    """A problem whose one premise lists the true rows. `first` is the value of every atom in the first row."""

    problem: Problem
    first: bool


def read_truth_function(values: str, atoms: str | None) -> TruthFunction:
    """The function with this column. T and F start from the row of all T, and 0 and 1 count up from all 0."""
    column = re.sub(r"[\s,]", "", values).upper()
    if not re.fullmatch("[TF]+|[01]+", column):
        raise Mistake(None, "--values takes a T or F for each row, or else a 0 or 1 for each row")
    count = len(column).bit_length() - 1
    if len(column) != 2**count:
        raise Mistake(None, f"--values has {len(column)} rows, but a truth table has 2, 4, 8 or another power of two")
    if count > MAX_TABLE_ATOMS:
        raise TooBigToShow("a truth table", f"{MAX_TABLE_ATOMS} atoms, and it has {count}")
    names = list(_USUAL_ATOMS[:count]) if atoms is None else items_of(atoms)
    if len(names) != count:
        needed = f"{plural(len(names), 'atom')}, which would need {plural(2 ** len(names), 'value')}"
        raise Mistake(None, f"--atoms has {needed}, and --values has {len(column)}")
    for name in names:
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise Mistake(None, f"--atoms takes names, and '{name}' is not one")
        if names.count(name) > 1:
            raise Mistake(None, f"--atoms has '{name}' twice")
    named = tuple(Atom(number, name) for number, name in enumerate(names, 1))
    first = column[0] in "TF"
    rows: list[Formula] = []
    for row, value in zip(product((first, not first), repeat=count), column, strict=True):
        if value in "T1":
            rows.append(joined(AND, [atom if true else Not(atom) for atom, true in zip(named, row, strict=True)]))
    return TruthFunction(Problem(named, (Premise("the true rows", joined(OR, rows)),)), first)
