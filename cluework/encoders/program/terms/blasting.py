"""Terms as circuits on their bits."""

from collections.abc import Iterable, Mapping, Sequence
from typing import assert_never

from cluework.dsl.program.ctypes import BOOL
from cluework.encoders.circuit import Circuit
from cluework.encoders.integers import bits
from cluework.encoders.integers.bits import Bits
from cluework.encoders.program.terms.bounds import Interval, interval
from cluework.encoders.program.terms.folding import folded
from cluework.encoders.program.terms.operators import FREE, Binary, overflowing
from cluework.encoders.program.terms.terms import CLAUSES_PER_CHOICE, Term, Terms, needed_for
from cluework.logic.clauses import FALSE, TRUE, Literal, Model

_FEW_BITS, _MOST_COMPARED = 4, 12


class BitBlaster:
    """Only what is asked for is encoded. `narrowed` has bounds for inputs that need fewer bits than their types have.

    If it `defers`, a product or a quotient of two unknowns is at first only some bits that are equal where the operands
    are. Many proofs need no more. Its circuit is added when a model gets it wrong.
    """

    def __init__(self, terms: Terms, narrowed: Mapping[Term, Interval], defers: bool) -> None:
        self.terms, self.narrowed, self.defers = terms, narrowed, defers
        self.circuit = Circuit(terms.budget)
        self.bits: dict[Term, Bits] = {}
        self._bounds: dict[Term, Interval] = {}
        self._deferred: list[Term] = []
        self._alike: dict[tuple[object, ...], list[Term]] = {}

    def add(self, roots: Iterable[Term]) -> None:
        """Encodes these terms, all that they depend on, and their lemmas."""
        needed = needed_for(roots, self.bits)
        if not needed:
            return
        with self.terms.budget.stage("encoding"):
            self.terms.refuse_too_big(needed)
            for term in needed:
                self._bounds[term] = self._bounds_of(term)
            self._refuse_too_many_choices(needed)
            # Inputs are numbered first, which makes them the first splits.
            for term in sorted(needed, key=lambda term: term.operator not in FREE):
                self.circuit.budget.check()
                self.circuit.blame = term.blame
                self.bits[term] = self._within(term)
        for lemma in [lemma for term in needed for lemma in self.terms.lemmas_for(term)]:
            self.circuit.define([(self.literal(lemma),)])

    def can_narrow(self, narrowed: Mapping[Term, Interval]) -> bool:
        """Takes these bounds for the inputs from now on, unless one that is encoded would need more room."""
        for term, (low, high) in self.narrowed.items():
            wanted = narrowed.get(term, term.bounds)
            if term in self.bits and not low <= wanted[0] <= wanted[1] <= high:
                return False
        kept = {term: bounds for term, bounds in self.narrowed.items() if term in self.bits}
        self.narrowed = {term: bounds for term, bounds in narrowed.items() if term not in self.bits} | kept
        return True

    def _bounds_of(self, term: Term) -> Interval:
        if not self.narrowed or not term.operands:
            return self.narrowed.get(term, term.bounds)
        operands = [self._bounds[operand] for operand in term.operands]
        return interval(term.operator, term.detail, operands, term.operands[0].type, term.type)

    def _within(self, term: Term, may_defer: bool = True) -> Bits:
        """The term's bits, of which only as many are computed as its bounds need."""
        low, high = self._bounds[term]
        if low == high:
            return bits.constant(low, term.type.bits)
        width = max(-low - 1, high).bit_length()
        if low < 0:
            width += 1  # For the sign.
        operands = [self.bits[operand] for operand in term.operands]
        if may_defer and self.defers and _is_hard(term, operands):
            result = bits.resize(self.circuit.fresh_many(width), term.type.bits, signed=low < 0)
            self._defer(term, operands, result)
            return result
        if term.operator in ("+", "-", "*"):  # The low bits of these depend on no higher ones.
            operands = [operand[:width] for operand in operands]
        return bits.resize(self._encode(term, operands, width)[:width], term.type.bits, signed=low < 0)

    def _defer(self, term: Term, operands: Sequence[Bits], result: Bits) -> None:
        """Notes a term that has no circuit yet, and makes it equal to recent ones where the operands are."""
        circuit, first = self.circuit, term.operands[0].type
        alike = self._alike.setdefault(
            (term.operator, term.detail, first.bits, term.operator == "*" or first.signed), []
        )
        for other in alike[-_MOST_COMPARED:]:
            others = [self.bits[operand] for operand in other.operands]
            for order in [others] if term.operator in ("/", "%") else [others, others[::-1]]:
                same = [bits.equal(circuit, a, b) for a, b in zip(operands, order, strict=True)]
                circuit.define([(*bits.invert(same), bits.equal(circuit, result, self.bits[other]))])
        alike.append(term)
        self._deferred.append(term)

    def wrong_in(self, model: Model) -> list[Term]:
        """The deferred terms that have the wrong value here."""

        def value(term: Term) -> int:
            return bits.decode(self.bits[term], model, term.type.signed)

        return [
            t
            for t in self._deferred
            if value(t) != folded(t.operator, t.detail, [*map(value, t.operands)], t.operands[0].type, t.type)
        ]

    def refine(self, wrong: Sequence[Term]) -> None:
        """Adds the circuits of these deferred terms."""
        with self.terms.budget.stage("encoding"):
            for term in wrong:
                self._deferred.remove(term)
                for promised, real in zip(self.bits[term], self._within(term, may_defer=False), strict=True):
                    self.circuit.define([(-promised, real), (promised, -real)] if promised != real else [])

    def cost(self, roots: Iterable[Term]) -> int:
        """About how many more clauses the roots would take."""
        total = 0
        for term in needed_for(roots, self.bits):
            width = max((max(-each.bounds[0], each.bounds[1]).bit_length() for each in term.operands[-2:]), default=0)
            is_quadratic = term.operator in ("*", "/", "%") and (
                term.operator != "*" or all(each.value is None for each in term.operands)
            )
            total += width * (8 * width if is_quadratic else 5 * len(term.operands))
        return total

    def _refuse_too_many_choices(self, terms: Iterable[Term]) -> None:
        """Reading an array of inputs at an unknown index takes a choice for each bit of each element in reach."""
        clauses = 0
        for term in terms:
            if term.operator == "element":
                index, *elements = term.operands
                low, high = self._bounds[index]
                inputs = {each for each in elements[max(low, 0) : max(high + 1, 0)] if each.operator == "input"}
                clauses += max(0, len(inputs) - 1) * term.type.bits * CLAUSES_PER_CHOICE
                self.terms.budget.limits.check("clauses", clauses, term.blame)

    def literal(self, term: Term) -> Literal:
        """The literal of a truth value, which is encoded first if need be."""
        self.add([term])
        return self.bits[term][0]

    def _encode(self, term: Term, operands: list[Bits], width: int) -> Bits:
        """The circuit of one term on its operands' bits. Only the lowest `width` bits are used."""
        circuit = self.circuit
        match term.operator:
            case "input" | "havoc" | "switch":
                return circuit.fresh_many(width)
            case "version":
                return operands[0]
            case "within":
                # It stays within its bounds even in a run that breaks the assumption, so no lemma is false there.
                value, low, high = operands
                outside = [bits.less(circuit, a, b, term.type.signed) for a, b in ((value, low), (high, value))]
                return bits.select(circuit, circuit.any_of(outside), low[:width], value[:width])
            case "*" if (factor := term.operands[1].value) is not None:
                return bits.multiply_by(circuit, operands[0], factor)
            case "*" if (factor := term.operands[0].value) is not None:
                return bits.multiply_by(circuit, operands[1], factor)
            case "convert" if term.type == BOOL:
                return [circuit.any_of(operands[0])]
            case "convert":
                return bits.resize(operands[0], width, term.operands[0].type.signed)
            case "!" | "~":
                return bits.invert(operands[0])
            case "-" if len(operands) == 1:
                return bits.subtract(circuit, bits.constant(0, width), operands[0])
            case "?:":
                return bits.select(circuit, operands[0][0], operands[1], operands[2])
            case "element":
                return self._element(operands[0], operands[1:])
            case "fits":
                return [self._fits(overflowing(term.detail), *operands)]
            case "&&":
                return [circuit.all_of([operand[0] for operand in operands])]
            case "||":
                return [circuit.any_of([operand[0] for operand in operands])]
            case "==>":
                *premises, conclusion = (operand[0] for operand in operands)
                return [circuit.any_of([*bits.invert(premises), conclusion])]
            case "constant" | "too big":
                raise AssertionError(f"a term that is {term.operator} has no circuit")
            case sign:
                return self._binary(sign, operands[0], operands[1], term.operands[0].type.signed)

    def _binary(self, operator: Binary, a: Bits, b: Bits, signed: bool) -> Bits:
        circuit = self.circuit
        match operator:
            case "+":
                return bits.add(circuit, a, b)
            case "-":
                return bits.subtract(circuit, a, b)
            case "*":
                return bits.multiply(circuit, a, b)
            case "/" | "%":
                return self._divide(a, b, signed)[0 if operator == "/" else 1]
            case "<<" | ">>":
                return self._shift(operator, a, b, signed)
            case "&" | "|" | "^":
                return list(map({"&": circuit.both, "|": circuit.either, "^": circuit.xor}[operator], a, b))
            case "==":
                return [bits.equal(circuit, a, b)]
            case "!=":
                return [-bits.equal(circuit, a, b)]
            case "<":
                return [bits.less(circuit, a, b, signed)]
            case ">=":
                return [-bits.less(circuit, a, b, signed)]
            case ">":
                return [bits.less(circuit, b, a, signed)]
            case "<=":
                return [-bits.less(circuit, b, a, signed)]
            case _:
                assert_never(operator)

    def _divide(self, a: Bits, b: Bits, signed: bool) -> tuple[Bits, Bits]:
        """The quotient and the remainder. By zero they are 0 and `a`, as in `folded`."""
        circuit = self.circuit
        quotient, remainder = (bits.divide_toward_zero if signed else bits.divide)(circuit, a, b)
        is_zero = -circuit.any_of(b)
        zero = bits.constant(0, len(a))
        return bits.select(circuit, is_zero, zero, quotient), bits.select(circuit, is_zero, a, remainder)

    def _shift(self, operator: str, value: Bits, count: Bits, signed: bool) -> Bits:
        """A barrel shifter. A count out of range has already ended the run, so only its low bits matter."""
        width = len(value)
        for at, bit in enumerate(count[: (width - 1).bit_length()]):
            by = 1 << at
            moved = [*[FALSE] * by, *value[:-by]] if operator == "<<" else bits.resize(value[by:], width, signed)
            value = bits.select(self.circuit, bit, moved, value)
        return value

    def _element(self, index: Bits, elements: list[Bits]) -> Bits:
        """A tree of choices on the low bits of an index that is known to be in range."""
        for bit in index[: (len(elements) - 1).bit_length()]:
            pairs = zip(elements[::2], elements[1::2], strict=False)
            chosen = [bits.select(self.circuit, bit, odd, even) for even, odd in pairs]
            elements = chosen + elements[2 * len(chosen) :]
        return elements[0]

    def _fits(self, operator: Binary, a: Bits, b: Bits) -> Literal:
        """That a signed operation does not overflow."""
        circuit, width = self.circuit, len(a)
        if operator == "/":
            return -circuit.all_of([*bits.invert(a[:-1]), a[-1], *b])
        if operator == "<<":
            return bits.equal(circuit, self._shift(">>", self._shift("<<", a, b, True), b, True), a)
        if operator == "*":
            return self._product_fits(a, b)
        assert operator in ("+", "-"), operator
        exact = self._binary(operator, bits.resize(a, width + 1, True), bits.resize(b, width + 1, True), True)
        return -circuit.xor(exact[-1], exact[-2])

    def _product_fits(self, a: Bits, b: Bits) -> Literal:
        """That a product does not overflow. It goes by magnitudes, where a small negative factor has few bits set."""
        circuit, width = self.circuit, len(a)
        x, y = bits.negate_if(circuit, a[-1], a), bits.negate_if(circuit, b[-1], b)
        # Unless the factors are too long together, their product is exact in one more bit.
        too_long, y_is_longer = [], FALSE
        for at in range(1, width):
            y_is_longer = circuit.either(y_is_longer, y[width - at])
            too_long.append(circuit.both(y_is_longer, x[at]))
        *low, top, carry = bits.multiply(circuit, bits.resize(x, width + 1), bits.resize(y, width + 1))
        is_the_minimum = circuit.all_of([circuit.xor(a[-1], b[-1]), *bits.invert(low)])
        return circuit.all_of([*bits.invert(too_long), -carry, circuit.either(-top, is_the_minimum)])


def _is_hard(term: Term, operands: Sequence[Bits]) -> bool:
    """Whether it is a product or a quotient with more than a few unknown bits in each factor, or in the divisor."""
    if term.operator in ("/", "%"):
        operands = operands[1:]
    elif "*" not in (term.operator, term.detail):
        return False
    return all(len({abs(bit) for bit in operand} - {TRUE}) > _FEW_BITS for operand in operands)
