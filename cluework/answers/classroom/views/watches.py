"""The state of Chaff as a table: for each clause, its literals' values, its two watches, and when it was satisfied."""

from __future__ import annotations

from collections.abc import Iterator

import networkx as nx

from cluework.answers.classroom.views import trees
from cluework.answers.classroom.views.common import MAX_ITEMS, Trace, braced, clause_change, model_line, state_lines
from cluework.base.phrase import Emphasis, math, phrase, separated
from cluework.logic.clauses import Literal
from cluework.logic.problem import Problem
from cluework.reports.document import (
    Block,
    Content,
    Edge,
    Graph,
    Lines,
    Node,
    NodeLine,
    Section,
    Slide,
    Slides,
    Style,
    Table,
    Text,
)
from cluework.solver.methods.observed import CONFLICT
from cluework.solver.methods.step import BACKTRACK, TraceStep

_HEADER = ("", "literals", "watch 1", "watch 2", "satisfied at")
_SHORT = 10
"""On paper, a longer table is only written whole at the start and after going back."""


def on_paper(trace: Trace) -> list[Block]:
    """Each step with its table of watches, and each conflict's implication graph if clauses are learned."""
    problem, slides = trace.problem, []
    for step, before in zip(trace.steps, [None, *trace.steps], strict=False):
        blocks: list[Block] = [Lines(state_lines(problem, step))]
        if step.watches is not None:
            state = _State(problem, step, before)
            is_whole = len(step.watches) <= _SHORT or step.rule in ("watch", BACKTRACK, "backjump")
            numbers = list(step.watches) if is_whole else state.touched()
            blocks = [Text(model_line(problem, step))]
            if numbers:
                blocks.append(Table(_HEADER, [state.row(number, is_marked=False) for number in numbers]))
        if step.implications is not None:
            lines = Lines(list(_implications(problem, step.implications)))
            blocks += [Section("Implication graph, with @ before each level:", [lines])]
            blocks += [_implication_graph(problem, step.implications)]
        slides.append(Slide(step.rule, step.text, blocks, len(step.branch)))
    return [Slides(slides, trees.mark_tree("The search", trace.steps))]


def projected(trace: Trace) -> Slides:
    """A slide for each step with its changes marked, beside the search tree if that forks."""
    problem, slides = trace.problem, []
    for step, before in zip(trace.steps, [None, *trace.steps], strict=False):
        if step.watches is None:
            slides.append(Slide(step.rule, step.text, clause_change(problem, step, len(problem.clauses))))
            continue
        state = _State(problem, step, before)
        numbers = list(step.watches) if len(step.watches) <= MAX_ITEMS // 4 else state.touched()
        marks: list[Style] = ["reason" if number in step.used else "plain" for number in numbers]
        table = Table(_HEADER, [state.row(number, is_marked=True) for number in numbers], marks=marks)
        blocks: list[Block] = [Text(model_line(problem, step, is_marked=True)), table]
        if len(numbers) < len(step.watches):
            blocks.append(Text(f"The other {len(step.watches) - len(numbers)} clauses do not change.", "muted"))
        graphs: list[Block] = []
        if step.implications is not None:
            graphs = [_implication_graph(problem, step.implications)]
        elif step.derived and before and before.implications is not None:
            # The graph stays up while its clause is learned, whose first literal denies the first UIP.
            graphs = [_implication_graph(problem, before.implications, -(step.clauses or {})[step.derived][0])]
        key = "In the graph, the number after @ is the level." if graphs else ""
        slides.append(Slide(step.rule, step.text, blocks, figures=graphs, law=key))
    tree = trees.mark_tree("The search", trace.steps)
    return Slides(slides, tree if tree.edges else None)


class _State:
    """A step's table, beside that of the step before."""

    def __init__(self, problem: Problem, step: TraceStep, before: TraceStep | None) -> None:
        self.problem, self.step = problem, step
        self.before = before if before and before.watches is not None else step
        self.true = set(step.model or ())
        self.changed = {abs(literal) for literal in self.true.symmetric_difference(self.before.model or ())}

    def touched(self) -> list[int]:
        """The clauses that the step rests on, or that hold an atom whose value it changed."""
        clauses = self.step.clauses or {}
        return [n for n in clauses if n in self.step.used or not self.changed.isdisjoint(map(abs, clauses[n]))]

    def row(self, number: int, is_marked: bool) -> list[Content]:
        step, name = self.step, self.problem.literal
        clause = (step.clauses or {})[number]
        literals = braced(self._literal(literal, is_marked) for literal in clause) if clause else math("□")
        is_learned = is_marked and number == step.derived
        cells: list[Content] = [f"{number}.", Text(literals, "new" if is_learned else "plain")]
        watches = (step.watches or {})[number]
        earlier = (self.before.watches or {}).get(number, watches)
        for watch in watches:
            cells.append(math(name(watch), "new" if is_marked and watch not in earlier else "plain"))
        cells += [""] * (2 - len(watches))
        at = (step.satisfied_at or {}).get(number)
        is_news = is_marked and at != (self.before.satisfied_at or {}).get(number)
        return [*cells, Text(f"step {at}" if at else "–", "new" if is_news else "plain")]

    def _literal(self, literal: Literal, is_marked: bool) -> str:
        """`p:T`, `p:F`, or just `p` while it has no value."""
        emphasis: Emphasis = "plain"
        text: str = self.problem.literal(literal)
        if literal in self.true:
            text, emphasis = f"{text}:T", "true"
        elif -literal in self.true:
            text, emphasis = f"{text}:F", "false"
        return math(text, "focus" if is_marked and abs(literal) in self.changed else emphasis)


def _implied(problem: Problem, graph: nx.DiGraph[int], literal: int) -> str:
    return "conflict" if literal == CONFLICT else math(f"{problem.literal(literal)}@{graph.nodes[literal]['level']}")


def _implications(problem: Problem, graph: nx.DiGraph[int]) -> Iterator[str]:
    for literal in nx.topological_sort(graph):
        causes = separated(", ", [_implied(problem, graph, cause) for cause in graph.predecessors(literal)])
        clause = graph.nodes[literal]["clause"]
        line = _implied(problem, graph, literal)
        if causes:
            line = phrase(causes, " → ", line)
        yield phrase(line, f" by clause {clause}" if clause else " is a decision")


def _implication_graph(problem: Problem, graph: nx.DiGraph[int], uip: Literal | None = None) -> Graph:
    index = {literal: at for at, literal in enumerate(graph)}
    nodes = []
    for literal in graph:
        clause = graph.nodes[literal]["clause"]
        cause = f"clause {clause}" if clause else "decision"
        labels = [NodeLine(_implied(problem, graph, literal)), NodeLine(cause, "muted")]
        if literal == uip:
            labels.append(NodeLine("first UIP", "strong"))
        nodes.append(Node(labels, style="reason" if literal in (CONFLICT, uip) else "plain"))
    return Graph("Implication graph", nodes, [Edge(index[a], index[b]) for a, b in graph.edges])
