"""A truth table, which the slides fill in row by row."""

from collections.abc import Sequence

from cluework.answers.classroom.views.common import Trace
from cluework.base.phrase import clipped, fill, separated
from cluework.base.text import plural
from cluework.logic.formula import Atom, Formula, show
from cluework.logic.notation import written
from cluework.logic.problem import Problem
from cluework.reports.document import Block, Content, Lines, Slide, Slides, Style, Table, Text
from cluework.solver.methods.step import SATISFIED, TraceStep

_WIDTH_ON_PAPER, _WIDTH_ON_A_SLIDE = 100, 104
_PAGE, _MOST_NUMBERED, _LONGEST_FORMULA = 16, 11, 160


def truth_letter(value: bool) -> str:
    """`T` or `F`."""
    return "T" if value else "F"


def _roles(problem: Problem) -> dict[Formula, str]:
    roles = {formula: origin for origin, formula in problem.premises}
    if problem.goal is not None:
        roles[problem.goal] = "the goal"
    return roles


def _width(columns: Sequence[Formula]) -> int:
    return sum(len(show(column)) + 2 for column in columns)


def _verdict_cell(problem: Problem, step: TraceStep) -> Content:
    if step.rule != SATISFIED:
        return ""
    return Text("← model", "good") if problem.goal is None else Text("← countermodel", "bad")


def _cells(step: TraceStep, columns: Sequence[Formula], roles: dict[Formula, str]) -> list[Content]:
    row = step.row or {}
    return [Text(truth_letter(row[column]), "strong" if column in roles else "plain") for column in columns]


def on_paper(trace: Trace) -> list[Block]:
    """The whole table. If it is too wide, its columns get numbers and a legend."""
    problem, columns, roles = trace.problem, list(trace.steps[0].row or {}), _roles(trace.problem)
    heads: list[str] = [*map(written, columns)]
    blocks: list[Block] = []
    if _width(columns) > _WIDTH_ON_PAPER:
        legend: list[list[Content]] = []
        for at, column in enumerate(columns):
            if not isinstance(column, Atom):
                heads[at] = f"({len(legend) + 1})"
                legend.append([heads[at], written(column), Text(roles.get(column, ""), "muted")])
        blocks.append(Table(None, legend))
    elif problem.goal is not None:
        blocks.append(Lines(_argument(problem)))
    rows = [[*_cells(step, columns, roles), _verdict_cell(problem, step)] for step in trace.steps]
    return [*blocks, Table([*heads, ""], rows)]


def _argument(problem: Problem) -> list[str]:
    lines: list[str] = []
    if problem.premises:
        lines.append(fill("Premises: {}", separated(",  ", [written(formula) for _, formula in problem.premises])))
    if problem.goal is not None:
        lines.append(fill("Goal: {}", written(problem.goal)))
    return lines


def summary(trace: Trace, has_clues: bool) -> Text:
    """What the table shows: whether the input is valid, and how many rows are models or countermodels."""
    marked, rows = sum(step.rule == SATISFIED for step in trace.steps), plural(len(trace.steps), "row")
    valid = "valid over this domain" if trace.is_finite else "valid"
    if trace.problem.goal is None:
        kind = "satisfiable" if marked else "contradictory"
        verdict = valid if marked == len(trace.steps) else kind
        return Text(f"The input is {verdict}: it is true in {marked:,} of {rows}.")
    if has_clues and marked:
        return Text(f"The argument is not valid: it has {plural(marked, 'countermodel')}.")
    if has_clues:
        return Text(f"The argument is {valid}: no row is a countermodel, so the premises contradict the negated goal.")
    if marked:
        return Text(f"Not valid: {marked:,} of {rows} {'is a countermodel' if marked == 1 else 'are countermodels'}.")
    return Text(f"{valid.capitalize()}: no row is a countermodel.")


def projected(trace: Trace) -> Slides:
    """A slide for each row, with its page of the table filled in that far."""
    pages, steps = _Pages(trace), trace.steps
    is_an_argument = trace.problem.goal is not None and not pages.names
    argument = separated(".  ", _argument(trace.problem) if is_an_argument else [])
    slides = []
    for at, step in enumerate(steps):
        page = range(at - at % _PAGE, min(len(steps), at - at % _PAGE + _PAGE))
        slides.append(Slide(f"row {at + 1}", step.text, pages.legend(step), 0, [pages.table(page, at)], argument))
    rows = range(len(steps)) if len(steps) <= _PAGE else _telling_rows(trace)
    finale = [*pages.legend(None), *([pages.table(rows[:_PAGE], len(steps))] if rows else [])]
    return Slides(slides, None, on_paper(trace), finale)


def _telling_rows(trace: Trace) -> list[int]:
    """The models or countermodels. Without any, the rows in which every premise is true."""
    marked = [at for at, step in enumerate(trace.steps) if step.rule == SATISFIED]
    premises = [formula for _, formula in trace.problem.premises]
    return marked or [at for at, step in enumerate(trace.steps) if all(map((step.row or {}).get, premises))]


class _Pages:
    """The table on slides. If subformulas do not fit, only premises and goal have columns, with a legend."""

    def __init__(self, trace: Trace) -> None:
        self.problem, self.steps, self.roles = trace.problem, trace.steps, _roles(trace.problem)
        self.columns = list(trace.steps[0].row or {})
        self.names: dict[Formula, str] = {}
        if _width(self.columns) > _WIDTH_ON_A_SLIDE:
            statements = [formula for formula in self.roles if not isinstance(formula, Atom)]
            self.names = {formula: f"({number})" for number, formula in enumerate(statements, 1)}
            self.columns = [*self.problem.atoms, *(statements if len(statements) <= _MOST_NUMBERED else [])]

    def legend(self, step: TraceStep | None) -> list[Block]:
        if not self.names:
            return []
        row = step.row if step and step.row else {}
        broken = next((formula for _, formula in self.problem.premises if row.get(formula) is False), None)
        rows: list[list[Content]] = []
        marks: list[Style] = []
        for formula, role in self.roles.items():
            text = clipped(written(formula), _LONGEST_FORMULA)
            name = "goal" if role == "the goal" and formula not in self.names else self.names.get(formula, "")
            if role == "the goal" and formula in self.names:
                text = fill("Goal: {}", text)
            rows.append([name, text, Text(truth_letter(row[formula]), "strong") if row else ""])
            marks.append("reason" if formula == broken else "plain")
        return [Table(None, rows, marks=marks)]

    def table(self, rows: Sequence[int], now: int) -> Table:
        """These rows, of which those after `now` only have the values of their atoms."""
        body: list[list[Content]] = []
        marks: list[Style] = []
        for at in rows:
            step = self.steps[at]
            cells = [*_cells(step, self.columns, self.roles), _verdict_cell(self.problem, step)]
            if at > now:
                atoms = len(self.problem.atoms)
                cells[atoms:] = [""] * (len(cells) - atoms)
            body.append(cells)
            marks.append("new" if at == now else "plain")
        return Table([*(self.names.get(column) or written(column) for column in self.columns), ""], body, marks=marks)
