"""What a program's own text suggests about a loop: its assertions, its conditions and its constants."""

from collections.abc import Iterator, Sequence

from cluework.dsl.program import tree, walk
from cluework.dsl.program.unparsing import Writer

_MOST_CLAIMS, _LONGEST_ARRAY = 60, 64
_PURE = tree.Read | tree.Constant | tree.Convert | tree.Unary | tree.Chain | tree.Logical | tree.Ternary

Option = tuple[tree.Expression, bool]
"""That a condition has this value."""


def _symbols(node: tree.Expression) -> set[tree.Symbol]:
    return {part.symbol for part in walk.everything_in([node]) if isinstance(part, tree.Read)}


def _fits(node: tree.Expression, loop: tree.Loop) -> bool:
    """Whether it can be evaluated at the loop's test. A long array keeps no copy of its state there."""
    is_pure = all(isinstance(part, _PURE) for part in walk.everything_in([node]))
    is_small = all(
        0 < symbol.length <= _LONGEST_ARRAY and not (symbol.shape and symbol.role == "parameter")
        for symbol in _symbols(node)
    )
    return is_pure and is_small and _symbols(node) <= set(loop.visible)


def _assertions(
    nodes: Sequence[tree.Node], excuses: tuple[Option, ...]
) -> Iterator[tuple[tree.Expression, tuple[Option, ...]]]:
    """Each asserted condition, with the ways in which a run can avoid it."""
    for node in nodes:
        if isinstance(node, tree.Assert):
            yield node.condition, excuses
        elif isinstance(node, tree.If):
            passed = excuses
            for branch in node.branches:
                yield from _assertions(branch.body, (*passed, (branch.condition, False)))
                passed = (*passed, (branch.condition, True))[-4:]
            yield from _assertions(node.otherwise, passed)
        else:
            yield from _assertions(walk.parts(node), excuses)


def _pieces(condition: tree.Expression) -> Iterator[tree.Expression]:
    """The condition, and each that `&&`, `||` and `!` make it from."""
    yield condition
    if isinstance(condition, tree.Logical) or (isinstance(condition, tree.Unary) and condition.operator == "!"):
        for part in walk.parts(condition):
            assert not isinstance(part, tree.Statement)
            yield from _pieces(part)


def claims_near(
    loop: tree.Loop, nodes: Sequence[tree.Node], changing: Sequence[tree.Symbol], writer: Writer
) -> list[str]:
    """Guesses from the assertions: in pieces, whole, and as they would stand once the loop is over."""
    found: list[list[Option]] = []
    for condition, excuses in _assertions(nodes, ()):
        whole = [option for option in (*excuses, (condition, True)) if _fits(option[0], loop)]
        for node, _ in whole:
            found += [[(piece, holds)] for piece in _pieces(node) if _fits(piece, loop) for holds in (True, False)]
        found.append(whole)
        if _fits(loop.condition, loop):
            found.append([(loop.condition, True), *whole])
    moving = [options for options in found if any(_symbols(node).intersection(changing) for node, _ in options)]
    texts = [" || ".join(writer.condition(*option) for option in options) for options in moving]
    return list(dict.fromkeys(texts))[:_MOST_CLAIMS]


def phases_of(loop: tree.Loop, writer: Writer) -> list[str]:
    """The conditions of the `if`s in its body, and their negations."""
    conditions = [
        branch.condition
        for node in walk.everything_in(loop.body)
        if isinstance(node, tree.If)
        for branch in node.branches
    ]
    return [writer.condition(each, holds) for each in conditions if _fits(each, loop) for holds in (True, False)]


def constants_near(symbol: tree.Symbol, nodes: Sequence[tree.Node]) -> list[int]:
    """The constants in the comparisons, first in those that the symbol is in."""
    own: list[int] = []
    others: list[int] = []
    for node in walk.everything_in(nodes):
        if isinstance(node, tree.Chain) and node.links[-1].operator in tree.COMPARISONS:
            parts = list(walk.everything_in([node]))
            negated = [part.operand for part in parts if isinstance(part, tree.Unary) and part.operator == "-"]
            values = [
                -part.value if part in negated else part.value for part in parts if isinstance(part, tree.Constant)
            ]
            (own if symbol in _symbols(node) else others).extend(values)
    return own + others
