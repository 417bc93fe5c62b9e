"""A loop's verification conditions as a lecture shows them."""

from collections.abc import Iterator, Sequence
from typing import Any

from cluework.base.phrase import fill, listed, math
from cluework.dsl.program.tree import Program
from cluework.encoders.program.showing.notation import OR
from cluework.encoders.program.showing.preconditions import Implication, LoopConditions
from cluework.reports.document import Block, Content, Section, Table, Text

_WIDTH = 72
_SCHEMAS = {"entry": "P ⇒ I", "preservation": "I ∧ B ⇒ wp(S, I)", "exit": "I ∧ ¬B ⇒ Q"}
_OF_A_VARIANT = "I ∧ B ⇒ V falls"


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
        entry: list[list[Content]] = [
            [math(_SCHEMAS["entry"]), Text("is among the conditions of the loop before it", "muted")]
        ]
        rows = [
            *(_rows(_SCHEMAS["entry"], each.entry) if each.entry else entry),
            *_rows(_SCHEMAS["preservation"], each.preservation),
            *_rows(_SCHEMAS["exit"], each.exit),
            *(row for variant in each.variants for row in _rows(_OF_A_VARIANT, variant)),
        ]
        blocks: list[Block] = [Table(None, rows)]
        if each.kept:
            facts = listed([math(fact.text) for fact in each.kept])
            blocks.append(
                Text(fill("The loop changes no variable of {}, so check counts that as a part of I.", facts), "muted")
            )
        yield Section(Text(f"The conditions for the loop on {program.place_of(each.loop.span)}", "strong"), blocks)


def _rows(schema: str, condition: Implication) -> Iterator[list[Content]]:
    """The condition beside its schema. A long one is broken before its `⇒`, and then before a `∧` in the open."""
    lines = [_text(condition)]
    if len(lines[0]) > _WIDTH:
        lines = [*_broken(condition.premise.inside(OR)), *_broken(f"⇒ {condition.conclusion.inside(OR)}")]
    for at, line in enumerate(lines):
        yield ["" if at else math(schema), math(line)]


def _broken(text: str, depth: int = 0) -> list[str]:
    """Lines of about the width, each set in by the brackets that are open. A break comes where the fewest are."""
    inset, places = "  " * depth, []
    for at, sign in enumerate(text[:_WIDTH] if len(text) > _WIDTH else ""):
        depth += {"(": 1, "[": 1, ")": -1, "]": -1}.get(sign, 0)
        if sign in "∧∨⇒" and at > _WIDTH // 6:
            places.append((depth, -at))
    if not places:
        return [inset + text]
    inner, place = min(places)
    return [inset + text[:-place].rstrip(), *_broken(text[-place:], inner)]
