"""What narrow arithmetic has to do with wide arithmetic, as a claim about whole numbers needs to know.

`(long)(s + a)` is an atom to a polynomial of 64 bits, since the sum may have wrapped. If `s + a` fits, it is
`(long)s + (long)a`. A solver can mostly show that it fits, and could never compare the products without this.
"""

from collections.abc import Callable, Iterator

from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.program.terms.polynomials import Polynomial, combined, product
from cluework.encoders.program.terms.terms import Term, Terms, unwidened

_MOST_OPENED = 12


class Unwrapper:
    """Takes apart the atoms that are narrower than `bits`. What it gives is right where all the `premises` hold."""

    def __init__(self, terms: Terms, polynomial_of: Callable[[Term, int], Polynomial], bits: int) -> None:
        self.terms, self.polynomial_of, self.bits = terms, polynomial_of, bits
        self.premises: list[Term] = []
        self._opened = 0

    def of_term(self, term: Term, path: Term) -> Polynomial:
        """A polynomial for the term's value on this path, with its narrow atoms taken apart."""
        return self.of_polynomial(self.polynomial_of(term, self.bits), path)

    def of_polynomial(self, polynomial: Polynomial, path: Term) -> Polynomial:
        """The polynomial with its narrow atoms taken apart. Only its value on this path matters."""
        parts = []
        for monomial, coefficient in polynomial.items():
            value: Polynomial = {(): 1}
            for atom in monomial:
                value = product(value, self._of_atom(atom, path), self.bits)
            parts.append((coefficient, value))
        return combined(parts, self.bits)

    def _of_atom(self, atom: Term, path: Term) -> Polynomial:
        is_exact = self._exactness(atom) if self._opened < _MOST_OPENED else None
        if is_exact is None:
            return {(atom,): 1}
        self._opened += 1
        self.premises.append(self.terms.implies(path, is_exact))
        return self._taken_apart(atom, path)

    def _exactness(self, atom: Term) -> Term | None:
        """That nothing has wrapped. None if the atom is not one that can be taken apart."""
        terms, sign, operands = self.terms, atom.operator, atom.operands
        if sign == "/" and (narrow := _narrow_operands(atom)):
            return terms.operate("fits", narrow, BOOL, "/") if narrow[0].type.signed else terms.true
        if not 1 < atom.type.bits < self.bits:
            return None
        if sign == "convert":
            return _in_range(terms, operands[0], atom)
        if sign == "?:" or (sign == "%" and not atom.type.signed):
            return terms.true
        if sign in ("+", "-", "*", "%") and len(operands) == 2 and atom.type.signed:
            return terms.operate("fits", operands, BOOL, sign)
        if sign in ("+", "-") and len(operands) == 2:
            return terms.operate(">=" if sign == "+" else "<=", (atom, operands[0]), BOOL)
        return None

    def _taken_apart(self, atom: Term, path: Term) -> Polynomial:
        terms, sign, operands, bits = self.terms, atom.operator, atom.operands, self.bits
        if sign == "convert":
            return self.of_term(operands[0], path)
        if sign == "/" and (narrow := _narrow_operands(atom)):
            return self.of_term(terms.operate("/", narrow, narrow[0].type), path)
        if sign == "?:":
            condition = operands[0]
            a = self.of_term(operands[1], terms.both(path, condition))
            b = self.of_term(operands[2], terms.both(path, terms.negation(condition)))
            change = product(self.polynomial_of(condition, bits), combined([(1, a), (-1, b)], bits), bits)
            return combined([(1, b), (1, change)], bits)
        a, b = (self.of_term(operand, path) for operand in operands)
        if sign == "%":
            whole = self.of_term(terms.operate("/", operands, atom.type), path)
            return combined([(1, a), (-1, product(whole, b, bits))], bits)
        return product(a, b, bits) if sign == "*" else combined([(1, a), ({"+": 1, "-": -1}[sign], b)], bits)


def _narrow_operands(wide: Term) -> tuple[Term, Term] | None:
    """The two operands before they were widened, if that was from one type."""
    a, b = map(unwidened, wide.operands)
    return (a, b) if 1 < a.type.bits < wide.type.bits and a.type.same_as(b.type) else None


def _in_range(terms: Terms, value: Term, narrow: Term) -> Term:
    """That the type of the narrow term has room for the value."""
    low, high = max(value.type.low, narrow.type.low), min(value.type.high, narrow.type.high)
    at_least = terms.operate(">=", (value, terms.constant(low, value.type)), BOOL)
    return terms.both(at_least, terms.operate("<=", (value, terms.constant(high, value.type)), BOOL))


def agreements(terms: Terms, wide: Term) -> Iterator[Term]:
    """Lemmas for a product or a quotient that the program also computes in a narrower type."""
    pair = _narrow_operands(wide)
    if pair is None:
        return
    a, b = pair
    for operands in [(a, b), (b, a)] if wide.operator == "*" else [(a, b)]:
        if narrow := terms.made.get((wide.operator, operands, a.type, None)):
            yield terms.make("==", (terms.make("convert", [wide], a.type), narrow), BOOL)
            is_exact = wide.operator == "/" or wide.type.bits >= 2 * a.type.bits
            if is_exact and wide.type.signed and (fits := terms.made.get(("fits", operands, BOOL, wide.operator))):
                yield terms.make("==", (fits, _in_range(terms, wide, narrow)), BOOL)
