"""The wording that the reports of all commands share."""

from collections.abc import Sequence

from cluework.answers.result import Clue
from cluework.base.budget import Stop
from cluework.base.text import shorten
from cluework.reports.document import Table, Text


def stop_notice(stopped: Stop | None, unfinished: str) -> Text:
    """`Time ran out` or `Interrupted`, followed by words such as `before the work was done`."""
    return Text(f"{'Interrupted' if stopped == 'interrupt' else 'Time ran out'} {unfinished}.", "bad")


def clue_table(clues: Sequence[Clue]) -> Table:
    """A row for each clue, with its line number."""
    return Table(None, [[Text(f"line {clue.line}", "muted"), describe_clue(clue)] for clue in clues])


def describe_clue(clue: Clue) -> str:
    """The clue's label, if it has one, and its shortened text."""
    return f'"{clue.label}": {shorten(clue.text)}' if clue.label else shorten(clue.text, 100)
