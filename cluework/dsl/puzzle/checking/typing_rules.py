"""Which values may meet: in a comparison, in the branches of an `if`, or as an argument."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from cluework.base.errors import Mistake, Span
from cluework.base.text import listing
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.domains import ANY, Domain, Kind, Type, Value, kind_of
from cluework.dsl.puzzle.hints.other_notations import function_hint


class Typed(NamedTuple):
    """A checked expression. It is `known` if it holds no unknown. `category` is set if it stands for a member."""

    node: tree.Expression
    type: Type
    known: bool
    span: Span
    category: tree.Category | None = None
    collected: Any = None
    """For a set that unknowns decide, all there is to say of it. Its node is then only what could be in it."""


def as_term(typed: Typed) -> tree.Expression:
    """The node as a term for `in`, `distinct` or a tuple, in which a truth value is 0 or 1."""
    return tree.Aggregate("count", (typed.node,), None, typed.span) if typed.type.kind is Kind.TRUTH else typed.node


_CONVERSIONS = {
    (Kind.TRUTH, Kind.NUMBER): "Truth values are not numbers: write count(...) or (if ... then 1 else 0).",
    (Kind.NUMBER, Kind.TRUTH): "Compare it with something, as in x = 1 or x >= 3.",
    (Kind.NAME, Kind.TRUTH): "Compare it with something, using '=' or 'in'.",
    (Kind.NAME, Kind.NUMBER): "index(...) gives a name's place in its domain.",
    (Kind.TUPLE, Kind.TRUTH): "A comma makes a tuple. Inside a formula, write 'and'.",
}


FUNCTION_HINT = "For a function, declare a domain D, and then: var f(D): D, or var f(D): 1..9."


class TypeRules:
    """The rules on types. Each raises a mistake, with a hint, where it is broken."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self._of_one_kind: dict[tuple[tree.Table, Kind], tree.Table] = {}

    def narrowed(self, typed: Typed, kind: Kind) -> Typed:
        """An entry of a mixed table as one of this kind. One of the other kind then counts as missing."""
        node = typed.node
        if typed.type.kind is not Kind.MIXED or kind not in (Kind.NUMBER, Kind.NAME):
            return typed
        if not isinstance(node, tree.Apply) or not isinstance(table := node.target, tree.Table):
            return typed
        if (table, kind) not in self._of_one_kind:
            entries = {key: value for key, value in table.entries.items() if kind_of(value) is kind}
            of = Type(kind, None, table.type.names if kind is Kind.NAME else frozenset())
            self._of_one_kind[table, kind] = replace(table, entries=entries, type=of, mixed=table)
        part = self._of_one_kind[table, kind]
        return typed._replace(node=replace(node, target=part), type=part.type)

    def expect(self, typed: Typed, kind: Kind) -> Typed:
        """The expression as one of this kind. Raises if it is of another."""
        typed = self.narrowed(typed, kind)
        if typed.type.kind in (kind, Kind.ANY):
            return typed
        message = f"{self.scope.quote(typed.span)} is {typed.type}, but {kind.value} is needed here"
        raise Mistake(typed.span, message, self._conversion(typed, kind))

    def _conversion(self, typed: Typed, kind: Kind) -> str | None:
        text, (start, end) = self.scope.source.whole_text, typed.span
        before, after = text[max(0, start - 9) : start].rstrip(), text[end : end + 9].lstrip()
        function, bracket, _ = text[start:end].partition("(")
        if self.scope.plain_logic and bracket and (instead := function_hint(function)):
            return instead
        if typed.type.kind is Kind.TRUTH and kind is Kind.NUMBER and (hint := self._sign_for_formulas(before, after)):
            return hint
        if re.search(r"<-$", before) or after.startswith("<- "):
            return "Before a space, '<-' is reverse implication. To compare with a negative number, write '< -'."
        if isinstance(typed.node, tree.Constant) and kind is Kind.TRUTH and text[start:end] in ("0", "1"):
            return f"Write {'true' if typed.node.value else 'false'}."
        match typed.node:
            case tree.Operation("square"):
                return "square(n) tests whether n is a square. The square of n is n ** 2."
            case tree.Apply(target) if self.scope.plain_logic and "(" in target.name:
                return f"With no declarations it is a proposition. {FUNCTION_HINT}"
            case tree.Apply(target) if self.scope.plain_logic:
                example = "1..9" if kind is Kind.NUMBER else "{red, green}"
                return f"With no declarations every name is a proposition. Declare it: var {target.name}: {example}."
        return _CONVERSIONS.get((typed.type.kind, kind))

    def _sign_for_formulas(self, before: str, after: str) -> str | None:
        """A hint for a truth value beside a sign that other notations use as a connective."""
        if before.endswith("<-"):
            return "For reverse implication, put a space after '<-'."
        if before.endswith("|-"):
            return "For a turnstile, put a space after '|-'."
        if before.endswith(("%", "//")) or after.startswith(("%", "//")):
            return "If this is a note, start it with '#'."
        if re.search(r"(?:^|[^\w)\s]|\n)\s*[-−–]$", before):
            return "For 'not', write '¬' or '~'."
        if not self.scope.plain_logic:
            return None
        if after.startswith("+") or before.endswith("+"):
            return "Beside '=' or a number, '+' adds. For 'or', write '∨'. For numbers, declare them: var x: 1..9."
        if after.startswith(("*", "×")):
            return "For 'and', write '∧'. For numbers, declare them, as in: var x, y: 1..9."
        return None

    def common(self, parts: Sequence[Typed]) -> Type:
        """The type of something that may be any of the parts."""
        typed = [part for part in parts if part.type.kind is not Kind.ANY]
        for part in typed[1:]:
            if not _has_one_shape(part.type, typed[0].type):
                first, quote = typed[0], self.scope.quote
                message = f"{quote(first.span)} is {first.type}, but {quote(part.span)} is {part.type}"
                if pairs := _unlike_parts(first.type, part.type):
                    message = f"{quote(first.span)} has {pairs[0][0]} where {quote(part.span)} has {pairs[0][1]}"
                is_first_odd = first.type.kind is Kind.TRUTH or part.type.kind is Kind.NUMBER
                odd, other = (first, part) if is_first_odd else (part, first)
                raise Mistake(part.span, message, self._conversion(odd, other.type.kind))
        if len(typed) < len(parts) or not typed:
            return ANY
        return _union([part.type for part in typed])

    def comparable(self, left: Typed, right: Typed) -> None:
        """Raises unless the two have one shape, and any names in them are `related`."""
        if Kind.SET in (left.type.kind, right.type.kind) and not all(map(_is_an_element, (left, right))):
            raise Mistake(left.span.to(right.span), "a set cannot be compared", "To test membership, use 'in'.")
        kinds = {left.type.kind, right.type.kind}
        may_be_either = Kind.MIXED in kinds and kinds <= {Kind.MIXED, Kind.NUMBER, Kind.NAME}
        if left.type is right.type or (may_be_either and left.known and right.known):
            return
        kind = self.common([left, right]).kind
        if kind is Kind.TUPLE and not any(leaf.kind is Kind.ANY for side in (left, right) for leaf in side.type.leaves):
            for one, other in zip(left.type.leaves, right.type.leaves, strict=True):
                self.comparable(left._replace(type=one), right._replace(type=other))
        if kind is Kind.NAME and not self.related(left.type, right.type):
            sides = [f"{self.scope.quote(side.span)} is from {self._home(side.type)}" for side in (left, right)]
            raise Mistake(left.span.to(right.span), f"{sides[0]} and {sides[1]}, which share no name")

    def related(self, one: Type, other: Type) -> bool:
        """Whether the two, or the domains that list their names, share a name. Types with no names always do."""
        if not one.names or not other.names or not one.names.isdisjoint(other.names):
            return True
        return not self._reach(one).isdisjoint(self._reach(other))

    def _reach(self, of: Type) -> frozenset[Value]:
        return of.names.union(*(domain.values for domain in self._domains(of)))

    def _domains(self, of: Type) -> list[Domain]:
        if of.domain:
            return [of.domain]
        each = (domain for name in sorted(of.names) for domain in self.scope.domains_listing(frozenset([name])))
        return list(dict.fromkeys(each))

    def _home(self, of: Type) -> str:
        return listing([str(domain) for domain in self._domains(of)], "or", most=2)

    def refuse_members(self, parts: Sequence[Typed]) -> None:
        """Raises for `Day(amy) < Day(bob)`: `mon` stands for whoever has that day, and has no order."""
        for part in parts:
            if isinstance(part.node, tree.Owner):
                name, over = part.node.category.name, part.node.category.domain
                hint = f"For an order, list them in a domain {name}s, and use: category {name} = {name}s over {over}"
                raise Mistake(part.span, f"the members of {name} have no order of their own", hint)

    def order(self, left: Typed, right: Typed) -> Domain:
        """The domain whose order `<` follows between two names."""
        span, names = left.span.to(right.span), left.type.names | right.type.names
        own = [side.type.domain for side in (left, right) if side.type.domain]
        covering = [domain for domain in own if all(name in domain.members for name in names)]
        covering = covering or self.scope.domains_listing(names)
        if not covering:
            both = f"{self.scope.quote(left.span)} and {self.scope.quote(right.span)}"
            message = f"no domain lists all the values of {both}, so they have no order"
            raise Mistake(span, message, "Declare one, or compare their index(...).")
        for domain in (*covering[1:], *own):
            shared = [name for name in domain.values if name in names]
            if shared != sorted(shared, key=covering[0].position):
                message = f"{covering[0]} and {domain} put these names in different orders"
                raise Mistake(span, message, "List them in the same order, or compare their index(...).")
        return covering[0]

    def to_step_along(self, parts: Sequence[Typed], span: Span) -> Domain:
        """The domain that `mon..wed`, `day + 1` or `day - mon` counts in."""
        self.refuse_members(parts)
        names = frozenset[Value]().union(*(part.type.names for part in parts))
        own = [domain for part in parts if (domain := part.type.domain) and (domain.name or domain.is_cycle)]
        covering = [domain for domain in own if names <= domain.members.keys()]  # type: ignore[union-attr]
        covering = covering or self.scope.domains_listing(names) or [d for part in parts if (d := part.type.domain)]
        longest = max(covering, key=lambda domain: (domain.size, domain.is_cycle), default=None)
        if longest is None or not all(name in longest.members for name in names):
            raise Mistake(span, "no domain lists all these names, so there is none to count along", "Declare one.")
        for other in covering:
            if not _is_a_stretch_of(other, longest):
                message = f"these names are in {longest} and in {other}, which go on in different ways"
                raise Mistake(span, message, "Use a variable or an unknown from a domain with a name.")
        return longest

    def own_domain(self, typed: Typed) -> Domain:
        """The domain in which `index` counts."""
        candidates = [typed.type.domain] if typed.type.domain else self.scope.domains_listing(typed.type.names)
        if not candidates or typed.type.kind not in (Kind.NAME, Kind.NUMBER):
            hint = "index(...) takes a name, an unknown, or a variable that runs over a domain."
            raise Mistake(typed.span, f"{self.scope.quote(typed.span)} has no domain of its own to count in", hint)
        for other in candidates[1:]:
            if any(other.position(name) != candidates[0].position(name) for name in typed.type.names):
                message = f"{self.scope.quote(typed.span)} has different places in {candidates[0]} and {other}"
                raise Mistake(typed.span, message, "Use a variable or an unknown from the domain that you mean.")
        return candidates[0]

    def argument(self, typed: Typed, is_literal: bool, target: tree.Family | tree.Table, at: int) -> None:
        """Raises unless this can be argument `at` of the target, from 0. A literal must be in its domain."""
        domain = target.parameters[at]
        if typed.type.kind is Kind.ANY or typed.type.domain is domain or not (domain.size or is_literal):
            return
        place = f"argument {at + 1}" if len(target.parameters) > 1 else "the argument"
        wanted = f"{place} of {target.name} is from {domain}" + (f" = {domain.spelled_out()}" if domain.name else "")
        swapped = any(other is not domain and self._fits(typed, other) for other in target.parameters)
        hint = "Are the arguments in the right order?" if swapped else None
        if typed.type.kind is not domain.kind:
            raise Mistake(typed.span, f"{self.scope.quote(typed.span)} is {typed.type}, but {wanted}", hint)
        if is_literal and not self._fits(typed, domain):
            raise Mistake(typed.span, f"{self.scope.quote(typed.span)} is outside the domain: {wanted}", hint)
        if not self.related(typed.type, Type.of(domain)):
            message = f"{self.scope.quote(typed.span)} is from {self._home(typed.type)}, but {wanted}"
            raise Mistake(typed.span, message, hint)

    @staticmethod
    def _fits(typed: Typed, domain: Domain) -> bool:
        if typed.type.kind is not domain.kind:
            return False
        if isinstance(typed.node, tree.Constant):
            return typed.node.value in domain.members
        return any(name in domain.members for name in typed.type.names)


