"""Checks calls of the built-in functions."""

from collections.abc import Sequence
from typing import assert_never

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import built_ins, syntax, tree
from cluework.dsl.puzzle.built_ins import BuiltIn
from cluework.dsl.puzzle.checking.combining import all_known, nodes_of
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.context import Checker
from cluework.dsl.puzzle.checking.expressions.grid_functions import check_geometry
from cluework.dsl.puzzle.checking.expressions.routes import check_circuit, check_reaches
from cluework.dsl.puzzle.checking.expressions.shapes import check_region, check_shape
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed, as_term
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, Domain, Kind, Type


def check_built_in(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    """Checks a call by the rule for the table that its function is in."""
    name = call.name.text
    if name in built_ins.AGGREGATES:
        return _aggregate(checker, built_ins.AGGREGATES[name], call, local)
    if name in built_ins.OPERATIONS:
        return _operation(checker, built_ins.OPERATIONS[name], call, local)
    if name in built_ins.KNOWLEDGE:
        return _knowledge(checker, built_ins.KNOWLEDGE[name].name, call, local)
    if name in built_ins.GEOMETRY:
        return check_geometry(checker, built_ins.GEOMETRY[name], call, local)
    if name in built_ins.SHAPES:
        region = check_shape(checker, built_ins.SHAPES[name].name, call, local)
        checker.regions.append(region)
        return Typed(region, TRUTH, False, call.span)
    return _special(checker, built_ins.SPECIAL[name].name, call, local)


def _special(checker: Checker, name: built_ins.Special, call: syntax.Call, local: Locals) -> Typed:
    match name:
        case "region":
            return sets.as_value(checker, check_region(checker, call, local), call.span)
        case "runs":
            hint = "For example: runs(F for c in row) = (2, 1)."
            raise Mistake(call.span, "'runs' can only be compared with known lengths", hint)
        case "circuit":
            return check_circuit(checker, call, local)
        case "reaches":
            return check_reaches(checker, call, local)
        case "size":
            return _size(checker, call, local)
        case "defined":
            operand = checker.check(_only_argument(call), local)
            has_known_arguments = isinstance(operand.node, tree.Apply) and operand.node.known
            return Typed(_defined(operand), TRUTH, operand.known or has_known_arguments, call.span)
        case "index":
            operand = checker.check(_only_argument(call), local)
            if operand.type.kind is Kind.ANY:  # A definition's parameter: it is checked again where it is used.
                return Typed(operand.node, NUMBER, operand.known, call.span)
            position = tree.Position(operand.node, checker.rules.own_domain(operand))
            return Typed(position, NUMBER, operand.known, call.span)
        case _:
            assert_never(name)


def _only_argument(call: syntax.Call) -> syntax.Expression:
    if len(call.arguments) != 1 or call.loop:
        raise Mistake(call.span, f"'{call.name.text}' takes exactly one argument")
    return call.arguments[0]


def _operation(checker: Checker, built_in: BuiltIn[built_ins.Operation], call: syntax.Call, local: Locals) -> Typed:
    if len(call.arguments) != len(built_in.takes) or call.loop:
        takes = "exactly one argument" if len(built_in.takes) == 1 else built_in.takes_in_words
        raise Mistake(call.span, f"'{built_in.name}' takes {takes}", built_in.hint)
    operands = [checker.number(argument, local) for argument in call.arguments]
    node = tree.Operation(built_in.name, nodes_of(operands), operands[-1].known, call.span)
    return Typed(node, built_in.gives, all_known(operands), call.span)


def _size(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    written = _only_argument(call)
    meaning = checker.scope.find_name(written, local)
    if isinstance(meaning, tree.Table):
        return Typed(tree.Constant(len(meaning.entries)), NUMBER, True, call.span)
    among = sets.collection(checker, written, local)
    if among.size:
        return among.size
    if isinstance(among.collection, Domain) and not among.test:
        return Typed(tree.Constant(among.collection.size), NUMBER, True, call.span)
    if isinstance(meaning, tree.Category):
        return Typed(tree.Constant(len(meaning.members)), NUMBER, True, call.span)
    loop, _ = sets.over(checker, among, call.span)
    return Typed(tree.Aggregate("count", (tree.Constant(True),), loop, call.span), NUMBER, loop.known, call.span)


def _defined(operand: Typed) -> tree.Expression:
    node = operand.node
    if isinstance(node, tree.Apply) and isinstance(node.target, tree.Family) and node.target.keys:
        turned = node.arguments[2:] + node.arguments[:2]
        orders = [node.arguments, turned] if node.target.is_on_edges else [node.arguments]
        return tree.Connective("or", tuple([tree.Member(tree.Tuple(each), node.target.keys, False) for each in orders]))
    if isinstance(node, tree.Apply) and (operand.type.kind is Kind.TRUTH or isinstance(node.target, tree.Family)):
        # Only the arguments matter, so no unknown is read. A predicate is defined where they are in range.
        places = zip(node.arguments, node.target.parameters, strict=True)
        in_range = [tree.Member(term, domain, False) for term, domain in places if domain.kind is not Kind.TRUTH]
        return tree.Connective("and", (*map(tree.Defined, node.arguments), *in_range))
    return tree.Defined(node)


def whole_named(
    scope: Scope, node: syntax.Expression, local: Locals
) -> tree.Family | tree.Table | tree.Category | None:
    """What `x` stands for in `sum(x)` or `ask x`, if it has several entries."""
    meaning = scope.find_name(syntax.unbracketed(node), local)
    if isinstance(meaning, tree.Category) or (isinstance(meaning, tree.Family | tree.Table) and meaning.parameters):
        return meaning
    return None


def _with_wholes(checker: Checker, arguments: Sequence[syntax.Expression], local: Locals) -> list[Typed]:
    """The checked arguments, with all the entries of a whole unknown, table or category in its place."""
    items = []
    for argument in arguments:
        whole, span = whole_named(checker.scope, argument, local), argument.span
        if whole is None:
            items.append(checker.check(argument, local))
        elif isinstance(whole, tree.Category):
            items += [sets.member_of(whole, member, span) for member in whole.members]
        else:
            is_known = isinstance(whole, tree.Table)
            checker.grow(len(whole.entries) if isinstance(whole, tree.Table) else whole.size, span)
            for key in whole.entries if isinstance(whole, tree.Table) else whole.arguments():
                entry = tree.Apply(whole, tuple(map(tree.Constant, key)), True, span)
                items.append(Typed(entry, whole.type, is_known, span))
    return items


def _items(checker: Checker, call: syntax.Call, local: Locals) -> tuple[list[Typed], tree.Loop | None, bool]:
    """What an aggregate takes: the items, the loop that they stand under, and whether its bindings are known."""
    if call.loop:
        loop, inner, known = sets.loop(checker, call.loop, local)
        return [checker.check(call.arguments[0], inner)], loop, known
    only = call.arguments[0] if len(call.arguments) == 1 and call.name.text != "count" else None
    if only and not whole_named(checker.scope, only, local) and sets.is_written_as_a_set(checker.scope, only, local):
        items = [sets.as_value(checker, sets.collection(checker, only, local), only.span)]
    else:
        items = _with_wholes(checker, call.arguments, local)
    if only and len(items) == 1 and items[0].type.kind is Kind.SET:
        loop, element = sets.over(checker, sets.elements_of(items[0]), only.span)
        return [element], loop, loop.known
    return items, None, True


def _aggregate(checker: Checker, built_in: BuiltIn[built_ins.Aggregate], call: syntax.Call, local: Locals) -> Typed:
    function, (item_type,) = built_in.name, built_in.takes
    items, loop, known = _items(checker, call, local)
    if function in ("min", "max"):
        _check_extreme(checker, call, len(items), loop, local)
    if function == "number":
        _check_digits(items, loop)
    if item_type.kind is Kind.ANY:
        _check_comparable(checker, function, items)
        nodes = tuple(map(as_term, items))
    else:
        items = [checker.rules.expect(item, item_type.kind) for item in items]
        nodes = nodes_of(items)
    node = tree.Aggregate(function, nodes, loop, call.span)
    return Typed(node, built_in.gives, known and all_known(items), call.span)


def _check_extreme(checker: Checker, call: syntax.Call, items: int, loop: tree.Loop | None, local: Locals) -> None:
    function = call.name.text
    if not items:
        raise Mistake(call.span, f"there is no {function} of nothing")
    if items == 1 and not loop and not whole_named(checker.scope, call.arguments[0], local):
        hint = f"For the {'least' if function == 'min' else 'greatest'} value in any solution, use {function}imize."
        checker.scope.source.warn(call.span, f"the {function} of one term is that term", hint)


def _check_digits(items: Sequence[Typed], loop: tree.Loop | None) -> None:
    if loop and not loop.known:
        raise Mistake(loop.span, "in 'number', which digits there are must be known without solving")
    for item in items[1:]:
        if isinstance(item.node, tree.Constant) and item.type.kind is Kind.NUMBER and item.node.value not in range(10):
            raise Mistake(item.span, "'number' joins digits, and this is not one from 0 to 9")


def _knowledge(checker: Checker, function: built_ins.Knowledge, call: syntax.Call, local: Locals) -> Typed:
    loop, inner = None, local
    if not call.arguments or (function == "sure" and len(call.arguments) > 1):
        takes = "one formula" if function == "sure" else "one term or more"
        raise Mistake(call.span, f"'{function}' takes {takes}", "For example: knows(x, y given x + y).")
    if call.loop and not call.given:
        hint = "For all of an unknown, give just its name. A 'for' may follow 'given'."
        raise Mistake(call.loop.span, f"in '{function}', what is known cannot be a generator", hint)
    if call.loop:
        loop, inner, _ = sets.loop(checker, call.loop, local)
    if function == "sure":
        subjects = [checker.formula(call.arguments[0], local)]
    else:
        subjects = _with_wholes(checker, call.arguments, local)
    given = _with_wholes(checker, call.given, inner)
    for typed in (*subjects, *given):
        if typed.type.kind is Kind.SET:
            raise Mistake(typed.span, f"'{function}' takes terms and formulas, and this is a set")
    _doubt_about_members(checker, [*subjects, *given], call)
    node = tree.Knowledge(function, nodes_of(subjects), nodes_of(given), loop, call.span)
    checker.knowledge.append(node)
    return Typed(node, TRUTH, False, call.span)


def _doubt_about_members(checker: Checker, terms: Sequence[Typed], call: syntax.Call) -> None:
    """Warns of `knows(ann given day)`, where `ann` reads like a speaker but is the same in every world."""
    for typed in terms:
        if isinstance(typed.node, tree.Constant) and typed.type.kind is Kind.NAME:
            message = f"{checker.scope.quote(typed.span)} is the same in every world, so it makes no difference here"
            hint = f"'{call.name.text}' does not name a speaker. After 'given' stands what the speaker was told."
            checker.scope.source.warn(typed.span, message, hint)


def _check_comparable(checker: Checker, function: str, items: list[Typed]) -> None:
    """Refuses items of different kinds, and a name that cannot be compared with any other."""
    examples: dict[Type, Typed] = {item.type: item for item in items}
    for item in examples.values():
        checker.rules.common([items[0], item])
        if item.type.kind is Kind.SET:
            raise Mistake(item.span, f"'{function}' takes terms, and this is a set")
    for one in examples.values():
        others = [other for other in examples.values() if other is not one]
        if others and not any(checker.rules.related(one.type, other.type) for other in others):
            checker.rules.comparable(*sorted([one, others[0]], key=lambda item: item.span))
