"""Ground terms as numbers in the direct or the binary encoding."""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from math import lcm, prod
from typing import Any, assert_never

from cluework.base.limits import MAX_INTEGER, OverLimit
from cluework.encoders.circuit import Circuit
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.nodes import Formula, Operator, Term
from cluework.encoders.integers import binary, direct
from cluework.encoders.integers.binary import Number
from cluework.encoders.integers.direct import Cases
from cluework.encoders.integers.functions import decimal_digits, prime_powers
from cluework.encoders.integers.kept import SumKeeper
from cluework.encoders.integers.linear import TABLE_SIZE, LinearEncoder
from cluework.encoders.puzzle.regions import RegionEncoder
from cluework.logic.clauses import FALSE, TRUE, Literal

WeightedSum = tuple[list[tuple[int, Number]], int]

MAX_EXPONENTS = 1024
_LARGEST_FACTORED = 10**6


class TermEncoder:
    """Gives each term a number. `literal` names the formulas that stand inside terms."""

    def __init__(self, circuit: Circuit, literal: Callable[[Formula], Literal]) -> None:
        self.circuit, self.literal = circuit, literal
        self.linear = LinearEncoder(circuit) if circuit.kept is None else SumKeeper(circuit)
        self.numbers: dict[Term, Number] = {}
        # Equal terms from different clues have equal keys here, and so one circuit.
        self._shared: dict[tuple[Any, ...], Number] = {}
        self._digits: dict[Number, list[Cases]] = {}

    @cached_property
    def regions(self) -> RegionEncoder:
        """The encoder for graphs, made when it is first needed."""
        return RegionEncoder(self.circuit, self.literal)

    def number(self, term: Term) -> Number:
        """The number that encodes a term. Its circuit is made once."""
        number = self.numbers.get(term)
        if number is None:
            number = self.numbers[term] = self._encode(term)
        return number

    def _share(self, key: tuple[Any, ...], build: Callable[[], Number]) -> Number:
        if key not in self._shared:
            self._shared[key] = build()
        return self._shared[key]

    def _encode(self, term: Term) -> Number:
        match term:
            case nodes.Linear() | nodes.Count() | nodes.RegionSize():
                terms, constant = self.sum([(1, term)])
                return self._share((*terms, constant), lambda: self.linear.number(terms, constant))
            case nodes.Operation():
                operands = [self.number(operand) for operand in term.operands]
                return self._operation(term.operator, *operands)
            case nodes.Choice():
                options, none_yet = [], TRUE
                for condition, result in term.branches:
                    holds = self.literal(condition)
                    options.append((self.circuit.both(none_yet, holds), self.number(result)))
                    none_yet = self.circuit.both(none_yet, -holds)
                return self._select([*options, (none_yet, self.number(term.otherwise))])
            case nodes.Element():
                indices = [self.number(index) for index in term.indices]
                return self._share((id(term.entries), *indices), lambda: self._element(term, indices))
            case int() | str() | tuple():
                return Cases(self.circuit, {term: TRUE})
            case nodes.Unknown():
                raise AssertionError(f"{term.key} was not declared")
            case nodes.Tuple():
                raise AssertionError("a tuple is encoded by its items")
            case _:
                assert_never(term)

    def sum(self, parts: Sequence[tuple[int, Term]]) -> WeightedSum:
        """A sum of terms, as multiples of different numbers, none of them fixed, and a constant."""
        factors: dict[Number, int] = {}
        constant, pending = 0, list(reversed(parts))
        while pending:
            factor, term = pending.pop()
            if isinstance(term, int):
                constant += factor * term
            elif isinstance(term, nodes.Linear):
                constant += factor * term.constant
                pending += [(factor * inner, part) for inner, part in reversed(term.terms)]
            elif steps := self._as_steps(term):
                constant += self._add_steps(factors, factor, steps)
            else:
                number = self.number(term)
                factors[number] = factors.get(number, 0) + factor
        return _without_fixed(factors, constant)

    def _as_steps(self, term: Term) -> list[tuple[Literal, int, int]]:
        """A term that is a sum of choices between two known numbers, which need no circuit of their own."""
        match term:
            case nodes.Count():
                return [(self.literal(formula), 1, 0) for formula in term.formulas]
            case nodes.RegionSize():
                return [(member, 1, 0) for member in self.regions.members(term).values()]
            case nodes.Choice([(condition, int(then))], int(otherwise)):
                return [(self.literal(condition), then, otherwise)]
        return []

    def count(self, literals: Sequence[Literal]) -> WeightedSum:
        """How many of the literals are true, in the form that `sum` gives."""
        factors: dict[Number, int] = {}
        constant = self._add_steps(factors, 1, [(literal, 1, 0) for literal in literals])
        return _without_fixed(factors, constant)

    def _add_steps(self, factors: dict[Number, int], factor: int, steps: Sequence[tuple[Literal, int, int]]) -> int:
        """Adds a multiple of each `then if literal else otherwise` to the factors, and gives the constant part."""
        constant = 0
        for literal, then, otherwise in steps:
            then, otherwise = (then, otherwise) if literal > 0 else (otherwise, then)
            bit = self._indicator(abs(literal))
            factors[bit] = factors.get(bit, 0) + factor * (then - otherwise)
            constant += factor * otherwise
        return constant

    def _indicator(self, variable: Literal) -> Number:
        cases = {1: TRUE} if variable == TRUE else {0: -variable, 1: variable}
        return self._share(("indicator", variable), lambda: Cases(self.circuit, cases))

    def small(self, number: Number, most: int = TABLE_SIZE) -> Cases | None:
        """The number in the direct encoding, if it has few values."""
        if isinstance(number, Cases):
            return number
        if number.high - number.low >= most:
            return None
        values = range(number.low, number.high + 1)
        cases = self._share(
            ("cases", number), lambda: direct.from_options(self.circuit, [(v, number.equals(v)) for v in values])
        )
        assert isinstance(cases, Cases)
        return cases

    def _operation(self, operator: Operator, *operands: Number) -> Number:
        try:
            return self._share((operator, *operands), lambda: self._operate(operator, list(operands)))
        except OverLimit as limit:
            raise OverLimit(limit.span or self.circuit.blame, limit.message, limit.hint) from None

    def _operate(self, operator: Operator, operands: list[Number]) -> Number:
        """The circuit for an operation. Two operands with few values need none of their own, but get a table."""
        match operator:
            case "abs":
                return operands[0].mapped(abs) if isinstance(operands[0], Cases) else self.linear.absolute(operands[0])
            case "min" | "max":
                return self._extremum(operator, operands)
            case "gcd" if len(operands) != 2:
                return reduce(lambda a, b: self._operation("gcd", a, b), operands, self.number(0))
            case "lcm" if len(operands) != 2:
                return self._lcm_of_many(operands)
        a, b = operands
        if isinstance(a, Cases) and isinstance(b, Cases):
            if len(b.literals) == 1 or a is b:
                return a.mapped(lambda x: nodes.calculate(operator, (x, x if a is b else b.low)))
            if len(a.literals) * len(b.literals) <= TABLE_SIZE:
                return direct.combine(lambda x, y: nodes.calculate(operator, (x, y)), a, b)
        match operator:
            case "*":
                return self.linear.product(a, b)
            case "//" | "%":
                return binary.divide(operator, binary.word_of(a), binary.word_of(b))
            case "**":
                return self._for_each_value(self._power, a, b, "an exponent")
            case "digit":
                return self._for_each_value(self._digit, a, b, "the place of a digit")
            case "gcd":
                return self._gcd(self._operation("abs", a), self._operation("abs", b))
            case "lcm":
                return self._lcm(self._operation("abs", a), self._operation("abs", b))
            case _:
                assert_never(operator)

    def _for_each_value(self, at: Callable[[Number, int], Number], number: Number, small: Number, what: str) -> Number:
        """An operation whose second operand has few values, as a choice among a circuit for each."""
        cases = self.small(small, MAX_EXPONENTS)
        if cases is None:
            raise OverLimit(None, f"{what} here takes too many values: the limit is {MAX_EXPONENTS:,}")
        return self._select([(chosen, at(number, max(0, value))) for value, chosen in cases.literals.items()])

    def _power(self, base: Number, exponent: int) -> Number:
        """A number to a known power, by repeated squaring."""
        if isinstance(base, Cases):
            return base.mapped(lambda value: nodes.calculate("**", (value, exponent)))
        if exponent < 2:
            return base if exponent else self.number(1)
        nodes.calculate("**", (max(-base.low, base.high), exponent))  # Refuses one that is too large.
        half = self._power(base, exponent // 2)
        square = self._operation("*", half, half)
        return self._operation("*", square, base) if exponent % 2 else square

    def _digit(self, number: Number, place: int) -> Number:
        if isinstance(number, Cases):
            return number.mapped(lambda value: nodes.calculate("digit", (value, place)))
        if number not in self._digits:
            self._digits[number] = decimal_digits(self.linear, binary.absolute(number))
        return self._digits[number][place] if place < len(self._digits[number]) else self.number(0)

    def _gcd(self, a: Number, b: Number) -> Number:
        """Euclid's algorithm, for as many rounds as it can take. Two Fibonacci numbers take the most."""
        a, b = (a, b) if b.high <= a.high else (b, a)
        smaller, larger, most = 0, 1, b.high
        while larger <= most:
            is_done, rest = b.equals(0), self._operation("%", a, b)
            a, b = self._select([(is_done, a), (-is_done, b)]), rest
            few, fewer = self.small(a), self.small(b)
            if few and fewer and len(few.literals) * len(fewer.literals) <= TABLE_SIZE:
                return self._operation("gcd", few, fewer)
            smaller, larger = larger, smaller + larger
        return a

    def _lcm(self, a: Number, b: Number) -> Number:
        """`a * (b // gcd(a, b))`, where `b` is the narrower. Two zeros give 0, since a divisor of 0 counts as 1."""
        if a.high < b.high:
            a, b = b, a
        missing_factor = self._operation("//", b, self._operation("gcd", a, b))
        return self._operation("*", a, missing_factor)

    def _lcm_of_many(self, operands: list[Number]) -> Number:
        """By primes if the operands are small and share them enough, and else one operand at a time."""
        small = [operand for operand in operands if isinstance(operand, Cases)]
        if len(small) == len(operands) and _is_narrower_by_primes(small):
            return self._lcm_by_primes(small)
        result = self.number(1)
        for operand in operands:
            result = self._operation("lcm", result, operand)
        return result

    def _lcm_by_primes(self, operands: list[Cases]) -> Number:
        """The product of each prime's highest power. Unlike a chain of pairs, it does not widen with each operand."""
        holders: dict[int, dict[int, list[Literal]]] = {}  # By prime and power, the literals of the values with it.
        for operand in operands:
            self.circuit.budget.check()
            for value, literal in operand.literals.items():
                for prime, power in prime_powers(abs(value)).items():
                    holders.setdefault(prime, {}).setdefault(power, []).append(literal)
        has_zero = self.circuit.any_of([operand.equals(0) for operand in operands])
        result: Number = direct.from_options(self.circuit, [(0, has_zero), (1, -has_zero)])
        for prime in sorted(holders):
            options, none_yet = [], TRUE
            for power in sorted(holders[prime], reverse=True):
                occurs = self.circuit.any_of(holders[prime][power])
                options.append((power, self.circuit.both(none_yet, occurs)))
                none_yet = self.circuit.both(none_yet, -occurs)
            highest = direct.from_options(self.circuit, [*options, (1, none_yet)])
            result = self._operation("*", result, highest)
        return result

    def _extremum(self, operator: str, operands: list[Number]) -> Number:
        circuit, pick = self.circuit, max if operator == "max" else min
        small = [operand for operand in operands if isinstance(operand, Cases)]
        if len(small) == len(operands) and circuit.kept is None:
            low, high = pick(operand.low for operand in small), pick(operand.high for operand in small)
            values = sorted({value for operand in small for value in operand.values if low <= value <= high})
            if len(values) <= TABLE_SIZE:
                gate = circuit.any_of if operator == "max" else circuit.all_of
                reaches = [*(gate([operand.at_least(value) for operand in small]) for value in values), FALSE]
                options = [(value, circuit.both(reaches[at], -reaches[at + 1])) for at, value in enumerate(values)]
                return direct.from_options(circuit, options)
        return self.linear.extremum(operator, operands)

    def _element(self, term: nodes.Element, indices: list[Number]) -> Number:
        options = [(self.circuit.all_of(key), self.number(entry)) for key, entry in self.keyed(term, indices)]
        covered = prod(len(i.literals) if isinstance(i, Cases) else i.high - i.low + 1 for i in indices)
        if len(options) < covered:
            # Any value will do where there is no entry.
            spare = self.number(next(iter(term.entries.values())))
            value = next(iter(spare.literals)) if isinstance(spare, Cases) else spare.low
            options.append((-self.circuit.any_of([chosen for chosen, _ in options]), self.number(value)))
        return self._select(options)

    def keyed(self, term: nodes.Element, indices: list[Number]) -> list[tuple[list[Literal], Any]]:
        """Each entry that the indices can reach, with the literals that say they do."""
        keyed = []
        for key, entry in term.entries.items():
            literals = [index.equals(value) for index, value in zip(indices, key, strict=True)]  # type: ignore[arg-type]
            if FALSE not in literals:
                keyed.append((literals, entry))
        return keyed

    def _select(self, options: list[tuple[Literal, Number]]) -> Number:
        options = [option for option in options if option[0] != FALSE] or options
        small = [(chosen, number) for chosen, number in options if isinstance(number, Cases)]
        if len(small) == len(options):
            return direct.select(self.circuit, small)
        return self.linear.select(options)


def _is_narrower_by_primes(operands: list[Cases]) -> bool:
    """Whether the lcm of all their values has fewer bits than their product, which bounds a chain of pairs."""
    sizes = [max(-operand.low, operand.high) for operand in operands]
    if max(sizes) > _LARGEST_FACTORED:
        return False
    product_bits = sum(size.bit_length() for size in sizes)
    values = {value for operand in operands for value in operand.values if value != 0}
    multiple = 1
    for value in values:
        multiple = lcm(multiple, value)
        if multiple.bit_length() >= product_bits or multiple >= MAX_INTEGER:
            return False
    return True


def _without_fixed(factors: dict[Number, int], constant: int) -> WeightedSum:
    constant += sum([factor * number.low for number, factor in factors.items() if number.low == number.high])
    return [(factor, number) for number, factor in factors.items() if factor and number.low < number.high], constant
