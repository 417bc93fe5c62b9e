"""Terms that know their polynomials, which settles what a SAT solver cannot: that two products are equal.

Terms with the same polynomial are one term. An equation is known by the difference of its sides, so

    s == a * i        s + a == a * (i + 1)

are one term too. What is left is done by *lemmas*: where `i == n` is supposed, `s == a * n` says what those two say.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from heapq import heappop, heappush
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.dsl.program.ctypes import BOOL, INT, LONG, VOID, CType
from cluework.encoders.program.terms.folding import wrapped
from cluework.encoders.program.terms.operators import Operator
from cluework.encoders.program.terms.polynomials import (
    Monomial,
    Polynomial,
    combined,
    degree,
    eliminated,
    in_order,
    is_bit,
    product,
    quotient,
    span_of,
    weight,
)
from cluework.encoders.program.terms.terms import Detail, Term, Terms
from cluework.encoders.program.terms.widening import Unwrapper, agreements

_MOST_MONOMIALS, _HIGHEST_DEGREE = 40, 8
_MOST_TRIES, _MOST_LEMMAS, _MOST_HYPOTHESES = 60, 6, 8
_EASY_WEIGHT = 8
"""A solver needs no help to compare two unknowns."""

Key = tuple[int, frozenset[tuple[Monomial, int]]]


class Equation(NamedTuple):
    """That the polynomial is 0, modulo two to the `bits`."""

    difference: Polynomial
    bits: int


class Algebra(Terms):
    def __init__(self, budget: Budget) -> None:
        super().__init__(budget, folds=True)
        self._polynomials: dict[Term, Polynomial] = {}
        """Each modulo the width of its term. An atom has none."""
        self._with_value: dict[Key, Term] = {}
        self._that_is_zero: dict[Key, Term] = {}
        self._equations: dict[Term, Equation] = {}
        self._hypotheses: dict[Term, dict[Term, None]] = {}
        """For each atom, the supposed equations that hold it."""
        self._from_lemmas: set[Term] = set()
        self._unwrapped: set[Term] = set()

    # Polynomials

    def polynomial(self, term: Term, bits: int) -> Polynomial:
        """A polynomial for the term's value modulo two to the `bits`."""
        if term.value is not None:
            return combined([(term.value, {(): 1})], bits)
        if term.operator == "!":
            return {(): 1, (term.operands[0],): -1}
        own = self._polynomials.get(term)
        if own is None or bits == term.type.bits:
            return {(term,): 1} if own is None else own
        if bits > term.type.bits:
            # Widening keeps the polynomial only if it cannot have wrapped: (long)(x + 1) is not always (long)x + 1.
            low, high = span_of(own)
            return own if term.type.low <= low and high <= term.type.high else {(term,): 1}
        # An atom that was too narrow to take apart may be wide enough now: (char)((char)x + 1) is (char)(x + 1).
        parts = []
        for monomial, coefficient in own.items():
            factors: list[Polynomial] = [
                self.polynomial(atom, bits) if bits <= atom.type.bits < term.type.bits else {(atom,): 1}
                for atom in monomial
            ]
            if sum(map(len, factors)) > _MOST_MONOMIALS or len([each for each in factors if len(each) > 1]) > 2:
                return {(term,): 1}
            one: Polynomial = {(): 1}
            parts.append((coefficient, reduce(lambda a, b: product(a, b, bits), factors, one)))
        return combined(parts, bits)

    def _expanded(self, operator: Operator, operands: Sequence[Term], ctype: CType) -> Polynomial | None:
        """The polynomial of an operation's result, or None if it is not taken apart."""
        bits, last = ctype.bits, operands[-1].value
        if operator == "<<" and last is not None and 0 <= last < bits:
            return combined([(1 << last, self.polynomial(operands[0], bits))], bits)
        # By a power of two it is only a mask, which is easier as it is.
        is_a_remainder = operator == "%" and (last is None or last & (last - 1))
        if operator not in ("+", "-", "*", "~") and not is_a_remainder:
            return None
        a, b = self.polynomial(operands[0], bits), self.polynomial(operands[-1], bits)
        if len(operands) == 1:
            return combined([(-1, a), (-1, {(): 1} if operator == "~" else {})], bits)
        if operator == "%":
            whole = self.polynomial(self.operate("/", operands, ctype), bits)
            return combined([(1, a), (-1, product(whole, b, bits))], bits)
        if operator == "*":
            return product(a, b, bits) if len(a) * len(b) <= 2 * _MOST_MONOMIALS else None
        return combined([(1, a), (1 if operator == "+" else -1, b)], bits)

    def _note(self, term: Term, polynomial: Polynomial | None) -> Term:
        """Gives the term, and keeps its polynomial if that is small."""
        if polynomial is not None and _is_small(polynomial) and term.value is None and (term,) not in polynomial:
            self._polynomials.setdefault(term, polynomial)
        return term

    def _built(self, polynomial: Polynomial, ctype: CType) -> Term:
        """A term that computes the polynomial."""
        total = self.constant(0, ctype)
        for monomial, coefficient in in_order(polynomial):
            part = self.constant(1, ctype)
            for atom in monomial:
                if not is_bit(atom):
                    part = super().operate("*", (part, self.convert(atom, ctype)), ctype)
            part = super().operate("*", (part, self.constant(wrapped(abs(coefficient), ctype), ctype)), ctype)
            part = super().choose(self.all_of(filter(is_bit, monomial)), part, self.constant(0, ctype))
            total = super().operate("+" if coefficient > 0 else "-", (total, part), ctype)
        return total

    # Terms

    def operate(self, operator: Operator, operands: Sequence[Term], ctype: CType, detail: Detail = None) -> Term:
        """Like that of `Terms`, but results with one polynomial are one term, and so are equations."""
        if operands[0].type.bits == 1 or all(each.operator == "constant" for each in operands):
            return super().operate(operator, operands, ctype, detail)
        if operator in ("==", "!="):
            equal = self._equal(*operands)
            return equal if operator == "==" else self.negation(equal)
        if operator == "*":
            for choice, other in (operands, operands[::-1]):
                if _is_a_choice_of_constants(choice) and other.value is None:
                    condition, *arms = choice.operands
                    return self.choose(condition, *[self.operate("*", (other, arm), ctype) for arm in arms])
        polynomial = self._expanded(operator, operands, ctype)
        if polynomial is None or not _is_small(polynomial):
            return super().operate(operator, operands, ctype, detail)
        return self._with_polynomial(polynomial, operator, operands, ctype)

    def _with_polynomial(
        self, polynomial: Polynomial, operator: Operator, operands: Sequence[Term], ctype: CType
    ) -> Term:
        """The term for an operation that has this polynomial: an earlier one with the same, or else a new one."""
        key = ctype.bits, frozenset(polynomial.items())
        if key in self._with_value and operator != "%":
            return self.convert(self._with_value[key], ctype)
        # x + 1 + 1 becomes x + 2, so a counter is no chain of adders.
        unknowns = [monomial for monomial in polynomial if monomial]
        is_simple = not unknowns or (len(unknowns) == 1 and len(unknowns[0]) == 1 and not is_bit(unknowns[0][0]))
        term = self._built(polynomial, ctype) if is_simple else super().operate(operator, operands, ctype)
        self._with_value.setdefault(key, term)
        return self._note(term, polynomial)

    def convert(self, term: Term, ctype: CType) -> Term:
        """Like that of `Terms`, and the result keeps its operand's polynomial."""
        result = super().convert(term, ctype)
        if result is term or ctype in (BOOL, VOID) or result.operator != "convert" or result in self._polynomials:
            return result
        return self._note(result, self.polynomial(result.operands[0], ctype.bits))

    def choose(self, condition: Term, then: Term, otherwise: Term) -> Term:
        """Like that of `Terms`. If the two values differ by little, the choice gets a polynomial."""
        result = super().choose(condition, then, otherwise)
        if result is then or result is otherwise or then.type.bits <= 1 or result in self._polynomials:
            return result
        bits = then.type.bits
        a, b = self.polynomial(then, bits), self.polynomial(otherwise, bits)
        change = combined([(1, a), (-1, b)], bits)
        is_a_step = len(change) <= 2 and any(degree(monomial) for monomial in a if monomial in b)
        if is_a_step or (len(change) <= 4 and not any(map(degree, change))):
            self._note(result, combined([(1, b), (1, product(self.polynomial(condition, bits), change, bits))], bits))
        return result

    # Equations

    def _equal(self, a: Term, b: Term) -> Term:
        bits = a.type.bits
        left, right = self.polynomial(a, bits), self.polynomial(b, bits)
        difference = combined([(1, left), (-1, right)], bits)
        if (b.bounds[1] < a.bounds[0] or a.bounds[1] < b.bounds[0]) and difference:
            return self.false
        cancels = weight(difference) < weight(left) + weight(right)
        return self.is_zero(difference, bits, None if cancels else (a, b))

    def is_zero(self, polynomial: Polynomial, bits: int, sides: tuple[Term, Term] | None = None) -> Term:
        """That the polynomial is 0. `sides` are two terms with this difference, if there are such."""
        if not any(polynomial):
            return self.false if polynomial else self.true
        if in_order(polynomial)[0][1] < 0:
            polynomial = combined([(-1, polynomial)], bits)
        key = bits, frozenset(polynomial.items())
        if key not in self._that_is_zero:
            if sides is None:
                ctype = {INT.bits: INT, LONG.bits: LONG}.get(bits, CType(f"int{bits}_t", bits, True))
                plus, minus = ({m: sign * c for m, c in polynomial.items() if sign * c > 0} for sign in (1, -1))
                sides = self._built(plus, ctype), self._built(minus, ctype)
            term = self._that_is_zero[key] = super().operate("==", sides, BOOL)
            if term.value is None:
                self._equations.setdefault(term, Equation(polynomial, bits))
        return self._that_is_zero[key]

    def suppose(self, fact: Term) -> None:
        """Keeps the equations in the fact as hypotheses for lemmas."""
        pending, seen = [fact], 0
        while pending and seen < 50:
            term, seen = pending.pop(), seen + 1
            if term.operator in ("&&", "||"):
                pending += term.operands
            for monomial in self._equations[term].difference if term in self._equations else ():
                for atom in monomial:
                    self._hypotheses.setdefault(atom, {})[term] = None

    def lemmas_for(self, term: Term) -> Sequence[Term]:
        """Truths that link a product or a quotient to a narrower one, and a hard equation to simpler ones."""
        if term.operator in ("*", "/"):
            return list(agreements(self, term))
        if term.operator == "%" and term.operands[1].value is None:
            return list(self._about_a_remainder(term))
        if term not in self._equations or term in self._from_lemmas:
            return ()
        if weight(self._equations[term].difference) <= _EASY_WEIGHT:
            return ()
        return [*self._if_nothing_wraps(term), *self._by_hypotheses(term)]

    def _about_a_remainder(self, term: Term) -> Iterator[Term]:
        """Lemmas: by a positive divisor, it is smaller than that in size, and has the dividend's sign or is 0."""
        (dividend, divisor), zero = term.operands, self.constant(0, term.type)

        def less(a: Term, b: Term) -> Term:
            return self.operate("<", (a, b), BOOL)

        yield self.implies(less(zero, divisor), less(term, divisor))
        if term.type.signed:
            yield self.implies(less(zero, divisor), less(self.operate("-", [divisor], term.type), term))
            yield self.implies(self.both(less(zero, divisor), less(term, zero)), less(dividend, zero))

    def _if_nothing_wraps(self, term: Term) -> list[Term]:
        """A lemma: if nothing wraps, the equation says the same with its narrow atoms taken apart."""
        if term in self._unwrapped:
            return []
        difference, bits = self._equations[term]
        unwrapper = Unwrapper(self, self.polynomial, bits)
        exact = unwrapper.of_polynomial(difference, self.true)
        if not unwrapper.premises or not _is_small(exact):
            return []
        same = self.is_zero(exact, bits)
        self._unwrapped.add(same)
        return [self.implies(self.all_of(unwrapper.premises), self.make("==", (term, same), BOOL))]

    def _by_hypotheses(self, term: Term) -> list[Term]:
        """Lemmas: given some supposed equations, this one says the same as a much simpler one."""
        start, bits = self._equations[term]
        found: list[tuple[int, int, Polynomial, tuple[Term, ...]]] = []
        frontier: list[tuple[int, int, Polynomial, tuple[Term, ...]]] = [(weight(start), 0, start, (term,))]
        tries = 0
        while frontier and tries < _MOST_TRIES:
            _, _, polynomial, used = heappop(frontier)
            for hypothesis, simpler in self._reductions(polynomial, bits, used):
                tries += 1
                entry = weight(simpler), tries, simpler, (*used, hypothesis)
                if entry[0] < weight(start):
                    found.append(entry)
                if len(used) < 4 and any(simpler):
                    heappush(frontier, entry)
        found.sort(key=lambda entry: (entry[0], len(entry[3]), entry[1]))
        lemmas = []
        for _, _, simpler, (_, *hypotheses) in found[:_MOST_LEMMAS]:
            known = len(self.made)
            same = self.is_zero(simpler, bits)
            if same.number >= known:
                self._from_lemmas.add(same)
            lemmas.append(self.implies(self.all_of(hypotheses), self.make("==", (term, same), BOOL)))
        return lemmas

    def _reductions(self, polynomial: Polynomial, bits: int, used: Sequence[Term]) -> list[tuple[Term, Polynomial]]:
        """Each unused hypothesis that removes a monomial, with the polynomial that it leaves."""
        atoms = dict.fromkeys(atom for monomial, _ in in_order(polynomial) for atom in monomial if not is_bit(atom))
        nearby = dict.fromkeys(
            each for atom in atoms for each in list(self._hypotheses.get(atom, ()))[-_MOST_HYPOTHESES:]
        )
        reductions = []
        for equation in nearby:
            hypothesis, zero = self._at_width(equation, bits)
            if hypothesis in used or len(zero) > 4 * _MOST_MONOMIALS:
                continue
            for pivot, _ in in_order(zero):
                is_alone = all(quotient(other, pivot) is None for other in zero if other != pivot)
                if degree(pivot) == len(pivot) > 0 and is_alone:
                    simpler = eliminated(polynomial, zero, pivot, bits)
                    if simpler is not None and simpler is not polynomial:
                        reductions.append((hypothesis, simpler))
        return reductions

    def _at_width(self, equation: Term, bits: int) -> tuple[Term, Polynomial]:
        """A hypothesis, and a polynomial that it makes 0 modulo two to the `bits`."""
        zero, width = self._equations[equation]
        if width >= bits:
            return equation, zero
        unwrapper = Unwrapper(self, self.polynomial, bits)
        left, right = (unwrapper.of_term(side, self.true) for side in equation.operands)
        return self.all_of([equation, *unwrapper.premises]), combined([(1, left), (-1, right)], bits)


def _is_small(polynomial: Polynomial) -> bool:
    return len(polynomial) <= _MOST_MONOMIALS and max(map(len, polynomial), default=0) <= _HIGHEST_DEGREE


def _is_a_choice_of_constants(term: Term, depth: int = 2) -> bool:
    if term.operator != "?:" or not depth:
        return False
    return all(arm.value is not None or _is_a_choice_of_constants(arm, depth - 1) for arm in term.operands[1:])
