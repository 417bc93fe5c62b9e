"""The steps of a classroom method as a document."""

import re
from collections.abc import Sequence
from typing import NamedTuple, Protocol

from cluework.answers.classroom.lesson import Lesson
from cluework.answers.classroom.trace_result import TraceResult
from cluework.answers.classroom.views import (
    clause_sets,
    derivations,
    diagrams,
    formula_sets,
    tableaux,
    truth_tables,
    watches,
)
from cluework.answers.classroom.views.common import Trace
from cluework.answers.puzzles.showing.layout import only_for
from cluework.base.limits import deep_stack
from cluework.base.phrase import fill, listed, math, phrase
from cluework.base.text import plural
from cluework.dsl.puzzle.hints.warnings import warn_after_refutation
from cluework.logic.notation import written
from cluework.logic.problem import Problem
from cluework.reports.document import Block, Document, Heading, Lines, Section, Slide, Slides, Table, Text
from cluework.solver.methods.catalogue import Method, ViewName
from cluework.solver.methods.step import SATISFIED


class _View(Protocol):
    """A module of `views`."""

    def on_paper(self, trace: Trace) -> list[Block]: ...

    def projected(self, trace: Trace) -> Slides: ...


_VIEWS: dict[ViewName, _View] = {
    "clause_sets": clause_sets,
    "formula_sets": formula_sets,
    "watches": watches,
    "derivations": derivations,
    "tableaux": tableaux,
    "truth_tables": truth_tables,
    "diagrams": diagrams,
}


class Background(NamedTuple):
    """What the wording needs besides the result. `helpers` say what each added atom stands for."""

    method: Method
    trace: Trace
    helpers: Sequence[str]
    conclusion: str
    has_clues: bool


def conclusion(lesson: Lesson, models: Sequence[Sequence[int]], vacuous: bool) -> str:
    """What the result means for the user's question. A countermodel also draws the warnings about misreadings."""
    meaning, puzzle = _meaning(lesson, models, vacuous), lesson.puzzle
    if puzzle and models and lesson.question:
        warn_after_refutation(puzzle)
    if puzzle and puzzle.universes and not models:
        return phrase(meaning, " ", only_for(puzzle.universes))
    return phrase(meaning, " ", lesson.caveat) if lesson.caveat and not models else meaning


def _meaning(lesson: Lesson, models: Sequence[Sequence[int]], vacuous: bool) -> str:
    model = _model(lesson.problem, models[0]) if models else None
    if lesson.language == "program":
        if model is None:
            return f"Unsatisfiable, so {lesson.question or 'every check'} holds in every run that gets there."
        return fill("Satisfiable, so {} can fail. Counterexample: {}.", lesson.question or "a check", model)
    if lesson.question is None:
        return fill("Satisfiable. A model: {}.", model) if model else "Unsatisfiable: there is no model."
    goal = _goal(lesson.question, lesson.problem)
    if model:
        return fill("Satisfiable, so the conclusion does not follow. Countermodel to {}: {}.", goal, model)
    follows = fill("Unsatisfiable, so the conclusion follows: {}.", goal)
    if vacuous:
        return phrase(follows, " But it does so vacuously: the premises contradict each other.")
    return follows


def _goal(typed: str, problem: Problem) -> str:
    """The goal in the symbols of the steps. One that grounding has unrolled stays as it was typed."""
    if problem.goal is not None and not re.search(r"[∀∃]|\b(for|forall|exists)\b", typed):
        symbols = written(problem.goal)
        if len(symbols) <= 2 * len(typed):
            return symbols
    return typed if re.search(r"[-&|~!\\]|\w\w \w", typed) else math(typed)


def _model(problem: Problem, model: Sequence[int]) -> str:
    own = [literal for literal in model if abs(literal) <= len(problem.atoms)]
    free = [math(atom.name) for atom in problem.atoms if atom.number not in own and -atom.number not in own]
    return fill("{}, with {} free", problem.literals(own), listed(free)) if free else problem.literals(own)


def comparison(result: TraceResult, last_line: str, is_projected: bool) -> Document:
    """The table of each method's steps and splits, with the conclusion as its `last_line`."""
    rows = [["" if cell is None else str(cell) for cell in row.values()] for row in result.steps]
    table = Table(["method", "steps", "splits", "result"], rows)
    if is_projected:
        return [Heading("The methods compared"), Slides([Slide("compare", last_line, [table])])]
    return [Heading("The methods compared"), table, Text(last_line, "strong")]


def report(_result: TraceResult, background: Background, is_projected: bool) -> Document:
    """The steps in the method's view, on paper or as slides, and then the conclusion."""
    method, trace = background.method, background.trace
    title = f"{method.title} ({trace.settings.strategy})" if "strategy" in method.flags else method.title
    blocks: list[Block] = [Heading(title)]
    if background.helpers:
        helpers = Lines([*map(math, background.helpers)])
        blocks.append(Section("Distribution would give too many clauses, so subformulas have names:", [helpers]))
    view = _VIEWS[method.view]
    with deep_stack():
        blocks += [view.projected(trace)] if is_projected else view.on_paper(trace)
    if method.view == "truth_tables":
        blocks.append(truth_tables.summary(trace, background.has_clues))
    models = [step.model or () for step in trace.steps if step.rule == SATISFIED]
    if trace.settings.all and models and "all" in method.flags and method.view != "derivations":
        # Two branches of a truth tree can end in the same literals.
        models = list({frozenset(model): model for model in models}.values())
        lines = [_model(trace.problem, model) for model in models]
        if any(step.rule == "pure" for step in trace.steps):
            lines.append("The pure rule can pass over some models. Turn it off to get them all.")
        blocks.append(Section(f"{plural(len(models), 'partial model')}:", [Lines(lines)]))
    return [*blocks, Text(background.conclusion, "strong")]
