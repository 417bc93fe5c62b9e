"""Simple statements that might be invariants, as text. A guess may be false: only those that hold together are kept."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice, permutations

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL, INT, LONG, UINT, CType
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.unparsing import Writer, numeral, type_name
from cluework.encoders.program.invariants.claims import claims_near, constants_near, phases_of
from cluework.encoders.program.invariants.conservation import Quantity
from cluework.encoders.program.invariants.induction import Name, Point, Site
from cluework.encoders.program.terms.folding import wrapped

_MOST_CHANGING, _MOST_OTHERS, _MOST_CONSTANTS, _MOST_PHASES, _MOST_BY_PHASE = 10, 8, 8, 3, 16


class Guesser:
    """Writes the guesses for one point, the simplest first."""

    def __init__(self, program: tree.Program, effects: Effects, point: Point) -> None:
        self.program, self.point = program, point
        self._writer = Writer(for_whole_numbers=program.no_wrap)
        self.names = [name for name in point.sites[0].values if all(name in site.values for site in point.sites)]
        changing = [name for name in self.names if not name.entry and name.symbol in point.changing]
        steady = [name for name in self.names if name not in changing]
        self.changing = changing[:_MOST_CHANGING]
        self.numbers = [name for name in self.changing if name.symbol.type != BOOL]
        self.known, self.aliases = _known_and_aliases(steady, point.sites)
        self.read = effects.of(self._surroundings).reads
        unknown = [name for name in steady if self._is_worth_comparing(name)]
        self.others = [name for name in unknown if not name.entry][-_MOST_OTHERS:]
        self.entries = [name for name in unknown if name.entry]

    def _is_worth_comparing(self, name: Name) -> bool:
        """Whether a steady name is that of a number that matters, and that is no constant and has no better name."""
        is_new = name not in self.known and self.aliases.get(name, name) == name
        return is_new and name.symbol.type != BOOL and (name.symbol in self.read or name.entry)

    @cached_property
    def _surroundings(self) -> Sequence[tree.Node]:
        """The code of the function, or of the top level, that the point is in."""
        owner, program = self.point.owner, self.program
        if isinstance(owner, tree.Function):
            return walk.contents(owner)
        bodies = [program.statements, *map(walk.contents, program.functions)]
        return next(body for body in bodies if any(node is owner for node in walk.everything_in(body)))

    def _show(self, name: Name) -> str:
        if name in self.known:
            return numeral(self.known[name])
        name = self.aliases.get(name, name)
        if not name.entry:
            return "result" if name.symbol.role == "result" else name.symbol.name
        return f"{'entry' if self.point.role == 'test' else 'old'}({name.symbol.name})"

    def guesses(self, quantities: Sequence[tuple[Quantity, int]], by_phase: bool) -> list[str]:
        """The texts: for a loop conditions, and for a function whole clauses of a contract."""
        found = [text for each, bits in quantities for text in self._conserving(each, bits)]
        found += [*self._equalities(), *self._orderings(), *self._bounds(), *self._congruences()]
        owner = self.point.owner
        if isinstance(owner, tree.Loop):
            found += claims_near(owner, self._surroundings, self.point.changing, self._writer)
        elif self.point.role == "end":
            found += self._sums()
        if by_phase:
            found += self._by_phase()
        clause = {"test": "{}", "start": "requires({})", "end": "ensures({})"}[self.point.role]
        return [clause.format(text) for text in dict.fromkeys(found)]

    # Comparisons

    def _relating(self, a: Name, sign: str, b: Name | int) -> str:
        """The text of a comparison, which is made as in whole numbers where a type holds both sides."""
        if isinstance(b, int):
            return f"{self._show(a)} {sign} {numeral(b)}"
        types = a.symbol.type, b.symbol.type
        would_wrap = any(each.same_as(UINT) for each in types) and any(each.signed for each in types)
        needs_a_cast = would_wrap and all(each.bits < LONG.bits for each in types) and not self.program.no_wrap
        return f"{'(long)' if needs_a_cast else ''}{self._show(a)} {sign} {self._show(b)}"

    def _first_value(self, name: Name) -> int | None:
        """The value when the loop or the first call begins, if that is known."""
        if self.point.role == "start":
            return self.point.sites[0].values[name].value
        return self.known.get(name._replace(entry=True))

    def _pairs(self) -> Iterator[tuple[Name, Name]]:
        yield from combinations(self.numbers, 2)
        for name in self.numbers:
            entries = [entry for entry in self.entries if entry.symbol is name.symbol or len(self.entries) <= 3]
            yield from ((name, other) for other in (*self.others, *entries))

    def _equalities(self) -> Iterator[str]:
        for name in self.changing:
            if name.symbol.type == BOOL:
                yield from (self._relating(name, "==", value) for value in (0, 1))
            elif (first := self._first_value(name)) is not None:
                yield self._relating(name, "==", first)
        yield from (self._relating(a, "==", b) for a, b in self._pairs())

    def _orderings(self) -> Iterator[str]:
        return (self._relating(a, sign, b) for sign in ("<=", ">=", "<", ">") for a, b in self._pairs())

    def _constants(self, name: Name) -> list[int]:
        """Its first value, and those that it or its neighbours are compared with."""
        own = [value for value in [self._first_value(name)] if value is not None]
        nodes = self._surroundings
        if isinstance(self.point.owner, tree.Function):
            nodes = [node for each in self.program.functions for node in walk.contents(each)]
        near = constants_near(name.symbol, nodes)
        steady = [value for other, value in self.known.items() if not other.entry and other.symbol in self.read]
        return list(dict.fromkeys([0, *own, *steady[:2], *near]))[:_MOST_CONSTANTS]

    def _bounds(self) -> Iterator[str]:
        for name in self.numbers:
            low, high = name.symbol.type.low, name.symbol.type.high
            for constant in self._constants(name):
                yield from (self._relating(name, ">=", each) for each in (constant, constant + 1) if low < each <= high)
                yield from (self._relating(name, "<=", each) for each in (constant, constant - 1) if low <= each < high)

    # Arithmetic

    def _conserving(self, quantity: Quantity, bits: int) -> list[str]:
        """Ways to say that the quantity is what it was at the entry."""

        def earlier(name: Name) -> Name:
            return name._replace(entry=True) if name.symbol in self.point.changing else name

        change = quantity | {tuple(map(earlier, factors)): -coefficient for factors, coefficient in quantity.items()}
        has_names = all(name in self.names for factors in change for name in factors)
        return self._equations(change, bits) if has_names else []

    def _multiples(self, quantity: Quantity) -> dict[str, int]:
        """The coefficient of each product as it is written, with what is known multiplied out."""
        parts: dict[str, int] = {}
        for factors, coefficient in quantity.items():
            for name in factors:
                coefficient *= self.known.get(name, 1)
            text = " * ".join(self._show(name) for name in factors if name not in self.known)
            parts[text] = parts.get(text, 0) + coefficient
        return parts

    def _equations(self, zero: Quantity, bits: int) -> list[str]:
        """Ways to say that it is 0: `s == a * i`. It may be so only modulo the width, which can take casts to say."""
        parts, names = self._multiples(zero), [name for factors in zero for name in factors]
        reduced = {text: wrapped(coefficient, CType("", bits, True)) for text, coefficient in parts.items()}
        types = [name.symbol.type for name in names if name not in self.known]
        wraps_by_itself = bits >= INT.bits and all(each.bits <= bits for each in types)
        if wraps_by_itself and not self.program.no_wrap:
            return [" == ".join(_sides(reduced))]
        cast = type_name(CType("", bits, all(each.signed for each in types)))
        exact = {name.symbol.name for name in names if type_name(name.symbol.type) == cast}
        modular = " == ".join(side if side in exact else f"({cast})({side})" for side in _sides(reduced))
        # Unsigned code wraps under --no-wrap too, and a solver is slow to see that it happens not to.
        return [modular] if wraps_by_itself and "unsigned" in cast else [" == ".join(_sides(parts)), modular]

    def _congruences(self) -> Iterator[str]:
        for name in self.numbers:
            entry, first = name._replace(entry=True), self._first_value(name)
            for mask in (1, 3, 7):
                if first is not None:
                    yield f"({self._show(name)} & {mask}) == {first & mask}"
                elif entry in self.names:
                    yield f"({self._show(name)} & {mask}) == ({self._show(entry)} & {mask})"

    def _sums(self) -> Iterator[str]:
        """What a recursive function may compute from two of its arguments."""
        for name in self.numbers:
            given = [*self.others, *(entry for entry in self.entries if entry.symbol is name.symbol)]
            for a, b in permutations(given[:4], 2):
                shapes: list[Quantity] = [{(a,): -1, (b,): 1}]
                if given.index(a) < given.index(b):
                    shapes += [{(a,): -1, (b,): -1}, {(a, b): -1}]
                for shape in shapes:
                    yield from self._equations({(name,): 1, **shape}, name.symbol.type.bits)

    # The program's own conditions

    def _by_phase(self) -> Iterator[str]:
        """Guesses that hold only under a condition. A loop with an `if` may keep one thing, and later another."""
        owner = self.point.owner
        if isinstance(owner, tree.Loop):
            phases = phases_of(owner, self._writer)[: 2 * _MOST_PHASES]
            simple = [
                *islice(self._equalities(), _MOST_BY_PHASE),
                *(each for each in self._congruences() if "& 1" in each),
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
        yield from (f"{phase} || {guess}" for phase in phases for guess in simple)


def _known_and_aliases(steady: Sequence[Name], sites: Sequence[Site]) -> tuple[dict[Name, int], dict[Name, Name]]:
    """The names that are one constant at all sites; and for each other entry value, the first name that it has."""
    known, aliases = {}, {}
    for name in steady:
        values = {site.values[name].value for site in sites}
        if len(values) == 1 and (value := values.pop()) is not None:
            known[name] = value
        elif name.entry:
            aliases[name] = next(
                other for other in steady if all(site.values[name] is site.values[other] for site in sites)
            )
    return known, aliases


def _sides(parts: dict[str, int]) -> list[str]:
    """The two sides of an equation that these multiples add up to 0. A lone variable reads best on the left."""
    lead = next((coefficient for text, coefficient in parts.items() if coefficient and text.isidentifier()), 1)
    sides: list[list[str]] = [[], []]
    for text, coefficient in sorted(parts.items(), key=lambda part: not part[0]):
        if coefficient:
            number = [numeral(abs(coefficient))] if abs(coefficient) != 1 or not text else []
            sides[0 if coefficient * lead > 0 else 1].append(" * ".join([*number, *filter(None, [text])]))
    return [" + ".join(side) or "0" for side in sides]
