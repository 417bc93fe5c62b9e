"""Macros, and their expansion. A token from a macro's body has the place of its use, so errors point there."""

from collections.abc import Sequence
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, TOKENS_PER_MEGABYTE, too_deep, too_long
from cluework.base.source import Source
from cluework.base.text import plural
from cluework.dsl.program.lexer import is_word, relexed
from cluework.dsl.tokens import Token

_REST = "__VA_ARGS__"

Hidden = tuple[Token, frozenset[str]]
"""A token, with the macros that it came out of. It is not expanded by those again: `#define x (x + 1)` ends."""


class Macro(NamedTuple):
    parameters: Sequence[str] | None
    body: Sequence[Token]


def read_definition(name: Token, rest: Sequence[Token]) -> Macro:
    """`#define f(x) x` has a parameter, and `#define f (x) x` has none."""
    if not rest or rest[0].text != "(" or rest[0].span.start != name.span.end:
        return Macro(None, rest)
    end = next((at for at, token in enumerate(rest) if token.text == ")"), None)
    listed = rest[1:end]
    is_well_formed = all(comma.text == "," for comma in listed[1::2]) and (not listed or len(listed) % 2 == 1)
    if end is None or not is_well_formed or not all(is_word(each) or each.text == "..." for each in listed[::2]):
        raise Mistake(rest[0].span, "a macro's parameters are names, between commas and in brackets")
    return Macro([_REST if each.text == "..." else each.text for each in listed[::2]], rest[end + 1 :])


class Macros:
    def __init__(self, source: Source, budget: Budget) -> None:
        self.source, self.budget = source, budget
        self.defined: dict[str, Macro] = {}
        self.limit = budget.limits.max_size * TOKENS_PER_MEGABYTE
        self._made = 0

    def expand(self, tokens: Sequence[Token]) -> Sequence[Token]:
        if not any(token.text in self.defined or token.text == "__LINE__" for token in tokens):
            return tokens
        return [token for token, _ in self._expanded([(token, frozenset()) for token in tokens], 0)]

    def _expanded(self, tokens: Sequence[Hidden], depth: int) -> list[Hidden]:
        done: list[Hidden] = []
        pending = list(reversed(tokens))
        while pending:
            token, hidden = pending.pop()
            macro = self.defined.get(token.text)
            if token.text == "__LINE__":
                token = Token(str(self.source.line_of(token.span.start)), token.span)
            is_called = bool(pending) and pending[-1][0].text == "("
            if macro is None or token.text in hidden or (macro.parameters is not None and not is_called):
                done.append((token, hidden))
                continue
            if depth > MAX_NESTING:
                raise too_deep(token.span)
            arguments: dict[str, list[Hidden]] = {}
            place = token.span
            if macro.parameters is not None:
                arguments, (closing, also_hidden) = _arguments(token, macro.parameters, pending)
                place, hidden = Span(place.start, max(place.end, closing.span.end)), hidden & also_hidden
            body = self._substituted(macro.body, arguments, place, depth)
            pending += [(each, own | hidden | {token.text}) for each, own in reversed(body)]
            self._made += len(body) + 1
            self.budget.check()
            if self._made > 2 * self.limit:
                raise too_long(place, self.limit)
        return done

    def _substituted(
        self, body: Sequence[Token], arguments: dict[str, list[Hidden]], place: Span, depth: int
    ) -> list[Hidden]:
        texts = ["", *(token.text for token in body), ""]
        result: list[Hidden] = []
        is_glued = False
        for before, text, after in zip(texts, texts[1:], texts[2:], strict=False):
            if text == "##" or (text == "#" and after in arguments):
                continue
            piece = arguments.get(text, [(Token(text, place), frozenset[str]())])
            if text in arguments and before == "#":
                spelt = " ".join(token.text for token, _ in piece).replace("\\", "\\\\").replace('"', '\\"')
                piece = [(Token(f'"{spelt}"', place), frozenset())]
            elif text in arguments and "##" not in (before, after):
                piece = self._expanded(piece, depth + 1)
            if before == "##" and is_glued and text == _REST and result[-1][0].text == ",":
                result[-1:] = (
                    [result[-1], *piece] if piece else []
                )  # As in gcc, `, ## __VA_ARGS__` drops a spare comma.
            elif before == "##" and is_glued and piece:
                glued = relexed(result.pop()[0].text + piece[0][0].text, place)
                result += [*((token, frozenset[str]()) for token in glued), *piece[1:]]
            else:
                result += piece
            is_glued = bool(piece) or (is_glued and before == "##")
        return result


def _arguments(name: Token, parameters: Sequence[str], pending: list[Hidden]) -> tuple[dict[str, list[Hidden]], Hidden]:
    """Takes them off the pending tokens, and gives the closing bracket too."""
    pending.pop()
    listed: list[list[Hidden]] = [[]]
    depth = 0
    while pending and (depth or pending[-1][0].text != ")"):
        each = pending.pop()
        depth += {"(": 1, ")": -1}.get(each[0].text, 0)
        if each[0].text == "," and not depth and list(parameters[len(listed) - 1 :]) != [_REST]:
            listed.append([])
        else:
            listed[-1].append(each)
    if not pending:
        raise Mistake(name.span, f"the arguments of the macro '{name.text}' are never closed")
    if not parameters and listed == [[]]:
        listed = []
    if list(parameters[len(listed) :]) == [_REST]:
        listed.append([])
    if len(listed) != len(parameters):
        message = f"the macro '{name.text}' takes {plural(len(parameters), 'argument')}, and is given {len(listed)}"
        raise Mistake(name.span, message)
    return dict(zip(parameters, listed, strict=True)), pending.pop()
