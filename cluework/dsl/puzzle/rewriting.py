"""Writes `given` tables as puzzle text, and takes them out of a puzzle's text."""

import re
from collections.abc import Container, Mapping

from cluework.base.budget import Budget
from cluework.base.errors import Span
from cluework.base.source import Source
from cluework.base.text import digits, width
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.domains import Domain, Kind, Value, write_key, write_value
from cluework.dsl.puzzle.reading.cleaning import code_of, plain_name
from cluework.dsl.puzzle.reading.grammar import parse_puzzle


def without_tables(source: Source, names: Container[str], budget: Budget) -> Source:
    """The source with the `given` tables of these unknowns blanked, so that all else keeps its place."""
    text, code = source.text, code_of(source.text)
    for statement in parse_puzzle(code, budget).statements:
        if isinstance(statement, syntax.Given) and statement.name.text in names:
            start, end = code.rindex("given", 0, statement.name.span.start), statement.table.span.end
            text = text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]
    return source.rewritten(text)


def rules_only(source: Source, names: Container[str], overrides: Mapping[str, int], budget: Budget) -> str:
    """A valid puzzle's text without the `given` tables of some unknowns, and with the overrides written in."""
    text, code = source.text, code_of(source.text)
    overrides = {plain_name(name): value for name, value in overrides.items()}
    for statement in reversed(parse_puzzle(code, budget).statements):
        match statement:
            case syntax.Const(signature, value) if signature.name.text in overrides:
                # The value's span may leave out the brackets around it.
                start = code.index("=", signature.name.span.end) + 1
                closing = re.compile(r"(\s*\))*").match(code, value.span.end)
                end = closing.end() if closing else value.span.end
                text = f"{text[:start]} {digits(overrides[signature.name.text])}{text[end:]}"
            case syntax.Given(unknown, table) if unknown.text in names:
                start = code.rindex("given", 0, unknown.span.start)
                source.warn(Span(start, unknown.span.end), "this table is left out, and the new one takes its place")
                before = re.sub(r"# Generated with --seed -?\d+\.\n\Z", "", text[:start])
                text = before + re.sub(r"\A[ \t]*;?[ \t]*", "", text[table.span.end :])
    return text


def _entry(value: Value | None) -> str:
    if value is None:
        return "."
    return str(int(value)) if isinstance(value, bool) else write_value(value)


def given_table(family: tree.Family, entries: Mapping[tree.Arguments, Value]) -> str:
    """The `given` statement for these entries of an unknown. It is empty for a map that would have none."""
    if family.domain.kind is Kind.TUPLE:  # A table holds no tuples, so each entry is a clue.
        given = [key for key in family.arguments() if key in entries]
        return "\n".join(f"{write_key(family.name, key)} = {write_value(entries[key])}" for key in given)
    if family.keys:
        pairs = [f"  {write_value(key)}: {_entry(entries[key])}," for key in family.arguments() if key in entries]
        return "\n".join([f"given {family.name} = {{", *pairs, "}"]) if pairs else ""
    return f"given {family.name} = {table_text(family.parameters, entries)}"


def table_text(parameters: tuple[Domain, ...], entries: Mapping[tree.Arguments, Value]) -> str:
    """A table in square brackets, with a row for each first argument and `.` for a gap."""
    cells = [_entry(entries.get(arguments)) for arguments in tree.combinations(parameters)]
    if len(parameters) < 2 or not cells:
        return f"[{' '.join(cells)}]"
    room, length = max(map(width, cells)), len(cells) // parameters[0].size
    cells = [" " * (room - width(cell)) + cell for cell in cells]
    rows = ["  " + " ".join(cells[start : start + length]) for start in range(0, len(cells), length)]
    return "\n".join(["[", *rows, "]"])
