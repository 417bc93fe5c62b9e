"""Ground terms and formulas: no variables are left, and what is known is a plain Python value.

Terms are total. Where one could lack a value, the grounder adds that condition to the nearest comparison.
The functions below build nodes and fold constants as they go.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from math import gcd, lcm
from operator import eq, ge, gt, le, lt, ne
from typing import Any, Literal, NamedTuple, assert_never

from cluework.base.limits import MAX_INTEGER, too_large
from cluework.base.record import record
from cluework.dsl.puzzle.domains import Value, show_key
from cluework.dsl.puzzle.tree import Arguments, Family, LogicalOperator

Operator = Literal["*", "//", "%", "**", "abs", "min", "max", "gcd", "lcm", "digit"]


@record
class Unknown:
    """One unknown of a family: a term, unless it is an `Atom`."""

    family: Family
    arguments: Arguments

    @property
    def key(self) -> str:
        """Its name in a result: `cell(1,2)`."""
        return show_key(self.family.name, self.arguments)


class Atom(Unknown):
    """An unknown truth value: a formula."""


@record
class Linear:
    """A sum of multiples of terms that are neither known nor linear."""

    terms: Sequence[tuple[int, Term]]
    constant: int


@record
class Count:
    """How many of the formulas are true."""

    formulas: Sequence[Formula]


@record
class Operation:
    """Arithmetic that is not linear. `calculate` gives its value, and `encoders/puzzle/terms.py` its circuit."""

    operator: Operator
    operands: Sequence[Term]


@record
class Tuple:
    """A tuple of which some items are not known. It only stands in `Within`, `Distinct` and a `Query`."""

    items: Sequence[Term]


@record
class Choice:
    """The term of the first branch whose condition holds."""

    branches: Sequence[tuple[Formula, Term]]
    otherwise: Term


@record
class Element:
    """An application to unknown arguments. `entries` are keyed by the values of `indices`, the unknown ones."""

    name: str
    arguments: Sequence[Term]
    indices: Sequence[Term]
    entries: Mapping[Arguments, Any]


class Holds(Element):
    """An `Element` of a predicate: a formula, which is false where there is no entry."""


class Step(Element):
    """`day + 2`. Its arguments are the name and the amount, and its one index is the place that they lead to."""


class Knowledge(Holds):
    """`knows` or `sure`, as a table of the worlds in which it is true. Its arguments are its subjects and givens."""

    view: Viewpoint


class Viewpoint(NamedTuple):
    """What stands behind a `Knowledge`. Each term comes with the condition under which it has a value."""

    subjects: Sequence[tuple[Any, Formula]]
    given: Sequence[tuple[Any, Formula]]


@record
class Not:
    """Negation."""

    operand: Formula


@record
class Gate:
    """`and`, `or`, `xor`, `<->`, or `->`, whose last operand follows from all the others."""

    operator: LogicalOperator
    operands: Sequence[Formula]


class Link(Gate):
    """An `and` in a line of sight: the link before, and an open cell. Unless named, the chain would be quadratic."""


@record
class IfFormula:
    """`if` on formulas."""

    condition: Formula
    then: Formula
    otherwise: Formula


@record
class Compare:
    """One of the `COMPARISONS` between two terms. Names are only compared by `=` and `!=`."""

    operator: str
    left: Term
    right: Term


@record
class Within:
    """The term is one of some known values."""

    term: Term
    values: Collection[Value]


@record
class Distinct:
    """The terms differ. With `conditions`, only those whose condition holds."""

    terms: Sequence[Term]
    conditions: Sequence[Formula] | None


@record
class Region:
    """A graph of the vertices that are `inside` and the `edges` that hold. As a formula, it hangs together."""

    inside: Mapping[Arguments, Formula]
    edges: Sequence[tuple[Arguments, Arguments, Formula]]


class Loop(Region):
    """A graph in one piece. It only stands beside the condition that a vertex has two edges or none."""


class Forest(Region):
    """A graph with no cycle. It only stands beside the condition that no vertex has three edges."""


class Tour(Region):
    """A graph in one piece. It only stands beside the condition that a vertex has one edge out and one in."""


class Digraph(Region):
    """A graph whose edges go one way, and may return to where they start. It only stands in `Reaches`."""


@record
class Reaches:
    """The two vertices hang together in the graph. In a `Digraph`, one or more edges lead from the one to the other."""

    graph: Region
    source: Arguments
    target: Arguments


@record
class RegionSize:
    """How many vertices hang together with this one, itself included."""

    graph: Region
    source: Arguments


@record
class Runs:
    """The true formulas stand in unbroken runs of these lengths, which are all positive."""

    formulas: Sequence[Formula]
    lengths: Sequence[int]


Term = Value | Unknown | Linear | Count | Operation | Choice | Element | Tuple | RegionSize
Formula = bool | Atom | Not | Gate | IfFormula | Compare | Within | Distinct | Holds | Region | Reaches | Runs

KNOWN = (int, str, tuple)
COMPARISONS = {"=": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


def negation(formula: Formula) -> Formula:
    """`not`. A double negation is kept."""
    return (not formula) if isinstance(formula, bool) else Not(formula)


def conjunction(formulas: Iterable[Formula]) -> Formula:
    """`and`, which is true for no formulas."""
    parts = [formula for formula in formulas if formula is not True]
    if False in parts:
        return False
    if len(parts) > 1:
        return Gate("and", parts)
    return parts[0] if parts else True


def disjunction(formulas: Iterable[Formula]) -> Formula:
    """`or`, which is false for no formulas."""
    parts = [formula for formula in formulas if formula is not False]
    if True in parts:
        return True
    if len(parts) > 1:
        return Gate("or", parts)
    return parts[0] if parts else False


def implication(premises: Sequence[Formula], conclusion: Formula) -> Formula:
    """The formula that the conclusion holds if all the premises do."""
    parts = [premise for premise in premises if premise is not True]
    if not parts or conclusion is True:
        return conclusion
    if False in parts:
        return True
    return negation(conjunction(parts)) if conclusion is False else Gate("->", [*parts, conclusion])


def parity(connective: Literal["xor", "<->"], formulas: Sequence[Formula]) -> Formula:
    """`xor`, or `<->` between two."""
    parts = [formula for formula in formulas if not isinstance(formula, bool)]
    if len(parts) == len(formulas):
        return Gate(connective, parts)
    rest = Gate("xor", parts) if len(parts) > 1 else disjunction(parts)
    # Each true operand negates the rest, and so does `<->`, which is the negation of `xor`.
    negations = formulas.count(True)
    if connective == "<->":
        negations += 1
    return negation(rest) if negations % 2 else rest


def if_formula(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    """`if` on formulas, which becomes something simpler if one of the three is known."""
    if isinstance(condition, bool):
        return then if condition else otherwise
    if isinstance(then, bool):
        return disjunction([condition, otherwise]) if then else conjunction([Not(condition), otherwise])
    if isinstance(otherwise, bool):
        return implication([condition], then) if otherwise else conjunction([condition, then])
    return IfFormula(condition, then, otherwise)


def comparison(relation: str, left: Term, right: Term) -> Formula:
    """Two terms under one of the `COMPARISONS`. Tuples are compared part by part, as in a dictionary."""
    if isinstance(left, KNOWN) and isinstance(right, KNOWN):
        return bool(COMPARISONS[relation](left, right))
    if isinstance(left, Tuple) or isinstance(right, Tuple):
        width = len((left if isinstance(left, Tuple) else right).items)  # type: ignore[union-attr]
        pairs = [(part(left, at), part(right, at)) for at in range(width)]
        if relation not in ("=", "!="):
            return _dictionary_order(relation, pairs)
        parts = [comparison(relation, one, other) for one, other in pairs]
        return conjunction(parts) if relation == "=" else disjunction(parts)
    return Compare(relation, left, right)


def _dictionary_order(relation: str, pairs: Sequence[tuple[Term, Term]]) -> Formula:
    """`(a, b) <= (c, d)` is `a < c or a = c and b <= d`."""
    result, strictly = comparison(relation, *pairs[-1]), relation.removesuffix("=")
    for one, other in reversed(pairs[:-1]):
        result = disjunction([comparison(strictly, one, other), conjunction([comparison("=", one, other), result])])
    return result


def at_least(term: Term, bound: int) -> Formula:
    """`term >= bound`, which is plain true for an unknown whose range starts there or above."""
    if isinstance(term, Unknown) and isinstance(values := term.family.domain.values, range) and values.start >= bound:
        return True
    return comparison(">=", term, bound)


def tuple_of(items: Sequence[Term]) -> Term:
    """A Python tuple if the items are all known, and else a `Tuple`."""
    for item in items:
        if not isinstance(item, KNOWN):
            return Tuple(items)
    return tuple(items)  # type: ignore[arg-type]


def part(term: Any, at: int) -> Term:
    """One item of a tuple, from 0. The tuple may be the value of an unknown."""
    if isinstance(term, tuple):
        return term[at]  # type: ignore[no-any-return]
    if isinstance(term, Tuple):
        return term.items[at]
    if isinstance(term, Element):
        parts = {key: part(entry, at) for key, entry in term.entries.items()}
        return Element(f"{term.name}[{at + 1}]", term.arguments, term.indices, parts)
    entries: dict[Arguments, Any] = {(value,): value[at] for value in term.family.domain.values}
    return Element(f"[{at + 1}]", [term], [term], entries) if entries else 0


def within(term: Term, values: Collection[Value]) -> Formula:
    """The formula that a term is one of the values. It is plain true where an unknown's domain shows so."""
    if isinstance(term, KNOWN):
        return term in values
    if isinstance(term, Unknown) and _is_inside(term.family.domain.members, values):
        return True
    return Within(term, values) if values else False


