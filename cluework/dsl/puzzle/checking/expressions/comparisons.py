"""Checks comparisons and `in`."""

from itertools import pairwise

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.combining import connective, nodes_of, quantify
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.context import Checker, Collected
from cluework.dsl.puzzle.checking.expressions.equality import refuse_compared_proposition
from cluework.dsl.puzzle.checking.expressions.name_ranges import between
from cluework.dsl.puzzle.checking.expressions.shapes import check_runs, compared_runs
from cluework.dsl.puzzle.checking.tuples import leaves_of
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed, as_term
from cluework.dsl.puzzle.domains import TRUTH, Kind
from cluework.dsl.tokens import Token


def check_comparison(checker: Checker, node: syntax.Chain, local: Locals) -> Typed:
    """Checks a chain of comparisons. `a < b < c` becomes `a < b and b < c`."""
    if runs := compared_runs(checker.scope, node, local):
        return check_runs(checker, node, runs, local)
    operands = [checker.check(operand, local) for operand in node.operands]
    links = []
    for sign, (left, right) in zip(node.operators, pairwise(operands), strict=True):
        if checker.scope.plain_logic:
            refuse_compared_proposition(sign, left, right, checker.scope)
        _doubt_about_place(checker, left, right)
        _doubt_about_place(checker, right, left)
        link = _equality(checker, sign, left, right) if sign.text in ("=", "!=") else _order(checker, sign, left, right)
        links.append(Typed(link, TRUTH, left.known and right.known, node.span))
    return connective("and", links, node.span)


def _equality(checker: Checker, sign: Token, left: Typed, right: Typed) -> tree.Expression:
    for one, other in ((left, right), (right, left)):
        if place := _place_asked_of(checker, one, other):
            return tree.Compare(sign.text, place, other.node)
        if sign.text == "!=":
            _doubt_about_step(checker, one, left.span.to(right.span))
    if not (left.known and right.known):
        left, right = checker.rules.narrowed(left, right.type.kind), checker.rules.narrowed(right, left.type.kind)
    if isinstance(left.node, tree.Operation) and right.type.kind is Kind.NUMBER:
        checker.rules.expect(left, Kind.NUMBER)
    checker.rules.comparable(left, right)
    if left.type.kind is right.type.kind is Kind.TRUTH:
        return tree.Connective("<->" if sign.text == "=" else "xor", (left.node, right.node))
    return tree.Compare(sign.text, left.node, right.node)


def _place_asked_of(checker: Checker, typed: Typed, member: Typed) -> tree.Expression | None:
    """The `bob` of `Pet(bob) = owl`, which means `bob = owl`. It is None for any other comparison."""
    if not isinstance(typed.node, tree.Owner) or member.category is None:
        return None
    if member.category is not typed.node.category:
        message = f"{checker.scope.quote(member.span)} is from {member.category.name}, not {typed.node.category.name}"
        raise Mistake(member.span, message)
    return typed.node.place


def _doubt_about_place(checker: Checker, member: Typed, other: Typed) -> None:
    """Warns of `Rex != 7` where 7 is an age: `Rex` stands for a place, so it always holds."""
    scope, number = checker.scope, other.node.value if isinstance(other.node, tree.Constant) else None
    if isinstance(other.node, tree.Variable) and other.type.domain and other.type.domain.size:
        number = other.type.domain.values[0]
    if member.category is None or type(number) is not int or number in member.category.domain.members:
        return
    places = member.category.domain
    for family in scope.families:
        is_of_a_place = len(family.parameters) == 1 and family.parameters[0].same_values(places)
        if is_of_a_place and family.domain.kind is Kind.NUMBER and number in family.domain.members:
            message = f"{scope.quote(member.span)} stands for one of {places}, and {number} is none of those"
            hint = f"If {number} is a value of {family.name}, write {family.name}({scope.source.written(member.span)})."
            scope.source.warn(member.span, message, hint)
            return


def _doubt_about_step(checker: Checker, typed: Typed, span: Span) -> None:
    if isinstance(typed.node, tree.Step) and not typed.node.domain.is_cycle and not typed.known:
        step = checker.scope.quote(typed.span)
        message = f"past the end of {typed.node.domain}, {step} has no value, and then this '!=' is false too"
        checker.scope.source.warn(span, message, "If it should hold there, write not (A = B) for A != B.")


