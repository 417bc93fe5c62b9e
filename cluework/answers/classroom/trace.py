"""Runs a classroom method, and checks what it found."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from cluework.answers.classroom import trace_report
from cluework.answers.classroom.choices import TraceRequest, check_choices, settings_of
from cluework.answers.classroom.lesson import Lesson, is_satisfiable, is_vacuous, read_lesson
from cluework.answers.classroom.trace_result import Line, TraceResult
from cluework.answers.classroom.views.common import Trace
from cluework.answers.job import Job
from cluework.base.budget import Budget, Stopped
from cluework.base.errors import InternalError
from cluework.encoders.clausal import with_clauses
from cluework.logic.formula import atoms_in, holds, show
from cluework.logic.problem import Problem, TooBigToShow
from cluework.solver.methods.catalogue import COMPARE, DEFAULT_METHOD, METHODS, STRATEGIES
from cluework.solver.methods.diagram import Test
from cluework.solver.methods.running import run_method
from cluework.solver.methods.step import SATISFIED, SPLIT, Settings, TraceStep

_COMPARED_RULES = ("pure", "subsumption", "unit")


def trace(job: Job, request: TraceRequest) -> TraceResult:
    """The steps and verdict of the method that is asked for, or a comparison of all. A stopped run has neither."""
    try:
        with job.source.reporting():
            return _trace(job, request)
    except Stopped as stop:
        return TraceResult(method=request.method, stopped=stop.reason)


def _trace(job: Job, request: TraceRequest) -> TraceResult:
    check_choices(request, job.source)
    lesson = read_lesson(job, request.stating)
    with job.budget.stage("tracing"):
        clausal, helpers = with_clauses(lesson.problem)
        if request.method == COMPARE:
            return _compare(lesson, clausal, settings_of(request, clausal), job.budget)
        method = METHODS[request.method]
        problem = clausal if method.on_clauses else lesson.problem
        settings = settings_of(request, problem if "split" in method.flags else clausal)
        steps, models = _checked_run(request.method, problem, clausal, settings, job.budget)
        conclusion = trace_report.conclusion(lesson, models, is_vacuous(lesson.problem, job.budget))
        puzzle, diagram = lesson.puzzle, steps[-1].diagram
        shown = Trace(problem, steps, settings, is_finite=bool(puzzle and puzzle.universes))
        has_clues = bool(puzzle.clues or puzzle.categories) if puzzle else bool(problem.premises)
        background = trace_report.Background(method, shown, helpers if method.on_clauses else [], conclusion, has_clues)
        return TraceResult(
            method=request.method,
            result="satisfiable" if models else "unsatisfiable",
            conclusion=str(conclusion),
            models=tuple({problem.atoms[abs(x) - 1].name: x > 0 for x in model} for model in models),
            steps=tuple(_as_data(problem, step) for step in steps),
            derivation=_derivation(problem, steps[-1]),
            count=diagram.models() if diagram else None,
            _report=partial(trace_report.report, background=background, is_projected=False),
            _slides=partial(trace_report.report, background=background, is_projected=True),
        )


def _derivation(problem: Problem, last: TraceStep) -> tuple[Line, ...] | None:
    lines = last.derivation.in_use() if last.derivation else {}
    return tuple(Line(number, problem.spelt(line.clause), line.parents) for number, line in lines.items()) or None


def _checked_run(
    name: str, problem: Problem, clausal: Problem, settings: Settings, budget: Budget
) -> tuple[list[TraceStep], list[Sequence[int]]]:
    """A method's steps and models. Each model is evaluated, and if there is none, an engine confirms that."""
    steps = run_method(name, problem, settings, budget)
    models = [step.model or () for step in steps if step.rule == SATISFIED]
    formulas = problem.formulas()
    atoms = [atom.number for atom in atoms_in(formulas)]
    for model in models:
        budget.check()
        for true in (set(model), {atom for atom in atoms if -atom not in model}):
            if not all(holds(formula, true) for formula in formulas):
                raise InternalError(f"a model from the {name} method leaves a formula false")
    if not models and is_satisfiable(clausal, budget):
        raise InternalError(f"the {name} method missed a model")
    return steps, models