def _unlike_parts(one: Type, other: Type) -> list[tuple[Type, Type]]:
    """For two tuples of one length, the parts that are of different kinds."""
    if not (one.kind is other.kind is Kind.TUPLE) or len(one.leaves) != len(other.leaves):
        return []
    return [(a, b) for a, b in zip(one.leaves, other.leaves, strict=True) if a.kind is not b.kind]


def _has_one_shape(one: Type, other: Type) -> bool:
    if one.kind is other.kind is Kind.SET:
        return Kind.ANY in (one.parts[0].kind, other.parts[0].kind) or _has_one_shape(one.parts[0], other.parts[0])
    if one.kind is not Kind.TUPLE or other.kind is not Kind.TUPLE:
        return one.kind is other.kind
    kinds = [[leaf.kind for leaf in side.leaves] for side in (one, other)]
    return kinds[0] == kinds[1] or Kind.ANY in kinds[0] + kinds[1]


def _union(types: Sequence[Type]) -> Type:
    """The type that covers all of these, which have one shape."""
    first, *others = dict.fromkeys(types)
    if not others:
        return first
    if any(each.kind is Kind.ANY for each in types):
        return ANY
    if first.parts:
        return _union_by_parts(types)
    names = frozenset[Value]().union(*(each.names for each in types))
    own = {each.domain for each in types} - {None}
    if len(own) == 1 and names and (domain := own.pop()) and all(name in domain.members for name in names):
        return Type.of(domain)
    return Type(first.kind, None, names)


def _union_by_parts(types: Sequence[Type]) -> Type:
    """The union of tuples or of sets. Tuples whose inner brackets differ lose them."""
    if any(leaf.kind is Kind.ANY for each in types for leaf in each.leaves):
        return ANY
    nestings = {tuple(len(part.leaves) for part in each.parts) for each in types}
    is_nested_alike = types[0].kind is Kind.SET or len(nestings) == 1
    columns = zip(*(each.parts if is_nested_alike else each.leaves for each in types), strict=True)
    return Type(types[0].kind, parts=tuple(map(_union, columns)), is_edge=all(each.is_edge for each in types))


def _is_an_element(typed: Typed) -> bool:
    """Whether it is a variable over sets, which can be compared. Written sets could list one in two orders."""
    return isinstance(typed.node, tree.Variable) or typed.type.kind is Kind.ANY


def _is_a_stretch_of(short: Domain, long: Domain) -> bool:
    if not short.size or short.values[0] not in long.members:
        return not short.size
    start = long.position(short.values[0])
    return short.values == long.values[start : start + short.size]


class Local(NamedTuple):
    """A bound variable, or an argument of a definition with the number of its parts."""

    typed: Typed
    size: int = 0


Locals = Mapping[str, Local]
