"""Grounds loops, and what is made from their items: quantifiers, counts, sums and sets."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal, assert_never

from cluework.base.errors import Span
from cluework.base.limits import MAX_INTEGER, MAX_INTEGER_DIGITS, OverLimit, too_large
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.built_ins import gives_truth
from cluework.dsl.puzzle.domains import Domain, Group
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.expander import Expander
from cluework.encoders.grounding.joins import Purpose, joins_of
from cluework.encoders.grounding.loops import Bindings, Compiled, CompiledJoin, size_of
from cluework.encoders.grounding.nodes import Formula, Term


def unroll(
    expander: Expander, loop: tree.Loop, purpose: Purpose, body: tree.Expression
) -> tuple[Callable[[], Iterator[Formula]], Compiled]:
    """A function that sets up each binding and yields its guard, unless that is false. And the body."""
    collections = [known_collection(expander, binder.collection, loop.span) for binder in loop.binders]
    joins = [
        [CompiledJoin([expander.compile(key) for key in join.keys], join.allowed) for join in of_one_binder]
        for of_one_binder in joins_of(loop, purpose, body)
    ]
    before = expander.parts
    blocker = expander.compile(loop.blocker) if loop.blocker else None
    guard = expander.compile(loop.guard) if loop.guard else None
    guard_parts = expander.parts - before
    compiled = expander.compile(body)
    body_parts = expander.parts - before - guard_parts
    bindings = Bindings(loop, collections, joins, guard_parts or body_parts, expander.bound, expander.meter, blocker)

    def guards() -> Iterator[Formula]:
        for is_in_sight in bindings():
            holds = True if guard is None else guard()
            if holds is not False:
                if guard_parts:
                    expander.meter.charge(body_parts, loop.span)
                yield holds if is_in_sight is True else nodes.conjunction([is_in_sight, holds])

    return guards, compiled


def known_collection(expander: Expander, collection: tree.Collection, span: Span | None) -> Compiled:
    """Compiles a collection that holds no unknown. A member with no value is an error."""
    partial_before = expander.partial_parts
    with expander.lenient(False):
        compiled = _elements(expander, collection)
    if expander.partial_parts > partial_before:
        return expander.with_a_value(compiled, span, "a member of this set")
    return compiled


def _elements(expander: Expander, collection: tree.Collection) -> Compiled:
    match collection:
        case Domain():
            return lambda: collection.members
        case tree.Range():
            low, high = expander.compile(collection.low), expander.compile(collection.high)
            return lambda: range(low(), high() + 1)
        case tree.Listed():
            items = expander.compile_all(collection.items)
            return lambda: dict.fromkeys(items())
        case tree.Comprehension():
            guards, item = unroll(expander, collection.loop, "set", collection.item)
            return lambda: dict.fromkeys([item() for _ in guards()])
        case tree.Elements():
            return expander.compile(collection.operand)
        case _:
            assert_never(collection)


def as_value(expander: Expander, node: tree.Set) -> Compiled:
    """Compiles a known set that is used as a value."""
    elements = known_collection(expander, node.collection, node.span)

    def group() -> Group:
        values = elements()
        expander.meter.charge(size_of(values), node.span)
        return Group(values)

    return group


def aggregate(expander: Expander, node: tree.Aggregate) -> Compiled:
    """Compiles a quantifier, or a built-in that takes any number of items."""
    is_strict = not expander.is_lenient and (node.loop is None or node.loop.known)
    if node.function == "number":
        expander.partial_parts += 1
    if node.loop is None:
        listed, certain = expander.compile_all(node.items), [True] * len(node.items)

        def aggregate() -> Any:
            return _combine(expander, node, certain, listed(), is_strict)
    else:
        guards, body = unroll(expander, node.loop, node.function, node.items[0])

        def aggregate() -> Any:
            conditions, items = [], []
            for guard in guards():
                conditions.append(guard)
                if guard is True:
                    items.append(body())
                else:
                    item, need = expander.taking_needs(body)
                    items.append(item)
                    if need is not True:
                        expander.needs.append(nodes.implication([guard], need))
            return _combine(expander, node, conditions, items, is_strict)

    return expander.false_without_value(aggregate) if gives_truth(node.function) else aggregate


def _combine(
    expander: Expander, node: tree.Aggregate, conditions: Sequence[Formula], items: Sequence[Any], is_strict: bool
) -> Any:
    """A quantifier or an aggregate of ground items. Each counts only where its condition holds."""
    pairs = zip(conditions, items, strict=True)
    match node.function:
        case "forall":
            return nodes.conjunction([f if g is True else nodes.implication([g], f) for g, f in pairs])
        case "exists":
            return nodes.disjunction(_or_false(pairs))
        case "count":
            return nodes.count(_or_false(pairs))
        case "sum":
            return nodes.linear([(1, term) for term in _or_neutral(pairs, 0)])
        case "product":
            return _product(_or_neutral(pairs, 1), node.span)
        case "gcd":
            return nodes.operation("gcd", _or_neutral(pairs, 0))
        case "lcm":
            return _lcm(_or_neutral(pairs, 1), node.span)
        case "number":
            return _number(expander, items, node.span)
        case "distinct":
            return nodes.distinct(items, conditions)
        case "min" | "max":
            has_an_item = nodes.disjunction(conditions)
            expander.require(has_an_item, is_strict, node.span, f"there is no {node.function} of nothing")
            return _extreme(node.function, conditions, items) if items else 0
        case _:
            assert_never(node.function)


def _or_false(pairs: Iterable[tuple[Formula, Formula]]) -> list[Formula]:
    return [formula if condition is True else nodes.conjunction([condition, formula]) for condition, formula in pairs]


def _or_neutral(pairs: Iterable[tuple[Formula, Term]], neutral: Term) -> list[Term]:
    """Each term where its condition holds, and elsewhere the value that makes no difference to the aggregate."""
    return [term if condition is True else nodes.choice([(condition, term)], neutral) for condition, term in pairs]


def _extreme(function: Literal["min", "max"], conditions: Sequence[Formula], items: Sequence[Term]) -> Term:
    """The least or greatest item. One that is left out counts as the other extreme, which changes nothing."""
    if all(condition is True for condition in conditions):
        return nodes.operation(function, items)
    neutral = nodes.operation("min" if function == "max" else "max", items)
    return nodes.operation(function, _or_neutral(zip(conditions, items, strict=True), neutral))


def _lcm(terms: Sequence[Term], span: Span) -> Term:
    known = [term for term in terms if isinstance(term, int)]
    try:
        known_multiple = nodes.calculate("lcm", known)
    except OverLimit:
        raise too_large(span) from None
    if len(known) == len(terms) or known_multiple == 0:
        return known_multiple
    return nodes.Operation("lcm", terms)


def _number(expander: Expander, digits: Sequence[Term], span: Span) -> Term:
    if len(digits) > MAX_INTEGER_DIGITS:
        raise too_large(span)
    expander.needs += [nodes.within(d, range(10)) if at else nodes.at_least(d, 0) for at, d in enumerate(digits)]
    return nodes.linear([(10 ** (len(digits) - at), digit) for at, digit in enumerate(digits, 1)])


def _product(factors: Sequence[Term], span: Span) -> Term:
    scale, terms = 0 if 0 in factors else 1, []
    for factor in factors:
        if not isinstance(factor, int):
            terms.append(factor)
            continue
        scale *= factor
        if abs(scale) >= MAX_INTEGER:
            raise too_large(span)
    # In pairs, so that a long product is not a deep one.
    while len(terms) > 1:
        pairs = [nodes.Operation("*", pair) for pair in zip(terms[::2], terms[1::2], strict=False)]
        terms = [*pairs, *terms[2 * len(pairs) :]]
    return nodes.linear([(scale, terms[0])]) if terms else scale
