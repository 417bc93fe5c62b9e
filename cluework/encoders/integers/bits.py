"""Arithmetic on lists of bits, least significant first. Puzzles and programs share these circuits."""

from collections import deque
from collections.abc import Iterable, Sequence

from cluework.encoders.circuit import Circuit
from cluework.logic.clauses import FALSE, TRUE, Clause, Literal, Model, without_constants

Bits = Sequence[Literal]


def constant(value: int, width: int) -> Bits:
    """The value as `TRUE` and `FALSE` bits, in two's complement."""
    return [TRUE if value >> at & 1 else FALSE for at in range(width)]


def decode(bits: Bits, model: Model, signed: bool = False) -> int:
    """The number that the bits spell in the model, in two's complement if `signed`."""
    value = sum(1 << at for at, bit in enumerate(bits) if model.holds(bit))
    return value - (1 << len(bits)) if signed and model.holds(bits[-1]) else value


def resize(bits: Bits, width: int, signed: bool = False) -> Bits:
    """The bits cut or padded to the width: with the sign bit if `signed`, and else with zeros."""
    return [*bits[:width], *[bits[-1] if signed else FALSE] * (width - len(bits))]


def invert(bits: Bits) -> Bits:
    """Each bit negated, as by `~` in C."""
    return [-bit for bit in bits]


def add(circuit: Circuit, a: Bits, b: Bits, carry: Literal = FALSE) -> Bits:
    """Ripple-carry addition, wrapped to the width of the operands."""
    total = []
    for at, (x, y) in enumerate(zip(a, b, strict=True), 1):
        total.append(circuit.xor(circuit.xor(x, y), carry))
        if at < len(a):
            carry = circuit.majority(x, y, carry)
    return total


def subtract(circuit: Circuit, a: Bits, b: Bits) -> Bits:
    """`a - b`, wrapped to the width of the operands."""
    return add(circuit, a, invert(b), TRUE)


def negate_if(circuit: Circuit, condition: Literal, bits: Bits) -> Bits:
    """The number, or where the condition holds its negative in two's complement."""
    return add(circuit, [circuit.xor(bit, condition) for bit in bits], constant(0, len(bits)), condition)


def weighted_sum(circuit: Circuit, terms: Iterable[tuple[int, Literal]], width: int) -> Bits:
    """The sum of the weights of the true literals, wrapped to `width` bits. Weights are not negative."""
    columns: list[deque[Literal]] = [deque() for _ in range(width + 1)]
    fixed = 0

    def place(weight: int, literal: Literal) -> None:
        weight &= (1 << width) - 1
        while weight:
            columns[(weight & -weight).bit_length() - 1].append(literal)
            weight &= weight - 1

    for weight, literal in terms:
        if literal == TRUE:
            fixed += weight
        elif literal != FALSE:
            place(weight, literal)
            circuit.budget.check()
    place(fixed, TRUE)
    circuit.expect(7 * (sum(map(len, columns)) - width))
    for at, column in enumerate(columns[:width]):
        while len(column) > 1:
            x, y, z = column.popleft(), column.popleft(), column.popleft() if column else FALSE
            column.append(circuit.xor(circuit.xor(x, y), z))
            if at + 1 < width:
                columns[at + 1].append(circuit.majority(x, y, z))
    return [column[0] if column else FALSE for column in columns[:width]]


def partial_products(circuit: Circuit, a: Bits, b: Bits, width: int) -> list[tuple[int, Literal]]:
    """Each product of a bit of `a` and one of `b` that falls within the width, with its weight."""
    # One order for both a * b and b * a, so that they share a circuit.
    a, b = sorted((list(a), list(b)))
    rows = [(i, x) for i, x in enumerate(a) if x != FALSE]
    columns = [(j, y) for j, y in enumerate(b) if y != FALSE]
    circuit.expect(len(rows) * len(columns))
    return [(1 << i + j, circuit.both(x, y)) for i, x in rows for j, y in columns if i + j < width]


def multiply(circuit: Circuit, a: Bits, b: Bits) -> Bits:
    """`a * b`, wrapped to the width of `a`."""
    return weighted_sum(circuit, partial_products(circuit, a, b, len(a)), len(a))


