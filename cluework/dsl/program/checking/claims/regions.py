"""Checks what annotations say of ranges of elements: `\\valid`, `\\separated`, `\\length`, and `assigns`."""

from collections.abc import Sequence
from itertools import combinations
from math import prod

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import syntax, tree
from cluework.dsl.program.checking.claims.quantifiers import QuantifierChecker
from cluework.dsl.program.checking.scope import Address, Moment, Variable
from cluework.dsl.program.checking.typed import Typed, converted, number
from cluework.dsl.program.ctypes import BOOL
from cluework.dsl.tokens import Token

_OF_STRINGS = ("valid_string", "valid_read_string")
"""Predicates that Frama-C's `<string.h>` has."""


class RegionChecker(QuantifierChecker):
    """Adds regions to the checker. A *region* is an address that may be a range."""

    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        name = node.name.text
        if name in _OF_STRINGS and self.in_acsl and not self.is_its_own(name) and len(node.arguments) == 1:
            string = self.address(node.arguments[0])
            ends = self.formula(
                "\\exists integer k; 0 <= k <= last - first && s[k] == 0",
                node.span,
                s=string,
                first=_inner(string)[0],
                last=self.extent(string)[1],
            )
            return self._as("\\valid_string", [string], ends)
        if name == "__CPROVER_is_fresh" and self.in_acsl and len(node.arguments) == 2:
            return self._fresh(node)
        if name not in ("\\valid", "\\valid_read", "\\separated", "\\length"):
            return super().call(node, target)
        sets = [[self.address(each) for each in _members(argument)] for argument in node.arguments]
        regions, span = [region for members in sets for region in members], node.span
        if name == "\\separated" and len(sets) > 1:
            pairs = [(a, b) for one, other in combinations(sets, 2) for a in one for b in other]
            meaning = self._all([self._as(name, pair, self._apart(*pair, span)) for pair in pairs])
            return self._as(name, regions, meaning) if len(regions) == len(sets) else meaning
        if name == "\\length" and len(regions) == 1 and not (regions[0].row or regions[0].offset):
            return self._as(name, regions, self.measured(regions[0], "onward")._replace(span=span))
        if name.startswith("\\valid") and len(sets) == 1:
            return self._as(name, regions, self._all([self._valid(each, name == "\\valid", span) for each in regions]))
        raise Mistake(span, f"{name} takes {'two pointers or more' if 'sep' in name else 'one pointer'}")

    def _as(self, name: str, regions: Sequence[Address], meaning: Typed) -> Typed:
        return meaning._replace(node=tree.Abbreviation(name, self.ends_of(regions), meaning.node, meaning.node.type))

    def _fresh(self, node: syntax.Call) -> Typed:
        """CBMC's word for so many valid bytes that no other pointer parameter leads into."""
        pointer, size, span = self.address(node.arguments[0]), self.check(node.arguments[1]), node.span
        symbol = pointer.variable.symbol
        if pointer.offset or pointer.row or symbol.role != "parameter" or not self.function:
            raise Mistake(pointer.span, "only a parameter is read here")
        last = self._last_of(size, pointer)
        region = pointer._replace(last=number(0, span) if last.value == 0 else last)
        others = [
            Address(Variable(each), span) for each in self.function.parameters if each.shape and each is not symbol
        ]
        apart = [self.unary("!", self.same_variable(pointer, each, span), span) for each in others]
        return self._as("\\fresh", [region], self._all([self._valid(region, True, span), *apart]))

    def ends_of(self, regions: Sequence[Address]) -> tuple[tree.Expression, ...]:
        """The regions as the arguments of a `tree.Abbreviation`."""
        return tuple(part for each in regions for part in (self.whole(each), *(end.node for end in _outer(each))))

    def _all(self, conditions: Sequence[Typed], sign: str = "&&") -> Typed:
        nodes, span = tuple(converted(each, BOOL).node for each in conditions), conditions[0].span
        return Typed(tree.Logical(sign, nodes, span) if nodes[1:] else nodes[0], span)

    def _valid(self, region: Address, must_be_writable: bool, span: Span) -> Typed:
        """That every element of the region is there, which is so if it has none."""
        inside = "last < first || (lowest <= first && last <= highest && writable)"
        writable = self.measured(region, "writable") if must_be_writable else number(1, span)
        dimensions = [(region._replace(row=None), _outer(region))]
        if region.row:
            dimensions.append((region, _inner(region)))
        conditions = []
        for array, (first, last) in dimensions:
            lowest, highest = self.extent(array)
            ends = {"first": first, "last": last, "lowest": lowest, "highest": highest}
            conditions.append(self.formula(inside, span, writable=writable, **ends))
        return self._all(conditions)

    def _positions(self, region: Address) -> tuple[Typed, Typed]:
        """Where in its variable the first element of the region stands, and where the last."""
        first, last = _inner(region) if region.row else _outer(region)
        if region.last_row and (first.value, last.value) != (0, region.shape[0] - 1):
            raise Mistake(region.span, "a range of rows with only some of their columns is not read here")
        if len(region.shape) == 2:
            return self.position(region, first, None), self.position(
                region, last, number(region.shape[1] - 1, last.span)
            )
        return self.position(region, region.row, first), self.position(region, region.last_row or region.row, last)

    def _apart(self, one: Address, other: Address, span: Span) -> Typed:
        (a, b), (c, d), same = self._positions(one), self._positions(other), self.same_variable(one, other, span)
        return self.formula("!same || b < a || d < c || b < c || d < a", span, same=same, a=a, b=b, c=c, d=d)

    # What may be assigned

    def assignable(self, locations: Sequence[syntax.Expression]) -> list[Address]:
        """Checks the locations of an `assigns` clause.

        An array's name stands for all of it, and a pointer's for none.
        """
        regions = []
        for location in (each for written in locations for each in _members(written)):
            name = syntax.unbracketed(location)
            if isinstance(name, syntax.Name) and name.text == "\\result":
                continue
            if isinstance(name, syntax.Call):
                regions.append(self._object(name))
                continue
            region = self.address_of(location)
            if isinstance(name, syntax.Name) and region.shape:
                if region.variable.symbol.role == "parameter":
                    continue
                first, last = self.extent(region)
                region = region._replace(offset=first, last=last)
            regions.append(region)
        return regions

    def _object(self, node: syntax.Call) -> Address:
        """CBMC's words for a whole array, and for so many bytes of it."""
        match node.name.text, node.arguments:
            case "__CPROVER_object_whole", [pointer]:
                whole = Address(self.address(pointer).variable, node.span)
                first, last = self.extent(whole)
                return whole._replace(offset=first, last=last)
            case "__CPROVER_object_upto", [pointer, size]:
                region = self.address(pointer)
                last = self._last_of(self.check(size), region)
                return region._replace(last=self.exactly(_inner(region)[0], "+", last))
        raise Mistake(node.span, "this is not a variable or an element of an array")

    def _last_of(self, size: Typed, array: Address) -> Typed:
        """The last index within so many bytes."""
        width = (array.variable.symbol.type.bits + 7) // 8 * prod(array.shape[1:])
        return self.formula("size / width - 1", size.span, size=size, width=number(width, size.span))

    def keeps(self, symbol: tree.Symbol, regions: Sequence[Address], moment: Moment, span: Span) -> Typed | None:
        """That the variable is as it was at that moment, outside the regions.

        None if it is plain that they cover it.
        """
        target = Address(Variable(symbol), span)
        near = [each for each in regions if _may_meet(each.variable.symbol, symbol)]
        if any(_is_all_of(each, symbol) for each in near):
            return None

        def element(*indices: Typed) -> tree.Expression:
            row, offset = (None, None, *indices)[-2:]
            here = target._replace(row=row, offset=offset)
            now, then = (here._replace(moment=each) for each in ("now", moment))
            is_kept = self.formula("*now == *then", span, now=now, then=then)
            return self._all([*(self._covers(each, here, span) for each in near), is_kept], "||").node

        def rows(i: Typed) -> tree.Expression:
            columns = number(0, span), number(symbol.shape[1] - 1, span)
            return self.quantified(True, Token("column", span), None, columns, lambda j: element(i, j), span).node

        if not symbol.shape:
            return Typed(element(), span)
        body = rows if symbol.shape[1:] else element
        # It counts from the array's first element, which is a known place even where the pointer is not.
        before, onward = self.measured(target, "before"), self.measured(target, "onward")
        ends = number(0, span), self.formula("before + onward - 1", span, before=before, onward=onward)
        return self.quantified(
            True, Token("index", span), None, ends, lambda k: body(self.exactly(k, "-", before)), span
        )

    def _covers(self, region: Address, element: Address, span: Span) -> Typed:
        if region.last_row and region.variable.symbol is not element.variable.symbol:
            width = region.variable.symbol.shape[1]
            (a, b), (c, d), same = _outer(region), _inner(region), self.same_variable(region, element, span)
            at = self.exactly(self.position(element, element.row, element.offset), "-", self.measured(region, "start"))
            text = f"same && at >= 0 && a <= at / {width} <= b && c <= at % {width} <= d"
            return self.formula(text, span, same=same, at=at, a=a, b=b, c=c, d=d)
        if region.row and element.row and region.variable.symbol is element.variable.symbol:
            (a, b), (c, d), j = _outer(region), _inner(region), _inner(element)[0]
            return self.formula("a <= i <= b && c <= j <= d", span, a=a, b=b, c=c, d=d, i=element.row, j=j)
        (first, last), at = self._positions(region), self.position(element, element.row, element.offset)
        same = self.same_variable(region, element, span)
        return self.formula("same && first <= at <= last", span, same=same, first=first, at=at, last=last)


def _members(node: syntax.Expression) -> Sequence[syntax.Expression]:
    return node.members if isinstance(node, syntax.Set) else [node]


def _inner(region: Address) -> tuple[Typed, Typed]:
    """Its first and its last offset."""
    first = region.offset or number(0, region.span)
    return first, region.last or first


def _outer(region: Address) -> tuple[Typed, Typed]:
    """Its first and its last value for the variable's first index."""
    return (region.row, region.last_row or region.row) if region.row else _inner(region)


def _may_meet(one: tree.Symbol, other: tree.Symbol) -> bool:
    """Whether two names may stand for one variable."""
    has_a_pointer = any(each.role == "parameter" and each.shape for each in (one, other))
    return one is other or (has_a_pointer and one.type.same_as(other.type))


def _is_all_of(region: Address, symbol: tree.Symbol) -> bool:
    if region.variable.symbol is not symbol or region.row:
        return False
    first, last = _outer(region)
    return not symbol.shape or (symbol.role != "parameter" and (first.value, last.value) == (0, symbol.shape[0] - 1))
