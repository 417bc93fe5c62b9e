"""A practice run as a page lays it out: things to click, and the commands that take them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from cluework.answers.classroom.practice import Replay
from cluework.answers.classroom.views.trees import MARK_STYLES
from cluework.answers.classroom.views.truth_tables import truth_letter
from cluework.logic.formula import show
from cluework.logic.problem import Problem
from cluework.solver.methods.drills.davis_putnam import DavisPutnam
from cluework.solver.methods.drills.growing import Growing
from cluework.solver.methods.drills.resolving import Resolving
from cluework.solver.methods.drills.tabulating import Tabulating
from cluework.solver.methods.step import Branch
from cluework.solver.methods.tree import has_parts

Json = dict[str, Any]


class Command(NamedTuple):
    """A button that `needs` so many things of one kind. One that `is_automatic` acts as soon as it has them."""

    rule: str
    label: str
    takes: str = ""
    needs: int = 0
    is_automatic: bool = False


def _piece(text: str, style: str = "", kind: str = "", *subjects: int) -> Json:
    """A bit of text on the page. With a kind, it can be clicked."""
    return {"text": str(text), "style": style, "kind": kind, "subjects": subjects}


def worksheet(replay: Replay) -> Json:
    """All that the page shows of a run. Its panel has `rows` of pieces, and perhaps `branches` below it."""
    drill, problem = replay.drill, replay.problem
    if isinstance(drill, DavisPutnam):
        task, commands, panel = _davis_putnam(drill, problem)
    elif isinstance(drill, Resolving):
        task, commands, panel = _resolution(drill, problem)
    elif isinstance(drill, Growing):
        task, commands, panel = _tree(drill)
    else:
        assert isinstance(drill, Tabulating)
        task, commands, panel = _table(drill, problem)
    hint = None if drill.is_over else drill.hint()
    return {
        "question": _question(replay),
        "instructions": task,
        "commands": [command._asdict() for command in commands],
        "panel": panel,
        "notes": [*map(str, replay.helpers)],
        "played": replay.played,
        "objection": replay.objection,
        "said": str(drill.said),
        "conclusion": replay.conclusion and str(replay.conclusion),
        "hint": hint and {"move": [hint[0].rule, *hint[0].subjects], "text": str(hint[1])},
    }


def _question(replay: Replay) -> str:
    goal = replay.lesson.problem.goal
    if goal is None:
        return "Is this satisfiable?"
    is_negated = not isinstance(replay.drill, Tabulating)
    return f"Does {show(goal)} follow?" + (" Its negation has been added to the premises." if is_negated else "")


def _davis_putnam(drill: DavisPutnam, problem: Problem) -> tuple[str, Sequence[Command], Json]:
    (_, model, clauses), names = drill.practice.state, problem.set_names()
    rows = [[_piece(f"{names[0]} = {problem.literals(model)}", "strong")]]
    if untried := [problem.literal(-first) for _, first in reversed(drill.practice.untried)]:
        rows[0].append(_piece(f"Still to try: {', '.join(untried)}", "note"))
    for number, clause in clauses.items():
        literals = [_piece(problem.literal(literal), "", "literal", literal) for literal in clause]
        listed = [piece for literal in literals for piece in (_piece(","), literal)][1:]
        body = [_piece("{"), *listed, _piece("}")] if clause else [_piece(problem.clause(()))]
        rows.append([_piece(f"{number}.", "number", "clause", number), *body])
    commands = [
        Command("unit", "Unit", "literal", 1),
        Command("pure", "Pure", "literal", 1),
        Command("split", "Split", "literal", 1),
        Command("subsumption", "Subsumed", "clause", 1),
        Command("fail", "Branch fails"),
        Command("satisfiable", "Model found"),
    ]
    task = "Click a literal or a clause's number and then a rule, until no clause is left or every branch fails."
    return task, commands, {"rows": rows if clauses else [*rows, [_piece("No clause is left.")]]}


def _resolution(drill: Resolving, problem: Problem) -> tuple[str, Sequence[Command], Json]:
    rows = []
    for number, (clause, parents, atom, _) in drill.derivation.lines.items():
        origin = f"from {parents[0]} and {parents[1]} on {problem.literal(atom)}" if parents else ""
        text = _piece(problem.clause(clause), "", "clause", number)
        rows.append([_piece(f"{number}.", "number"), text, _piece(origin, "note")])
    commands = [Command("resolve", "Resolve", "clause", 2, True), Command("saturated", "Nothing new can be derived")]
    task = "Click two clauses to resolve them, until you reach □ or nothing new can be derived."
    return task, commands, {"rows": rows}


def _tree(drill: Growing) -> tuple[str, Sequence[Command], Json]:
    path = drill.path
    known: dict[Branch, Json] = {(): {"rows": [], "branches": []}}
    formulas = {number: formula for formula, number in path.lines.items()}
    for branch, text, number in drill.marks:
        if branch not in known:
            known[branch] = {"rows": [], "branches": []}
            known[branch[:-1]]["branches"].append(known[branch])
        if number in formulas and not drill.is_over:
            is_used = formulas[number] not in path.pending and has_parts(formulas[number])
            row = [_piece(text, "", "line", number), _piece("✓" if is_used else "", "good")]
        else:
            row = [_piece(text, MARK_STYLES.get(text[0], "" if drill.is_over else "muted"))]
        known[branch]["rows"].append(row)
    commands = [
        Command("stack", "Stack", "line", 1),
        Command("branch", "Branch", "line", 1),
        Command("close", "Close", "line", 1 if False in path.lines else 2),
        Command("open", "Stays open"),
    ]
    task = "Click a line and say whether it stacks or branches, or click two that contradict and close the branch."
    return task, commands, known[()]


def _table(drill: Tabulating, problem: Problem) -> tuple[str, Sequence[Command], Json]:
    roles = {formula: "premise" for _, formula in problem.premises}
    if problem.goal is not None:
        roles[problem.goal] = "goal"
    rows = [[_piece(""), *(_piece(roles.get(column, ""), "note") for column in drill.columns)]]
    rows.append([_piece(""), *(_piece(show(column), "strong") for column in drill.columns)])
    for row in range(1, len(drill.rows) + 1):
        rows.append([_piece(f"{row}.", "number", "" if drill.empty else "row", row)])
        for column in range(1, len(drill.columns) + 1):
            letter = _piece(truth_letter(drill.value(row, column)))
            rows[-1].append(_piece("?", "", "cell", row, column) if (row, column) in drill.empty else letter)
    commands = [Command("true", "True", "cell", 1), Command("false", "False", "cell", 1)]
    if not drill.empty:
        commands = [Command("row", "Row", "row", 1, True), Command("none", f"No row is a {drill.wanted}")]
    task = f"Say whether each cell is true or false, then click a row that is a {drill.wanted}, or say that none is."
    return task, commands, {"rows": rows, "isTable": True, "first": next(iter(drill.empty), None)}
