"""The terms of a verification condition. Equal terms are one object, so the condition is a graph of linear size."""

from __future__ import annotations

from collections.abc import Container, Iterable, Sequence

from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.base.record import record
from cluework.dsl.program.ctypes import BOOL, VOID, CType
from cluework.dsl.program.tree import Input, Location, Symbol, location_name
from cluework.encoders.program.terms.bounds import Interval, interval
from cluework.encoders.program.terms.folding import folded, wrapped
from cluework.encoders.program.terms.operators import Operator

# A term takes about as much memory as this many steps of grounding a puzzle.
_STEPS_PER_TERM = 10

CLAUSES_PER_CHOICE = 6
"""For choosing between two bits."""

Detail = int | str | Span | Location | Input | None
_ON_ITSELF = {"==": 1, "<=": 1, ">=": 1, "!=": 0, "<": 0, ">": 0, "-": 0, "^": 0}


@record
class Term:
    """An operation on earlier terms, whose value lies within `bounds`. `operators.py` says what is in `detail`."""

    operator: Operator
    operands: tuple[Term, ...]
    type: CType
    detail: Detail
    blame: Span | None
    """The statement that first needed it, to name if a limit is passed."""
    bounds: Interval
    number: int
    """Terms are numbered as they are made, so each comes after its operands."""

    @property
    def value(self) -> int | None:
        """Its value if it is a constant, and else None."""
        return self.bounds[0] if self.operator == "constant" else None


