"""What the puzzle grammar needs from pyparsing: tokens that know their place, and errors in our own words."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, Self

import pyparsing as pp

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import TOKENS_PER_MEGABYTE, too_deep, too_long
from cluework.dsl.tokens import Token, without_marks

Rule = pp.ParserElement
Forward = pp.Forward

_BLANKS = frozenset(" \t\n")


class Snippet(str):
    """The text that pyparsing sees, which knows where in the file it stands.

    It has no combining marks, so tokens are cut from the text as written.
    """

    written: str
    offset: int
    budget: Budget
    context: Any = None
    """What a grammar knows of the rest of the file."""

    def __new__(cls, written: str, offset: int, budget: Budget) -> Self:
        snippet = super().__new__(cls, written if written.isascii() else without_marks(written))
        snippet.written, snippet.offset, snippet.budget = written, offset, budget
        return snippet

    def token(self, start: int, end: int) -> Token:
        return Token(self.written[start:end], Span(self.offset + start, self.offset + end))

    def match(self, pattern: str, at: int) -> Token:
        """What the pattern matches at this place. It is empty if there is no match."""
        found = re.compile(pattern).match(self, at)
        return self.token(at, found.end() if found else at)


class _Pattern:
    """Compiled when it is first tried, since compiling takes longer than parsing a small puzzle."""

    def __init__(self, text: str) -> None:
        self.text = text

    @cached_property
    def match(self) -> Callable[[str, int], re.Match[str] | None]:
        return re.compile(self.text).match

    def comes_next(self, text: str, at: int) -> bool:
        """Nothing does at the end of the text, where most of a statement's options are tried."""
        return at < len(text) and self.match(text, at) is not None


class _Element(pp.ParserElement):
    """A rule that looks ahead, where pyparsing's own try each alternative and raise an exception if it fails.

    With those, 5,000 clues take over three times as long to read. Like them, it runs its parts by the private `_parse`.
    """

    def __init__(self, *rules: pp.ParserElement) -> None:
        super().__init__()
        self.rules = rules
        self.mayIndexError = False
        self.set_whitespace_chars(" \t\n")

    def streamline(self) -> Self:
        if not self.streamlined:
            self.streamlined = True
            for rule in self.rules:
                rule.streamline()
        return self

    def _generateDefaultName(self) -> str:
        return "rule"


class _Terminal(_Element):
    def __init__(
        self,
        pattern: _Pattern,
        build: Callable[[Token], object] | None = None,
        diagnose: Callable[[Snippet, int], Mistake] | None = None,
    ) -> None:
        super().__init__()
        self.pattern, self.build, self.diagnose = pattern, build, diagnose

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        found = self.pattern.match(instring, loc)
        if found is None:
            raise self.diagnose(instring, loc) if self.diagnose else pp.ParseException(instring, loc)
        if self.build is None:
            return found.end(), []
        instring.budget.check()
        return found.end(), [self.build(instring.token(loc, found.end()))]


class _Choice(_Element):
    def __init__(self, rules: Mapping[str, pp.ParserElement], otherwise: pp.ParserElement) -> None:
        super().__init__(*rules.values(), otherwise)
        self.options = [(_Pattern(ahead), rule) for ahead, rule in rules.items()]

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        for ahead, rule in self.options:
            if ahead.match(instring, loc):
                return rule._parse(instring, loc, do_actions)
        return self.rules[-1]._parse(instring, loc, do_actions)


class _Optional(_Element):
    def __init__(self, ahead: str, rule: pp.ParserElement, absent: tuple[object, ...]) -> None:
        super().__init__(rule)
        self.ahead, self.absent = _Pattern(ahead), absent

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        if self.ahead.comes_next(instring, loc):
            return self.rules[0]._parse(instring, loc, do_actions)
        return loc, list(self.absent)


