"""What the views share: a run of a method, its partial model, and its clauses with a step's changes marked."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cluework.base.phrase import Emphasis, broken, math, phrase, separated
from cluework.logic.clauses import Clause, Literal
from cluework.logic.problem import Problem
from cluework.reports.document import Block, Item, Items, Style, Text, at_most
from cluework.solver.methods.step import FAILED, SATISFIED, Settings, TraceStep

MAX_ITEMS = 160
"""A slide cannot hold more, and the page would only grow."""
_LINE = 96


class Trace(NamedTuple):
    """A run of a method. If it `is_finite`, a quantifier ran over a domain that a reader might take for any."""

    problem: Problem
    steps: Sequence[TraceStep]
    settings: Settings
    is_finite: bool = False


def braced(literals: Iterable[str]) -> str:
    """The literals as a set, with their marks kept."""
    return phrase(math("{"), separated(math(", "), literals), math("}"))


def model_line(problem: Problem, step: TraceStep, is_marked: bool = False) -> str:
    """`M = {p, ¬q}` after the step. If it `is_marked`, the step's literal is new, or all of a finished model."""

    def emphasis(literal: Literal) -> Emphasis:
        return "new" if is_marked and (literal == step.literal or step.rule == SATISFIED) else "plain"

    literals = [math(problem.literal(literal), emphasis(literal)) for literal in step.model or ()]
    return phrase(math(f"{problem.set_names()[0]} = "), braced(literals))


def set_line(problem: Problem, members: Sequence[str]) -> str:
    """The open clauses or formulas on one line: `S = {p}, {¬p, q}`."""
    return phrase(math(f"{problem.set_names()[1]} = "), separated(", ", members) if members else math("∅"))


def set_heading(problem: Problem, is_empty: bool) -> str:
    """`S =`, above members that are listed below it, or else `S = ∅`."""
    return set_line(problem, []) if is_empty else math(f"{problem.set_names()[1]} =")


def state_lines(problem: Problem, step: TraceStep) -> list[str]:
    """M and S after the step, with S broken into lines that fit on paper."""
    first, *rest = broken(set_line(problem, [*map(problem.clause, (step.clauses or {}).values())]), _LINE)
    return [model_line(problem, step), first, *(phrase("    ", line) for line in rest)]


def marked_clause(problem: Problem, clause: Clause, emphases: Sequence[Emphasis]) -> str:
    """The clause as a set, with an emphasis for each literal, or `□`."""
    if not clause:
        return problem.clause(clause)
    return braced(math(problem.literal(literal), mark) for literal, mark in zip(clause, emphases, strict=True))


def clause_change(problem: Problem, step: TraceStep, places: int) -> list[Block]:
    """The state before the step, with what goes struck through and what comes framed."""
    after = step.clauses or {}
    before = after if step.before is None else step.before
    items = []
    for number, clause in sorted({**after, **before}.items()):
        staying = list(after.get(number, clause))
        emphases: list[Emphasis] = []
        for literal in clause:
            if literal not in staying:
                emphases.append("struck")
                continue
            staying.remove(literal)
            is_the_cause = step.rule == FAILED and number in step.used
            emphases.append("focus" if literal == step.literal or is_the_cause else "plain")
        style: Style = "reason" if number in step.used else "plain"
        if number not in after:
            style = "struck"
        elif number not in before or (not clause and number in step.used):
            style = "new" if clause else "reason"
        text = Text(marked_clause(problem, clause, emphases), style)
        # The clause that DPLL adds at a split has no number, and takes the last place.
        items.append(Item(number - 1, f"{number}.", text) if number else Item(places - 1, "+", text))
    heading = set_heading(problem, not items)
    return [Text(model_line(problem, step, is_marked=True)), Text(heading), at_most(Items(items, places), MAX_ITEMS)]
