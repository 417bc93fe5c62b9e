"""Checks the built-ins that speak of a shape on the grid: `connected`, `loop`, `paths`, `region` and `runs`."""

from cluework.base.errors import Mistake
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.built_ins import Shape
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.context import Checker, Collected
from cluework.dsl.puzzle.checking.scope import Scope, arity
from cluework.dsl.puzzle.checking.tuples import leaves_of, tuple_of
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed
from cluework.dsl.puzzle.domains import CELL, NUMBER, TRUTH, Kind, Type

_CONNECTED_FORMS = "Write connected(white), connected(F for r in Row, c in Col) or connected(chosen, edge)."
_SHAPE_FORMS = "It takes a predicate on edges, as in loop(line), or a generator, as in loop(F for e in edges(cells))."


def check_shape(checker: Checker, name: Shape, call: syntax.Call, local: Locals) -> tree.Connected:
    """Checks a call of `connected`, `loop` or `paths`."""
    forms = _CONNECTED_FORMS if name == "connected" else _SHAPE_FORMS
    if name == "connected" and len(call.arguments) == 2:
        return _along_edges(checker, call, local)
    if len(call.arguments) != 1:
        takes = "one or two arguments" if name == "connected" else "one argument"
        raise Mistake(call.span, f"'{name}' takes {takes}", forms)
    if call.loop:
        loop, inner, _ = sets.loop(checker, call.loop, local)
        variables = [inner[each.text].typed for binder in call.loop.binders for each in binder.names]
        inside = checker.formula(call.arguments[0], inner).node
    else:
        loop, element = sets.over(checker, _cells_or_edges(checker, call.arguments[0], local, forms), call.span)
        variables, inside = [element], tree.Constant(True)
    graph = _graph(loop, inside, variables, name)
    if graph is None or (name != "connected" and not graph.are_edges and not checker.scope.defining):
        wanted = "a grid needs two integers for each cell" if name == "connected" else f"'{name}' needs edges"
        raise Mistake((call.loop or call).span, wanted, forms)
    return graph


def _cells_or_edges(checker: Checker, node: syntax.Expression, local: Locals, forms: str) -> Collected:
    meaning = checker.scope.resolve(node.token) if isinstance(node, syntax.Name) and node.text not in local else None
    if isinstance(meaning, tree.Family | tree.Table) and not sets.is_a_set_of_keys(meaning):
        raise Mistake(node.span, "this needs the name of a two-place predicate or relation, or a set", forms)
    return sets.collection(checker, node, local)


def _graph(loop: tree.Loop, inside: tree.Expression, variables: list[Typed], shape: Shape) -> tree.Connected | None:
    """The graph of a loop's bindings. It is None unless the variables together make a cell or an edge."""
    kinds = [leaf.kind for variable in variables for leaf in variable.type.leaves]
    is_numbers = all(variable.known for variable in variables) and set(kinds) <= {Kind.NUMBER, Kind.ANY}
    if not is_numbers or not (len(kinds) in (2, 4) or Kind.ANY in kinds):
        return None
    return tree.Connected(loop, inside, None, len(kinds) == 4, shape)


def _along_edges(checker: Checker, call: syntax.Call, local: Locals) -> tree.Connected:
    chosen, edge = _predicate(checker, call.arguments[0], 1, local), _predicate(checker, call.arguments[1], 2, local)
    nodes, variable = chosen.parameters[0], tree.Variable("r")
    for end in edge.parameters:
        if end.kind is not nodes.kind or not checker.rules.related(Type.of(end), Type.of(nodes)):
            raise Mistake(call.arguments[1].span, f"these edges join members of {end}, not of {nodes}")
    loop = tree.Loop((tree.Binder(variable, nodes),), None, call.span)
    return tree.Connected(loop, tree.Apply(chosen, (variable,), True, call.span), edge)


