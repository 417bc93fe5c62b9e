"""Checks collections, which follow `in`, and the loops that run over them."""

from collections.abc import Iterable
from dataclasses import replace

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, too_deep
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.combining import all_known, connective, nodes_of
from cluework.dsl.puzzle.checking.expressions.context import Checker, Collected
from cluework.dsl.puzzle.checking.expressions.name_ranges import name_range
from cluework.dsl.puzzle.checking.free_variables import domain_by_places
from cluework.dsl.puzzle.checking.scope import Definition, Meaning, Scope, describe
from cluework.dsl.puzzle.checking.tuples import leaves_of, taken_apart
from cluework.dsl.puzzle.checking.typing_rules import Local, Locals, Typed
from cluework.dsl.puzzle.domains import ANY, BOOL, CELL, NUMBER, TRUTH, Domain, Kind, Type
from cluework.dsl.puzzle.hints.warnings import doubt_about_set
from cluework.dsl.tokens import Token


def collection(checker: Checker, node: syntax.Expression, local: Locals) -> Collected:
    """Checks what follows `in`: a set, a comprehension, a range, a name, or a term whose value is a set."""
    node, scope = syntax.unbracketed(node), checker.scope
    match node:
        case syntax.Set():
            doubt_about_set(node, scope.source)
            items = [checker.check(item, local) for item in node.items]
            checker.rules.common(items)
            return Collected(tree.Listed(nodes_of(items)), items, all_known(items))
        case syntax.Comprehension():
            return _comprehension(checker, node, local)
        case syntax.Chain(operators=[Token("..", _)]):
            low, high = (checker.check(end, local) for end in node.operands)
            return range_of(checker, low, high, node.span)
        case syntax.Name(text=text) if text not in local and not isinstance(scope.find_name(node), Definition):
            return _named(scope, node)
        case syntax.Name() | syntax.Call() | syntax.If():
            typed = checker.check(node, local)
            if typed.type.kind in (Kind.SET, Kind.ANY):
                return elements_of(typed)
    hint = range_hint(node, scope) or "Write a domain's name, a range such as 1..9 or a set such as {a, b}."
    raise Mistake(node.span, f"{scope.quote(node.span)} is not a domain, a range or a set", hint)


def is_written_as_a_set(scope: Scope, node: syntax.Expression, local: Locals) -> bool:
    """Whether its form shows it to be a set. Braces around one item may only group it."""
    node = syntax.unbracketed(node)
    match node:
        case syntax.Comprehension() | syntax.Chain(operators=[Token("..", _)]):
            return True
        case syntax.Set():
            return len(node.items) != 1 and not scope.plain_logic
        case syntax.Name(text=text) if text not in local:
            meaning = scope.find_name(node)
            return isinstance(meaning, Domain) or is_a_set_of_keys(meaning)
    return False


def as_value(checker: Checker, among: Collected, span: Span) -> Typed:
    """A collection as a value, such as the argument or the body of a definition."""
    of, known = Type.set_of(checker.rules.common(among.items)), among.known and among.test is None
    return Typed(tree.Set(among.collection, span), of, known, span, collected=None if known else among)


def elements_of(typed: Typed) -> Collected:
    """A value that is a set, as a collection. It undoes `as_value`."""
    if isinstance(typed.collected, Collected):
        return typed.collected
    element = Typed(tree.Variable(""), typed.type.parts[0] if typed.type.parts else ANY, True, typed.span)
    among = typed.node.collection if isinstance(typed.node, tree.Set) else tree.Elements(typed.node)
    return Collected(among, [element], typed.known)


def whole(domain: Domain, span: Span) -> Collected:
    """All of a domain, as a collection."""
    return Collected(domain, [Typed(tree.Variable(""), Type.of(domain), True, span)], True)


def range_of(checker: Checker, low: Typed, high: Typed, span: Span) -> Collected:
    """The collection `low..high`, of numbers or of names."""
    kinds, known = {low.type.kind, high.type.kind}, low.known and high.known
    if kinds in ({Kind.ANY}, {Kind.ANY, Kind.NAME}):
        return Collected(tree.Listed(()), [low._replace(type=ANY)], known)
    if kinds == {Kind.NAME}:
        return name_range(checker, low, high, span)
    low, high = (checker.rules.expect(end, Kind.NUMBER) for end in (low, high))
    match low.node, high.node:
        case tree.Constant(int(first)), tree.Constant(int(last)) if Kind.ANY not in kinds:
            return whole(Domain(range(first, last + 1), Kind.NUMBER), span)
    return Collected(tree.Range(low.node, high.node), [Typed(low.node, NUMBER, low.known, span)], known)


