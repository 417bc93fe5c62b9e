"""Cuts a program's text into tokens. A preprocessor line is one token, and so is an annotation in a comment."""

import re
from collections.abc import Iterator

from cluework.base.errors import Mistake, Span
from cluework.base.source import DASHES
from cluework.dsl.tokens import WORD, Token, refuse_open_quotes, without_marks

CHARACTER = r"'(?:\\.|[^'\\\n])*'"
STRING = r'"(?:\\[\s\S]|[^"\\\n])*"|“[^"“”\n]*[”"]'
_SPLICE = r"\\[ \t]*\n"
_COMMENT = rf"//(?:{_SPLICE}|[^\n])*|/\*[\s\S]*?(?:\*/|\Z)"
_SIGN = r"==>|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^=!<>]="
_ORDINARY = rf"{WORD}|\.?\d[\w.]*|{CHARACTER}|{STRING}|{_SIGN}|\\(?![ \t]*\n)|[^\s\\]"

_IN_A_FILE = re.compile(rf"(?P<comment>{_COMMENT})|{_ORDINARY}")
_DIRECTIVE = re.compile(rf"#(?:{_SPLICE}|{CHARACTER}|{STRING}|{_COMMENT}|[^\n])*")
_IN_AN_ANNOTATION = re.compile(rf"(?P<comment>//[^\n]*|@)|<==>|\^\^|\.\.(?!\.)|\w+(?=\.\.)|\\\w+|{_ORDINARY}")
_spliced = re.compile(_SPLICE).sub
_TYPOGRAPHIC = str.maketrans(dict.fromkeys(DASHES, "-") | dict.fromkeys("‘’", "'"))


def is_word(token: Token) -> bool:
    """Whether it is a name or a keyword."""
    first = token.text[:1]
    return first == "_" or (first.isalnum() and not first.isdecimal())


def is_string(token: Token) -> bool:
    """Whether it is a string literal, and not a lone quote."""
    return len(token.text) > 1 and token.text[0] in '"“'


def is_directive(token: Token) -> bool:
    """Whether it is a preprocessor line. A lone `#` in the middle of a line is not."""
    return token.text.startswith("\n#")


def is_annotation(token: Token) -> bool:
    """Whether it is a comment that opens with `@`, as ACSL's do."""
    return token.text.startswith(("//@", "/*@"))


def read_tokens(text: str, offset: int) -> tuple[list[Token], str]:
    """The tokens of a file that starts at this offset, and its code: the same text without the plain comments."""
    text = text.translate(_TYPOGRAPHIC)
    refuse_open_quotes(text, offset)
    tokens, code, copied = [], [], 0
    for found in _matches(text if text.isascii() else without_marks(text)):
        start, end = found.span()
        token = Token(text[start:end], Span(offset + start, offset + end))
        if found.re is _DIRECTIVE:
            tokens.append(Token("\n" + token.text, token.span))
        elif found.lastgroup == "comment":
            if token.text.startswith("/*") and (len(token.text) < 4 or not token.text.endswith("*/")):
                opening = Span(offset + start, offset + start + 2)
                raise Mistake(opening, "this comment is never closed", "End it with '*/'.")
            # Doxygen groups with //@{ and //@}.
            if is_annotation(token) and token.text[3:].strip("{}@*/ \n"):
                tokens.append(token)
            else:
                code += [text[copied:start], re.sub(r"[^\n]", " ", token.text)]
                copied = end
        else:
            tokens.append(token)
    return tokens, "".join([*code, text[copied:]])


def _matches(text: str) -> Iterator[re.Match[str]]:
    """The tokens, comments and directives. A `#` opens a directive if it is the first token on its line."""
    at, opens_a_line = 0, True
    while found := _IN_A_FILE.search(text, at):
        opens_a_line = opens_a_line or "\n" in _spliced("", text[at : found.start()])
        if opens_a_line:
            found = _DIRECTIVE.match(text, found.start()) or found
        yield found
        at, opens_a_line = found.end(), opens_a_line and found.lastgroup == "comment"


def inside_directive(token: Token) -> list[Token]:
    """The tokens after the `#` of a preprocessor line."""
    return list(_pieces(_IN_A_FILE, token.text[2:], token.span.start + 1))


def has_an_annotation(directive: Token) -> bool:
    """Whether a preprocessor line has a comment that opens with `@`."""
    return any(found[0].startswith(("//@", "/*@")) for found in _IN_A_FILE.finditer(directive.text))


def inside_annotation(token: Token) -> list[Token]:
    """The tokens in an ACSL comment, without any `@`."""
    text = token.text[3:-2] if token.text.startswith("/*") else token.text[3:]
    return list(_pieces(_IN_AN_ANNOTATION, text, token.span.start + 3))


def in_the_logic(text: str, span: Span) -> list[Token]:
    """The tokens of a formula or a function that the checker has written. All are said to stand at this span."""
    return [Token(each.text, span) for each in _pieces(_IN_AN_ANNOTATION, text, 0)]


def relexed(text: str) -> list[Token]:
    """The tokens of text that the preprocessor has made. Their places are not in any file."""
    return list(_pieces(_IN_A_FILE, text, 0))


def _pieces(pattern: re.Pattern[str], text: str, offset: int) -> Iterator[Token]:
    for found in pattern.finditer(without_marks(text)):
        if found.lastgroup != "comment":
            yield Token(text[found.start() : found.end()], Span(offset + found.start(), offset + found.end()))
