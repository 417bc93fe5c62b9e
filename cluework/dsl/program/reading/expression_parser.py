"""Reads expressions and type names, by recursive descent."""

from collections.abc import Sequence

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.base.source import Source
from cluework.dsl.program import ctypes, syntax
from cluework.dsl.program.reading import syntax_errors
from cluework.dsl.program.reading.lexer import is_string, is_word
from cluework.dsl.program.syntax import Expression, hull
from cluework.dsl.tokens import Token

CLAIMS = ("assert", "assume", "requires", "ensures", "invariant", "variant")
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


class ExpressionParser:
    """Reads from a list of tokens. `token` is the next one to be read, and is empty at the end."""

    def __init__(self, tokens: Sequence[Token], budget: Budget, source: Source | None = None) -> None:
        end = tokens[-1].span.end if tokens else 0
        self.tokens = [*tokens, *[Token("", Span(end, end))] * 2]
        self.budget, self.source = budget, source
        self.at, self.token = 0, self.tokens[0]
        self.is_type: list[dict[str, bool]] = [dict.fromkeys(ctypes.NAMED, True)]
        """For each open block, whether a name is a typedef. `T * x;` cannot be read without knowing."""
        self.names: set[str] = set()
        self.called: set[str] = set()
        self.levels = LEVELS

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

    def declarator(self, needs_a_name: bool) -> syntax.Declarator:
        """Reads a name with its stars, its sizes or its parameters."""
        pointer, stars = self.token if self.token.text == "*" else None, 0
        sizes = self._sizes() if self.following.text == "]" else []  # C0 has `int[] a`.
        while pointer and self.token.text in ("*", "const", "restrict", "__restrict"):
            if self.take().text == "*":
                stars += 1
        name = self.name() if needs_a_name or self.is_name(self.token) else Token("", self.token.span)
        sizes, start = sizes + self._sizes(), self.at
        parameters = self.parameters() if not sizes and self.accept("(") else None
        is_variadic = any(token.text == "..." for token in self.tokens[start : self.at])
        self.skip_attributes()
        return syntax.Declarator(name, pointer, sizes, parameters, None, stars, is_variadic)

    def _sizes(self) -> list[Expression | None]:
        sizes: list[Expression | None] = []
        while self.accept("["):
            self.accept("static")
            sizes.append(None if self.token.text == "]" else self.assignment())
            self.expect("]")
        return sizes

    def parameters(self) -> list[syntax.Declaration]:
        """Reads parameters up to their closing bracket, and that too."""
        parameters: list[syntax.Declaration] = []
        if self.token.text == "void" and self.following.text == ")":
            self.take()
        while not self.accept(")"):
            if parameters:
                self.expect(",")
            if self.accept("..."):
                continue
            if not self.starts_type(self.token):
                raise syntax_errors.not_a_type(self.token) if self.is_name(self.following) else self.missing("a type")
            parameters.append(syntax.Declaration(self.specifier(), [self.declarator(needs_a_name=False)]))
        return parameters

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
        while (level := self.levels.get(self.token.text, -1)) >= loosest:
            if self.accept("?"):
                then = self.expression()
                self.expect(":")
                otherwise = self.operators(level)
                left = syntax.Ternary(hull(left.span, otherwise.span), left, then, otherwise)
                continue
            operands, signs = [left], []
            while self.levels.get(self.token.text) == level:
                signs.append(self.take())
                operands.append(self.operators(level + 1))
            left = self.joined(syntax.Chain(hull(hull(left.span, signs[0].span), operands[-1].span), operands, signs))
        return left

    def joined(self, chain: syntax.Chain) -> Expression:
        """What operands with operators of one level between them mean."""
        return chain

    def _operand(self) -> Expression:
        token = self.token
        if token.text in ("!", "~", "+", "-", "*", "&", "++", "--", "sizeof"):
            if token.text == "*" and self.tokens[self.at - 1] == Token(
                "*", Span(token.span.start - 1, token.span.start)
            ):
                raise self.missing("a value")  # `x ** 2` was hardly meant as a product with `*2`.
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
        operand = self.primary()
        while self.token.text in ("[", "++", "--"):
            sign = self.take()
            if sign.text == "[":
                index = self.expression()
                operand = syntax.Index(hull(operand.span, self.expect("]").span), operand, index)
            else:
                operand = syntax.Assignment(hull(operand.span, sign.span), operand, sign, None, is_postfix=True)
        return operand

    def primary(self) -> Expression:
        """Reads a name, a call, a literal or an expression in brackets."""
        token = self.token
        if self.is_name(token):
            self.take()
            if self.token.text == "(":
                return self.call(token)
            self.names.add(token.text)
            return syntax.Name(token.span, token.text)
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

    def call(self, name: Token) -> syntax.Call:
        """Reads the arguments of a call, from its opening bracket on."""
        self.take()
        self.called.add(name.text)
        outer = self.levels
        if name.text in CLAIMS:
            self.levels = _LEVELS_IN_A_CLAIM
        try:
            arguments = [] if self.token.text == ")" else [self.assignment()]
            while self.accept(","):
                arguments.append(self.assignment())
        finally:
            self.levels = outer
        return syntax.Call(hull(name.span, self.expect(")").span), name, arguments)
