"""Visits the parts of a checked program."""

from collections.abc import Iterator, Sequence
from typing import assert_never

from cluework.dsl.program import tree

_UNCHECKED_VALUE = tree.Constant | tree.Previous | tree.Convert | tree.Logical | tree.Ternary
_UNCHECKED_LOGIC = tree.Measure | tree.SameVariable | tree.Quantified | tree.Abbreviation
_UNCHECKED_ACTION = tree.Assign | tree.Call | tree.Unknown | tree.Assume | tree.Limit | tree.Halt
_UNCHECKED = _UNCHECKED_VALUE | _UNCHECKED_LOGIC | _UNCHECKED_ACTION | tree.Statement
"""The kinds that carry no check of their own. A statement's checks are all in its expressions."""


def parts(node: tree.Node) -> Sequence[tree.Node]:
    """The nodes directly inside a node. A call's parts are its arguments, and not the function."""
    match node:
        case tree.Constant() | tree.Previous() | tree.Jump() | tree.Label() | tree.Remember():
            return ()
        case tree.Read():
            return [subscript.index for subscript in node.subscripts]
        case (
            tree.Convert(operand=one) | tree.Unary(operand=one) | tree.Evaluate(expression=one) | tree.Switch(value=one)
        ):
            return (one,)
        case tree.Assert(condition=one) | tree.Assume(condition=one) | tree.Limit(condition=one):
            return (one,)
        case tree.Abbreviation():
            return (node.meaning,)
        case tree.Allocate():
            return (node.rows, node.first) if node.first else (node.rows,)
        case tree.Measure(pointer=pointer) | tree.Bind(pointer=pointer):
            return (pointer,)
        case tree.Logical(operands=many) | tree.Unknown(arguments=many) | tree.Halt(arguments=many):
            return many
        case tree.Pointer():
            return [each for each in (node.base, node.offset and node.offset.index, node.length) if each]
        case tree.SameVariable():
            return node.one, node.other
        case tree.Quantified():
            return node.low, node.high, node.body
        case tree.Call():
            return *node.arguments, *node.guards, *(node.setup or ())
        case tree.Chain():
            return node.first, *(link.right for link in node.links)
        case tree.Ternary():
            return node.condition, node.then, node.otherwise
        case tree.Assign():
            return node.target, node.value
        case tree.Declare():
            return node.values or ()
        case tree.If():
            return *(part for branch in node.branches for part in (branch.condition, *branch.body)), *node.otherwise
        case tree.Loop():
            return *node.invariants, node.condition, *node.body
        case _:
            assert_never(node)


def everything_in(nodes: Sequence[tree.Node]) -> Iterator[tree.Node]:
    """These nodes and all inside them, each before its parts, in the order of the text."""
    pending = list(reversed(nodes))
    while pending:
        node = pending.pop()
        yield node
        pending += reversed(parts(node))


def checks_in(nodes: Sequence[tree.Node]) -> Iterator[tree.Check]:
    """The checks in these nodes, without those of the functions that they call."""
    for node in everything_in(nodes):
        if isinstance(node, tree.Assert | tree.Unary):
            yield from [node.check] if node.check else []
        elif isinstance(node, tree.Read):
            yield from (subscript.check for subscript in node.subscripts if subscript.check)
        elif isinstance(node, tree.Pointer):
            yield from [node.offset.check] if node.offset and node.offset.check else []
        elif isinstance(node, tree.Chain):
            yield from (check for link in node.links for check in link.checks)
        elif not isinstance(node, _UNCHECKED):
            assert_never(node)


def contents(function: tree.Function) -> Sequence[tree.Node]:
    """What a function requires, its body, and what it ensures."""
    return *function.requires, *function.body, *function.ensures
