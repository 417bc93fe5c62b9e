"""Recognises a file that was given to the wrong command."""

import re
import typing

from cluework.base.errors import Mistake
from cluework.base.source import Source

Language = typing.Literal["puzzle", "program", "dimacs"]

COMMANDS: dict[Language, str] = {"puzzle": "solve", "program": "check", "dimacs": "sat"}
_NOUNS: dict[Language, str] = {"puzzle": "a puzzle", "program": "a program", "dimacs": "a DIMACS file"}
_SIGNS: dict[Language, str] = {
    "dimacs": r"^\s*p\s+w?cnf\s+\d+\s+\d+",
    "puzzle": r"^\s*(?:(?:domain|category)\s+\w+\s*=|var\s+\w[^;\n]*:|(?:pred|prove|ask)\s+[\w(¬~]|∴|forall\s+\w)",
    "program": (
        r"^[^#\"\n]*\b(?:assert|assume)\s*\(.*\)\s*;"
        r"|^\s*(?:int|bool|char|long|unsigned|void|u?int\d+_t)\s+\w.*[;{]"
    ),
}
_EXTENSIONS: dict[str, Language] = {
    "puz": "puzzle",
    "prog": "program",
    "c": "program",
    "cnf": "dimacs",
    "dimacs": "dimacs",
    "wcnf": "dimacs",
}


def language_by_name(name: str) -> Language | None:
    """The language that a file's extension stands for, if any."""
    return _EXTENSIONS.get(name.rpartition(".")[2].lower()) if "." in name else None


def is_c_file(name: str) -> bool:
    """Whether the name ends in `.c`. Such a file also goes to a compiler, so its reader expects C's meaning."""
    return name.lower().endswith(".c")


def language_by_text(text: str) -> Language | None:
    """The language that the start of a text looks like, if any."""
    head = "\n".join(line[:300] for line in text[:100_000].split("\n") if line.strip())
    return next((name for name, sign in _SIGNS.items() if re.search(sign, head, re.MULTILINE)), None)


def refuse_other_language(source: Source, expected: Language) -> None:
    """Raises if the source looks like another language. Call it only for text that failed to read as `expected`."""
    actual = language_by_text(source.text) or language_by_name(source.name)
    if actual and actual != expected:
        name = "FILE" if source.name.startswith("<") else source.name
        message = f"this looks like {_NOUNS[actual]}, not {_NOUNS[expected]}"
        raise Mistake(None, message, f"Run: cluework {COMMANDS[actual]} {name}")
