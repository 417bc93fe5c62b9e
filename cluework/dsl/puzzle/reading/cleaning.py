"""From a puzzle's text to its code, which has no comments and no LaTeX. Every character keeps its offset."""

import re
import unicodedata
from functools import cache

from cluework.base.errors import Span
from cluework.base.source import DASHES, Source
from cluework.dsl.puzzle.reading.latex import without_latex
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.tokens import refuse_open_quotes

_STYLED = "\u210e\uff01\uff04-\uff5e\uffe2\U0001d400-\U0001d7ff"
_STRING_OR_COMMENT = rf"{words.STRING}|#[^\n]*"
# With no domains to count by, a row that was taken for a comment would be lost unnoticed. So there it is kept.
_CELL = r'[-#.,;|│_·*xX]|\d++|[^\W\d]\b|"[^"\n]?"'
_CELLS = rf"#(?:[ \t]*+(?:{_CELL}))*+[ \t]*+(?=\]|\n|\Z)"
_SHAPELESS = rf"\bconst\s++\w++\s*+=\s*+\[(?:{_CELLS}|{_STRING_OR_COMMENT}|[^][])*+"
# To a mathematician ℕ or 𝒜 is a symbol of its own. Italic or bold is just how a program sets its letters.
_OTHER_SYMBOLS = ("SCRIPT", "FRAKTUR", "DOUBLE-STRUCK")


def code_of(text: str, keep_styles: bool = False) -> str:
    """The text with spaces for its comments, and plain signs for LaTeX, dashes and, unless kept, styled letters."""

    def plain(match: re.Match[str]) -> str:
        piece = match[0]
        if piece[0] == "c":
            return re.sub(f"(?P<cells>{_CELLS})|{pieces}", lambda part: part["cells"] or plain(part), piece)
        if piece[0] == "#":
            return " " * len(piece)
        if piece in DASHES:
            return "-"
        return piece if keep_styles or len(piece) > 1 else _unstyled(piece)

    refuse_open_quotes(text)
    pieces = _STRING_OR_COMMENT if text.isascii() else f"{_STRING_OR_COMMENT}|[{DASHES}{_STYLED}]"
    code = re.sub(f"{_SHAPELESS}|{pieces}", plain, text) if "#" in text or not text.isascii() else text
    if "\\" in code or "$" in code or "_{" in code:
        return without_latex(code)
    return code


def older_reading(source: Source, code: str) -> str | None:
    """The code as format 1 was first read, where `x <- 2` compared and `𝑥` was not `x`. None if it is the same.

    A stored file must still open, so this is tried when the file makes no sense otherwise.
    """
    older = code_of(source.text, keep_styles=True)

    def comparison(match: re.Match[str]) -> str:
        if not match["arrow"]:
            return match[0]
        message = "'<-' cannot be reverse implication here, so it is read as 'less than minus'"
        source.warn(Span(match.start(), match.end() - 1), message, "Write '< -'.")
        return "< -"

    older = re.sub(rf"{words.STRING}|(?P<arrow><-\s)", comparison, older)
    return older if older != code else None


def plain_name(name: str) -> str:
    """The name in plain letters, as `n` for `𝑛`. It is for a name that comes from a flag."""
    return re.sub(f"[{_STYLED}]", lambda match: _unstyled(match[0]), name)


@cache
def _unstyled(character: str) -> str:
    if any(style in unicodedata.name(character, "") for style in _OTHER_SYMBOLS):
        return character
    _, _, code_point = unicodedata.decomposition(character).partition(" ")
    return chr(int(code_point, 16)) if code_point else character


def for_a_reader(text: str, code: str, span: Span) -> str:
    """A stretch of the code on one line, without the gaps that LaTeX leaves behind."""
    written, cleaned = text[span.start : span.end], code[span.start : span.end]
    if written.count("\\") + written.count("$") + written.count("_{") == cleaned.count("\\"):
        return re.sub(r"\s*\n\s*", " ", cleaned)
    line = re.sub(r"\s*([∧∨⊕→←↔⊨∴])\s*", r" \1 ", " ".join(cleaned.split()))
    return re.sub(r"(?<=[¬∀∃(\[{]) | (?=[)\]},:])| (?=\.(?!\.))", "", line)
