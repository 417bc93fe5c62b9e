"""Puts facts into the words that `say` gives."""

import re
from collections.abc import Sequence
from itertools import groupby

from cluework.base.text import digits, listing
from cluework.dsl.puzzle.checking.statements.sayings import names_the_value
from cluework.dsl.puzzle.domains import Domain, Kind, Value, show_value
from cluework.dsl.puzzle.tree import Arguments, Category, Family, Puzzle, Wording

_ORDINALS = """
    zeroth first second third fourth fifth sixth seventh eighth ninth tenth
    eleventh twelfth thirteenth fourteenth fifteenth sixteenth seventeenth eighteenth nineteenth twentieth
""".split()  # noqa: SIM905
_FIELD = r"(?P<before>[$€£¥]?)\{(?P<name>\w+)(?::(?P<style>\w+))?\}(?P<after>[€¢%]?)"
# As in "does not keep the {value}". A word that opens another clause ends the reach of the "not".
_WORD_OF_ONE_CLAUSE = r"(?!(?:and|but|so|that|if|because|only|just|when|while|is|was|has|does|did)\b)\w+"
_NEGATED_VALUE = (
    rf"(?:(?!\{{value).)*(?:\b(?:not|cannot|never)|n['’]t) (?:{_WORD_OF_ONE_CLAUSE} ){{0,4}}[$€£¥]?\{{value[:\w]*\}}"
    rf"[€¢%]?(?: {_WORD_OF_ONE_CLAUSE})*"
)
_NEGATION = (
    r"n['’]t\b|\b(?:not|cannot|never|no|none|nobody|nothing|neither|nor|without|except|but|unless|un(?:able|like))\b"
)
_MOST_REPEATED = 6


def ranges(values: Sequence[Value]) -> list[str]:
    """The values as text, with more than five consecutive numbers as one range: `1..9`."""
    numbers = [value for value in values if type(value) is int]
    if len(numbers) < len(values):
        return [*map(show_value, values)]
    shown = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [show_value(value) for _, value in pairs]
        shown += [f"{run[0]}..{run[-1]}"] if len(run) > 5 else run
    return shown


def _in_format(value: Value, style: str) -> str:
    """A number as `4.50`, `9:05` or `third`, for the style `money`, `clock` or `ordinal`."""
    if not isinstance(value, int):
        return show_value(value)
    sign, size = "-" if value < 0 else "", abs(value)
    match style:
        case "money":
            return f"{sign}{digits(size // 100)}.{size % 100:02}"
        case "clock":
            return f"{sign}{digits(size // 60)}:{size % 60:02}"
        case "ordinal" if 0 <= value < len(_ORDINALS):
            return _ORDINALS[value]
        case "ordinal":
            ending = "th" if size % 100 in (11, 12, 13) else {1: "st", 2: "nd", 3: "rd"}.get(size % 10, "th")
            return digits(value) + ending
    raise ValueError(f"there is no way to write the format {style!r}")


def filled(template: str, arguments: Arguments, values: Sequence[Value], last: str = "or") -> str:
    """The template with its fields filled. A sign that touches a field goes with each value: `$4.50 or $5.50`."""

    def field(match: re.Match[str]) -> str:
        if match["name"] is None:
            return match[0][0]
        chosen = values if match["name"] == "value" else [arguments[int(match["name"])]]
        shown = [_in_format(value, match["style"]) for value in chosen] if match["style"] else ranges(chosen)
        return listing([match["before"] + each + match["after"] for each in shown], last)

    return re.sub(rf"\{{\{{|\}}\}}|{_FIELD}", field, template)


def one_of(template: str, arguments: Arguments, values: Sequence[Value]) -> str:
    """That it has one of the values. After a "not", an "or" between them would say that of them all."""
    if len(values) > 1 and re.search(_NEGATION, template.partition("{value")[0], re.IGNORECASE):
        return f"either {listing([filled(template, arguments, [value]) for value in values], 'or')}"
    return filled(template, arguments, values)


