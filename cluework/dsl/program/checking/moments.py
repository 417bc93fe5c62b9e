"""Which state a claim speaks of. An earlier value is read from a copy, which is made at that moment."""

from abc import ABC
from collections.abc import Mapping

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import syntax, tree
from cluework.dsl.program.checking.declarations import DeclarationChecker
from cluework.dsl.program.checking.scope import Moment, Scope, Variable
from cluework.dsl.tokens import Token

_LABELS: dict[str, Moment] = {"Pre": "old", "Old": "old", "Here": "now", "Post": "now", "LoopEntry": "loop entry"}
_WORDS: dict[str, Moment] = {"old": "old", "\\old": "old", "__CPROVER_loop_entry": "loop entry"}


class MomentChecker(DeclarationChecker, ABC):
    """Adds `old(x)`, `\\at(x, Pre)` and `result` to the checker."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.definitions: dict[str, syntax.Function] = {}
        self.used_by_functions: set[tree.Symbol] = set()
        self.moment: Moment = "now"
        self.labels = _LABELS
        """The moments that have names here. A predicate adds its own."""
        self.in_ensures = False
        self.loop_start: tree.Remember | None = None
        """What makes the copies for the innermost loop."""
        self.before_the_loop: frozenset[tree.Symbol] = frozenset()

    def is_a_moment(self, node: syntax.Call) -> bool:
        """Whether it is `old(e)` or one of its kin."""
        return (node.name.text in _WORDS and node.name.text not in self.definitions) or node.name.text == "\\at"

    def moment_of(self, node: syntax.Call) -> tuple[syntax.Expression, Moment]:
        """For `old(e)` and its kin: the expression, and the moment at which it is taken."""
        match node.name.text, node.arguments:
            case "\\at", [inner, syntax.Name(span, label)]:
                moment = self.labelled(Token(label, span))
            case "\\at", _:
                raise Mistake(node.span, "\\at takes an expression and a label, as in \\at(x, Pre)")
            case word, [inner] if self.in_claim:
                moment = _WORDS[word]
            case _:
                raise _misplaced_old(node.span)
        if moment == "old" and not self.function:
            raise _misplaced_old(node.span)
        return inner, moment

    def labelled(self, label: Token) -> Moment:
        """The moment that a label names."""
        if label.text not in self.labels:
            raise Mistake(
                label.span, f"the label '{label.text}' is not read: only Pre, Old, Here, Post and LoopEntry are"
            )
        return self.labels[label.text]

    def variable(self, name: Token) -> Variable:
        """The variable that a name means here, which in `ensures` may be the result."""
        function = self.function
        if function and function.result and self.in_ensures and name.text.lstrip("\\") == "result":
            is_hidden = any(name.text == parameter.name for parameter in function.parameters)
            if not (is_hidden or (self.in_acsl and self.scope.lookup(name.text) is not None)):
                return Variable(function.result)
        variable = self.scope.variable(name)
        if function and variable.symbol.is_global:
            self.used_by_functions.add(variable.symbol)
        return variable

    def at(self, moment: Moment, variable: Variable, span: Span) -> Variable:
        """The variable, or the copy that has its value of that moment."""
        symbol, function = variable.symbol, self.function
        if symbol.role in ("result", "hidden"):
            return variable
        if moment == "loop entry":
            if self.loop_start is None or not (symbol.is_global or symbol in self.before_the_loop):
                raise Mistake(span, f"'{symbol.name}' is not there when a loop around this starts")
            return self._copy(variable, self.loop_start.olds, f"entry({symbol.name})")
        # The caller cannot see what a function does to a parameter, so `ensures` speaks of the value that it was given.
        if function and self.in_ensures and symbol.role == "parameter" and not symbol.shape:
            is_said = moment == "old" and not self.is_quiet
            return self._copy(variable, function.olds, f"old({symbol.name})" if is_said else symbol.name)
        if moment == "now":
            return variable
        if not function or not (symbol.is_global or symbol.role == "parameter"):
            raise Mistake(span, f"'{symbol.name}' has no old value, since it is not there when the function starts")
        return self._copy(variable, function.olds, f"old({symbol.name})")

    def _copy(self, variable: Variable, olds: dict[tree.Symbol, tree.Symbol], name: str) -> Variable:
        symbol = variable.symbol
        old = olds.setdefault(symbol, tree.Symbol(name, symbol.type, symbol.shape, "hidden", False, symbol.is_starred))
        if symbol in self.borrowed:
            self.borrowed.add(old)
        return variable._replace(symbol=old)


def _misplaced_old(span: Span) -> Mistake:
    return Mistake(span, "old(x) is the value of x when the function started, and stands only in its claims")