class Terms:
    """Makes terms. If it `folds`, what is known is worked out. If not, the terms follow the source."""

    def __init__(self, budget: Budget, folds: bool) -> None:
        self.budget, self.folds = budget, folds
        self.blame: Span | None = None
        self.made: dict[tuple[object, ...], Term] = {}
        self.true, self.false = self.constant(1, BOOL), self.constant(0, BOOL)

    def make(self, operator: Operator, operands: Iterable[Term], ctype: CType, detail: Detail = None) -> Term:
        """The one term with these parts, as it stands: nothing is worked out."""
        parts = tuple(operands)
        key = (operator, parts, ctype, detail)
        term = self.made.get(key)
        if term is None:
            number = len(self.made)
            if not number % 64:
                self.budget.check()
                self.budget.limits.check("steps", _STEPS_PER_TERM * number, self.blame)
            bounds = self.bounds_of(operator, parts, ctype, detail)
            term = self.made[key] = Term(operator, parts, ctype, detail, self.blame, bounds, number)
        return term

    def bounds_of(self, operator: Operator, operands: Sequence[Term], ctype: CType, detail: Detail) -> Interval:
        """The interval that a new term with these parts gets."""
        first = operands[0].type if operands else ctype
        return interval(operator, detail, [operand.bounds for operand in operands], first, ctype)

    def constant(self, value: int, ctype: CType) -> Term:
        """The term for a value that the type has room for."""
        return self.make("constant", (), ctype, value)

    def truth(self, holds: bool) -> Term:
        """The constant `true` or `false`."""
        return self.true if holds else self.false

    def operate(self, operator: Operator, operands: Sequence[Term], ctype: CType, detail: Detail = None) -> Term:
        """The result of one of C's operators on numbers, or of `fits`."""
        if not self.folds:
            return self.make(operator, operands, ctype, detail)
        values = [each.bounds[0] for each in operands if each.operator == "constant"]
        if len(values) == len(operands):
            value = folded(operator, detail, values, operands[0].type, ctype)
            if value is not None:
                return self.constant(value, ctype)
        if len(operands) == 2 and (plain := self.without_work(operator, operands[0], operands[1], ctype)):
            return plain
        term = self.make(operator, operands, ctype, detail)
        return self.constant(term.bounds[0], ctype) if term.bounds[0] == term.bounds[1] else term

    def without_work(self, operator: Operator, a: Term, b: Term, ctype: CType) -> Term | None:
        """The result where it is plain, as in `a + 0` and `a == a`. Else None."""
        if a is b and operator in _ON_ITSELF:
            return self.constant(_ON_ITSELF[operator], ctype)
        if (b.value == 0 and operator in ("+", "-", "|", "^", "<<", ">>")) or (b.value == 1 and operator in ("*", "/")):
            return a
        if (a.value == 0 and operator in ("+", "|", "^")) or (a.value == 1 and operator == "*"):
            return b
        return None

    def convert(self, term: Term, ctype: CType) -> Term:
        """The term's value in another type, as C converts it."""
        if term.type.same_as(ctype) or ctype is VOID:
            return term
        if term.value is not None and (self.folds or ctype.low <= term.value <= ctype.high):
            return self.constant(wrapped(term.value, ctype), ctype)
        if not self.folds:
            return self.make("convert", [term], ctype)
        if unwidened(term) is not term:
            return self.convert(unwidened(term), ctype)
        result = self.make("convert", [term], ctype)
        return self.constant(result.bounds[0], ctype) if result.bounds[0] == result.bounds[1] else result

    def negation(self, term: Term) -> Term:
        """`!term`, without a double negation."""
        if term.operator == "constant":
            return self.false if term.detail else self.true
        return term.operands[0] if term.operator == "!" else self.make("!", [term], BOOL)

    def both(self, a: Term, b: Term) -> Term:
        """`a && b`, without constants or a repeated operand."""
        if a is self.false or b is self.false:
            return self.false
        if a is self.true:
            return b
        return a if b is self.true or b is a else self.make("&&", (a, b), BOOL)

    def all_of(self, terms: Iterable[Term]) -> Term:
        """The conjunction, which is true if there are no terms."""
        parts = [term for term in terms if term is not self.true]
        if self.false in parts or not parts:
            return self.false if parts else self.true
        return self.make("&&", parts, BOOL) if len(parts) > 1 else parts[0]

    def any_of(self, terms: Iterable[Term]) -> Term:
        """The disjunction, which is false if there are no terms."""
        parts = [term for term in terms if term is not self.false]
        if self.true in parts or not parts:
            return self.true if parts else self.false
        return self.make("||", parts, BOOL) if len(parts) > 1 else parts[0]

    def implies(self, premise: Term, conclusion: Term) -> Term:
        """`!premise || conclusion`"""
        return self.any_of([self.negation(premise), conclusion])

    def choose(self, condition: Term, then: Term, otherwise: Term) -> Term:
        """`condition ? then : otherwise`, or just the one that it is sure to be."""
        if condition.operator == "constant" or then is otherwise:
            return then if condition is self.true else otherwise
        return self.make("?:", (condition, then, otherwise), then.type)

    def suppose(self, fact: Term) -> None:
        """Says that later terms are likely to be asked about where this holds. Plain terms make no use of that."""

    def lemmas_for(self, term: Term) -> Sequence[Term]:
        """Truths that help a solver with this term."""
        return ()

    def refuse_too_big(self, needed: Iterable[Term]) -> None:
        """Raises `OverLimit` if one of these is an element that would take too many clauses."""
        for term in needed:
            if term.operator == "too big":
                assert isinstance(term.detail, int)
                self.budget.limits.check("clauses", term.detail, term.blame)


def needed_for(roots: Iterable[Term], done: Container[Term] = ()) -> list[Term]:
    """The terms that the roots depend on, operands first, short of those that are done."""
    needed: set[Term] = set()
    pending = list(roots)
    while pending:
        term = pending.pop()
        if term not in needed and term not in done:
            needed.add(term)
            pending += term.operands
    return sorted(needed, key=lambda term: term.number)


def variable_of(term: Term) -> str:
    """The name of the variable or the element that an input, a havoc or a version is a value of."""
    assert isinstance(term.detail, tuple) and isinstance(term.detail[0], Symbol)
    return location_name((term.detail[0], term.detail[1]))


def unwidened(term: Term) -> Term:
    """The term without an outer conversion that changes no value."""
    inner = term.operands[0] if term.operator == "convert" else term
    return inner if term.type.low <= inner.type.low and inner.type.high <= term.type.high else term
