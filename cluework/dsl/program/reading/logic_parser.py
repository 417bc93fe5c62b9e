"""Reads the clauses of annotations: C's expressions, with quantifiers, ranges, sets and chained comparisons."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from cluework.base.budget import Budget
from cluework.base.errors import Mistake, Span
from cluework.dsl.program import syntax
from cluework.dsl.program.reading.expression_parser import LEVELS, ExpressionParser
from cluework.dsl.program.syntax import Clause, Expression, hull, unbracketed
from cluework.dsl.tokens import Token

_WORDS = {word: word for word in ("assert", "loop assigns", *syntax.OF_A_FUNCTION)}
_WORDS |= {"check": "assert", "loop invariant": "invariant", "loop variant": "variant"}
_ORDERINGS = ("<", "<=", ">", ">=")
_RELATIONS = (*_ORDERINGS, "==", "!=", "\\in")
_LOOSEST_FIRST = ("?", "<==>", "==>", "||", "^^", "&&", "|", "^", "&", " ".join(_RELATIONS), "<< >>", "+ -", "* / %")
_LEVELS_IN_ACSL = {sign: level for level, signs in enumerate(_LOOSEST_FIRST) for sign in signs.split()}
_LEVELS_ELSEWHERE = LEVELS | {"\\in": LEVELS["<"]}
_SPELLINGS = {"\\true": "true", "\\false": "false", "\\null": "NULL", "\\result": "\\result"}
_SPELLINGS |= {"__CPROVER_return_value": "\\result", "__CPROVER_old": "\\old"}
_FUNCTIONS = ("\\old", "\\at", "\\valid", "\\valid_read", "\\separated", "\\length", "\\abs", "\\min", "\\max")
_QUANTIFIERS = {"\\forall": True, "\\exists": False, "__CPROVER_forall": True, "__CPROVER_exists": False}
LOGIC_TYPES = ("integer", "boolean")


def read_clause(clause: Clause, outer: ExpressionParser) -> syntax.Annotation | syntax.Definition:
    """Reads a clause where the `outer` parser stands, and adds the names in it to those of that."""
    if clause.word not in (*_WORDS, "predicate", "logic"):
        raise Mistake(clause.place, f"'{clause.word}' is not among the clauses that are read")
    rest = list(clause.rest)
    while len(rest) > 2 and rest[1].text == ":":
        del rest[:2]  # Its name.
    end = Token(";", Span(clause.span.end - 1, clause.span.end))
    parser = LogicParser([*rest, end], outer.budget, clause.dialect == "ACSL")
    parser.source, parser.is_type = outer.source, [dict.fromkeys(LOGIC_TYPES, True), *outer.is_type]
    read = parser.definition(clause) if clause.word in ("predicate", "logic") else parser.annotation(clause)
    if parser.token.text == "=":
        raise Mistake(parser.token.span, "it compares with '==', and not with '='")
    parser.expect(";")
    outer.names |= parser.names
    outer.called |= parser.called
    return read


class LogicParser(ExpressionParser):
    """Reads one clause. Comparisons chain in any dialect, but only in ACSL does `==` chain with `<`."""

    def __init__(self, tokens: Sequence[Token], budget: Budget, is_acsl: bool = True) -> None:
        super().__init__(tokens, budget)
        self.levels = _LEVELS_IN_ACSL if is_acsl else _LEVELS_ELSEWHERE

    # Clauses

    def annotation(self, clause: Clause) -> syntax.Annotation:
        """Reads what follows the clause's word."""
        name = Token(_WORDS[clause.word], clause.place)
        arguments: list[Expression]
        if name.text in ("complete", "disjoint"):
            self.expect("behaviors")
            arguments = [syntax.Name(each.span, each.text) for each in self._names_up_to(";")]
        elif name.text.endswith("assigns"):
            arguments = self._locations(is_bracketed=clause.dialect == "CBMC")
        else:
            arguments = [self.operators()]
        return syntax.Annotation(clause, syntax.Call(clause.span, name, arguments))

    def _locations(self, is_bracketed: bool) -> list[Expression]:
        """Reads what may be assigned. What the new values depend on, after `\\from`, is not read."""
        if is_bracketed:
            self.expect("(")
        locations: list[Expression] = []
        while self.token.text not in (";", ")"):
            if locations:
                self.expect(",")
            if self.accept("\\nothing"):
                break
            locations.append(self.operators())
            if self.token.text == "\\from":
                raise Mistake(self.token.span, "\\from is not in the language")
        if is_bracketed:
            self.expect(")")
        return locations

    def definition(self, clause: Clause) -> syntax.Definition:
        """Reads a `predicate` or a `logic` function."""
        written = self.specifier() if clause.word == "logic" else None
        if written and not (written.words or written.enum):
            raise Mistake(self.token.span, f"the type '{self.token.text}' is not in the language")
        name, labels = self.name(), self._labels()
        head = syntax.Declarator(name, None, (), self.parameters() if self.accept("(") else [])
        self.is_type.append(dict.fromkeys(head.parameter_names, False))
        self.expect("=")
        body = self.operators()
        return syntax.Definition(clause, written, head, labels, body, name.text in self.called)

    def _labels(self) -> list[Token]:
        if not self.accept("{"):
            return []
        labels = self._names_up_to("}")
        self.take()
        return labels

    def _names_up_to(self, end: str) -> list[Token]:
        names: list[Token] = []
        while self.token.text != end:
            if names:
                self.expect(",")
            names.append(self.name())
        return names

    # Expressions

    def expression(self) -> Expression:
        """Reads what may stand in brackets, which here includes a range."""
        start = self.token.span
        low = None if self.token.text == ".." else super().expression()
        if low and self.token.text != "..":
            return low
        dots = self.take()
        high = None if self.token.text in (")", "]") else self.operators()
        return syntax.Range(hull(start, (high or dots).span), low, high)

    def primary(self) -> Expression:
        token = self.token
        if token.text in _QUANTIFIERS:
            return self._quantifier()
        if token.text == "\\let":
            return self._let()
        if token.text == "{":
            return self._set()
        text = _SPELLINGS.get(token.text, token.text)
        if text in _FUNCTIONS or (self.is_name(token) and self.following.text == "{"):
            self.take()
            labels = self._labels()
            if self.token.text != "(":
                raise self.missing("'('")
            return replace(self.call(Token(text, token.span)), labels=labels)
        if token.text in _SPELLINGS:
            self.names.add(text)
            return syntax.Name(self.take().span, text)
        if token.text.startswith("\\"):
            raise Mistake(token.span, f"{token.text} is not in the language")
        return super().primary()

    def _quantifier(self) -> syntax.Quantifier:
        word = self.take()
        is_braced = not word.text.startswith("\\") and self.expect("{")
        variables: list[syntax.Declaration] = []
        while not variables or self.accept(","):
            if not variables and not self.starts_type(self.token):
                raise self.missing("a type, such as 'integer',")
            written = self.specifier() if self.starts_type(self.token) else variables[-1].type
            variables.append(syntax.Declaration(written, [self.declarator(needs_a_name=True)]))
        self.expect(";")
        body = self.operators()
        end = self.expect("}").span if is_braced else body.span
        return syntax.Quantifier(hull(word.span, end), _QUANTIFIERS[word.text], variables, body)

    def _let(self) -> syntax.Let:
        word, name = self.take(), self.name()
        self.expect("=")
        value = self.operators()
        self.expect(";")
        body = self.operators()
        return syntax.Let(hull(word.span, body.span), name, value, body)

    def _set(self) -> syntax.Set:
        opening, members = self.take(), [self.operators()]
        while self.accept(","):
            members.append(self.operators())
        return syntax.Set(hull(opening.span, self.expect("}").span), members)

    def joined(self, chain: syntax.Chain) -> Expression:
        """The chain as the logic means it: `0 <= i < n` is two comparisons, and `<==>` compares truth values."""
        operands, signs = chain.operands, chain.operators
        if signs[0].text in ("<==>", "^^"):
            return _equivalence(chain)
        if signs[0].text not in _RELATIONS:
            return chain
        texts = {sign.text for sign in signs}
        rises, falls = texts & {"<", "<="}, texts & {">", ">="}
        if len(signs) > 1 and ((rises and falls) or texts & {"!=", "\\in"}):
            raise Mistake(signs[1].span, "these comparisons do not chain, so they need brackets or '&&'")
        links = [_relation(a, sign, b) for sign, (a, b) in zip(signs, pairwise(operands), strict=True)]
        return _all(links, "&&", chain.span)


