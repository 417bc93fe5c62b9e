"""Checks the names and types in an expression, and expands the definitions that it uses."""

from collections.abc import Sequence
from typing import Literal, assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import OverLimit, too_deep
from cluework.base.text import plural
from cluework.dsl.puzzle import built_ins, syntax, tree
from cluework.dsl.puzzle.checking.combining import all_known, connective, nodes_of, quantify
from cluework.dsl.puzzle.checking.expressions import arithmetic, comparisons, sets
from cluework.dsl.puzzle.checking.expressions.calls import check_built_in
from cluework.dsl.puzzle.checking.expressions.equality import refuse_loose_equality
from cluework.dsl.puzzle.checking.plain_logic import Propositions, could_be_a_proposition
from cluework.dsl.puzzle.checking.scope import Definition, Meaning, Scope, arity, describe
from cluework.dsl.puzzle.checking.tuples import leaves_of, tuple_of, with_leaves
from cluework.dsl.puzzle.checking.typing_rules import Local, Locals, Typed, TypeRules
from cluework.dsl.puzzle.domains import ANY, NUMBER, TRUTH, Domain, Kind, Type, as_number, show_key, type_of
from cluework.dsl.puzzle.hints.warnings import doubt_about_arrows
from cluework.dsl.puzzle.reading.precedence import MAX_DEPTH
from cluework.dsl.tokens import Token

# One part of an expanded definition costs about as much time and memory as this many grounding steps.
_STEPS_PER_PART = 20
_STEPS_PER_CELL = 4
_RANGE_HINT = "A range stands alone, with no braces: var x: 1..9, or x in 1..9. A set lists its values one by one."


