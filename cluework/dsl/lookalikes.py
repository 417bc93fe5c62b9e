"""Names that look the same and are not, such as a Latin `p` and a Cyrillic `р`."""

import re
import unicodedata
from collections.abc import Iterable

from cluework.base.errors import Span
from cluework.base.source import Source

# Only letters that most fonts draw alike. A Greek α beside an a is plainly another name.
_LIKE_LATIN = {
    "АВСЕНІЈКМОРЅТХУԚԜасеіјорѕхуһԁԛԝӏ": "ABCEHIJKMOPSTXYQWaceijopsxyhdqwl",
    "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧοϳϲρνυ": "ABEZHIKMNOPTYXojcpvu",
    "օսոհ": "ounh",
    "ГПФф": "ΓΠΦφ",
}
_TABLE = str.maketrans("".join(_LIKE_LATIN), "".join(_LIKE_LATIN.values()))


def skeleton(name: str) -> str:
    """A spelling that is the same for names that look alike. A subscript looks different, and so stays."""
    letters = [c if unicodedata.decomposition(c).startswith("<su") else unicodedata.normalize("NFKD", c) for c in name]
    return "".join(letters).translate(_TABLE)


def twin_of(name: str, others: Iterable[str]) -> str | None:
    """The first of the others that looks like the name and is not, if any."""
    shape = skeleton(name)
    return next((other for other in others if other != name and skeleton(other) == shape), None)


def difference(name: str, twin: str) -> str:
    """Names the first letters that differ: `this one has the cyrillic small letter er, and that one the ...`"""
    one, other = next(((a, b) for a, b in zip(name, twin, strict=False) if a != b), (name[-1], twin[-1]))
    described = [unicodedata.name(letter, "unnamed character").lower() for letter in (one, other)]
    return f"this one has the {described[0]}, and that one the {described[1]}"


def warn_of_lookalikes(source: Source, code: str, string: str) -> None:
    """Warns of each name that looks like an earlier one. `string` is the pattern of quoted text, which has no names."""
    if code.isascii():
        return
    first_seen: dict[str, Span] = {}
    for found in re.finditer(rf"{string}|(?P<name>[^\W\d]\w*)", code):
        if found["name"]:
            first_seen.setdefault(found["name"], Span(*found.span()))
    by_shape: dict[str, str] = {}
    for name, span in first_seen.items():
        twin = by_shape.setdefault(skeleton(name), name)
        if twin != name:
            line = source.line_of(first_seen[twin].start)
            message = f"'{name}' looks like '{twin}' on line {line}, but is another name: {difference(name, twin)}"
            source.warn(span, message, "If they are meant to be one name, copy one of them over the other.")