def _contestants(settings: Settings) -> Iterator[tuple[str, str, Settings]]:
    """Each run of a comparison: its title, its method and its settings."""
    for name, method in METHODS.items():
        if "strategy" in method.flags:
            yield from ((f"{name}, {each}", name, settings._replace(strategy=each)) for each in STRATEGIES)
        else:
            yield name, name, settings
        if name == DEFAULT_METHOD:
            for rule in _COMPARED_RULES:
                yield f"{name} without {rule}", name, settings._replace(without=settings.without | {rule})


def _compare(lesson: Lesson, clausal: Problem, settings: Settings, budget: Budget) -> TraceResult:
    rows: list[dict[str, Any]] = []
    found: list[Sequence[int]] | None = None
    for title, name, each in _contestants(settings):
        method = METHODS[name]
        problem = clausal if method.on_clauses else lesson.problem
        try:
            # A refutation is pruned unless all is asked for, and the work is what is compared here.
            unpruned = each._replace(all=method.view == "derivations", moves=())
            steps, models = _checked_run(name, problem, clausal, unpruned, budget)
        except TooBigToShow as refusal:
            result = f"past its limit of {refusal.limit}"
            rows.append({"method": title, "steps": None, "splits": None, "result": result})
            continue
        found = models[:1] if found is None else found
        is_a_search = method.view not in ("derivations", "truth_tables", "diagrams")
        splits = sum(step.rule == SPLIT for step in steps) if is_a_search else None
        work = sum(step.rule not in ("start", "input", "watch") for step in steps)
        result = "satisfiable" if models else "unsatisfiable"
        rows.append({"method": title, "steps": work, "splits": splits, "result": result})
    if found is None:
        raise TooBigToShow("every method", rows[0]["result"].removeprefix("past its limit of "))
    conclusion = trace_report.conclusion(lesson, found, is_vacuous(lesson.problem, budget))
    return TraceResult(
        method=COMPARE,
        result="satisfiable" if found else "unsatisfiable",
        conclusion=str(conclusion),
        steps=tuple(rows),
        _report=partial(trace_report.comparison, last_line=conclusion, is_projected=False),
        _slides=partial(trace_report.comparison, last_line=conclusion, is_projected=True),
    )


def _as_data(problem: Problem, step: TraceStep) -> dict[str, Any]:
    """A step as JSON has it, with a key for each kind of state that the step holds."""
    data: dict[str, Any] = {"rule": step.rule, "text": str(step.text), "depth": len(step.branch)}
    if step.model is not None:
        data["model"] = problem.spelt(step.model)
    for key, clauses in (("clauses", step.clauses), ("watches", step.watches)):
        if clauses is not None:
            data[key] = tuple(map(problem.spelt, clauses.values()))
    if step.clauses is not None:
        data["numbers"] = tuple(step.clauses)
    if step.satisfied_at is not None:
        data["satisfied_at"] = tuple(map(step.satisfied_at.get, step.clauses or ()))
    if step.formulas is not None:
        data["formulas"] = tuple(map(show, step.formulas))
    if step.working:
        changed = [(formula, *(stage for stage, _ in stages)) for formula, stages in step.working if stages]
        data["working"] = tuple(tuple(map(show, formulas)) for formulas in changed)
    if step.diagram is not None:
        data["nodes"] = tuple(_node(problem, *each) for each in step.diagram.nodes.items())
    if step.row is not None:
        data["row"] = {show(formula): value for formula, value in step.row.items()}
    if step.implications is not None:
        edges = step.implications.edges
        data["implications"] = tuple(problem.spelt([a, b]) if b else (*problem.spelt([a]), None) for a, b in edges)
    return data


def _node(problem: Problem, number: int, node: Test | bool) -> dict[str, Any]:
    if isinstance(node, bool):
        return {"id": number, "value": node}
    return {"id": number, "atom": problem.atoms[node.atom - 1].name, "low": node.low, "high": node.high}
