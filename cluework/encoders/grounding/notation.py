"""Ground terms and formulas, written in the puzzle language."""

from collections.abc import Iterable
from typing import Any, assert_never

from cluework.base.text import digits
from cluework.dsl.puzzle.domains import show_key, show_value
from cluework.encoders.grounding import nodes
from cluework.encoders.grounding.number_sets import NumberSet
from cluework.logic.problem import TooBigToShow

_SYMBOLS = {"and": "∧", "or": "∨", "->": "→", "<->": "↔", "xor": "⊕", "!=": "≠", "<=": "≤", ">=": "≥"}
_MAX_LENGTH = 1_000_000


def show_ground(node: Any) -> str:
    """A ground term or formula as text. Raises `TooBigToShow` past a million characters."""
    text = _show(node)
    if len(text) > _MAX_LENGTH:
        raise TooBigToShow("the ground form", f"{_MAX_LENGTH:,} characters for one instance")
    return text


def _show(node: nodes.Term | nodes.Formula) -> str:
    match node:
        case int() | str() | tuple():
            return show_value(node)
        case nodes.Tuple():
            return f"({_listed(node.items)})"
        case nodes.Within(term, NumberSet(name=name)):
            return f"{name}({show_ground(term)})"
        case nodes.Step(_, [start, int(amount)]) if amount < 0:
            return f"{_operand(start)} - {digits(-amount)}"
        case nodes.Step(_, [start, amount]):
            return f"{_operand(start)} + {_operand(amount, (nodes.Linear,))}"
        case nodes.Knowledge():
            return _knowledge(node)
        case nodes.Unknown():
            return node.key
        case nodes.Not():
            return "¬" + _operand(node.operand, (nodes.Gate, nodes.Compare, nodes.Within))
        case nodes.Gate():
            return f" {_SYMBOLS[node.operator]} ".join([_operand(part, (nodes.Gate,)) for part in node.operands])
        case nodes.Compare():
            return f"{_operand(node.left)} {_SYMBOLS.get(node.operator, node.operator)} {_operand(node.right)}"
        case nodes.Within(term, range(start=start, stop=stop)):
            return f"{_operand(term)} ∈ {digits(start)}..{digits(stop - 1)}"
        case nodes.Within():
            return f"{_operand(node.term)} ∈ {{{_listed(node.values)}}}"
        case nodes.Linear():
            return _sum(node)
        case nodes.Count():
            return f"count({_listed(node.formulas)})"
        case nodes.Element() if node.name.endswith("]"):
            name, _, place = node.name.partition("[")
            return f"{name}({_listed(node.arguments)})[{place}" if name else f"{_listed(node.arguments)}[{place}"
        case nodes.Element():
            return f"{node.name}({_listed(node.arguments)})"
        case nodes.Operation() if node.operator.isalpha():
            return f"{node.operator}({_listed(node.operands)})"
        case nodes.Operation():
            looser = (nodes.Linear, nodes.Operation)
            return f" {node.operator} ".join([_operand(part, looser) for part in node.operands])
        case nodes.IfFormula():
            return _conditional([(node.condition, node.then)], node.otherwise)
        case nodes.Choice():
            return _conditional(node.branches, node.otherwise)
        case nodes.Distinct(terms, conditions):
            pairs = zip(terms, conditions or [True] * len(terms), strict=True)
            items = [_operand(term) + ("" if test is True else f" where {show_ground(test)}") for term, test in pairs]
            return f"distinct({', '.join(items)})"
        case nodes.Region():
            return f"{'paths' if isinstance(node, nodes.Forest) else 'connected'}({_graph(node)})"
        case nodes.Reaches(nodes.Digraph(), source, target):
            return f"reaches({_listed([end if len(end) > 1 else end[0] for end in (source, target)])}, ...)"
        case nodes.Reaches():
            return f"{show_value(node.target)} ∈ region({show_value(node.source)}, ...)"
        case nodes.RegionSize():
            return f"size(region({show_value(node.source)}, ...))"
        case nodes.Runs():
            return f"runs({_listed(node.formulas)}) = ({_listed(node.lengths)})"
        case _:
            assert_never(node)


def _knowledge(node: nodes.Knowledge) -> str:
    subjects, given = node.arguments[: len(node.view.subjects)], node.arguments[len(node.view.subjects) :]
    return f"{node.name}({_listed(subjects)} given {_listed(given)})" if given else f"{node.name}({_listed(subjects)})"


def _graph(graph: nodes.Region) -> str:
    cells = [f"{show_key('', cell)}: {show_ground(inside)}" for cell, inside in graph.inside.items()]
    edges = [f"{show_key('', a + b)}: {show_ground(holds)}" for a, b, holds in graph.edges if holds is not True]
    return ", ".join(edges if edges and all(len(cell) == 2 for cell in graph.inside) else cells + edges)


def _conditional(branches: Iterable[tuple[nodes.Formula, Any]], otherwise: Any) -> str:
    tests = [f"if {show_ground(test)} then {_operand(result)} else " for test, result in branches]
    return "".join(tests) + _operand(otherwise)


def _listed(nodes: Iterable[Any]) -> str:
    return ", ".join([show_ground(node) for node in nodes])


def _operand(node: Any, looser: tuple[type, ...] = ()) -> str:
    is_call = isinstance(node, nodes.Operation) and node.operator.isalpha()
    needs_brackets = isinstance(node, (nodes.IfFormula, nodes.Choice, *looser)) and not is_call
    return f"({show_ground(node)})" if needs_brackets else show_ground(node)


def _sum(node: nodes.Linear) -> str:
    parts = []
    for factor, term in node.terms:
        text = _operand(term) if factor == 1 else _operand(term, (nodes.Operation,))
        if abs(factor) != 1:
            text = f"{digits(abs(factor))} * {text}"
        parts.append((factor, text))
    if node.constant:
        parts.append((node.constant, digits(abs(node.constant))))
    (sign, first), *rest = parts
    pieces = [f"-{first}" if sign < 0 else first]
    pieces += [f"- {text}" if factor < 0 else f"+ {text}" for factor, text in rest]
    return " ".join(pieces)
