"""Checks the uses of a `predicate` or a `logic` function.

One that is not recursive is put in the place of each use, so its `integer`s are as wide as that use needs. A recursive
one becomes a function. There an `integer` has 128 bits, and a run that needs more is not followed.
"""

from collections.abc import Mapping

from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.program import syntax, tree
from cluework.dsl.program.checking.claims.regions import RegionChecker
from cluework.dsl.program.checking.scope import Address, Scope, Variable
from cluework.dsl.program.checking.typed import Typed, converted
from cluework.dsl.program.ctypes import BOOL, CType
from cluework.dsl.tokens import Token

INTEGER = CType("integer", 128, True)

Signature = tuple[str, int]
"""A name, and how many parameters it has."""


class DefinitionChecker(RegionChecker):
    """Adds the definitions of the logic to the checker. Only annotations see them."""

    def __init__(self, scope: Scope, overflow: bool, is_script: bool, overrides: Mapping[str, int]) -> None:
        super().__init__(scope, overflow, is_script, overrides)
        self.recursive: dict[Signature, tree.Function] = {}
        self._plain: dict[Signature, syntax.Definition] = {}
        self._in_use: frozenset[Signature] = frozenset()

    def define(self, definition: syntax.Definition) -> None:
        """Makes a definition known to the annotations that follow."""
        name = definition.head.name
        key = name.text, len(definition.head.parameter_names)
        if key in self._plain or key in self.recursive:
            self._plain.pop(key, None)
            self.recursive.pop(key, None)
            raise Mistake(name.span, f"'{name.text}' is defined twice with as many parameters")
        if not definition.is_recursive:
            self._plain[key] = definition
            return
        try:
            self._function_for(key, definition)
        except Mistake:
            self.recursive.pop(key, None)
            raise

    def value_at(self, node: syntax.Expression) -> Typed:
        """Checks a variable or an element, or a definition without parameters."""
        is_defined = isinstance(node, syntax.Name) and (node.text, 0) in self._plain
        if isinstance(node, syntax.Name) and is_defined and self.in_acsl and self.scope.lookup(node.text) is None:
            return self.call(syntax.Call(node.span, Token(node.text, node.span), ()))
        return super().value_at(node)

    def call(self, node: syntax.Call, target: str | None = None) -> Typed:
        name = node.name.text
        key, counts = (name, len(node.arguments)), [n for each, n in (*self._plain, *self.recursive) if each == name]
        if self.in_acsl and key in self._plain:
            return self._in_place(node, self._plain[key], key)
        if self.in_acsl and key in self.recursive:
            self.effects += 1
            with self.having(moment=self.labelled(node.labels[0]) if node.labels else self.moment):
                return self.call_of(node, self.recursive[key])
        if self.in_acsl and counts and not self.is_its_own(name):
            raise Mistake(node.span, f"'{name}' takes {plural(counts[0], 'argument')}, and is given {key[1]}")
        if node.labels:
            raise Mistake(node.span, f"'{name}' is not a predicate that takes labels")
        return super().call(node, target)

    def _in_place(self, node: syntax.Call, definition: syntax.Definition, key: Signature) -> Typed:
        """Checks the definition's body, with the arguments for its parameters."""
        if key in self._in_use:
            raise Mistake(node.span, "definitions that use each other are not read")
        moments = [self.labelled(label) for label in node.labels] or [self.moment]
        if len(moments) != max(1, len(definition.labels)):
            raise Mistake(node.span, f"'{key[0]}' takes {plural(len(definition.labels), 'label')}")
        parameters = definition.head.parameters or ()
        arguments = [self._argument(*pair) for pair in zip(node.arguments, parameters, strict=True)]
        labels = {label.text: moment for label, moment in zip(definition.labels, moments, strict=False)}
        settings = {"labels": {"Here": moments[0], **labels}, "moment": moments[0], "_in_use": self._in_use | {key}}
        with self.scope.outermost(), self.scope.block(), self.having(is_quiet=True, **settings):
            for parameter, argument in zip(parameters, arguments, strict=True):
                self.scope.declare(parameter.declarators[0].name, argument)
            is_a_truth = definition.type is None or self.logic_type(definition.type) == BOOL
            meaning = self.condition(definition.body) if is_a_truth else self.check(definition.body)
        if node.labels or any(isinstance(each, Address) and (each.offset or each.row) for each in arguments):
            return meaning._replace(span=node.span)
        shown = tuple(each.node if isinstance(each, Typed) else self.pointer(each) for each in arguments)
        return meaning._replace(node=tree.Abbreviation(key[0], shown, meaning.node, meaning.node.type), span=node.span)

    def _argument(self, written: syntax.Expression, parameter: syntax.Declaration) -> Typed | Address:
        if parameter.declarators[0].pointer or parameter.declarators[0].sizes:
            return self.address(written)
        return self.condition(written) if self.logic_type(parameter.type) == BOOL else self.check(written)

    # Recursive definitions

    def _function_for(self, key: Signature, definition: syntax.Definition) -> None:
        name, span = definition.head.name, definition.body.span
        if len(definition.labels) > 1:
            raise Mistake(name.span, "a recursive definition can have only one label")
        returned = (self.logic_type(definition.type) or INTEGER) if definition.type else BOOL
        labels = {label.text: "now" for label in definition.labels}
        with self.scope.outermost(), self.scope.block():
            parameters = tuple(map(self._parameter, definition.head.parameters or ()))
            result = tree.Symbol("result", returned, role="result")
            function = tree.Function(name.text, name.span, parameters, result, tree.Label("return"), origin="logic")
            self.recursive[key] = function
            settings = {"in_acsl": True, "in_claim": True, "in_whole_numbers": True, "is_quiet": True}
            with self.having(function=function, labels=labels, **settings):
                value = self.passed(self.check(definition.body), result, function)
        assign = tree.Assign(tree.read_of(result, span), value.node, False, span, returned)
        function.body = (tree.Evaluate(assign, span),)

    def _parameter(self, written: syntax.Declaration) -> tree.Symbol:
        (declarator,), ctype = written.declarators, self.logic_type(written.type)
        shape = self.shaped(self.type_of(written.type), declarator, True).shape if ctype and ctype != BOOL else ()
        symbol = tree.Symbol(declarator.name.text, ctype or INTEGER, shape, "parameter")
        self.scope.declare(declarator.name, Variable(symbol))
        self.borrowed.add(symbol)
        return symbol

    def passed(self, value: Typed, parameter: tree.Symbol, function: tree.Function) -> Typed:
        """An argument or a result. In the logic nothing wraps, so a run is cut off where it does not fit."""
        ctype, (low, high) = parameter.type, value.range
        if function.origin != "logic" or ctype == BOOL or (ctype.low <= low and high <= ctype.high):
            return converted(value, ctype)
        return self._narrowed(value, ctype, function.span)

    def _narrowed(self, value: Typed, ctype: CType, span: Span) -> Typed:
        """A call of a helper that converts the value, so that it is evaluated once."""
        symbol, result = (
            tree.Symbol("value", value.node.type, role="hidden"),
            tree.Symbol("result", ctype, role="result"),
        )
        given = Typed(tree.read_of(symbol, span), span)
        narrow = converted(given, ctype)
        fits = self.exactly(narrow, "==", given).node
        assign = tree.Assign(tree.read_of(result, span), narrow.node, False, span, ctype)
        body = tree.Evaluate(tree.Limit(fits, span), span), tree.Evaluate(assign, span)
        helper = tree.Function("", span, (symbol,), result, tree.Label("return"), body=body, origin="helper")
        self.effects += 1
        return Typed(tree.Call(helper, (value.node,), next(self.numbers), value.span, ctype), value.span)