def _comprehension(checker: Checker, node: syntax.Comprehension, local: Locals) -> Collected:
    checked, inner, known = loop(checker, node.loop, local)
    item = checker.check(node.item, inner)
    if item.type.kind is Kind.TRUTH:
        raise Mistake(item.span, "a set cannot be made of formulas", "For 'at least one holds', use exists.")
    if not known and _picks_its_elements(node):
        return _subset(checker, node, local)
    return Collected(tree.Comprehension(item.node, checked), [item._replace(category=None)], known and item.known)


def _picks_its_elements(node: syntax.Comprehension) -> bool:
    """Whether its item is just its variable, as in `{(a, b) for (a, b) in S where F}`."""
    items = node.item.items if isinstance(node.item, syntax.Tuple) else (node.item,)
    names = [item.text if isinstance(item, syntax.Name) and not item.is_quoted else None for item in items]
    (patterns, _), *others = node.loop.binders
    return not others and not node.loop.blocker and [[name.text for name in each] for each in patterns] == [names]


def _subset(checker: Checker, node: syntax.Comprehension, local: Locals) -> Collected:
    ((names,), written), guard = node.loop.binders[0], node.loop.guard
    assert written is not None
    among = collection(checker, written, local)

    def test(element: Typed) -> Typed:
        inner = {**local, **_bound_to(element, names)}
        is_there = Typed(tree.Member(element.node, among.collection, False, element.span), TRUTH, False, node.span)
        conditions = [among.test(element) if among.test else is_there]
        return connective("and", [*conditions, checker.formula(guard, inner)] if guard else conditions, node.span)

    return among._replace(test=test)


def over(checker: Checker, among: Collected, span: Span) -> tuple[tree.Loop, Typed]:
    """A loop over a set, and its variable."""
    if not among.known:
        hint = "A set that unknowns decide picks from a known one: {x for x in D where F}."
        raise Mistake(span, "what could be in this set must be known without solving", hint)
    variable = tree.Variable("element")
    element = Typed(variable, checker.rules.common(among.items), True, span)
    guard = among.test(element).node if among.test else None
    return tree.Loop((tree.Binder(variable, among.collection),), guard, span, known=guard is None), element


def is_a_set_of_keys(meaning: Meaning | None) -> bool:
    """Whether the name stands for its places after `in`, as a predicate or a table of several arguments does."""
    if not isinstance(meaning, tree.Table | tree.Family) or not meaning.parameters:
        return False
    return meaning.type.kind is Kind.TRUTH or (isinstance(meaning, tree.Table) and len(meaning.parameters) > 1)


def _named(scope: Scope, node: syntax.Name) -> Collected:
    meaning = scope.find_name(node) or (BOOL if node.text == "bool" else None)
    hint = None
    match meaning:
        case None:
            raise scope.undeclared(node.token, ["bool"], f"Declare it, as in: domain {node.text} = 1..9.")
        case Domain():
            return whole(meaning, node.span)
        case tree.Category():
            members = [member_of(meaning, member, node.span) for member in meaning.members]
            return Collected(tree.Listed(nodes_of(members)), members, not members)
        case tree.Table() | tree.Family() if is_a_set_of_keys(meaning):
            return _keys(meaning, node.span)
        case tree.Table(parameters=[domain]) | tree.Family(parameters=[domain]):
            hint = f"For its values, write {{{node.text}(i) for i in {domain}}}."
        case tree.Constant(int()):
            hint = f"Did you mean 1..{node.text}?"
    raise Mistake(node.span, f"'{node.text}' is {describe(meaning)}, not a domain", hint)


def member_of(category: tree.Category, member: tree.Family, span: Span) -> Typed:
    """A member of a category as a term, whose value is its place."""
    return Typed(tree.Apply(member, (), True, span), member.type, False, span, category)


