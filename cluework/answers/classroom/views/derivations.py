"""Resolution as a numbered table, `9. {C}  2, 6`, and as a graph."""

from collections.abc import Mapping

from cluework.answers.classroom.views.common import MAX_ITEMS, Trace, marked_clause
from cluework.base.phrase import Emphasis, phrase
from cluework.base.text import plural
from cluework.logic.problem import Problem
from cluework.reports.document import (
    Block,
    Edge,
    Graph,
    Item,
    Items,
    Node,
    NodeLine,
    Slide,
    Slides,
    Style,
    Text,
    at_most,
)
from cluework.reports.geometry import draw
from cluework.solver.methods.derivation import Derivation, Derived
from cluework.solver.methods.step import TraceStep

_MOST_NAMED, _WIDEST = 30, 880


def _origin(line: Derived) -> str:
    if line.parents:
        return ", ".join(map(str, sorted(line.parents)))
    return "input, not used" if line.is_spare else "input"


def _item(problem: Problem, number: int, line: Derived) -> Item:
    return Item(number - 1, f"{number}.", problem.clause(line.clause), _origin(line))


def listing(problem: Problem, derivation: Derivation) -> Items:
    """Every line of the derivation, with its number and its parents."""
    return Items([_item(problem, *each) for each in derivation.lines.items()], len(derivation.lines))


def refutation_slide(problem: Problem, step: TraceStep, derivation: Derivation) -> Slide:
    """One slide with the whole refutation, as a list and as a graph."""
    items = [_marked(problem, *each, step)._replace(place=at) for at, each in enumerate(derivation.in_use().items())]
    listed = at_most(Items(items, len(items)), MAX_ITEMS)
    return Slide(step.rule, step.text, [listed], figures=[_for_a_slide(picture(problem, derivation, {}))])


def picture(problem: Problem, derivation: Derivation, slide_of: Mapping[int | None, int]) -> Graph:
    """The derivation as a graph, less the inputs that have no part in it. `slide_of` has each resolvent's slide."""
    children: dict[int, list[int]] = {}
    for number, line in derivation.lines.items():
        for parent in line.parents:
            children.setdefault(parent, []).append(number)
    index: dict[int, int] = {}
    nodes: list[Node] = []
    edges: list[Edge] = []
    for number, line in derivation.in_use().items():
        if line.parents or number in children or not line.clause:
            at, index[number] = slide_of.get(number, 0), len(nodes)
            used = [slide_of[child] for child in children.get(number, ()) if child in slide_of]
            text = phrase(f"{number}. ", problem.clause(line.clause))
            nodes.append(Node([NodeLine(text, "plain" if line.clause else "bad", at, used=used)], at))
            edges += [Edge(index[parent], index[number]) for parent in line.parents]
    return Graph("The derivation", nodes, edges)


def _for_a_slide(graph: Graph) -> Graph:
    """The graph, with only the numbers if it is wide. The clauses are in the table beside it."""
    if len(graph.nodes) <= _MOST_NAMED and draw(graph).width <= _WIDEST:
        return graph
    nodes = []
    for node in graph.nodes:
        (label,) = node.labels
        number, _, clause = label.text.partition(". ")
        nodes.append(node._replace(labels=[label._replace(text=label.text if clause == "□" else number)]))
    return graph._replace(nodes=nodes)


def _derivation(trace: Trace) -> Derivation:
    derivation = trace.steps[-1].derivation
    assert derivation is not None
    return derivation


def _table(trace: Trace) -> list[Block]:
    problem, derivation = trace.problem, _derivation(trace)
    items = [_item(problem, number, derivation.lines[number]) for number in derivation.inputs]
    *steps, last = (step for step in trace.steps if step.rule != "input")
    for step in steps:
        if step.derived:
            items.append(_item(problem, step.derived, derivation.lines[step.derived]))
        else:
            items.append(Item(0, "", "", Text(step.text, "muted")))
    return [Items(items, len(items)), Text(last.text)]


def on_paper(trace: Trace) -> list[Block]:
    """The numbered clauses with the deletions between them, and then the graph."""
    drawn = picture(trace.problem, _derivation(trace), {})
    return [*_table(trace), drawn] if drawn.nodes else _table(trace)


def projected(trace: Trace) -> Slides:
    """A slide for each step, with the clauses that are present then, beside the growing graph."""
    problem, derivation = trace.problem, _derivation(trace)
    present = list(derivation.inputs)
    steps = [TraceStep("start", f"The input is {plural(len(present), 'clause')}.")]
    steps += [step for step in trace.steps if step.rule != "input"]
    slides = []
    for step in steps:
        if step.derived:
            present.append(step.derived)
        items = [_marked(problem, number, derivation.lines[number], step) for number in present]
        slides.append(Slide(step.rule, step.text, [at_most(Items(items, len(derivation.lines)), MAX_ITEMS)]))
        # An eliminated clause stays, since its resolvents are still to come.
        present = [number for number in present if number not in step.ticks or step.rule == "eliminate"]
    drawn = picture(problem, derivation, {step.derived: at for at, step in enumerate(steps)})
    return Slides(slides, _for_a_slide(drawn) if drawn.edges else None, _table(trace))


def _marked(problem: Problem, number: int, line: Derived, step: TraceStep) -> Item:
    style: Style = "plain"
    if number == step.derived or (step.rule == "refutation" and not line.clause):
        style = "new"
    elif number in step.used or (number in step.ticks and step.rule == "eliminate"):
        style = "reason"
    elif number in step.ticks:
        style = "struck"
    pivot = abs(step.literal) if number in step.used or number in step.ticks else 0
    emphases: list[Emphasis] = ["focus" if abs(literal) == pivot else "plain" for literal in line.clause]
    text = Text(marked_clause(problem, line.clause, emphases), style)
    return Item(number - 1, f"{number}.", text, _origin(line) if line.parents else "")
