"""Reads `--at A=T,x=3,cell(1,2)=5`."""

from cluework.answers.classroom.choices import NEGATIONS, items_of
from cluework.base.errors import Mistake
from cluework.base.limits import read_integer
from cluework.base.source import Source
from cluework.base.text import did_you_mean, listing, shorten
from cluework.dsl.puzzle.domains import Kind, Value, show_value
from cluework.encoders.grounding.instances import GroundPuzzle
from cluework.encoders.grounding.nodes import Unknown

_TRUTHS = dict.fromkeys(["t", "true", "1", "⊤", "yes"], True) | dict.fromkeys(["f", "false", "0", "⊥", "no"], False)


def read_valuation(text: str, grounded: GroundPuzzle) -> dict[Unknown, Value]:
    """The value of each unknown that the text names. A truth value may also be given as `A` or `~A`."""
    unknowns = {_bare(unknown.key): unknown for family in grounded.unknowns.values() for unknown in family.values()}
    chosen: dict[Unknown, Value] = {}
    for item in items_of(Source(text).text.replace(";", ",").replace("\n", ",")):
        name, has_value, written = item.partition("=")
        if not has_value:
            name, written = (item[1:], "false") if item[0] in NEGATIONS else (item, "true")
        name = _bare(name)
        if name not in unknowns:
            hint = did_you_mean(name, unknowns) or f"The unknowns are {listing(list(unknowns), most=12) or 'none'}."
            raise Mistake(None, f"--at: there is no unknown '{shorten(name)}'", hint)
        unknown = unknowns[name]
        if not has_value and unknown.family.domain.kind is not Kind.TRUTH:
            raise Mistake(None, f"--at: {name} needs a value from {unknown.family.domain.spelled_out()}")
        value = _value(unknown, written)
        if chosen.setdefault(unknown, value) != value:
            raise Mistake(None, f"--at gives {name} two different values")
    return chosen


def _bare(text: str) -> str:
    """The text without quotes and spaces, since the shell may have taken the first and `items_of` the second."""
    return "".join(text.replace('"', "").split())


def _value(unknown: Unknown, written: str) -> Value:
    domain = unknown.family.domain
    value: Value | None = None
    if domain.kind in (Kind.NAME, Kind.TUPLE):
        matches = [each for each in domain.values if _bare(show_value(each)) == _bare(written)]
        value = matches[0] if len(matches) == 1 else None
    elif domain.kind is Kind.TRUTH:
        value = _TRUTHS.get(written.lower())
    elif domain.kind is Kind.NUMBER:
        value = read_integer(written, None) if written.removeprefix("-").isdecimal() else None
    if value is None or value not in domain.members:
        takes = "T or F" if domain.kind is Kind.TRUTH else f"a value from {domain.spelled_out()}"
        hint = did_you_mean(written, map(str, domain.values)) if domain.kind is Kind.NAME else None
        raise Mistake(None, f"--at: {unknown.key} takes {takes}, not '{shorten(written)}'", hint)
    return value
