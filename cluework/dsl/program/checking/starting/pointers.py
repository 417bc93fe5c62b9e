"""What a pointer parameter of an entry stands for: one value, an array of some length, or a string."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Literal, NamedTuple

from cluework.dsl.program import tree, walk
from cluework.dsl.program.ctypes import BOOL
from cluework.dsl.program.effects import calls_in

_LIKE_A_LENGTH = re.compile(r"n|(\w*_)?(len|length|size|count|num)(_\w*|\d)?|n_\w+|[nm]\d|sz", re.IGNORECASE)
_VALID = ("\\valid", "\\valid_read", "\\fresh")
_PLAIN = tree.Read | tree.Constant | tree.Convert | tree.Unary | tree.Chain | tree.Logical | tree.Ternary


class Valid(NamedTuple):
    """A range of indices that a `requires` calls valid."""

    first: tree.Expression
    last: tree.Expression
    is_writable: bool
    guard: Sequence[tree.Expression] = ()
    """It is only required where all of these hold."""


class Pointee(NamedTuple):
    """What a pointer points to. An array's length is given by what is `valid`, by a `parameter`, or is `free`."""

    kind: Literal["single", "valid", "parameter", "free", "string"]
    valid: Sequence[Valid] = ()
    length: tree.Symbol | None = None

    @property
    def is_read_only(self) -> bool:
        """Whether all that is said of it is `\\valid_read`."""
        return bool(self.valid) and not any(each.is_writable for each in self.valid)


def pointee_of(
    pointer: tree.Symbol, function: tree.Function, sizes: Mapping[tree.Symbol, tree.Symbol]
) -> Pointee | None:
    """What the parameter stands for, or None if its length cannot be told. `sizes` has the `n` of `int a[n]`."""
    valid = [each for claim in function.requires for each in _valid_ranges(claim.condition, pointer, ())]
    words = {name for name, symbol, *_ in _regions(walk.everything_in(function.requires)) if symbol is pointer}
    if any(not _is_zero(each.last) for each in valid):
        return Pointee("valid", valid)
    if "\\valid_string" in words:
        return Pointee("string", valid)
    if "\\length" in words:
        return Pointee("free", valid)
    is_indexed, length = _is_indexed(pointer, function, set()), sizes.get(pointer) or _length_for(pointer, function)
    is_text = pointer.type.bits == 8 and len(pointer.shape) == 1 and "char" in pointer.type.name
    is_text = is_text and (is_indexed or not pointer.is_starred) and pointer not in sizes
    if is_text and (length is None or _is_a_string(pointer, function, set())):
        return Pointee("string", valid)
    if valid or (not is_indexed and (pointer.is_starred or length is None)):
        return Pointee("single", valid)
    return Pointee("parameter", valid, length) if length else None


def _valid_ranges(node: tree.Node, pointer: tree.Symbol, guard: Sequence[tree.Expression]) -> Iterator[Valid]:
    """The ranges of the pointer that a condition calls valid, each with what is known to call for it."""
    if isinstance(node, tree.Abbreviation) and node.name in _VALID:
        for name, symbol, first, last in _regions(iter([node])):
            yield from [Valid(first, last, name != "\\valid_read", guard)] if symbol is pointer else []
        return
    for part in walk.parts(node):
        needed: list[tree.Expression] = []
        if isinstance(node, tree.Logical) and node.operator == "||":
            needed = [_denied(each) for each in node.operands if each is not part]
        elif isinstance(node, tree.Logical) and node.operator == "==>" and part is node.operands[-1]:
            needed = [each for premise in node.operands[:-1] for each in conjuncts(premise)]
        elif isinstance(node, tree.Ternary) and part is not node.condition:
            needed = [node.condition if part is node.then else _denied(node.condition)]
        yield from _valid_ranges(part, pointer, [*guard, *filter(is_about_numbers, needed)])


def _denied(condition: tree.Expression) -> tree.Expression:
    return tree.Unary("!", condition, BOOL, None, tree.NOWHERE)


def is_about_numbers(condition: tree.Expression) -> bool:
    """Whether it can be evaluated before any array is made: it cannot fail, and reads only parameters and globals."""
    for node in walk.everything_in([condition]):
        if isinstance(node, tree.Read) and (node.symbol.shape or node.symbol.role == "hidden"):
            return False
        if not isinstance(node, _PLAIN):
            return False
    return not any(walk.checks_in([condition]))


def _regions(nodes: Iterator[tree.Node]) -> Iterator[tuple[str, tree.Symbol, tree.Expression, tree.Expression]]:
    """For each range in a `\\valid` or the like: that word, the variable, and the first and the last index."""
    for node in nodes:
        if isinstance(node, tree.Abbreviation) and node.name.startswith("\\"):
            for pointer, first, last in zip(*(node.arguments[at::3] for at in range(3)), strict=True):
                assert isinstance(pointer, tree.Pointer)
                yield node.name, pointer.base.symbol, first, last


def _is_zero(node: tree.Expression) -> bool:
    return isinstance(node, tree.Constant) and node.value == 0


def _passed_on(pointer: tree.Symbol, function: tree.Function) -> Iterator[tuple[tree.Symbol, tree.Function]]:
    """The parameters that the function gives the pointer to, each with its own function."""
    for call in calls_in(walk.contents(function)):
        for parameter, argument in zip(call.function.parameters, call.arguments, strict=False):
            if tree.base_of(argument) in (pointer, function.olds.get(pointer, pointer)):
                yield parameter, call.function


