"""Text that knows which of its parts are mathematics, and which are marked.

A `Phrase` is a string, so plain text and JSON take it as it is. HTML and LaTeX look at its segments.
"""

import typing
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from cluework.base.text import listing

Emphasis = typing.Literal["plain", "focus", "struck", "new", "true", "false", "schema"]
"""A step is about its `focus`, removes what is `struck` and adds what is `new`. A `schema` is a law in φ and ψ."""


class Segment(NamedTuple):
    """A stretch of a phrase that is set in one way throughout."""

    text: str
    is_math: bool = False
    emphasis: Emphasis = "plain"


class Phrase(str):
    """A string with segments. String methods and f-strings lose them, and the functions below keep them."""

    segments: Sequence[Segment] = ()


def from_segments(segments: Iterable[Segment]) -> Phrase:
    """The phrase that the segments make, less the empty ones."""
    kept = [segment for segment in segments if segment.text]
    result = Phrase("".join([segment.text for segment in kept]))
    result.segments = kept
    return result


def segments_of(text: str) -> Sequence[Segment]:
    """The segments of a phrase. An ordinary string is one segment of plain words."""
    return text.segments if isinstance(text, Phrase) else [Segment(text)]


def math(text: str, emphasis: Emphasis = "plain") -> Phrase:
    """A phrase that is all mathematics."""
    return from_segments([Segment(str(text), True, emphasis)])


def phrase(*parts: str) -> Phrase:
    """Like `"".join(parts)`."""
    return from_segments(segment for part in parts for segment in segments_of(part))


def separated(separator: str, parts: Iterable[str]) -> Phrase:
    """Like `separator.join(parts)`."""
    return phrase(*[piece for part in parts for piece in (separator, part)][1:])


def fill(template: str, *parts: str) -> Phrase:
    """Like `template.format(*parts)`, for bare fields: `fill("{} is pure.", math("R"))`."""
    first, *rest = template.split("{}")
    return phrase(first, *(piece for part, after in zip(parts, rest, strict=True) for piece in (part, after)))


def listed(parts: Sequence[str], last: str = "and", most: int | None = None) -> Phrase:
    """Like `listing`: `a, b and c`."""
    template = listing(["{}"] * len(parts), last, most)
    return fill(template, *parts[: template.count("{}")])


def cut(text: str, start: int, end: int) -> Phrase:
    """Like `text[start:end]`."""
    segments = []
    for segment in segments_of(text):
        segments.append(segment._replace(text=segment.text[max(start, 0) : max(end, 0)]))
        start, end = start - len(segment.text), end - len(segment.text)
    return from_segments(segments)


def clipped(text: str, most: int) -> str:
    """About `most` characters of it, from around its first marked segment."""
    if len(text) <= most:
        return text
    unmarked = 0
    for segment in segments_of(text):
        if segment.emphasis != "plain":
            break
        unmarked += len(segment.text)
    else:
        unmarked = 0
    start = max(0, min(unmarked - most // 4, len(text) - most))
    before = "… " if start else ""
    after = " …" if start + most < len(text) else ""
    return phrase(before, cut(text, start, start + most), after)


def broken(text: str, room: int) -> list[str]:
    """The text in lines of at most `room` characters. A line ends at a space, and inside braces only if it must."""
    lines: list[str] = []
    start = 0
    while len(text) - start > room:
        spaces = [at for at in range(start + 1, start + room + 1) if text[at] == " "]
        outside = [at for at in spaces if text.rfind("{", 0, at) <= text.rfind("}", 0, at)]
        end = max(outside or spaces, default=start + room)
        lines.append(cut(text, start, end))
        start = end + 1 if spaces else end
    return [*lines, cut(text, start, len(text))]
