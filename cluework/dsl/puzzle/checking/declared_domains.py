"""Works out the domains that a declaration names or writes in place."""

from math import prod

from cluework.base.errors import Mistake
from cluework.base.limits import MAX_INTEGER, too_large
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.dispatch import ExpressionChecker
from cluework.dsl.puzzle.checking.scope import Definition
from cluework.dsl.puzzle.checking.typing_rules import Typed
from cluework.dsl.puzzle.domains import ANY, Domain, Kind, Type, Value, kind_of
from cluework.dsl.puzzle.hints.warnings import doubt_about_set
from cluework.dsl.puzzle.meaning.evaluate import Evaluator, Referee
from cluework.dsl.tokens import Token


class DomainReader:
    """Evaluates what a declaration must know without solving: its domains and its constants."""

    def __init__(self, checker: ExpressionChecker) -> None:
        self.checker, self.scope = checker, checker.scope

    def known_number(self, node: syntax.Expression) -> Typed:
        """Checks a number that may hold no unknown."""
        return self._known(self.checker.number(node, {}))

    def _known(self, typed: Typed) -> Typed:
        if not typed.known:
            message = f"{self.scope.quote(typed.span)} must be known without solving, but it holds an unknown"
            raise Mistake(typed.span, message, "To name a term that holds unknowns, use def.")
        return typed

    def value_of(self, typed: Typed) -> Value:
        """The value of a checked term, which may hold no unknown."""
        value: Value = Evaluator(None, Referee(self.checker.budget)).value(self._known(typed).node)
        if isinstance(value, int) and abs(value) >= MAX_INTEGER:
            raise too_large(typed.span)
        return value

    def domain(self, node: syntax.Expression, name: str | None = None) -> Domain:
        """The domain that an expression names or spells out. New names in braces are declared."""
        node = syntax.unbracketed(node)
        match node:
            case syntax.Set() if not any(map(self._is_a_tuple, node.items)):
                return self._set(node, name)
            case syntax.Chain(operators=[Token("..", _)]):
                low, high = (self._known(self.checker.check(end, {})) for end in node.operands)
                low, high = (end._replace(node=tree.Constant(self.value_of(end))) for end in (low, high))
                stretch = sets.range_of(self.checker, low, high, node.span).collection
                assert isinstance(stretch, Domain)
                return stretch.called(name)
            case syntax.Name() if isinstance(category := self.scope.find_name(node), tree.Category):
                hint = f"Use {category.domain}: a member of {category.name} stands for its value there."
                message = f"'{node.text}' is a category, which is not a domain for arguments or values"
                raise Mistake(node.span, message, hint)
            case syntax.Name() | syntax.Call() | syntax.Set() | syntax.Comprehension():
                return self._computed(node).called(name)
        forms = "Write a domain's name, a range such as 1..9, a set such as {a, b} or bool."
        hint = sets.range_hint(node, self.scope) or forms
        raise Mistake(node.span, f"{self.scope.quote(node.span)} is not a domain", hint)

    def _is_a_tuple(self, node: syntax.Expression) -> bool:
        meaning = self.scope.find_name(node)
        names_one = isinstance(meaning, tree.Constant) and isinstance(meaning.value, tuple)
        return names_one or isinstance(node, syntax.Tuple)

    def _computed(self, node: syntax.Expression) -> Domain:
        among = sets.collection(self.checker, node, {})
        if not among.known or among.test:
            raise Mistake(node.span, "a domain must be known without solving, but this holds an unknown")
        if isinstance(among.collection, Domain):
            return among.collection
        element = self.checker.rules.common(among.items)
        if element.kind is Kind.TUPLE and any(leaf.kind is Kind.TRUTH for leaf in element.leaves):
            raise Mistake(node.span, "the tuples of a domain hold numbers and names, and no truth values")
        if element.kind is Kind.MIXED:
            raise Mistake(node.span, "a domain holds names or integers, not both")
        values = Evaluator(None, Referee(self.checker.budget)).collection(among.collection)
        if isinstance(values, range):
            return Domain(values, Kind.NUMBER)
        if element.kind in (Kind.NUMBER, Kind.ANY):
            return Domain(tuple(dict.fromkeys(values)), Kind.NUMBER)
        if element.kind is Kind.NAME:
            element = element._replace(names=frozenset(values))
        return Domain(tuple(dict.fromkeys(values)), element.kind, None, element)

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
        domain = Domain(tuple(values), kind_of(next(iter(values), "")), name, is_cycle=node.is_cycle)
        if domain.is_cycle and domain.kind is not Kind.NAME:
            raise Mistake(node.span, "a cycle holds names", "Numbers wrap round with '%', or name them: {s1, s2, s3}.")
        self.scope.introduce(names, domain)
        return domain

    def _element(self, item: syntax.Expression) -> Value:
        if isinstance(item, syntax.Name):
            meaning = self.scope.find_name(item)
            if not isinstance(meaning, Definition):
                return meaning.value if isinstance(meaning, tree.Constant) and not item.is_quoted else item.text
        if isinstance(item, syntax.Constant):
            return item.value
        return self.value_of(self.known_number(item))

    def parameters(self, signature: syntax.Signature) -> tuple[tuple[Domain, ...], Domain | None]:
        """The domain of each argument, or part of a tuple, and the keys if not all combinations are there."""
        written = [self.domain(node) for node in signature.domains]
        parameters = tuple([column for domain in written for column in _columns(domain)])
        size = prod(domain.size for domain in written)
        element = Type.of(written[0]) if len(written) == 1 else ANY
        are_edges = element.is_edge or (element.is_a_pair_of_cells and size == 1)
        if size == prod(domain.size for domain in parameters) and not are_edges:
            return parameters, None
        self.checker.budget.limits.check("unknowns", size, signature.name.span)
        if len(written) == 1:
            return parameters, written[0]
        keys = [tuple([leaf for each in key for leaf in _leaves(each)]) for key in tree.combinations(tuple(written))]
        return parameters, Domain(tuple(keys), Kind.TUPLE, " by ".join(map(str, written)))


def _leaves(value: Value) -> tuple[Value, ...]:
    return value if isinstance(value, tuple) and kind_of(value) is Kind.TUPLE else (value,)


def _columns(domain: Domain) -> list[Domain]:
    if domain.kind is not Kind.TUPLE:
        return [domain]
    columns = []
    for at, leaf in enumerate(Type.of(domain).leaves):
        values = list(dict.fromkeys([_leaves(value)[at] for value in domain.values]))
        numbers = sorted([value for value in values if isinstance(value, int)])
        if leaf.domain and leaf.domain.size == len(values):
            columns.append(leaf.domain)
        elif numbers and numbers[-1] - numbers[0] < len(numbers):
            columns.append(Domain(range(numbers[0], numbers[-1] + 1), Kind.NUMBER))
        else:
            columns.append(Domain(tuple(numbers or values), leaf.kind))
    return columns
