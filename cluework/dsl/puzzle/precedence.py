"""Folds a flat run of operands and operators into a tree.

The grammar leaves precedence to this module because a pyparsing rule per level is about
eighty times slower and overflows the stack at eight brackets.
"""

from cluework.base.errors import Mistake
from cluework.dsl.parsing import Token
from cluework.dsl.puzzle import syntax
from cluework.dsl.puzzle.syntax import Chain, Expression, Prefix

COMPARISONS = ("=", "!=", "<", "<=", ">", ">=", "in", "not in")
_LOOSEST_FIRST = (("<->",), ("->",), ("or", "xor"), ("and",), COMPARISONS, ("..",), ("+", "-"), ("*", "//", "%"))
_LEVEL = {operator: level for level, operators in enumerate(_LOOSEST_FIRST) for operator in operators}
_COMPARISON, _RANGE, _TIGHTEST = _LEVEL["="], _LEVEL[".."], len(_LOOSEST_FIRST)


def fold(*parts: Expression | Token) -> Expression:
    return _Folder(parts).expression(0)


class _Folder:
    def __init__(self, parts: tuple[Expression | Token, ...]) -> None:
        self.parts = list(reversed(parts))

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
        if not isinstance(first, Token):
            if in_arithmetic and isinstance(first, syntax.If):
                raise Mistake(
                    first.span, "inside arithmetic, an 'if' needs brackets", "Write (if ... then ... else ...)."
                )
            return first
        if first.text == "not" and in_arithmetic:
            raise Mistake(first.span, "'not' cannot stand inside arithmetic", "A truth value is not a number.")
        operand = self.expression(_COMPARISON if first.text == "not" else _TIGHTEST)
        return Prefix(first.span.to(operand.span), first.text, operand)


def _refuse_ambiguous(operators: list[Token]) -> None:
    if len(operators) < 2:
        return
    names, second = {operator.text for operator in operators}, operators[1].span
    if "<->" in names:
        hint = "Write (a <-> b) and (b <-> c) if all are equal, or add brackets: (a <-> b) <-> c."
        raise Mistake(second, "'<->' does not chain", hint)
    if names == {"or", "xor"}:
        other = next(operator for operator in operators if operator.text != operators[0].text)
        hint = "Write (a or b) xor c, or a or (b xor c)."
        raise Mistake(other.span, "'or' and 'xor' cannot be mixed without brackets", hint)
    if "!=" in names:
        hint = "Write distinct(x, y, z) if all differ, or join the comparisons with 'and'."
        raise Mistake(second, "'!=' does not chain", hint)
    if names & {"in", "not in"}:
        raise Mistake(second, "'in' does not chain", "Join the comparisons with 'and', or add brackets.")
    if ".." in names:
        raise Mistake(second, "a range has only two ends", "For other steps, list the values: {1, 3, 5}.")
