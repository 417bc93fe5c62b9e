"""Reads expressions and type names, by recursive descent."""

from collections.abc import Sequence
from itertools import pairwise

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.dsl.program import ctypes, syntax
from cluework.dsl.program.reading import syntax_errors
from cluework.dsl.program.reading.lexer import is_string, is_word
from cluework.dsl.program.syntax import Expression, hull
from cluework.dsl.tokens import Token

CLAIMS = ("assert", "assume", "requires", "ensures", "invariant")
"""Inside these, `=` compares."""

_IGNORED = ("register", "auto", "inline", "__inline", "__inline__", "_Noreturn", "__extension__")
QUALIFIERS = frozenset(["const", "volatile", "static", "extern", "typedef", *_IGNORED])
_REFUSED_ATTRIBUTES = ("mode", "vector_size", "packed", "constructor", "destructor", "cleanup", "alias")
_BASIC = frozenset([*ctypes.BASIC_WORDS, "float", "double"])
_STARTS_A_TYPE = QUALIFIERS | _BASIC | {"enum", "struct", "union", "__attribute__"}
_KEYWORDS = _STARTS_A_TYPE | {*syntax_errors.STATEMENT_WORDS, "sizeof"}
_ASSIGNING = frozenset(["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="])
_LOOSEST_FIRST = ("<==>", "==>", "?", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
LEVELS = {sign: level for level, signs in enumerate(_LOOSEST_FIRST) for sign in signs.split()}
_LEVELS_IN_A_CLAIM = LEVELS | {"=": LEVELS["=="]}
_LEVELS_IN_ACSL = LEVELS | {"?": 0, "<==>": 1, "==>": 2}
_IN_ACSL = {"\\true": "true", "\\false": "false"}


class ExpressionParser:
    """Reads from a list of tokens. `token` is the next one to be read, and is empty at the end."""

    def __init__(
        self, tokens: Sequence[Token], budget: Budget, source: Source | None = None, in_acsl: bool = False
    ) -> None:
        end = tokens[-1].span.end if tokens else 0
        self.tokens = [*tokens, *[Token("", Span(end, end))] * 2]
        self.budget, self.source = budget, source
        self.at, self.token = 0, self.tokens[0]
        self.is_type: list[dict[str, bool]] = [dict.fromkeys(ctypes.NAMED, True)]
        """For each open block, whether a name is a typedef. `T * x;` cannot be read without knowing."""
        self.names: set[str] = set()
        self.called: set[str] = set()
        self.in_acsl = in_acsl
        self._levels = _LEVELS_IN_ACSL if in_acsl else LEVELS

    # Tokens

    def move_to(self, at: int) -> None:
        """Goes on at the token with this index."""
        self.at, self.token = at, self.tokens[at]

    def take(self) -> Token:
        """Gives the next token and moves past it, but never past the end."""
        token = self.token
        if token.text:
            self.at += 1
            self.token = self.tokens[self.at]
        return token

    @property
    def following(self) -> Token:
        """The token after `token`."""
        return self.tokens[self.at + 1]

    def accept(self, text: str) -> bool:
        """Takes the next token if it is this text, and says whether it was."""
        if self.token.text != text:
            return False
        self.take()
        return True

    def expect(self, text: str) -> Token:
        """Takes the next token, which must be this text."""
        if self.token.text != text:
            raise self.missing(f"'{text}'")
        return self.take()

    def missing(self, what: str) -> Mistake:
        """The mistake for finding the next token where `what` should stand."""
        return syntax_errors.missing(what, self.tokens, self.at, self.source)

    def is_name(self, token: Token) -> bool:
        """Whether it is a word and no keyword."""
        return is_word(token) and token.text not in _KEYWORDS

    def name(self) -> Token:
        """Takes the next token, which must be a name."""
        if not self.is_name(self.token):
            raise self.missing("a name")
        return self.take()

    def skip_attributes(self) -> None:
        """Passes over any `__attribute__(...)` and `__asm__(...)`, but refuses one that changes the meaning."""
        while self.token.text in ("__attribute__", "__asm__"):
            self.take()
            self.expect("(")
            depth = 1
            while depth and self.token.text:
                text, span = self.take()
                depth += {"(": 1, ")": -1}.get(text, 0)
                if text.strip("_") in _REFUSED_ATTRIBUTES:
                    message = f"the attribute '{text}' changes what a program does, and is not in the language"
                    raise Mistake(span, message)

    # Types

    def starts_type(self, token: Token) -> bool:
        """Whether it is a qualifier, a word of a type, or a name that is a typedef here."""
        if token.text in _STARTS_A_TYPE:
            return True
        return next((scope[token.text] for scope in reversed(self.is_type) if token.text in scope), False)

    def specifier(self) -> syntax.Specifier:
        """Reads the qualifiers and the type that open a declaration or a cast."""
        start, words, qualifiers, enum = self.token.span, list[Token](), set[str](), None
        while self.starts_type(self.token):
            text = self.token.text
            if text in ("struct", "union"):
                message = f"'{text}': structs and unions are not in the language"
                raise Mistake(self.token.span, message, "Use separate variables.")
            if text == "__attribute__":
                self.skip_attributes()
            elif text == "enum":
                enum = self._enum()
            elif text in QUALIFIERS:
                qualifiers.add(self.take().text)
            elif text in _BASIC or not (words or enum):
                words.append(self.take())
            else:
                break  # In `typedef int bool;` the last word is the new name.
        return syntax.Specifier(hull(start, self.tokens[self.at - 1].span), words, frozenset(qualifiers), enum)

    def _enum(self) -> syntax.Enum:
        self.take()
        tag = None if self.token.text == "{" else self.name()
        if not self.accept("{"):
            return syntax.Enum(tag, None)
        members = []
        while not self.accept("}"):
            name = self.name()
            self.is_type[-1][name.text] = False
            members.append((name, self.operators() if self.accept("=") else None))
            if self.token.text != "}":
                self.expect(",")
        return syntax.Enum(tag, members)

    def _type_in_brackets(self) -> tuple[syntax.Specifier, Span]:
        opening = self.take()
        written = self.specifier()
        if self.token.text != ")":
            raise self.missing("a cast's ')'")
        return written, hull(opening.span, self.take().span)

    # Expressions, from the loosest to the tightest

    def expression(self) -> Expression:
        """Reads a whole expression, with any commas in it."""
        operands, commas = [self.assignment()], []
        while self.token.text == ",":
            commas.append(self.take())
            operands.append(self.assignment())
        return syntax.Chain(hull(operands[0].span, operands[-1].span), operands, commas) if commas else operands[0]

    def assignment(self) -> Expression:
        """Reads an expression up to a comma, as an argument is."""
        target = self.operators()
        if self.token.text not in _ASSIGNING:
            return target
        operator, value = self.take(), self.assignment()
        return syntax.Assignment(hull(hull(target.span, operator.span), value.span), target, operator, value)

    def operators(self, loosest: int = 0) -> Expression:
        """Reads operands with operators of this level or tighter between them, by precedence climbing."""
        left = self._operand()
        while (level := self._levels.get(self.token.text, -1)) >= loosest:
            if self.accept("?"):
                then = self.expression()
                self.expect(":")
                otherwise = self.operators(level)
                left = syntax.Ternary(hull(left.span, otherwise.span), left, then, otherwise)
                continue
            operands, signs = [left], []
            while self._levels.get(self.token.text) == level:
                signs.append(self.take())
                operands.append(self.operators(level + 1))
            left = syntax.Chain(hull(hull(left.span, signs[0].span), operands[-1].span), operands, signs)
            if self.in_acsl:
                left = _as_in_acsl(left)
        return left

    def _operand(self) -> Expression:
        token = self.token
        if token.text in ("!", "~", "+", "-", "++", "--", "sizeof"):
            self.take()
            if token.text == "sizeof" and self.token.text == "(" and self.starts_type(self.following):
                written, span = self._type_in_brackets()
                return syntax.Cast(hull(token.span, span), written, None)
            operand = self._operand()
            if token.text in ("++", "--"):
                return syntax.Assignment(hull(token.span, operand.span), operand, token, None)
            return syntax.Prefix(hull(token.span, operand.span), token, operand)
        if token.text == "(" and self.starts_type(self.following):
            written, span = self._type_in_brackets()
            operand = self._operand()
            return syntax.Cast(hull(span, operand.span), written, operand)
        operand = self._primary()
        while self.token.text in ("[", "++", "--"):
            sign = self.take()
            if sign.text == "[":
                index = self.expression()
                operand = syntax.Index(hull(operand.span, self.expect("]").span), operand, index)
            else:
                operand = syntax.Assignment(hull(operand.span, sign.span), operand, sign, None, is_postfix=True)
        return operand

    def _primary(self) -> Expression:
        token = self.token
        if self.is_name(token) or (self.in_acsl and token.text in ("\\result", "\\old", *_IN_ACSL)):
            self.take()
            if self.token.text == "(":
                return self._call(token)
            self.names.add(token.text)
            return syntax.Name(token.span, _IN_ACSL.get(token.text, token.text))
        if token.text == "(":
            self.take()
            inner = self.expression()
            return syntax.Bracketed(hull(token.span, self.expect(")").span), inner)
        if token.text.lstrip(".")[:1].isdecimal() or (token.text[:1] == "'" and len(token.text) > 1):
            return syntax.Constant(self.take().span, token.text)
        if not is_string(token):
            raise self.missing("a value")
        pieces = [self.take()]
        while is_string(self.token):
            pieces.append(self.take())
        # An empty escape keeps `"\1" "2"` two characters.
        return syntax.String(hull(token.span, pieces[-1].span), "\\\n".join(piece.text[1:-1] for piece in pieces))

    def _call(self, name: Token) -> syntax.Call:
        self.take()
        self.called.add(name.text)
        outer = self._levels
        if name.text in CLAIMS:
            self._levels = _LEVELS_IN_A_CLAIM
        try:
            arguments = [] if self.token.text == ")" else [self.assignment()]
            while self.accept(","):
                arguments.append(self.assignment())
        finally:
            self._levels = outer
        return syntax.Call(hull(name.span, self.expect(")").span), name, arguments)


def _as_in_acsl(chain: syntax.Chain) -> Expression:
    """The chain as ACSL means it: `0 <= i < n` is two comparisons, and `<==>` compares truth values."""
    operands, signs = chain.operands, chain.operators
    if signs[0].text == "<==>":
        return _equivalence(chain)
    if LEVELS[signs[0].text] not in (LEVELS["<"], LEVELS["=="]):
        return chain
    if signs[0].text in ("==", "!=") and any(map(_is_comparison, operands)):
        raise Mistake(signs[0].span, "'==' beside another comparison needs brackets or '&&'")
    if len(signs) == 1:
        return chain
    links = [
        syntax.Chain(hull(a.span, b.span), [a, b], [sign])
        for sign, (a, b) in zip(signs, pairwise(operands), strict=True)
    ]
    return syntax.Chain(chain.span, links, [Token("&&", sign.span) for sign in signs[1:]])


def _equivalence(chain: syntax.Chain) -> Expression:
    """`a <==> b` as `!a == !b`. A longer chain is taken from the left."""
    denied = [syntax.Prefix(each.span, Token("!", each.span), each) for each in chain.operands]
    result: Expression = denied[0]
    for at, (sign, operand) in enumerate(zip(chain.operators, denied[1:], strict=True)):
        left = syntax.Prefix(result.span, Token("!", sign.span), result) if at else result
        result = syntax.Chain(hull(denied[0].span, operand.span), [left, operand], [Token("==", sign.span)])
    return result


def _is_comparison(node: Expression) -> bool:
    """Whether it is an ordering such as `a < b`, or what `a < b < c` has become."""
    return isinstance(node, syntax.Chain) and node.operators[0].text in ("<", "<=", ">", ">=", "&&")
