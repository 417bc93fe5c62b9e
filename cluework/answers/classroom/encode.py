"""Shows a stage of the translation: the ground form, the verification condition, a normal form or Tseitin's clauses."""

from typing import Any

from cluework.answers.classroom import gates
from cluework.answers.classroom.book_conditions import loops_blocks, loops_data
from cluework.answers.classroom.conversion import Conversion, raw_clauses, read_off
from cluework.answers.classroom.encode_request import EncodeRequest, Shown
from cluework.answers.classroom.encode_result import EncodeResult
from cluework.answers.classroom.lesson import read_lesson
from cluework.answers.classroom.truth_function import read_truth_function
from cluework.answers.job import Job
from cluework.answers.notices import describe_clue
from cluework.answers.programs.condition import condition_of, left_out
from cluework.answers.puzzles.searching.preparing import prepare
from cluework.answers.puzzles.searching.search import chosen_goal, clue_of
from cluework.base.errors import Mistake
from cluework.base.phrase import math
from cluework.base.text import listing
from cluework.dsl.puzzle import tree
from cluework.encoders.grounding.notation import show_ground
from cluework.encoders.program.showing.gates import FAILS
from cluework.encoders.program.showing.notation import NotInTheBook
from cluework.encoders.program.showing.preconditions import loop_conditions
from cluework.logic.formula import AND, atoms_in, joined, show
from cluework.logic.problem import MAX_SYMBOLS, Problem, TooBigToShow
from cluework.reports.document import Block, Content, Lines, Section, Table, Text

MAX_INSTANCES = 50_000


def encode(job: Job, request: EncodeRequest) -> EncodeResult:
    """The stage of the job's input that `request.form` names. Its slides are only made if they are asked for."""
    with job.source.reporting(), job.budget.stage("encoding"):
        outcome = _stage(job, request)
        if isinstance(outcome, Conversion):
            data, blocks = outcome.data(), outcome.blocks(is_projected=False)
        else:
            data, blocks = outcome

    def slides(_: EncodeResult) -> list[Block]:
        with job.source.reporting():
            return outcome.blocks(is_projected=True) if isinstance(outcome, Conversion) else blocks

    return EncodeResult(form=request.form, _data=data, _report=lambda _: blocks, _slides=slides)


def _stage(job: Job, request: EncodeRequest) -> Shown | Conversion:
    if request.form == "ground":
        return _ground(job, request)
    if request.form == "vc":
        return _verification_condition(job, request)
    if request.values is not None:
        problem, first = read_truth_function(request.values, request.atoms)
        if request.form in ("cnf", "dnf") and (request.from_table or not request.steps):
            return read_off(problem.formulas()[0], problem.atoms, request.form, job.budget, first)
        return _of_problem(problem, job, request)
    if request.form == "tseitin" and job.language == "program":
        return _gates_of_program(job, request)
    lesson = read_lesson(job, request.stating)
    if lesson.caveat:
        job.source.warn(None, lesson.caveat)
    return _of_problem(lesson.problem, job, request)


def _of_problem(problem: Problem, job: Job, request: EncodeRequest) -> Shown | Conversion:
    if request.form == "tseitin":
        return gates.tseitin(problem, request.binary)
    if request.from_table:
        formula = joined(AND, problem.formulas())
        return read_off(formula, atoms_in([formula]), request.form, job.budget)
    return Conversion(problem, request, job.budget)


def _gates_of_program(job: Job, request: EncodeRequest) -> Shown:
    """Tseitin's clauses for a program. One on integers is a circuit already, so those gates are shown."""
    condition = condition_of(job, request.stating)
    if caveat := left_out(condition.form):
        job.source.warn(None, caveat)
    if condition.is_boolean:
        return gates.tseitin(condition.problem(), request.binary)
    problem, namings, assertion, unfolded = condition.gates()
    if request.binary:
        return gates.tseitin(unfolded, is_binary=True)
    return gates.gate_table(problem, namings, [(FAILS, assertion)], raw_clauses(unfolded))


