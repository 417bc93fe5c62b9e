"""Reads a table that has no domains, and so takes its shape from its text: a list, a grid or a list of lists."""

import re
from collections.abc import Callable, Iterator
from functools import cached_property

from cluework.base.errors import Mistake, Span
from cluework.base.text import plural
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.data.entries import TableReader
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, Domain, Group, Kind, Type, Value, kind_of
from cluework.dsl.puzzle.tables.cutting import BLANKS, CORNERS, Layout, TableText
from cluework.dsl.puzzle.tables.layouts import layouts_of, reshaped
from cluework.dsl.tokens import Token

Speller = Callable[[Token], Value | None]
"""Gives the value of a cell, or None for a gap."""

_SIGNS = ("?", "<", ">", "^")
_LONGEST_ENTRY = 15
_LIST = r"[\s,;]*\[([^][]*)\]"
_ENTRY_HINT = "An empty cell is '.'. Anything else is a number or a name, such as x for a black cell, or plus."


def up_to(size: int) -> Domain:
    """The numbers from 1."""
    return Domain(range(1, size + 1), Kind.NUMBER)


class Shapeless:
    """The text of such a table, with the layouts that it allows."""

    def __init__(self, name: str, text: TableText) -> None:
        self.name, self.text = name, text

    @cached_property
    def layouts(self) -> list[Layout]:
        """The layouts that keep its own rows, with the likely ones first."""
        distinct: dict[object, Layout] = {}
        for layout in sorted(layouts_of(self.text), key=lambda layout: not layout.is_likely):
            distinct.setdefault((layout.contents, layout.is_open), layout)
        return list(distinct.values())

    @cached_property
    def likely(self) -> list[Layout]:
        """The layouts that its text alone leaves open."""
        return [layout for layout in self.layouts if layout.is_likely and not layout.is_ragged]

    def all_layouts(self) -> Iterator[Layout]:
        """All that `needs` may choose from."""
        yield from (layout for layout in self.layouts if not layout.is_ragged)
        yield from reshaped(self.text, self.layouts)

    def refuse_ragged(self, layout: Layout) -> None:
        """Blames the first row that is not as long as most."""
        if not layout.is_ragged:
            return
        lengths = [len(row.cells) for row in layout.rows]
        usual = max(dict.fromkeys(lengths), key=lengths.count)
        number, odd = next((number, row) for number, row in enumerate(layout.rows, 1) if len(row.cells) != usual)
        for cell in odd.cells:
            if cell.text == "#" and sum(other.text == "#" for other in layout.cells) == 1:
                raise hash_as_a_cell(cell)
        has, other = plural(len(odd.cells), "entry", "entries"), lengths.index(usual) + 1
        message = f"row {number} of {self.name} has {has}, but row {other} has {usual:,}"
        hint = "Write '.' where there is no entry. Lists of different lengths are [[1 1] [3]]."
        raise Mistake(odd.span, message, hint)

    def refuse_as_a_grid(self, layout: Layout) -> None:
        """Raises if it is no grid. One column of long entries is rather a grid of touching ones, with a slip."""
        self.refuse_ragged(layout)
        if len(layout.cells) == 1 and len(only := layout.cells[0].text.strip('"')) > _LONGEST_ENTRY:
            message = f"{self.name} is {plural(len(only), 'character')} in one entry, which make no grid that fits"
            raise Mistake(layout.cells[0].span, message, "Count them, and leave out any quotes around them.")
        if layout.form == "grid" and layout.width == 1 and not layout.separator:
            for other in self.layouts:
                self.refuse_ragged(other)


def hash_as_a_cell(cell: Token) -> Mistake:
    """The mistake for a `#` that nothing has given a meaning."""
    return Mistake(cell.span, "'#' starts a comment, but what follows looks like cells of the table", _ENTRY_HINT)