class _Repeated(_Element):
    def __init__(self, ahead: str, rule: pp.ParserElement) -> None:
        super().__init__(rule)
        self.ahead = _Pattern(ahead)

    def parseImpl(self, instring: Any, loc: int, do_actions: bool = True) -> tuple[int, Any]:
        parts: list[object] = []
        while self.ahead.comes_next(instring, _past_blanks(instring, loc)):
            loc, more = self.rules[0]._parse(instring, loc, do_actions)
            parts.extend(more)
        return loc, parts


def _past_blanks(text: str, at: int) -> int:
    while text[at : at + 1] in _BLANKS:
        at += 1
    return at


def terminal(pattern: str, build: Callable[[Token], object] = lambda token: token) -> pp.ParserElement:
    """Matches a regular expression and gives a `Token`, or what is built from it."""
    return _Terminal(_Pattern(pattern), build)


def skipped(pattern: str) -> pp.ParserElement:
    return _Terminal(_Pattern(pattern))


def choice(rules: Mapping[str, pp.ParserElement], otherwise: pp.ParserElement) -> pp.ParserElement:
    """The first rule whose pattern matches what comes next."""
    return _Choice(rules, otherwise)


def optional(ahead: str, rule: pp.ParserElement, absent: tuple[object, ...] = (None,)) -> pp.ParserElement:
    """The rule if the pattern comes next. If not, the parts in `absent`."""
    return _Optional(ahead, rule, absent)


def after(word: str, rule: pp.ParserElement) -> pp.ParserElement:
    """[word rule], which gives the rule's one part or None."""
    return optional(word, skipped(word) + rule)


def repeated(ahead: str, rule: pp.ParserElement) -> pp.ParserElement:
    """The rule, for as long as the pattern comes next."""
    return _Repeated(ahead, rule)


def building(rule: pp.ParserElement, build: Callable[..., object]) -> pp.ParserElement:
    """Passes what the rule matched to `build`, one argument per part."""

    def action(_snippet: str, _at: int, parts: pp.ParseResults) -> list[object]:
        return [build(*parts)]

    return rule.add_parse_action(action)


def building_parts(rule: pp.ParserElement, build: Callable[..., list[object]]) -> pp.ParserElement:
    """Like `building`, but `build` gets the snippet first, and gives any number of parts."""

    def action(snippet: str, _at: int, parts: pp.ParseResults) -> list[object]:
        return build(snippet, *parts)

    return rule.add_parse_action(action)


def gathered(rule: pp.ParserElement) -> pp.ParserElement:
    """What the rule matched, as one tuple."""
    return building(pp.And([rule]), lambda *parts: parts)


def separated(rule: pp.ParserElement) -> pp.ParserElement:
    """rule ("," rule)*"""
    return rule + repeated(",", skipped(",") + rule)


def complaint(diagnose: Callable[[Snippet, int], Mistake]) -> pp.ParserElement:
    """The last alternative of a rule that must match. pyparsing lets our exception through."""
    return needed(skipped("(?!)"), diagnose)


def needed(rule: pp.ParserElement, diagnose: Callable[[Snippet, int], Mistake]) -> pp.ParserElement:
    """The rule, or else a complaint."""
    if not isinstance(rule, _Terminal):
        return rule | complaint(diagnose)
    return _Terminal(rule.pattern, rule.build, diagnose)


def finished(rule: pp.ParserElement) -> pp.ParserElement:
    """Does pyparsing's lazy preparation now, so that threads can share the rule."""
    return rule.parse_with_tabs().streamline()


def parse(rule: pp.ParserElement, snippet: Snippet) -> Any:
    try:
        return rule.parse_string(snippet)[0]
    except RecursionError:
        raise too_deep(snippet.token(0, len(snippet)).span) from None


def check_length(code: str, stretches: Iterable[Span], budget: Budget) -> None:
    """Refuses at once what would take too long to parse."""
    left = limit = budget.limits.max_size * TOKENS_PER_MEGABYTE
    if len(code) <= limit:
        return
    for start, end in stretches:
        for token in re.compile(r"\w+|\S").finditer(code, start, end):
            left -= 1
            if left < 0:
                raise too_long(Span(*token.span()), limit)
