"""The result of `evaluate`, in words."""

from collections.abc import Sequence

from cluework.answers.classroom.evaluate_result import Evaluated, EvaluateResult, Worked
from cluework.answers.notices import describe_clue
from cluework.answers.result import Clue
from cluework.base.phrase import clipped, math, phrase
from cluework.base.text import listing, plural
from cluework.reports.document import Block, Content, Document, Lines, Section, Style, Text

_WORDS = {True: "true", False: "false", None: "open"}
_STYLES: dict[bool | None, Style] = {True: "good", False: "bad", None: "strong"}
_LONGEST_FORMULA = 400


def report(result: EvaluateResult, givens: Sequence[bool]) -> Document:
    """The clues with their working, and a verdict. `givens` marks a table's entries, listed only if false."""
    entries = [clue for clue, is_given in zip(result.clues, givens, strict=True) if is_given]
    listed = [clue for clue, is_given in zip(result.clues, givens, strict=True) if not is_given or clue.value is False]
    listed += [category for category in result.categories if category.value is False]
    blocks = [_entry(clue, "") for clue in sorted(listed, key=lambda clue: clue.line)]
    if entries:
        blocks.append(Text(f"Given entries: {_tally(entries)}.", "muted"))
    blocks += [_entry(goal, "prove ") for goal in result.goals]
    return [*blocks, _verdict(result)]


def _entry(clue: Evaluated, prefix: str) -> Block:
    said = describe_clue(Clue(clue.label, clue.line, clue.text))
    title = Text(f"line {clue.line}  {prefix}{said}  is {_WORDS[clue.value]}", _STYLES[clue.value])
    lines = [line for worked in clue.working for line in _working(worked, clue)]
    if clue.instances > len(clue.working) and clue.value:
        lines.append(Text(f"All {clue.instances:,} of its instances hold.", "muted"))
    return Section(title, [Lines(lines)])


def _working(worked: Worked, clue: Evaluated) -> list[Content]:
    first, *rest = [clipped(math(formula), _LONGEST_FORMULA) for formula in worked.formulas] or [""]
    lines: list[Content] = [Text(f"With {worked.binding}:", "muted")] if worked.binding else []
    if first and (rest or first != clue.text):
        lines.append(phrase("  ", first))
    lines += [phrase(math("≡ "), formula) for formula in rest]
    if worked.formulas and worked.value is not None and worked.formulas[-1] != _WORDS[worked.value]:
        lines.append(Text(f"This is {_WORDS[worked.value]} whatever the other unknowns are.", "muted"))
    return lines


def _tally(clues: Sequence[Evaluated]) -> str:
    counts = {word: sum(clue.value is value for clue in clues) for value, word in _WORDS.items()}
    return listing([f"{count:,} {word}" for word, count in counts.items() if count])


def _verdict(result: EvaluateResult) -> Text:
    if result.status == "true":
        verdict = "Every clue is true." if result.clues else "There is no clue to break."
        if any(goal.value is False for goal in result.goals):
            verdict += " A goal is false, so this is a countermodel."
        return Text(verdict, "good")
    tally = f"Of {plural(len(result.clues), 'clue')}: {_tally(result.clues)}." if result.clues else ""
    if result.status == "open":
        return Text(f"No clue is false so far. {tally}", "strong")
    lines = sorted({each.line for each in result.clues + result.categories if each.value is False})
    place = f"{'line' if len(lines) == 1 else 'lines'} {listing([*map(str, lines)], most=12)}"
    return Text(f"These values break {place}. {tally}".strip(), "bad")
