"""Reads a guessed invariant or contract from its text, so that it means just what a reader sees.

It is read as our own `invariant(...)`, `requires(...)` or `ensures(...)` would be, but that an overflow is no failure.
In a loop, `entry(x)` is the value of `x` when the loop began.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.dsl.program import syntax, tree, walk
from cluework.dsl.program.checking.calls import CallChecker
from cluework.dsl.program.checking.scope import Scope, Variable
from cluework.dsl.program.checking.typed import Typed
from cluework.dsl.program.effects import Effects
from cluework.dsl.program.reading.expression_parser import ExpressionParser
from cluework.dsl.program.reading.lexer import read_tokens
from cluework.dsl.tokens import Token


def conjunction(guesses: Sequence[str]) -> str:
    """A loop's guesses as the one invariant that is printed."""
    if len(guesses) == 1:
        return guesses[0]
    return " && ".join(f"({each})" if "||" in each or "?" in each else each for each in guesses)


def read_guessed(
    program: tree.Program, effects: Effects, owner: tree.Repeating, guesses: Sequence[str], budget: Budget
) -> tree.Guessed:
    """Reads the guesses for a loop or a function. Those of a loop become one invariant."""
    reader = GuessReader(program, effects, owner, budget)
    claims = [reader.read(text) for text in ([conjunction(guesses)] if isinstance(owner, tree.Loop) else guesses)]
    return reader.guessed(claims)


class GuessReader(CallChecker):
    """Reads guesses for one owner. `copies` keep the earlier values for `entry(x)` and `old(x)`."""

    def __init__(self, program: tree.Program, effects: Effects, owner: tree.Repeating, budget: Budget) -> None:
        super().__init__(Scope(Source(""), False, budget), overflow=False, is_script=False, overrides={})
        self.in_whole_numbers, self._place = program.no_wrap, owner.span
        self.copies: dict[tree.Symbol, tree.Symbol] = {}
        if isinstance(owner, tree.Function):
            self.function = replace(owner, olds=self.copies)
        for symbol in _variables_at(owner, program, effects):
            self.scope.redeclare(Token(symbol.name, Span(0, 0)), Variable(symbol))
            if symbol.role == "parameter":
                self.borrowed.add(symbol)

    def read(self, text: str) -> tree.Assert:
        """Reads the condition of a loop's invariant, or the whole of `requires(...)` or `ensures(...)`."""
        self.source = self.scope.source = Source(text if self.function else f"invariant({text})")
        parser = ExpressionParser(read_tokens(self.source.text, 0)[0], self.scope.budget, self.source)
        call = parser.expression()
        assert isinstance(call, syntax.Call) and not parser.token.text
        self.checks, self.in_ensures = {}, call.name.text == "ensures"
        if self.function:
            return self.claim("ensures" if self.in_ensures else "requires", call)
        return self.claim("invariant", call)

    def guessed(self, claims: Sequence[tree.Assert]) -> tree.Guessed:
        """Claims that this has read, together with the copies that they need."""
        span = self._place
        copies = [tree.Declare(copy, (tree.read_of(symbol, span),), span) for symbol, copy in self.copies.items()]
        before = [claim for claim in claims if claim.check.kind != "ensures"]
        return tree.Guessed(copies, before, [claim for claim in claims if claim.check.kind == "ensures"])

    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        if node.name.text == "old" and self.function:
            return super().call(node, target)
        if node.name.text != "entry" or self.function:
            raise Mistake(node.span, "a guess calls no function")
        read = self.check(node.arguments[0]).node
        assert isinstance(read, tree.Read)
        symbol = read.symbol
        copy = self.copies.setdefault(symbol, tree.Symbol(f"entry({symbol.name})", symbol.type, role="hidden"))
        return Typed(tree.read_of(copy, node.span), node.span)


def _variables_at(owner: tree.Repeating, program: tree.Program, effects: Effects) -> list[tree.Symbol]:
    """The variables that a guess may name. A later one hides an earlier one.

    What a called function keeps in a `static` counts, if its name is clear.
    """
    reads, writes = effects.of([owner]) if isinstance(owner, tree.Loop) else effects.of_function(owner)
    shared = [symbol for symbol in reads | writes if symbol.is_global and symbol in program.lasting]
    names = Counter(symbol.name for symbol in program.lasting)
    own = owner.visible if isinstance(owner, tree.Loop) else owner.parameters
    if not any(node is owner for node in walk.everything_in(program.statements)):
        # A function may be called before a script has come to a variable that no function uses.
        own = tuple(symbol for symbol in own if not symbol.is_global or symbol in program.lasting)
    return [*(symbol for symbol in shared if names[symbol.name] == 1), *own]