def formatted(puzzle: Puzzle, subject: Family | Domain, value: Value) -> str:
    """A value by itself, as in a table, in the format that its unknown or its domain has."""
    for worded in (subject, subject.domain) if isinstance(subject, Family) else (subject,):
        wording = puzzle.wordings.get(worded)
        for match in re.finditer(rf"\{{\{{|{_FIELD}", wording.holds) if wording else ():
            if match["name"] == "value" and match["style"]:
                return filled(match[0], (), [value])
    return show_value(value)


def category_of(puzzle: Puzzle, family: Family) -> Category | None:
    """The category that has this unknown as a member, if one does."""
    return next((category for category in puzzle.categories if family in category.members), None)


def phrase_of(puzzle: Puzzle, subject: Family | Category | Domain | None) -> Wording | None:
    """The subject's wording, if it has one and that is a verb phrase."""
    wording = puzzle.wordings.get(subject) if subject else None
    return wording if wording and wording.is_phrase else None


def denied(wording: Wording, arguments: Arguments, values: Sequence[Value]) -> str | None:
    """That it has none of the values. Without an `else`, only a wording with one plain "is" can be denied in place."""
    padded = f" {wording.holds}" if wording.is_phrase else wording.holds
    if not wording.otherwise and (padded.count(" is ") != 1 or " not " in padded):
        return None
    template = wording.otherwise or padded.replace(" is ", " is not ").lstrip()
    if len(values) == 1 or re.fullmatch(_NEGATED_VALUE, template, re.IGNORECASE):
        return filled(template, arguments, values)
    return _said_of_each(template, arguments, values)


def _said_of_each(template: str, arguments: Arguments, values: Sequence[Value]) -> str | None:
    """The template said of each value, as in `Ann, Bob and Cy are innocent`, or None if that would be too long."""
    as_a_subject = re.fullmatch(rf"(\{{value\}}) is (not(?: {_WORD_OF_ONE_CLAUSE})+|[^\W\d]+)", template)
    if as_a_subject:
        subject, predicate = as_a_subject.groups()
        if predicate.startswith("not "):
            names = filled(subject, (), values, "nor" if len(values) == 2 else "or")
            return f"{'neither' if len(values) == 2 else 'none of'} {names} is {predicate.removeprefix('not ')}"
        return f"{filled(subject, (), values, 'and')} are {predicate}"
    if len(values) > _MOST_REPEATED:
        return None
    return listing([filled(template, arguments, [value]) for value in values])


def place_as_subject(puzzle: Puzzle, domain: Domain, values: Sequence[Value]) -> str:
    """One of these places as the subject of a sentence: `ann`, `House 3`, `whoever lives in house 3`."""
    if phrase := phrase_of(puzzle, domain):
        return f"whoever {one_of(phrase.holds, (), values)}"
    listed = listing(ranges(values), "or")
    return f"{domain.name} {listed}" if domain.kind is Kind.NUMBER and domain.name else listed


def member_as_subject(puzzle: Puzzle, member: Family) -> str:
    """A category's member as the subject of a sentence: `owl`, `whoever keeps the owl`."""
    phrase = phrase_of(puzzle, category_of(puzzle, member))
    return f"whoever {filled(phrase.holds, (), [member.name])}" if phrase else member.name


def _claim(subject: str, wording: Wording, arguments: Arguments, values: Sequence[Value], holds: bool) -> str:
    said = one_of(wording.holds, arguments, values) if holds else denied(wording, arguments, values)
    if said is None:
        return f"it is false that {_claim(subject, wording, arguments, values, True)}"
    return f"{subject} {said}" if subject else said


def together(puzzle: Puzzle, member: Family, others: Sequence[Family], holds: bool) -> str | None:
    """That a member goes with another, or with none of some others of one category."""
    own, theirs = (phrase_of(puzzle, category_of(puzzle, each)) for each in (member, others[0]))
    names = [other.name for other in others]
    if theirs:
        return _claim(member_as_subject(puzzle, member), theirs, (), names, holds)
    if own and len(others) > 1:
        return f"neither {listing(names, 'nor')} {filled(own.holds, (), [member.name])}"
    return _claim(names[0], own, (), [member.name], holds) if own else None


