"""Macros, and their expansion. A token from a macro's body has the place of its use, so errors point there.

An expansion is read again for more macros. So that this ends, each token carries a *hide set*: the names of the macros
that it came out of. None of those expands it again.

    #define a (b + 1)
    #define b (a * 2)

Here `a` becomes `(b + 1)`, whose tokens hide {a}. That `b` becomes `(a * 2)`, whose tokens hide {a, b}. The new `a` is
in its own hide set, so the result is `((a * 2) + 1)`. Each step adds a name, and there are only so many.
"""

from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, TOKENS_PER_MEGABYTE, too_deep, too_long
from cluework.base.source import Source
from cluework.base.text import plural
from cluework.dsl.program.reading.lexer import is_word, relexed
from cluework.dsl.tokens import Token

_REST = "__VA_ARGS__"
_CHARACTERS_PER_TOKEN = 16

Hidden = tuple[Token, frozenset[str]]
"""A token, with its hide set."""


class Macro(NamedTuple):
    """A definition. `parameters` is None for a macro that is used without brackets."""

    parameters: Sequence[str] | None
    body: Sequence[Token]


def read_definition(name: Token, rest: Sequence[Token]) -> Macro:
    """The macro that follows its name. `#define f(x) x` has a parameter, and `#define f (x) x` has none."""
    if not rest or rest[0].text != "(" or rest[0].span.start != name.span.end:
        return Macro(None, rest)
    end = next((at for at, token in enumerate(rest) if token.text == ")"), None)
    listed = rest[1:end]
    is_well_formed = all(comma.text == "," for comma in listed[1::2]) and (not listed or len(listed) % 2 == 1)
    if end is None or not is_well_formed or not all(is_word(each) or each.text == "..." for each in listed[::2]):
        raise Mistake(rest[0].span, "a macro's parameters are names, between commas and in brackets")
    return Macro([_REST if each.text == "..." else each.text for each in listed[::2]], rest[end + 1 :])


def definitions(lines: Iterable[str]) -> dict[str, Macro]:
    """The macros that these lines define, by name. Each line is the text after a `#define`."""
    return {name.text: read_definition(name, rest) for name, *rest in map(relexed, lines)}


