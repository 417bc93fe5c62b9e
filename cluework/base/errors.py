"""Diagnostics, and the exceptions that carry them."""

import typing
from collections.abc import Iterable
from typing import Any, NamedTuple

from cluework.base.text import printable, width

_EXCERPT = 100


class Span(NamedTuple):
    """Offsets into the source text. `end` is one past the last character."""

    start: int
    end: int

    def to(self, last: "Span") -> "Span":
        """From the start of this span to the end of the other."""
        return Span(self.start, last.end)


class Diagnostic(NamedTuple):
    """An error or a warning. Lines and columns count from 1."""

    message: str
    hint: str | None = None
    file: str | None = None
    line: int | None = None
    column: int | None = None
    length: int = 1
    source_line: str = ""
    severity: typing.Literal["error", "warning"] = "error"

    def to_json(self) -> dict[str, Any]:
        """The line, the column and the message, with the hint joined to it."""
        stop = "" if self.message.endswith((".", "?")) else "."
        message = f"{self.message}{stop} {self.hint}" if self.hint else self.message
        return {"line": self.line, "column": self.column, "message": message}

    def __str__(self) -> str:
        place = "".join(f"{part}:" for part in (self.file, self.line, self.column) if part is not None)
        lines = [printable(f"{place} {self.severity}: {self.message}".lstrip())]
        if self.column is not None and self.source_line.strip():
            lines += self._excerpt(self.column - 1)
        if self.hint:
            lines += ["  " + printable(line) for line in self.hint.split("\n")]
        return "\n".join(lines)

    def _excerpt(self, at: int) -> list[str]:
        start = at - _EXCERPT // 2 if at > _EXCERPT - 20 and len(self.source_line) > _EXCERPT else 0
        end = start + _EXCERPT
        before = ("..." if start else "") + printable(self.source_line[start:at])
        after = printable(self.source_line[at:end]) + ("..." if end < len(self.source_line) else "")
        marked = printable(self.source_line[at : min(at + self.length, end)])
        gutter = f"  {self.line} | "
        marks = " " * width(before) + "^" * max(1, width(marked))
        return [gutter + before + after, "| ".rjust(len(gutter)) + marks]


class SourceError(Exception):
    """The input cannot be used. `errors` holds one diagnostic per fault, in source order."""

    def __init__(self, errors: Iterable[Diagnostic]) -> None:
        self.errors = tuple(errors)
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.errors))

    def to_json(self) -> dict[str, Any]:
        """What `--json` prints in place of a result."""
        return {"status": "error", "errors": [error.to_json() for error in self.errors]}


class Mistake(Exception):
    """A fault at a place in the text. `Source.locate` turns it into a diagnostic."""

    def __init__(self, span: Span | None, message: str, hint: str | None = None) -> None:
        super().__init__(message)
        self.span, self.message, self.hint = span, message, hint


class InternalError(Exception):
    """An answer failed its independent check. This is a fault in cluework, not in the input."""
