"""What a cell holds: a number, a truth value or a name, as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from decimal import Decimal

from cluework.base.errors import Mistake
from cluework.base.limits import MAX_INTEGER_DIGITS
from cluework.base.text import shorten
from cluework.dsl.puzzle.hints.amounts import why_not_a_number
from cluework.dsl.puzzle.outside.datum import Cell

GAPS = ("", ".")
_TRUTHS = {
    **dict.fromkeys(("1", "1.0", "true", "yes", "y", "x", "✓", "✔", "wahr", "vrai", "verdadero"), True),
    **dict.fromkeys(("0", "0.0", "false", "no", "n", "falsch", "faux", "falso"), False),
}
# With one separator and three digits after it, nobody can tell thousands from decimals.
_AMBIGUOUS = r"[-+]?[1-9]\d{0,2}[.,]\d{3}"
_GROUPED = r"[-+]?[1-9]\d{0,2}(?P<mark>[., '’])\d{3}(?:(?P=mark)\d{3})*"
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?"
_DATE = rf"(?:\d+[ ./-]*)?{_MONTH}[ ./-]*\d[\d ,./-]*|\d+[ ./-]*{_MONTH}"
_LIKE_A_VALUE = rf"[$€£(. ]*\d[\d.,:/ %)+-]*(?:e[-+]?\d+|[ap]m)?|{_DATE}|true|false"
_EXPONENT = r"[-+]?\d+(?:\.\d+)?[eE][-+]?\d{1,3}"


def tidy(text: str) -> str:
    """A string with the differences taken out that a reader cannot see."""
    return unicodedata.normalize("NFC", " ".join(text.encode("utf-8", "replace").decode().split()))


def number_in(cell: Cell) -> int | None:
    """The whole number that the cell clearly holds, or else None."""
    text = cell.text.replace("−", "-")
    if len(text) > MAX_INTEGER_DIGITS or re.fullmatch(_AMBIGUOUS, text):
        return None
    if whole := re.fullmatch(r"([-+]?\d+)(?:[.,]0+)?", text):
        return int(whole[1])
    if grouped := re.fullmatch(_GROUPED, text):
        return int(text.replace(grouped["mark"], ""))
    if has_an_exponent(cell) and Decimal(text) == int(Decimal(text)):
        return int(Decimal(text))
    return None


def is_counting(cells: Sequence[Cell]) -> bool:
    """Whether they are 0, 1, 2 and so on, or the same from 1."""
    return [*map(number_in, cells)] in ([*range(len(cells))], [*range(1, len(cells) + 1)])


def has_an_exponent(cell: Cell) -> bool:
    """Whether it is like `1.2E+11`, in which a spreadsheet may have dropped digits."""
    return re.fullmatch(_EXPONENT, cell.text.replace("−", "-")) is not None


def not_a_number(cell: Cell, table: str) -> Mistake:
    """The mistake for a cell that `number_in` cannot read."""
    shown = shorten(cell.text, 30)
    if re.fullmatch(_AMBIGUOUS, cell.text):
        message = f"in '{shown}', the '{cell.text[-4]}' could mark thousands or decimals"
        return cell.place.mistake(message, "Save the numbers whole, and without separators.")
    if why := why_not_a_number(cell.text, cell.text):
        return cell.place.mistake(f"'{shown}' cannot stand in {table}: {why[0]}", why[1])
    hint = "For no entry, leave the cell empty." if cell.text.lower() in ("-", "na", "n/a", "nan", "null") else None
    return cell.place.mistake(f"'{shown}' is not a whole number, which {table} needs", hint)


def required_number(cell: Cell, table: str) -> int:
    """The whole number that the cell holds. Raises if it holds none."""
    number = number_in(cell)
    if number is None:
        raise not_a_number(cell, table)
    return number


def truth_in(cell: Cell) -> bool | None:
    """The truth value that the cell holds, or else None."""
    return _TRUTHS.get(cell.text.casefold())


class Names:
    """Finds a name as a sheet spells it. The case, and spaces for underscores, only matter if they tell two apart."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = {name: name for name in names}
        self._loose: dict[str, str | None] = {}
        for name in self._exact:
            self._loose[_loosely(name)] = None if _loosely(name) in self._loose else name

    def find(self, cell: Cell) -> str | None:
        """The name that the cell stands for, or None."""
        text = unguarded(cell.text)
        return self._exact.get(text) or self._exact.get(cell.text) or self._loose.get(_loosely(text))


def _loosely(name: str) -> str:
    return re.sub(r"[\s_]+", " ", name).strip().casefold()


def guarded(name: str) -> str:
    """A name for a cell. An apostrophe goes before one that a spreadsheet would run, or make a number or a date."""
    is_a_formula = name.lstrip().startswith(("=", "+", "-", "@", "＝", "＋", "－", "＠", "'"))
    return f"'{name}" if is_a_formula or name in GAPS[1:] or re.fullmatch(_LIKE_A_VALUE, name, re.IGNORECASE) else name


def unguarded(text: str) -> str:
    """Undoes `guarded`."""
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text
