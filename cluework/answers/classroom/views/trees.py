"""A search as a tree that grows with the slides."""

from collections.abc import Sequence

from cluework.answers.classroom.views.common import model_line, set_line
from cluework.base.phrase import math, phrase
from cluework.base.text import plural
from cluework.logic.notation import written
from cluework.logic.problem import Problem
from cluework.reports.document import Edge, Graph, Node, NodeLine, Style
from cluework.solver.methods.step import BACKTRACK, SPLIT, Branch, TraceStep

MARK_STYLES: dict[str, Style] = {"✓": "good", "○": "good", "✗": "bad"}

# A node whose open clauses take more characters than this only counts them.
ON_A_SLIDE, ON_PAPER = 100, 400


def state_tree(problem: Problem, steps: Sequence[TraceStep], longest: int) -> Graph:
    """A node for each state, with its M and S. The edge into it names the rule."""
    labels: list[list[NodeLine]] = []
    edges, current = [], []
    latest: dict[Branch, int] = {}
    for at, step in enumerate(steps):
        if not at or step.before is not None or step.working:
            if at:
                is_an_arm = step.rule in (SPLIT, BACKTRACK)
                rule = SPLIT if is_an_arm else step.rule.removesuffix(" resolution")
                name = phrase(rule, " ", problem.literal(step.literal)) if step.literal else rule
                edges.append(Edge(latest[step.branch[:-1] if is_an_arm else step.branch], len(labels), name))
            latest[step.branch] = len(labels)
            labels.append([NodeLine(model_line(problem, step), at=at), NodeLine(_open(problem, step, longest), at=at)])
        current.append(latest[step.branch])
        labels[current[-1]] += [NodeLine(mark.text, MARK_STYLES[mark.text[0]], at) for mark in step.marks]
    return Graph("The search", [Node(each, each[0].at) for each in labels], edges, True, current)


def _open(problem: Problem, step: TraceStep, longest: int) -> str:
    if step.formulas is None:
        members, noun = [*map(problem.clause, (step.clauses or {}).values())], "clause"
    else:
        members, noun = [*map(written, step.formulas)], "formula"
    line = set_line(problem, members)
    return line if len(line) <= longest else phrase(math(problem.set_names()[1]), f": {plural(len(members), noun)}")


def mark_tree(title: str, steps: Sequence[TraceStep], is_a_tableau: bool = False) -> Graph:
    """A node for each stretch between two forks, with the lines that the steps write there."""
    index: dict[Branch, int] = {(): 0}
    labels: list[list[NodeLine]] = [[]]
    first_seen, edges = [0], []
    ticked: dict[int, int] = {}
    used: dict[int, list[int]] = {}
    for at, step in enumerate(steps if is_a_tableau else ()):
        for number in step.ticks:
            ticked.setdefault(number, at)
        for number in (*step.ticks, *step.used):
            used.setdefault(number, []).append(at)
    for at, step in enumerate(steps):
        for branch in (step.branch, *(mark.branch for mark in step.marks)):
            if branch not in index:
                index[branch] = len(labels)
                labels.append([])
                first_seen.append(at)
                edges.append(Edge(index[branch[:-1]], index[branch], branch[-1][1]))
        for branch, text, line in step.marks:
            style = MARK_STYLES.get(text[0], "plain")
            labels[index[branch]].append(NodeLine(text, style, at, ticked.get(line or 0), used.get(line or 0, ())))
    nodes = []
    for written_there, at in zip(labels, first_seen, strict=True):
        blank = NodeLine("·" if at else "start", "muted", at)
        nodes.append(Node(written_there or [blank], at, shape="none" if is_a_tableau else "box"))
    return Graph(title, nodes, edges, True, [index[step.branch] for step in steps])
