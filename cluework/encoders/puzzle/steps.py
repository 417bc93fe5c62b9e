"""Clauses for "one of these is the next number": a disjunction of equations that all have one term in common.

`y1 = x + 1 or y2 = x + 1` becomes, for each value v, `x = v -> y1 = v + 1 or y2 = v + 1`. That needs no literal for an
equation, and it rules v out as soon as no y can follow it.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from cluework.encoders.grounding import nodes, walk
from cluework.encoders.grounding.nodes import Formula, Unknown
from cluework.encoders.integers.direct import Cases
from cluework.encoders.puzzle.terms import TermEncoder
from cluework.logic.clauses import Clause

_MOST_PARTS = 8
_FEWEST_VALUES = 6


class _Equation(NamedTuple):
    """It holds where `a` and `b` have one of the `pairs` of values. No value is in two pairs."""

    a: Cases
    b: Cases
    pairs: list[tuple[Any, Any]]


def one_of_the_equations(terms: TermEncoder, formulas: Sequence[Formula]) -> tuple[list[Clause], set[Formula]]:
    """Clauses for the disjunction of those formulas that are such equations, and which those are. There may be none."""
    candidates = [each for each in formulas if type(each) is nodes.Compare and each.operator == "="]
    if len(candidates) < 2:
        return [], set()
    equations = {each: equation for each in candidates if (equation := _as_equation(terms, each))}
    sides = Counter(side for equation in equations.values() for side in (equation.a, equation.b))
    common = max(sides, key=sides.__getitem__, default=None)
    if common is None or sides[common] < 2:
        return [], set()
    clauses = {value: [-literal] for value, literal in common.literals.items()}
    taken: set[Formula] = set()
    for formula, (a, b, pairs) in equations.items():
        if common in (a, b):
            taken.add(formula)
            for x, y in pairs:
                clauses[x if common is a else y].append(b.literals[y] if common is a else a.literals[x])
    return list(clauses.values()), taken


def _as_equation(terms: TermEncoder, equation: nodes.Compare) -> _Equation | None:
    """The equation as pairs of values, if it has two unknowns and no term of it needs a table of both."""
    sides = (equation.left, equation.right)
    sizes = [_values_of_its_unknown(terms, part) for side in sides for part in _unknown_parts(side)]
    if len(sizes) != 2 or not all(sizes) or max(sizes) < _FEWEST_VALUES:
        return None
    if nodes.Linear not in map(type, sides):
        a, b = map(terms.number, sides)
        if not (isinstance(a, Cases) and isinstance(b, Cases)) or a is b:
            return None
        return _Equation(a, b, [(value, value) for value in a.literals if value in b.literals])
    match terms.sum([(1, equation.left), (-1, equation.right)]):
        case [(f, Cases() as a), (g, Cases() as b)], constant:
            rests = [(x, -constant - f * x) for x in a.literals]
            return _Equation(a, b, [(x, rest // g) for x, rest in rests if rest % g == 0 and rest // g in b.literals])
    return None


def _unknown_parts(side: nodes.Term) -> list[nodes.Term]:
    if isinstance(side, nodes.Linear):
        return [part for _, part in side.terms]
    return [] if isinstance(side, nodes.KNOWN) else [side]


def _values_of_its_unknown(terms: TermEncoder, term: nodes.Term) -> int:
    """How many values the term's one unknown has literals for. 0 if it has none, or several, or a wide one."""
    unknowns = walk.unknowns_in(term, _MOST_PARTS) or []
    number = terms.numbers.get(unknowns[0]) if len(unknowns) == 1 and type(unknowns[0]) is Unknown else None
    return len(number.literals) if isinstance(number, Cases) else 0