def _is_indexed(pointer: tree.Symbol, function: tree.Function, seen: set[tree.Symbol]) -> bool:
    """Whether the function, or one that it gives the pointer to, may reach past the first element."""
    seen.add(pointer)
    names, nodes = (pointer, function.olds.get(pointer)), list(walk.everything_in(walk.contents(function)))
    frames = [each.meaning for each in nodes if isinstance(each, tree.Abbreviation) and each.name == "\\assigns"]
    in_frames = set(walk.everything_in(frames))  # They speak of every element, however many there are.
    for node in (each for each in nodes if each not in in_frames):
        if isinstance(node, tree.Read) and node.symbol in names and node.subscripts:
            if not _is_zero(node.subscripts[0].index):
                return True
        elif isinstance(node, tree.Pointer) and node.base.symbol in names and node.offset:
            return True
    if any(symbol is pointer and not _is_zero(last) for _, symbol, _, last in _regions(iter(nodes))):
        return True
    onward = _passed_on(pointer, function)
    return any(each.shape[0] > 1 or (each not in seen and _is_indexed(each, callee, seen)) for each, callee in onward)


def _is_a_string(pointer: tree.Symbol, function: tree.Function, seen: set[tree.Symbol]) -> bool:
    """Whether it is given to `strlen` or the like, or a loop goes on just until an element is 0."""
    seen.add(pointer)
    if function.origin == "library":
        return function.name.startswith("str") and not function.name.startswith("strn")
    for loop in walk.everything_in(function.body):
        if isinstance(loop, tree.Loop):
            parts = list(walk.everything_in([loop.condition]))
            read = {each.symbol for each in parts if isinstance(each, tree.Read)}
            others = [each for each in read - {pointer} if each in function.parameters]
            if (
                pointer in read
                and not others
                and not any(isinstance(each, tree.Constant) and each.value for each in parts)
            ):
                return True
    return any(each not in seen and _is_a_string(each, callee, seen) for each, callee in _passed_on(pointer, function))


def _length_for(pointer: tree.Symbol, function: tree.Function) -> tree.Symbol | None:
    """The integer parameter after it. One that is named like a length comes first, even if it stands before."""
    at = function.parameters.index(pointer)
    before, after = (
        [each for each in part if not each.shape and each.type.bits > 1 and each.type.name != "char"]
        for part in (function.parameters[:at][::-1], function.parameters[at:])
    )
    named = [each for each in (*after, *before) if _LIKE_A_LENGTH.fullmatch(each.name)]
    previous = function.parameters[at - 1] if at else None
    # In `f(int m, int *a, int n, int *b)` each length stands before its array.
    if previous in named and function.parameters[-1].shape:
        return previous
    if named:
        return named[0]
    return after[0] if after and not _is_an_index_or_a_value(after[0], pointer, function) else None


def _is_an_index_or_a_value(parameter: tree.Symbol, pointer: tree.Symbol, function: tree.Function) -> bool:
    """Whether it stands as in `a[i]`, `a[k] == key` or `a[k] = value`, where no length does."""

    def variable(node: tree.Node) -> tree.Symbol | None:
        while isinstance(node, tree.Convert):
            node = node.operand
        symbol = node.symbol if isinstance(node, tree.Read) else None
        return next((own for own, old in function.olds.items() if old is symbol), symbol)

    is_changed = any(
        isinstance(n, tree.Assign) and n.target.symbol is parameter for n in walk.everything_in(function.body)
    )
    for node in walk.everything_in(walk.contents(function)):
        named = {variable(each) for each in walk.parts(node)}
        if isinstance(node, tree.Read) and variable(node) is pointer and parameter in named and not is_changed:
            return True
        if isinstance(node, tree.Chain | tree.Assign) and {parameter, pointer} <= named:
            return True
    return False


def may_be_null(pointer: tree.Symbol, function: tree.Function) -> bool:
    """Whether the function or its contract tests it against NULL."""
    tests = [each for each in walk.everything_in(walk.contents(function)) if isinstance(each, tree.SameVariable)]
    return any(each.one.base.symbol is pointer and each.other.base.symbol.name == "NULL" for each in tests)


def conjuncts(condition: tree.Expression) -> Iterator[tree.Expression]:
    """The parts that `&&` joins, in order. It looks inside predicates."""
    if isinstance(condition, tree.Abbreviation) and condition.name.isidentifier():
        yield from conjuncts(condition.meaning)
    elif isinstance(condition, tree.Logical) and condition.operator == "&&":
        for operand in condition.operands:
            yield from conjuncts(operand)
    else:
        yield condition


def kept_apart(function: tree.Function) -> set[frozenset[tree.Symbol]]:
    """The pairs of pointers that the function requires to differ."""
    pairs: set[frozenset[tree.Symbol]] = set()
    for node in (part for claim in function.requires for part in conjuncts(claim.condition)):
        if isinstance(node, tree.Unary) and isinstance(node.operand, tree.Abbreviation) and node.operand.name == "==":
            a, i, b, j = node.operand.arguments
            symbols = [tree.base_of(a), tree.base_of(b)] if _is_zero(i) and _is_zero(j) else []
        elif isinstance(node, tree.Abbreviation) and node.name == "\\separated":
            symbols = [symbol for _, symbol, *ends in _regions(iter([node])) if all(map(_is_zero, ends))]
        elif isinstance(node, tree.Abbreviation) and node.name == "\\fresh":
            fresh = tree.base_of(node.arguments[0])
            pairs.update(frozenset([fresh, each]) for each in function.parameters if fresh)
            continue
        else:
            continue
        pairs.update(map(frozenset, combinations(filter(None, symbols), 2)))
    return pairs


def compared(nodes: Iterable[tree.Node]) -> Iterator[list[tree.Symbol]]:
    """The two variables of each comparison of pointers among the nodes."""
    for node in nodes:
        if isinstance(node, tree.Abbreviation) and node.name == "==":
            yield [each for each in map(tree.base_of, node.arguments) if each]