class Macros:
    """The macros at this point. Those `defined` are for code and conditions alike, and the others for one of them."""

    def __init__(self, source: Source, budget: Budget) -> None:
        self.source, self.budget = source, budget
        self.defined: dict[str, Macro] = {}
        self.for_code: dict[str, Macro] = {}
        self.for_conditions: dict[str, Macro] = {}
        self.limit = budget.limits.max_size * TOKENS_PER_MEGABYTE
        self._made = 0
        self._line_shifts: dict[int, int] = {}
        """For each file that has a `#line`, by its offset."""

    def forget(self, name: str) -> None:
        """Undefines a macro, if there is one of this name."""
        for table in (self.defined, self.for_code, self.for_conditions):
            table.pop(name, None)

    def renumber(self, directive: Span, next_line: int) -> None:
        """Follows a `#line`, for `__LINE__` alone. Messages keep the lines that the user sees."""
        start, _ = self.source.file_at(directive.start)
        self._line_shifts[start] = next_line - 1 - self.source.line_of(directive.start)

    def _line_at(self, offset: int) -> int:
        """The value of `__LINE__` there."""
        return self.source.line_of(offset) + self._line_shifts.get(self.source.file_at(offset)[0], 0)

    def expand(self, tokens: Sequence[Token], more: Iterator[Sequence[Token]]) -> Sequence[Token]:
        """Expands the macros in code. Their arguments may go on in `more`, after a preprocessor line."""
        names = {token.text for token in tokens}
        if all(names.isdisjoint(table) for table in (self.defined, self.for_code, ["__LINE__"])):
            return tokens
        expanded = self._expanded(_fresh(tokens), ChainMap(self.defined, self.for_code), 0, more)
        return [token for token, _ in expanded]

    def expand_condition(self, tokens: Sequence[Token]) -> Sequence[Token]:
        """Expands the macros in the condition of an `#if`. The name after `defined` stays as it is."""
        table = ChainMap(self.defined, self.for_conditions, {"defined": _DEFINED})
        return [token for token, _ in self._expanded(_fresh(tokens), table, 0, iter(()))]

    def _expanded(
        self, tokens: Sequence[Hidden], table: Mapping[str, Macro], depth: int, more: Iterator[Sequence[Token]]
    ) -> list[Hidden]:
        """The tokens, with no macro left that may be expanded. `depth` counts the arguments that they stand in."""
        done: list[Hidden] = []
        pending = list(reversed(tokens))
        while pending:
            token, hidden = pending.pop()
            macro = table.get(token.text)
            if macro is _DEFINED:
                done += [(token, hidden), *self._operand(pending, table, depth)]
                continue
            if token.text == "__LINE__":
                token = Token(str(self._line_at(token.span.start)), token.span)
            is_called = bool(pending) and pending[-1][0].text == "("
            if macro is None or token.text in hidden or (macro.parameters is not None and not is_called):
                done.append((token, hidden))
                continue
            if depth > MAX_NESTING:
                raise too_deep(token.span)
            arguments: dict[str, list[Hidden]] = {}
            place = token.span
            if macro.parameters is not None:
                arguments, (closing, also_hidden) = _arguments(token, macro.parameters, pending, more)
                # A call may start inside an expansion and end outside it. Only what holds both ends stays hidden.
                place, hidden = Span(place.start, max(place.end, closing.span.end)), hidden & also_hidden
            body = self._substituted(macro.body, arguments, place, table, depth)
            pending += [(each, own | hidden | {token.text}) for each, own in reversed(body)]
            self._count([], place)
        return done

    def _count(self, made: Sequence[Hidden], place: Span) -> None:
        """Counts tokens against the limit. A long one counts as several, since `##` and `#` can keep doubling it."""
        self._made += max(1, sum(1 + len(token.text) // _CHARACTERS_PER_TOKEN for token, _ in made))
        self.budget.check()
        if self._made > 2 * self.limit:
            raise too_long(place, self.limit)

    def _operand(self, pending: list[Hidden], table: Mapping[str, Macro], depth: int) -> list[Hidden]:
        """Takes `A` or `(A` off the tokens that follow a `defined`."""
        length = 2 if pending and pending[-1][0].text == "(" else 1
        taken = [pending.pop() for _ in range(length) if pending]
        # In a macro's argument gcc does expand the name, which only works out if another name comes of it.
        other = self._expanded(taken[-1:], table, depth + 1, iter(())) if depth else []
        return [*taken[:-1], *other] if len(other) == 1 and is_word(other[0][0]) else taken

    def _substituted(
        self,
        body: Sequence[Token],
        arguments: dict[str, list[Hidden]],
        place: Span,
        table: Mapping[str, Macro],
        depth: int,
    ) -> list[Hidden]:
        """The body, with the arguments in place of the parameters, and with `#` and `##` carried out."""
        texts = ["", *(token.text for token in body), ""]
        result: list[Hidden] = []
        has_left_side = False  # For a `##`. An empty argument gives it none.
        for before, text, after in zip(texts, texts[1:], texts[2:], strict=False):
            if text == "##" or (text == "#" and after in arguments):
                continue  # Each is carried out at the token after it.
            if text not in arguments:
                # What is no parameter is copied.
                piece = _fresh([Token(text, place)])
            elif before == "#":
                # `#x` is the argument in quotes.
                piece = _fresh([Token(_as_a_string([token for token, _ in arguments[text]]), place)])
            elif "##" in (before, after):
                # Beside `##`, an argument stays as it was written.
                piece = arguments[text]
            else:
                # Anywhere else it is expanded first, with no regard to what follows it.
                piece = self._expanded(arguments[text], table, depth + 1, iter(()))
            self._count(piece, place)
            if before == "##" and has_left_side:
                self._paste(result, piece, text == _REST, place)
            else:
                result += piece
                has_left_side = bool(piece)
        return result

    def _paste(self, left: list[Hidden], right: list[Hidden], is_the_rest: bool, place: Span) -> None:
        """Carries out `left ## right`, in `left`. The right side `is_the_rest` if it stands for `__VA_ARGS__`."""
        if not left:
            raise Mistake(place, "in this macro, one '##' leaves no token for the next to join")
        if is_the_rest and left[-1][0].text == ",":
            # As in gcc, `, ## __VA_ARGS__` joins nothing, and drops the comma if no argument follows it.
            left[-1:] = [left[-1], *right] if right else []
        elif right:
            # The two tokens that meet are read again as one text.
            self._count(left[-1:], place)
            joined = relexed(left.pop()[0].text + right[0][0].text)
            left += [*_fresh([Token(token.text, place) for token in joined]), *right[1:]]


_DEFINED = Macro(None, [])
"""Stands in a condition's table for the operator `defined`."""


def _fresh(tokens: Iterable[Token]) -> list[Hidden]:
    """The tokens, each with an empty hide set."""
    return [(token, frozenset()) for token in tokens]


def _as_a_string(tokens: Sequence[Token]) -> str:
    """The string that `#x` makes. Tokens that touch in the source touch in the string."""
    spelt = tokens[0].text if tokens else ""
    for before, token in pairwise(tokens):
        spelt += token.text if before.span.end == token.span.start else f" {token.text}"
    return '"' + spelt.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _arguments(
    name: Token, parameters: Sequence[str], pending: list[Hidden], more: Iterator[Sequence[Token]]
) -> tuple[dict[str, list[Hidden]], Hidden]:
    """Takes a macro's arguments off the pending tokens. Gives them by parameter, and the closing bracket."""
    pending.pop()
    listed: list[list[Hidden]] = [[]]
    depth = 0
    while True:
        if not pending:
            pending += _fresh(reversed(next(more, ())))
        if not pending:
            raise Mistake(name.span, f"the arguments of the macro '{name.text}' are never closed")
        each = pending.pop()
        if each[0].text == ")" and not depth:
            break
        depth += {"(": 1, ")": -1}.get(each[0].text, 0)
        if each[0].text == "," and not depth and list(parameters[len(listed) - 1 :]) != [_REST]:
            listed.append([])
        else:
            listed[-1].append(each)
    if not parameters and listed == [[]]:
        listed = []
    if list(parameters[len(listed) :]) == [_REST]:
        listed.append([])
    if len(listed) != len(parameters):
        message = f"the macro '{name.text}' takes {plural(len(parameters), 'argument')}, and is given {len(listed)}"
        raise Mistake(name.span, message)
    return dict(zip(parameters, listed, strict=True)), each