def _is_inside(some: Collection[Value], others: Collection[Value]) -> bool:
    if isinstance(some, range) and isinstance(others, range):
        return others.start <= some.start and some.stop <= others.stop
    return some == others


def distinct(terms: Sequence[Term], conditions: Sequence[Formula]) -> Formula:
    """The formula that the terms differ, among those whose condition holds. With no conditions, all count."""
    certain = all(condition is True for condition in conditions)
    if len(terms) < 2 or (certain and all(isinstance(term, KNOWN) for term in terms)):
        return len(set(terms)) == len(terms)
    return Distinct(terms, None if certain else conditions)


def linear(terms: Iterable[tuple[int, Any]]) -> Term:
    """The sum of pairs of a factor and a term, with inner sums flattened and known numbers added up."""
    parts: list[tuple[int, Term]] = []
    constant = 0
    for factor, term in terms:
        if isinstance(term, int):
            constant += factor * term
        elif not factor:
            continue
        elif isinstance(term, Linear):
            parts += [(factor * inner, part) for inner, part in term.terms]
            constant += factor * term.constant
        else:
            parts.append((factor, term))
    if not parts:
        return constant
    return parts[0][1] if len(parts) == 1 and parts[0][0] == 1 and not constant else Linear(parts, constant)


def addends(total: Term) -> tuple[list[tuple[int, Term]], int]:
    """A term as a sum of multiples, and a constant. Each formula of a count is an addend of its own."""
    whole = linear([(1, total)])
    if isinstance(whole, int):
        return [], whole
    terms, constant = (whole.terms, whole.constant) if isinstance(whole, Linear) else ([(1, whole)], 0)
    parts: list[tuple[int, Term]] = []
    for factor, term in terms:
        parts += [(factor, Count([each])) for each in term.formulas] if isinstance(term, Count) else [(factor, term)]
    return parts, constant


