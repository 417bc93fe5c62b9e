"""A bar over a name is `not`: `A̅` is `¬A`. A name that is declared with its bar, such as `x̄`, stays a name."""

import re
import unicodedata
from collections.abc import Container, Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from cluework.base.errors import Mistake, Span
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle import syntax
from cluework.dsl.tokens import Token

T = TypeVar("T")

_MACRON, _OVERLINE, _DOUBLE_OVERLINE = "\u0304", "\u0305", "\u033f"
_BARS = _MACRON + _OVERLINE + _DOUBLE_OVERLINE


def has_bars(text: str) -> bool:
    """Whether some letter has a bar over it, be that a mark of its own or part of the letter."""
    return not text.isascii() and re.search(f"[{_BARS}]", unicodedata.normalize("NFD", text)) is not None


def without_bars(name: str) -> str:
    """The name with its bars taken off: `A̅` gives `A`."""
    return unicodedata.normalize("NFC", re.sub(f"[{_BARS}]", "", unicodedata.normalize("NFD", name)))


def letters_with_macrons(code: str) -> Iterator[tuple[Token, bool]]:
    """Each name like `ā`, a letter of some alphabets, with whether its plain letter is a name too.

    There are none if the file has other bars, for then it is clear what they are.
    """
    if has_bars(code) and not re.search(f"[{_BARS}]", code):
        names = {found[0]: Span(*found.span()) for found in re.finditer(r'"[^"\n]*"|\w+', code)}
        for name, span in names.items():
            if has_bars(name) and re.fullmatch(r"\w[\d_₀-₉]*", name):
                yield Token(name, span), without_bars(name) in names


def refuse_long_bar(snippet: Snippet) -> None:
    """Raises for a bar over a sign: over `A + B` there may be one bar or three, which differ in meaning."""
    text = snippet.written
    for found in re.finditer(rf'"[^"\n]*"|(?P<sign>[^\w{_BARS}])[{_BARS}]', text):
        if found["sign"] and unicodedata.category(found["sign"])[0] != "M":
            hint = "Write ¬(...) around all that is under the bar."
            raise Mistake(snippet.token(*found.span()).span, "a bar can only stand over one name", hint)


def with_negations(node: T, own_names: Container[str]) -> T:
    """A statement, or any part of one, with each barred name rewritten."""
    rewritten: Any = node
    if type(node) is tuple:
        rewritten = tuple([with_negations(part, own_names) for part in rewritten])
    elif isinstance(node, syntax.Binder):
        rewritten = node._replace(collection=with_negations(node.collection, own_names))
    elif is_dataclass(node) and not isinstance(node, type):
        parts = {each.name: with_negations(getattr(node, each.name), own_names) for each in fields(node)}
        rewritten = replace(node, **parts)
    if isinstance(rewritten, syntax.Name) and rewritten.text not in own_names and not rewritten.is_quoted:
        name, bars = _read(rewritten.text, rewritten.span)
        rewritten = _negated(syntax.Name(rewritten.span, name), bars)
    elif isinstance(rewritten, syntax.Call) and rewritten.name.text not in own_names:
        name, bars = _read(*rewritten.name)
        rewritten = _negated(replace(rewritten, name=Token(name, rewritten.name.span)), bars)
    result: T = rewritten
    return result


def _negated(node: syntax.Expression, times: int) -> syntax.Expression:
    for _ in range(times):
        node = syntax.Bracketed(node.span, syntax.Prefix(node.span, "not", node))
    return node


def _read(written: str, span: Span) -> tuple[str, int]:
    """The name under the bars, and how many there are."""
    spread = unicodedata.normalize("NFD", written).replace(_DOUBLE_OVERLINE, 2 * _OVERLINE)
    letters = re.findall(r"[^\W\d_₀-₉](?:[\d_₀-₉]|\W)*", spread)
    # A bar may run on over a subscript, so it is the longest run of marks that counts.
    bars = [max(map(len, re.findall(f"[{_BARS}]+", letter)), default=0) for letter in letters]
    is_a_word = len(letters) > 1 and not re.search(f"[{_BARS}]", written)
    if not any(bars) or is_a_word:
        return written, 0  # In `Tōkyō` the marks are part of the spelling.
    name = without_bars(written)
    if len(set(bars)) == 1 and (len(letters) == 1 or (len(letters) > 2 and not name.isupper())):
        return name, bars[0]
    plain = [without_bars(letter) for letter in letters]
    product = " ∧ ".join("¬" * count + letter for count, letter in zip(bars, plain, strict=True))
    hint = f"For 'and', write {product}."
    if len(set(bars)) == 1:
        hint += f" For one bar over them all, write ¬({' ∧ '.join(plain)}). For one name, write ¬{name}."
    hint += " In a clause, put commas between them."
    raise Mistake(span, "these letters stand side by side, with no connective between them", hint)


def letters_of(name: str) -> list[str]:
    """The letters of a name, each with its subscript: `AB₁` gives `A` and `B₁`."""
    return re.findall(r"[^\W\d_₀-₉][\d_₀-₉]*", without_bars(name))
