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
    """The table, with rows and columns that count from 1. The atoms' columns are filled in from the start."""

    def __init__(self, problem: Problem) -> None:
        self.columns, self.rows = columns(problem), list(table(problem, Settings()))
        self.wanted = "model" if problem.goal is None else "countermodel"
        open_columns = [at for at, column in enumerate(self.columns, 1) if not isinstance(column, Atom | bool)]
        self.empty = {(row, column): None for column in open_columns for row in range(1, len(self.rows) + 1)}
        self.is_over, self.said = False, ""
        self.model: Sequence[Literal] | None = None

    def value(self, row: int, column: int) -> bool:
        """The right entry for the cell, whether or not it is filled in."""
        return (self.rows[row - 1].row or {})[self.columns[column - 1]]

    def play(self, move: Action) -> str | None:
        """Fills in a cell, or takes the verdict on a full table. Gives the objection, if any."""
        if self.is_over:
            return "The table is finished."
        if move.rule in (TRUE, FALSE) and move.subjects in self.empty:
            row, column = move.subjects
            return self._fill(row, column, move.rule == TRUE)
        if move.rule == ROW and len(move.subjects) == 1 and 0 < move.subjects[0] <= len(self.rows):
            return self._conclude(move.subjects[0])
        return self._conclude(None) if move == Action(NONE) else NO_SUCH_MOVE

    def _fill(self, row: int, column: int, value: bool) -> str | None:
        if self.value(row, column) != value:
            return self._working(row, column)
        del self.empty[row, column]
        self.said = "" if self.empty else f"The table is full. Click a row that is a {self.wanted}, if there is one."
        return None

    def _conclude(self, row: int | None) -> str | None:
        """Takes the claim that this row is a model or countermodel, or with None that no row is."""
        if self.empty:
            return "Fill in the whole table first."
        marked = self._marked()
        if row is None:
            if marked:
                return f"Look at row {marked[0]}. {self.rows[marked[0] - 1].text}"
            self.is_over, self.said = True, f"No row is a {self.wanted}."
            return None
        step = self.rows[row - 1]
        if row not in marked:
            return f"Row {row} is no {self.wanted}. {step.text}"
        self.is_over, self.model, self.said = True, step.model, step.text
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