def count(formulas: Sequence[Formula]) -> Term:
    """How many of the formulas are true, with the known ones counted at once."""
    parts = [formula for formula in formulas if not isinstance(formula, bool)]
    return linear([(1, Count(parts) if parts else 0), (1, formulas.count(True))])


def choice(branches: Sequence[tuple[Formula, Term]], otherwise: Term) -> Term:
    """The term of the first branch whose condition holds. No condition may be false, and only the last true."""
    if branches and branches[-1][0] is True:
        branches, otherwise = branches[:-1], branches[-1][1]
    return Choice(branches, otherwise) if branches else otherwise


def calculate(function: Operator, values: Sequence[int]) -> int:
    """The value of an operation. A divisor of 0 counts as 1, and a negative exponent or place as 0, so there is one."""
    match function:
        case "*":
            return values[0] * values[1]
        case "//":
            return values[0] // (values[1] or 1)
        case "%":
            return values[0] % (values[1] or 1)
        case "**":
            base, exponent = values[0], max(0, values[1])
            if exponent * (abs(base).bit_length() - 1) > MAX_INTEGER.bit_length():
                raise too_large(None)
            return int(base**exponent)
        case "digit":
            rest = abs(values[0])
            for _ in range(min(values[1], rest.bit_length())):
                rest //= 10
            return rest % 10
        case "gcd":
            return gcd(*values)
        case "lcm":
            return _lcm(values)
        case "abs":
            return abs(values[0])
        case "min":
            return min(values)
        case "max":
            return max(values)
        case _:
            assert_never(function)


def _lcm(values: Sequence[int]) -> int:
    """The least common multiple. It stops as soon as that is too large, unless a 0 is still to come."""
    if 0 in values:
        return 0
    result = 1
    for value in values:
        result = lcm(result, value)
        if result >= MAX_INTEGER:
            raise too_large(None)
    return result


def operation(function: Operator, operands: Sequence[Term]) -> Term:
    """An operation on terms, or its value if they are all known."""
    values = [operand for operand in operands if isinstance(operand, int)]
    if len(values) == len(operands):
        return calculate(function, values)
    return operands[0] if len(operands) == 1 and function in ("min", "max") else Operation(function, operands)
