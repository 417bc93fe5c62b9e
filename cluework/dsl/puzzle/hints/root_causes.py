"""Finds the cause of a mistake that is only a late sign of it, by looking at the whole statement."""

import re
from bisect import bisect_right
from collections.abc import Sequence

from cluework.base.errors import Mistake, Span
from cluework.base.limits import OverLimit
from cluework.dsl.puzzle.hints.other_notations import COMMENT_HINT
from cluework.dsl.puzzle.hints.warnings import LIKE_A_COMMENT, is_likely_one_number, with_commas

_GRID = r"(?:const|given)\b[^=]*=\s*\["
_LIKE_CELLS = r"#[-#\s\d.,;|_·*xXoO]*(?:\]|$)"
_SUDOKU_CELLS = r"[\d._·]{81}"


def true_cause(mistake: Mistake, statements: Sequence[Span], text: str, code: str) -> Mistake:
    """The mistake to report: a likelier cause in the same statement, or else the one that was found."""
    if mistake.span is None or isinstance(mistake, OverLimit) or mistake.span.start > len(text):
        return mistake
    statement = statements[max(0, bisect_right(statements, mistake.span.start, key=lambda span: span.start) - 1)]
    if re.compile(_SUDOKU_CELLS).fullmatch(code, *statement):
        hint = "Put it in a table for the cells, as in: given cell = [...]"
        return Mistake(statement, "this looks like the grid of a Sudoku, which is not a formula", hint)
    found = _comment_line(statement, code) or _hash_as_a_cell(mistake, statement, text, code)
    return found or _thousands(mistake, statement, code) or mistake


def refuse_bare_sudoku(code: str) -> None:
    """Raises if the text is just the grid of a Sudoku. Call this only for text that failed to read."""
    first_line = code.strip().partition("\n")[0].strip()
    rows = [line for line in code[:2000].split("\n") if "--" not in line]
    cells = re.sub(r"[\s|,;!\u2500-\u257f]", "", "".join(rows))
    if re.fullmatch(_SUDOKU_CELLS, first_line) or re.fullmatch(_SUDOKU_CELLS, cells):
        hint = (
            "For the rules, run: cluework examples sudoku -o sudoku.puz\n"
            "Then put your grid between the square brackets of its 'given cell = [...]'."
        )
        raise Mistake(None, "this looks like the grid of a Sudoku, but a puzzle needs its rules too", hint)


def _comment_line(statement: Span, code: str) -> Mistake | None:
    line_start = code.rfind("\n", 0, statement.start) + 1
    for line in LIKE_A_COMMENT.finditer(code, line_start, statement.end):
        if not re.match(r"\s*\w+\s*[=<>!]", line["rest"]):
            return Mistake(Span(*line.span("sign")), "this is not how a comment starts", COMMENT_HINT)
    return None


def _hash_as_a_cell(mistake: Mistake, statement: Span, text: str, code: str) -> Mistake | None:
    grid = re.compile(_GRID).match(code, *statement)
    if grid is None or not re.search(r"\brow\b|never closed", mistake.message):
        return None
    is_closed = code[statement.end - 1] == "]"
    end = statement.end if is_closed else (text + "\n").index("\n", statement.end)
    for comment in re.compile("#.*").finditer(text, grid.end(), end):
        if re.match(_LIKE_CELLS, comment[0]):
            message = "'#' starts a comment, even in a table, so the rest of this line is lost"
            hint = "Write 1 for a filled cell and 0 for an empty one. A '.' gives no value at all."
            return Mistake(Span(comment.start(), comment.start() + 1), message, hint)
    return None


def _thousands(mistake: Mistake, statement: Span, code: str) -> Mistake | None:
    assert mistake.span is not None
    for number in with_commas(code, statement):
        is_touched = mistake.span.start < number.end() and number.start() < mistake.span.end
        before = code[max(0, number.start() - 1) : number.start()]
        is_arguments = before == "(" and not is_likely_one_number(number)
        if is_touched and not is_arguments and before not in ("$", "€", "£", "¥"):
            hint = f"If {number[0]} is one number, write {number[0].replace(',', '')}, with no thousands comma."
            return Mistake(mistake.span, mistake.message, hint)
    return None
