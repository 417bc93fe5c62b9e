"""Expands a checked expression into its ground form: loops are unrolled, and what is known is worked out.

The rules for formulas are here, with the table of all the rules.
"""

from collections.abc import Sequence
from typing import Any, assert_never

from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import Domain, Type
from cluework.encoders.grounding import aggregates, arithmetic, knowledge, lookups, nodes, routes, shapes
from cluework.encoders.grounding.expander import Expander, Rules
from cluework.encoders.grounding.loops import Compiled
from cluework.encoders.grounding.nodes import KNOWN, Formula, Term


def _constant(_expander: Expander, node: tree.Constant) -> Compiled:
    value = node.value
    return lambda: value


def _variable(expander: Expander, node: tree.Variable) -> Compiled:
    bound = expander.bound
    return lambda: bound[node]


def _tuple(expander: Expander, node: tree.Tuple) -> Compiled:
    items = expander.compile_all(node.items)
    return lambda: nodes.tuple_of(items())


def _part(expander: Expander, node: tree.Part) -> Compiled:
    whole, index, bound = node.operand, node.index, expander.bound
    if isinstance(whole, tree.Variable):
        return lambda: nodes.part(bound[whole], index)
    operand = expander.compile(whole)
    return lambda: nodes.part(operand(), index)


def _negation(expander: Expander, node: tree.Not) -> Compiled:
    operand = expander.compile(node.operand)
    return lambda: nodes.negation(operand())


def _connective(expander: Expander, node: tree.Connective) -> Compiled:
    operands = [expander.compile(operand) for operand in node.operands]
    match node.operator:
        case "and" | "or":
            return _left_to_right(operands, decisive=node.operator == "or")
        case "->":
            return _implication(expander, operands, node.operands[-1])
        case "xor" | "<->" as operator:
            return lambda: nodes.parity(operator, [operand() for operand in operands])
        case _:
            assert_never(node.operator)


def _left_to_right(operands: list[Compiled], decisive: bool) -> Compiled:
    """`and` or `or`. It stops at a known operand that decides it, so those to the right need not have a value."""
    combine = nodes.disjunction if decisive else nodes.conjunction

    def left_to_right() -> Formula:
        parts = []
        for operand in operands:
            if (part := operand()) is decisive:
                return bool(decisive)
            parts.append(part)
        return combine(parts)

    return left_to_right


def _implication(expander: Expander, operands: list[Compiled], last: tree.Expression) -> Compiled:
    *premises, conclusion = operands
    edge_check = lookups.edge_check(expander, last) if isinstance(last, tree.Apply) and last.known else None

    def implication() -> Formula:
        parts = []
        for premise in premises:
            if (part := premise()) is False:
                return True
            parts.append(part)
        result = conclusion()
        if result is False and edge_check:
            edge_check()
        return nodes.implication(parts, result)

    return implication


def _compare(expander: Expander, node: tree.Compare) -> Compiled:
    operator, left, right = node.operator, expander.compile(node.left), expander.compile(node.right)
    return expander.false_without_value(lambda: nodes.comparison(operator, left(), right()))


def _member(expander: Expander, node: tree.Member) -> Compiled:
    term, among = expander.compile(node.term), node.collection
    if isinstance(among, tree.Range):
        ends = expander.compile_all([among.low, among.high])

        def test() -> Formula:
            return _in_range(term(), *ends())
    elif isinstance(among, tree.Listed):
        items = expander.compile_all(among.items)

        def test() -> Formula:
            return _in_list(term(), items())
    elif isinstance(among, Domain):
        are_edges = Type.of(among).is_a_pair_of_cells

        def test() -> Formula:
            element = term()
            if are_edges and type(element) is tuple and element not in among.members:
                lookups.warn_if_turned(expander, element, among.members, node.span)
            return nodes.within(element, among.members)
    else:
        values = aggregates.known_collection(expander, among, None)

        def test() -> Formula:
            return nodes.within(term(), values())

    return expander.false_without_value((lambda: nodes.negation(test())) if node.negated else test)


def _in_range(element: Term, low: Term, high: Term) -> Formula:
    if isinstance(low, int) and isinstance(high, int):
        return nodes.within(element, range(low, high + 1))
    return nodes.conjunction([nodes.comparison("<=", low, element), nodes.comparison("<=", element, high)])


def _in_list(element: Term, values: Sequence[Term]) -> Formula:
    known = dict.fromkeys([value for value in values if isinstance(value, KNOWN)])
    others = [nodes.comparison("=", element, value) for value in values if not isinstance(value, KNOWN)]
    return nodes.disjunction([nodes.within(element, known), *others])


def _defined(expander: Expander, node: tree.Defined) -> Compiled:
    with expander.lenient(True):
        term = expander.compile(node.term)
    return lambda: expander.taking_needs(term)[1]


def _conditional(expander: Expander, node: tree.Conditional) -> Compiled:
    branches = [(expander.compile(condition), expander.compile(result)) for condition, result in node.branches]
    branches.append((lambda: True, expander.compile(node.otherwise)))

    def conditional() -> Any:
        taken: list[tuple[Formula, Any, Formula]] = []
        for condition, result in branches:
            guard = condition()
            if guard is True and not taken and not node.is_formula:
                return result()  # The commonest case: it is known which term counts.
            if guard is not False:
                taken.append((guard, *expander.taking_needs(result)))
            if guard is True:
                break
        if node.is_formula:
            return _first_match([(guard, formula) for guard, formula, _ in taken])
        if any(need is not True for _, _, need in taken):
            expander.needs.append(_first_match([(guard, need) for guard, _, need in taken]))
        return nodes.choice([(guard, term) for guard, term, _ in taken], 0)

    return conditional


def _first_match(branches: list[tuple[Formula, Formula]]) -> Formula:
    """The formula of the first branch whose condition holds. The last condition must be true."""
    result = branches[-1][1]
    for condition, formula in reversed(branches[:-1]):
        result = nodes.if_formula(condition, formula, result)
    return result


def _computed(expander: Expander, node: tree.Computed) -> Compiled:
    partial_before, function = expander.partial_parts, node.function
    with expander.lenient(False):
        operands = expander.compile_all(node.operands)
    if expander.partial_parts > partial_before:
        operands = expander.with_a_value(operands, node.span, "an argument here")
    return lambda: function(*operands())


RULES: Rules = {
    tree.Constant: _constant,
    tree.Variable: _variable,
    tree.Tuple: _tuple,
    tree.Part: _part,
    tree.Apply: lookups.apply,
    tree.Owner: lookups.owner,
    tree.Not: _negation,
    tree.Connective: _connective,
    tree.Compare: _compare,
    tree.Member: _member,
    tree.Defined: _defined,
    tree.Conditional: _conditional,
    tree.Sum: arithmetic.signed_sum,
    tree.Divide: arithmetic.divide,
    tree.Operation: arithmetic.operation,
    tree.Position: arithmetic.position,
    tree.Step: arithmetic.step,
    tree.Aggregate: aggregates.aggregate,
    tree.Set: aggregates.as_value,
    tree.Computed: _computed,
    tree.Connected: shapes.shape,
    tree.Region: shapes.region,
    tree.Runs: shapes.runs,
    tree.Tour: routes.tour,
    tree.Reaches: routes.reaches,
    tree.Knowledge: knowledge.knowledge,
}
