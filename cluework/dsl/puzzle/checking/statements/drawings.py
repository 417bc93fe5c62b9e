"""Checks `draw`."""

from cluework.base.errors import Mistake
from cluework.base.text import did_you_mean, listing
from cluework.dsl.puzzle import syntax, tree
from cluework.dsl.puzzle.checking.combining import nodes_of
from cluework.dsl.puzzle.checking.expressions import sets
from cluework.dsl.puzzle.checking.expressions.dispatch import ExpressionChecker
from cluework.dsl.puzzle.checking.tuples import spread, tuple_of
from cluework.dsl.puzzle.checking.typing_rules import Locals, Typed
from cluework.dsl.puzzle.domains import Kind
from cluework.dsl.puzzle.marks import MARKS, SYMBOLS


def check_draw(checker: ExpressionChecker, statement: syntax.Draw) -> tree.Draw:
    """Checks that the mark exists, and that its arguments have the form that `marks.py` gives."""
    mark = statement.mark
    checker.scope.grid_for(mark._replace(text="draw"))
    if mark.text not in MARKS:
        hint = did_you_mean(mark.text, MARKS) or f"The marks are {listing(sorted(MARKS))}."
        raise Mistake(mark.span, f"there is no mark called '{mark.text}'", hint)
    checker.regions.clear()
    checker.knowledge.clear()
    loop, local, _ = sets.loop(checker, statement.loop, {}) if statement.loop else (None, {}, True)
    checker.takes_any_text = True
    try:
        places, values = _arguments(checker, statement, local)
    finally:
        checker.takes_any_text = False
    if checker.knowledge:
        raise Mistake(checker.knowledge[0].span, "what people know cannot be drawn")
    return tree.Draw(mark.text, nodes_of(places), nodes_of(values), loop, statement.span)


def _is_between_cells(mark: str, arguments: list[Typed]) -> bool:
    """Whether a symbol or a text has two cells, as `text(a, b, "X")` has and `text(c, 1, 2)` has not."""
    lengths = [len(argument.type.leaves) for argument in arguments]
    if mark in SYMBOLS:
        return sum(lengths) == 4
    return mark in ("text", "note") and sum(lengths) > 4 and (lengths[:2] == [2, 2] or lengths[0] == 4)


def _arguments(checker: ExpressionChecker, statement: syntax.Draw, local: Locals) -> tuple[list[Typed], list[Typed]]:
    """The places of a mark, and its values."""
    mark, form = statement.mark.text, MARKS[statement.mark.text].form
    wrong = Mistake(statement.span, f"'{mark}' takes {form.in_words}")
    arguments = [checker.value_or_set(argument, local) for argument in statement.arguments]
    if form.pairs is None:
        if len(arguments) != 1 or not _is_a_known_set_of_cells(arguments[0]):
            raise wrong
        return arguments, []
    leaves, pairs = spread(arguments), 2 if _is_between_cells(mark, arguments) else form.pairs
    numbers, values = leaves[: 2 * pairs], leaves[2 * pairs :]
    if len(numbers) < 2 * pairs or len(values) not in form.values:
        raise wrong
    numbers = [checker.rules.expect(number, Kind.NUMBER) for number in numbers]
    if mark == "line":
        values = [checker.rules.expect(value, Kind.NUMBER) for value in values]
    if any(value.collected for value in values):
        raise wrong
    return [tuple_of(numbers[at : at + 2], statement.span) for at in range(0, len(numbers), 2)], values


def _is_a_known_set_of_cells(typed: Typed) -> bool:
    kinds = [leaf.kind for leaf in typed.type.parts[0].leaves] if typed.type.kind is Kind.SET else []
    return typed.known and kinds == [Kind.NUMBER] * 2
