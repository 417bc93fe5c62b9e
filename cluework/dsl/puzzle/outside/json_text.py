"""Reads JSON, and keeps the place of each value. The json module checks the text and reads its strings."""

import json
import re
from collections.abc import Iterator

from cluework.base.errors import Mistake, Span
from cluework.dsl.puzzle.outside.datum import Cell, Datum, Items, Keyed, Place
from cluework.dsl.puzzle.outside.spelling import tidy

_TOKEN = r'"(?:\\.|[^"\\])*+"|[][{}]|[^][{}\s,:"]+'


def datum_of(text: str) -> Datum:
    """The value that the text holds. Raises if it is not JSON."""
    try:
        json.loads(text, parse_int=str)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        raise Mistake(Span(error.pos, error.pos + 1), f"this is not JSON: {cause[0].lower()}{cause[1:]}") from None
    tokens = re.finditer(_TOKEN, text)
    return _value(next(tokens), tokens)


def _value(first: re.Match[str], tokens: Iterator[re.Match[str]]) -> Datum:
    place = Place(Span(*first.span()))
    if first[0] not in "[{":
        return _cell(first)
    items: list[Datum] = []
    pairs: list[tuple[list[Cell], Datum]] = []
    while (token := next(tokens))[0] not in "]}":
        if first[0] == "[":
            items.append(_value(token, tokens))
        else:
            pairs.append(([_cell(token)], _value(next(tokens), tokens)))
    return Items(items, place) if first[0] == "[" else Keyed(pairs, place)


def _cell(token: re.Match[str]) -> Cell:
    place = Place(Span(*token.span()))
    if token[0].startswith('"'):
        return Cell(tidy(json.loads(token[0])), place, is_text=True)
    return Cell("" if token[0] in ("null", "NaN") else token[0], place)