def value_in(reader: TableReader, cell: Token) -> Value | None:
    """What a cell holds by the language's own spellings, or None for a gap."""
    if cell.text == "#":
        raise hash_as_a_cell(cell)
    if cell.text in BLANKS:
        return None
    if cell.text in CORNERS:
        raise Mistake(cell.span, f"'{cell.text}' is only part of a frame here", _ENTRY_HINT)
    return cell.text if cell.text in _SIGNS else reader.literal(cell)


def entries_of(layout: Layout, speller: Speller) -> dict[tree.Arguments, Value]:
    """The values of a layout, with none for its gaps."""
    if layout.form == "lists":
        lists = [[value for value in map(speller, row.cells) if value is not None] for row in layout.rows]
        return {(at,): Group(values) for at, values in enumerate(lists, 1)}
    places = zip(tree.combinations(tuple(map(up_to, layout.size))), layout.cells, strict=True)
    return {key: value for key, cell in places if (value := speller(cell)) is not None}


def table_of(reader: TableReader, layout: Layout, entries: dict[tree.Arguments, Value]) -> tree.Table:
    """The table with these entries. Its names become known."""
    parameters = tuple(map(up_to, layout.size))
    places = [row.span for row in layout.rows] if layout.form == "lists" else [cell.span for cell in layout.cells]
    spans = dict(zip(tree.combinations(parameters), places, strict=True))
    of = Type.set_of(NUMBER) if layout.form == "lists" else _type(reader, entries, spans)
    if of.kind is Kind.TRUTH:
        entries = {key: value for key, value in entries.items() if value}
    return tree.Table(reader.name, parameters, entries, of, spans, reader.span)


def opens_nested_lists(text: str) -> bool:
    """Whether a written table starts with two square brackets."""
    return re.match(r"\[[\s,;]*\[", text) is not None


def nested_lists(reader: TableReader) -> tree.Table | None:
    """The table, if it is written as `[[2 1] [] [3]]`."""
    text, at = reader.text.code, 1
    if not opens_nested_lists(text):
        return None
    entries: dict[tree.Arguments, Value] = {}
    spans: dict[tree.Arguments, Span] = {}
    while found := re.compile(_LIST).match(text, at):
        tokens = [text.token(*entry.span()) for entry in re.compile(r"[^\s,]+").finditer(text, *found.span(1))]
        key, at = (len(entries) + 1,), found.end()
        entries[key], spans[key] = _list(reader, tokens), text.token(found.start(1) - 1, at).span
    if not re.compile(r"[\s,;]*\]").fullmatch(text, at):
        raise Mistake(text.match(r"[\s,;]*\S+", at).span, "a list of lists holds only lists, each in square brackets")
    return tree.Table(reader.name, (up_to(len(entries)),), entries, Type.set_of(NUMBER), spans, reader.span)


def _list(reader: TableReader, tokens: list[Token]) -> Group:
    for token in tokens:
        if token.text in BLANKS or kind_of(reader.literal(token)) is not Kind.NUMBER:
            raise Mistake(token.span, f"a list holds numbers, and '{token.text}' is not one", "An empty list is [].")
    return Group(map(reader.literal, tokens))


def _type(reader: TableReader, values: dict[tree.Arguments, Value], spans: dict[tree.Arguments, Span]) -> Type:
    kinds = {kind_of(value) for value in values.values()}
    if kinds == {Kind.TRUTH}:
        return TRUTH
    names: dict[Value, Token] = {}
    for key, value in values.items():
        if isinstance(value, bool):
            raise Mistake(spans[key], "a table holds truth values, or numbers and names, but not both")
        if isinstance(value, str):
            names.setdefault(value, Token(value, spans[key]))
    if not names:
        return NUMBER
    # A room's letter may be anybody's name too, so only those that are free become names here.
    domain = Domain(tuple(names), Kind.NAME)
    reader.scope.introduce([name for name in names.values() if reader.scope.is_free_for_a_name(name)], domain)
    return Type(Kind.MIXED if Kind.NUMBER in kinds else Kind.NAME, None, frozenset(names))
