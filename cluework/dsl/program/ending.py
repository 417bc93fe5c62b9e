"""What it takes for a run to be sure to end: a variant for each loop and each recursion that its code may get to.

What a claim calls is left aside, since a proof shows that to end.
"""

from collections.abc import Iterator, Sequence

from cluework.base.reachability import reachable
from cluework.dsl.program import tree, walk
from cluework.dsl.program.effects import Effects


def repeating(nodes: Sequence[tree.Node], effects: Effects) -> list[tree.Repeating]:
    """The loops and the recursive functions that the nodes may run, other than those of the library."""
    functions = list(reachable(_called(nodes), lambda function: _called(function.body)))
    code = _code([*nodes, *(node for function in functions for node in function.body)])
    loops = [node for node in code if isinstance(node, tree.Loop) and not node.is_finite]
    return sorted([*loops, *filter(effects.is_recursive, functions)], key=lambda owner: owner.span)


def variants_of(owner: tree.Repeating) -> list[tree.Check]:
    """The checks of which any one shows that it ends."""
    if isinstance(owner, tree.Loop):
        return [claim.check for claim in owner.variants]
    return [owner.variant] if owner.variant else []


def without_a_variant(nodes: Sequence[tree.Node], effects: Effects) -> list[tree.Repeating]:
    """Those of the loops and the recursions that have none."""
    return [owner for owner in repeating(nodes, effects) if not variants_of(owner)]


def _code(nodes: Sequence[tree.Node]) -> Iterator[tree.Node]:
    """The nodes and all inside them, but for contracts and invariants. An `assert` is code."""
    pending = list(nodes)
    while pending:
        node = pending.pop()
        if not isinstance(node, tree.Assert) or node.check.kind == "assert":
            yield node
            pending += walk.parts(node)


def _called(nodes: Sequence[tree.Node]) -> list[tree.Function]:
    return [node.function for node in _code(nodes) if isinstance(node, tree.Call)]
