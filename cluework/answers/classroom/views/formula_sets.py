"""Davis-Putnam on formulas: each formula that a step touches, on its way to what is left of it."""

from cluework.answers.classroom.views import trees
from cluework.answers.classroom.views.common import Trace, model_line, set_heading
from cluework.base.phrase import clipped, math, phrase, separated
from cluework.logic.formula import Formula
from cluework.logic.notation import marked_atom, written
from cluework.reports.document import Block, Content, Lines, Slide, Slides, Table, Text
from cluework.solver.methods.step import FAILED, TraceStep, Working

_LONGEST_FORMULA, _MOST_LAWS = 300, 5


def on_paper(trace: Trace) -> list[Block]:
    """Each step with a row for each law that it uses, then the M and S that it leaves."""
    problem, slides = trace.problem, []
    for step in trace.steps:
        rows: list[list[Content]] = []
        for formula, stages in step.working:
            if stages:
                rows.append([written(formula), ""])
            for at, (stage, law) in enumerate(stages):
                rows.append([phrase("  ", _sign(step, at), written(stage)), Text(law, "muted")])
        left = [Text(written(formula), depth=1) for formula in step.formulas or ()]
        state: list[Content] = [model_line(problem, step), set_heading(problem, not left), *left]
        slides.append(Slide(step.rule, step.text, [Table(None, rows), Lines(state)], len(step.branch)))
    return [Slides(slides, trees.state_tree(problem, trace.steps, trees.ON_PAPER))]


def _sign(step: TraceStep, stage: int) -> str:
    """What stands before a stage: `≡` for a law, but `gives` for putting a constant, which is no equivalence."""
    return "gives " if step.literal and not stage else math("≡ ")


def projected(trace: Trace) -> Slides:
    """A slide for each step, with a line for each formula and its stages."""
    problem, slides = trace.problem, []
    for step in trace.steps:
        lines = [_worked(step, each) for each in step.working or map(Working, step.formulas or ())]
        laws = list(dict.fromkeys(law for each in step.working for _, law in each.stages if law))
        model, heading = model_line(problem, step, is_marked=True), set_heading(problem, not lines)
        blocks: list[Block] = [Text(model), Text(heading), Lines(lines)]
        slides.append(Slide(step.rule, step.text, blocks, law=separated(";  ", laws[:_MOST_LAWS])))
    return Slides(slides, trees.state_tree(problem, trace.steps, trees.ON_A_SLIDE))


def _worked(step: TraceStep, working: Working) -> str:
    def short(formula: Formula) -> str:
        return clipped(written(formula), _LONGEST_FORMULA)

    formula, stages = working
    if not stages:
        return math(written(formula), "focus") if step.rule == FAILED and formula is False else short(formula)
    parts = [clipped(marked_atom(formula, abs(step.literal), "focus"), _LONGEST_FORMULA)]
    for at, (stage, _) in enumerate(stages[:-1]):
        parts.append(phrase(_sign(step, at), short(stage)))
    result = stages[-1][0]
    parts.append(phrase(_sign(step, len(stages) - 1), math(short(result), "new")))
    return separated("\u2003", parts)
