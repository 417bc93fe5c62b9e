"""Makes checked tuples, and takes them apart."""

from collections.abc import Sequence

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.combining import all_known
from cluework.dsl.puzzle.checking.typing_rules import Typed, as_term
from cluework.dsl.puzzle.domains import ANY, Kind, Type
from cluework.dsl.tokens import Token


def tuple_of(parts: Sequence[Typed], span: Span) -> Typed:
    """A tuple of checked parts. Its node is flat, and its type keeps the inner brackets."""
    for part in parts:
        if part.type.kind in (Kind.SET, Kind.MIXED):
            raise Mistake(part.span, f"a tuple cannot hold what is {part.type}")
    items = tuple([as_term(leaf) for leaf in spread(parts)])
    return Typed(tree.Tuple(items), Type.tuple_of(*[part.type for part in parts]), all_known(parts), span)


def spread(parts: Sequence[Typed]) -> list[Typed]:
    """The parts with each tuple's values in its place, as in `cell(c)` for `cell(row, column)`."""
    return [leaf for part in parts for leaf in leaves_of(part)]


def leaves_of(typed: Typed) -> list[Typed]:
    """The values of a tuple, without inner brackets. Anything else is its own one leaf."""
    if typed.type.kind is not Kind.TUPLE:
        return [typed]
    leaves = []
    for at, leaf in enumerate(typed.type.leaves):
        node = typed.node.items[at] if isinstance(typed.node, tree.Tuple) else tree.Part(typed.node, at)
        if leaf.kind is Kind.TRUTH:
            node = tree.Compare("=", node, tree.Constant(1))
        leaves.append(Typed(node, leaf, typed.known, typed.span))
    return leaves


def with_leaves(shape: Type, leaves: Sequence[Typed], span: Span) -> Typed:
    """A tuple that has the inner brackets of another."""
    if shape.kind is not Kind.TUPLE:
        return leaves[0]
    return tuple_of(_grouped(shape, leaves, span), span)


def _grouped(shape: Type, leaves: Sequence[Typed], span: Span) -> list[Typed]:
    parts, start = [], 0
    for part in shape.parts:
        end = start + len(part.leaves)
        parts.append(with_leaves(part, leaves[start:end], span))
        start = end
    return parts


def taken_apart(typed: Typed, names: Sequence[Token]) -> list[Typed]:
    """What each name of `(r, c) in ...` stands for. A pair of pairs gives two parts or four."""
    span, leaves = names[0].span.to(names[-1].span), leaves_of(typed)
    if any(leaf.type.kind is Kind.ANY for leaf in leaves):
        return [typed._replace(type=ANY) for _ in names]
    if typed.type.kind is Kind.TUPLE and len(names) == len(typed.type.parts):
        return _grouped(typed.type, leaves, span)
    if len(names) != len(leaves):
        raise Mistake(span, f"there are {len(names)} names here, but each element of the set is {typed.type}")
    return leaves
