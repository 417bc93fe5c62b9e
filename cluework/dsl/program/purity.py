"""Which functions are pure: they change nothing, and their result depends only on what they are given and read."""

from collections.abc import Sequence

from cluework.dsl.program import tree, walk
from cluework.dsl.program.effects import Effects, calls_in

Unset = frozenset[tree.Symbol]
"""The variables that may have no value yet."""


def pure_functions_in_claims(program: tree.Program, effects: Effects) -> set[tree.Function]:
    """The pure functions with a loop or a recursion that a claim or an assumption calls, directly or not."""
    nodes = [*program.statements, *(node for each in program.functions for node in walk.contents(each))]
    claims = [node for node in walk.everything_in(nodes) if isinstance(node, tree.Assert | tree.Assume)]
    called = {call.function for call in calls_in(claims)}
    called.update(*(effects.reached_from(function) for function in called))
    return {function for function in called if _repeats(function, effects) and is_pure(function, effects)}


def _repeats(function: tree.Function, effects: Effects) -> bool:
    inside = effects.repeating_in(function)
    return any(effects.is_recursive(each) if isinstance(each, tree.Function) else not each.is_finite for each in inside)


def is_pure(function: tree.Function, effects: Effects) -> bool:
    """Whether it writes nothing that its caller can see, and neither it nor any that it calls takes an input."""
    if effects.of_function(function).writes:
        return False
    return all(_Flow().takes_no_input(each) for each in (function, *effects.reached_from(function)))


class _Flow:
    """Follows which variables may be read before they have a value. Such a read would be an input."""

    def __init__(self) -> None:
        self._takes_an_input = False
        self._waiting: dict[tree.Label, Unset] = {}

    def takes_no_input(self, function: tree.Function) -> bool:
        if any(isinstance(node, tree.Unknown) for node in walk.everything_in(walk.contents(function))):
            return False
        result = frozenset([function.result] if function.result else [])
        at_the_end = self._after([*function.body, function.exit], result) or frozenset()
        return not self._takes_an_input and not result & at_the_end

    def _after(self, statements: Sequence[tree.Statement], unset: Unset | None) -> Unset | None:
        """What may be unset after the statements. None stands for a place that no run gets to."""
        for statement in statements:
            if isinstance(statement, tree.Label):
                unset = _either(unset, self._waiting.pop(statement, None))
            elif isinstance(statement, tree.If):
                self._evaluate([branch.condition for branch in statement.branches], unset or frozenset())
                bodies = [*(branch.body for branch in statement.branches), statement.otherwise]
                unset = _either(*[self._after(body, unset) for body in bodies])
            elif unset is not None:
                unset = self._step(statement, unset)
        return unset

    def _step(self, statement: tree.Simple, unset: Unset) -> Unset | None:
        match statement:
            case tree.Declare(symbol, None):
                return unset | {symbol}
            case tree.Evaluate(tree.Assign(target, value)) if not target.subscripts:
                is_compound = any(isinstance(node, tree.Previous) for node in walk.everything_in([value]))
                self._evaluate([value, target] if is_compound else [value], unset)
                return unset - {target.symbol}
            case tree.Jump():
                self._jump(statement, unset)
                return None
            case tree.Switch():
                self._evaluate([statement.value], unset)
                for jump in (*statement.cases.values(), statement.default):
                    self._jump(jump, unset)
                return None
            case tree.Loop():
                self._evaluate([*statement.invariants, statement.condition], unset)
                self._after(statement.body, unset)
                return _either(unset, self._waiting.pop(statement.exit, None))
            case _:
                self._evaluate(walk.parts(statement), unset)
                return unset

    def _jump(self, jump: tree.Jump, unset: Unset) -> None:
        self._waiting[jump.label] = unset.union(jump.skips, self._waiting.get(jump.label, ()))

    def _evaluate(self, nodes: Sequence[tree.Node], unset: Unset) -> None:
        reads = (node for node in walk.everything_in(nodes) if isinstance(node, tree.Read))
        self._takes_an_input |= any(read.symbol in unset for read in reads)


def _either(*ways: Unset | None) -> Unset | None:
    """What may be unset where these ways meet."""
    live = [way for way in ways if way is not None]
    return frozenset().union(*live) if live else None
