"""Folds a flat run of operands and operators into a tree.

The grammar leaves precedence to this module because a pyparsing rule per level is about
eighty times slower and overflows the stack at eight brackets.
"""

from collections.abc import Container, Sequence

from cluework.base.errors import Mistake, Span
from cluework.base.limits import MAX_NESTING, too_deep
from cluework.base.record import record
from cluework.dsl.parsing import Snippet
from cluework.dsl.puzzle import built_ins, syntax
from cluework.dsl.puzzle.syntax import Chain, Expression, Prefix
from cluework.dsl.puzzle.vocabulary import words
from cluework.dsl.puzzle.vocabulary.dialect import dialect_of
from cluework.dsl.tokens import Token

_CONNECTIVES = (("<->",), ("->", "<-"), ("or", "xor"), ("and",))
_LOOSEST_FIRST = (*_CONNECTIVES, words.COMPARISONS, ("..",), ("+", "-"), ("*", "//", "%"), ("**",))
_LEVEL = {operator: level for level, operators in enumerate(_LOOSEST_FIRST) for operator in operators}
_COMPARISON, _RANGE, _POWER = _LEVEL["="], _LEVEL[".."], _LEVEL["**"]

MAX_DEPTH = 8 * MAX_NESTING
"""Of a tree. One level of brackets can hold several levels of precedence."""


@record
class Head:
    """`∀x` with no dot or colon after it, which is a prefix like `not`."""

    span: Span
    universal: bool
    loop: syntax.Loop

    def starting_at(self, first: Token) -> "Head":
        """The same head, with a span that starts at this token."""
        return Head(first.span.to(self.span), self.universal, self.loop)


Part = Expression | Token | Head


def fold(*parts: Part) -> Expression:
    """The tree for operands, operators and prefixes in the order of the text."""
    return _Folder(parts).expression(0)


def fold_plain_logic(snippet: Snippet, *parts: Part) -> list[object]:
    """Like `fold`, in a list. Here `v` and `·` are connectives, and so is `+` unless it may be adding numbers."""
    if sign := _beside_a_formula("//", parts, snippet):
        raise Mistake(sign.span, "'//' divides", "Start a comment with '#', and a conclusion with '∴'.")
    signs = [part for part in parts if isinstance(part, Token) and part.text in words.PLAIN_OPERATORS]
    if not signs:
        return [fold(*parts)]
    has_numbers = any(_is_about_numbers(part) for part in parts)
    for sign in signs:
        if has_numbers and words.PLAIN_OPERATORS[sign.text] == "and":
            message = f"'{sign.text}' means 'and' here, which is easily misread beside numbers or '='"
            raise Mistake(sign.span, message, "For an equivalence write '<->', and for 1 and 0 write true and false.")
    meanings = dict(words.PLAIN_OPERATORS)
    if has_numbers or not _beside_a_formula("+", parts, snippet):
        del meanings["+"]
    renamed = [Token(meanings.get(p.text, p.text), p.span) if isinstance(p, Token) else p for p in parts]
    return [fold(*renamed)]


def _is_about_numbers(part: Part) -> bool:
    if isinstance(part, Token):
        return part.text != "+" and _LEVEL.get(part.text, 0) >= _COMPARISON
    return isinstance(part, syntax.Constant) and not isinstance(part.value, bool)


def _beside_a_formula(operator: str, parts: Sequence[Part], snippet: Snippet) -> Token | None:
    """The first place where this operator cannot be arithmetic."""
    for at, part in enumerate(parts):
        if not isinstance(part, Token) or part.text != operator:
            continue
        own_names, sides = dialect_of(snippet).own_names, [parts[at - 1], parts[at + 1]]
        if operator == "//":
            sides = [side for side in sides if not _may_calculate(side, own_names)]
        if any(_is_surely_a_formula(side, own_names) for side in sides):
            return part
    return None