def multiply_by(circuit: Circuit, a: Bits, factor: int) -> Bits:
    """`a * factor`, wrapped. A run of ones is a difference, as 7 is 8 - 1, so `x * -1` takes one row and not 32."""
    width = len(a)
    factor %= 1 << width
    digits, rest = [], factor
    for at in range(width):
        if rest & 1:
            digits.append((at, 2 - (rest & 3)))
            rest -= digits[-1][1]
        rest >>= 1
    if len(digits) >= factor.bit_count():
        return multiply(circuit, a, constant(factor, width))
    rows: list[tuple[int, Literal]] = []
    for at, sign in digits:
        # -x is ~x + 1.
        rows += [(1 << at + place, sign * bit) for place, bit in enumerate(a[: width - at])]
        if sign < 0:
            rows.append((1 << at, TRUE))
    return weighted_sum(circuit, rows, width)


def divide(circuit: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    """Unsigned long division: the quotient and the remainder. They mean nothing if `b` is zero."""
    width = max((at for at, bit in enumerate(b, 1) if bit != FALSE), default=0)
    circuit.expect(len(a) * width)
    quotient: list[Literal] = []
    remainder: Bits = []
    for bit in reversed(a):
        remainder = [bit, *remainder[:width]]
        divisor = resize(b, len(remainder))
        fits = circuit.all_of([-less(circuit, remainder, divisor), *invert(b[len(remainder) :])])
        kept = remainder[:width]
        remainder = select(circuit, fits, subtract(circuit, kept, divisor[:width]), kept)
        quotient.append(fits)
    return quotient[::-1], resize(remainder, len(b))


def divide_toward_zero(circuit: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    """Signed division as in C."""
    quotient, remainder = divide(circuit, negate_if(circuit, a[-1], a), negate_if(circuit, b[-1], b))
    return negate_if(circuit, circuit.xor(a[-1], b[-1]), quotient), negate_if(circuit, a[-1], remainder)


def divide_down(circuit: Circuit, a: Bits, b: Bits) -> tuple[Bits, Bits]:
    """Signed division as in Python."""
    quotient, remainder = divide_toward_zero(circuit, a, b)
    signs_differ = circuit.xor(a[-1], b[-1])
    adjust = FALSE if signs_differ == FALSE else circuit.both(signs_differ, circuit.any_of(remainder))
    lowered = add(circuit, quotient, [adjust] * len(a))
    return lowered, add(circuit, remainder, [circuit.both(adjust, bit) for bit in b])


def select(circuit: Circuit, condition: Literal, a: Bits, b: Bits) -> Bits:
    """The bits of `a` where the condition holds, and of `b` elsewhere."""
    return [circuit.choose(condition, x, y) for x, y in zip(a, b, strict=True)]


def equal(circuit: Circuit, a: Bits, b: Bits) -> Literal:
    """A literal for `a == b`, on operands of one width."""
    return circuit.all_of([-circuit.xor(x, y) for x, y in zip(a, b, strict=True)])


def less(circuit: Circuit, a: Bits, b: Bits, signed: bool = False) -> Literal:
    """A literal for `a < b`: the borrow out of `a - b`."""
    if signed:
        a, b = [*a[:-1], -a[-1]], [*b[:-1], -b[-1]]
    borrow = FALSE
    for x, y in zip(a, b, strict=True):
        borrow = circuit.majority(-x, y, borrow)
    return borrow


def at_most(circuit: Circuit, bits: Bits, bound: int) -> list[Clause]:
    """Clauses for unsigned `bits <= bound`: a 1 where the bound has 0 needs a higher 0 where the bound has 1."""
    if bound < 0 or bound >> len(bits):
        return [()] if bound < 0 else []
    clauses: list[Clause] = []
    higher_ones: list[Literal] = []
    for at in reversed(range(len(bits))):
        if bound >> at & 1:
            higher_ones.append(-bits[at])
            if len(higher_ones) > 32:  # Keeps the size linear for very wide numbers.
                higher_ones = [circuit.any_of(higher_ones)]
        else:
            clauses.append((-bits[at], *higher_ones))
    return without_constants(clauses)


def at_least(circuit: Circuit, bits: Bits, bound: int) -> list[Clause]:
    """Clauses for unsigned `bits >= bound`."""
    return at_most(circuit, invert(bits), (1 << len(bits)) - 1 - bound)
