"""Reads the tables of `const` and `given`: grids in square brackets, maps and relations in braces."""

import re
from collections.abc import Iterator
from functools import cached_property
from math import prod
from typing import Any, NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import read_integer
from cluework.base.text import did_you_mean, plural, shorten
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.domains import Domain, Kind, Value, kind_of, show_key, show_value, write_value
from cluework.dsl.puzzle.hints.amounts import why_not_a_number
from cluework.dsl.puzzle.reading.cleaning import code_of
from cluework.dsl.puzzle.tables.cutting import BLANKS, FRAME, SEPARATORS, Layout, TableText, characters_of, is_empty
from cluework.dsl.puzzle.tables.sheets import sheet_layouts
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import WORD, Excused, Token

_BRACED_PART = words.STRING + r"|[-+]\s*\d[\w.]*|(?:(?<=:)|(?<=: ))\d+:\d\d\w*|[$€£¥]?\d[\w.]*|\w+|[^\s,;|]"
_PLAIN_KEY = r"(?<=[{)])[\s,]*+(\(( *+-?\w++(?: *+, *+-?\w++)*+ *+)\))"


class Entry(NamedTuple):
    """One entry of a table. The value is None in a relation, which only lists its keys."""

    arguments: tree.Arguments
    value: Token | None
    span: Span


def unquoted(token: Token) -> Token:
    """The name in a string. Any other token comes back as the same object."""
    return Token(words.name_in(token), token.span) if re.fullmatch(words.STRING, token.text) else token


