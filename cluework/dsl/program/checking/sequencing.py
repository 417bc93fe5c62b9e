"""Refuses an expression whose value depends on an order that C leaves open.

The operands of `+`, the arguments of a call and the two sides of `=` may be evaluated in any order. So in

    a[i] = i++;        f() + g()

one compiler takes the old `i` and another the new, and `f` may see a global before or after `g` changes it.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, assert_never

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import tree, walk
from cluework.dsl.program.effects import Effects, calls_in, passed_by


class _Use(NamedTuple):
    """A read or a write. `element` has any constant subscripts. A write `is_open` until the next sequence point."""

    symbol: tree.Symbol
    element: tuple[int, ...] | None
    span: Span
    is_write: bool = False
    is_open: bool = False
    function: str | None = None
    aliases: Collection[tree.Symbol] = ()

    def meets(self, other: "_Use") -> bool:
        if other.symbol in self.aliases:
            return True
        return self.symbol is other.symbol and (self.element is None or other.element in (None, self.element))


class _Order(NamedTuple):
    """What is known of the whole program."""

    effects: Effects
    aliases: dict[tree.Symbol, set[tree.Symbol]]

    def use(self, symbol: tree.Symbol, element: tuple[int, ...] | None, span: Span) -> _Use:
        return _Use(symbol, element, span, aliases=self.aliases.get(symbol, ()))


def _aliases(nodes: Sequence[tree.Node]) -> dict[tree.Symbol, set[tree.Symbol]]:
    """The other names that each array may have: two parameters that get the same one, or a parameter and a global."""
    aliases: dict[tree.Symbol, set[tree.Symbol]] = {}
    passed = [{p: array for p, array in passed_by(call).items() if p.shape} for call in calls_in(nodes)]
    has_grown = True
    while has_grown:
        has_grown = False
        for arrays in passed:
            for parameter, array in arrays.items():
                same = {array, *aliases.get(array, ())}
                found = {each for each in same if each.is_global} | {p for p in arrays if arrays[p] in same}
                for other in found - {parameter} - aliases.setdefault(parameter, set()):
                    aliases[parameter].add(other)
                    aliases.setdefault(other, set()).add(parameter)
                    has_grown = True
    return aliases


def unordered_uses(nodes: Sequence[tree.Node], effects: Effects) -> Iterator[Mistake]:
    """A mistake for each full expression in these nodes that depends on the order of evaluation."""
    return _mistakes(nodes, _Order(effects, _aliases(nodes)))


def _mistakes(nodes: Sequence[tree.Node], order: _Order) -> Iterator[Mistake]:
    for node in nodes:
        try:
            if isinstance(node, tree.Declare):
                _unordered([_uses(value, order) for value in node.values or ()])
            elif isinstance(node, tree.Statement):
                yield from _mistakes(walk.parts(node), order)
            else:
                _uses(node, order)
        except Mistake as mistake:
            yield mistake


def _use(read: tree.Read, order: _Order) -> _Use:
    indices = [each.index.value for each in read.subscripts if isinstance(each.index, tree.Constant)]
    return order.use(read.symbol, tuple(indices) if len(indices) == len(read.symbol.shape) else None, read.span)


def _uses(node: tree.Node, order: _Order) -> list[_Use]:
    """All that an expression reads and writes. It raises if two of those clash."""
    assert not isinstance(node, tree.Statement)  # The parts of an expression are expressions.
    if isinstance(node, tree.Assign):
        return _assignment(node, order)
    parts = [_uses(part, order) for part in walk.parts(node)]
    match node:
        case tree.Pointer():
            return _unordered([[use for use in parts[0] if use.span != node.base.span], *parts[1:]])
        case tree.Quantified() | tree.Abbreviation():
            return _closed(chain(*parts))
        case tree.Measure() | tree.SameVariable() | tree.Limit():
            return _unordered(parts)
        case tree.Read():
            return _unordered(parts) + ([] if node.is_array else [_use(node, order)])
        case tree.Logical() | tree.Chain(links=(tree.Link(operator=","), *_)):
            return _closed(chain(*parts[:-1])) + parts[-1]
        case tree.Chain() | tree.Constant() | tree.Previous() | tree.Convert() | tree.Unary():
            return _unordered(parts)
        case tree.Assert() | tree.Assume() | tree.Halt():
            return _unordered(parts)
        case tree.Ternary():
            condition, then, otherwise = parts
            return _closed(condition) + then + otherwise
        case tree.Call():
            (reads, writes), name = order.effects.of_call(node), node.function.name
            inside = [order.use(each, None, node.span)._replace(is_write=each in writes) for each in reads | writes]
            return _closed(_unordered(parts)) + [use._replace(function=name) for use in inside]
        case tree.Unknown():
            filled = [order.use(pointer.base.symbol, None, node.span) for pointer, _ in node.fills]
            return _closed(_unordered(parts)) + [use._replace(is_write=True, function="this call") for use in filled]
        case _:
            assert_never(node)


def _closed(uses: Iterable[_Use]) -> list[_Use]:
    """The uses, after a sequence point."""
    return [use._replace(is_open=False) if use.is_open else use for use in uses]


def _assignment(node: tree.Assign, order: _Order) -> list[_Use]:
    target = _use(node.target, order)
    place = _unordered([_uses(each.index, order) for each in node.target.subscripts])
    value = _uses(node.value, order)
    first = node.value
    while isinstance(first, tree.Convert | tree.Chain):
        first = first.operand if isinstance(first, tree.Convert) else first.first
    if isinstance(first, tree.Previous):
        _unordered([[target], value])
    uses = _unordered([place, value])
    # `v[i] = v[j] = 0` stores the same value whatever the order.
    is_a_chain = target.element is None and isinstance(node.value, tree.Assign) and not node.value.gives_old
    for use in uses:
        if use.is_open and use.meets(target) and not is_a_chain:
            raise _clash(use, target._replace(is_write=True))
    return [*uses, target._replace(is_write=True, is_open=True)]


def _unordered(parts: Sequence[Sequence[_Use]]) -> list[_Use]:
    """All the uses of parts that run in any order. It raises if one part changes what another uses."""
    earlier: list[_Use] = []
    written: list[_Use] = []
    for part in parts:
        for use in part:
            for other in earlier if use.is_write else written:
                if use.meets(other):
                    raise _clash(use, other) if use.is_write else _clash(other, use)
        earlier += part
        written += [use for use in part if use.is_write]
    return earlier


def _clash(write: _Use, other: _Use) -> Mistake:
    name, again = write.symbol.name, "changed" if other.is_write else "used"
    if write.function or other.function:
        by = f" by '{write.function}'" if write.function else ""
        also = f" by '{other.function}'" if other.function else ""
        message = f"'{name}' is changed{by} and also {again}{also} here, and C does not say which comes first"
    else:
        message = f"'{name}' is changed here and {again} again, with no order between the two"
    if write.symbol is not other.symbol:
        noun = "array" if other.symbol.shape and not other.symbol.is_starred else "variable"
        message += f" (a call makes '{other.symbol.name}' the same {noun})"
    return Mistake(write.span, message, "Split it into two statements, in the order that you mean.")
