"""Checks `circuit` and `reaches`, which follow arcs in their own direction."""

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.combining import nodes_of
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.context import Checker
from cluework.dsl.puzzle.checking.tuples import leaves_of, tuple_of
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed
from cluework.dsl.puzzle.domains import TRUTH, Domain, Kind, Type

_CIRCUIT_FORMS = (
    "For example: circuit(next) for var next(Town): Town, or circuit(next(t) for t in Town where visited(t))."
)
_REACHES_FORMS = "For example: reaches(a, b, arc), or reaches(a, b, {(x, y) for x, y in Town where next(x) = y})."


def check_circuit(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    """Checks `circuit(next)`, or `circuit(TERM for ...)`, whose members are the bindings of the loop."""
    if len(call.arguments) != 1:
        raise Mistake(call.span, "'circuit' takes one argument", _CIRCUIT_FORMS)
    if call.loop:
        loop, inner, _ = sets.loop(checker, call.loop, local)
        variables = [inner[each.text].typed for binder in call.loop.binders for each in binder.names]
        member = tuple_of(variables, call.loop.span) if len(variables) > 1 else variables[0]
        step = checker.check(call.arguments[0], inner)
    else:
        loop, member, step = _whole_unknown(checker, call.arguments[0], local)
    if not member.known:
        raise Mistake(loop.span, "the members of a circuit must be known without solving", _CIRCUIT_FORMS)
    _check_ends(checker, "circuit", member, step, _CIRCUIT_FORMS)
    return Typed(tree.Tour(loop, member.node, step.node), TRUTH, False, call.span)


def _whole_unknown(checker: Checker, name: syntax.Expression, local: Locals) -> tuple[tree.Loop, Typed, Typed]:
    """A loop over the arguments of an unknown or a table, its variable, and the entry there."""
    meaning = None
    if isinstance(name, syntax.Name) and name.text not in local:
        meaning = checker.scope.resolve(name.token)
    if not isinstance(meaning, tree.Family | tree.Table) or not meaning.parameters:
        raise Mistake(name.span, "'circuit' needs an unknown that gives the next of each member", _CIRCUIT_FORMS)
    members = meaning.parameters[0]
    if len(meaning.parameters) > 1:
        keys = meaning.arguments() if isinstance(meaning, tree.Family) else meaning.entries
        members = Domain(tuple(keys), Kind.TUPLE, None, Type.tuple_of(*map(Type.of, meaning.parameters)))
    loop, member = sets.over(checker, sets.whole(members, name.span), name.span)
    step = tree.Apply(meaning, nodes_of(leaves_of(member)), isinstance(meaning, tree.Family), name.span)
    return loop, member, Typed(step, meaning.type, False, name.span)


def check_reaches(checker: Checker, call: syntax.Call, local: Locals) -> Typed:
    """Checks `reaches(a, b, arc)`. The arcs are any set of pairs, such as a relation or a predicate."""
    if len(call.arguments) != 3 or call.loop:
        raise Mistake(call.span, "'reaches' takes a start, an end and the arcs between", _REACHES_FORMS)
    source, target = (checker.check(argument, local) for argument in call.arguments[:2])
    loop, arc = _arcs(checker, call.arguments[2], local)
    if not any(leaf.type.kind is Kind.ANY for each in (arc, source, target) for leaf in leaves_of(each)):
        tail, head = _halves(arc)
        _check_ends(checker, "reaches", tail, head, _REACHES_FORMS)
        for written, end in zip(call.arguments, (source, target), strict=False):
            _check_ends(checker, "reaches", tail, end, _REACHES_FORMS)
            _refuse_stranger(checker, written, end, tail, head)
    arcs = tree.Arcs(loop, arc.node, arc.type.is_edge)
    node = tree.Reaches(arcs, nodes_of(leaves_of(source)), nodes_of(leaves_of(target)))
    return Typed(node, TRUTH, source.known and target.known and loop.known, call.span)


def _arcs(checker: Checker, written: syntax.Expression, local: Locals) -> tuple[tree.Loop, Typed]:
    """A loop over the arcs that are there, and the pair of an arc's ends."""
    meaning = checker.scope.find_name(written, local)
    if isinstance(meaning, tree.Family | tree.Table) and meaning.type.kind is not Kind.TRUTH:
        message = f"'{meaning.name}' is no relation or predicate, so it does not say which arcs there are"
        raise Mistake(written.span, message, _REACHES_FORMS)
    among = sets.collection(checker, written, local)
    if isinstance(among.collection, tree.Comprehension) and not among.test and among.items[0].known:
        loop, arc = among.collection.loop, among.items[0]
        return loop, arc._replace(span=written.span)
    if not among.known:
        message = "the two ends of each arc must be known without solving, and only 'where' may hold unknowns"
        raise Mistake(written.span, message, _REACHES_FORMS)
    return sets.over(checker, among, written.span)


def _halves(arc: Typed) -> tuple[Typed, Typed]:
    leaves = leaves_of(arc)
    half, odd = divmod(len(leaves), 2)
    if odd:
        raise Mistake(arc.span, f"an arc is a pair, but each element of this is {arc.type}", _REACHES_FORMS)
    return _joined(leaves[:half], arc.span), _joined(leaves[half:], arc.span)


def _joined(leaves: list[Typed], span: Span) -> Typed:
    return tuple_of(leaves, span) if len(leaves) > 1 else leaves[0]


def _check_ends(checker: Checker, function: str, member: Typed, other: Typed, forms: str) -> None:
    """Raises unless the two are numbers, names or tuples of those, and of one kind."""
    kinds = [[leaf.kind for leaf in each.type.leaves] for each in (member, other)]
    if Kind.ANY in kinds[0] + kinds[1]:
        return
    if not set(kinds[0]) <= {Kind.NUMBER, Kind.NAME}:
        raise Mistake(member.span, f"'{function}' goes between numbers, names or tuples of them", forms)
    if kinds[0] != kinds[1]:
        raise Mistake(other.span, f"'{function}' steps from {member.type} here, so it cannot take {other.type}", forms)
    for one, another in zip(member.type.leaves, other.type.leaves, strict=True):
        if not checker.rules.related(one, another):
            raise Mistake(other.span, f"'{function}' steps from {one} here, so it cannot take {another}", forms)


def _refuse_stranger(checker: Checker, written: syntax.Expression, end: Typed, tail: Typed, head: Typed) -> None:
    """Raises for a literal that no arc could have, as an argument outside its domain would."""
    domains = [domain for each in (tail, head) if (domain := each.type.domain)]
    if not isinstance(written, syntax.Constant) or len(domains) < 2:
        return
    if all(written.value not in domain.members for domain in domains):
        raise Mistake(end.span, f"{checker.scope.quote(end.span)} is outside the domain: the arcs join {domains[0]}")