def check_region(checker: Checker, call: syntax.Call, local: Locals) -> Collected:
    """Checks `region(c, S)`, which is a set that unknowns decide."""
    forms = "For example: region(c, shaded), or region(c, {d for d in cells where not shaded(d)})."
    wrong = Mistake(call.span, "'region' takes a known cell, and the set of cells or edges that it spreads over", forms)
    if call.loop or len(call.arguments) not in (2, 3):
        raise wrong
    source = tuple_of([checker.check(argument, local) for argument in call.arguments[:-1]], call.span)
    loop, element = sets.over(checker, _cells_or_edges(checker, call.arguments[-1], local, forms), call.span)
    graph, kinds = _graph(loop, tree.Constant(True), [element], "connected"), [leaf.kind for leaf in source.type.leaves]
    if graph is None or not source.known or (kinds != [Kind.NUMBER] * 2 and Kind.ANY not in kinds):
        raise wrong

    def test(cell: Typed) -> Typed:
        if not cell.known:
            raise Mistake(cell.span, "a cell that is looked for in a region must be known without solving")
        return Typed(tree.Region(graph, source.node, cell.node), TRUTH, False, call.span)

    size = Typed(tree.Region(graph, source.node, None), NUMBER, False, call.span)
    cell = Typed(tree.Variable(""), CELL, True, call.span)
    return Collected(_vertices(graph, element, source), [cell], True, test, size)


def _vertices(graph: tree.Connected, element: Typed, source: Typed) -> tree.Collection:
    """All the cells that a region could reach."""
    (binder,) = graph.loop.binders
    if not graph.are_edges:
        return binder.collection
    ends, end = leaves_of(element), tree.Variable("end")
    both = tree.Listed((source.node, *(tuple_of(ends[at : at + 2], source.span).node for at in (0, 2))))
    return tree.Comprehension(end, tree.Loop((binder, tree.Binder(end, both)), None, source.span))


def compared_runs(scope: Scope, node: syntax.Chain, local: Locals) -> syntax.Call | None:
    """The call of the built-in, if the comparison is `runs(...) = lengths` or its `!=`."""
    if len(node.operands) != 2 or node.operators[0].text not in ("=", "!="):
        return None
    calls = [each for each in node.operands if isinstance(each, syntax.Call) and each.name.text == "runs" and each.loop]
    return calls[0] if calls and "runs" not in local and not arity(scope.find(calls[0].name)) else None


def check_runs(checker: Checker, node: syntax.Chain, call: syntax.Call, local: Locals) -> Typed:
    """Checks the comparison in which `compared_runs` has found this call."""
    assert call.loop is not None
    loop, inner, _ = sets.loop(checker, call.loop, local)
    lengths = checker.check(next(operand for operand in node.operands if operand is not call), local)
    elements = lengths.type.parts if lengths.type.kind is Kind.SET else lengths.type.leaves
    is_a_list = lengths.type.kind is not Kind.SET or not isinstance(lengths.node, tree.Set)
    if not lengths.known or not is_a_list or not {each.kind for each in elements} <= {Kind.NUMBER, Kind.ANY}:
        hint = "They are a number, a tuple such as (2, 1), or an entry of a list of lists."
        raise Mistake(lengths.span, "the lengths of runs must be known numbers", hint)
    if not loop.known:
        raise Mistake(loop.span, "in 'runs', which cells there are must be known without solving")
    runs = tree.Runs(checker.formula(call.arguments[0], inner).node, loop, lengths.node)
    return Typed(runs if node.operators[0].text == "=" else tree.Not(runs), TRUTH, False, node.span)


def _predicate(checker: Checker, node: syntax.Expression, size: int, local: Locals) -> tree.Family | tree.Table:
    if isinstance(node, syntax.Name) and node.text not in local:
        meaning = checker.scope.resolve(node.token)
        if isinstance(meaning, tree.Family | tree.Table) and meaning.type.kind is Kind.TRUTH and arity(meaning) == size:
            return meaning
    wanted = "one-place predicate" if size == 1 else "two-place predicate or relation"
    raise Mistake(node.span, f"'connected' needs the name of a {wanted} here", _CONNECTED_FORMS)


def refuse_misplaced(body: tree.Expression, regions: list[tree.Connected], is_clue: bool) -> None:
    """Raises if one of the shapes is not in a clue, or stands under anything but `forall` and `and`."""
    misplaced, pending = set(regions), [body] if is_clue else []
    while pending and misplaced:
        node = pending.pop()
        match node:
            case tree.Connective("and", parts) | tree.Aggregate("forall", parts):
                pending += parts
            case tree.Connected():
                misplaced.discard(node)
    if misplaced:
        first = min(misplaced, key=lambda region: region.loop.span)
        message = f"'{first.shape}' must be a whole clue, or stand under nothing but 'forall' and 'and'"
        raise Mistake(first.loop.span, message)
