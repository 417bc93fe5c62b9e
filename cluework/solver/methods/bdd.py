"""The reduced ordered binary decision diagram: a decision tree, reduced level by level from the leaves up.

There are two reductions. Nodes that are alike are *merged*, and a test whose two edges meet is *skipped*. Neither
changes a level further down, so one sweep upwards leaves nothing to reduce.
"""

from collections.abc import Iterator, Sequence

from cluework.base.budget import Budget
from cluework.base.phrase import fill, listed, phrase, separated
from cluework.base.text import plural
from cluework.logic.constants import simplified, substituted
from cluework.logic.formula import AND, Formula, atoms_in, joined
from cluework.logic.problem import Problem, TooBigToShow
from cluework.solver.methods.diagram import Diagram, Test
from cluework.solver.methods.step import FAILED, SATISFIED, Settings, TraceStep

MAX_NODES = 400
FULL_TREE_ATOMS = 4
"""With more atoms than this, the whole tree would not fit on a slide."""


def bdd(problem: Problem, settings: Settings) -> Iterator[TraceStep]:
    """The tree, each reduction of it, and last the verdict with the number of models."""
    order = list(dict.fromkeys([*map(abs, settings.splits), *(atom.number for atom in problem.atoms)]))
    formula = simplified(joined(AND, problem.formulas()))
    diagram = _expanded(formula, order, settings.budget or Budget())
    yield TraceStep("start", _introduction(problem, order), diagram=diagram)
    for level in reversed(range(len(order) + 1)):
        numbers = [number for number in diagram.nodes if diagram.level(number) == level]
        for step in _reductions(problem, diagram, numbers):
            diagram = step.diagram or diagram
            yield step
    tests = plural(sum(isinstance(node, Test) for node in diagram.nodes.values()), "test")
    if diagram.nodes[diagram.root] is False:
        text = "The diagram is reduced, and only the leaf 0 is left: there is no model."
        yield TraceStep(FAILED, text, diagram=diagram)
        return
    path, model = diagram.path_to_true()
    models = plural(diagram.models(), "model" if problem.goal is None else "countermodel")
    text = f"The diagram is reduced, with {tests}. Of {plural(2 ** len(order), 'valuation')}, "
    text += f"its paths to 1 give {models}: each atom that a path skips doubles its count."
    yield TraceStep(SATISFIED, text, model=model, used=path, diagram=diagram)


def _introduction(problem: Problem, order: Sequence[int]) -> str:
    if not order:
        return "There is no atom to test."
    names = separated(", ", map(problem.literal, order))
    text = fill("Test the atoms in the order {}. A dashed edge is for false, and a solid one for true.", names)
    if len(order) <= FULL_TREE_ATOMS:
        return text
    return phrase(text, " A path ends once the value is known, and paths that leave the same formula meet.")


def _expanded(formula: Formula, order: Sequence[int], budget: Budget) -> Diagram:
    """Shannon's expansion: a test's two edges lead to the formula with ⊥ and with ⊤ for its atom."""
    nodes: dict[int, Test | bool] = {}
    seen: dict[Formula, int] = {}
    is_whole = len(order) <= FULL_TREE_ATOMS

    def expand(rest: Formula, level: int) -> int:
        budget.check()
        if not is_whole:
            if rest in seen:
                return seen[rest]
            level = min((order.index(atom.number) for atom in atoms_in([rest])), default=len(order))
        number = seen[rest] = len(nodes) + 1
        if number > MAX_NODES:
            raise TooBigToShow("the bdd method", f"{MAX_NODES} nodes")
        nodes[number] = rest is True
        if level < len(order):
            atom = order[level]
            low, high = [expand(simplified(substituted(rest, literal)), level + 1) for literal in (-atom, atom)]
            nodes[number] = Test(atom, low, high)
        return number

    return Diagram(order, nodes, expand(formula, 0))


def _reductions(problem: Problem, diagram: Diagram, level: Sequence[int]) -> Iterator[TraceStep]:
    """The steps that skip and merge the nodes of one level."""
    skipped: dict[int, int] = {}
    alike: dict[Test | bool, list[int]] = {}
    for number in level:
        node = diagram.nodes[number]
        if isinstance(node, Test) and node.low == node.high:
            skipped[number], name = node.low, problem.literal(node.atom)
        else:
            alike.setdefault(node, []).append(number)
    if skipped:
        template = "Both edges of {} of {} lead to the same node, so skip {}."
        text = fill(template, plural(len(skipped), "test"), name, "it" if len(skipped) == 1 else "them")
        diagram = diagram.redirected(skipped)
        yield TraceStep("skip", text, ticks=list(skipped), diagram=diagram)
    groups = {node: numbers for node, numbers in alike.items() if len(numbers) > 1}
    leaves = {node: numbers for node, numbers in groups.items() if isinstance(node, bool)}
    if leaves:
        counted = listed([f"the {len(numbers)} that are {int(value)}" for value, numbers in leaves.items()])
        yield _merged(diagram, list(leaves.values()), f"One leaf of each value is enough: merge {counted}.")
    for node, numbers in groups.items():
        if isinstance(node, Test):
            template = "{} tests of {} have the same dashed child and the same solid child, so merge them."
            step = _merged(diagram, [numbers], fill(template, str(len(numbers)), problem.literal(node.atom)))
            diagram = step.diagram or diagram
            yield step


def _merged(diagram: Diagram, groups: Sequence[Sequence[int]], text: str) -> TraceStep:
    to = {number: first for first, *rest in groups for number in rest}
    return TraceStep("merge", text, used=[group[0] for group in groups], ticks=list(to), diagram=diagram.redirected(to))