def _order(checker: Checker, sign: Token, left: Typed, right: Typed) -> tree.Expression:
    checker.rules.refuse_members([left, right])
    left, right = (checker.rules.expect(s, Kind.NUMBER) if s.type.kind is Kind.MIXED else s for s in (left, right))
    checker.rules.comparable(left, right)
    kinds = {left.type.kind, right.type.kind}
    if Kind.SET in kinds:
        raise Mistake(sign.span, f"'{sign.text}' compares numbers, names or tuples, and a set has no order")
    if kinds == {Kind.TUPLE}:
        return _dictionary_order(checker, sign, left, right)
    if Kind.TRUTH in kinds:
        checker.rules.expect(left if left.type.kind is Kind.TRUTH else right, Kind.NUMBER)
    return tree.Compare(sign.text, *_ranks(checker, left, right))


def _ranks(checker: Checker, left: Typed, right: Typed) -> tuple[tree.Expression, tree.Expression]:
    """Two terms as numbers that are in their order. In a tuple, false comes before true."""
    if left.type.kind is right.type.kind is Kind.NAME:
        checker.rules.refuse_members([left, right])
        order = checker.rules.order(left, right)
        return tree.Position(left.node, order), tree.Position(right.node, order)
    return as_term(left), as_term(right)


def _dictionary_order(checker: Checker, sign: Token, left: Typed, right: Typed) -> tree.Expression:
    # In a definition a part may still turn out to be a tuple itself, so the lengths need not agree yet.
    ranks = [_ranks(checker, one, other) for one, other in zip(leaves_of(left), leaves_of(right), strict=False)]
    ones, others = zip(*ranks, strict=True)
    return tree.Compare(sign.text, tree.Tuple(ones), tree.Tuple(others))


def check_membership(checker: Checker, node: syntax.Chain, local: Locals) -> Typed:
    """Checks `in` and `not in`."""
    term, written = checker.check(node.operands[0], local), syntax.unbracketed(node.operands[1])
    negated = node.operators[0].text == "not in"
    if isinstance(written, syntax.Chain) and written.operators[0].text == "..":
        checker.rules.refuse_members([term])
        low, high = (checker.check(end, local) for end in written.operands)
        among = sets.range_of(checker, low, high, written.span)
        if isinstance(among.collection, tree.Comprehension) and term.type.kind is Kind.NAME:
            return Typed(between(checker, term, low, high, negated), TRUTH, term.known and among.known, node.span)
    else:
        among = sets.collection(checker, written, local)
    places = [_place_asked_of(checker, term, item) for item in among.items]
    if places and places[0] and all(places):
        return Typed(tree.Member(places[0], among.collection, negated), TRUTH, False, node.span)
    if among.items and (not among.known or isinstance(among.collection, tree.Range)):
        term = checker.rules.narrowed(term, among.items[0].type.kind)
    for item in among.items:
        checker.rules.comparable(term, item)
        _doubt_about_place(checker, term, item)
    if isinstance(among.collection, tree.Elements) and not term.known:
        # A loop could otherwise look its sets up by a term that is not known.
        term = term._replace(node=tree.Conditional((), term.node, False))
    known = term.known and among.known and among.test is None
    return Typed(_member(term, among, negated, node.span), TRUTH, known, node.span)


def _member(term: Typed, among: Collected, negated: bool, span: Span) -> tree.Expression:
    collection = among.collection
    if among.test:
        is_in = among.test(term).node
    elif isinstance(collection, tree.Comprehension) and not among.known:
        is_in = quantify("exists", collection.loop, tree.Compare("=", term.node, collection.item))
    else:
        if isinstance(collection, tree.Listed) and term.type.kind is Kind.TRUTH:
            collection = tree.Listed(tuple([as_term(term._replace(node=item)) for item in collection.items]))
        return tree.Member(as_term(term), collection, negated, span)
    if not negated:
        return is_in
    return tree.Connective("and", (tree.Not(is_in), *map(tree.Defined, nodes_of(leaves_of(term)))))