class ExpressionChecker:
    """Checks the expressions of one puzzle, and counts their `parts` against the limit on steps."""

    def __init__(self, scope: Scope, budget: Budget) -> None:
        self.scope = scope
        self.rules = TypeRules(scope)
        self.budget = budget
        self.parts = 0
        self.regions: list[tree.Connected] = []
        self.knowledge: list[tree.Knowledge] = []
        self.propositions = Propositions(scope)
        self.universes: dict[Domain, None] = {}
        self.takes_any_text = False
        """In a drawing, what stands in quotes need not be a declared name."""
        self._depth = self._cells = 0

    def check(self, node: syntax.Expression, local: Locals) -> Typed:
        """Checks an expression of any type. `local` has the variables and parameters around it."""
        self.parts += 1
        if not self.parts % 256:
            self.budget.check()
            self.limit_growth(self.parts, node.span)
        self._depth += 1
        try:
            if self._depth > MAX_DEPTH:
                raise too_deep(node.span)
            match node:
                case syntax.Name():
                    return self._name(node, local)
                case syntax.Constant(value=value):
                    return Typed(tree.Constant(value), TRUTH if isinstance(value, bool) else NUMBER, True, node.span)
                case syntax.Call():
                    return self._call(node, local)
                case syntax.Chain():
                    return self._chain(node, local)
                case syntax.Bracketed():
                    return self.check(node.inner, local)
                case syntax.Prefix(operator="not"):
                    operand = self.formula(node.operand, local)
                    return Typed(tree.Not(operand.node), TRUTH, operand.known, node.span)
                case syntax.Prefix():
                    assert node.operator == "-", node.operator
                    return arithmetic.signed_sum(self, [(-1, self.check(node.operand, local))], node.span)
                case syntax.Tuple():
                    return tuple_of([self.check(item, local) for item in node.items], node.span)
                case syntax.Comprehension():
                    return sets.as_value(self, sets.collection(self, node, local), node.span)
                case syntax.Quantifier():
                    return self._quantifier(node, local)
                case syntax.If():
                    return self._conditional(node, local)
                case syntax.Set():
                    return self._braced(node, local)
                case _:
                    assert_never(node)
        finally:
            self._depth -= 1

    def formula(self, node: syntax.Expression, local: Locals) -> Typed:
        """Checks an expression that must be a truth value."""
        return self.rules.expect(self.check(node, local), Kind.TRUTH)

    def number(self, node: syntax.Expression, local: Locals) -> Typed:
        """Checks an expression that must be a number."""
        return self.rules.expect(self.check(node, local), Kind.NUMBER)

    def value_or_set(self, node: syntax.Expression, local: Locals) -> Typed:
        """Checks an expression where a set may stand too, as in a definition or a drawing."""
        if sets.is_written_as_a_set(self.scope, node, local):
            return sets.as_value(self, sets.collection(self, node, local), node.span)
        return self.check(node, local)

    def _braced(self, node: syntax.Set, local: Locals) -> Typed:
        """Checks braces around one formula, which some books use as a third kind of bracket."""
        hint = "A set can follow 'in', or stand by itself as a clause."
        if len(node.items) == 1 and not isinstance(node.items[0], syntax.Set):
            inner = self.check(node.items[0], local)
            if inner.type.kind in (Kind.TRUTH, Kind.ANY):
                return inner
        elif node.items and all(isinstance(item, syntax.Set) for item in node.items):
            hint = "A set of clauses stands by itself, with no name before it."
        raise Mistake(node.span, "a set cannot stand here", hint)

    # Names and calls

    def _name(self, node: syntax.Name, local: Locals) -> Typed:
        if node.is_quoted:
            local = {}
            if self.takes_any_text:
                return Typed(tree.Constant(node.text), Type(Kind.NAME), True, node.span)
        if node.text in local:
            typed, size = local[node.text]
            self.grow(size, node.span)
            return typed if size else typed._replace(span=node.span)
        name = node.token
        return self._use(name, self.scope.resolve(name, local), (), node.span, local)

    def _call(self, call: syntax.Call, local: Locals) -> Typed:
        name = call.name
        meaning = None if name.text in local else self.scope.find(name)
        if self._is_built_in(call, meaning, local):
            return check_built_in(self, call, local)
        if name.text in local:
            raise Mistake(name.span, f"'{name.text}' is a variable here, so it takes no arguments")
        if self.scope.plain_logic and not self.scope.is_declared_anywhere(name.text):
            return self._apply(self.propositions.applied(call, local), (), call.span, local)
        if not meaning:
            raise self.scope.undeclared_call(call)
        if call.loop:
            hint = "Use count, sum, distinct or forall."
            raise Mistake(call.loop.span, f"'{name.text}' cannot take a generator", hint)
        if call.given:
            raise Mistake(name.span, f"'{name.text}' is declared here, which hides the built-in", "Rename yours.")
        if isinstance(meaning, tree.Category):
            return self._owner(meaning, call, local)
        return self._use(name, meaning, call.arguments, call.span, local)

    def _use(
        self, name: Token, meaning: Meaning, arguments: Sequence[syntax.Expression], span: Span, local: Locals
    ) -> Typed:
        """Checks a declared name as a value, with the arguments that it has, if any."""
        if isinstance(meaning, Domain | tree.Category):
            message = f"'{name.text}' is {describe(meaning)}, not a value"
            raise Mistake(name.span, message, f"To test membership, write x in {name.text}.")
        if len(arguments) > arity(meaning) or (arity(meaning) and not arguments):
            raise _wrong_number(name.text, meaning, len(arguments), span)
        if isinstance(meaning, tree.Constant):
            return Typed(meaning, type_of(meaning.value), True, span)
        if isinstance(meaning, Definition):
            return self._expand(meaning, arguments, span, local)
        return self._apply(meaning, arguments, span, local)

    def _is_built_in(self, call: syntax.Call, meaning: Meaning | None, local: Locals) -> bool:
        if call.name.text not in built_ins.BUILT_INS or arity(meaning):
            return False
        if call.name.text in built_ins.FIRST_BUILT_INS:
            return True
        if self.scope.plain_logic:
            return not could_be_a_proposition(call, local)
        return not isinstance(meaning, tree.Category)

    def _owner(self, category: tree.Category, call: syntax.Call, local: Locals) -> Typed:
        """Checks a category that is used as a function: `Pet(bob)`."""
        if len(call.arguments) != 1:
            raise Mistake(call.span, f"'{category.name}' takes 1 argument: the one that its member goes with")
        (written,) = call.arguments
        place = self.check(written, local)
        names = Domain(tuple(member.name for member in category.members), Kind.NAME, category.name)
        as_a_table = tree.Table(category.name, (category.domain,), {}, Type.of(names))
        self.rules.argument(place, self._is_literal(written, place, local), as_a_table, 0)
        return Typed(tree.Owner(category, place.node), as_a_table.type, False, call.span)

    def _apply(
        self, target: tree.Family | tree.Table, arguments: Sequence[syntax.Expression], span: Span, local: Locals
    ) -> Typed:
        checked, are_literal = list[Typed](), list[bool]()
        for argument in arguments:
            typed = self.check(argument, local)
            if typed.type.kind is Kind.SET and not isinstance(typed.node, tree.Variable):
                raise Mistake(typed.span, "a set is only an argument as a variable that runs over sets")
            if len(checked) < len(target.parameters):
                typed = self.rules.narrowed(typed, target.parameters[len(checked)].kind)
            leaves = leaves_of(typed)
            checked += leaves
            are_literal += [self._is_literal(argument, typed, local)] * len(leaves)
        if len(checked) != len(target.parameters):
            if len(checked) > len(target.parameters) or not any(each.type.kind is Kind.ANY for each in checked):
                raise _wrong_number(target.name, target, len(checked), span)
            return Typed(tree.Constant(0), target.type, isinstance(target, tree.Table), span)  # It may be a tuple.
        for at, typed in enumerate(checked):
            self.rules.argument(typed, are_literal[at], target, at)
        if isinstance(target, tree.Family) and target.keys and all(are_literal):
            _refuse_missing_key(target, checked, span)
        known = all_known(checked)
        if target.type.kind in (Kind.MIXED, Kind.SET) and not known:
            holds = "lists" if target.type.kind is Kind.SET else "both numbers and names"
            raise Mistake(span, f"'{target.name}' holds {holds}, so it can only be read at a known place")
        node = tree.Apply(target, nodes_of(checked), known, span)
        category = self.scope.category_of.get(target) if isinstance(target, tree.Family) else None
        return Typed(node, target.type, known and isinstance(target, tree.Table), span, category)

    def _is_literal(self, node: syntax.Expression, typed: Typed, local: Locals) -> bool:
        match node:
            case syntax.Constant() | syntax.Prefix(operator="-", operand=syntax.Constant()):
                return True
            case syntax.Name(text=text) if text not in local:
                return isinstance(typed.node, tree.Constant) and typed.node.value == text
        return False

    def _expand(
        self, definition: Definition, arguments: Sequence[syntax.Expression], span: Span, local: Locals
    ) -> Typed:
        """Checks a definition's body with its arguments substituted, so that a guard inside protects them."""
        statement = definition.statement
        passed = []
        for argument in arguments:
            before = self.parts
            passed.append(Local(self.value_or_set(argument, local), self.parts - before))
        if len(passed) < len(statement.parameters):
            passed = [Local(leaf, size) for typed, size in passed for leaf in leaves_of(typed)]
        may_spread = any(each.typed.type.kind is Kind.ANY for each in passed)
        if len(passed) != len(statement.parameters) and not may_spread:
            raise _wrong_number(statement.name.text, definition, len(passed), span)
        if self.scope.defining:
            self.parts += definition.size
            return Typed(tree.Constant(0), ANY, True, span)
        self.limit_growth(self.parts + definition.size, span)
        inner = {parameter.text: each for parameter, each in zip(statement.parameters, passed, strict=False)}
        try:
            return self.value_or_set(statement.body, inner)._replace(span=span)
        except OverLimit as limit:
            raise OverLimit(span, limit.message, limit.hint) from None
        except Mistake as mistake:
            if mistake.span and span.start <= mistake.span.start < span.end:
                raise
            where = f"in the definition of '{statement.name.text}', "
            message = mistake.message if mistake.message.startswith("in the definition") else where + mistake.message
            raise Mistake(span, message, mistake.hint) from None

    def grow(self, parts: int, span: Span) -> None:
        """Counts further parts, such as those of an argument that is used again."""
        self.parts += parts
        if parts > 1:
            self.limit_growth(self.parts, span)

    def make_room(self, cells: int, span: Span) -> None:
        """Counts cells that the grid's geometry has worked out, all of which are kept."""
        self._cells += cells
        self.budget.limits.check("steps", self._cells * _STEPS_PER_CELL, span)

    def limit_growth(self, parts: int, span: Span) -> None:
        """Raises if so many parts would be over the limit on steps."""
        self.budget.limits.check("steps", parts * _STEPS_PER_PART, span)

    # Operators

    def _chain(self, node: syntax.Chain, local: Locals) -> Typed:
        match node.operators[0].text:
            case "and" | "or" | "xor" | "<->" | "->" | "<-" as operator:
                return self._connectives(operator, node, local)
            case "in" | "not in":
                return comparisons.check_membership(self, node, local)
            case "=" | "!=" | "<" | "<=" | ">" | ">=":
                return comparisons.check_comparison(self, node, local)
            case "+" | "-":
                return arithmetic.check_sum(self, node, local)
            case "*" | "//" | "%":
                return arithmetic.check_product(self, node, local)
            case "**":
                return arithmetic.check_power(self, node, local)
            case "..":
                raise Mistake(node.span, "a range cannot stand here", _RANGE_HINT)
            case other:
                raise AssertionError(f"there is no rule for '{other}'")

    def _connectives(self, operator: tree.LogicalOperator | Literal["<-"], node: syntax.Chain, local: Locals) -> Typed:
        operands = [self.check(operand, local) for operand in node.operands]
        if operator in ("and", "or", "xor"):
            refuse_loose_equality(node, operands, self.scope)
        if operator == "or" and self.scope.plain_logic:
            self.propositions.note_disjunction(node)
        if operator in ("->", "<->"):
            doubt_about_arrows(node, self.scope.source)
        formulas = [self.rules.expect(operand, Kind.TRUTH) for operand in operands]
        if operator == "<-":
            return connective("->", formulas[::-1], node.span, node.operands[1].span.to(node.span))
        premises = node.operands[0].span.to(node.operands[-2].span) if operator == "->" else None
        return connective(operator, formulas, node.span, premises)

    def _conditional(self, node: syntax.If, local: Locals) -> Typed:
        conditions, results = [], []
        for condition, result in node.branches:
            conditions.append(self.formula(condition, local))
            results.append(self.check(result, local))
        if node.otherwise:
            results.append(self.check(node.otherwise, local))
        elif self.rules.common(results).kind not in (Kind.TRUTH, Kind.ANY):
            raise Mistake(node.span, "an 'if' that gives a value needs an 'else'")
        elif len(results) == 1:
            return connective("->", conditions + results, node.span, node.branches[0][0].span)
        else:
            results.append(Typed(tree.Constant(True), TRUTH, True, node.span))
        return self._first_match(conditions, results, node.span)

    def _first_match(self, conditions: Sequence[Typed], results: Sequence[Typed], span: Span) -> Typed:
        """The result of the first condition that holds, or else the one result that is left over."""
        common = self.rules.common(results)
        if common.kind is Kind.SET:
            raise Mistake(span, "an 'if' cannot choose between sets", "Put the condition after 'where' in one set.")
        if common.kind is Kind.MIXED and not all_known(conditions):
            raise Mistake(span, "unknowns cannot choose between entries that may be numbers or names")
        if common.kind is Kind.TUPLE:
            columns = zip(*map(leaves_of, results), strict=True)
            return with_leaves(common, [self._first_match(conditions, column, span) for column in columns], span)
        branches = tuple(zip(nodes_of(conditions), nodes_of(results[:-1]), strict=True))
        choice = tree.Conditional(branches, results[-1].node, common.kind is Kind.TRUTH)
        return Typed(choice, common, all_known([*conditions, *results]), span)

    def _quantifier(self, node: syntax.Quantifier, local: Locals) -> Typed:
        loop, inner, known = sets.loop(self, node.loop, local, node)
        body = self.formula(node.body, inner)
        quantified = quantify("forall" if node.universal else "exists", loop, body.node)
        return Typed(quantified, TRUTH, known and body.known, node.span)


def _wrong_number(name: str, meaning: Meaning, given: int, span: Span) -> Mistake:
    takes = plural(arity(meaning), "argument") if arity(meaning) else "no arguments"
    return Mistake(span, f"'{name}' takes {takes}, but here it has {given or 'none'}")


def _refuse_missing_key(family: tree.Family, arguments: Sequence[Typed], span: Span) -> None:
    key = tuple(argument.node.value for argument in arguments if isinstance(argument.node, tree.Constant))
    if family.is_on_edges:
        key = min(key, key[2:] + key[:2], key=lambda each: [*map(as_number, each)])
    if family.keys and key not in family.keys.members:
        raise Mistake(span, f"there is no {show_key(family.name, key)}: it is declared on {family.keys}")
