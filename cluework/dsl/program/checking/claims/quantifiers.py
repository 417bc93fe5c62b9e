"""Checks quantifiers, and formulas that the checker writes itself."""

from collections.abc import Callable, Sequence
from itertools import takewhile

from cluework.base.errors import Mistake, Span
from cluework.dsl.program import ctypes, syntax, tree, walk
from cluework.dsl.program.checking import whole_numbers
from cluework.dsl.program.checking.calls import CallChecker
from cluework.dsl.program.checking.claims import ranges
from cluework.dsl.program.checking.scope import Address
from cluework.dsl.program.checking.typed import Typed, converted, number
from cluework.dsl.program.ctypes import BOOL, INT, VOID, CType
from cluework.dsl.program.reading.lexer import in_the_logic
from cluework.dsl.program.reading.logic_parser import LogicParser
from cluework.dsl.tokens import Token

_OWN_WORDS = {"forall": True, "exists": False}


class QuantifierChecker(CallChecker):
    """Adds `forall`, `exists`, `\\let`, `\\min` and `\\max` to the checker."""

    def formula(self, text: str, span: Span, **names: Typed | Address) -> Typed:
        """Checks an ACSL expression in which these names stand for what is checked already."""
        parser = LogicParser(in_the_logic(text, span), self.scope.budget)
        parser.is_type[0]["integer"] = True
        written = parser.expression()
        assert not parser.token.text
        with self.scope.block(), self.having(in_claim=True, in_whole_numbers=True, is_quiet=True):
            for name, meaning in names.items():
                self.scope.declare(Token(name, span), meaning)
            return self.effect(written)

    def logic(self, node: syntax.OfTheLogic) -> Typed:
        if isinstance(node, syntax.Quantifier):
            self.scope.refuse_in_boolean(node.span, "a quantifier")
            return self._nested(node, ranges.opened(node))
        if isinstance(node, syntax.Let):
            value = self.address(node.value) if self.is_address(node.value) else self.check(node.value)
            with self.scope.block():
                self.scope.declare(node.name, value)
                return self.check(node.body)._replace(span=node.span)
        return super().logic(node)

    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        name = node.name.text
        if name in _OWN_WORDS and not self.is_its_own(name) and self.scope.lookup(name) is None:
            first = node.arguments[0] if node.arguments else None
            is_new = isinstance(first, syntax.Name) and self.scope.lookup(first.text) is None and not self.scope.boolean
            if is_new or (self.in_claim and len(node.arguments) == 4 and isinstance(first, syntax.Name)):
                return self._own_quantifier(node, _OWN_WORDS[name])
            return self.as_bodiless(node, target, f"it does not stand in a claim as {name}(k, low, high, condition)")
        if name in ("\\min", "\\max"):
            if len(node.arguments) != 2:
                raise Mistake(node.span, f"{name} takes two numbers")
            a, b = map(self.check, node.arguments)
            chosen = self.formula("a < b ? a : b" if name == "\\min" else "a < b ? b : a", node.span, a=a, b=b)
            return chosen._replace(node=tree.Abbreviation(name[1:], (a.node, b.node), chosen.node, chosen.node.type))
        return super().call(node, target)

    def _own_quantifier(self, node: syntax.Call, is_universal: bool) -> Typed:
        """Checks `forall(k, low, high, e)`, in which `k` stops before `high`."""
        word, span = node.name.text, node.span
        if len(node.arguments) != 4 or not isinstance(name := node.arguments[0], syntax.Name):
            hint = f"For each k from 0 to n - 1: {word}(k, 0, n, a[k] > 0)"
            raise Mistake(span, f"{word} takes a name, the two ends of its range, and a condition", hint)
        if not self.in_claim:
            raise Mistake(node.name.span, f"{word}(...) stands only in a claim, such as assert or invariant")
        self.scope.refuse_in_boolean(span, "a quantifier")
        low, end = self.check(node.arguments[1]), self.check(node.arguments[2])
        if any(isinstance(each, tree.Assign | tree.Unknown) for each in walk.everything_in([low.node, end.node])):
            raise Mistake(span, f"the range of {word} cannot change a variable or take an input")

        def body(variable: Typed) -> tree.Expression:
            guard = self.formula("low <= k < end", span, low=low, k=variable, end=end).node
            return self._guarded(is_universal, [guard], lambda: self.condition(node.arguments[3]).node, span)

        high = self.exactly(end, "-", number(1, span))
        return self.quantified(is_universal, Token(name.text, name.span), None, (low, high), body, span)

    def quantified(
        self,
        is_universal: bool,
        name: Token,
        ctype: CType | None,
        ends: tuple[Typed, Typed],
        body: Callable[[Typed], tree.Expression],
        span: Span,
    ) -> Typed:
        """A quantifier whose variable has this type, or one that holds both ends.

        `body` checks what it says of that.
        """
        low, high = ends
        within = min(low.range[0], high.range[1]), high.range[1]
        # A step past the last value must not wrap round.
        wide = whole_numbers.holding([low.range, (high.range[0], high.range[1] + 1)], INT.bits, span)
        symbol = tree.Symbol(name.text, wide, role="hidden")
        variable = Typed(tree.read_of(symbol, name.span), name.span, within=within)
        variable = converted(variable, ctype or whole_numbers.holding([within], INT.bits, span))._replace(within=within)
        with self.scope.block(), self.having(is_quiet=True):
            self.scope.declare(name, variable)
            said = body(variable)
        first, last = converted(low, wide).node, converted(high, wide).node
        return Typed(tree.Quantified(is_universal, symbol, first, last, said, span), span)

    def _guarded(
        self, is_universal: bool, guard: Sequence[tree.Expression], rest: Callable[[], tree.Expression], span: Span
    ) -> tree.Expression:
        """`guard ==> rest` for a `forall`, and `guard && rest` for an `exists`."""
        last = rest()
        if not guard:
            return last
        if not is_universal:
            return tree.Logical("&&", (*guard, last), span)
        premise = tree.Logical("&&", tuple(guard), span) if guard[1:] else guard[0]
        return tree.Logical("==>", (premise, last), span)

    def _nested(self, node: syntax.Quantifier, parts: ranges.Opened) -> Typed:
        """One quantifier for each variable. The guard keeps its order, and each part is tested as soon as it can be."""
        variables, guard, claimed = parts
        names = set(map(ranges.name_of, variables))
        ready = list(takewhile(lambda each: syntax.names_in(each).isdisjoint(names), guard))
        # A later part that cannot fail may come first too. It may be what keeps the end of a range from failing.
        ready += [
            each for each in guard[len(ready) :] if syntax.names_in(each).isdisjoint(names) and ranges.is_harmless(each)
        ]
        rest = parts._replace(guard=[each for each in guard if each not in ready])
        if not variables and claimed is None:
            *ready, claimed = ready
        tests = [self.condition(each).node for each in ready]

        def inner() -> tree.Expression:
            if variables:
                return self._first_variable(node, rest).node
            assert claimed
            return self.condition(claimed).node

        return Typed(self._guarded(node.is_universal, tests, inner, node.span), node.span)

    def _first_variable(self, node: syntax.Quantifier, parts: ranges.Opened) -> Typed:
        variable, *later = parts.variables
        (declarator,), span = variable.declarators, node.span
        ctype = self.logic_type(variable.type)
        if declarator.pointer or declarator.sizes or ctype is VOID:
            raise Mistake(declarator.name.span, "a quantifier's variable can only be a number")
        ends: list[Typed] = []
        for is_upper, sign in ((False, "<"), (True, ">")):
            end = ranges.end_of(declarator.name.text, parts.guard, set(map(ranges.name_of, parts.variables)), is_upper)
            limit = ctype and self.constant(ctype.high if is_upper else ctype.low, ctype, span)
            found = limit
            if end:
                with self.having(is_quiet=True):
                    found = self.check(end.expression)
                if ctype and not self.in_whole_numbers:
                    found = converted(found, ctypes.common(ctype, found.node.type))  # As the guard compares it.
                found = self.exactly(found, "+", number(end.shift, span)) if end.shift else found
            if found is None:
                raise Mistake(declarator.name.span, f"'{declarator.name.text}' needs a range, as in 0 <= k < n")
            if limit and ctype and (found.range[1] > ctype.high if is_upper else found.range[0] < ctype.low):
                found = self.formula(f"found {sign} limit ? limit : found", span, found=found, limit=limit)
            ends.append(found)

        def body(_: Typed) -> tree.Expression:
            return self._nested(node, parts._replace(variables=later)).node

        return self.quantified(node.is_universal, declarator.name, ctype, (ends[0], ends[1]), body, span)

    def logic_type(self, written: syntax.Specifier) -> CType | None:
        """A type as an annotation names it. `integer` has no limits, and is None."""
        words = [word.text for word in written.words]
        if words in (["integer"], ["boolean"]) and self.scope.lookup(words[0]) is None:
            return BOOL if words == ["boolean"] else None
        return self.type_of(written).element
