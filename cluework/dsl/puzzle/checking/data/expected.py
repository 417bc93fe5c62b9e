"""What the cells of a supplied table should hold, going by its declaration, and their values under that."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from types import MappingProxyType
from typing import NamedTuple

from cluework.base.text import did_you_mean, listing, shorten
from cluework.dsl.puzzle import tree
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.domains import NUMBER, TRUTH, Domain, Kind, Type, Value, kind_of, show_value
from cluework.dsl.puzzle.outside.datum import Cell
from cluework.dsl.puzzle.outside.spelling import GAPS, Names, not_a_number, number_in, truth_in, unguarded
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import Token


class Expected(NamedTuple):
    """Values of a `kind`, which is `ANY` if the data is to decide. If there are `domains`, they are from those."""

    kind: Kind
    domains: Sequence[Domain] = ()
    has_gaps: bool = True
    """Whether a missing entry is nothing to remark on."""
    spellings: Mapping[str, Value] = MappingProxyType({})


def like_the_dummy(scope: Scope, table: Token, places: int) -> Expected:
    """What a `const` holds as it is written. Only its values count, since its keys and its size may be out of date."""
    parts = re.findall(rf"{words.STRING}|[\w⊤⊥]+|[:.·]", table.text)
    is_a_map = table.text[0] == "{" and ":" in parts
    if table.text[0] == "{" and not is_a_map:
        return Expected(Kind.TRUTH)
    texts = [after for before, after in pairwise(parts) if before == ":"] if is_a_map else parts
    values = [_value_of(scope, text, table) for text in texts if text not in (".", "·", "_")]
    has_gaps = len(values) < (places if is_a_map else len(texts))
    kind = kind_of(values[0]) if values else Kind.ANY
    domains = scope.domains_listing(frozenset(values)) if kind is Kind.NAME else []
    return Expected(kind, domains, has_gaps)


def _value_of(scope: Scope, text: str, table: Token) -> Value:
    if text.lower() in ("true", "false", "⊤", "⊥"):
        return True
    meaning = scope.find(Token(text, table.span))
    if text[0].isdigit() or (isinstance(meaning, tree.Constant) and isinstance(meaning.value, int)):
        return 0
    return words.unquote(text) if re.fullmatch(words.STRING, text) else text


class Speller:
    """Gives the cells of one table their values."""

    def __init__(self, scope: Scope, table: str, expected: Expected) -> None:
        self.scope, self.table, self.expected = scope, table, expected
        of_names = [domain for domain in expected.domains if domain.kind is Kind.NAME]
        self._listed = [show_value(name) for domain in of_names for name in domain.values]
        self._names = Names(self._listed)

    def is_entry(self, cell: Cell) -> bool:
        """Whether the cell is plainly an entry. Where any name would do, none is."""
        return cell.text not in GAPS and self._value(cell) is not None

    def _value(self, cell: Cell) -> Value | None:
        expected = self.expected
        if expected.kind is Kind.TRUTH:
            return truth_in(cell)
        if (name := self._names.find(cell)) is not None:
            return name
        if cell.text in expected.spellings:
            return expected.spellings[cell.text]
        return None if expected.kind is Kind.NAME else number_in(cell)

    def entries(self, cells: Mapping[tree.Arguments, Cell]) -> tuple[dict[tree.Arguments, Value], Type]:
        """The values of cells that are not gaps, and their type. A relation keeps only its true entries."""
        kind = self._kind_in(list(cells.values())) if self.expected.kind is Kind.ANY else self.expected.kind
        if kind is Kind.NAME and not self.expected.domains:
            return self._any_names(cells)
        self.expected = self.expected._replace(kind=kind)
        values = {key: self._required(cell) for key, cell in cells.items()}
        if kind is Kind.TRUTH:
            return {key: True for key, value in values.items() if value}, TRUTH
        return values, NUMBER if kind is Kind.NUMBER else Type(kind, None, frozenset(self._listed))

    @staticmethod
    def _kind_in(cells: Sequence[Cell]) -> Kind:
        """The kind that most cells have, so that an odd one is blamed."""
        if cells and all(cell.text.lower() in ("true", "false") for cell in cells):
            return Kind.TRUTH
        numbers = sum(1 for cell in cells if re.fullmatch(r"[-+−$€£]?\d[\d.,' ]*(?:[eE][-+]?\d+)?", cell.text))
        return Kind.NUMBER if 2 * numbers >= len(cells) else Kind.NAME

    def _required(self, cell: Cell) -> Value:
        value, expected = self._value(cell), self.expected
        if value is not None:
            return value
        if expected.kind is Kind.NUMBER:
            raise not_a_number(cell, self.table)
        choices = listing([str(domain.spelled_out()) for domain in expected.domains], "or")
        if expected.kind is Kind.TRUTH:
            choices = "1 and 0, true and false, yes and no, or x and nothing"
        message = f"'{shorten(cell.text, 30)}' cannot stand in {self.table}, which takes {choices}"
        raise cell.place.mistake(message, did_you_mean(cell.text, self._listed))

    def _any_names(self, cells: Mapping[tree.Arguments, Cell]) -> tuple[dict[tree.Arguments, Value], Type]:
        """As in a written table, the names are all declared or all new, so that a misspelt one is caught."""
        declared = self.scope.names()
        names = Names(declared)
        values = {key: names.find(cell) for key, cell in cells.items()}
        if not any(values.values()):
            new: dict[tree.Arguments, Value] = {key: unguarded(cell.text) for key, cell in cells.items()}
            return new, Type.of(Domain(tuple(dict.fromkeys(new.values())), Kind.NAME))
        for key, cell in cells.items():
            if values[key] is None:
                message = f"'{shorten(cell.text, 30)}' is not declared, as the other names in {self.table} are"
                raise cell.place.mistake(message, did_you_mean(cell.text, declared) or "List them all in a domain.")
        known: dict[tree.Arguments, Value] = {key: value for key, value in values.items() if value}
        return known, Type(Kind.NAME, None, frozenset(known.values()))
