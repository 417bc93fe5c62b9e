"""Simple statements that might be invariants. A guess may be false: the proof keeps only those that hold together."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice, permutations
from typing import NamedTuple

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL, LONG, ULONG
from cluework.encoders.program.algebra import Algebra
from cluework.encoders.program.claims import Claim, claims_near, constants_near, phases_of
from cluework.encoders.program.conservation import Quantity, value_of
from cluework.encoders.program.induction import Induction, Name, Point, Site
from cluework.encoders.program.polynomials import combined
from cluework.encoders.program.terms import Term

_MOST_CHANGING, _MOST_OTHERS, _MOST_CONSTANTS, _MOST_PHASES, _MOST_BY_PHASE = 10, 8, 8, 3, 16


class Guess(NamedTuple):
    text: str
    at: Callable[[Site], Term]


class Guesser:
    """The simplest guesses come first."""

    def __init__(self, form: Induction, algebra: Algebra, point: Point) -> None:
        self.form, self.algebra, self.point = form, algebra, point
        names = [name for name in point.sites[0].values if all(name in site.values for site in point.sites)]
        self.changing = [name for name in names if not name.entry and name.symbol in point.changing][:_MOST_CHANGING]
        self.numbers = [name for name in self.changing if name.symbol.type != BOOL]
        self.known: dict[Name, int] = {}
        self.aliases: dict[Name, Name] = {}
        steady = [name for name in names if name.entry or name.symbol not in point.changing]
        for at, name in enumerate(steady):
            values = {site.values[name].value for site in point.sites}
            twins = (
                other for other in steady[:at] if all(site.values[name] is site.values[other] for site in point.sites)
            )
            if len(values) == 1 and (value := values.pop()) is not None:
                self.known[name] = value
            elif name.entry:
                self.aliases[name] = next(twins, name)
        read = form.effects.of(self._surroundings).reads
        others = [name for name in steady if name not in self.known and self.aliases.get(name, name) == name]
        others = [name for name in others if name.symbol.type != BOOL and (name.symbol in read or name.entry)]
        self.others = [name for name in others if not name.entry][-_MOST_OTHERS:]
        self.entries = [name for name in others if name.entry]
        self.names, self.read = names, read

    @cached_property
    def _surroundings(self) -> Sequence[tree.Node]:
        owner, program = self.point.owner, self.form.program
        if isinstance(owner, tree.Function):
            return walk.contents(owner)
        bodies = [program.statements, *map(walk.contents, program.functions)]
        return next(body for body in bodies if any(node is owner for node in walk.everything_in(body)))

    def show(self, name: Name) -> str:
        if name in self.known:
            return str(self.known[name])
        name = self.aliases.get(name, name)
        return f"entry({name.symbol.name})" if name.entry else name.symbol.name

    def guesses(self, quantities: Sequence[tuple[Quantity, int]], by_phase: bool) -> list[Guess]:
        found = [*(self._conserving(*each) for each in quantities if self._has_names(each[0])), *self._equalities()]
        found += [*self._orderings(), *self._bounds(), *self._congruences()]
        owner = self.point.owner
        if isinstance(owner, tree.Loop):
            found += map(self._claiming, claims_near(owner, self._surroundings, self.form.program, self.point.changing))
        elif self.point.role == "end":
            found += self._sums()
        if by_phase:
            found += self._by_phase()
        return list({guess.text: guess for guess in found}.values())

    # Comparisons

    def _compare(self, sign: str, a: Term, b: Term) -> Term:
        """As whole numbers, where a type holds both."""
        if not a.type.same_as(b.type):
            ctype = ULONG if a.type.same_as(ULONG) or b.type.same_as(ULONG) else LONG
            a, b = self.algebra.convert(a, ctype), self.algebra.convert(b, ctype)
        return self.algebra.operate(sign, (a, b), BOOL)

    def _relating(self, a: Name, sign: str, b: Name | int) -> Guess:
        if isinstance(b, int):
            return Guess(
                f"{self.show(a)} {sign} {b}",
                lambda site: self._compare(sign, site.values[a], self.algebra.constant(b, a.symbol.type)),
            )
        return Guess(
            f"{self.show(a)} {sign} {self.show(b)}", lambda site: self._compare(sign, site.values[a], site.values[b])
        )

    def _pairs(self) -> Iterator[tuple[Name, Name]]:
        yield from combinations(self.numbers, 2)
        for name in self.numbers:
            entries = [entry for entry in self.entries if entry.symbol is name.symbol or len(self.entries) <= 3]
            yield from ((name, other) for other in (*self.others, *entries))

    def _equalities(self) -> Iterator[Guess]:
        for name in self.changing:
            if name.symbol.type == BOOL:
                yield from (self._relating(name, "==", value) for value in (0, 1))
            elif name._replace(entry=True) in self.known:
                yield self._relating(name, "==", self.known[name._replace(entry=True)])
        yield from (self._relating(a, "==", b) for a, b in self._pairs())

    def _orderings(self) -> Iterator[Guess]:
        return (self._relating(a, sign, b) for sign in ("<=", ">=", "<", ">") for a, b in self._pairs())

    def _constants(self, name: Name) -> list[int]:
        """Its first value, and those that it or its neighbours are compared with."""
        owner, program = self.point.owner, self.form.program
        own = [self.known[entry] for entry in [name._replace(entry=True)] if entry in self.known]
        near = constants_near(
            name.symbol,
            self._surroundings
            if isinstance(owner, tree.Loop)
            else [node for each in program.functions for node in walk.contents(each)],
        )
        steady = [value for other, value in self.known.items() if not other.entry and other.symbol in self.read]
        return list(dict.fromkeys([0, *own, *steady[:2], *near]))[:_MOST_CONSTANTS]

    def _bounds(self) -> Iterator[Guess]:
        for name in self.numbers:
            low, high = name.symbol.type.low, name.symbol.type.high
            for constant in self._constants(name):
                yield from (self._relating(name, ">=", each) for each in (constant, constant + 1) if low < each <= high)
                yield from (self._relating(name, "<=", each) for each in (constant, constant - 1) if low <= each < high)

    # Arithmetic

    def _is_zero(self, quantity: Quantity, bits: int, scale: int = 1) -> Callable[[Site], Term]:
        algebra = self.algebra
        return lambda site: algebra.is_zero(combined([(scale, value_of(quantity, site, algebra, bits))], bits), bits)

    def _has_names(self, quantity: Quantity) -> bool:
        return all(name in self.names for factors in self._since_entry(quantity) for name in factors)

    def _since_entry(self, quantity: Quantity) -> Quantity:
        def earlier(name: Name) -> Name:
            return name._replace(entry=True) if name.symbol in self.point.changing else name

        return quantity | {tuple(map(earlier, factors)): -coefficient for factors, coefficient in quantity.items()}

    def _conserving(self, quantity: Quantity, bits: int) -> Guess:
        change = self._since_entry(quantity)
        return Guess(self._equation(change), self._is_zero(change, bits))

    def _equation(self, zero: Quantity) -> str:
        """`s == a * i`"""
        parts: dict[str, int] = {}
        for factors, coefficient in zero.items():
            for name in factors:
                coefficient *= self.known.get(name, 1)
            text = " * ".join(self.show(name) for name in factors if name not in self.known)
            parts[text] = parts.get(text, 0) + coefficient
        # The side with a lone variable reads best on the left.
        lead = next((coefficient for text, coefficient in parts.items() if coefficient and text.isidentifier()), 1)
        sides: list[list[str]] = [[], []]
        for text, coefficient in sorted(parts.items(), key=lambda part: not part[0]):
            if coefficient:
                number = [str(abs(coefficient))] if abs(coefficient) != 1 or not text else []
                sides[0 if coefficient * lead > 0 else 1].append(" * ".join([*number, *filter(None, [text])]))
        return " == ".join(" + ".join(side) or "0" for side in sides)

    def _congruences(self) -> Iterator[Guess]:
        algebra = self.algebra
        for name in self.numbers:
            entry, ctype = name._replace(entry=True), name.symbol.type
            for mask in (1, 3, 7) if entry in self.names else ():

                def low_bits(term: Term, mask: int = mask) -> Term:
                    return algebra.operate("&", (term, algebra.constant(mask, term.type)), term.type)

                def agree(site: Site, name: Name = name, low_bits: Callable[[Term], Term] = low_bits) -> Term:
                    return self._compare(
                        "==", low_bits(site.values[name]), low_bits(site.values[name._replace(entry=True)])
                    )

                first = str(self.known[entry] & mask) if entry in self.known else f"({self.show(entry)} & {mask})"
                if mask <= ctype.high:
                    yield Guess(f"({self.show(name)} & {mask}) == {first}", agree)

    def _sums(self) -> Iterator[Guess]:
        """What a recursive function may compute from two of its arguments."""
        for name in self.numbers:
            given = [*self.others, *(entry for entry in self.entries if entry.symbol is name.symbol)]
            for a, b in permutations(given[:4], 2):
                shapes: list[Quantity] = [{(a,): -1, (b,): 1}]
                if given.index(a) < given.index(b):
                    shapes += [{(a,): -1, (b,): -1}, {(a, b): -1}]
                for shape in shapes:
                    zero = {(name,): 1, **shape}
                    yield Guess(self._equation(zero), self._is_zero(zero, name.symbol.type.bits))

    # The program's own conditions

    def _claiming(self, claim: Claim) -> Guess:
        def at(site: Site) -> Term:
            values = [(self.form.peek(node, site), holds) for node, holds in claim.options]
            return self.algebra.any_of(value if holds else self.algebra.negation(value) for value, holds in values)

        return Guess(claim.text, at)

    def _by_phase(self) -> Iterator[Guess]:
        """A loop with an `if` in it may keep one thing up to some round, and another after it."""
        owner = self.point.owner
        if isinstance(owner, tree.Loop):
            phases = [*map(self._claiming, phases_of(owner, self.form.program)[: 2 * _MOST_PHASES])]
            simple = [
                *islice(self._equalities(), _MOST_BY_PHASE),
                *(each for each in self._congruences() if "& 1" in each.text),
            ]
        elif self.point.role == "end":
            phases = [
                self._relating(name, "<", bound)
                for name in self.others[:2]
                for bound in self._constants(name)[:4]
                if name.symbol.type.low < bound <= name.symbol.type.high
            ]
            simple = [*self._bounds(), *self._orderings()][: 3 * _MOST_BY_PHASE]
        else:
            return
        yield from (self._either(phase, guess) for phase in phases for guess in simple)

    def _either(self, a: Guess, b: Guess) -> Guess:
        return Guess(f"{a.text} || {b.text}", lambda site: self.algebra.any_of([a.at(site), b.at(site)]))
