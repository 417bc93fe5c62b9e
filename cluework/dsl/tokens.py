"""What both languages say about words and brackets."""

import re
import unicodedata
from typing import NamedTuple

from cluework.base.errors import Mistake, Span
from cluework.base.limits import OverLimit

WORD = r"[^\W\d]\w*"
BRACKETS = {"(": ")", "[": "]", "{": "}"}
_MOST_SEARCHED = 5_000_000


class Token(NamedTuple):
    """A piece of text as it was written."""

    text: str
    span: Span


class Excused(Exception):
    """A consequence of a mistake that has been reported."""


def without_marks(text: str) -> str:
    """The text with `_` for each combining mark, which many scripts need in a name and `\\w` does not match."""
    marks = {ord(c): "_" for c in set(text) if unicodedata.category(c)[0] == "M" or c in "\u200c\u200d"}
    return text.translate(marks)


def stray_character(token: Token) -> Mistake:
    """The mistake for a token whose first character is in neither language."""
    character = token.text[0]
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    if unicodedata.category(character) == "Co":
        hint = "It is a sign in a font such as Symbol, and is lost in copying. Type the sign again."
        return Mistake(token.span, f"{shown} is a private character, which has no meaning here", hint)
    if not character.isascii() or not character.isprintable():
        shown += f" ({unicodedata.name(character, 'a control character').lower()})"
    return Mistake(token.span, f"{shown} has no meaning here")


def refuse_open_quotes(text: str, offset: int = 0) -> None:
    """Raises if there are too many open quotes, from each of which every stage looks through the rest of its line."""
    lines, searched, line_end = text.replace("\\\n", "  ") + "\n", 0, 0
    for quote in re.finditer(r"„[^„“”\n]*+(?![“”])|\\[\"'“”„]", text):
        if quote.start() >= line_end:
            line_end = lines.index("\n", quote.start())
        searched += line_end - quote.start()
        if searched > _MOST_SEARCHED:
            message = "this line is past the limit for quotes that are escaped or never closed"
            place = Span(offset + quote.start(), offset + quote.start() + 1)
            raise OverLimit(place, message, "Close each quote, or use shorter lines.")


def unclosed(bracket: Token) -> Mistake:
    """The mistake for an opening bracket that nothing closes."""
    hint = f"Add the matching '{BRACKETS[bracket.text]}'."
    return Mistake(bracket.span, f"this '{bracket.text}' is never closed", hint)


def closing_fault(opened: list[Token], closer: Token) -> Mistake | None:
    """Takes the last bracket off `opened`, and says what is wrong if this one does not close it."""
    if not opened:
        return Mistake(closer.span, f"this '{closer.text}' has no opening bracket")
    opener = opened.pop()
    if BRACKETS[opener.text] == closer.text:
        return None
    message = f"this '{opener.text}' is never closed: the next closing bracket is '{closer.text}'"
    return Mistake(opener.span, message, f"Close it with '{BRACKETS[opener.text]}'.")
