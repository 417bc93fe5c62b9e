"""A loop's verification conditions as a lecture shows them."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from cluework.base.phrase import fill, listed, math, separated
from cluework.dsl.program.tree import Program
from cluework.encoders.program.showing.notation import OR
from cluework.encoders.program.showing.preconditions import Implication, LoopConditions
from cluework.reports.document import Block, Lines, Section, Text

_WIDTH = 84
_SCHEMAS = {
    "Entry": "P ⇒ I",
    "Preservation": "I ∧ B ⇒ wp(S, I)",
    "Exit": "I ∧ ¬B ⇒ Q",
    "Variant": "I ∧ B ⇒ V ≥ 0 ∧ wp(S, V) < V",
}


def _text(condition: Implication) -> str:
    return f"{condition.premise.inside(OR)} ⇒ {condition.conclusion.inside(OR)}"


def loops_data(loops: Sequence[LoopConditions], program: Program) -> list[dict[str, Any]]:
    """The conditions for JSON."""
    return [
        {
            "line": program.line_of(each.loop.span),
            "entry": _text(each.entry) if each.entry else None,
            "preservation": _text(each.preservation),
            "exit": _text(each.exit),
            "variants": [_text(variant) for variant in each.variants],
        }
        for each in loops
    ]


def loops_blocks(loops: Sequence[LoopConditions], program: Program) -> Iterator[Block]:
    """A section for each loop."""
    for each in loops:
        conditions = [("Entry", each.entry), ("Preservation", each.preservation), ("Exit", each.exit)]
        conditions += [("Variant", variant) for variant in each.variants]
        blocks: list[Block] = [
            Lines([Text(fill(name + ": {}", math(_SCHEMAS[name])), "strong"), *_lines(condition)])
            for name, condition in conditions
        ]
        if each.kept:
            facts = listed([_set(fact.text) for fact in each.kept])
            blocks.append(Text(fill("The loop cannot affect {}, so check counts that as a part of I.", facts), "muted"))
        yield Section(Text(f"The conditions for the loop on {program.place_of(each.loop.span)}", "strong"), blocks)


def _lines(condition: Implication | None) -> list[Text]:
    """A long condition is broken before its `⇒`, and then before other connectives."""
    if condition is None:
        return [Text("This is in the conditions of the loop that leads here.", depth=1)]
    if len(_text(condition)) <= _WIDTH:
        return [Text(_set(_text(condition)), depth=1)]
    return [*_broken(condition.premise.inside(OR), 1, 0), *_broken(f"⇒ {condition.conclusion.inside(OR)}", 1, 0)]


def _broken(text: str, inset: int, depth: int) -> list[Text]:
    """Lines of about the width, of a text that starts inside so many brackets.

    A break comes where the fewest are open.
    """
    places = []
    for at, sign in enumerate(text[:_WIDTH] if len(text) > _WIDTH else ""):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(sign, 0)
        if sign in "∧∨⇒" and at > _WIDTH // 6:
            places.append((depth, -at))
    if not places:
        return [Text(_set(text), depth=inset)]
    inner, place = min(places)
    return [Text(_set(text[:-place].rstrip()), depth=inset), *_broken(text[-place:], inner + 2, inner)]


def _set(formula: str) -> str:
    """The formula as mathematics.

    LaTeX would drop the space after a quantifier, and after a connective at the start.
    """
    return separated(" ", map(math, re.split(r"(?<=:) |(?<=^[∧∨]) ", formula)))
