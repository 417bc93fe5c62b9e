"""Variables that take their domain from their places: the free `x` in `C(x) → H(x)`, and the `x` of `∀x`."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.built_ins import FIRST_BUILT_INS
from cluework.dsl.puzzle.checking.scope import Definition, Scope, could_be_free
from cluework.dsl.puzzle.domains import Domain
from cluework.dsl.tokens import Token

Place = tuple[Token, Domain]
"""A name that is directly an argument, and the domain that is declared there."""


class FreeVariables:
    """The free variables of an expression. `places` has the first place of each, and `uses` counts them."""

    def __init__(self, scope: Scope, expression: syntax.Expression, outer: frozenset[str] = frozenset()) -> None:
        self.places: dict[str, Place] = {}
        self.uses = Counter[str]()
        tight: dict[str, syntax.Quantifier] = {}
        unbound: dict[str, syntax.Name] = {}
        calls = []
        for node, bound in syntax.walk(expression):
            if isinstance(node, syntax.Name) and node.text not in bound and node.text not in outer:
                self.uses[node.text] += 1
                unbound.setdefault(node.text, node)
            elif isinstance(node, syntax.Quantifier) and node.tight:
                tight |= {name.text: node for binder in node.loop.binders for name in binder.names}
            elif isinstance(node, syntax.Call):
                calls.append((node, bound | outer))
        for name, use in unbound.items():
            if name in tight:
                raise _left_outside(use, tight[name], scope)
        for call, bound in calls:
            for argument, domain in _places_in(scope, call, bound):
                if could_be_free(argument.text) and not scope.find(argument) and argument.text not in scope.excused:
                    _agree(self.places.setdefault(argument.text, (argument, domain)), argument, domain, "free variable")


def _places_in(scope: Scope, call: syntax.Call, bound: Container[str]) -> Iterator[Place]:
    target = None if call.name.text in bound else scope.find(call.name)
    domains: tuple[Domain, ...] = ()
    if isinstance(target, tree.Family | tree.Table):
        # With too few arguments one may be a tuple, and then the later ones are not in the places they seem to be.
        domains = target.parameters if len(call.arguments) >= len(target.parameters) else target.parameters[:1]
    elif isinstance(target, tree.Category):
        domains = (target.domain,)
    for argument, domain in zip(call.arguments, domains, strict=False):
        if isinstance(argument, syntax.Name) and argument.text not in bound and not argument.is_quoted:
            yield argument.token, domain


def _agree(first: Place, name: Token, domain: Domain, what: str) -> None:
    _, earlier = first
    if earlier is not domain and not earlier.same_values(domain):
        message = f"the {what} '{name.text}' ranges over {domain} here, but over {earlier} before"
        hint = f"Use two letters, or say which you mean: forall {name.text} in {earlier}: ..."
        raise Mistake(name.span, message, hint)


def _left_outside(name: syntax.Name, quantifier: syntax.Quantifier, scope: Scope) -> Mistake:
    reach = scope.quote(quantifier.span)
    sign = "∀" if quantifier.universal else "∃"
    message = f"this '{name.text}' is outside its quantifier, which binds like '¬' and so reaches only {reach}"
    hint = f"Put brackets around all that it should reach: {sign}{name.text} (...). Or else use another letter."
    return Mistake(name.span, message, hint)


def domain_by_places(scope: Scope, name: Token, quantifier: syntax.Quantifier) -> Domain:
    """The domain of a bare `∀x`: that of the places where `x` is an argument, which must all agree."""
    places = list(_places_of(scope, name.text, filter(None, [quantifier.loop.guard, quantifier.body]), set()))
    if not places:
        raise _has_no_place(scope, name, quantifier)
    for place in places:
        _agree(places[0], *place, "variable")
    return places[0][1]


def _places_of(
    scope: Scope, variable: str, expressions: Iterable[syntax.Expression], seen: set[Token]
) -> Iterator[Place]:
    """The places of a variable, inside definitions too. `seen` has the parameters that have been followed."""
    for node, bound in (each for expression in expressions for each in syntax.walk(expression)):
        if not isinstance(node, syntax.Call) or variable in bound:
            continue
        yield from (place for place in _places_in(scope, node, bound) if place[0].text == variable)
        target = scope.find(node.name)
        if not isinstance(target, Definition):
            continue
        for argument, parameter in zip(node.arguments, target.statement.parameters, strict=False):
            if isinstance(argument, syntax.Name) and argument.text == variable and parameter not in seen:
                seen.add(parameter)
                for _, domain in _places_of(scope, parameter.text, [target.statement.body], seen):
                    yield Token(variable, argument.span), domain


def _has_no_place(scope: Scope, name: Token, quantifier: syntax.Quantifier) -> Exception:
    """The error for a variable with no place. It blames an undeclared name, if there is one."""
    for node, bound in syntax.walk(quantifier):
        if isinstance(node, syntax.Call) and node.name.text not in FIRST_BUILT_INS and not scope.find(node.name):
            return scope.undeclared_call(node)
        if isinstance(node, syntax.Name) and node.text not in bound and not scope.find_name(node):
            return scope.undeclared(node.token)
    domains = scope.named_domains()
    sign, example = "∀" if quantifier.universal else "∃", domains[0] if len(domains) == 1 else "DOMAIN"
    message = f"'{name.text}' is not an argument of anything declared, so its domain is not known"
    return Mistake(name.span, message, f"Say what it runs over: {sign}{name.text} ∈ {example} (...).")
