"""Refuses `=` between truth values, which means `<->`, where a reader would take it for something else."""

from collections.abc import Sequence

from cluework.base.errors import Mistake
from cluework.base.text import did_you_mean
from cluework.dsl.puzzle import built_ins, syntax, tree
from cluework.dsl.puzzle.checking.scope import Scope
from cluework.dsl.puzzle.checking.typing_rules import FUNCTION_HINT, Typed
from cluework.dsl.puzzle.hints.other_notations import function_hint
from cluework.dsl.tokens import Token


def refuse_loose_equality(node: syntax.Chain, operands: Sequence[Typed], scope: Scope) -> None:
    """Raises for `carry = a & b`, which would mean `(carry = a) & b`."""
    for written, typed in zip(node.operands, operands, strict=True):
        checked = typed.node
        while isinstance(written, syntax.Prefix) and isinstance(checked, tree.Not) and written.span.end < node.span.end:
            written, checked = written.operand, checked.operand
        if not isinstance(written, syntax.Chain) or written.operators[0].text not in ("=", "!="):
            continue
        if _equates_formulas(checked) and not any(isinstance(side, syntax.Constant) for side in written.operands):
            sign, word = written.operators[0], node.operators[0].text
            message = f"'{sign.text}' between truth values binds tighter than '{word}', which is easily misread"
            left = scope.source.written(node.span._replace(end=sign.span.start))
            right = scope.source.written(node.span._replace(start=sign.span.end))
            whole = f"({left}) {'<->' if sign.text == '=' else 'xor'} ({right})"
            part = scope.source.written(written.span)
            hint = f"To compare the two sides, write {whole}. Otherwise add brackets: ({part})."
            raise Mistake(sign.span, message, hint)


def _equates_formulas(node: tree.Expression) -> bool:
    if isinstance(node, tree.Connective) and node.operator == "and":
        return _equates_formulas(node.operands[0])
    return isinstance(node, tree.Connective)


def refuse_compared_proposition(sign: Token, left: Typed, right: Typed, scope: Scope) -> None:
    """Raises for `father(ann) = bob` in plain logic, where it would equate two propositions."""
    for side, other in ((left, right), (right, left)):
        has_arguments = isinstance(side.node, tree.Apply) and "(" in side.node.target.name
        is_a_truth_value = isinstance(other.node, tree.Constant) and isinstance(other.node.value, bool)
        if has_arguments and not is_a_truth_value:
            name = scope.source.written(side.span).partition("(")[0]
            message = f"'{name}' is not declared, so {scope.quote(side.span)} is a proposition and cannot be compared"
            hint = function_hint(name) or did_you_mean(name, built_ins.FIRST_BUILT_INS)
            hint = hint or FUNCTION_HINT.replace("f(", f"{name}(")
            if isinstance(other.node, tree.Apply) and sign.text in ("=", "!="):
                hint += f" Between formulas, write '{'<->' if sign.text == '=' else 'xor'}'."
            raise Mistake(side.span, message, hint)
