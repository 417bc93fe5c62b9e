"""Checks the statements that give names their meaning."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.data.allowed import Allowed
from cluework.dsl.puzzle.checking.data.attempts import Attempt
from cluework.dsl.puzzle.checking.data.entries import TableReader, unquoted
from cluework.dsl.puzzle.checking.data.shapeless import opens_nested_lists
from cluework.dsl.puzzle.checking.declared_domains import DomainReader
from cluework.dsl.puzzle.checking.expressions.dispatch import ExpressionChecker
from cluework.dsl.puzzle.checking.free_variables import FreeVariables
from cluework.dsl.puzzle.checking.scope import Definition, describe
from cluework.dsl.puzzle.checking.typing_rules import Local, Typed
from cluework.dsl.puzzle.domains import ANY, BOOL, NUMBER, TRUTH, Domain, Kind, Type, Value, kind_of
from cluework.dsl.puzzle.hints.syntax_errors import reserved
from cluework.dsl.puzzle.outside.datum import Overrides, Supplied
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import Excused, Token

if TYPE_CHECKING:
    from cluework.dsl.puzzle.checking.data.supplied import SuppliedReader


class Declarations:
    """Checks each declaration, and puts its name in the scope."""

    def __init__(self, checker: ExpressionChecker, overrides: Overrides, attempt: Attempt) -> None:
        self.checker, self.attempt = checker, attempt
        self.scope = checker.scope
        self.budget = checker.budget
        self.domains = DomainReader(checker)
        self.overrides = overrides
        self.unknowns = 0

    def const(self, statement: syntax.Const) -> None:
        """Declares a table, or a number that `-D` may override."""
        name, value = statement.signature.name, statement.value
        parameters, keys = self.domains.parameters(statement.signature)
        outside = self.supplied(name)
        if isinstance(value, Token) and parameters:
            table = outside.like(value, parameters, keys) if outside else self._table(name, parameters, keys, value)
            self._declare_table(name, table, keys)
        elif isinstance(value, Token) and value.text[0] == "[" and outside:
            self.scope.declare(name, outside.shapeless(are_lists=opens_nested_lists(value.text)))
        elif isinstance(value, Token) and value.text[0] == "[":
            self.scope.declare(name, self.attempt.declared(TableReader(self.scope, name.text, (), value, self.budget)))
        elif isinstance(value, Token):
            hint = f"Write const {name.text}(Item) = ... for data, or domain {name.text} = ... for a set."
            raise Mistake(name.span, f"a table needs to say what the arguments of '{name.text}' are", hint)
        elif parameters:
            hint = f"Write [1 2 3] or {{a: 1, b: 2}}. For a formula, write def {name.text}(x) := ..."
            raise Mistake(value.span, f"'{name.text}' has arguments, so it needs a table", hint)
        else:
            typed = self.domains.known_number(value)
            number = self._number_for(name)
            self.scope.declare(name, tree.Constant(self.domains.value_of(typed) if number is None else number))

    def _declare_table(self, name: Token, table: tree.Table, keys: Domain | None) -> None:
        self.scope.declare(name, replace(table, is_on_edges=keys is not None and Type.of(keys).is_a_pair_of_cells))

    def _override(self, name: Token) -> int | Supplied | None:
        """What the flags give a name. They speak of the user's own file alone."""
        return None if self.scope.file_at(name.span).start else self.overrides.get(name.text)

    def supplied(self, name: Token) -> "SuppliedReader | None":
        """The reader of the data that comes from outside for a name, if any does."""
        given = self._override(name)
        if not isinstance(given, Supplied):
            return None
        from cluework.dsl.puzzle.checking.data.supplied import SuppliedReader

        return SuppliedReader(self.scope, self.budget, name, given)

    def _number_for(self, name: Token) -> int | None:
        given, outside = self._override(name), self.supplied(name)
        if outside:
            return outside.number()
        return given if type(given) is int else None

    def needed(self, statement: syntax.Needs) -> None:
        """Declares what `needs` asks for, if it comes from outside and no `const` above has taken it."""
        name = statement.signature.name
        if name.text in self.scope.file.declared:
            return
        outside = self.supplied(name)
        if outside and statement.is_domain:
            self.scope.declare(name, outside.domain(is_cycle=False))
        elif outside and statement.signature.domains:
            parameters, keys = self.domains.parameters(statement.signature)
            table = outside.allowed(Allowed(self.domains, statement), parameters, keys)
            self._declare_table(name, table, keys)
        elif (
            not statement.is_domain
            and not statement.signature.domains
            and (number := self._number_for(name)) is not None
        ):
            self.scope.declare(name, tree.Constant(number))
        elif self._override(name) is not None:
            raise Excused  # It is given, and what is wrong with that has been said.

    def _table(self, name: Token, parameters: tuple[Domain, ...], keys: Domain | None, written: Token) -> tree.Table:
        reader = TableReader(self.scope, name.text, parameters, written, self.budget, keys)
        entries = reader.entries()
        if reader.is_relation(entries):
            return tree.Table(name.text, parameters, {entry.arguments: True for entry in entries}, TRUTH)
        tokens = {entry.arguments: entry.value for entry in entries if entry.value}
        values = {arguments: reader.literal(token) for arguments, token in tokens.items()}
        kind = kind_of(next(iter(values.values()), 0))
        for arguments, value in values.items():
            if kind_of(value) is not kind:
                message = f"'{tokens[arguments].text}' is {kind_of(value).value}, but the first entry is {kind.value}"
                hint = "A table holds one kind of value. Write '.' for no entry."
                raise Mistake(tokens[arguments].span, message, hint)
        if kind is Kind.TRUTH:
            return tree.Table(name.text, parameters, {key: True for key in values if values[key]}, TRUTH)
        value_type = NUMBER if kind is Kind.NUMBER else self._names_in_table([*map(unquoted, tokens.values())])
        spans = {arguments: token.span for arguments, token in tokens.items()}
        return tree.Table(name.text, parameters, values, value_type, spans, written.span)

    def _names_in_table(self, tokens: list[Token]) -> Type:
        """The type of a table of names. They must all be declared, or all be new, as rooms' letters are."""
        firsts = list({token.text: token for token in reversed(tokens)}.values())
        firsts.sort(key=lambda token: token.span)
        new = [token for token in firsts if not isinstance(self.scope.find(token), tree.Constant)]
        for token in new:
            if words.is_reserved(token.text) and self.scope.source.written(token.span) == token.text:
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
        """Declares a domain, with the new names that it lists."""
        name, written = statement.name, statement.values
        if outside := self.supplied(name):
            members = self._members_written(written)
            domain = outside.domain(isinstance(written, syntax.Set) and written.is_cycle, members)
            if members and list(islice(members, domain.size + 1)) != list(domain.values):
                self.scope.replaced[domain] = members
            self.scope.declare(name, domain)
        else:
            self.scope.declare(name, self.domains.domain(written, name.text))

    def _members_written(self, written: syntax.Expression) -> Sequence[Value]:
        """The members that the file has for a domain which data replaces. Its names are not declared."""
        items = written.items if isinstance(written, syntax.Set) else ()
        names = [item for item in items if isinstance(item, syntax.Name)]
        meanings = [self.scope.find_name(name) for name in names]
        if names and not any(isinstance(each, tree.Constant) and isinstance(each.value, int) for each in meanings):
            return [name.text for name in names]
        return self.domains.domain(written).values

    def var(self, statement: syntax.Var) -> None:
        """Declares the unknowns of a `var` or a `pred`."""
        parameters = [self.domains.parameters(signature) for signature in statement.signatures]
        domain = self._values(statement.domain) if statement.domain else BOOL
        for signature, (domains, keys) in zip(statement.signatures, parameters, strict=True):
            self._family(signature.name, domains, domain, keys)

    def _values(self, node: syntax.Expression) -> Domain:
        domain = self.domains.domain(node)
        if domain.kind is Kind.TRUTH and domain.size < 2:
            raise Mistake(node.span, "an unknown truth value ranges over bool")
        if domain.kind is Kind.SET:
            raise Mistake(node.span, "an unknown cannot be a set", "Declare a predicate on them, and count it.")
        return domain

    def _family(
        self, name: Token, parameters: tuple[Domain, ...], domain: Domain, keys: Domain | None = None
    ) -> tree.Family:
        is_on_edges = keys is not None and Type.of(keys).is_edge
        family = tree.Family(name.text, name.span, parameters, domain, Type.of(domain), keys, is_on_edges)
        self.unknowns += family.size
        self.budget.limits.check("unknowns", self.unknowns, name.span)
        self.scope.declare(name, family)
        return family

    def category(self, statement: syntax.Category) -> None:
        """Declares a category with an unknown for each member, or as one unknown if it lists no new names."""
        name, written = statement.name, statement.members
        domain = self.domains.domain(statement.domain)
        if domain.kind in (Kind.TUPLE, Kind.SET):
            raise Mistake(statement.domain.span, "a category is over names or numbers")
        names = self._new_members(written)
        if names or (isinstance(written, syntax.Set) and not written.items):
            category = tree.Category(name.text, name.span, tuple(self._family(n, (), domain) for n in names), domain)
            self.scope.declare(name, category)
            self.scope.category_of |= dict.fromkeys(category.members, category)
        else:
            unknown = self._family(name, (domain,), self._values(written))
            category = tree.Category(name.text, name.span, (), domain, unknown)
        self.scope.categories.append(category)

    def _new_members(self, written: syntax.Expression) -> list[Token]:
        """The members that it lists: none, if the category is of numbers or of another domain's names."""
        if not isinstance(written, syntax.Set) or written.is_cycle:
            return []
        names = [item.token for item in written.items if isinstance(item, syntax.Name)]
        meanings = [self.scope.find(name) for name in names]
        has_a_number = any(isinstance(each, tree.Constant) and isinstance(each.value, int) for each in meanings)
        return [] if has_a_number or len(names) < len(written.items) else names

    def definition(self, statement: syntax.Def) -> None:
        """Declares a `def`, and checks its names. Types are checked at each use, when it has arguments."""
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
            checker.value_or_set(statement.body, local)
        finally:
            self.scope.defining = None
        checker.limit_growth(checker.parts - before, statement.name.span)
        self.scope.declare(statement.name, Definition(statement, checker.parts - before), statement.body.span.end)
