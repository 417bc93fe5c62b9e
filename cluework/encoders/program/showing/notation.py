"""Writes a program's expressions as a textbook does, with what has been assigned put in the place of each variable."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, assert_never

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL, VOID
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.purity import is_pure

QUANTIFIER, IMPLIES, OR, AND, RELATION, BITS, SUM, PRODUCT, SIGNED, ATOM = range(10)
"""How tightly each kind of formula binds."""
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "&&": "∧", "||": "∨"}
_LEVELS = {"+": SUM, "-": SUM, "*": PRODUCT, "/": PRODUCT, "%": PRODUCT, **dict.fromkeys(tree.COMPARISONS, RELATION)}
_LONGEST = 2000


class NotInTheBook(Exception):
    """The code has something that the rules of the book do not cover. The argument says what."""


class Formula(NamedTuple):
    """A formula or a term as text, with the level of its loosest operator."""

    text: str
    level: int = ATOM

    def inside(self, level: int) -> str:
        """The text, in brackets if it binds less tightly than this."""
        return self.text if self.level >= level else f"({self.text})"


TRUE = Formula("true")


def conjunction(parts: Sequence[Formula]) -> Formula:
    """The parts with `∧` between them. A `true` among them is left out."""
    kept = [part for part in parts if part is not TRUE] or [TRUE]
    return _checked(Formula(" ∧ ".join(part.inside(AND) for part in kept), AND)) if kept[1:] else kept[0]


def implication(premise: Formula, conclusion: Formula) -> Formula:
    """`premise ⇒ conclusion`"""
    return _checked(Formula(f"{premise.inside(OR)} ⇒ {conclusion.inside(OR)}", IMPLIES))


def negation(formula: Formula) -> Formula:
    """`¬formula`"""
    return Formula(f"¬{formula.inside(SIGNED)}", SIGNED)


def _checked(formula: Formula) -> Formula:
    if len(formula.text) > _LONGEST:
        raise NotInTheBook("they would be too long to read")
    return formula


class Substitution:
    """What each variable has been assigned so far. One that is not in `values` stands for itself.

    An earlier value of a variable that never changes is shown by its `plain` name.
    """

    def __init__(self, effects: Effects, plain: Mapping[tree.Symbol, tree.Symbol]) -> None:
        self.effects, self.plain = effects, plain
        self.values: dict[tree.Symbol, Formula] = {}
        self._target = TRUE

    def copy(self) -> "Substitution":
        """A substitution that goes on by itself from here."""
        twin = Substitution(self.effects, self.plain)
        twin.values = dict(self.values)
        return twin

    def variable(self, symbol: tree.Symbol) -> Formula:
        """What a variable or a whole array is. For a pointer to a single value, it is that value."""
        symbol = self.plain.get(symbol, symbol)
        name = Formula(tree.location_name((symbol, 0)), SIGNED) if symbol.is_starred else Formula(symbol.name)
        return self.values.get(symbol, name)

    def of(self, node: tree.Expression) -> Formula:
        """The expression. Any assignments in it take effect, from left to right."""
        match node:
            case tree.Constant(value, ctype, name):
                if ctype == BOOL:
                    return TRUE if value else Formula("false")
                return Formula(name or str(value), ATOM if name or value >= 0 else SIGNED)
            case tree.Read():
                return self._element(node, [self.of(each.index) for each in node.subscripts])
            case tree.Previous():
                return self._target
            case tree.Convert():
                return self._converted(node)
            case tree.Unary("!", operand):
                return negation(self.of(operand))
            case tree.Unary(sign, operand):
                return Formula(sign + self.of(operand).inside(ATOM), SIGNED)
            case tree.Chain():
                return self._chain(node)
            case tree.Logical():
                return self._logical(node)
            case tree.Ternary(condition, then, otherwise):
                parts = [self.of(condition), *self._without_effects([then, otherwise])]
                return Formula("{} ? {} : {}".format(*(each.inside(OR) for each in parts)), QUANTIFIER)
            case tree.Quantified():
                return self._quantified(node)
            case tree.Abbreviation():
                return self._abbreviation(node)
            case tree.Pointer(base, offset):
                whole = self.of(base) if base.shape and not base.symbol.is_starred else Formula(self._address(base))
                return Formula(f"{whole.text} + {self.of(offset.index).inside(PRODUCT)}", SUM) if offset else whole
            case tree.SameVariable(one, other):
                return Formula(f"{one.base.symbol.name} = {other.base.symbol.name}", RELATION)
            case tree.Assign():
                return self._assign(node)
            case tree.Call():
                return self._call(node)
            case tree.Unknown() | tree.Measure() | tree.Assert() | tree.Assume() | tree.Limit() | tree.Halt():
                raise NotInTheBook("an input or a claim stands inside an expression")
            case _:
                assert_never(node)

    # Variables

    def _element(self, node: tree.Read, indices: Sequence[Formula]) -> Formula:
        whole = self.variable(node.symbol)
        if node.symbol.is_starred or not indices:
            return whole
        return Formula(whole.inside(ATOM) + "".join(f"[{index.text}]" for index in indices))

    def _address(self, base: tree.Read) -> str:
        if base.symbol in self.values:
            raise NotInTheBook("a claim is given a pointer to what has been assigned")
        return base.symbol.name if base.shape else f"&{base.symbol.name}"

    def _assign(self, node: tree.Assign) -> Formula:
        """`x = e` makes `x` stand for `e`, and `a[i] = e` makes `a` stand for `a[i ↦ e]`."""
        symbol, indices = node.target.symbol, [self.of(each.index) for each in node.target.subscripts]
        before = self._target = self._element(node.target, indices)
        value = self.of(node.value)
        self.values[symbol] = self._stored(symbol, indices, value)
        return before if node.gives_old else value

    def _stored(self, symbol: tree.Symbol, indices: Sequence[Formula], value: Formula) -> Formula:
        if symbol.is_starred or not indices:
            return value
        place = ", ".join(index.text for index in indices)
        return _checked(Formula(f"{self.variable(symbol).text}[{place} ↦ {value.text}]"))

    # Operators

    def _converted(self, node: tree.Convert) -> Formula:
        operand, new = self.of(node.operand), node.type
        if new == BOOL and isinstance(node.operand, tree.Constant):
            return TRUE if node.operand.value else Formula("false")
        if new == BOOL:
            return Formula(f"{operand.inside(SUM)} ≠ 0", RELATION)
        is_shown = node.is_a_cast or not (node.is_exact or new is VOID)
        return Formula(f"({new.name}){operand.inside(SIGNED)}", SIGNED) if is_shown else operand

    def _chain(self, chain: tree.Chain) -> Formula:
        match chain:
            case tree.Chain(tree.Unary("!", a), [tree.Link("==", _, tree.Unary("!", b))]):
                return Formula(f"{self.of(a).inside(OR)} ⇔ {self.of(b).inside(OR)}", IMPLIES)
        left = self.of(chain.first)
        for link in chain.links:
            right, level = self.of(link.right), _LEVELS.get(link.operator, BITS)
            # Few remember how tightly the operators on bits bind, so they get brackets either way.
            inner = {RELATION: (SUM, SUM), BITS: (SIGNED, SIGNED)}.get(level, (level, level + 1))
            text = f"{left.inside(inner[0])} {_SIGNS.get(link.operator, link.operator)} {right.inside(inner[1])}"
            left = right if link.operator == "," else _checked(Formula(text, level))
        return left

    def _without_effects(self, nodes: Sequence[tree.Expression]) -> list[Formula]:
        """Operands that may be skipped."""
        if any(isinstance(each, tree.Assign) for each in walk.everything_in(nodes)):
            raise NotInTheBook("an assignment stands behind '&&', '||' or '?'")
        return [self.of(each) for each in nodes]

    def _logical(self, node: tree.Logical) -> Formula:
        parts = [self.of(node.operands[0]), *self._without_effects(node.operands[1:])]
        if node.operator == "==>":
            return implication(conjunction(parts[:-1]), parts[-1])
        if node.operator == "||":
            return Formula(" ∨ ".join(part.inside(RELATION) for part in parts), OR) if parts[1:] else parts[0]
        joined = parts[:1]
        for before, operand, part in zip(node.operands, node.operands[1:], parts[1:], strict=False):
            shared = self._shared_side(before, operand)
            if shared:
                joined[-1] = Formula(joined[-1].text + part.text.removeprefix(shared), RELATION)
            else:
                joined.append(part)
        return conjunction(joined)

    def _shared_side(self, one: tree.Expression, other: tree.Expression) -> str | None:
        """The middle of two comparisons that were written as one chain, as in `0 <= i < n`."""
        match one, other:
            case tree.Chain(_, [tree.Link("<" | "<=") as a]), tree.Chain(first, [tree.Link("<" | "<=") as b]):
                middle = self.copy().of(first).inside(SUM)
                if a.right_span == b.left_span and self.copy().of(a.right).inside(SUM) == middle:
                    return middle
        return None

    def _quantified(self, node: tree.Quantified) -> Formula:
        """Its variable gets a prime if the name is in use, for then it would capture what is put in."""
        inner, name = self.copy(), node.variable.name
        bound = {each.variable for each in walk.everything_in([node]) if isinstance(each, tree.Quantified)}
        others = [self.variable(each).text for each in self.effects.of([node.body]).reads if each not in bound]
        while any(re.search(rf"(?<!\w){re.escape(name)}(?![\w'])", text) for text in others):
            name += "'"
        inner.values[node.variable] = Formula(name)
        return Formula(f"{'∀' if node.is_universal else '∃'}{name}: {inner.of(node.body).text}", QUANTIFIER)

    def _abbreviation(self, node: tree.Abbreviation) -> Formula:
        name = node.name.lstrip("\\")
        if node.name.startswith("\\"):
            regions = [self._region(*node.arguments[at : at + 3]) for at in range(0, len(node.arguments), 3)]
            return Formula(f"{name}({', '.join(regions)})")
        if node.name == "==":
            a, i, b, j = node.arguments
            return Formula(f"{self._region(a, i, i)} = {self._region(b, j, j)}", RELATION)
        bound = {each.variable for each in walk.everything_in([node]) if isinstance(each, tree.Quantified)}
        is_closed = self.effects.of([node]).reads.keys() <= self.effects.of(node.arguments).reads.keys() | bound
        if not is_closed or any(each.is_starred for each in map(tree.base_of, node.arguments) if each):
            return self.of(node.meaning)  # It reads what its arguments do not show.
        return Formula(
            f"{name}({', '.join(self.of(each).text for each in node.arguments)})" if node.arguments else name
        )

    def _region(self, pointer: tree.Expression, first: tree.Expression, last: tree.Expression) -> str:
        assert isinstance(pointer, tree.Pointer)
        symbol, low, high = pointer.base.symbol, self.of(first), self.of(last)
        name = symbol.name if symbol.shape else f"&{symbol.name}"
        if low != high:
            return f"{name} + ({low.text} .. {high.text})"
        return name if low.text == "0" else f"{name} + {low.inside(PRODUCT)}"

    def _call(self, node: tree.Call) -> Formula:
        function, (reads, writes) = node.function, self.effects.of_function(node.function)
        if writes or function.origin == "contract" or any(each.is_global and each in self.values for each in reads):
            raise NotInTheBook(f"{function.name} is more than a function of its arguments")
        inside = walk.everything_in(
            [node for each in (function, *self.effects.reached_from(function)) for node in each.body]
        )
        if not is_pure(function, self.effects) or any(_may_end_a_run(each) for each in inside):
            raise NotInTheBook(f"{function.name} is more than a function of its arguments")
        arguments = [self.of(each) for each in node.arguments]
        return (
            Formula(f"{function.name}({', '.join(each.text for each in arguments)})") if function.name else arguments[0]
        )


def _may_end_a_run(node: tree.Node) -> bool:
    return isinstance(node, tree.Assume | tree.Halt) or (isinstance(node, tree.Assert) and node.check.kind == "assert")