def _may_calculate(part: Part, own_names: Container[str]) -> bool:
    """Whether it calls a built-in on a parameter, as `gcd(a, b)` does in a `def`. That is no proposition."""
    if not isinstance(part, syntax.Call) or part.name.text not in built_ins.BUILT_INS:
        return False
    return any(isinstance(node, syntax.Name) and node.text in own_names for node, _ in syntax.walk(part))


def _is_surely_a_formula(part: Part, own_names: Container[str]) -> bool:
    match part:
        case Token("not", _) | Prefix(operator="not") | Head() | syntax.Quantifier() | syntax.Constant(value=bool()):
            return True
        case syntax.Bracketed():
            return _is_surely_a_formula(part.inner, own_names)
        case syntax.Name():
            return part.text not in own_names
        case syntax.Call():
            return part.name.text not in own_names and part.name.text not in built_ins.FIRST_BUILT_INS
        case Chain():
            return _LEVEL[part.operators[0].text] <= _COMPARISON
        case _:
            return False


class _Folder:
    """Precedence climbing. `parts` are those that are left, with the next one last."""

    def __init__(self, parts: Sequence[Part]) -> None:
        self.parts = list(reversed(parts))
        self.depth = 0

    def expression(self, loosest: int) -> Expression:
        left = self.operand(loosest)
        while (level := self.next_level()) >= loosest:
            operands, operators = [left], []
            while self.next_level() == level:
                operator = self.parts.pop()
                assert isinstance(operator, Token)
                operators.append(operator)
                operands.append(self.expression(level + 1))
            _refuse_ambiguous(operators)
            left = Chain(left.span.to(operands[-1].span), tuple(operands), tuple(operators))
        return left

    def next_level(self) -> int:
        return _LEVEL[self.parts[-1].text] if self.parts and isinstance(self.parts[-1], Token) else -1

    def operand(self, loosest: int) -> Expression:
        first = self.parts.pop()
        in_arithmetic = loosest > _RANGE
        if not isinstance(first, Token | Head):
            if in_arithmetic and isinstance(first, syntax.If):
                hint = "Write (if ... then ... else ...)."
                raise Mistake(first.span, "inside arithmetic, an 'if' needs brackets", hint)
            return first
        if isinstance(first, Token) and first.text == "not" and in_arithmetic:
            raise Mistake(first.span, "'not' cannot stand inside arithmetic", "A truth value is not a number.")
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise too_deep(first.span)
        is_minus = isinstance(first, Token) and first.text == "-"
        operand = self.expression(_POWER if is_minus else _COMPARISON)
        self.depth -= 1
        span = first.span.to(operand.span)
        if isinstance(first, Head):
            return syntax.Quantifier(span, first.universal, first.loop, operand, tight=True)
        return Prefix(span, first.text, operand)


def _refuse_ambiguous(operators: list[Token]) -> None:
    if len(operators) < 2:
        return
    names, second = {operator.text for operator in operators}, operators[1].span
    if "<->" in names:
        hint = "Add brackets, as in (a <-> b) <-> c. If all three are equal, write (a <-> b) and (b <-> c)."
        raise Mistake(second, "'<->' does not chain", hint)
    if names in ({"or", "xor"}, {"->", "<-"}):
        one = operators[0].text
        other, span = next(operator for operator in operators if operator.text != one)
        hint = f"Write (a {one} b) {other} c, or a {one} (b {other} c)."
        raise Mistake(span, f"'{min(names)}' and '{max(names)}' cannot be mixed without brackets", hint)
    if "!=" in names:
        hint = "Write distinct(x, y, z) if all differ, or join the comparisons with 'and'."
        raise Mistake(second, "'!=' does not chain", hint)
    if names & {"in", "not in"}:
        raise Mistake(second, "'in' does not chain", "Join the comparisons with 'and', or add brackets.")
    if "**" in names:
        raise Mistake(second, "'**' does not chain", "Write (a ** b) ** c, or a ** (b ** c).")
    if ".." in names:
        raise Mistake(second, "a range has only two ends", "For other steps, list the values: {1, 3, 5}.")