def _all(operands: Sequence[Expression], sign: str, span: Span) -> Expression:
    """The operands with the sign between them."""
    return syntax.Chain(span, operands, [Token(sign, span)] * (len(operands) - 1)) if operands[1:] else operands[0]


def _relation(left: Expression, sign: Token, right: Expression) -> Expression:
    """One comparison. Those of sets are put as comparisons of their members."""
    span, ones, others = hull(left.span, right.span), _members(left), _members(right)
    if sign.text == "\\in":
        ends = unbracketed(right)
        if isinstance(ends, syntax.Range) and ends.low and ends.high:
            at_most = Token("<=", sign.span)
            return _all([_relation(ends.low, at_most, left), _relation(left, at_most, ends.high)], "&&", span)
        if not others:
            raise Mistake(right.span, "after \\in comes a set such as {1, 2}, or a range such as (0 .. 9)")
        return _is_among(left, others, span)
    if ones and others and sign.text in ("==", "!="):
        both_ways = [*(_is_among(a, others, span) for a in ones), *(_is_among(b, ones, span) for b in others)]
        equal = _all(both_ways, "&&", span)
        return equal if sign.text == "==" else syntax.Prefix(span, Token("!", span), equal)
    return syntax.Chain(span, [left, right], [sign])


def _is_among(value: Expression, members: Sequence[Expression], span: Span) -> Expression:
    # With one span for both sides, a failure quotes no comparison that the source does not have.
    sides = [[syntax.Bracketed(span, each) for each in (value, member)] for member in members]
    return _all([_all(pair, "==", span) for pair in sides], "||", span)


def _members(node: Expression) -> Sequence[Expression]:
    """The members of a set, which may stand in `\\old` or `\\at`. Anything else has none."""
    node = unbracketed(node)
    if isinstance(node, syntax.Call) and node.name.text in ("\\old", "\\at") and node.arguments:
        return [replace(node, arguments=[each, *node.arguments[1:]]) for each in _members(node.arguments[0])]
    return node.members if isinstance(node, syntax.Set) else ()


def _equivalence(chain: syntax.Chain) -> Expression:
    """`a <==> b` as `!a == !b`, and `a ^^ b` as `!a != !b`. A longer chain is taken from the left."""
    result = chain.operands[0]
    for sign, operand in zip(chain.operators, chain.operands[1:], strict=True):
        denied = [syntax.Prefix(each.span, Token("!", each.span), each) for each in (result, operand)]
        result = syntax.Chain(
            hull(result.span, operand.span), denied, [Token("==" if sign.text == "<==>" else "!=", sign.span)]
        )
    return result
