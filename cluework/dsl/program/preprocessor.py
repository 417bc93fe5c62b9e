"""Follows the preprocessor lines: macros, conditions, and headers that stand beside the source."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import too_long
from cluework.base.source import Source, load
from cluework.base.text import did_you_mean, shorten
from cluework.dsl.program import ctypes
from cluework.dsl.program.lexer import (
    inside_annotation,
    inside_directive,
    is_annotation,
    is_directive,
    is_string,
    is_word,
    read_tokens,
    relexed,
)
from cluework.dsl.program.macros import Macro, Macros, read_definition
from cluework.dsl.program.syntax import ANNOTATION_END, ANNOTATION_START
from cluework.dsl.tokens import Token

_AS_IN_GCC = {"__STDC__": "1", "__STDC_VERSION__": "201710L", "__GNUC__": "12", "__FILE__": '""', "__func__": '""'}
_AS_IN_GCC |= dict.fromkeys(["__linux__", "__unix__", "__x86_64__", "__LP64__"], "1")
_AS_IN_GCC |= dict.fromkeys(["__FUNCTION__", "__PRETTY_FUNCTION__"], '""')
_KNOWN_HEADERS = ("assert", "limits", "stdbool", "stddef", "stdint", "stdio", "stdlib", "inttypes")
_DIRECTIVES = ("define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error", "pragma")
_DEEPEST_INCLUDE = 32


@dataclass
class _Condition:
    """An `#if` that is still open."""

    start: Span
    is_on: bool
    is_settled: bool
    has_else: bool = False


class Preprocessor:
    """Afterwards `tokens` is the program, and `code` its text, followed by that of its headers."""

    def __init__(self, source: Source, overrides: Mapping[str, int], reads_headers: bool, budget: Budget) -> None:
        self.source, self.budget, self.reads_headers = source, budget, reads_headers
        self.macros = Macros(source, budget)
        self.macros.defined |= {name: Macro(None, relexed(text, Span(0, 0))) for name, text in _AS_IN_GCC.items()}
        self.tokens: list[Token] = []
        self.headers: list[str] = []
        self._texts: list[str] = []
        self._once: set[str] = set()
        self._unread: str | None = None
        self._overrides, self._seen = overrides, set[str]()
        self.constants: dict[str, int] = {}
        """The overrides that are for a `const`, and not for a macro."""
        self._file(source, 0, 0)
        self.code = "\n".join(self._texts)
        for name in overrides.keys() - self._seen:
            raise Mistake(
                None, f"-D {name}: the program has no macro or const of that name", did_you_mean(name, self._seen)
            )

    def _file(self, file: Source, offset: int, depth: int) -> None:
        tokens, code = read_tokens(file.text, offset)
        self._texts.append(code)
        if self._overrides:
            self._apply_overrides(tokens, code)
        conditions: list[_Condition] = []
        for are_directives, group in groupby(tokens, is_directive):
            stretch = list(group)
            if are_directives:
                for line in stretch:
                    self.budget.check()
                    self._directive(line, conditions, file, depth)
            elif all(each.is_on for each in conditions):
                self.tokens += self.macros.expand([piece for token in stretch for piece in _opened(token)])
                if len(self.tokens) > self.macros.limit:
                    raise too_long(self.tokens[self.macros.limit].span, self.macros.limit)
        if conditions:
            raise Mistake(conditions[-1].start, "this condition has no #endif")

    def _apply_overrides(self, tokens: Sequence[Token], code: str) -> None:
        self._seen.update(re.findall(r"\w+", code))
        is_const = False
        for token, following in pairwise(tokens):
            is_const = token.text == "const" or (is_const and token.text not in (";", "{", "}"))
            if is_const and following.text == "=" and token.text in self._overrides:
                self.constants[token.text] = self._overrides[token.text]
        for name, value in self._overrides.items():
            self.macros.defined[name] = Macro(None, relexed(str(value) if value >= 0 else f"({value})", Span(0, 0)))
            if name in self.constants:
                del self.macros.defined[name]

    def _directive(self, line: Token, conditions: list[_Condition], file: Source, depth: int) -> None:
        word, *rest = inside_directive(line) or [Token("", Span(line.span.start, line.span.start + 1))]
        place = Span(line.span.start, word.span.end)
        if word.text in ("if", "ifdef", "ifndef"):
            is_reached = all(each.is_on for each in conditions)
            is_on = is_reached and self._holds(word.text, rest, place)
            conditions.append(_Condition(place, is_on, is_on or not is_reached))
        elif word.text in ("elif", "elifdef", "elifndef", "else", "endif"):
            if not conditions or (conditions[-1].has_else and word.text != "endif"):
                raise Mistake(place, f"this #{word.text} has no #if")
            last = conditions.pop()
            if word.text != "endif":
                is_on = not last.is_settled and (word.text == "else" or self._holds(word.text[2:], rest, place))
                conditions.append(_Condition(last.start, is_on, last.is_settled or is_on, word.text == "else"))
        elif all(each.is_on for each in conditions):
            self._command(word.text, rest, place, file, depth)

    def _command(self, word: str, rest: Sequence[Token], place: Span, file: Source, depth: int) -> None:
        if word in ("define", "undef"):
            name = _name(rest, place)
            if name.text in self._overrides and name.text not in self.constants:
                return
            self.macros.defined.pop(name.text, None)
            if word == "define":
                self.macros.defined[name.text] = read_definition(name, rest[1:])
        elif word == "include":
            self._include(rest, place, file, depth)
        elif word == "error":
            raise Mistake(place, f"#error {shorten(' '.join(token.text for token in rest), 200)}")
        elif word == "pragma" and [token.text for token in rest] == ["once"]:
            self._once.add(os.path.realpath(file.name))
        elif word not in ("", "pragma", "warning", "line") and not word.isdecimal():
            hint = did_you_mean(word, _DIRECTIVES) or "A comment starts with '//'."
            raise Mistake(place, f"'#{shorten(word, 30)}' is not a preprocessor line", hint)

    def _holds(self, word: str, tokens: Sequence[Token], place: Span) -> bool:
        if word != "if":
            return self._is_defined(_name(tokens, place)) == (word == "ifdef")
        from cluework.dsl.program.conditions import holds

        plain, pending = [], list(reversed(tokens))
        while pending:
            token = pending.pop()
            if token.text == "defined":
                operand = (
                    [pending.pop() for _ in range(3) if pending]
                    if pending and pending[-1].text == "("
                    else [token, *pending[-1:]]
                )
                if operand[0] is token:
                    del pending[-1:]
                token = Token(str(int(self._is_defined(_name(operand[1:], token.span)))), token.span)
            plain.append(token)
        expanded = self.macros.expand(plain)
        for token in filter(is_word, expanded):
            self._is_defined(token)
        return holds(expanded, place, self.budget)

    def _is_defined(self, name: Token) -> bool:
        if name.text in self.macros.defined or (name.text in ctypes.predefined() and name.text.isupper()):
            return True
        is_a_guard = name.text.strip("_").endswith("_H")
        if self._unread and not is_a_guard:
            message = f"'{name.text}' is taken as not defined, though {self._unread} was not read and might define it"
            self.source.warn(name.span, message)
        return False

    def _include(self, rest: Sequence[Token], place: Span, file: Source, depth: int) -> None:
        written = "".join(token.text for token in rest)
        name = written[1:-1]
        path = os.path.join(file.folder, name) if file.folder and rest and is_string(rest[0]) else None
        if path is None or not self.reads_headers or not _is_beside(path, self.source.folder or "."):
            if name.removesuffix(".h") not in _KNOWN_HEADERS:
                self._unread = self._unread or written
        elif depth == _DEEPEST_INCLUDE:
            raise Mistake(place, f"{written} includes itself", "Guard it with #ifndef, or with #pragma once.")
        elif os.path.realpath(path) not in self._once:
            header = load(Path(os.path.normpath(path)), self.budget.limits.max_size)
            self.headers.append(header.name)
            self._file(header, self.source.include(header), depth + 1)


def _is_beside(path: str, folder: str) -> bool:
    """A program from someone else must not be able to show other files in an error message."""
    if "\0" in path or not path.endswith((".h", ".c", ".inc")) or not os.path.isfile(path):
        return False
    return Path(path).resolve().is_relative_to(Path(folder).resolve())


def _name(tokens: Sequence[Token], place: Span) -> Token:
    if not tokens or not is_word(tokens[0]):
        raise Mistake(place, "the name of a macro is missing after this")
    return tokens[0]


def _opened(token: Token) -> Sequence[Token]:
    """An annotation has tokens of its own, in which macros are expanded too."""
    if not is_annotation(token):
        return (token,)
    start, end = token.span
    return [
        Token(ANNOTATION_START, Span(start, start + 3)),
        *inside_annotation(token),
        Token(ANNOTATION_END, Span(end - 1, end)),
    ]