class TableReader:
    """Reads the text of one table, for a `name` with these `parameters`."""

    def __init__(
        self,
        scope: Scope,
        name: str,
        parameters: tuple[Domain, ...],
        table: Token,
        budget: Budget,
        keys: Domain | None = None,
    ) -> None:
        """`keys` are the combinations of arguments that there are, if not all."""
        self.keys = keys
        self.scope, self.name, self.parameters, self.budget = scope, name, parameters, budget
        self.span, self._may_hold_names = table.span, False
        self.code = Snippet(table.text, table.span.start, budget)

    @cached_property
    def text(self) -> TableText:
        """The text, ready to be cut. Beside `"7b"`, or where names are wanted, `"7"` is a name too."""
        quoted = set(re.findall(words.STRING, self.code))
        are_codes = any(re.fullmatch(r'"(?:0\w+|\d+[^\W\d]\w*)"', each) for each in quoted)
        if not are_codes and not (self._may_hold_names and '""' not in quoted):
            quoted &= self.scope.file_at(self.span).quoted_names if quoted else set()
        return TableText(self.code, self.scope.source.whole_text[slice(*self.span)], quoted - {'""'})

    def entries(self, values: Domain | None = None) -> list[Entry]:
        """The entries, without the gaps. `values` is the domain of the unknown that a `given` fills."""
        text = self.code
        if text[0] not in "[{":
            if self.parameters:
                hint = "Write it as [1 2 3], {a: 1, b: 2} or {(a, b), (b, c)}."
                raise Mistake(self.span, f"'{self.name}' has arguments, so it needs a table", hint)
            return [Entry((), text.token(0, len(text)), self.span)]
        self.refuse_nesting()
        entries = self._grid(values) if text[0] == "[" else self._plain_relation() or self._braced()
        for arguments, _, span in entries:
            if self.keys and arguments not in self.keys.members:
                raise Mistake(span, f"there is no {show_key(self.name, arguments)}: it is declared on {self.keys}")
        return entries

    def refuse_nesting(self) -> None:
        """Raises if a square bracket or a brace stands inside the table, or anything after it."""
        text = self.code
        if not any(bracket in text[1:-1] for bracket in "[]{}"):
            return
        marks = re.compile(rf"{words.STRING}|[][{{}}]").finditer(text, 1)
        inner = next((mark for mark in marks if len(mark[0]) == 1), None)
        if inner and inner[0] in "[{":
            hint = "Separate the rows of a grid by line ends or ';', and write a key as (a, b)."
            raise Mistake(text.token(*inner.span()).span, "tables do not nest", hint)
        if inner and inner.end() < len(text):
            raise Mistake(text.token(inner.end(), len(text)).span, "nothing can follow a table")

    def is_relation(self, entries: list[Entry]) -> bool:
        """Whether the table is in braces, and lists only keys."""
        return self.code[0] == "{" and all(entry.value is None for entry in entries)

    def literal(self, token: Token) -> Value:
        """The value that an entry spells. A name that is not declared yet comes back as it is."""
        text = token.text
        if text.isdecimal() or re.fullmatch(r"[-+]\s*\d+", text):
            return read_integer("".join(text.split()), token.span)
        if re.fullmatch(words.STRING, text):
            return words.name_in(token)
        if text.lower() in ("true", "false", "⊤", "⊥"):
            return text[0] in "tT⊤"
        if not re.fullmatch(WORD, Snippet(text, 0, self.budget)):
            if why := why_not_a_number(text, code_of(self.scope.source.whole_text)):
                raise Mistake(token.span, *why)
            hint = "An entry is an integer or a name. Write '.' for no entry."
            raise Mistake(token.span, f"'{shorten(text, 30)}' cannot be an entry of a table", hint)
        meaning = self.scope.find(token)
        return meaning.value if isinstance(meaning, tree.Constant) and isinstance(meaning.value, int | str) else text

    def member(self, token: Token, domain: Domain, role: str) -> Value:
        """The value of an entry that must be in the domain. `role` is what a message calls the domain's values."""
        value = self.literal(token)
        if domain.kind is Kind.TRUTH and value in (0, 1):
            return bool(value)
        if kind_of(value) is domain.kind and value in domain.members:
            return value
        if token.text in self.scope.excused:
            raise Excused
        hint = did_you_mean(token.text, map(write_value, domain.values)) if domain.kind is Kind.NAME else None
        if isinstance(value, str) and domain.kind is Kind.NUMBER and value != token.text:
            hint = "A number takes no quotes."
        if token.text in ("x", "X") and domain.kind is Kind.NUMBER:
            hint = "Write '.' where there is no entry."
        choices = "1, 0, true and false" if domain.kind is Kind.TRUTH else domain.spelled_out()
        message = f"'{shorten(token.text, 30)}' is not among the {role} of {self.name}: {choices}"
        raise Mistake(token.span, message, hint)

    # Grids

    def _grid(self, values: Domain | None) -> list[Entry]:
        for domain in self.scope.replaced:
            if any(parameter.values is domain.values for parameter in self.parameters):
                message = f"{self.name} is written in the order of the file's own {domain}, which the data has replaced"
                raise Mistake(self.span, message, f"Give {self.name} as data too, or as a map from members to entries.")
        compact = values is not None and _is_one_character(values)
        self._may_hold_names = values is None or values.kind is Kind.NAME
        zero_is_blank = compact and values is not None and 0 not in values.members
        blanks = (*BLANKS, "0") if zero_is_blank else BLANKS
        cells = self._best_layout(compact).cells  # This comes first, since it refuses a domain too large to list.
        places = zip(tree.combinations(self.parameters), cells, strict=True)
        return [Entry(arguments, cell, cell.span) for arguments, cell in places if cell.text not in blanks]

    def _best_layout(self, compact: bool) -> Layout:
        """The first that fits the table's size. If none does, the nearest one is blamed."""
        size = prod(domain.size for domain in self.parameters)
        height = self.parameters[0].size if size and len(self.parameters) > 1 else 1
        misfits = []
        for layout in self._layouts(size // height, compact):
            mistake = self._misfit(layout, size, compact)
            if mistake is None:
                self._warn_of_indentation(layout)
                return layout
            good_rows = [row for row in layout.rows if len(row.cells) == size // height]
            cells_off = sum(abs(len(row.cells) - size // height) for row in layout.rows)
            misfits.append(((-len(good_rows), cells_off), mistake))
        raise min(misfits, key=lambda misfit: misfit[0])[1]

    def _layouts(self, width: int, compact: bool) -> Iterator[Layout]:
        """The layouts to try. The size is known, so the typed one is first, unless the text is plainly a sheet's."""
        rows = self.text.typed_rows(FRAME, self._characters if compact else None)
        typed = Layout([row for row in rows if not row.is_ruled])
        quoted = [cell.text for cell in typed.cells if cell.text[0] == '"']
        has_quoted_fields = '""' in quoted or (bool(quoted) and not self._may_hold_names)
        if not self.text.has_empty_fields and not has_quoted_fields:
            yield typed
        if sheets := sheet_layouts(self.text):
            yield from self._sheets_for(width, sheets)
        elif self.text.has_empty_fields:
            yield Layout([row for row in self.text.sheet_rows(",") if row.cells and not row.is_ruled], separator=",")
            return
        if has_quoted_fields:
            yield typed

    def _sheets_for(self, width: int, sheets: list[Layout]) -> Iterator[Layout]:
        """A spreadsheet's layouts, with those that only a known width suggests before and after them."""
        if sheets[0].separator == "\t":
            rows = [row for row in self.text.sheet_rows("\t") if not row.is_ruled]
            kept = [row for row in rows if len(row.cells) == width or not all(map(is_empty, row.cells))]
            yield Layout(kept, separator="\t")
        yield from sheets
        yield from (layout.widened(width) for layout in sheets if layout.is_open and layout.width < width)

    def _warn_of_indentation(self, layout: Layout) -> None:
        firsts = [row.cells[0] for row in layout.rows]
        if layout.separator == "\t" and firsts and all(map(is_empty, firsts)):
            message = "every row starts with a tab, which is read as an empty first cell"
            self.scope.source.warn(firsts[0].span, message, "If it only indents, then each row lacks an entry.")

    def _characters(self, token: Token) -> list[Token]:
        meaning = self.scope.find(token)
        is_a_number = isinstance(meaning, tree.Constant) and isinstance(meaning.value, int)
        is_whole = is_a_number or unquoted(token) is not token or token.text.lower() in ("true", "false")
        return [token] if is_whole else characters_of(token)

    def _misfit(self, layout: Layout, size: int, compact: bool) -> Mistake | None:
        rows, hint = layout.rows, "Write '.' where there is no entry."
        if layout.separator:
            hint = f"An empty cell between {SEPARATORS[layout.separator]}s counts as an entry. {hint}"
        total = sum(len(row.cells) for row in rows)
        if len(self.parameters) < 2 or (compact and len(rows) == 1 and total == size):
            message = f"this row of {self.name} has {plural(total, 'entry', 'entries')}, but needs {size:,}"
            return None if total == size else Mistake(self.span, message, hint)
        first = self.parameters[0]
        height = first.size if size else 0
        for number, row in enumerate(rows[:height], 1):
            if len(row.cells) != size // height:
                entries = plural(len(row.cells), "entry", "entries")
                message = f"row {number} of {self.name} has {entries}, but needs {size // height:,}"
                return Mistake(row.span, message, hint)
        needs = f"{self.name} needs {plural(height, 'row')}, one for each of {first}"
        if len(rows) > height:
            return Mistake(rows[height].span, f"row {height + 1} is one too many: {needs}")
        if len(rows) < height:
            return Mistake(Span(self.span.end - 1, self.span.end), f"row {len(rows) + 1} is missing: {needs}")
        return None

    # Maps and relations

    def _plain_relation(self) -> list[Entry] | None:
        """The quick way through a big relation, if each key is written as `(1, 2)` or `(a, b)` and is in range."""
        members = [{write_value(v): v for v in d.values} if d.size <= len(self.code) else {} for d in self.parameters]
        text, offset, entries, end = self.code, self.code.offset, {}, 1
        for key in re.compile(_PLAIN_KEY).finditer(text.written):
            self.budget.check()
            parts = key[2].replace(" ", "").split(",")
            arguments: tuple[Any, ...] = tuple(map(dict.get, members, parts))
            if key.start() != end or len(parts) != len(members) or None in arguments:
                return None
            start, end = key.span(1)
            entries[arguments] = Entry(arguments, None, Span(offset + start, offset + end))
        return None if text[end:-1].strip(", \t\n") else list(entries.values())

    def _braced(self) -> list[Entry]:
        parts = [self.code.token(*part.span()) for part in re.compile(_BRACED_PART).finditer(self.code, 1)]
        parts.reverse()
        entries: dict[tree.Arguments, Entry] = {}
        is_map = any(":" in part.text and unquoted(part) is part for part in parts)
        while len(parts) > 1:
            self.budget.check()
            arguments, span = self._key(parts)
            value = None
            if is_map:
                if parts.pop().text != ":" or len(parts) < 2:
                    raise Mistake(span, "this key has no value", "In a map every entry is key: value.")
                value = parts.pop()
                span = span.to(value.span)
            if is_map and arguments in entries:
                raise Mistake(span, f"{show_key(self.name, arguments)} has two entries")
            entries[arguments] = Entry(arguments, value, span)
        return [entry for entry in entries.values() if entry.value is None or entry.value.text not in BLANKS]

    def _key(self, parts: list[Token]) -> tuple[tree.Arguments, Span]:
        first = last = parts.pop()
        key = [first]
        if first.text == "(":
            key = []
            while len(parts) > 1:
                last = parts.pop()
                if last.text == ")":
                    break
                key.append(last)
        span = first.span.to(last.span)
        if len(key) != len(self.parameters):
            for token in key:
                self.literal(token)
            takes = plural(len(self.parameters), "argument")
            hint = "Write a key with several parts in brackets: (a, b)." if len(key) == 1 else None
            raise Mistake(span, f"{self.name} takes {takes}, but this key has {len(key)}", hint)
        return tuple([self.member(t, d, "arguments") for t, d in zip(key, self.parameters, strict=True)]), span


def _is_one_character(values: Domain) -> bool:
    return values.kind is Kind.TRUTH or (values.size <= 200 and all(len(show_value(v)) == 1 for v in values.values))