def _keys(target: tree.Table | tree.Family, span: Span) -> Collected:
    """The places where a table has an entry, or where a predicate is true."""
    domains = target.parameters
    if isinstance(target, tree.Family):
        keys = list(target.arguments())
    else:
        keys = sorted(target.entries, key=lambda key: [*map(Domain.position, domains, key)])
    if len(domains) == 1:
        found = Domain(tuple(key[0] for key in keys), domains[0].kind, target.name, Type.of(domains[0]))
    else:
        element = Type.tuple_of(*map(Type.of, domains))
        if isinstance(target, tree.Table) and target.is_on_edges:
            element = Type.tuple_of(CELL, CELL)  # Not EDGE, since the order of its ends matters.
        elif isinstance(target, tree.Family) and target.keys and Type.of(target.keys).is_a_pair_of_cells:
            element = Type.of(target.keys)
        found = Domain(tuple(keys), Kind.TUPLE, target.name, element)
    if isinstance(target, tree.Table):
        return whole(found, span)

    def test(key: Typed) -> Typed:
        return Typed(tree.Apply(target, nodes_of(leaves_of(key)), key.known, span), TRUTH, False, span)

    return whole(found, span)._replace(test=test)


def range_hint(node: syntax.Expression, scope: Scope) -> str | None:
    """A hint for `1-9` or `(1, 5)` where a collection is needed."""
    if isinstance(node, syntax.Chain) and [operator.text for operator in node.operators] == ["-"]:
        return f"For a range, write {'..'.join(scope.source.written(end.span) for end in node.operands)}."
    if isinstance(node, syntax.Tuple):
        return "A set stands in braces, {1, 5}, and a range is written 1..5."
    return None


def loop(
    checker: Checker, node: syntax.Loop, local: Locals, quantifier: syntax.Quantifier | None = None
) -> tuple[tree.Loop, Locals, bool]:
    """The loop, the names in its body, and whether its bindings are known."""
    inner, binders, conditions, known = dict(local), list[tree.Binder](), list[Typed](), True
    _refuse_repeats(name for binder in node.binders for name in binder.names)
    for patterns, written in node.binders:
        shared = _to_run_over(checker, written, inner) if written else None
        for names in patterns:
            among = shared or _by_places(checker, names[0], quantifier)
            known &= among.known
            element = _element(checker, among, names)
            assert isinstance(element.node, tree.Variable)
            binders.append(tree.Binder(element.node, among.collection))
            inner |= _bound_to(element, names)
            if among.test:
                conditions.append(among.test(element))
    if len(binders) > MAX_NESTING:
        raise too_deep(node.span)
    checked = tree.Loop(tuple(binders), None, node.span)
    if node.blocker:
        blocker = checker.formula(node.blocker, inner)
        checked = replace(checked, blocker=blocker.node, known=blocker.known)
        if conditions:
            raise Mistake(blocker.span, "'until' needs a set that is known without solving")
    if node.guard:
        conditions.append(checker.formula(node.guard, inner))
        checked = replace(checked, guard_span=conditions[-1].span)
    if conditions:
        guard = connective("and", conditions, node.span)
        checked = replace(checked, guard=guard.node, known=checked.known and guard.known)
    return checked, inner, known and checked.known


def _bound_to(element: Typed, names: syntax.Pattern) -> dict[str, Local]:
    parts = taken_apart(element, names) if len(names) > 1 else [element]
    return {name.text: Local(part) for name, part in zip(names, parts, strict=True)}


def _refuse_repeats(names: Iterable[Token]) -> None:
    seen = set()
    for name in names:
        if name.text in seen:
            raise Mistake(name.span, f"'{name.text}' is bound twice here")
        seen.add(name.text)


def _element(checker: Checker, among: Collected, names: syntax.Pattern) -> Typed:
    text = ", ".join(name.text for name in names)
    variable = tree.Variable(f"({text})" if len(names) > 1 else text)
    category = among.items[0].category if among.items else None
    return Typed(variable, checker.rules.common(among.items), among.known, names[0].span, category)


def _by_places(checker: Checker, name: Token, quantifier: syntax.Quantifier | None) -> Collected:
    assert quantifier is not None, "a generator always says what it runs over"
    domain = domain_by_places(checker.scope, name, quantifier)
    checker.universes[domain] = None
    return whole(domain, name.span)


def _to_run_over(checker: Checker, written: syntax.Expression, local: Locals) -> Collected:
    among, scope = collection(checker, written, local), checker.scope
    if not among.known and not _is_of_one_category(among):
        hint = "Run over all the possible values and add a condition with 'where'."
        if scope.plain_logic:
            hint = f"These names need a declaration, as in: domain D = {scope.source.written(written.span)}"
        raise Mistake(written.span, "what a variable runs over must be known without solving", hint)
    return among


def _is_of_one_category(among: Collected) -> bool:
    members = {item.node.target for item in among.items if item.category and isinstance(item.node, tree.Apply)}
    return len(members) == len(among.items) and len({item.category for item in among.items}) == 1
