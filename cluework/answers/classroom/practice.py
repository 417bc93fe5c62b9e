"""A practice run of Davis-Putnam, replayed from its moves so that the caller holds all the state."""

from collections.abc import Sequence
from typing import NamedTuple

from cluework.answers.classroom import trace_report
from cluework.answers.classroom.lesson import is_vacuous, read_lesson
from cluework.answers.classroom.views import trees
from cluework.answers.job import Job
from cluework.answers.programs.condition import Stating
from cluework.encoders.clausal import with_clauses
from cluework.reports.document import Block, Document, Lines, Section, Table, Text
from cluework.solver.methods.dp import Move
from cluework.solver.methods.practice import Practice
from cluework.solver.methods.running import check_size
from cluework.solver.methods.step import SATISFIED, Settings

Subject = tuple[int, str]
"""A move's subject, and how it is written."""


class Situation(NamedTuple):
    """Of the moves given, the first `played` were legal. `objection` is to the next one, if there was one."""

    document: Document
    played: int
    objection: str | None
    last_step: str
    hint: tuple[Move, str] | None
    """None once the search is over."""
    literals: Sequence[Subject]
    clauses: Sequence[Subject]


def practise(job: Job, moves: Sequence[Move]) -> Situation:
    with job.source.reporting():
        lesson = read_lesson(job, Stating())
        problem, helpers = with_clauses(lesson.problem)
        check_size("dp", problem)
        practice, played, objection = Practice(problem, Settings()), 0, None
        while played < len(moves) and not (objection := practice.play(moves[played])):
            played += 1
        _, model, clauses = practice.state
        listed = [(number, f"{number}. {problem.clause(clause)}") for number, clause in clauses.items()]
        blocks: list[Block] = []
        if practice.is_over:
            models = [model] if practice.steps[-1].rule == SATISFIED else []
            blocks.append(Text(trace_report.conclusion(lesson, models, is_vacuous(lesson.problem, job.budget)), "good"))
    model_name, set_name = problem.set_names()
    blocks += [
        Text(f"{model_name} = {problem.literals(model)}", "strong"),
        Section(Text(f"{set_name} =", "strong"), [Lines([text for _, text in listed] or ["(empty)"])]),
    ]
    if helpers:
        blocks.append(Section("Names for subformulas:", [Lines(helpers)]))
    blocks += [
        trees.state_tree(problem, practice.steps, trees.ON_A_SLIDE)._replace(current=()),
        Table(None, [[Text(step.rule, "muted"), step.text] for step in practice.steps]),
    ]
    atoms = sorted({abs(literal) for clause in clauses.values() for literal in clause})
    literals = [(literal, problem.literal(literal)) for atom in atoms for literal in (atom, -atom)]
    recent = practice.steps[-2 if practice.steps[-1].rule == "backtrack" else -1 :]
    hint = None if practice.is_over else practice.hint()
    return Situation(blocks, played, objection, " ".join(step.text for step in recent), hint, literals, listed)
