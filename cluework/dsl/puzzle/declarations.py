"""Checks the statements that give names their meaning."""

from collections.abc import Mapping
from math import prod

from cluework.base.errors import Mistake
from cluework.base.limits import MAX_INTEGER, too_large
from cluework.base.text import did_you_mean
from cluework.dsl.puzzle import syntax, tree, words
from cluework.dsl.puzzle.domains import ANY, BOOL, NUMBER, TRUTH, Domain, Kind, Type, Value, kind_of
from cluework.dsl.puzzle.doubts import doubt_about_set
from cluework.dsl.puzzle.evaluate import Evaluator
from cluework.dsl.puzzle.expressions import ExpressionChecker, range_hint
from cluework.dsl.puzzle.free import FreeVariables
from cluework.dsl.puzzle.mistakes import reserved
from cluework.dsl.puzzle.scope import Definition, describe
from cluework.dsl.puzzle.shortlists import Shortlists
from cluework.dsl.puzzle.tables import TableReader
from cluework.dsl.puzzle.typing_rules import Local, Typed
from cluework.dsl.tokens import Token


class Declarations:
    def __init__(self, checker: ExpressionChecker, overrides: Mapping[str, int]) -> None:
        self.checker = checker
        self.scope = checker.scope
        self.budget = checker.budget
        self.overrides = overrides
        self.unknowns = 0

    def const(self, statement: syntax.Const) -> None:
        name, value = statement.signature.name, statement.value
        parameters = tuple(self.domain_of(node) for node in statement.signature.domains)
        if isinstance(value, Token) and parameters:
            self.scope.declare(name, self._table(name, parameters, value))
        elif isinstance(value, Token):
            hint = f"Write const {name.text}(Item) = ... for data, or domain {name.text} = ... for a set."
            raise Mistake(name.span, f"a table needs to say what the arguments of '{name.text}' are", hint)
        elif parameters:
            hint = f"Write [1 2 3] or {{a: 1, b: 2}}. For a formula, write def {name.text}(x) := ..."
            raise Mistake(value.span, f"'{name.text}' has arguments, so it needs a table", hint)
        else:
            typed = self._known_number(value)
            number = self.overrides[name.text] if name.text in self.overrides else self._evaluate(typed)
            self.scope.declare(name, tree.Constant(number))

    def _known_number(self, node: syntax.Expression) -> Typed:
        typed = self.checker.number(node, {})
        if not typed.known:
            message = f"{self.scope.quote(node.span)} must be known without solving, but it holds an unknown"
            raise Mistake(node.span, message, "To name a term that holds unknowns, use def.")
        return typed

    def _evaluate(self, typed: Typed) -> int:
        number: int = Evaluator(None, self.budget, Shortlists()).value(typed.node)
        if abs(number) >= MAX_INTEGER:
            raise too_large(typed.span)
        return number

    def _table(self, name: Token, parameters: tuple[Domain, ...], written: Token) -> tree.Table:
        reader = TableReader(self.scope, name.text, parameters, written, self.budget)
        entries = reader.entries()
        if reader.is_relation(entries):
            return tree.Table(name.text, parameters, {entry.arguments: True for entry in entries}, TRUTH)
        tokens = {entry.arguments: entry.value for entry in entries if entry.value}
        values = {arguments: reader.literal(token) for arguments, token in tokens.items()}
        kind = kind_of(next(iter(values.values()), 0))
        for arguments, value in values.items():
            if kind_of(value) is not kind:
                message = f"'{tokens[arguments].text}' is {kind_of(value).value}, but the first entry is {kind.value}"
                raise Mistake(
                    tokens[arguments].span, message, "A table holds one kind of value. Write '.' for no entry."
                )
        if kind is Kind.TRUTH:
            return tree.Table(name.text, parameters, {key: True for key in values if values[key]}, TRUTH)
        value_type = NUMBER if kind is Kind.NUMBER else self._names_in_table(list(tokens.values()))
        return tree.Table(name.text, parameters, values, value_type)

    def _names_in_table(self, tokens: list[Token]) -> Type:
        """A table may bring its own names, such as the letters of regions. Among declared ones, a new one is a slip."""
        firsts = list({token.text: token for token in reversed(tokens)}.values())
        firsts.sort(key=lambda token: token.span)
        new = [token for token in firsts if not isinstance(self.scope.find(token), tree.Constant)]
        for token in new:
            if words.is_reserved(token.text):
                raise reserved(token)
            if meaning := self.scope.find(token):
                raise Mistake(token.span, f"'{token.text}' is {describe(meaning)}, but a table holds known values")
        if not new:
            return Type(Kind.NAME, None, frozenset(token.text for token in firsts))
        if len(new) < len(firsts):
            raise self.scope.undeclared(new[0], advice="List the table's names in a domain.")
        domain = Domain(tuple(token.text for token in new), Kind.NAME)
        self.scope.introduce(new, domain)
        return Type.of(domain)

    def domain(self, statement: syntax.Domain) -> None:
        self.scope.declare(statement.name, self.domain_of(statement.values, statement.name.text))

    def domain_of(self, node: syntax.Expression, name: str | None = None) -> Domain:
        node = syntax.unbracketed(node)
        match node:
            case syntax.Set():
                return self._set(node, name)
            case syntax.Chain(operators=[Token("..", _)]):
                low, high = (self._evaluate(self._known_number(end)) for end in node.operands)
                return Domain(range(low, high + 1), Kind.NUMBER, name)
            case syntax.Name():
                named = self.checker.named_collection(node)
                if isinstance(named, tree.Category):
                    hint = f"Use {named.domain}: a member of {named.name} stands for its value there."
                    raise Mistake(
                        node.span, f"'{node.text}' is a category, which is not a domain for arguments or values", hint
                    )
                return Domain(named.values, named.kind, name) if name else named
        forms = "Write a domain's name, a range such as 1..9, a set such as {a, b} or bool."
        hint = range_hint(node, self.scope) or forms
        raise Mistake(node.span, f"{self.scope.quote(node.span)} is not a domain", hint)

    def _set(self, node: syntax.Set, name: str | None) -> Domain:
        values: dict[Value, None] = {}
        names = []
        doubt_about_set(node, self.scope.source)
        for item in node.items:
            value = self._element(item)
            if values and kind_of(value) is not kind_of(next(iter(values))):
                raise Mistake(item.span, "a domain holds names or integers, not both")
            # Two computed values may coincide for some value of a constant.
            if value in values and (isinstance(value, str) or isinstance(item, syntax.Constant)):
                raise Mistake(item.span, f"{self.scope.quote(item.span)} is listed twice")
            values[value] = None
            if isinstance(value, str):
                names.append(Token(value, item.span))
        domain = Domain(tuple(values), kind_of(next(iter(values), "")), name)
        self.scope.introduce(names, domain)
        return domain

    def _element(self, item: syntax.Expression) -> Value:
        if isinstance(item, syntax.Name):
            meaning = self.scope.find(Token(item.text, item.span))
            if not isinstance(meaning, Definition):
                return meaning.value if isinstance(meaning, tree.Constant) else item.text
        if isinstance(item, syntax.Constant):
            return item.value
        return self._evaluate(self._known_number(item))

    def var(self, statement: syntax.Var) -> None:
        parameters = [tuple(self.domain_of(node) for node in each.domains) for each in statement.signatures]
        domain = self.domain_of(statement.domain) if statement.domain else BOOL
        if domain.kind is Kind.TRUTH and domain.size < 2 and statement.domain:
            raise Mistake(statement.domain.span, "an unknown truth value ranges over bool")
        for signature, domains in zip(statement.signatures, parameters, strict=True):
            self._family(signature.name, domains, domain)

    def _family(self, name: Token, parameters: tuple[Domain, ...], domain: Domain) -> tree.Family:
        self.unknowns += prod(parameter.size for parameter in parameters)
        self.budget.limits.check("unknowns", self.unknowns, name.span)
        family = tree.Family(name.text, name.span, parameters, domain, Type.of(domain))
        self.scope.declare(name, family)
        return family

    def category(self, statement: syntax.Category) -> None:
        name, written = statement.name, statement.members
        domain = self.domain_of(statement.domain)
        if not isinstance(written, syntax.Set) or not all(isinstance(item, syntax.Name) for item in written.items):
            unknown, values = name.text.lower(), self.scope.source.written(written.span)
            if unknown == name.text:
                unknown += "_of"
            hint = f"For numbers, write var {unknown}({domain}): {values}; distinct({unknown}(x) for x in {domain})"
            raise Mistake(written.span, "the members of a category are names", hint)
        names = [Token(item.text, item.span) for item in written.items if isinstance(item, syntax.Name)]
        category = tree.Category(name.text, name.span, tuple(self._family(n, (), domain) for n in names), domain)
        self.scope.declare(name, category)
        self.scope.categories.append(category)

    def definition(self, statement: syntax.Def) -> None:
        """Names are checked here. Types are checked at each use, when the arguments are there."""
        checker, local = self.checker, dict[str, Local]()
        for parameter in statement.parameters:
            if parameter.text in local:
                raise Mistake(parameter.span, f"'{parameter.text}' is a parameter twice")
            local[parameter.text] = Local(Typed(tree.Variable(parameter.text), ANY, True, parameter.span))
        free = FreeVariables(self.scope, statement.body, frozenset(local))
        for name, domain in free.places.values():
            hint = f"Make it a parameter, or bind it: forall {name.text} in {domain}: ..."
            raise Mistake(name.span, f"a definition cannot have the free variable '{name.text}'", hint)
        before, self.scope.defining = checker.parts, statement.name.text
        try:
            checker.check(statement.body, local)
        finally:
            self.scope.defining = None
        checker.limit_growth(checker.parts - before, statement.name.span)
        self.scope.declare(statement.name, Definition(statement, checker.parts - before), statement.body.span.end)


def check_overrides(overrides: Mapping[str, int], statements: list[syntax.Statement]) -> list[Mistake]:
    constants = [s.signature.name.text for s in statements if isinstance(s, syntax.Const) and not s.signature.domains]
    mistakes = []
    for name, value in overrides.items():
        if name not in constants:
            hint = did_you_mean(name, constants) or f"The integer constants here are: {', '.join(constants) or 'none'}."
            mistakes.append(Mistake(None, f"-D {name}: the file has no 'const {name} = ...' to override", hint))
        elif type(value) is not int:
            mistakes.append(Mistake(None, f"-D {name}: the value must be an integer"))
        elif abs(value) >= MAX_INTEGER:
            mistakes.append(too_large(None))
    return mistakes
