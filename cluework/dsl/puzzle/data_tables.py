"""Reads a table that has no domains, and so takes its shape from its text: a list, a grid or a list of lists."""

import re

from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, Domain, Group, Kind, Type, Value, kind_of
from cluework.dsl.puzzle.grids import Row, characters_of, readings
from cluework.dsl.puzzle.tables import BLANKS, TableReader
from cluework.dsl.puzzle.words import STRING
from cluework.dsl.tokens import Token

_SIGNS = ("?", "<", ">", "^")
# With no size to go by, a cell or a row that is taken for a comment or a ruled line would be lost unnoticed.
_LOOKS_LIKE_CELLS = {
    r"(?P<sign>#)(?:[ \t,]*(?:[-#.,;|_·*]|\d+|[^\W\d]\b))*[ \t]*(?:\]|$)": "starts a comment, even in a table",
    r"^[ \t]*(?P<sign>-)(?:[ \t,]+-)+[ \t]*$": "makes a ruled line here, not a row",
    r"^[^-=─━═#\n]*?(?<![^\s[;])(?P<sign>[+*])(?![^\s\];])[^-=─━═#\n]*$": "is only part of a frame here",
}
_LIST = r"[\s,;]*\[([^][]*)\]"


def read_data(reader: TableReader) -> tree.Table:
    text = reader.text
    _refuse_lost_cells(reader)
    if re.match(r"\[[\s,;]*\[", text):
        lists = _lists(reader)
        entries: dict[tree.Arguments, Value] = {(at,): values for at, (values, _) in enumerate(lists, 1)}
        spans: dict[tree.Arguments, Span] = {(at,): span for at, (_, span) in enumerate(lists, 1)}
        return tree.Table(reader.name, (_up_to(len(lists)),), entries, Type.set_of(NUMBER), spans, reader.span)
    reader.refuse_nesting()
    rows = _rows(reader)
    if re.search(r"[\n;]", text.rstrip("]; \t")) and rows:
        parameters: tuple[Domain, ...] = _up_to(len(rows)), _up_to(len(rows[0].cells))
    else:
        parameters = (_up_to(sum(len(row.cells) for row in rows)),)
    cells = dict(zip(tree.combinations(parameters), [cell for row in rows for cell in row.cells], strict=True))
    tokens = {key: cell for key, cell in cells.items() if cell.text not in BLANKS}
    values = {key: token.text if token.text in _SIGNS else reader.literal(token) for key, token in tokens.items()}
    of = _type(reader, values, tokens)
    if of.kind is Kind.TRUTH:
        values = {key: value for key, value in values.items() if value}
    return tree.Table(reader.name, parameters, values, of, {key: cell.span for key, cell in cells.items()}, reader.span)


def _refuse_lost_cells(reader: TableReader) -> None:
    start, end = reader.span
    written = re.sub(STRING, lambda quoted: "q" * len(quoted[0]), reader.scope.source.whole_text[start:end])
    for pattern, fault in _LOOKS_LIKE_CELLS.items():
        for found in re.finditer(pattern, written, re.MULTILINE):
            at = start + found.start("sign")
            hint = "An empty cell is '.'. Anything else is a number or a name, such as x for a black cell, or plus."
            raise Mistake(Span(at, at + 1), f"'{found['sign']}' {fault}", hint)


def _up_to(size: int) -> Domain:
    return Domain(range(1, size + 1), Kind.NUMBER)


def _lists(reader: TableReader) -> list[tuple[Group, Span]]:
    text, lists, at = reader.text, [], 1
    while found := re.compile(_LIST).match(text, at):
        tokens = [text.token(*entry.span()) for entry in re.compile(r"[^\s,]+").finditer(text, *found.span(1))]
        for token in tokens:
            if token.text in BLANKS or kind_of(reader.literal(token)) is not Kind.NUMBER:
                raise Mistake(
                    token.span, f"a list holds numbers, and '{token.text}' is not one", "An empty list is []."
                )
        at = found.end()
        lists.append((Group(map(reader.literal, tokens)), text.token(found.start(1) - 1, at).span))
    if not re.compile(r"[\s,;]*\]").fullmatch(text, at):
        raise Mistake(text.match(r"[\s,;]*\S+", at).span, "a list of lists holds only lists, each in square brackets")
    return lists


def _rows(reader: TableReader) -> list[Row]:
    """There is no size to go by, so a reading fits if its rows are all as long."""
    text = reader.text
    tabs = max(line.count("\t") for line in text.split("\n"))
    options = list(readings(text, tabs + 1, None))
    if not options[0].separator and _has_touching_entries(options[0].rows):
        options = list(readings(text, tabs + 1, characters_of))
    fitting = [reading for reading in options if len({len(row.cells) for row in reading.rows}) <= 1]
    for rows, separator in fitting:
        # A tab that only indents or trails leaves a whole column empty. One within the rows is an empty cell.
        columns = list(zip(*[row.cells for row in rows], strict=True))
        filled = [column for column in columns if any(cell.span.start < cell.span.end for cell in column)]
        if separator == "\t" and any(cell.span.start == cell.span.end for column in filled for cell in column):
            return rows
    if fitting:
        return fitting[0].rows
    rows = options[0].rows
    lengths = [len(row.cells) for row in rows]
    usual = max(lengths, key=lengths.count)
    number, odd = next((number, row) for number, row in enumerate(rows, 1) if len(row.cells) != usual)
    has, other = plural(len(odd.cells), "entry", "entries"), lengths.index(usual) + 1
    message = f"row {number} of {reader.name} has {has}, but row {other} has {usual:,}"
    raise Mistake(odd.span, message, "Write '.' where there is no entry. Lists of different lengths are [[1 1] [3]].")


def _has_touching_entries(rows: list[Row]) -> bool:
    """As in `53..7....`, or in a block of letters with no space in it."""
    cells = [cell.text for row in rows for cell in row.cells if not cell.text.startswith(('"', "“"))]
    if any(len(cell) > 1 and "." in cell and not re.fullmatch(r"\W?\d+\.\d+", cell) for cell in cells):
        return True
    return len(rows) > 1 and len(cells) == len(rows) and len(set(map(len, cells))) == 1 and len(cells[0]) > 2


def _type(reader: TableReader, values: dict[tree.Arguments, Value], tokens: dict[tree.Arguments, Token]) -> Type:
    kinds = {kind_of(value) for value in values.values()}
    if kinds == {Kind.TRUTH}:
        return TRUTH
    names: dict[Value, Token] = {}
    for key, value in values.items():
        if isinstance(value, bool):
            raise Mistake(tokens[key].span, "a table holds truth values, or numbers and names, but not both")
        if isinstance(value, str):
            names.setdefault(value, Token(value, tokens[key].span))
    if not names:
        return NUMBER
    # A room's letter may be anybody's name too, so only those that are free become names here.
    domain = Domain(tuple(names), Kind.NAME)
    reader.scope.introduce([name for name in names.values() if reader.scope.is_free_for_a_name(name)], domain)
    return Type(Kind.MIXED if Kind.NUMBER in kinds else Kind.NAME, None, frozenset(names))
