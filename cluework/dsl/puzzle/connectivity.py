"""Checks `connected`."""

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import sets, syntax, tree
from cluework.dsl.puzzle.checking import Checker
from cluework.dsl.puzzle.domains import Kind, Type
from cluework.dsl.puzzle.typing_rules import Locals
from cluework.dsl.tokens import Token

_CONNECTED_FORMS = "Write connected(white), connected(F for r in Row, c in Col) or connected(chosen, edge)."


def check_connected(checker: Checker, call: syntax.Call, local: Locals) -> tree.Connected:
    if call.loop:
        loop, inner, _ = sets.loop(checker, call.loop, local)
        variables = [inner[name.text].typed for binder in call.loop.binders for name in binder.names]
        if len(loop.binders) != 2 or not all(v.known and v.type.kind in (Kind.NUMBER, Kind.ANY) for v in variables):
            raise Mistake(call.loop.span, "a grid needs two variables that run over integers", _CONNECTED_FORMS)
        return tree.Connected(loop, checker.formula(call.arguments[0], inner).node, None)
    if len(call.arguments) not in (1, 2):
        raise Mistake(call.span, "'connected' takes one or two arguments", _CONNECTED_FORMS)
    on_a_grid = len(call.arguments) == 1
    chosen = _predicate(checker, call.arguments[0], 2 if on_a_grid else 1, local)
    edge = None if on_a_grid else _predicate(checker, call.arguments[1], 2, local)
    if on_a_grid and any(domain.kind is not Kind.NUMBER for domain in chosen.parameters):
        raise Mistake(call.span, f"a grid needs two integer domains, which '{chosen.name}' lacks", _CONNECTED_FORMS)
    nodes = chosen.parameters[0]
    ends = edge.parameters if edge else ()
    for end in ends:
        if end.kind is not nodes.kind or not checker.rules.related(Type.of(end), Type.of(nodes)):
            raise Mistake(call.arguments[1].span, f"these edges join members of {end}, not of {nodes}")
    binders = tuple(
        tree.Binder(tree.Variable(name), domain) for name, domain in zip("rc", chosen.parameters, strict=False)
    )
    inside = tree.Apply(chosen, tuple(binder.variable for binder in binders), True, call.span)
    return tree.Connected(tree.Loop(binders, None, call.span), inside, edge)


def _predicate(checker: Checker, node: syntax.Expression, places: int, local: Locals) -> tree.Family | tree.Table:
    if isinstance(node, syntax.Name) and node.text not in local:
        meaning = checker.scope.resolve(Token(node.text, node.span))
        if (
            isinstance(meaning, tree.Family | tree.Table)
            and meaning.type.kind is Kind.TRUTH
            and len(meaning.parameters) == places
        ):
            return meaning
    wanted = "one-place predicate" if places == 1 else "two-place predicate or relation"
    raise Mistake(node.span, f"'connected' needs the name of a {wanted} here", _CONNECTED_FORMS)


def refuse_misplaced(body: tree.Expression, regions: list[tree.Connected], is_clue: bool) -> None:
    misplaced, pending = set(regions), [body] if is_clue else []
    while pending and misplaced:
        node = pending.pop()
        match node:
            case tree.Connective("and", parts) | tree.Aggregate("forall", parts):
                pending += parts
            case tree.Connected():
                misplaced.discard(node)
    if misplaced:
        message = "'connected' must be a whole clue, or stand under nothing but 'forall' and 'and'"
        raise Mistake(min(region.loop.span for region in misplaced), message)
