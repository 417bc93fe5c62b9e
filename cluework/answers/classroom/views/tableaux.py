"""A truth tree. On a slide it has all the room."""

from cluework.answers.classroom.views import trees
from cluework.answers.classroom.views.common import Trace, model_line
from cluework.reports.document import Block, Lines, Slide, Slides


def on_paper(trace: Trace) -> list[Block]:
    """Each step with the lines that it writes, and the tree."""
    slides = []
    for step in trace.steps:
        lines = [mark.text for mark in step.marks if mark.number]
        if step.model is not None:
            lines.append(model_line(trace.problem, step))
        slides.append(Slide(step.rule, step.text, [Lines(lines)], len(step.branch)))
    return [Slides(slides, trees.mark_tree("The tree", trace.steps, is_a_tableau=True))]


def projected(trace: Trace) -> Slides:
    """A slide for each step with only its words and its law, beside the growing tree."""
    slides = [Slide(step.rule, step.text, law=step.law) for step in trace.steps]
    return Slides(slides, trees.mark_tree("The tree", trace.steps, is_a_tableau=True))
