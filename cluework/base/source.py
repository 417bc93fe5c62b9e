"""Source text: the one way in for puzzles, programs and DIMACS."""

import codecs
import os
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

from cluework.base.errors import Diagnostic, Mistake, SourceError, Span
from cluework.base.limits import MAX_ERRORS, deep_stack, too_deep
from cluework.base.text import closest

DASHES = "−–—‐‑‒﹣－"
DIMACS_SIZE_FACTOR = 16
"""DIMACS is far quicker to read than the languages, so its files may be this many times as large."""

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS_TEXT = "Save it as plain text."
_FOREIGN_FORMATS = (
    (b"%PDF-", "a PDF document", _SAVE_AS_TEXT),
    (b"{\\rtf", "a rich text (RTF) document", _SAVE_AS_TEXT),
    (b"PK\x03\x04", "a binary file (a word processor's document or a zip archive)", _SAVE_AS_TEXT),
    (b"\x1f\x8b", "a binary file, compressed with gzip", "Unpack it first."),
    (b"\xfd7zXZ", "a binary file, compressed with xz", "Unpack it first."),
    (b"\x28\xb5\x2f\xfd", "a binary file, compressed with zstd", "Unpack it first."),
    (b"7z\xbc\xaf", "a binary file, compressed with 7-Zip", "Unpack it first."),
    *((b"BZh%d1AY&SY" % size, "a binary file, compressed with bzip2", "Unpack it first.") for size in range(1, 10)),
)


class Source:
    """Clean text with the name that diagnostics call it by, and the warnings about it so far.

    The files that it includes have the offsets after its own, so a span is enough to name a place in any of them.
    """

    def __init__(self, text: str, name: str = "<text>") -> None:
        self.name = name
        self.folder: str | None = None
        """Where it was read from, if it is a file."""
        self.included: list[tuple[int, Source]] = []
        """Each file that it includes, after the offset at which that starts."""
        self.text = _without_fence(_clean(text))
        self.warnings: list[Diagnostic] = []

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(m.end() for m in re.finditer("\n", self.text))]

    def include(self, other: "Source") -> int:
        """Adds a file and its warnings, and gives the offset at which its text starts."""
        start, last = self.included[-1] if self.included else (0, self)
        self.included.append((start + len(last.text) + 1, other))
        self.warnings += other.warnings
        return self.included[-1][0]

    def included_once(self, other: "Source") -> int:
        """The offset of a file, which is added unless it is there."""
        return next((start for start, file in self.included if file is other), None) or self.include(other)

    def rewritten(self, text: str) -> "Source":
        """A source with another text, but this name and folder. It has no included files or warnings yet."""
        other = Source(text, self.name)
        other.folder = self.folder
        return other

    @property
    def whole_text(self) -> str:
        """The text and then those of the included files, so that any span can be cut from it."""
        return "\n".join([self.text, *(file.text for _, file in self.included)])

    def file_at(self, offset: int) -> tuple[int, "Source"]:
        """The file that has this offset, after the offset at which it starts."""
        return next((each for each in reversed(self.included) if each[0] <= offset), (0, self))

    def line_of(self, offset: int) -> int:
        """The number of the line, from 1, within the file that has this offset."""
        if offset > len(self.text) and self.included:
            start, file = self.file_at(offset)
            return file.line_of(offset - start)
        return bisect_right(self._line_starts, offset)

    def span_of(self, line: int) -> Span:
        """The span of a line of this file, without its line break."""
        starts = self._line_starts
        return Span(starts[line - 1], starts[line] - 1 if line < len(starts) else len(self.text))

    def line_text(self, line: int) -> str:
        """A line of this file, without its line break. Lines count from 1."""
        return self.text[slice(*self.span_of(line))]

    def written(self, span: Span) -> str:
        """A stretch of the text on one line, for a message."""
        start, file = self.file_at(span.start)
        return " ".join(file.text[span.start - start : span.end - start].split())

    def locate(self, mistake: Mistake) -> Diagnostic:
        """The mistake as an error with a file, a line and a column."""
        if mistake.span is None:
            return Diagnostic(mistake.message, mistake.hint, self.name)
        start, end = mistake.span
        base, file = self.file_at(start)
        if base:
            return file.locate(Mistake(Span(start - base, end - base), mistake.message, mistake.hint))
        line = self.line_of(start)
        column = start - self._line_starts[line - 1] + 1
        message, hint, text = mistake.message, mistake.hint, self.line_text(line)
        if any(code.start() < column <= code.end() for code in re.finditer(r"\x1b\[[0-9;]*m", text)):
            message, hint = "this is a terminal's colour code", "Copy the text again, without colours."
        return Diagnostic(message, hint, self.name, line, column, end - start, text)

    def warn(self, span: Span | None, message: str, hint: str | None = None) -> None:
        """Keeps a warning, unless it is known or there are `MAX_ERRORS` already."""
        warning = self.locate(Mistake(span, message, hint))._replace(severity="warning")
        if len(self.warnings) < MAX_ERRORS and warning not in self.warnings:
            self.warnings.append(warning)

    def error(self, mistakes: Iterable[Mistake]) -> SourceError:
        """The exception for the first `MAX_ERRORS` mistakes, in source order and with no repeats."""
        ordered = sorted(mistakes, key=lambda mistake: mistake.span or Span(0, 0))
        return SourceError(dict.fromkeys(map(self.locate, ordered[:MAX_ERRORS])))

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Gives room to recurse over this source's trees, and lets only `SourceError` out for bad input."""
        try:
            with deep_stack():
                yield
        except Mistake as mistake:
            raise self.error([mistake]) from None
        except RecursionError:
            raise self.error([too_deep(None)]) from None


