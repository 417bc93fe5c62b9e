"""A decision diagram, before and after each reduction."""

from collections.abc import Mapping
from itertools import pairwise

from cluework.answers.classroom.views.common import Trace
from cluework.base.phrase import phrase
from cluework.logic.problem import Problem
from cluework.reports.document import Block, Content, Edge, Graph, Node, NodeLine, Slide, Slides, Style, Table
from cluework.solver.methods.diagram import Diagram, Test
from cluework.solver.methods.step import TraceStep

_LAWS = {
    "skip": "A test whose two edges meet decides nothing.",
    "merge": "Nodes with the same label and the same children stand for the same function.",
}


def _diagram(step: TraceStep) -> Diagram:
    assert step.diagram is not None
    return step.diagram


def _picture(
    title: str, problem: Problem, diagram: Diagram, styles: Mapping[int, Style], is_counted: bool = False
) -> Graph:
    counts = diagram.counts()
    index = {number: at for at, number in enumerate(diagram.nodes)}
    nodes, edges = [], []
    for number, node in diagram.nodes.items():
        style, layer = styles.get(number, "plain"), diagram.level(number)
        if isinstance(node, Test):
            name = phrase(problem.literal(node.atom), f": {counts[number]:,}" if is_counted else "")
            nodes.append(Node([NodeLine(name)], 0, style, "round", layer))
            edges += [Edge(index[number], index[node.low], is_dashed=True), Edge(index[number], index[node.high])]
        else:
            nodes.append(Node([NodeLine(str(int(node)))], 0, style, "box", layer))
    return Graph(title, nodes, edges)


def _table(problem: Problem, diagram: Diagram) -> Table:
    in_order = {number: diagram.nodes[number] for number in sorted(diagram.nodes, key=diagram.level)}
    tests = {number: node for number, node in in_order.items() if isinstance(node, Test)}
    names = {number: f"node {at}" for at, number in enumerate(tests, 1)}
    names |= {number: str(int(node)) for number, node in diagram.nodes.items() if isinstance(node, bool)}
    counts = diagram.counts()
    rows: list[list[Content]] = []
    for number, node in tests.items():
        rows.append([names[number], problem.literal(node.atom), names[node.low], names[node.high], str(counts[number])])
    return Table(["", "tests", "if false", "if true", "models from here"], rows)


def on_paper(trace: Trace) -> list[Block]:
    """The steps in words, the diagram before and after them, and a table of the tests that are left."""
    problem, first, last = trace.problem, _diagram(trace.steps[0]), _diagram(trace.steps[-1])
    slides = [Slide(step.rule, step.text) for step in trace.steps]
    blocks: list[Block] = [Slides(slides), _picture("Before the reductions", problem, first, {})]
    if len(last.nodes) > 1:
        blocks.append(_table(problem, last))
    return [*blocks, _picture("The reduced diagram", problem, last, {})]


def projected(trace: Trace) -> Slides:
    """A slide for each reduction, with the diagram before and after it."""
    problem, steps = trace.problem, trace.steps
    first = _picture("Before the reductions", problem, _diagram(steps[0]), {})
    slides = [Slide(steps[0].rule, steps[0].text, figures=[first])]
    for earlier, step in pairwise(steps[:-1]):
        before = _diagram(earlier)
        marks: dict[int, Style] = dict.fromkeys(step.used, "reason")
        marks.update(dict.fromkeys(step.ticks, "struck" if step.rule == "skip" else "reason"))
        # After a skip, the edges go to what was below the test.
        kept = step.used or [node.low for node in map(before.nodes.get, step.ticks) if isinstance(node, Test)]
        pictures = [
            _picture("Before", problem, before, marks),
            _picture("After", problem, _diagram(step), dict.fromkeys(kept, "new")),
        ]
        slides.append(Slide(step.rule, step.text, figures=pictures, law=_LAWS[step.rule]))
    last = _diagram(steps[-1])
    reduced = [_picture("The reduced diagram", problem, last, {})]
    pictures = reduced
    if len(last.nodes) > 1:
        path = _picture("One path to 1", problem, last, dict.fromkeys(steps[-1].used, "new"))
        pictures = [path, _picture("Models from each node down", problem, last, {}, is_counted=True)]
    slides.append(Slide(steps[-1].rule, steps[-1].text, figures=pictures))
    return Slides(slides, finale=reduced)