def _ground(job: Job, request: EncodeRequest) -> Shown:
    if job.language != "puzzle":
        raise Mistake(None, "only a puzzle has a ground form", "For a program, use --to vc.")
    grounded = prepare(job)
    if len(grounded.instances) > MAX_INSTANCES:
        raise TooBigToShow("the ground form", f"{MAX_INSTANCES:,} instances")
    groups: dict[tree.Claim | tree.Category, list[dict[str, str]]] = {}
    groups.update({category: [] for category in grounded.puzzle.categories})
    groups.update({clue: [] for clue in grounded.puzzle.clues})
    for instance in grounded.instances:
        job.budget.check()
        entry = {"binding": instance.binding, "formula": show_ground(instance.formula)}
        groups.setdefault(instance.origin, []).append(entry)
    if goal := chosen_goal(grounded, request.stating.goal):
        groups[goal.claim] = [{"binding": "", "formula": show_ground(goal.body)}]
    clues, blocks = [], list[Block]()
    for origin, instances in groups.items():
        if isinstance(origin, tree.Category):
            clue = {"label": None, "line": job.source.line_of(origin.span.start), "text": f"category {origin.name}"}
            title = str(clue["text"])
        else:
            clue, title = clue_of(origin)._asdict(), describe_clue(clue_of(origin))
            if origin.kind == "prove":
                title = f"prove {title}"
        clues.append({**clue, "instances": instances})
        rows: list[list[Content]] = [[math(each["formula"]), Text(each["binding"], "muted")] for each in instances]
        table = Table(None, rows or [["true in every instance"]])
        blocks.append(Section(Text(f"line {clue['line']}  {title}", "strong"), [table]))
    return {"clues": clues}, blocks or [Text("There is no clue.")]


def _verification_condition(job: Job, request: EncodeRequest) -> Shown:
    if job.language != "program":
        raise Mistake(None, "only a program has a verification condition", "For a puzzle, use --to ground.")
    condition = condition_of(job, request.stating, by_invariants=True, by_paths=request.paths)
    inputs, havocs = ([condition.names[term] for term in terms] for terms in (condition.inputs, condition.havocs))
    definitions, needs = condition.in_c()
    checks, rows = [], []
    for each, need in zip(condition.obligations, needs, strict=True):
        kind, line, phase = each.check.kind, each.check.line, each.phase
        checks.append({"kind": kind, "line": line, "condition": need, "phase": phase or None})
        rows.append([f"line {line}", f"{kind}, {phase}" if phase else kind, need])
    lines = [f"inputs: {', '.join(inputs) or 'none'}"]
    if havocs:
        lines.append(f"any values, as after some rounds of a loop with invariants: {', '.join(havocs)}")
    blocks: list[Block] = [
        Section(Text("Single-assignment form", "strong"), [Lines([*lines, *definitions])]),
        Section(Text("What the checks need", "strong"), [Table(None, rows or [["nothing"]])]),
    ]
    caveat = left_out(condition.form)
    data: dict[str, Any] = {"inputs": inputs, "definitions": definitions, "checks": checks, "formulas": None}
    data |= {"havocs": havocs, "complete": caveat is None}
    if condition.is_boolean and len(condition.terms) < MAX_SYMBOLS // 20:
        problem = condition.problem()
        data["formulas"] = [*map(show, problem.formulas())]
        atoms = listing([atom.name for atom in problem.atoms]) or "no atoms"
        title = f"The verification condition, over {atoms}, is the conjunction of"
        blocks.append(Section(Text(title, "strong"), [Lines([*map(math, data["formulas"])])]))
    meaning = "The verification condition says that the definitions hold and a check's need does not. "
    if havocs:
        meaning += "If it is unsatisfiable, no check can fail. If not, a check can fail or an invariant is too weak."
    else:
        meaning += "It is unsatisfiable exactly if no check can fail."
    blocks.append(Text(f"{meaning} {caveat}" if caveat else meaning))
    program = condition.form.program
    try:
        loops = loop_conditions(program)
    except NotInTheBook as cause:
        loops = []
        blocks.append(Text(f"The three conditions of a loop are not shown, since {cause}."))
    data["loops"] = loops_data(loops, program)
    is_for_a_lecture = loops and not request.paths and request.stating.goal is None
    return data, list(loops_blocks(loops, program)) if is_for_a_lecture else blocks
