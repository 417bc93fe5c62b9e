"""Refuses `∀x` in a file that declares nothing, and writes out the declarations that it needs."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import built_ins, syntax
from cluework.dsl.puzzle.syntax import Expression
from cluework.dsl.puzzle.vocabulary import words

# Most invalid arguments of a first course have a countermodel of this size.
_LEAST_MEMBERS = 3


def refuse_without_domain(statements: Sequence[syntax.Statement]) -> None:
    """Raises for the first `Fx` under a quantifier, or else the first quantifier with no range."""
    bodies = [each.body for each in statements if isinstance(each, syntax.Claim | syntax.Def)]
    bodies += [premise for each in statements if isinstance(each, syntax.Claim) for premise in each.premises]
    nodes = [each for body in sorted(bodies, key=lambda body: body.span) for each in syntax.walk(body)]
    for node, bound in nodes:
        # `Fx` would be declared as a proposition, which no quantifier can reach.
        if isinstance(node, syntax.Name) and _holds_a_variable(node.text, bound):
            hint = f"Arguments stand in brackets, in every formula: write {node.text[0]}({', '.join(node.text[1:])})."
            raise Mistake(node.span, f"'{node.text}' is one name, so the quantifier has no variable in it", hint)
    for node, _ in nodes:
        if isinstance(node, syntax.Quantifier) and node.loop.binders[0].collection is None:
            variable = node.loop.binders[0].names[0]
            message = f"'{variable.text}' has nothing to run over, since no domain is declared"
            lines = [f"  {line}" for line in _Signature(statements).declarations()]
            caveat = "The result will speak of that domain only, in which different names are different things."
            limit = "A countermodel shows an argument to be invalid, but a proof does not show it to be valid."
            hint = "\n".join(["Add these lines at the top:", *lines, caveat, limit])
            raise Mistake(node.span._replace(end=node.loop.span.end), message, hint)


def _holds_a_variable(name: str, bound: frozenset[str]) -> bool:
    """Whether a name reads like a predicate with its arguments, as `Fx` and `Rax` do where x is bound."""
    variables = [letter for letter in name[1:] if letter in bound]
    others = set(name[1:]) - bound
    return bool(re.fullmatch(r"[A-Z][a-z]{1,3}", name) and variables) and len(others) < 2


class _Signature:
    """The predicates and functions of a file with their numbers of arguments, and its names for individuals."""

    def __init__(self, statements: Sequence[syntax.Statement]) -> None:
        self.predicates: dict[str, int] = {}
        self.functions: dict[str, int] = {}
        self.individuals: dict[str, None] = {}
        self.numbers: set[int] = set()
        self.defined = {each.name.text for each in statements if isinstance(each, syntax.Def)}
        self.taken = set(self.defined)
        for statement in statements:
            if isinstance(statement, syntax.Claim):
                for formula in (*statement.premises, statement.body):
                    self._read(formula, frozenset())
            elif isinstance(statement, syntax.Def):
                self._read(statement.body, frozenset(parameter.text for parameter in statement.parameters))

    def _read(self, formula: Expression, parameters: frozenset[str]) -> None:
        terms: set[Expression] = set()
        for node, bound in syntax.walk(formula):
            self.taken |= bound
            if isinstance(node, syntax.Call) and node.name.text not in built_ins.FIRST_BUILT_INS:
                terms.update(node.arguments)
                self._note(node.name.text, len(node.arguments), node in terms)
            elif isinstance(node, syntax.Chain) and node.operators[0].text in words.COMPARISONS:
                terms.update(node.operands)
            elif isinstance(node, syntax.Name) and node.text not in bound | parameters:
                self._note(node.text, 0, node in terms)
            elif isinstance(node, syntax.Bracketed) and node in terms:
                terms.add(node.inner)
            elif isinstance(node, syntax.Constant) and node in terms and not isinstance(node.value, bool):
                self.numbers.add(node.value)

    def _note(self, name: str, arguments: int, is_a_term: bool) -> None:
        self.taken.add(name)
        if name in self.defined:
            return
        if not is_a_term:
            self.predicates.setdefault(name, arguments)
        elif arguments:
            self.functions.setdefault(name, arguments)
        elif not words.is_like_a_variable(name):
            self.individuals[name] = None

    def _unused(self, preferred: Iterable[str], stem: str) -> Iterator[str]:
        return (name for name in chain(preferred, (f"{stem}{n}" for n in count(1))) if name not in self.taken)

    def _members(self) -> str:
        if self.numbers and not self.individuals:
            return f"{min(self.numbers | {1})}..{max(self.numbers | {_LEAST_MEMBERS - 1}) + 1}"
        # With no nameless member, P(a) would prove ∀x P(x).
        spare = self._unused("abcde", "e")
        members = [*self.individuals, next(spare)]
        while len(members) < _LEAST_MEMBERS:
            members.append(next(spare))
        return "{" + ", ".join(members) + "}"

    def declarations(self) -> Iterator[str]:
        domain = next(self._unused(["D", "Thing"], "D"))

        def listed(arities: dict[str, int]) -> str:
            return ", ".join(f"{name}({', '.join([domain] * n)})" if n else name for name, n in arities.items())

        yield f"domain {domain} = {self._members()}"
        if self.predicates:
            yield f"pred {listed(self.predicates)}"
        if self.functions:
            yield f"var {listed(self.functions)}: {domain}"
