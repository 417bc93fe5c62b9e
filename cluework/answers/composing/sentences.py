"""The clues of a logic grid, each as a sentence and as the formula that says the same."""

import re
from typing import NamedTuple

from cluework.answers.puzzles.showing.axes import Axis, GridWords, Item, is_numbered, values_of
from cluework.base.text import plural
from cluework.dsl.puzzle.domains import Domain, Kind, as_number, write_value
from cluework.dsl.puzzle.tree import Category, Puzzle
from cluework.dsl.puzzle.vocabulary.words import as_written

_RANKS, _TIMES = ("place", "rank", "position"), ("year", "time", "hour", "day", "date", "week", "month")


class Sentence(NamedTuple):
    """A clue in words and as a formula. As a string it is a labelled line of a puzzle."""

    text: str
    formula: str

    def __str__(self) -> str:
        opening = re.sub(r"^(?:the|whoever|neither) ", lambda word: word[0].capitalize(), self.text)
        return '"' + re.sub(r'(["\\])', r"\\\1", opening) + f'.": {self.formula}'


class _Scale(NamedTuple):
    """The words that compare along an axis, such as `paid`, `less`, `more`. The verb is empty if none is known."""

    verb: str
    less: str
    more: str
    unit: str = ""


def can_be_a_subject(item: Item) -> bool:
    """Whether a formula can name the item's row, which it cannot for a value of a category of numbers."""
    return isinstance(item.axis, Domain) or not item.axis.unknown


def is_ordered(axis: Axis) -> bool:
    """Whether clues may compare along the axis. A domain of names is people, unless a category runs over it."""
    domain = values_of(axis)
    return domain is not None and not domain.is_cycle and (domain.kind is Kind.NUMBER or isinstance(axis, Category))


def _holds(subject: Item, item: Item, sign: str = "=") -> str:
    if not can_be_a_subject(item):
        return f"{_amount(subject, item.axis)} {sign} {write_value(item.value)}"
    one, other = (item, subject) if isinstance(subject.axis, Domain) else (subject, item)
    return f"{write_value(one.value)} {sign} {write_value(other.value)}"


def _amount(subject: Item, axis: Axis) -> str:
    term = write_value(subject.value)
    return term if isinstance(axis, Domain) else f"{as_written(axis.name)}({term})"


