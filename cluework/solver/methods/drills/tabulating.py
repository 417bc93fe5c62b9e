"""A truth table, with the student filling in each cell and then reading the verdict off it."""

from collections.abc import Sequence

from cluework.base.text import listing
from cluework.logic.clauses import Literal
from cluework.logic.formula import Atom, Compound, Not, show
from cluework.logic.problem import Problem
from cluework.solver.methods.drills.drill import NO_SUCH_MOVE, Action
from cluework.solver.methods.step import SATISFIED, Settings
from cluework.solver.methods.table import columns, table

TRUE, FALSE, ROW, NONE = "true", "false", "row", "none"


class Tabulating:
    """Rows and columns count from 1. The atoms' columns are filled in from the start."""

    def __init__(self, problem: Problem) -> None:
        self.columns, self.rows = columns(problem), list(table(problem, Settings()))
        self.wanted = "model" if problem.goal is None else "countermodel"
        open_columns = [at for at, column in enumerate(self.columns, 1) if not isinstance(column, Atom | bool)]
        self.empty = {(row, column): None for column in open_columns for row in range(1, len(self.rows) + 1)}
        self.is_over, self.said = False, ""
        self.model: Sequence[Literal] | None = None

    def value(self, row: int, column: int) -> bool:
        return (self.rows[row - 1].row or {})[self.columns[column - 1]]

    def play(self, move: Action) -> str | None:
        if self.is_over:
            return "The table is finished."
        if move.rule in (TRUE, FALSE) and move.subjects in self.empty:
            row, column = move.subjects
            if self.value(row, column) != (move.rule == TRUE):
                return self._working(row, column)
            del self.empty[row, column]
            self.said = (
                "" if self.empty else f"The table is full. Click a row that is a {self.wanted}, if there is one."
            )
            return None
        is_a_row = move.rule == ROW and len(move.subjects) == 1 and 0 < move.subjects[0] <= len(self.rows)
        if not is_a_row and move != Action(NONE):
            return NO_SUCH_MOVE
        if self.empty:
            return "Fill in the whole table first."
        marked = self._marked()
        if is_a_row and move.subjects[0] not in marked:
            return f"Row {move.subjects[0]} is no {self.wanted}. {self.rows[move.subjects[0] - 1].text}"
        if marked and not is_a_row:
            return f"Look at row {marked[0]}. {self.rows[marked[0] - 1].text}"
        self.is_over, self.model = True, self.rows[move.subjects[0] - 1].model if is_a_row else None
        self.said = self.rows[move.subjects[0] - 1].text if is_a_row else f"No row is a {self.wanted}."
        return None

    def _marked(self) -> list[int]:
        return [number for number, step in enumerate(self.rows, 1) if step.rule == SATISFIED]

    def _working(self, row: int, column: int) -> str:
        formula, values = self.columns[column - 1], self.rows[row - 1].row or {}
        assert isinstance(formula, Not | Compound)
        parts = [f"{show(part)} is {'true' if values.get(part, part) else 'false'}" for part in formula.operands]
        return f"In row {row}, {listing(parts)}, so {show(formula)} is {'true' if values[formula] else 'false'}."

    def hint(self) -> tuple[Action, str]:
        for cell in self.empty:
            return Action(TRUE if self.value(*cell) else FALSE, cell), self._working(*cell)
        for number in self._marked():
            return Action(ROW, (number,)), f"Row {number}: {self.rows[number - 1].text}"
        return Action(NONE), f"No row is a {self.wanted}."
