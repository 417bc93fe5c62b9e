"""Checks the names and types in an expression, and expands the definitions that it uses."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, assert_never

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, OverLimit, too_deep
from cluework.base.text import plural
from cluework.dsl.puzzle import syntax, tree, words
from cluework.dsl.puzzle.built_ins import check_built_in
from cluework.dsl.puzzle.combining import all_known, connective, nodes_of, product_of, quantify, sum_of
from cluework.dsl.puzzle.domains import ANY, BOOL, NUMBER, TRUTH, Domain, Kind, Type
from cluework.dsl.puzzle.doubts import doubt_about_arrows, doubt_about_set
from cluework.dsl.puzzle.equality import refuse_compared_proposition, refuse_loose_equality
from cluework.dsl.puzzle.free import domain_by_places
from cluework.dsl.puzzle.plain_logic import Propositions
from cluework.dsl.puzzle.precedence import COMPARISONS, MAX_DEPTH
from cluework.dsl.puzzle.scope import Definition, Scope, arity, describe
from cluework.dsl.puzzle.typing_rules import Local, Locals, Typed, TypeRules, as_term
from cluework.dsl.tokens import Token

# One part of an expanded definition costs about as much time and memory as this many grounding steps.
_STEPS_PER_PART = 20


class Collected(NamedTuple):
    """A checked collection. `items` stand for its elements in type checks."""

    collection: tree.Collection
    items: Sequence[Typed]
    known: bool


class ExpressionChecker:
    def __init__(self, scope: Scope, budget: Budget) -> None:
        self.scope = scope
        self.rules = TypeRules(scope)
        self.budget = budget
        self.parts = 0
        self.regions: list[tree.Connected] = []
        self.propositions = Propositions(scope)
        self.universes: dict[Domain, None] = {}
        self._depth = 0

    def check(self, node: syntax.Expression, local: Locals) -> Typed:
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
                    return self.reference(Token(node.text, node.span), node, local)
                case syntax.Constant(value=value):
                    return Typed(tree.Constant(value), TRUTH if isinstance(value, bool) else NUMBER, True, node.span)
                case syntax.Call():
                    return self.reference(node.name, node, local)
                case syntax.Chain():
                    return self.chain(node, local)
                case syntax.Bracketed():
                    return self.check(node.inner, local)
                case syntax.Prefix(operator="not"):
                    operand = self.formula(node.operand, local)
                    return Typed(tree.Not(operand.node), TRUTH, operand.known, node.span)
                case syntax.Prefix():
                    return sum_of([(-1, self.number(node.operand, local))], node.span)
                case syntax.Quantifier():
                    return self.quantifier(node, local)
                case syntax.If():
                    return self.conditional(node, local)
                case syntax.Set():
                    return self.braced(node, local)
                case _:
                    assert_never(node)
        finally:
            self._depth -= 1

    def formula(self, node: syntax.Expression, local: Locals) -> Typed:
        return self.rules.expect(self.check(node, local), Kind.TRUTH)

    def number(self, node: syntax.Expression, local: Locals) -> Typed:
        return self.rules.expect(self.check(node, local), Kind.NUMBER)

    def braced(self, node: syntax.Set, local: Locals) -> Typed:
        """Some books group with braces as a third kind of bracket."""
        hint = "A set can follow 'in', or stand by itself as a clause."
        if len(node.items) == 1 and not isinstance(node.items[0], syntax.Set):
            inner = self.check(node.items[0], local)
            if inner.type.kind in (Kind.TRUTH, Kind.ANY):
                return inner
        elif node.items and all(isinstance(item, syntax.Set) for item in node.items):
            hint = "A set of clauses stands by itself, with no name before it."
        raise Mistake(node.span, "a set cannot stand here", hint)

    # Names and calls

    def reference(self, name: Token, node: syntax.Name | syntax.Call, local: Locals) -> Typed:
        call = node if isinstance(node, syntax.Call) else None
        if not call and name.text in local:
            typed, size = local[name.text]
            self.grow(size, name.span)
            return typed if size else typed._replace(span=name.span)
        meaning = None if name.text in local else self.scope.find(name)
        if call and name.text in words.BUILT_INS and not arity(meaning):
            return check_built_in(self, call, local)
        if call and name.text in local:
            raise Mistake(name.span, f"'{name.text}' is a variable here, so it takes no arguments")
        if call and self.scope.plain_logic and not self.scope.is_declared_anywhere(name.text):
            return self.apply(self.propositions.applied(call, local), (), node.span, local)
        if call and not meaning:
            raise self.scope.undeclared_call(call)
        meaning = meaning or self.scope.resolve(name, local)
        if isinstance(meaning, Domain | tree.Category):
            message = f"'{name.text}' is {describe(meaning)}, not a value"
            hint = f"To test membership, write x in {name.text}."
            if call and isinstance(meaning, tree.Category) and meaning.members:
                hint = f"Each member stands for its place, so compare that: {meaning.members[0].name} = ..."
            raise Mistake(name.span, message, hint)
        arguments = call.arguments if call else ()
        if call and call.loop:
            raise Mistake(
                call.loop.span, f"'{name.text}' cannot take a generator", "Use count, sum, distinct or forall."
            )
        if len(arguments) != arity(meaning):
            takes = plural(arity(meaning), "argument") if arity(meaning) else "no arguments"
            whole = isinstance(meaning, tree.Family) and len(meaning.parameters) == 1 and not arguments and meaning
            every = (
                f"For all of them, as in a sum, write {name.text}(i) for i in {whole.parameters[0]}." if whole else None
            )
            raise Mistake(node.span, f"'{name.text}' takes {takes}, but here it has {len(arguments) or 'none'}", every)
        if isinstance(meaning, tree.Constant):
            value = meaning.value
            return Typed(
                meaning,
                Type(Kind.NAME, None, frozenset([value])) if isinstance(value, str) else NUMBER,
                True,
                node.span,
            )
        if isinstance(meaning, Definition):
            return self.expand(meaning, arguments, node.span, local)
        return self.apply(meaning, arguments, node.span, local)

    def apply(
        self, target: tree.Family | tree.Table, arguments: Sequence[syntax.Expression], span: Span, local: Locals
    ) -> Typed:
        checked = []
        for at, argument in enumerate(arguments):
            typed = self.check(argument, local)
            checked.append(typed)
            self.rules.argument(typed, self._is_literal(argument, typed, local), target, at)
        known = all_known(checked)
        node = tree.Apply(target, nodes_of(checked), known, span)
        return Typed(node, target.type, known and isinstance(target, tree.Table), span)

    def _is_literal(self, node: syntax.Expression, typed: Typed, local: Locals) -> bool:
        match node:
            case syntax.Constant() | syntax.Prefix(operator="-", operand=syntax.Constant()):
                return True
            case syntax.Name(text=text) if text not in local:
                return isinstance(typed.node, tree.Constant) and typed.node.value == text
        return False

    def expand(
        self, definition: Definition, arguments: Sequence[syntax.Expression], span: Span, local: Locals
    ) -> Typed:
        """Arguments are substituted, not evaluated, so a guard inside the definition protects them."""
        statement, inner = definition.statement, {}
        for parameter, argument in zip(statement.parameters, arguments, strict=True):
            before = self.parts
            inner[parameter.text] = Local(self.check(argument, local), self.parts - before)
        if self.scope.defining:
            self.parts += definition.size
            return Typed(tree.Constant(0), ANY, True, span)
        self.limit_growth(self.parts + definition.size, span)
        try:
            return self.check(statement.body, inner)._replace(span=span)
        except OverLimit as limit:
            raise OverLimit(span, limit.message, limit.hint) from None
        except Mistake as mistake:
            if mistake.span and span.start <= mistake.span.start < span.end:
                raise
            where = f"in the definition of '{statement.name.text}', "
            message = mistake.message if mistake.message.startswith("in the definition") else where + mistake.message
            raise Mistake(span, message, mistake.hint) from None

    def grow(self, parts: int, span: Span) -> None:
        self.parts += parts
        if parts > 1:
            self.limit_growth(self.parts, span)

    def limit_growth(self, parts: int, span: Span) -> None:
        self.budget.limits.check("steps", parts * _STEPS_PER_PART, span)

    # Operators

    def chain(self, node: syntax.Chain, local: Locals) -> Typed:
        operator = node.operators[0].text
        if operator in ("in", "not in"):
            return self.membership(node, local)
        if operator in COMPARISONS:
            return self.comparison(node, local)
        if operator == "..":
            hint = "A range stands alone, with no braces: var x: 1..9, or x in 1..9. A set lists its values one by one."
            raise Mistake(node.span, "a range cannot stand here", hint)
        if operator in ("+", "-"):
            signs = [1, *(1 if token.text == "+" else -1 for token in node.operators)]
            return sum_of(
                list(zip(signs, [self.number(part, local) for part in node.operands], strict=True)), node.span
            )
        if operator in ("*", "//", "%"):
            return self.product(node, local)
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

    def product(self, node: syntax.Chain, local: Locals) -> Typed:
        factors = [self.number(node.operands[0], local)]
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            right = self.number(operand, local)
            if operator.text == "*":
                factors.append(right)
                continue
            left, span = product_of(factors, node.span), Span(node.span.start, operand.span.end)
            division = tree.Divide(operator.text, left.node, right.node, right.known, span)
            factors = [Typed(division, NUMBER, left.known and right.known, span)]
        return product_of(factors, node.span)

    def comparison(self, node: syntax.Chain, local: Locals) -> Typed:
        operands = [self.check(operand, local) for operand in node.operands]
        links = []
        for token, (left, right) in zip(node.operators, pairwise(operands), strict=True):
            if self.scope.plain_logic:
                refuse_compared_proposition(token, left, right, self.scope)
            self.rules.comparable(left, right)
            sides, kinds = (left.node, right.node), {left.type.kind, right.type.kind}
            if token.text not in ("=", "!=") and Kind.TRUTH in kinds:
                self.rules.expect(left if left.type.kind is Kind.TRUTH else right, Kind.NUMBER)
            if token.text not in ("=", "!=") and kinds == {Kind.NAME}:
                order = self.rules.order(left, right)
                sides = (tree.Position(left.node, order), tree.Position(right.node, order))
            link: tree.Expression = tree.Compare(token.text, *sides)
            if kinds == {Kind.TRUTH}:
                link = tree.Connective("<->" if token.text == "=" else "xor", sides)
            links.append(Typed(link, TRUTH, left.known and right.known, node.span))
        return connective("and", links, node.span)

    def membership(self, node: syntax.Chain, local: Locals) -> Typed:
        term, among = self.check(node.operands[0], local), self.collection(node.operands[1], local)
        for item in among.items:
            self.rules.comparable(term, item)
        collection = among.collection
        if isinstance(collection, tree.Listed):
            collection = tree.Listed(tuple(map(as_term, among.items)))
        member = tree.Member(as_term(term), collection, node.operators[0].text == "not in")
        return Typed(member, TRUTH, term.known and among.known, node.span)

    def conditional(self, node: syntax.If, local: Locals) -> Typed:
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
        common = self.rules.common(results)
        branches = tuple(zip(nodes_of(conditions), nodes_of(results[:-1]), strict=True))
        choice = tree.Conditional(branches, results[-1].node, common.kind is Kind.TRUTH)
        return Typed(choice, common, all_known(conditions + results), node.span)

    # Loops

    def quantifier(self, node: syntax.Quantifier, local: Locals) -> Typed:
        loop, inner, known = self.loop(node.loop, local, node)
        body = self.formula(node.body, inner)
        quantified = quantify("forall" if node.universal else "exists", loop, body.node)
        return Typed(quantified, TRUTH, known and body.known, node.span)

    def loop(
        self, node: syntax.Loop, local: Locals, quantifier: syntax.Quantifier | None = None
    ) -> tuple[tree.Loop, Locals, bool]:
        """The loop, the names in its body, and whether its guard is known."""
        inner, binders, known = dict(local), list[tree.Binder](), True
        for names, written in node.binders:
            shared = self._to_run_over(written, inner) if written else None
            for name in names:
                among = shared or self._by_places(name, quantifier)
                known &= among.known
                if any(binder.variable.name == name.text for binder in binders):
                    raise Mistake(name.span, f"'{name.text}' is bound twice here")
                variable = tree.Variable(name.text)
                binders.append(tree.Binder(variable, among.collection))
                inner[name.text] = Local(Typed(variable, self.rules.common(among.items), among.known, name.span))
        if len(binders) > MAX_NESTING:
            raise too_deep(node.span)
        guard = self.formula(node.guard, inner) if node.guard else None
        loop = tree.Loop(tuple(binders), guard.node if guard else None, node.span, guard.span if guard else None)
        return loop, inner, known and (guard is None or guard.known)

    def _by_places(self, name: Token, quantifier: syntax.Quantifier | None) -> Collected:
        assert quantifier is not None, "a generator always says what it runs over"
        domain = domain_by_places(self.scope, name, quantifier)
        self.universes[domain] = None
        return _whole(domain, name.span)

    def _to_run_over(self, written: syntax.Expression, local: Locals) -> Collected:
        among = self.collection(written, local)
        if not among.known and not self._is_of_one_category(among):
            hint = "Run over all the possible values and add a condition with 'where'."
            if self.scope.plain_logic:
                hint = f"These names need a declaration, as in: domain D = {self.scope.source.written(written.span)}"
            raise Mistake(written.span, "what a variable runs over must be known without solving", hint)
        return among

    def _is_of_one_category(self, among: Collected) -> bool:
        members = [item.node.target if isinstance(item.node, tree.Apply) else None for item in among.items]
        return len(set(members)) == len(members) and any(
            all(member in category.members for member in members) for category in self.scope.categories
        )

    def collection(self, node: syntax.Expression, local: Locals) -> Collected:
        node = syntax.unbracketed(node)
        match node:
            case syntax.Set():
                doubt_about_set(node, self.scope.source)
                items = [self.check(item, local) for item in node.items]
                self.rules.common(items)
                return Collected(tree.Listed(nodes_of(items)), items, all_known(items))
            case syntax.Chain(operators=[Token("..", _)]):
                low, high = (self.number(end, local) for end in node.operands)
                if isinstance(low.node, tree.Constant) and isinstance(high.node, tree.Constant):
                    return _whole(Domain(range(int(low.node.value), int(high.node.value) + 1), Kind.NUMBER), node.span)
                element = low._replace(type=NUMBER, span=node.span)
                return Collected(tree.Range(low.node, high.node), [element], low.known and high.known)
            case syntax.Name(text=text) if text not in local:
                named = self.named_collection(node)
                if isinstance(named, Domain):
                    return _whole(named, node.span)
                members = [self.apply(member, (), node.span, local) for member in named.members]
                return Collected(tree.Listed(nodes_of(members)), members, not members)
        hint = range_hint(node, self.scope) or "Write a domain's name, a range such as 1..9 or a set such as {a, b}."
        raise Mistake(node.span, f"{self.scope.quote(node.span)} is not a domain, a range or a set", hint)

    def named_collection(self, node: syntax.Name) -> Domain | tree.Category:
        name = Token(node.text, node.span)
        meaning = self.scope.find(name) or (BOOL if node.text == "bool" else None)
        if meaning is None:
            raise self.scope.undeclared(name, ["bool"], f"Declare it, as in: domain {node.text} = 1..9.")
        if not isinstance(meaning, Domain | tree.Category):
            is_number = isinstance(meaning, tree.Constant) and isinstance(meaning.value, int)
            hint = f"Did you mean 1..{node.text}?" if is_number else None
            raise Mistake(node.span, f"'{node.text}' is {describe(meaning)}, not a domain", hint)
        return meaning


def range_hint(node: syntax.Expression, scope: Scope) -> str | None:
    """For `1-9` where a collection is needed."""
    if isinstance(node, syntax.Chain) and [operator.text for operator in node.operators] == ["-"]:
        return f"For a range, write {'..'.join(scope.source.written(end.span) for end in node.operands)}."
    return None


def _whole(domain: Domain, span: Span) -> Collected:
    return Collected(domain, [Typed(tree.Variable(""), Type.of(domain), True, span)], True)
