"""What both languages say about words and brackets."""

import unicodedata
from typing import NamedTuple

from cluework.base.errors import Mistake, Span

WORD = r"[^\W\d]\w*"
BRACKETS = {"(": ")", "[": "]", "{": "}"}


class Token(NamedTuple):
    """A piece of text as it was written."""

    text: str
    span: Span


class Excused(Exception):
    """A consequence of a mistake that has been reported."""


def without_marks(text: str) -> str:
    """With an underscore for each combining mark, which many scripts need in a name and `\\w` does not match."""
    marks = {ord(c): "_" for c in set(text) if unicodedata.category(c)[0] == "M" or c in "\u200c\u200d"}
    return text.translate(marks)


def stray_character(token: Token) -> Mistake:
    character = token.text[0]
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    if unicodedata.category(character) == "Co":
        hint = "It is a sign in a font such as Symbol, and is lost in copying. Type the sign again."
        return Mistake(token.span, f"{shown} is a private character, which has no meaning here", hint)
    if not character.isascii() or not character.isprintable():
        shown += f" ({unicodedata.name(character, 'a control character').lower()})"
    return Mistake(token.span, f"{shown} has no meaning here")


def unclosed(bracket: Token) -> Mistake:
    return Mistake(
        bracket.span, f"this '{bracket.text}' is never closed", f"Add the matching '{BRACKETS[bracket.text]}'."
    )


def closing_fault(opened: list[Token], closer: Token) -> Mistake | None:
    """Takes the last bracket off `opened`, and says what is wrong if this one does not close it."""
    if not opened:
        return Mistake(closer.span, f"this '{closer.text}' has no opening bracket")
    opener = opened.pop()
    if BRACKETS[opener.text] == closer.text:
        return None
    message = f"this '{opener.text}' is never closed: the next closing bracket is '{closer.text}'"
    return Mistake(opener.span, message, f"Close it with '{BRACKETS[opener.text]}'.")