def statement(
    puzzle: Puzzle, family: Family, arguments: Arguments, values: Sequence[Value], holds: bool = True
) -> str | None:
    """That an unknown has one of these values, or none of them. None if it has no wording that can tell."""
    wording = puzzle.wordings.get(family)
    if wording is None:
        return _of_a_member(puzzle, family, values, holds)
    subject = place_as_subject(puzzle, family.parameters[0], arguments) if wording.is_phrase else ""
    if family.domain.kind is not Kind.TRUTH:
        return _claim(subject, wording, arguments, values, holds) if names_the_value(wording.holds) else None
    is_true = _claim(subject, wording, arguments, [True], True)
    is_false = _claim(subject, wording, arguments, [False], False) if wording.otherwise else None
    if len(values) > 1:
        return f"either {is_true} or {is_false or 'not'}"
    return is_true if values[0] == holds else is_false or f"it is false that {is_true}"


def _of_a_member(puzzle: Puzzle, member: Family, values: Sequence[Value], holds: bool) -> str | None:
    category = category_of(puzzle, member)
    if category is None:
        return None
    if place := phrase_of(puzzle, category.domain):
        return _claim(member_as_subject(puzzle, member), place, (), values, holds)
    phrase = phrase_of(puzzle, category)
    if phrase is None:
        return None
    if not holds and len(values) > 1:
        places = [place_as_subject(puzzle, category.domain, [value]) for value in values]
        return f"neither {listing(places, 'nor')} {filled(phrase.holds, (), [member.name])}"
    return _claim(place_as_subject(puzzle, category.domain, values), phrase, (), [member.name], holds)


def sentence(puzzle: Puzzle, family: Family, arguments: Arguments, value: Value) -> str | None:
    """That a worded unknown has this value. None for a false predicate with no wording for that."""
    wording = puzzle.wordings[family]
    if value is False and not wording.otherwise:
        return None
    return statement(puzzle, family, arguments, [value]) or filled(wording.holds, arguments, [value])


def has_phrases(puzzle: Puzzle, domain: Domain) -> bool:
    """Whether a logic grid over this domain has any verb phrase."""
    categories = [category for category in puzzle.categories if category.domain.same_values(domain)]
    return any(phrase_of(puzzle, each) for c in categories for each in (c, c.domain, c.unknown))


def row_sentence(puzzle: Puzzle, domain: Domain, place: Value, row: Sequence[tuple[Family, Value]]) -> str:
    """A row in words: `ann keeps the owl and paid $4.50`. Its subject is the first thing with no verb phrase."""
    names, verbs = [], []
    if phrase := phrase_of(puzzle, domain):
        verbs.append(filled(phrase.holds, (), [place]))
    else:
        names.append(place_as_subject(puzzle, domain, [place]))
    for family, value in row:
        category = category_of(puzzle, family)
        phrase = phrase_of(puzzle, category or family)
        if phrase and value is not False:
            verbs.append(filled(phrase.holds, (), [family.name if category else value]))
        elif phrase and phrase.otherwise:
            verbs.append(filled(phrase.otherwise, (), [value]))
        elif category:
            names.append(family.name)
        elif value is True:
            verbs.append(f"is {family.name}")
        elif value is not False:
            verbs.append(f"has {family.name} {formatted(puzzle, family, value)}")
    if len(names) > 1 and domain.kind is Kind.NUMBER and not phrase_of(puzzle, domain):
        verbs.insert(0, f"is in {names.pop(0)}")
    if len(names) > 1:
        verbs.append(f"goes with {listing(names[1:])}")
    subject = names[0] if names else f"whoever {verbs.pop(0)}"
    return f"{subject} {listing(verbs)}".rstrip()
