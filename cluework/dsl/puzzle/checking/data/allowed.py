"""The entries that `needs` allows in a table, and the other spellings that it takes for them."""

import re
from collections.abc import Sequence

from cluework.base.errors import Mistake
from cluework.base.text import listing
from cluework.dsl.puzzle import syntax
from cluework.dsl.puzzle.checking.data.entries import TableReader, unquoted
from cluework.dsl.puzzle.checking.data.shapeless import Speller, value_in
from cluework.dsl.puzzle.checking.declared_domains import DomainReader
from cluework.dsl.puzzle.domains import NUMBER, Kind, Type, Value, kind_of, show_value
from cluework.dsl.puzzle.tables.cutting import BLANKS
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import Token

MOST_CHOICES = 1_000


class Allowed:
    """The entries that one `needs` allows: `0..4 or {x}`, or `[1..9]` for lists. By default, anything but a list."""

    def __init__(self, domains: DomainReader, statement: syntax.Needs) -> None:
        written = statement.values
        self.are_lists = bool(written and domains.scope.source.written(written.span).startswith("["))
        is_a_union = isinstance(written, syntax.Chain) and written.operators[0].text == "or"
        options = written.operands if isinstance(written, syntax.Chain) and is_a_union else filter(None, [written])
        self.domains = [domains.domain(option) for option in options]
        self.spellings: dict[str, Value] = {}
        for entry, *others in statement.spellings:
            value = int(entry.text) if re.fullmatch(r"\d{1,9}", entry.text) else unquoted(entry).text
            if not self.has(value):
                raise Mistake(entry.span, f"'{show_value(value)}' is not among the entries that are allowed: {self}")
            for other in others:
                if self.spellings.setdefault(words.name_in(other), value) != value:
                    raise Mistake(other.span, f"{other.text} already stands for another entry")

    def has(self, value: Value) -> bool:
        """Whether this may be an entry."""
        if isinstance(value, tuple):
            return self.are_lists and all(map(self._has_one, value))
        return not self.are_lists and self._has_one(value)

    def _has_one(self, value: Value) -> bool:
        return not self.domains or any(kind_of(value) is each.kind and value in each.members for each in self.domains)

    def speller(self, reader: TableReader, cells: Sequence[Token]) -> Speller:
        """Reads the cells of one table. What is allowed as it stands keeps its meaning."""
        names = [name for domain in self.domains if domain.kind is Kind.NAME for name in domain.values]
        # A 0 among dots is a slip, and not another way to write a gap.
        zero_is_a_gap = not self._has_one(0) and not any(cell.text in (*BLANKS, "-") for cell in cells)

        def spelled(cell: Token) -> Value | None:
            if cell.text in BLANKS:
                return None
            text = cell.text if cell.text == '""' else unquoted(cell).text
            if text in self.spellings and not (self.domains and self._has_one(text)):
                return self.spellings[text]
            if text in ("-", '""') and text not in names:
                return None
            if text in names and not cell.text.isidentifier():
                return text
            if whole := re.fullmatch(r"(\d+)\.0+", text):  # As a column with gaps is saved from a data frame.
                cell, text = Token(whole[1], cell.span), whole[1]
            value = value_in(reader, cell)
            if value is None or self._has_one(value):
                return value
            if text.isdecimal():
                value = reader.literal(Token(text, cell.span))
                return None if value == 0 and zero_is_a_gap else value
            in_another_case = [name for name in names if show_value(name).casefold() == text.casefold()]
            return in_another_case[0] if len(in_another_case) == 1 else value

        return spelled

    @property
    def choices(self) -> tuple[Value, ...]:
        """All the entries, if they are few."""
        if self.are_lists or sum(domain.size for domain in self.domains) > MOST_CHOICES:
            return ()
        return tuple([value for domain in self.domains for value in domain.values])

    @property
    def type(self) -> Type | None:
        """The table's type, whichever of the values it happens to have."""
        if self.are_lists or not self.domains:
            return None
        if len(self.domains) == 1:
            return NUMBER if self.domains[0].kind is Kind.NUMBER else Type.of(self.domains[0])
        names = frozenset[Value]().union(*(Type.of(domain).names for domain in self.domains))
        kinds = {domain.kind for domain in self.domains}
        return Type(kinds.pop() if len(kinds) == 1 else Kind.MIXED, None, names)

    def __str__(self) -> str:
        options = [
            [d.spelled_out()] if isinstance(d.values, range) else map(show_value, d.values) for d in self.domains
        ]
        listed = listing([each for some in options for each in some], "or") or "numbers or names"
        return f"lists of {listed}, such as [2 1]" if self.are_lists else listed
