"""Follows the preprocessor lines: macros, conditions, and headers that stand beside the source."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.limits import too_long
from cluework.base.source import Source, is_inside, load
from cluework.base.text import did_you_mean, shorten
from cluework.dsl.program.reading import headers
from cluework.dsl.program.reading.annotations import shielded
from cluework.dsl.program.reading.conditions import holds
from cluework.dsl.program.reading.lexer import (
    has_an_annotation,
    inside_annotation,
    inside_directive,
    is_annotation,
    is_directive,
    is_string,
    is_word,
    read_tokens,
    relexed,
)
from cluework.dsl.program.reading.macros import Macro, Macros, definitions, read_definition
from cluework.dsl.program.syntax import ANNOTATION_END, ANNOTATION_START
from cluework.dsl.tokens import Token

_MORE_FEATURES = re.compile(r"_[A-Z0-9_]+_SOURCE|__STDC_WANT_\w+")
"""With one of these, a header defines other macros than it does otherwise."""
_DIRECTIVES = ("define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif", "error", "pragma")
_DEEPEST_INCLUDE = 32


class _Condition(NamedTuple):
    """An `#if` that is still open. It `is_on` if its present branch is read, and `is_settled` if no later one is."""

    start: Span
    is_on: bool
    is_settled: bool
    has_else: bool = False


class Preprocessor:
    """Preprocesses a source. Afterwards `tokens` is the program, and `code` its text and then that of its headers."""

    def __init__(
        self,
        source: Source,
        overrides: Mapping[str, int],
        reads_headers: bool,
        budget: Budget,
        file: Source | None = None,
    ) -> None:
        """With a `file`, it is that which is read. Its places then come after those of the source."""
        self.source, self.budget, self.reads_headers = source, budget, reads_headers
        self._folder = (file or source).folder or "."
        self.macros = Macros(source, budget)
        self.macros.defined |= definitions(headers.of_the_compiler())
        self.macros.for_code |= definitions([*headers.FOR_CODE_ONLY, *headers.constant_makers()])
        self.macros.for_conditions |= definitions(headers.FOR_CONDITIONS_ONLY)
        self.of_headers: headers.Constants = {}
        """The numbers that the standard headers define. A program may use the names for something else."""
        self._pushed: dict[str, list[Macro | None]] = {}
        self.tokens: list[Token] = []
        self._texts: list[str] = []
        self._once: set[str] = set()
        self._unread: str | None = None
        self._overrides, self._seen = overrides, set[str]()
        self.constants: dict[str, int] = {}
        """The overrides that are for a `const`, and not for a macro."""
        stretches = self._file(file, source.include(file), 0) if file else self._file(source, 0, 0)
        for stretch in stretches:
            self.tokens += self.macros.expand(stretch, stretches)
            if len(self.tokens) > self.macros.limit:
                raise too_long(self.tokens[self.macros.limit].span, self.macros.limit)
        self.code = "\n".join(self._texts)
        for name in sorted(overrides.keys() - self._seen) if file is None else ():
            message = f"-D {name}: the program has no macro or const of that name"
            raise Mistake(None, message, did_you_mean(name, self._seen))

    def _file(self, file: Source, offset: int, depth: int) -> Iterator[Sequence[Token]]:
        """The code between its directives, each of which is followed when its turn comes."""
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
                    if header := self._directive(line, conditions, file, depth):
                        yield from self._file(header, self.source.include(header), depth + 1)
            elif _is_reached(conditions):
                yield [piece for token in stretch for piece in opened(token)]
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
            if name in self.constants:
                self.macros.defined.pop(name, None)
            else:
                self.macros.defined[name] = Macro(None, relexed(str(value) if value >= 0 else f"({value})"))

    def _directive(self, line: Token, conditions: list[_Condition], file: Source, depth: int) -> Source | None:
        """Follows one preprocessor line. Gives the header to go on in, if there is one."""
        word, *rest = inside_directive(line) or [Token("", Span(line.span.start, line.span.start + 1))]
        place = Span(line.span.start, word.span.end)
        is_reached = _is_reached(conditions)
        if word.text in ("if", "ifdef", "ifndef"):
            is_on = is_reached and self._holds(word.text, rest, place, file)
            conditions.append(_Condition(place, is_on, is_on or not is_reached))
        elif word.text in ("elif", "elifdef", "elifndef", "else", "endif"):
            self._end_branch(word.text, rest, place, file, conditions)
        elif word.text == "include" and is_reached:
            return self._include(rest, place, file, depth)
        elif is_reached:
            self._command(word.text, rest, place, file)
            if word.text == "define" and has_an_annotation(line):
                self.source.warn(place, "an annotation in a #define is a comment there, and plays no part")
        return None

    def _command(self, word: str, rest: Sequence[Token], place: Span, file: Source) -> None:
        if word in ("define", "undef"):
            name = _name(rest, place)
            if name.text in self._overrides and name.text not in self.constants:
                return
            self.macros.forget(name.text)
            self.of_headers.pop(name.text, None)
            if word == "define":
                self.macros.defined[name.text] = read_definition(name, rest[1:])
        elif word == "error":
            raise Mistake(place, f"#error {shorten(' '.join(token.text for token in rest), 200)}")
        elif word == "pragma":
            self._pragma([token.text for token in rest], file)
        elif word == "line" or word.isdecimal():
            number = [word] if word.isdecimal() else [token.text for token in self.macros.expand(rest, iter(()))]
            if not number or not number[0].isdecimal() or len(number[0]) > 10:
                raise Mistake(place, "#line takes the number of the next line")
            self.macros.renumber(place, int(number[0]))
        elif word not in ("", "warning", "use"):  # C0 has `#use <conio>`.
            hint = did_you_mean(word, _DIRECTIVES) or "A comment starts with '//'."
            raise Mistake(place, f"'#{shorten(word, 30)}' is not a preprocessor line", hint)

    def _pragma(self, words: Sequence[str], file: Source) -> None:
        match words:
            case ["once"]:
                self._once.add(os.path.realpath(file.name))
            case ["push_macro", "(", quoted, ")"]:
                self._pushed.setdefault(quoted, []).append(self.macros.defined.get(quoted[1:-1]))
            case ["pop_macro", "(", quoted, ")"] if self._pushed.get(quoted):
                self.macros.defined.pop(quoted[1:-1], None)
                if macro := self._pushed[quoted].pop():
                    self.macros.defined[quoted[1:-1]] = macro

    # Conditions

    def _end_branch(
        self, word: str, rest: Sequence[Token], place: Span, file: Source, conditions: list[_Condition]
    ) -> None:
        """Closes the innermost `#if` at an `#endif`, and else goes on to its next branch."""
        if not conditions or (conditions[-1].has_else and word != "endif"):
            raise Mistake(place, f"this #{word} has no #if")
        last = conditions.pop()
        if word != "endif":
            is_on = not last.is_settled and (word == "else" or self._holds(word.removeprefix("el"), rest, place, file))
            conditions.append(_Condition(last.start, is_on, last.is_settled or is_on, word == "else"))

    def _holds(self, word: str, tokens: Sequence[Token], place: Span, file: Source) -> bool:
        if word != "if":
            return self._is_defined(_name(tokens, place), file) == (word == "ifdef")
        plain, pending = [], list(reversed(self.macros.expand_condition(tokens)))
        while pending:
            token = pending.pop()
            if token.text == "defined":
                token = Token(str(int(self._is_defined(_operand(token, pending), file))), token.span)
            elif token.text.startswith("__has_include") and token.text not in self.macros.defined:
                raise Mistake(token.span, f"{token.text} is not known, since no system header is read")
            elif is_word(token) and not self._is_defined(token, file):
                self._warn_of_a_missing_header(token)
            plain.append(token)
        return holds(plain, place, self.budget)

    def _is_defined(self, name: Token, file: Source) -> bool:
        """Whether it is a macro. It warns if gcc might know better."""
        text = name.text
        if text in self.macros.defined or text in self.macros.for_conditions or text == "__LINE__":
            return True
        definition = rf"#\s*define\s+{re.escape(text)}\b"
        is_a_guard = re.search(r"(_H|_INCLUDED)_*$", text) and re.search(definition, file.text)
        if is_a_guard or text == "__cplusplus":
            return False
        if self._unread:
            message = f"'{text}' is taken as not defined, though {self._unread} was not read and might define it"
            self.source.warn(name.span, message)
        elif re.match("_[_A-Z]", text):
            message = f"'{text}' is taken as not defined, though a compiler or its headers may define such a name"
            self.source.warn(name.span, message, f"If yours does, give its value with -D {text}=...")
        return False

    def _warn_of_a_missing_header(self, name: Token) -> None:
        """Warns where a name such as INT_MAX counts as 0, which is a surprise since code needs no header for it."""
        owners = [header for header, constants in headers.constants().items() if name.text in constants]
        if owners and owners[-1] not in self._once and not name.text.startswith("_"):
            message = f"'{name.text}' counts as 0 here, as it does for gcc, since <{owners[-1]}> is not included"
            self.source.warn(name.span, message)

    # Headers

    def _include(self, rest: Sequence[Token], place: Span, file: Source, depth: int) -> Source | None:
        """Follows an `#include`. Gives the header if it is to be read."""
        if rest and is_word(rest[0]):
            rest = self.macros.expand(rest, iter(()))
        written = "".join(token.text for token in rest)
        name = written[1:-1]
        path = os.path.join(file.folder, name) if file.folder and rest and is_string(rest[0]) else None
        if path is None or not self.reads_headers or not _is_beside(path, self._folder):
            self._take_as_known(name, written)
            return None
        if depth == _DEEPEST_INCLUDE:
            raise Mistake(place, f"{written} includes itself", "Guard it with #ifndef, or with #pragma once.")
        if os.path.realpath(path) in self._once:
            return None
        return load(Path(os.path.normpath(path)), self.budget.limits.max_size)

    def _take_as_known(self, name: str, written: str) -> None:
        if name not in headers.constants() or any(map(_MORE_FEATURES.fullmatch, self.macros.defined)):
            self._unread = self._unread or written
        if name == "assert.h" or (name in headers.constants() and name not in self._once):
            self._once.add(name)
            own = definitions(headers.of_a_header(name))
            for replaced in own.keys() - self._overrides.keys():
                self.macros.defined.pop(replaced, None)
            self.macros.for_conditions |= own
            self.macros.for_code |= definitions(headers.formats() if name == "inttypes.h" else ())
            self.of_headers |= headers.constants()[name]


def _is_reached(conditions: Sequence[_Condition]) -> bool:
    """Whether the text inside these conditions is read. The innermost is only on if all the others are."""
    return not conditions or conditions[-1].is_on


def _is_beside(path: str, folder: str) -> bool:
    """Whether it is a C file in the program's folder."""
    if "\0" in path or not path.endswith((".h", ".c", ".inc")) or not os.path.isfile(path):
        return False
    return is_inside(path, folder)


def _name(tokens: Sequence[Token], place: Span) -> Token:
    if not tokens or not is_word(tokens[0]):
        raise Mistake(place, "the name of a macro is missing after this")
    return tokens[0]


def _operand(defined: Token, pending: list[Token]) -> Token:
    """Takes `A` or `(A)` off the tokens that follow a `defined`."""
    has_brackets = bool(pending) and pending[-1].text == "("
    taken = [pending.pop() for _ in range(3 if has_brackets else 1) if pending]
    if has_brackets and len(taken) > 1 and taken[-1].text != ")":
        raise Mistake(taken[0].span, "'defined' takes one name")
    return _name(taken[1:] if has_brackets else taken, defined.span)


def opened(token: Token) -> Sequence[Token]:
    """The token, or for an annotation its own tokens between two marks, so that macros are expanded there too."""
    if not is_annotation(token):
        return (token,)
    start, end = token.span
    return [
        Token(ANNOTATION_START, Span(start, start + 3)),
        *map(shielded, inside_annotation(token)),
        Token(ANNOTATION_END, Span(end - 1, end)),
    ]
