"""Where a command's results go: standard output, or a file that is replaced whole or not at all."""

import errno
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from cluework.base.errors import Diagnostic, SourceError
from cluework.base.text import listing, printable
from cluework.reports.document import Document
from cluework.reports.formats import render
from cluework.reports.text import render_text, to_ascii


def prepare_streams() -> None:
    """Makes the console escape a character that it lacks, instead of ending the run, and take colour codes."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    if sys.platform == "win32" and (has_colour(sys.stdout) or has_colour(sys.stderr)):
        from colorama import just_fix_windows_console

        just_fix_windows_console()  # An older console prints colour codes as text until it is told not to.


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of the output has gone. Windows reports that as an invalid argument."""
    if sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None:
        return True
    return isinstance(error, BrokenPipeError)


def _has_symbols(stream: TextIO) -> bool:
    try:
        "¬∧∨→↔─₁".encode(stream.encoding or "ascii")
    except (UnicodeError, LookupError):
        return False
    return True


def has_colour(stream: TextIO) -> bool:
    """Whether it is a terminal on which colour is not turned off."""
    return stream.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def tell(message: str, ascii: bool = False) -> None:
    """Writes a message to standard error, with the colours and symbols that it can take."""
    if ascii or not _has_symbols(sys.stderr):
        message = to_ascii(message)
    if has_colour(sys.stderr):
        message = message.replace("error:", "\x1b[1;31merror:\x1b[0m", 1)
        message = message.replace("warning:", "\x1b[1;33mwarning:\x1b[0m", 1)
    print(message, file=sys.stderr, flush=True)


class Output:
    """Standard output, or a draft beside the file that `commit` puts in its place.

    `protected` are files that must not be replaced. Among them, `-` is standard input.
    """

    def __init__(self, path: str | None, ascii: bool = False, protected: Iterable[str] = ()) -> None:
        self.path = None if path == "-" else path
        self.replaces_a_file = False
        self._draft: str | None = None
        self._written = False
        self.stream: TextIO = sys.stdout if self.path is None else self._open(self.path, protected)
        self.ascii = ascii or not _has_symbols(self.stream)

    def _open(self, path: str, protected: Iterable[str]) -> TextIO:
        try:
            if os.path.exists(path) and not os.path.isfile(path):
                return open(path, "w", encoding="utf-8")  # A device or a pipe cannot be replaced.
            self.protect(protected)
            self._target = os.path.realpath(path)
            self.replaces_a_file = os.path.exists(self._target)
            if self.replaces_a_file and not os.access(self._target, os.W_OK):
                raise PermissionError(0, "it is read-only")
            draft = os.path.join(os.path.dirname(self._target), f".cluework-{os.urandom(6).hex()}.tmp")
            stream = open(draft, "x", encoding="utf-8", errors="backslashreplace")  # noqa: SIM115
        except OSError as error:
            raise SourceError([Diagnostic(f"cannot write this file: {error.strerror}", None, path)]) from None
        self._draft = draft
        return stream

    def protect(self, paths: Iterable[str]) -> None:
        """Raises `SourceError` if the output is one of these files."""
        if self.path and any(_is_same_file(self.path, other) for other in paths):
            message = "writing here would overwrite the command's own input or output"
            raise SourceError([Diagnostic(message, "Choose another name.", self.path)])

    def write(self, text: str) -> None:
        self.stream.write(text)

    def write_source(self, text: str) -> None:
        """Writes source text. Down a pipe it goes as UTF-8, which is what the command at the other end reads."""
        if isinstance(self.stream, io.TextIOWrapper) and not self.stream.isatty():
            self.stream.reconfigure(encoding="utf-8")
        lines = text.split("\n")
        self.write("\n".join(map(printable, lines) if self.stream.isatty() else lines))

    def write_as(self, format: str, document: Document, title: str, fragment: bool = False) -> None:
        """Writes a document in any format but text and JSON."""
        text = render(document, format, title, fragment)
        self.write_source(text)
        if format in ("latex", "beamer") and not text.isascii():
            letters = listing([letter for letter in dict.fromkeys(text) if not letter.isascii()], most=8)
            hint = "It shows their code points. Use lualatex or xelatex, with a font that has them."
            tell(str(Diagnostic(f"pdflatex cannot print {letters}", hint, self.path or "cluework", severity="warning")))

    def show(self, document: Document) -> None:
        """Writes a document as text at once, with a blank line after any earlier one."""
        if self._written:
            self.write("\n")
        self.write(render_text(document, has_colour(self.stream), self.ascii) + "\n")
        self._written = True
        self.stream.flush()

    def commit(self) -> None:
        """Puts the draft in the file's place, with the permissions that the file had."""
        self.stream.flush()
        if self._draft:
            os.fsync(self.stream.fileno())
            self.stream.close()
            if self.replaces_a_file:
                os.chmod(self._draft, stat.S_IMODE(os.stat(self._target).st_mode))
            os.replace(self._draft, self._target)
            self._draft = None

    def divert(self) -> None:
        """Leaves the file as it was, and prints what would have replaced it."""
        self.stream.flush()
        if self._draft:
            with open(self._draft, encoding="utf-8") as draft:
                sys.stdout.writelines(draft)
            sys.stdout.flush()

    def discard(self) -> None:
        """Deletes the draft. After `commit` there is none."""
        if self._draft:
            with suppress(OSError):
                self.stream.close()
            with suppress(OSError):
                os.unlink(self._draft)


@contextmanager
def written_whole(path: str | None, protected: Iterable[str] = ()) -> Iterator[Output]:
    """An output that is committed at the end, for a command with no session. A failure leaves the file as it was."""
    output = Output(path, protected=protected)
    try:
        yield output
        output.commit()
    finally:
        output.discard()


def _is_same_file(path: str, other: str) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(0) if other == "-" else os.stat(other))
    except OSError:
        return os.path.realpath(path) == os.path.realpath(other)
