"""What a piece of a program reads and writes, through its calls too."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, assert_never

from cluework.base.reachability import reachable
from cluework.dsl.program import tree, walk

_OPERATION = tree.Constant | tree.Previous | tree.Convert | tree.Unary | tree.Chain | tree.Logical | tree.Ternary
_CONTROL = tree.Assert | tree.Assume | tree.Halt | tree.If | tree.Jump | tree.Switch | tree.Loop | tree.Label
_OF_CLAIMS = tree.Measure | tree.SameVariable | tree.Quantified | tree.Abbreviation | tree.Limit
_MAKING = tree.Declare | tree.Allocate | tree.Bind
_NO_ACCESS = _OPERATION | _CONTROL | _OF_CLAIMS | _MAKING | tree.Pointer | tree.Evaluate
"""The kinds that only read and write through their parts. To make a variable is not to write it."""


class Touched(NamedTuple):
    """The variables that are read and written. They keep the order of the text, so that output is repeatable."""

    reads: dict[tree.Symbol, None]
    writes: dict[tree.Symbol, None]


def calls_in(nodes: Sequence[tree.Node]) -> list[tree.Call]:
    """The calls of functions with a body in these nodes, and not those inside the functions."""
    return [node for node in walk.everything_in(nodes) if isinstance(node, tree.Call)]


def passed_by(call: tree.Call) -> dict[tree.Symbol, tree.Symbol]:
    """For each parameter whose argument is a pointer: the variable that it leads into."""
    arguments = zip(call.function.parameters, call.arguments, strict=False)
    return {parameter: each.base.symbol for parameter, each in arguments if isinstance(each, tree.Pointer)}


class Effects:
    """What each function reads and writes. Each is looked at again when one that it calls turns out to do more."""

    def __init__(self, functions: Iterable[tree.Function]) -> None:
        self.callees: dict[tree.Function, list[tree.Function]] = {}
        unseen = list(functions)
        for function in unseen:
            if function not in self.callees:
                self.callees[function] = list(
                    dict.fromkeys(call.function for call in calls_in(walk.contents(function)))
                )
                unseen += self.callees[function]
        self._outside = {function: Touched({}, {}) for function in self.callees}
        """What the caller can see: globals and array parameters."""
        self._reached: dict[tree.Function, set[tree.Function]] = {}
        self._repeating: dict[tree.Repeating, set[tree.Repeating]] = {}
        callers: dict[tree.Function, list[tree.Function]] = {}
        for function, callees in self.callees.items():
            for callee in callees:
                callers.setdefault(callee, []).append(function)
        pending = dict.fromkeys(reversed(self.callees))
        while pending:
            function, _ = pending.popitem()
            every = self.of(walk.contents(function))
            every.reads.update(dict.fromkeys(function.olds))
            seen = Touched(
                *({s: None for s in symbols if s.is_global or (s.shape and s.role == "parameter")} for symbols in every)
            )
            if seen != self._outside[function]:
                self._outside[function] = seen
                pending.update(dict.fromkeys(callers.get(function, ())))

    def of_function(self, function: tree.Function) -> Touched:
        """The globals and array parameters that a function touches, through its calls too."""
        return self._outside[function]

    def of_call(self, call: tree.Call) -> Touched:
        """The caller's variables that the called function touches, without what the arguments do."""
        passed, inside = passed_by(call), self.of_function(call.function)
        return Touched(*({passed.get(s, s): None for s in symbols if s.is_global or s in passed} for symbols in inside))

    def of(self, nodes: Sequence[tree.Node]) -> Touched:
        """All that these nodes touch, through their calls too. The target of an assignment also counts as read."""
        reads: dict[tree.Symbol, None] = {}
        writes: dict[tree.Symbol, None] = {}
        for node in walk.everything_in(nodes):
            if isinstance(node, tree.Read):
                reads[node.symbol] = None
            elif isinstance(node, tree.Assign):
                writes[node.target.symbol] = None
            elif isinstance(node, tree.Unknown):
                writes.update({pointer.base.symbol: None for pointer, _ in node.fills})
            elif isinstance(node, tree.Remember):
                reads.update(dict.fromkeys(node.olds))
            elif isinstance(node, tree.Call):
                touched = self.of_call(node)
                reads.update(touched.reads)
                writes.update(touched.writes)
            elif not isinstance(node, _NO_ACCESS):
                assert_never(node)
        return Touched(reads, writes)

    def reached_from(self, function: tree.Function) -> set[tree.Function]:
        """The functions that it gets to by one call or more."""
        if function not in self._reached:
            self._reached[function] = set(reachable(self._callees_of(function), self._callees_of))
        return self._reached[function]

    def _callees_of(self, function: tree.Function) -> Sequence[tree.Function]:
        return self.callees[function]

    def repeating_in(self, owner: tree.Repeating) -> set[tree.Repeating]:
        """The loops and functions that a run of it may get into, itself too."""
        if owner not in self._repeating:
            behind = self.behind([owner] if isinstance(owner, tree.Loop) else walk.contents(owner))
            self._repeating[owner] = {owner, *(each for each in behind if not isinstance(each, tree.Check))}
        return self._repeating[owner]

    def behind(self, nodes: Sequence[tree.Node]) -> set[tree.Check | tree.Repeating]:
        """The checks, loops and functions that a run of these nodes may get to."""
        functions = set(reachable((call.function for call in calls_in(nodes)), self._callees_of))
        everything = [*nodes, *(node for each in functions for node in walk.contents(each))]
        loops = [node for node in walk.everything_in(everything) if isinstance(node, tree.Loop)]
        return {*functions, *loops, *walk.checks_in(everything)}

    def is_recursive(self, function: tree.Function) -> bool:
        """Whether it may call itself, directly or through others."""
        return function in self.reached_from(function)