class Sentences:
    """Writes each kind of clue. It is for the caller to choose ones that are true."""

    def __init__(self, puzzle: Puzzle) -> None:
        self.words = GridWords(puzzle)
        self.subject = self.words.subject

    def same(self, subject: Item, item: Item) -> Sentence:
        """That the two items go together."""
        return Sentence(self.words.claim(subject, [([item], True)]), _holds(subject, item))

    def different(self, subject: Item, item: Item) -> Sentence:
        """That the two items do not go together."""
        return Sentence(self.words.claim(subject, [([item], False)]), _holds(subject, item, "!="))

    def either(self, subject: Item, one: Item, other: Item) -> Sentence:
        """That the subject goes with exactly one of the two items."""
        said = " or ".join([self.words.predicate(subject, [item]) for item in (one, other)])
        if one.axis is other.axis:
            connective, ending = "or", ""
        else:
            connective, ending = "xor", ", but not both"
        formula = f"{_holds(subject, one)} {connective} {_holds(subject, other)}"
        return Sentence(f"{self.subject(subject)} either {said}{ending}", formula)

    def neither(self, one: Item, other: Item, item: Item) -> Sentence:
        """That neither goes with the item. They share an axis, since some readers also take it to tell them apart."""
        said = f"neither {self.subject(one)} nor {self.subject(other)} {self.words.predicate(one, [item])}"
        return Sentence(said, f"{_holds(one, item, '!=')} and {_holds(other, item, '!=')}")

    def before(self, one: Item, other: Item, axis: Axis) -> Sentence:
        """That one has less than the other on the axis."""
        verb, less, _, _ = self._scale(axis)
        said = f"{verb} {less}" if verb else f"has {_an(f'{less} {self._noun(axis)}')}"
        formula = f"{_amount(one, axis)} < {_amount(other, axis)}"
        return Sentence(f"{self.subject(one)} {said} than {self.subject(other)}", formula)

    def beside(self, one: Item, other: Item, axis: Axis) -> Sentence:
        """That the two are neighbours on the axis, which has names, or whole numbers with no gap between them."""
        formula = f"abs({_amount(one, axis)} - {_amount(other, axis)}) = 1"
        if isinstance(axis, Domain):
            return Sentence(f"{self.subject(one)} is next to {self.subject(other)}", formula)
        said = self._by(axis, 1, "{less} or {more}") if is_numbered(axis) else self._just(axis, "before or just after")
        return Sentence(f"{self.subject(one)} {said} {self.subject(other)}", formula)

    def exactly(self, one: Item, other: Item, axis: Axis, more: int) -> Sentence:
        """That one has so much `more` than the other on the axis. Among names, that must be 1."""
        said = self._by(axis, more, "{more}") if is_numbered(axis) else self._just(axis, "after")
        formula = f"{_amount(one, axis)} = {_amount(other, axis)} + {more}"
        return Sentence(f"{self.subject(one)} {said} {self.subject(other)}", formula)

    def _by(self, axis: Axis, amount: int, which: str) -> str:
        """The words for a difference, such as `paid exactly $2.00 more than`."""
        verb, less, more, unit = self._scale(axis)
        shown = self.words.label(Item(axis, amount)) if self._has_format(axis, "money") else str(amount)
        how_much = f"exactly {plural(amount, unit) if unit else shown} {which.format(less=less, more=more)} than"
        return f"{verb} {how_much}" if verb else f"has {_an(self._noun(axis))} {how_much}"

    def _just(self, axis: Axis, when: str) -> str:
        """The words for a neighbour: `sails on the day just after`, or else `has the size just after that of`."""
        phrase = self.words.phrase(axis)
        if phrase and phrase.holds.endswith(" on {value}") and self._is_a_time(axis):
            return f"{phrase.holds.removesuffix('{value}')}the {self._noun(axis)} just {when}"
        return f"has the {self._noun(axis)} just {when} that of"

    def _noun(self, axis: Axis) -> str:
        """The noun to compare by. A higher place could be an earlier one, but not so a higher `place number`."""
        noun = self.words.noun(axis)
        is_a_rank = isinstance(axis, Domain) or noun in _RANKS or self._has_format(axis, "ordinal")
        return f"{noun} number" if is_a_rank and is_numbered(axis) and noun not in _TIMES else noun

    def _has_format(self, axis: Axis, style: str) -> bool:
        phrase = self.words.phrase(axis)
        return phrase is not None and f":{style}}}" in phrase.holds

    def _is_a_time(self, axis: Axis) -> bool:
        return self._has_format(axis, "clock") or not is_numbered(axis) or self.words.noun(axis) in _TIMES

    def _scale(self, axis: Axis) -> _Scale:
        """The axis's scale, from its verb phrase if that is of a known form, such as `paid ${value:money}`."""
        phrase = self.words.phrase(axis)
        said = phrase.holds if phrase else ""
        if found := re.fullmatch(r"([^{}]+) [$€£¥]?\{value:money\}€?", said):
            return _Scale(found[1], "less", "more")
        if found := re.fullmatch(r"(is|was) \{value\} (year|month)s old", said):
            return _Scale(found[1], "younger", "older", found[2])
        if found := re.fullmatch(r"(finished|came|arrived) \{value:ordinal\}", said):
            return _Scale(found[1], "earlier", "later", "place")
        if not self._is_a_time(axis):
            return _Scale("", "lower", "higher")
        found = re.fullmatch(r"([^{}]+) (?:at|on|in) \{value(?::clock)?\}", said)
        verb = found[1] if found else ""
        if self._has_format(axis, "clock"):
            return _Scale(verb, "earlier", "later", "minute")
        return _Scale(verb, "earlier", "later", "year" if self.words.noun(axis) == "year" else "")


def measure(axis: Axis, item: Item) -> int:
    """A number's own value, or a name's place in its domain."""
    domain = values_of(axis)
    assert domain is not None
    return as_number(item.value) if domain.kind is Kind.NUMBER else domain.position(item.value)


def _an(noun: str) -> str:
    return f"{'an' if noun[0].lower() in 'aeio' else 'a'} {noun}"
