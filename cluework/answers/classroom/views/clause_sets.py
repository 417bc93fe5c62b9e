"""Davis-Putnam and DPLL: the partial model, the open clauses, and the tree of those states."""

from cluework.answers.classroom.views import derivations, trees
from cluework.answers.classroom.views.common import Trace, clause_change, state_lines
from cluework.reports.document import Block, Lines, Slide, Slides
from cluework.solver.methods.dpll import SPLIT_CLAUSE


def on_paper(trace: Trace) -> list[Block]:
    """Each step with the M and S that it leaves, the search tree, and the refutation if there is one."""
    problem, steps = trace.problem, trace.steps
    slides = []
    for step in steps:
        state = [] if step.clauses is None else [Lines(state_lines(problem, step))]
        slides.append(Slide(step.rule, step.text, state, len(step.branch)))
    blocks: list[Block] = [Slides(slides, trees.state_tree(problem, steps, trees.ON_PAPER))]
    if refutation := steps[-1].derivation:
        blocks += [derivations.listing(problem, refutation), derivations.picture(problem, refutation, {})]
    return blocks


def projected(trace: Trace) -> Slides:
    """A slide for each step, on which a clause keeps its place, beside the growing tree."""
    problem, steps = trace.problem, trace.steps
    places = len(problem.clauses)
    if any(SPLIT_CLAUSE in (step.clauses or {}) for step in steps):
        places += 1
    slides = []
    for step in steps:
        if step.derivation is None:
            slides.append(Slide(step.rule, step.text, clause_change(problem, step, places)))
        else:
            slides.append(derivations.refutation_slide(problem, step, step.derivation))
    return Slides(slides, trees.state_tree(problem, steps, trees.ON_A_SLIDE))
