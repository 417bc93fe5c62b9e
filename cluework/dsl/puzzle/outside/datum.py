"""Data from outside as cells, lists and maps, each of which knows where it came from."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cluework.base.errors import Mistake, Span
from cluework.base.source import Source


class Place(NamedTuple):
    """A stretch of a data file, if there is one, and what to call the place: `cell B3`, or `wish[1][2]`."""

    span: Span | None
    name: str = ""

    def mistake(self, message: str, hint: str | None = None) -> Mistake:
        """A mistake at this place."""
        return Mistake(self.span, f"{self.name}: {message}" if self.name else message, hint)


class Cell(NamedTuple):
    """One value as text, which is empty for none. It `is_text` if JSON or Python has it as a string."""

    text: str
    place: Place
    is_text: bool = False


class Items(NamedTuple):
    """A list. A CSV file is one with a list of cells for each row."""

    items: Sequence["Datum"]
    place: Place
    is_in_order: bool = True


class Keyed(NamedTuple):
    """A map. A key has several cells if it is a tuple."""

    pairs: Sequence[tuple[Sequence[Cell], "Datum"]]
    place: Place


Datum = Cell | Items | Keyed
Row = Sequence[Cell]


class Supplied(NamedTuple):
    """The value that a flag gives a name. `said_at` is where the name stands, and the spans are those of `file`."""

    datum: Datum
    said_at: Place
    file: Source | None = None
    is_a_sheet: bool = False


Overrides = Mapping[str, int | Supplied]
"""What `-D` and `--data` give, by name."""
