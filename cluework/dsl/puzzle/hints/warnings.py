"""Warns of text that is valid, but probably does not say what its writer meant."""

import re
from collections.abc import Container, Iterator, Sequence

from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.base.text import listing, shorten
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.hints.other_notations import COMMENT_HINT
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.overbars import letters_of

_ZEROS = r"(?<![\w.])[1-9]\d{0,2}(?:,0\d\d)+(?!\w)"
_THOUSANDS = rf"{words.STRING}|(?P<number>(?<![\w.])(?<!\d,)[1-9]\d{{0,2}}(?:,\d{{3}})++(?!\w|,\d)|{_ZEROS})"
LIKE_A_COMMENT = re.compile(r"(?m)^[ \t]*(?P<sign>%|//|--(?=[ \t]+[^-\s]))(?P<rest>.*)")
_CONSTANTS = {"T": "true", "F": "false"}


def doubts_about_code(code: str, statements: Sequence[Span]) -> Iterator[Mistake]:
    """Warnings for lines that look like comments, and for numbers with a thousands comma."""
    starts = {span.start for span in statements}
    for line in LIKE_A_COMMENT.finditer(code):
        if line["sign"] == "--":
            yield Mistake(Span(*line.span("sign")), "'--' is two minus signs, so this line counts", COMMENT_HINT)
        elif line.start("sign") not in starts:
            message = f"'{line['sign']}' is an operator, so this line joins the one above"
            hint = f"{COMMENT_HINT} To go on with the arithmetic, put '{line['sign']}' at the end of the line above."
            yield Mistake(Span(*line.span("sign")), message, hint)
    for number in with_commas(code, Span(0, len(code))):
        if is_likely_one_number(number):
            parts = listing([str(int(part)) for part in number[0].split(",")])
            message = f"a comma cannot separate thousands, so '{number[0]}' is read as {parts}"
            yield Mistake(Span(*number.span()), message, _as_one_number(number))


def with_commas(code: str, span: Span) -> Iterator[re.Match[str]]:
    """Each `52,500` outside quotes."""
    if re.compile(r",\d{3}").search(code, *span):
        yield from (found for found in re.compile(_THOUSANDS).finditer(code, *span) if found["number"])


def is_likely_one_number(number: re.Match[str]) -> bool:
    """Whether the commas are for thousands, to judge by a 0 after one, or by spaces after others only."""
    code, (start, end) = number.string, number.span()
    before, after = code[max(0, start - 2) : start], code[end : end + 2]
    return ",0" in number[0] or ", " in (before, after) or "\t" in (before[-1:], after[:1])


def _as_one_number(number: re.Match[str]) -> str:
    return f"If it is one number, write {number[0].replace(',', '')}. If not, put a space after each comma."


def doubt_about_set(node: syntax.Set, source: Source) -> None:
    """Warns of a subtraction that looks like a range: `{1-9}` is `{-8}`."""
    for item in node.items:
        if not isinstance(item, syntax.Chain) or [operator.text for operator in item.operators] != ["-"]:
            continue
        low, high = item.operands
        if not isinstance(low, syntax.Constant):
            continue
        is_rising = isinstance(high, syntax.Constant) and low.value < high.value
        written = source.whole_text[slice(*item.span)]
        ends = f"{low.value}..{source.whole_text[slice(*high.span)]}"
        if len(node.items) == 1 and (is_rising or isinstance(high, syntax.Name)):
            hint = f"For a range, write {ends}, without the braces."
        elif is_rising:
            hint = f"A set lists its values one by one. A range such as {ends} stands by itself, without braces."
        else:
            continue
        source.warn(item.span, f"'{shorten(written, 30)}' is a subtraction, so it is just one value", hint)


def doubt_about_arrows(node: syntax.Chain, source: Source) -> None:
    """Warns of `→` beside `⇒`. A book means the double arrow to bind more loosely, but here they are one."""
    inner = [part for part in node.operands if isinstance(part, syntax.Chain) and part.operators[0].text == "->"]
    arrows = [operator for chain in (node, *inner) for operator in chain.operators]
    if len(arrows) < 2:
        return
    written = {arrow: source.whole_text[arrow.span.start : arrow.span.start + 6] for arrow in arrows}
    double = [arrow for arrow in arrows if written[arrow].startswith(("⇒", "⟹", "=>", "\\Right", "\\Longr"))]
    single = [a for a in arrows if written[a].startswith(("→", "↔", "->", "<->", "\\to", "\\right", "\\leftr"))]
    if double and single:
        message = "a double arrow is the same sign as '→', and binds no more loosely"
        source.warn(double[0].span, message, "If it stands between two whole formulas, put brackets around each.")


def warn_after_refutation(puzzle: tree.Puzzle) -> None:
    """Warns of propositions such as `T` or `pvq` in plain logic, on which a countermodel may rest."""
    if not puzzle.is_plain_logic:
        return
    atoms = {family.name for family in puzzle.families}
    for family in puzzle.families:
        name = family.name
        if name in _CONSTANTS:
            message = f"'{name}' is a proposition here, which may be true or false"
            puzzle.source.warn(family.span, message, f"For the constant, write {_CONSTANTS[name]}.")
        elif formula := _as_a_formula(name, atoms):
            puzzle.source.warn(family.span, f"'{name}' is read as one name", f"If it is a formula, write {formula}.")


def _as_a_formula(name: str, atoms: Container[str]) -> str | None:
    """The formula that a name may have been meant as. It has no brackets, since `¬pvq` is `¬p ∨ q`."""
    for pattern, sign in (("[vV]", "∨"), ("_?or_?", "∨"), ("_?and_?", "∧"), ("_?implies_?", "→"), ("_?iff_?", "↔")):
        parts = re.split(pattern, name)
        are_letters = all(re.fullmatch(r"[^\W\d_][\d₀-₉]*", part) for part in parts)
        # `eve`, `ivy` and `fork` are words.
        is_no_word = sign == "∨" and "or" not in name and not set(name.lower()) <= set("aeiouyv")
        has_an_atom = any(part in atoms for part in parts)
        if len(parts) > 1 and (all(part in atoms for part in parts) or (are_letters and (is_no_word or has_an_atom))):
            return f" {sign} ".join(parts)
    negated = re.fullmatch(r"(?i:not)_?(.+)", name)
    if negated and negated[1] in atoms:
        return f"¬{negated[1]}"
    letters = letters_of(name)
    if "(" not in name and len(letters) > 1 and all(letter in atoms for letter in letters):
        return " ∧ ".join(letters)
    if re.fullmatch(r"[A-Z][u-z]", name):
        return f"{name[0]}({name[1]}), with a domain declared"
    return None