def load(origin: "str | os.PathLike[str]", megabytes: int) -> Source:
    """The source that a string holds, or that a path names. Raises `SourceError` if it cannot be read."""
    if isinstance(origin, str):
        _check_size(len(origin), "<text>", megabytes)
        return Source(origin)
    if not isinstance(origin, os.PathLike):
        raise TypeError(f"the source is text or a pathlib.Path, not {type(origin).__name__}")
    name = os.fspath(origin)
    if os.path.isdir(name):
        raise _refusal(name, "this is a folder, not a file")
    try:
        with open(name, "rb") as stream:
            source = read(stream, name, megabytes)
    except FileNotFoundError:
        raise _refusal(name, "no such file", _similar_file(name)) from None
    except OSError as error:
        raise _refusal(name, f"cannot read this file: {error.strerror}") from None
    source.folder = os.path.dirname(name) or "."
    return source


def is_inside(path: "str | os.PathLike[str]", folder: str) -> bool:
    """Whether the path stays in the folder, past any links. A stranger's text must not reach other files."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def read(stream: BinaryIO, name: str, megabytes: int) -> Source:
    """The source in a stream, which is refused as soon as it passes the size limit."""
    data = bytearray()
    while chunk := stream.read(1 << 20):
        data += chunk
        _check_size(len(data), name, megabytes)
    return decode(bytes(data), name)


def decode(data: bytes, name: str) -> Source:
    """The source in these bytes, whichever usual encoding they have. Raises `SourceError` if they are not text."""
    if b"ACROSS&DOWN\0" in data or data[2:13] == b"ACROSS&DOWN" or data.startswith(b"<ACROSS PUZZLE"):
        hint = "Both kinds of file end in .puz. Open this one in a crossword program."
        raise _refusal(name, "this is an Across Lite crossword, not a cluework puzzle", hint)
    for magic, what, hint in _FOREIGN_FORMATS:
        if data.startswith(magic):
            raise _refusal(name, f"this is {what}", hint)
    encoding = _encoding(data)
    try:
        text, guessed = data.decode(encoding), False
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise _refusal(name, f"this is a binary file, or damaged {encoding.upper()} text") from None
        text, guessed = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace"), True
    if "\0" in text or (guessed and re.search("[\x01-\x08\x0e-\x19\ufffd]", text)):
        raise _refusal(name, "this is a binary file, or text in an unknown encoding", "Save it as UTF-8 text.")
    source = Source(text, name)
    if guessed:
        hint = "If accents or symbols look wrong, save it as UTF-8."
        source.warn(None, "this file is not UTF-8, so it was read as Windows-1252", hint)
    return source


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 shows as zeros in every other byte, since most of the text is ASCII.
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > min(len(data), 2000) / 4 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _clean(text: str) -> str:
    """Removes the differences that a reader cannot see."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").rstrip("\x1a")
    text = text.replace("\r", "\n").replace("\v", "\n").replace("\f", " ")
    if text.isascii():
        return text
    text = re.sub("[\x85\u2028\u2029]", "\n", text)
    text = re.sub("[\xa0\u1680\u2000-\u200a\u202f\u205f\u3000]", " ", text)
    text = re.sub("[\xad\u200b\u200e\u200f\u2060\ufeff]", "", text)
    # Joiners are part of the spelling in some scripts and in emoji, but never beside ASCII.
    text = re.sub("(?<![^\0-\x7f])[\u200c\u200d]+|[\u200c\u200d]+(?![^\0-\x7f])", "", text)
    text = re.sub(r'["“„](?:\\.|[^"“„”\\\n])*+["“”]?|(?P<ligature>[\ufb00-\ufb06])', _without_ligature, text)
    return unicodedata.normalize("NFC", text.encode("utf-8", "replace").decode())


def _without_ligature(match: re.Match[str]) -> str:
    """Spells out a ligature, such as a PDF has for `fi`. In quotes it does no harm, and stays."""
    return unicodedata.normalize("NFKC", match[0]) if match["ligature"] else match[0]


def _without_fence(text: str) -> str:
    """Drops a Markdown fence around the whole text. The lines keep their numbers."""
    opening = re.match(r"(\s*+)(?:`{3,}|~{3,})[^\n`]*", text)
    if opening is None:
        return text
    body, _, last_line = text.rstrip().rpartition("\n")
    mark = text[opening.end(1)]
    if not body or not re.fullmatch(rf"{mark}{{3,}}", last_line.strip()):
        return text
    return opening[1] + body[opening.end() :] + "\n"


def _check_size(size: int, name: str, megabytes: int) -> None:
    if size > megabytes * 1_000_000:
        message = f"this input is larger than the limit of {megabytes:,} MB"
        raise _refusal(name, message, "Raise the limit with --max-size.")


def _similar_file(name: str) -> str | None:
    folder, file = os.path.split(name)
    try:
        guess = closest(file, os.listdir(folder or "."))
    except OSError:
        return None
    return f"Did you mean '{os.path.join(folder, guess)}'?" if guess else None


def _refusal(name: str, message: str, hint: str | None = None) -> SourceError:
    return SourceError([Diagnostic(message, hint, name)])
